"""A Sphinx extension that replaces Sphinx's search, as docs/search.md describes.

Read the files in this order. What runs in the browser is in page/search/.

- places.py: divides a built page into the places that a search can lead to.
- formulas.py: writes a formula as a line of text, for an excerpt.
- terms.py: gives each place the names under which the index of terms lists it.
- index.py: writes the catalogue of places, and has Pagefind index their words.
"""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from .index import write_index

SPHINX_FILES = [
    "searchindex.js",
    "_static/searchtools.js",
    "_static/language_data.js",
    "_static/sphinx_highlight.js",
]


def disable_sphinx_search(app: Sphinx) -> None:
    builder: Any = app.builder
    builder.search = False


def drop_sphinx_scripts(app: Sphinx, page: str, _: str, context: dict[str, Any], *__: Any) -> None:
    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if script.filename not in SPHINX_FILES]


def index_site(app: Sphinx, failure: Exception | None) -> None:
    """Index the pages of the table of contents, in its order, as they stand in the site."""
    if failure is None and app.builder.format == "html":
        for name in SPHINX_FILES:
            Path(app.outdir, name).unlink(missing_ok=True)
        write_index(Path(app.outdir), [f"{page}.html" for page in app.env.collect_relations()])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", disable_sphinx_search)
    app.connect("html-collect-pages", lambda _: [("search", {}, "search.html")])
    app.connect("html-page-context", drop_sphinx_scripts)
    app.connect("build-finished", index_site, priority=800)
    return {"parallel_read_safe": True}
