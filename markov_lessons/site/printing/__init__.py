"""Puts a built site on paper, as one PDF and as problem sheets. See docs/print.md.

Read the files in this order. The styles and scripts that they use are in ../page/printing/.

- paper.py: reads a built page, and makes a part of it fit for paper.
- __main__.py: the command that `make pdf` runs.
- pdf.py: checks that this machine can print, and prints a site.
- manuscript.py: joins the site's pages into one HTML document.
- press.py: prints the document with Chromium, and adds page numbers and bookmarks.
- sheets.py: collects the exercises and solutions during the build, and writes the sheets.
- sheet_pages.py: the HTML of a sheet, of its controls, and of the list of sheets.
"""
