"""What the build writes for references to show in place."""

import json
import posixpath
import re
from functools import cache
from html import unescape

import pytest
from browser.sites import book, sample

from markov_lessons.site.building.pages import parse
from markov_lessons.site.navigation.previews import FOLDER, previews

PAGE = """
<div class="exercise" id="ex"><p id="part">Find it.</p><details><p>secret hint</p></details></div>
<details class="solution"><div class="math" id="equation-answer">secret = 1</div></details>
<div class="proof example" id="example"><section><p>Show it.</p>
<p><em>Solution.</em> secret</p><div class="math">secret</div></section><p>secret</p></div>
<div class="proof argument"><div class="math" id="equation-step">x = 2</div></div>
"""


def test_a_preview_stops_short_of_hints_and_solutions_and_leaves_the_page_alone():
    body = parse(PAGE)
    shown = dict(previews("book/any", body))
    assert {name: " ".join(parse(html).text.split()) for name, html in shown.items()} == {
        "ex": "Find it.",
        "equation-answer": "This is part of a solution, so it is not shown here.",
        "example": "Show it. A worked solution follows in the text.",
        "equation-step": "x = 2",
    }
    assert " id=" not in "".join(shown.values())
    assert str(body) == str(parse(PAGE))


@cache
def written(site):
    """Every preview of the site, by its key."""
    return {
        f"{path.relative_to(site / FOLDER).with_suffix('').as_posix()}#{name}": html
        for path in (site / FOLDER).rglob("*.json")
        for name, html in json.loads(path.read_text(encoding="utf-8"))["previews"].items()
    }


@pytest.mark.parametrize(
    "built", [book, pytest.param(sample, marks=pytest.mark.xdist_group("sample"))]
)
def test_every_reference_is_marked_and_every_mark_has_its_preview(built):
    site, marked = built(), 0
    for path in (site / "book").rglob("*.html"):
        page = path.relative_to(site).with_suffix("").as_posix()
        links = r'<a (class="(?:term|reference internal)"[^>]*)>(?:<span[^>]*>)?([^<]*)'
        for attributes, words in re.findall(links, path.read_text(encoding="utf-8")):
            link = {k: unescape(v) for k, v in re.findall(r'([\w-]+)="([^"]*)"', attributes)}
            if "data-preview" in link:
                assert link["data-preview"] in written(site), page
                marked += 1
                continue
            other, _, name = link["href"].partition("#")
            target = posixpath.join(posixpath.dirname(page), other[:-5]) if other else page
            assert f"{posixpath.normpath(target)}#{name}" not in written(site), (page, words)
            assert not re.match(r"(Theorem|Lemma|Definition|Example|Exercise) \d|\(\d", words), page
    assert marked >= 5


def test_the_books_previews_hold_no_solution_and_are_kept_at_the_first_visit():
    assert "The <strong>hitting probabilities" in written(book())["book/hitting#thm-first-step"]
    assert [
        key for key, html in written(book()).items() if re.search(">Solution|>Hint", html)
    ] == []
    shared = json.loads((book() / "offline.json").read_text())["groups"]["shared"]
    files = {path.relative_to(book()).as_posix() for path in (book() / FOLDER).rglob("*.json")}
    assert files <= set(shared)


def test_the_books_terms_are_linked_in_their_own_sense():
    def terms(page):
        html = (book() / f"book/{page}.html").read_text(encoding="utf-8")
        return re.findall(r'<a class="term" data-preview="book/terms#([^"]*)"', html)

    assert {"jump chain", "irreducible"} <= set(terms("hitting"))
    assert len(terms("hitting")) == len(set(terms("hitting")))
    # Chapter 4 defines the first, and uses the others as everyday words.
    assert {"jump chain", "leads to", "distribution"}.isdisjoint(terms("continuous"))
