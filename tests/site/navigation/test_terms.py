"""Which words of a page become links to terms."""

import pytest

from markov_lessons.site.building.pages import parse
from markov_lessons.site.navigation.terms import Term, link_terms

JUMP = Term("jump chain", "book/continuous", "sec-generator")
TERMS = {
    "jump chain": JUMP,
    "embedded chain": JUMP,
    "recurrent": Term("recurrent", "book/stationary", "def-recurrent"),
    "null recurrent": Term("null recurrent", "book/here", "def-null"),
    "little's law": Term("Little’s law", "book/queues", "thm-little"),
    "rate": None,
}


def linked(html, page="book/here"):
    body = parse(html)
    link_terms(body, page, TERMS, lambda other: f"{other}.html")
    assert body.text == parse(html).text
    return body.select("a.term")


@pytest.mark.parametrize(
    ("html", "words"),
    [
        ("<p>Jump\nchains, a jump chain and an embedded chain</p>", ["Jump\nchains"]),
        ("<p>By Little’s law, 1 &lt; 2 is recurrent.</p>", ["Little’s law", "recurrent"]),
        ("<p>It is null recurrent, at this rate.</p>", []),
        ("<p>It is non-recurrent, and visited recurrently.</p>", []),
        ("<p>A jump chain. We call it the <strong>embedded chain</strong>.</p>", []),
        ("<h2>jump chain</h2><a>jump chain</a><code>recurrent</code><!-- recurrent -->", []),
        ('<span class="math">recurrent</span><div class="cell"><p>recurrent</p></div>', []),
        ("<details><p>Jump chain</p></details><p>jump chain</p>", ["jump chain"]),
    ],
)
def test_only_the_first_use_in_prose_of_another_pages_term_is_linked(html, words):
    assert [link.text for link in linked(html)] == words


def test_another_name_leads_to_the_definition_and_shows_the_main_entry():
    (link,) = linked("<p>the embedded chain</p>")
    assert link["href"] == "book/continuous.html#sec-generator"
    assert link["data-preview"] == "book/terms#jump chain"


def test_an_examination_gives_no_reminders():
    assert linked("<p>the jump chain</p>", "book/exams/first") == []
