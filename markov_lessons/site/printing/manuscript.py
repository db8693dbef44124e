"""The pages of a built site, joined into one HTML document that is fit for paper."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import Tag

from ..building.pages import parse
from .paper import Imprint, css_string, fit_for_paper, one, read, resolve, resources

FRONT = "book/index.html"
NOT_PRINTED = ("book/assignments/", "book/playground.html", "explore/", "sheets/")
NOTE = (
    "This is the printed form of an interactive book. Each explorer is shown at its default "
    "settings, which are listed above its figure, and each cell with its output. Proofs, hints, "
    "answers and any solutions are unfolded. To move a slider, run a cell, work the drills or "
    "fetch the homework, open the book in a browser."
)


@dataclass(frozen=True)
class Heading:
    """A line of the contents. Level 0 is a part, 1 a chapter and 2 a section."""

    level: int
    anchor: str
    number: str
    title: str
    html: str


@dataclass(frozen=True)
class Manuscript:
    title: str
    author: str
    html: str
    headings: list[Heading]


def assemble(site: Path, only: Collection[str] | None = None) -> Manuscript:
    """Join the pages in the site's menu, except `NOT_PRINTED`, or just those that `only` names."""
    if not (site / FRONT).is_file():
        raise ValueError(f"{site} holds no book. Name a folder that the book was built into.")
    front = read(site, FRONT)
    menu = {name: part for name, part in _menu(front) if only is None or name in only}
    pages = {name: _for_paper(read(site, name), name) for name in menu}
    articles = {name: article for name, (article, _) in pages.items()}
    _link(articles, {(name, anchor) for name, (_, ids) in pages.items() for anchor in ids})
    imprint = Imprint.on(front)
    title, author = imprint.title, imprint.author
    headings: list[Heading] = []
    styles, last_part = [], ""
    for n, (name, article) in enumerate(articles.items()):
        if name == FRONT:
            one(article, "h1").string = "Preface"  # The title has a page of its own.
        chapter, *sections = map(_heading, article.select("h1, h2"))
        if menu[name] != last_part:
            last_part = menu[name]
            headings.append(Heading(0, chapter.anchor, "", last_part, escape(last_part)))
            if last_part.startswith("Part "):
                article.insert(0, parse(f'<p class="part">{escape(last_part)}</p>'))
        # The letters that divide an index are not sections.
        headings += [chapter, *(section for section in sections if len(section.title) > 1)]
        article["style"] = f"page: chapter{n}"
        running = css_string(f"{chapter.number} {chapter.title}".strip())
        styles.append(f"@page chapter{n} {{ @top-right {{ content: {running} }} }}")
    styles.append(f"@page {{ @top-left {{ content: {css_string(title)} }} }}")
    html = (
        '<!doctype html><html lang="en-GB" data-theme="light"><meta charset="utf-8">'
        f"<title>{escape(title)}</title>{''.join(resources(site, menu))}"
        f'<style>{"".join(styles)}</style><body><header class="title-page">'
        f'<p class="title" style="--letters: {len(title)}">{escape(title)}</p>'
        f'<p class="author">{escape(author)}</p>'
        f"<footer><p>{NOTE}</p><p>{escape(imprint.terms)}</p></footer></header>"
        f"{_contents(headings)}{''.join(map(str, articles.values()))}</body></html>"
    )
    return Manuscript(title, author, html, headings)


def _menu(front: Tag) -> Iterator[tuple[str, str]]:
    """Yield each page in reading order, with the caption of its part."""
    part = ""
    for element in front.select("nav.bd-links :is(.caption, a.internal)"):
        if element.name != "a":
            part = element.text.strip()
        elif not (name := resolve(FRONT, str(element["href"]))).startswith(NOT_PRINTED):
            yield name, part


def _for_paper(page: Tag, name: str) -> tuple[Tag, set[str]]:
    """Return the page's article as it is printed, and the ids that it had on the screen."""
    article = one(page, "article.bd-article")
    ids = {str(element["id"]) for element in article.find_all(id=True)}
    fit_for_paper(article, name)
    for still in article.select(".panels > img"):
        still.extract()
    return article, ids


def _link(articles: dict[str, Tag], on_screen: set[tuple[str, str]]) -> None:
    """Make ids unique in the whole book. A link to what is not printed becomes plain words."""
    anchors: dict[tuple[str, str], str] = {}
    for name, article in articles.items():
        article["id"] = ""  # A link to the page itself has an empty fragment.
        for heading in article.select("h1, h2"):
            heading["id"] = f"heading-{id(heading)}"
        for element in [article, *article.select("[id]")]:
            element["id"] = anchors.setdefault((name, str(element["id"])), f"a{len(anchors)}")
    for name, article in articles.items():
        for link in article.select("a[href]"):
            address = urlsplit(str(link["href"]))
            target = resolve(name, str(link["href"]))
            if address.scheme:
                continue
            if anchor := anchors.get(place := (target, unquote(address.fragment))):
                link["href"] = f"#{anchor}"
            elif target not in articles or place in on_screen:
                link.unwrap()
            else:
                raise ValueError(f"{name} links to {link['href']}, which is not on that page.")


def _heading(element: Tag) -> Heading:
    words = parse(element.decode_contents())
    number = "".join(span.extract().text for span in words.select(".section-number")).strip()
    for link in words.select("a"):
        link.unwrap()
    title = words.text.replace(r"\(", "").replace(r"\)", "").strip()
    return Heading(int(element.name[1]), str(element["id"]), number, title, str(words))


def _contents(headings: list[Heading]) -> str:
    """Return the table of contents. press.py fills in its page numbers after a first printing."""
    lines = "".join(
        f'<a class="level-{h.level}" href="#{h.anchor}"><span class="number">'
        f'{h.number.rstrip(".")}</span><span>{h.html}</span><span class="folio"></span></a>'
        for h in headings
    )
    return f'<nav class="bd-article contents"><h1>Contents</h1><div>{lines}</div></nav>'
