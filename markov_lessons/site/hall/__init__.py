"""The lecture hall: a page for each explorer, and a gallery. docs/lecture-hall.md describes them.

Read the files in this order.

- exhibits.py: finds the explorers in a chapter's HTML, and names their pages.
- pages.py: writes those pages and the gallery, from the files in templates/.
"""
