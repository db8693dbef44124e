"""The sources that an edition gives to Sphinx. .ci/try_wheel.py builds one, and inspects that."""

import re
import tomllib
from pathlib import Path

import jupytext
import pytest
import yaml

from markov_lessons.site.building.executed_notebooks import name_cells
from markov_lessons.site.editions import solutions
from markov_lessons.site.editions.citations import with_neighbours_named, without_dead_links
from markov_lessons.site.editions.course import Course
from markov_lessons.site.editions.full_book import FullBook
from markov_lessons.site.editions.sources import remarks, write_sources

BOOK = FullBook(Path(__file__).parents[3])
EXAMS = ["exams/first", "exams/second"]
REFERENCE = re.compile(r"\{(?:prf:ref|eq|ref|numref|doc)\}`(?:[^`<]*<)?([^`>]+)>?`")
LABEL = re.compile(r"^ *:label: (\S+)|^\((\S+)\)=$|\$\$ \((\S+)\)", re.MULTILINE)
COURSES = {
    "closed": Course("A", BOOK.chapters[::-1], EXAMS, [], {}),
    "odd": Course("A", BOOK.chapters[::2], EXAMS[:1], BOOK.chapters[::2] + EXAMS[:1], {}),
    "even": Course("A", BOOK.chapters[1::2], EXAMS[1:], BOOK.chapters[1::2] + EXAMS[1:], {}),
    "short": Course("A", ["hitting", "chains"], [], ["chains"], {}),
}


@pytest.fixture(scope="module")
def roots(tmp_path_factory):
    made = {name: tmp_path_factory.mktemp(name) for name in COURSES}
    for name, root in made.items():
        write_sources(COURSES[name], BOOK, root)
    return made


def read(root, page):
    return (root / "book" / f"{page}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", COURSES)
def test_every_reference_has_its_target(roots, name):
    files = list(roots[name].rglob("*.md"))
    texts = [file.read_text(encoding="utf-8") for file in files]
    labels = {"".join(found) for text in texts for found in LABEL.findall(text)}
    for file, text in zip(files, texts, strict=True):
        for target in set(REFERENCE.findall(text)) - labels:
            assert (file.parent / f"{target}.md").is_file(), (file.name, target)
        assert not re.search(r"\bParts? I+\b", text), file.name
    assert not (roots[name] / "book" / "instructors.md").exists()


@pytest.mark.parametrize("page", BOOK.chapters + EXAMS)
def test_withholding_leaves_the_questions_and_nothing_else(roots, page):
    full, text = BOOK.source(page), read(roots["closed"], page)
    for kept in ["{exercise}", "{admonition} Hint", "{prf:proof}", "## Question", "**[5]**"]:
        assert text.count(kept) == full.count(kept)
    assert "have not been released" in text
    if page in EXAMS:
        questions = text.partition("## Question 1")[2]
        assert not re.search(r"\*\*[MAB]\d\*\*|code-cell|:::", questions)
        return
    after = text.partition("have not been released.")[2]
    assert re.sub(r"(?ms)^::::\{exercise\}.*?^::::$", "", after).strip() == ""


def test_the_absent_cells_are_named_as_the_page_names_them(roots):
    def ids(text):
        name_cells(notebook := jupytext.reads(text, fmt="md:myst"))
        return {cell.id for cell in notebook.cells if cell.cell_type == "code"}

    config = yaml.safe_load((roots["short"] / "_config.yml").read_bytes())
    gone = ids(BOOK.source("hitting")) - ids(read(roots["short"], "hitting"))
    ((page, absent),) = config["sphinx"]["config"]["absent_cells"].items()
    assert (page, set(absent)) == ("book/hitting", gone | {"end-exercises"})
    assert gone


@pytest.mark.parametrize(
    "text", ["```{solution-start} a\n```\n\n42", "::::{note}\n:::{solution} a\n42\n:::\n::::"]
)
def test_a_solution_that_cannot_be_taken_out_stops_the_build(text):
    with pytest.raises(ValueError, match="cannot be withheld"):
        solutions.withhold(text)


def test_the_address_of_a_withheld_solution_leads_to_its_exercise(roots):
    moved = tomllib.loads((roots["short"] / "book" / "moved.toml").read_text(encoding="utf-8"))
    assert moved["book/hitting"]["solution-ex-hitting-fill"] == "book/hitting#ex-hitting-fill"
    assert not [target for target in moved["book/hitting"].values() if "hitting#sol" in target]
    assert moved["book/chains"]["book/chains-solution-15"].endswith("#solution-ex-chains-clock")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("By {eq}`eq-via`,", "By (1.2 in the full book),"),
        ("So. {doc}`mixing` is", "So. The full book's chapter “Mixing times” is"),
        ("in {numref}`Chapter %s <chapter-mixing>`", "in the full book's chapter “Mixing times”"),
        ("for {ref}`PageRank <sec-pagerank>`.", "for PageRank (in Chapter 10 of the full book)."),
        ("{prf:ref}`thm-ruin`, {prf:ref}`thm-misspelt` and {doc}`misspelt`", None),
    ],
)
def test_a_citation_is_put_into_words_only_if_its_chapter_is_left_out(text, expected):
    assert without_dead_links("hitting", text, ["hitting"], BOOK) == (expected or text)


def test_the_next_chapter_is_named_if_another_comes_next():
    text = "the last\nchapter and {doc}`the next chapter <poisson>`"
    assert with_neighbours_named("stationary", text, BOOK.chapters, BOOK) == text
    swapped = with_neighbours_named("stationary", text, ["stationary", "poisson", "chains"], BOOK)
    assert swapped == "{numref}`Chapter %s <chapter-chains>` and {doc}`the next chapter <poisson>`"


def test_the_lists_at_the_back_follow_the_edition(roots):
    root = roots["short"]
    assert re.findall(r"(?m)^#+ .*`(.*)`", read(root, "results")) == ["hitting", "chains"]
    assert re.findall(r"(?m)^\| \{doc\}.*<(.*)>`", read(root, "notation")) == ["hitting", "chains"]
    assert "quoted in" not in read(root, "quoted")
    assert "quoted-riffle" in read(roots["even"], "quoted")
    for name in COURSES:
        terms = read(roots[name], "terms")
        entries = set(re.findall(r"(?m)^(.+)\n: ", terms))
        assert set(re.findall(r"(?m)^: See \*(.+?)\*", terms)) <= entries
        assert "absorbing state" in entries or name == "even"
        assert ("acceptance rate" in entries) == ("metropolis" in COURSES[name].chapters)
        assert not re.search(r"## .\s*(## |$)", terms)


def test_the_lecturer_is_told_of_what_is_left_out_or_comes_too_early():
    said = "\n".join(remarks(COURSES["short"], BOOK))
    assert re.search(r"chains cites what is left out: stationary \(\d+\)\.", said)
    assert "hitting comes before chains" in said
    assert remarks(Course("A", BOOK.chapters, EXAMS, [], {}), BOOK) == []
