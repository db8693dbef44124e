"""Write each explorer's own page and the gallery, and put the gallery in the book's menu."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from sphinx.application import Sphinx

from ..building import third_party
from ..building.assets import Assets
from .exhibits import FOLDER, Exhibit, mark_explorers

GALLERY = f"{FOLDER}/index"
GALLERY_TITLE = "Gallery of explorers"
STYLES = ["book", "live", "figures", "motion", "hall"]
TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


class Hall:
    """The explorers of the pages that this build has written."""

    def __init__(self) -> None:
        self.exhibits: dict[str, list[Exhibit]] = {}
        self.headings: dict[str, str] = {}

    def add(self, chapter: str, body: BeautifulSoup) -> None:
        if exhibits := mark_explorers(body, chapter):
            self.exhibits[chapter] = exhibits
            heading = body.select_one("h1")
            words = heading.text.removesuffix("#") if heading else chapter
            self.headings[chapter] = " ".join(words.split())

    def write(self, app: Sphinx, assets: Assets) -> Iterator[tuple[str, dict[str, Any], str]]:
        """Write the explorers' pages, and yield the gallery for Sphinx to put in the theme."""
        shutil.rmtree(Path(app.outdir, FOLDER), ignore_errors=True)
        Path(app.outdir, FOLDER).mkdir()
        order = [page for page in app.env.collect_relations() if page in self.exhibits]
        chapters = {page: self.exhibits[page] for page in [*order, *self.exhibits]}
        exhibits = [exhibit for group in chapters.values() for exhibit in group]
        # If two pages want one name, an explorer's own page wins, and then the earlier alias.
        pages = {e.alias: _render("forward.html", exhibit=e) for e in reversed(exhibits)}
        for exhibit in exhibits:
            pages[exhibit.page] = _render(
                "explorer.html",
                exhibit=exhibit,
                heading=self.headings[exhibit.chapter],
                book=app.config.html_title,
                adapted=bool(app.config.credit),
                **_resources(assets),
            )
        for name, html in pages.items():
            Path(app.outdir, f"{name}.html").write_text(html, encoding="utf-8")
        body = _render(
            "gallery.html",
            title=GALLERY_TITLE,
            chapters=chapters,
            headings=self.headings,
            **_resources(assets),
        )
        yield GALLERY, {"title": GALLERY_TITLE, "body": body}, "page.html"


def add_to_menu(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object) -> None:
    """List the gallery below the front page. It has no source, so _toc.yml cannot name it."""
    if (menu := context.get("generate_toctree_html")) is None:
        return
    entry = _render(
        "menu.html", title=GALLERY_TITLE, address=context["pathto"](GALLERY), here=page == GALLERY
    )
    context["generate_toctree_html"] = lambda *args, **options: entry + str(menu(*args, **options))


def _render(template: str, **values: object) -> str:
    return TEMPLATES.get_template(template).render(values)


def _resources(assets: Assets) -> dict[str, object]:
    own = f"../_static/{assets.own}"
    libraries = [
        assets.scripts[name] + third_party.FILES[name][0] for name in ["d3", "@observablehq/plot"]
    ]
    return {
        "own": own,
        "styles": STYLES,
        "libraries": [path if "://" in path else f"../_static/{path}" for path in libraries],
    }
