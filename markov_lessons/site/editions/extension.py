"""The Sphinx extension that an edition adds: its title as plain text, and its absent cells."""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from markupsafe import escape
from sphinx.application import Sphinx


def head_front_page(app: Sphinx, doctree: nodes.document) -> None:
    """Put the title in after the page is parsed, so that it is not read as Markdown."""
    if app.env.docname == app.config.root_doc:
        next(doctree.findall(nodes.title))[:] = [nodes.Text(app.config.html_title)]


def escape_titles(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object) -> None:
    """Some of the theme's templates escape these and some do not. Markup is escaped only once."""
    for name in context.keys() & {"docstitle", "shorttitle", "pagetitle", "root_title"}:
        context[name] = escape(context[name])


def list_absent_cells(app: Sphinx, failure: Exception | None) -> None:
    """Tell the page which cells will come back, so that it leaves a reader's edits waiting.

    Every page gets a list, even an empty one, by which the page knows that it is in an edition.
    """
    if failure is None:
        path = Path(app.outdir, "_static", "cells.json")
        pages = json.loads(path.read_text(encoding="utf-8"))
        for page, entry in pages.items():
            entry["absent"] = app.config.absent_cells.get(page, [])
        path.write_text(json.dumps(pages, ensure_ascii=False, sort_keys=True), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("absent_cells", {}, "html")
    app.connect("doctree-read", head_front_page, priority=100)  # Before Sphinx notes the title.
    app.connect("html-page-context", escape_titles, priority=900)
    app.connect("build-finished", list_absent_cells, priority=600)
    return {"parallel_read_safe": True}
