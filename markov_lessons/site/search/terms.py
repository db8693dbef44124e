"""Reads the index of terms, and gives each name in it to the place that defines the term."""

import re
from urllib.parse import urljoin

from bs4 import Tag

from .places import Place, text_of

TERMS = "book/terms.html"


def name_places(index: Tag, places: list[Place]) -> list[Place]:
    """Give the places their terms, and return a place for each entry that leads to none.

    `index` is the page of terms. An entry leads nowhere if an edition leaves its chapter out.
    """
    by_address = {
        f"{place.address.partition('#')[0]}#{anchor}": place
        for place in places
        for anchor in place.anchors
    } | {place.address.partition("#")[0]: place for place in places if place.kind == "page"}
    entries = []
    for term in index.select("dl > dt"):
        if not (entry := term.find_next_sibling("dd")):
            continue
        name, line = text_of(term), text_of(entry)
        emphasized = [text_of(em) for em in entry.select("em")]
        is_pointer = line.startswith("See ") and bool(emphasized)
        main = _bare(emphasized[0] if is_pointer else name)
        links = [urljoin(TERMS, str(link["href"])) for link in entry.select("a[href]:not(.term)")]
        if links and links[-1] in by_address:
            place = _definer(by_address[links[-1]], main, places)
        else:
            letter = (term.find_parent("section") or {"id": ""})["id"]
            place = Place("term", f"{TERMS}#{letter}", "", name, by_address[TERMS], text=line)
            entries.append(place)
        also = [other for other in emphasized if other in line.partition("Also:")[2]]
        place.terms |= dict.fromkeys(map(_bare, [name, *also]), main)
        if not is_pointer:
            place.meanings[main] = re.split(r" (?:Also:|See) ", line)[0]
    return entries


def _bare(name: str) -> str:
    """Drop a qualification, as in "vertex, in aggregation"."""
    return re.sub(r", (in|if|of|for) .*", "", name)


def _definer(linked: Place, name: str, places: list[Place]) -> Place:
    """Return the part of a linked section or chapter in which the term is set in bold."""
    inside = [place for place in places if place is linked or linked in place.ancestors()]
    defining = (
        place
        for place in inside
        if any(bold.lower() in (name.lower(), f"{name.lower()}s") for bold in place.bold)
    )
    return next(defining, linked)
