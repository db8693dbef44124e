"""Divides a built page into places: its sections, statements, exercises, explorers and so on."""

import re
from dataclasses import dataclass, field

from bs4 import BeautifulSoup, Tag
from bs4.element import NavigableString

from .formulas import formula_text

SKIPPED_TAGS = {"script", "style", "button", "svg", "select", "nav", "noscript", "template"}
SKIPPED_CLASSES = {
    *("headerlink", "page-bar", "install", "still-notice", "machine-note", "moved", "level"),
    *("homework-note", "toctree-wrapper", "open-file", "tag_checks", "tag_check", "screen-only"),
    *("controls", "actions", "eqno"),
}
"""The page's controls and notices, which are no part of the book's text."""

INLINE = {"a", "span", "em", "strong", "code", "samp", "sub", "sup", "b", "i", "abbr", "cite"}
HEADINGS = ["h1", "h2", "h3", "h4"]


@dataclass(eq=False)
class Place:
    """A place holds the text that belongs to no smaller place inside it."""

    kind: str
    address: str
    label: str
    """What it is called by number, such as "Theorem 4.4"."""
    title: str
    parent: "Place | None"
    text: str = ""
    code: str = ""
    folded: str = ""
    """Hints, answers and solutions, which are searched but never shown in an excerpt."""
    anchors: list[str] = field(default_factory=list)
    bold: list[str] = field(default_factory=list)
    terms: dict[str, str] = field(default_factory=dict)
    """Its names in the index of terms, each with the name that the book itself uses."""
    meanings: dict[str, str] = field(default_factory=dict)
    """The index's one line on each of the book's own names."""

    def ancestors(self) -> list["Place"]:
        """Return the places round this one, beginning with its page."""
        return [*self.parent.ancestors(), self.parent] if self.parent else []


def article_of(html: str) -> Tag:
    """Parse a page's text, without the theme's menus."""
    return BeautifulSoup(html[html.index("<article") : html.rindex("</article>")], "html.parser")


def places_in(article: Tag, page: str) -> list[Place]:
    """Return the page's places in their order. The first is the page itself."""
    reader = _Reader(page)
    for section in article.select("article > section[id]"):
        reader.read(section, None, "text")
    for place in reader.places:
        place.text, place.code, place.folded = map(_tidy, [place.text, place.code, place.folded])
    return reader.places


def text_of(element: Tag | None) -> str:
    """Return an element's words, with its formulas as text."""
    return _tidy(_inline_text(element)) if element else ""


def _inline_text(element: Tag) -> str:
    if _is_skipped(element):
        return ""
    if "math" in _classes(element):
        return formula_text("".join(c for c in element.children if isinstance(c, NavigableString)))
    return "".join(
        _inline_text(child) if isinstance(child, Tag) else child.get_text() for child in element
    )


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _classes(element: Tag) -> set[str]:
    return set(element.get_attribute_list("class"))


def _is_skipped(element: Tag) -> bool:
    return element.name in SKIPPED_TAGS or not SKIPPED_CLASSES.isdisjoint(_classes(element))


class _Reader:
    def __init__(self, page: str) -> None:
        self.page = page
        self.places: list[Place] = []
        self.headings: set[int] = set()

    def read(self, element: Tag, outer: Place | None, part: str) -> None:
        """Add an element's text to this part of its place: "text", "code" or "folded"."""
        classes = _classes(element)
        if _is_skipped(element) or id(element) in self.headings:
            return
        if not (place := self.begin(element, outer, part) or outer):
            return
        if element.has_attr("id"):
            place.anchors.append(str(element["id"]))
        if element.name == "details" and "dropdown" in classes and "proof" not in classes:
            part = "folded"
        elif element.name == "pre" and part == "text":
            part = "code"
        if "results" in classes:
            for explorer in element.select("figure.explorer"):
                self.read(explorer, place, part)
        elif "math" in classes or element.name in {"strong", "pre"}:
            text = _inline_text(element)
            if element.name == "strong":
                place.bold.append(_tidy(text))
            _add(place, part, text if element.name in INLINE else f" {text} ")
            if place is not outer and outer:
                _add(outer, part, f" {text} ")  # An equation is also part of its sentence.
        else:
            self.read_children(element, place, part)

    def read_children(self, element: Tag, place: Place, part: str) -> None:
        gap = "" if element.name in INLINE else " "
        _add(place, part, gap)
        current = place
        for child in element.children:
            if not isinstance(child, Tag):
                _add(place, part, child.get_text())
                continue
            if child.name == "dt" and child.has_attr("id"):
                kind = "member" if place.kind == "function" else "function"
                current = self.add(kind, child["id"], "", str(child["id"]), place)
                current.code = f"{text_of(child)} "
                continue
            follows = child.name == "dd" or "argument" in _classes(child)
            known = len(self.places)
            self.read(child, current if follows else place, part)
            # A proof belongs to the statement that it follows.
            is_statement = "proof" in _classes(child) and not follows
            current = self.places[known] if is_statement and self.places[known:] else place
        _add(place, part, gap)

    def begin(self, element: Tag, outer: Place | None, part: str) -> Place | None:
        """Return the place that this element is, if it is one. Nothing in a fold is."""
        classes, anchor = _classes(element), element.get("id")
        if part == "folded" or not anchor or "argument" in classes:
            return None
        if "explorer" in classes:
            title = self.heading(element.select_one(".explorer-head strong"))
            self.heading(element.select_one(".explorer-head"))
            return self.add("explorer", anchor, "Explorer", title, outer)
        if element.name == "section" and (heading := element.find(HEADINGS, recursive=False)):
            number = text_of(heading.select_one(".section-number"))
            title = self.heading(heading).removeprefix(number).strip()
            label = f"{'Section' if outer else 'Chapter'} {number.rstrip('.')}" if number else ""
            return self.add("section" if outer else "page", anchor, label, title, outer)
        if "math" in classes and (tag := element.select_one(".eqno")):
            return self.add("equation", anchor, f"Equation {tag.text.rstrip('#')}", "", outer)
        if "citation" in classes:
            authors = re.split(r"(?<=\w\w)\. ", text_of(element))[0]
            return self.add("citation", anchor, "", authors, outer)
        kinds = {"solution": "solution", "exercise": "exercise", "proof": "statement"}
        if kind := next((kinds[name] for name in kinds if name in classes), None):
            caption = self.heading(element.select_one(":scope > .admonition-title"))
            label, _, title = caption.partition(" (")
            return self.add(kind, anchor, label, re.sub(r"\)$", "", title), outer)
        return None

    def heading(self, element: Tag | None) -> str:
        """Return a heading's text, and leave it out of the text below it."""
        self.headings.add(id(element))
        return text_of(element)

    def add(self, kind: str, anchor: object, label: str, title: str, outer: Place | None) -> Place:
        self.places.append(Place(kind, f"{self.page}#{anchor}", label, title, outer))
        return self.places[-1]


def _add(place: Place, part: str, text: str) -> None:
    setattr(place, part, getattr(place, part) + text)
