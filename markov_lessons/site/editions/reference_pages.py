"""Cut the lists at the back of the book down to the edition's chapters, in its order."""

import re
from collections.abc import Callable

from .citations import cited_pages
from .full_book import FullBook

Rank = Callable[[str], int | None]
"""Gives the place in the edition of the first of its chapters that a text cites, if any."""


def cut_down(page: str, text: str, chapters: list[str], book: FullBook) -> str:
    """Return a reference page as the edition needs it, and any other page as it is."""

    def rank(piece: str) -> int | None:
        cited = [name for name in cited_pages(page, piece, book) if name in book.chapters]
        places = [chapters.index(name) for name in cited if name in chapters]
        return places[0] if places else None if cited else 0

    steps = {"results": _results, "terms": _terms, "notation": _notation, "quoted": _quoted}
    return steps[page](text, rank) if page in steps else text


def _in_order(pieces: list[str], rank: Rank) -> str:
    """Join the pieces that belong to the edition. The first line of each names its chapter."""
    ranked = [(rank(piece.partition("\n")[0]), piece) for piece in pieces]
    kept = [(place, piece) for place, piece in ranked if place is not None]
    return "".join(piece for _, piece in sorted(kept, key=lambda pair: pair[0]))


def _results(text: str, rank: Rank) -> str:
    text = re.sub(r"(?m)^## Part .*\n\n", "", text + "\n")
    opening, *sections = re.split(r"(?m)^#(?=## \{doc\})", text)
    return opening + _in_order(sections, rank)


def _terms(text: str, rank: Rank) -> str:
    blocks = [block for block in text.split("\n\n") if rank(block) is not None]
    return re.sub(r"(?m)^## .*\s*(?=^## |\Z)", "", "\n\n".join(blocks) + "\n")


def _notation(text: str, rank: Rank) -> str:
    return _with_rows(text, "## In particular chapters", r"(?m)^(?=\| \{doc\})", rank)


def _quoted(text: str, rank: Rank) -> str:
    heading = "## Results that are quoted in the chapters"
    text = _with_rows(text, heading, r"(?m)^(?=\| \{)", rank)
    if heading in text:
        return text
    return re.sub(r"(?s)We first list .*?and then state", "We state", text, count=1)


def _with_rows(text: str, heading: str, start_of_row: str, rank: Rank) -> str:
    """Cut down the table that ends a section. If no row is left, the section goes."""
    start = text.index(heading)
    end = text.index("\n## ", start)
    opening, *rows = re.split(start_of_row, text[start:end])
    kept = _in_order(rows, rank)
    return text[:start] + (opening + kept if kept else "") + text[end:]
