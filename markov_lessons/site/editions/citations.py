"""Put words in the place of each reference to a page that the edition leaves out.

A reference that the full book could not resolve is left alone, so Sphinx still reports it.
"""

import posixpath
import re
from collections.abc import Collection

from .full_book import FullBook, Target

ROLE = re.compile(r"\{(doc|ref|numref|eq|prf:ref)\}`(?:([^`<]*?)\s*<)?([^`<>]+)>?`")
NEIGHBOUR = re.compile(r"(\{doc\}`)?\b[Tt]he\s+(next|last)\s+chapter\b(?(1) <[\w-]+>`)")
CODE_CELL = re.compile(r"(^```\{code-cell\}.*?^```$)", re.MULTILINE | re.DOTALL)
SENTENCE_START = re.compile(r"(\n\n|[.?!][*)]*\s+\(?|\n *(:|-|\d+\.) +|\| |\n:[:\w].*\n)\Z")


def cited_pages(page: str, text: str, book: FullBook) -> list[str]:
    """Return the page of the full book to which each reference in the text leads."""
    return [target.page for role in ROLE.finditer(text) if (target := _target(role, page, book))]


def with_neighbours_named(chapter: str, text: str, chapters: list[str], book: FullBook) -> str:
    """Refer by number to "the next chapter" and "the last chapter", if they no longer are."""

    def named(phrase: re.Match[str]) -> str:
        step = 1 if phrase[2] == "next" else -1
        meant = book.chapters[book.chapters.index(chapter) + step]
        if meant in chapters and chapters.index(meant) == chapters.index(chapter) + step:
            return phrase[0]
        return f"{{numref}}`Chapter %s <chapter-{meant}>`"

    pieces = CODE_CELL.split(text)
    pieces[::2] = [NEIGHBOUR.sub(named, prose) for prose in pieces[::2]]
    return "".join(pieces)


def without_dead_links(page: str, text: str, present: Collection[str], book: FullBook) -> str:
    """Return the text, with each reference to a page that is not `present` put into words."""

    def in_words(role: re.Match[str]) -> str:
        target = _target(role, page, book)
        if target is None or target.page in present:
            return role[0]
        place = "the full book"
        if target.page in book.chapters:
            place = f"Chapter {book.number(target.page)} of the full book"
        if role[2] and role[1] != "numref":
            return f"{role[2]} (in {place})"
        words = _description(target, place, book)
        begins = SENTENCE_START.search(text[max(0, role.start() - 200) : role.start()])
        return words[0].upper() + words[1:] if begins else words

    return ROLE.sub(in_words, text)


def _target(role: re.Match[str], page: str, book: FullBook) -> Target | None:
    if role[1] != "doc":
        return book.targets.get(role[3])
    path = posixpath.normpath(posixpath.join("/book", posixpath.dirname(page), role[3]))
    name = path.removeprefix("/book/")
    return Target(name, "page", book.title(name)) if name in book.pages else None


def _description(target: Target, place: str, book: FullBook) -> str:
    if target.kind == "equation" and target.page in book.chapters:
        return f"({book.number(target.page)}.{target.title} in the full book)"
    if target.kind == "page":
        kind = "chapter" if target.page in book.chapters else "page"
        return f"the full book's {kind} “{target.title}”"
    if not target.title:
        return f"{'an' if target.kind[0] in 'aeiou' else 'a'} {target.kind} in {place}"
    return f"the {target.kind} “{target.title}” in {place}"
