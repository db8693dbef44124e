"""Prints a built site as one PDF. docs/print.md describes the method and its limits.

Read the files in this order.

- __main__.py: the command that `make pdf` runs.
- pdf.py: checks that this machine can print, and prints a site.
- manuscript.py: joins the site's pages into one HTML document.
- print.css: the paper, the type, and where a page may end.
- layout.js: draws the figures and typesets the formulas, and fits both to the paper.
- press.py: prints the document with Chromium, and adds page numbers and bookmarks.
"""
