"""The places that the build finds in a page, and what the engine answers from their index."""

import json
import subprocess
from pathlib import Path

import pytest

from markov_lessons.site.search.formulas import END, SUB, SUP, formula_text
from markov_lessons.site.search.index import FOLDER, read_places, words, write_index

CHAPTER = r"""<nav>Menu</nav><article><section id="urns"><h1><span class="section-number">2. </span>
Urns<a class="headerlink">#</a></h1><div class="page-bar"><button>Run all cells</button></div>
<section id="drawing"><span id="sec-drawing"></span><h2><span class="section-number">2.1. </span>
Drawing</h2><p>The length of an M/M/∞ queue is modelled by Pólya’s birth–death urn.</p>
<div class="math" id="equation-urn"><span class="eqno">(2.1)<a class="headerlink">#</a></span>
\[\pi_j = \frac{1}{2}\]</div>
<section id="colours"><h3>Colours</h3><p>An <strong>urn scheme</strong> has neighbours.</p>
</section><div class="proof lemma" id="lem"><p class="admonition-title">Lemma 2.1 (GTH)</p>
<p>Agents of every age.</p></div><div class="proof argument"><p>By induction.</p></div>
<div class="cell"><pre>ml.draw_ball(urn)</pre><div class="results"><pre>printed</pre></div></div>
<div class="exercise" id="ex"><p class="admonition-title">Exercise 2.1 (Marbles)
<span class="level">[hard]</span></p><p>Count them in this long and winding question.</p>
<details class="dropdown"><summary>Hint</summary>Symmetry.</details></div>
<details class="solution dropdown" id="sol"><summary class="admonition-title">Solution to Exercise
2.1 (Marbles)</summary>Count, count, count: seventeen.</details>
<dl><dt id="draw_ball">draw_ball(urn)</dt><dd>Take one.
<dl><dt id="draw_ball.size">.size</dt><dd>How large.</dd></dl></dd></dl>
</section></section></article>"""

TERMS = """<article><section id="terms"><h1>Index of terms</h1><section id="u"><h2>U</h2><dl>
<dt>urn scheme</dt><dd>Balls in a pot. Also: <em>random lottery machine</em>.
See <a href="urns.html#sec-drawing">Section 2.1</a>.</dd>
<dt>tombola</dt><dd>See <em>urn scheme</em>, in <a href="urns.html#sec-drawing">2.1</a>.</dd>
<dt>uniformization</dt><dd>One clock for all. See a chapter that is left out.</dd>
</dl></section></section></article>"""

PAGES = {"book/urns.html": CHAPTER, "book/terms.html": TERMS}

FIRST = {
    "gth": "lem",
    "Theorem 2.1": "lem",
    "2.1": "drawing",
    "§2.1": "drawing",
    "eq. (2.1)": "equation-urn",
    "q2.1": "ex",
    "solution to exercise 2.1": "sol",
    "ch 2": "urns",
    "induction": "lem",
    "polya birth-death": "drawing",
    "M/M/infinity": "drawing",
    "modeled": "drawing",
    "neighbors": "colours",
    "what is a tombola?": "colours",
    "lottery": "colours",
    "RLM": "colours",
    "uniformisation": "u",
    "ml.draw_ball(urn)": "draw_ball",
    "draw_b": "draw_ball",
    ".size": "draw_ball.size",
    "marbels": "ex",
    "count marbles": "ex",
    "seventeen": "sol",
    "ch 2 symmetry": "ex",
    "induction neighbours agents": "lem",
}
NOTHING = ["", " ?! ", "printed", "menu", "cells", "zzyzx", "Theorem 9.9", "constructor 7", "\\"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "book").mkdir()
    for name, html in PAGES.items():
        (folder / name).write_text(html, encoding="utf-8")
    write_index(folder, list(PAGES))
    return folder


@pytest.fixture(scope="module")
def engine(site):
    command = ["node", "--no-warnings", Path(__file__).with_name("ask.js"), site / FOLDER]
    queries = json.dumps([*FIRST, *NOTHING, "age", "marbels zzyzx"])
    run = subprocess.run(command, input=queries, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def found(engine, query):
    return [result["address"].partition("#")[2] for result in engine["answers"][query]["results"]]


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"\(\pi P = \pi\)", "πP = π"),
        (r"\[\frac{1 - r^i}{2\lambda}\]", "(1 − r^[i])/(2λ)"),
        (r"\sum_{j \ne i} q_{ij} \le -1", "∑_[j≠i] q_[ij] ≤ −1"),
        (r"\begin{split}\begin{pmatrix} a & b \\ c & d \end{pmatrix}\end{split}", "(a, b; c, d)"),
        (r"\sqrt{n + 1} \text{ for all } \hat p", "√(n + 1) for all p̂"),
        (r"a + \unheardof", "a + …"),
        (r"\left( x", "…"),
    ],
)
def test_a_formula_reads_as_a_line_of_text(tex, text):
    assert formula_text(tex).translate({ord(SUB): "_[", ord(SUP): "^[", ord(END): "]"}) == text


def test_each_piece_of_text_belongs_to_the_smallest_place_round_it(site):
    places = {p.address.partition("#")[2]: p for p in read_places(site, ["book/urns.html"])}
    assert {name: (p.label, p.title, p.text, p.code, p.folded) for name, p in places.items()} == {
        "urns": ("Chapter 2", "Urns", "", "", ""),
        "drawing": (
            "Section 2.1",
            "Drawing",
            "The length of an M/M/∞ queue is modelled by Pólya’s birth–death urn. "
            f"π{SUB}j{END} = 1/2",
            "ml.draw_ball(urn)",
            "",
        ),
        "equation-urn": ("Equation (2.1)", "", f"π{SUB}j{END} = 1/2", "", ""),
        "colours": ("", "Colours", "An urn scheme has neighbours.", "", ""),
        "lem": ("Lemma 2.1", "GTH", "Agents of every age. By induction.", "", ""),
        "ex": (
            "Exercise 2.1",
            "Marbles",
            "Count them in this long and winding question.",
            "",
            "Hint Symmetry.",
        ),
        "sol": ("Solution to Exercise 2.1", "Marbles", "", "", "Count, count, count: seventeen."),
        "draw_ball": ("", "draw_ball", "Take one.", "draw_ball(urn)", ""),
        "draw_ball.size": ("", "draw_ball.size", "How large.", ".size", ""),
    }


@pytest.mark.parametrize("query", FIRST)
def test_the_right_place_comes_first(engine, query):
    assert found(engine, query)[0] == FIRST[query]


@pytest.mark.parametrize("query", NOTHING)
def test_what_is_not_in_the_text_is_not_found(engine, query):
    assert found(engine, query) == []


def test_a_word_is_not_found_inside_another(engine):
    assert found(engine, "gth") == ["lem"]
    assert engine["answers"]["age"]["results"][0]["marks"] == ["age"]


def test_the_reader_is_told_of_a_corrected_word_and_of_an_absent_one(engine):
    answer = engine["answers"]["marbels zzyzx"]
    assert (answer["corrected"], answer["missing"]) == ([["marbels", "marbles"]], ["zzyzx"])


def test_the_page_and_the_build_count_the_same_words(site, engine):
    texts = [
        " ; ".join([p.label, p.title, *p.terms, p.text, p.code, p.folded])
        for p in read_places(site, list(PAGES))
    ]
    assert engine["words"] == list(map(words, texts))


def test_the_same_pages_give_the_same_index(site):
    def files():
        return {path: path.read_bytes() for path in (site / FOLDER).rglob("*") if path.is_file()}

    first = files()
    write_index(site, list(PAGES))
    assert files() == first
