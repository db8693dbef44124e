"""What a reference shows in place: a copy of each statement, exercise, equation, work and term.

The copies from the page `book/NAME` are in `_static/previews/book/NAME.json`, which a browser
fetches only when a reader points at a link to that page.
"""

import copy
import json
import posixpath
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import Tag
from sphinx.application import Sphinx

from .terms import INDEX, index_key

FOLDER = "_static/previews"
TARGETS = "div.proof[id], div.exercise[id], div.math[id], div.citation[id]"
LEFT_OUT = "details, .solution, .cell, .cell-place, .headerlink, script"
"""Hints and answers are folded, so every fold is left out."""

IN_SOLUTION = "<p>This is part of a solution, so it is not shown here.</p>"
SOLUTION_FOLLOWS = '<p class="omitted">A worked solution follows in the text.</p>'


def clear(app: Sphinx) -> None:
    """Delete an earlier build's copies, whose pages may have left the book."""
    shutil.rmtree(Path(app.outdir, FOLDER), ignore_errors=True)


def add_previews(app: Sphinx, page: str, title: str, body: Tag) -> None:
    """Mark the page's links that have a preview, and write the previews of its own targets."""
    for link in body.select("a.reference.internal[href]"):
        if key := _key(app.env, page, link):
            link["data-preview"] = key
    if shown := dict(previews(page, body)):
        path = Path(app.outdir, FOLDER, f"{page}.json")
        path.parent.mkdir(parents=True, exist_ok=True)
        text = json.dumps({"title": title, "previews": shown}, ensure_ascii=False)
        path.write_text(text, encoding="utf-8")


def previews(page: str, body: Tag) -> Iterator[tuple[str, str]]:
    """Yield the name and the HTML of everything on the page that can be shown in place."""
    for target in body.select(TARGETS):
        hidden = target.find_parent(class_="solution")
        yield str(target["id"]), IN_SOLUTION if hidden else _excerpt(target)
    for term in body.select("dl > dt" if page == INDEX else "dl.glossary > dt[id]"):
        if meaning := term.find_next_sibling("dd"):
            entry = f"<dl>{_excerpt(term)}{_excerpt(meaning)}</dl>"
            if page == INDEX:
                yield index_key(term.text), entry
            if term.find_parent(class_="glossary"):  # The role {term} links to these by their ids.
                yield str(term["id"]), entry


def _key(env: Any, page: str, link: Tag) -> str:
    """Return `PAGE#ID` if the link leads to one of the targets, and otherwise nothing."""
    address = urlsplit(str(link["href"]))
    name = address.fragment
    if address.path:
        path = posixpath.join(posixpath.dirname(page), address.path)
        page = posixpath.normpath(path).removesuffix(".html")
    exercise = getattr(env, "sphinx_exercise_registry", {}).get(name, {})
    statement = getattr(env, "proof_list", {}).get(name, {})
    works = env.domaindata["cite"]["citations"]
    found = (
        (exercise.get("type"), exercise.get("docname")) == ("exercise", page)
        or statement.get("docname") == page
        or link.css.match("[href*='#equation-']:not(:has(> .std))")  # `.std` marks a section.
        or link.select_one(".std-term")
        or (link.has_attr("title") and any(work.citation_id == name for work in works))
    )
    return f"{page}#{name}" if found else ""


def _excerpt(target: Tag) -> str:
    """Return a copy of the target with no ids, which stops short of any solution."""
    excerpt = copy.copy(target)
    for element in excerpt.select(LEFT_OUT):
        element.extract()
    note = ""
    for opening in excerpt.select("p > :is(em, strong):first-child"):
        if opening.text.startswith("Solution") and (paragraph := opening.parent):
            for element in [paragraph, *paragraph.find_all_next()]:
                element.extract()
            note = SOLUTION_FOLLOWS
            break
    for element in [excerpt, *excerpt.find_all()]:
        for attribute in ["id", "role", "data-preview"]:
            del element[attribute]
    return f"{excerpt}{note}"
