"""What the PDF and the problem sheets share: reading a built page, and making it fit for paper."""

import json
import posixpath
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from ..building.pages import add_class, parse

SCREEN_ONLY = {
    *("screen-only", "headerlink", "cell-bar", "page-bar", "still-notice", "machine-note", "moved"),
    *("open-file", "toctree-wrapper", "homework", "problem", "install", "cell-place"),
}
"""The classes of what is never printed."""
RESOURCES = (
    "link[rel=stylesheet]:is([href*='/live/'], [href*=source-serif]), "
    "script:is([src*='/d3'], [src*='/plot'], [src*=mathjax])"
)


@dataclass(frozen=True)
class Imprint:
    """The title, author and terms of use of the book, or of a course's edition."""

    title: str
    author: str
    terms: str

    @classmethod
    def on(cls, page: Tag) -> "Imprint":
        def words(selector: str) -> str:
            return " ".join(word for part in page.select(selector) for word in part.text.split())

        author = words(".component-author").removeprefix("By ")
        return cls(text(page, ".logo__title"), author, words(".copyright, .extra_footer"))


def read(site: Path, name: str) -> BeautifulSoup:
    return parse((site / name).read_text(encoding="utf-8"))


def one(within: Tag, selector: str) -> Tag:
    if (element := within.select_one(selector)) is None:
        raise ValueError(f"A page of the site has no {selector}, which printing needs.")
    return element


def text(within: Tag, selector: str) -> str:
    return " ".join(one(within, selector).text.split())


def css_string(words: str) -> str:
    return json.dumps(" ".join(words.split()), ensure_ascii=False).replace("<", r"\3c ")


def resolve(page: str, address: str, top: str = "") -> str:
    """Rewrite an address on `page` to start from `top`, the site's root, unless it is absolute."""
    if urlsplit(address).scheme:
        return address
    path = unquote(urlsplit(address).path)
    return top + (
        posixpath.normpath(posixpath.join(posixpath.dirname(page), path)) if path else page
    )


def resources(site: Path, names: Iterable[str], top: str = "") -> list[str]:
    """Return tags for these pages' own styles, and for their scripts that draw and typeset."""
    tags = []
    for name in names:
        head = (site / name).read_text(encoding="utf-8").partition("</head>")[0]
        for element in parse(head).select(RESOURCES):
            address = escape(resolve(name, str(element.get("href") or element["src"]), top))
            if element.name == "link":
                tags.append(f'<link rel="stylesheet" href="{address}">')
            else:
                tags.append(f'<script defer src="{address}"></script>')
    return list(dict.fromkeys(tags))


def fit_for_paper(part: Tag, page: str, top: str = "") -> None:
    """Unfold the boxes in a part of `page`, and remove its controls or replace them by text."""
    for element in part.find_all(_is_screen_only):
        element.extract()
    for term in part.find_all("a", class_="term"):
        term.unwrap()  # It is there for its preview.
    for box in part.find_all("details"):
        one(box, "summary").name = "p"
        box.name = "div"
        add_class(box, "unfolded")
    for controls in part.find_all("fieldset", class_="controls"):
        settings = "".join(
            f"<span>{escape(text(label, 'span'))}: "
            f"<b>{escape(text(label, '.value, option[selected]'))}</b></span> "
            for label in controls.select("label")
        )
        controls.replace_with(parse(f'<p class="settings"><i>Default settings</i> {settings}</p>'))
    for image in part.find_all("img", src=True):
        del image["loading"]
        image["src"] = resolve(page, str(image["src"]), top)


def _is_screen_only(element: Tag) -> bool:
    if element.name == "script":
        return element.get("type") != "application/json"  # That is a figure's description.
    classes = element.get_attribute_list("class")
    return element.name == "button" or not SCREEN_ONLY.isdisjoint(classes)
