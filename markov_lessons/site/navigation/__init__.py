"""A Sphinx extension that helps a reader to find their way in the book.

Read the files in this order.

- exercises.py: prints each exercise's level, and gives each solution a lasting address.
- forwarding.py: leads an address of an earlier release to the place where its target now stands.
- terms.py: links the first use on a page of each term that another page defines.
- previews.py: writes what a reference shows in place, and marks the links that have a preview.
"""

from sphinx.application import Sphinx

from . import exercises, forwarding, previews


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", previews.clear)
    app.connect("doctree-resolved", exercises.label_exercises)
    app.connect("html-page-context", forwarding.add_forwarding, priority=450)
    return {"parallel_read_safe": True}
