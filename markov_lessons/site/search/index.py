"""Writes the catalogue of places, and has Pagefind index their words."""

import json
import re
import shutil
import subprocess
import unicodedata
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory

from pagefind_bin import get_executable
from sphinx.errors import SphinxError

from .places import Place, article_of, places_in
from .terms import TERMS, name_places

FOLDER = "_static/search"
NEEDED = ["pagefind.js", "pagefind-entry.json", "*.pf_meta", "wasm.en.pagefind", "index/*"]
"""The files of Pagefind's that we use. The catalogue takes the place of its excerpts."""

WORD = re.compile(
    r"(?<![^\W_])[mgd]/[mgd](?:/(?:[^\W_]+|∞))+|[0-9]+(?:\.[0-9]+)+|[^\W_]+(?:['’]s(?![^\W_]))?",
    re.IGNORECASE,
)
"""A queue's name, a number with points, or letters. page/search/words.js has the same rule."""


def words(text: str) -> list[str]:
    """Return the words of a text in lower case, without accents, punctuation or a possessive."""
    return [_folded(word) for word in WORD.findall(text)]


def _folded(word: str) -> str:
    plain = re.sub("['’]s$", "", unicodedata.normalize("NFKD", word).lower())
    # Pagefind drops a point, and 4.4 is not 44.
    return "".join(filter(str.isalnum, plain.replace("∞", "infinity").replace(".", "p")))


def write_index(site: Path, pages: list[str]) -> None:
    """Index these pages of a built site."""
    places = read_places(site, pages)
    target = site / FOLDER
    shutil.rmtree(target, ignore_errors=True)
    (target / "index").mkdir(parents=True)
    with TemporaryDirectory() as scratch:
        bundle = _run_pagefind(places, Path(scratch))
        for file in (file for pattern in NEEDED for file in bundle.glob(pattern)):
            shutil.copyfile(file, target / file.relative_to(bundle))
        ids = dict(map(_number_and_id, bundle.glob("fragment/*")))
    catalogue = [_entry(place, ids[number]) for number, place in enumerate(places)]
    text = json.dumps(catalogue, ensure_ascii=False, separators=(",", ":"))
    (target / "places.json").write_text(text, encoding="utf-8")


def read_places(site: Path, pages: list[str]) -> list[Place]:
    articles = {page: article_of((site / page).read_text(encoding="utf-8")) for page in pages}
    places = [place for page in pages for place in places_in(articles[page], page)]
    if TERMS not in articles:
        return places
    # Each entry of the index is found through the place to which it leads.
    places = [p for p in places if p.kind == "page" or not p.address.startswith(TERMS)]
    return places + name_places(articles[TERMS], places)


def _entry(place: Place, pagefind_id: str) -> dict[str, object]:
    around = place.ancestors()
    entry = {
        "id": pagefind_id,
        "kind": place.kind,
        "address": place.address,
        "label": place.label,
        "title": place.title,
        "within": [f"{p.label.partition(' ')[2]} {p.title}".strip() for p in around[:2]],
        "terms": list(place.terms.items()),
        "meanings": list(place.meanings.items()),
        "text": place.text,
        "code": place.code,
        "folded": place.folded,
    }
    return {key: value for key, value in entry.items() if value}


def _document(place: Place) -> str:
    """Return a place's words for Pagefind, in the order in which page/search/places.js has them."""
    weighted = [
        (" ; ".join([place.label, place.title, *place.terms]), 2),
        (place.text, 1),
        (place.code, 0.5),
        (place.folded, 0.5),
    ]
    parts = [f'<p data-pagefind-weight="{w}">{" ".join(words(text))}</p>' for text, w in weighted]
    return f'<html lang="en"><body>{" ".join(parts)}</body></html>'


def _run_pagefind(places: list[Place], folder: Path) -> Path:
    for number, place in enumerate(places):
        (folder / f"{number:05}.html").write_text(_document(place), encoding="utf-8")
    command = [str(get_executable()), "--site", ".", "--quiet"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise SphinxError(f"Pagefind could not index the book:\n{run.stdout}{run.stderr}")
    return folder / "pagefind"


def _number_and_id(fragment: Path) -> tuple[int, str]:
    """Pagefind names a result by the file that it wrote for it, which holds gzipped JSON."""
    content = zlib.decompress(fragment.read_bytes(), wbits=31).removeprefix(b"pagefind_dcd")
    return int(Path(json.loads(content)["url"]).stem), fragment.stem
