"""The book as a web site whose explorers and cells run in the reader's browser.

Read the files in this order. docs/live-page.md describes how they work together.

- commands.py: the subcommands `book` and `notebooks`.
- editions/: rewrites the book's sources for one course.
- extension.py: the main Sphinx extension, which calls each step of the build.
- building/: those steps.
- reference.py: a Sphinx extension that writes the reference page from docstrings.
- navigation/: a Sphinx extension for previews, terms, exercises' levels and moved addresses.
- hall/: a page for each explorer, and their gallery.
- search/: a Sphinx extension that indexes the finished pages for the search.
- theme/: the icon, and replacements for some files of the Sphinx theme.
- page/: the scripts and styles that run in the browser.
- page_python/: the Python that runs in the browser.
- serving.py: a local web server for a built site.
- printing/: prints a built site as one PDF, and writes the problem sheets.
"""
