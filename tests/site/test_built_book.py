"""The built book's HTML and notebooks, read without a browser."""

import json
import re
import zipfile

import nbformat
import numpy as np
import pytest
from browser.sites import HOMEWORK, PAGES, ROOT, book, sample

from markov_lessons import models
from markov_lessons.classroom import student_notebook
from markov_lessons.classroom.assignment import book_assignments, read_assignment
from markov_lessons.site.building.pages import parse
from markov_lessons.site.editions.full_book import FullBook

LISTING = re.compile(r"^(`{3,})\w+\n.*?^\1$", re.MULTILINE | re.DOTALL)
DIRECTIVE = re.compile(r"^[> ]*(:::|```+\{)|\{[a-z:-]+\}`|^\(.*\)=$|\\[\[(]\\", re.MULTILINE)


def read(site, name):
    return parse((site / f"{name}.html").read_text(encoding="utf-8"))


def test_the_book_shows_the_stationary_distribution_of_seattles_weather():
    caption = "The stationary distribution of Seattle's weather"
    table = read(book(), "book/stationary").find("caption", string=caption).parent
    shown = {row.th.text: float(row.td.text) for row in table.select("tbody tr")}
    chain = models.seattle_weather()
    # A high power of P, which owes nothing to the elimination that the chapter uses.
    law = np.linalg.matrix_power(chain.matrix, 1000)[0]
    assert shown == pytest.approx(dict(zip(chain.states, law, strict=True)), rel=5e-3, abs=0)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_links_to_what_exists_and_its_notebook_is_plain(name):
    page, folder = read(book(), name), (book() / name).parent
    for element in page.select("[href], [src]"):
        address = element.get("href") or element.get("src") or ""
        if not re.match(r"\w+:|#|$", address):
            assert (folder / re.split("[?#]", address)[0]).exists(), address
    assert f"{ROOT}/markov_lessons" not in page.article.text
    notebook = nbformat.read(book() / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    for cell in notebook.cells:
        assert "remove-cell" not in cell.metadata.get("tags", [])
        prose = LISTING.sub("", cell.source) if cell.cell_type == "markdown" else ""
        assert not DIRECTIVE.search(prose), prose
    code = [cell.id for cell in notebook.cells if cell.cell_type == "code"]
    assert code == [cell["id"] for cell in page.select("div.cell")]


def test_every_assignment_is_a_page_that_its_chapter_links_to():
    assert sorted(HOMEWORK) == [f"book/assignments/{name}" for name in book_assignments()]
    for name in book_assignments():
        # The lecturers' example belongs to no chapter, so their own page links to it.
        chapter, box = ("instructors", "article") if name == "repair" else (name, ".homework")
        assert read(book(), f"book/{chapter}").select(f'{box} a[href="assignments/{name}.html"]')
        page = read(book(), f"book/assignments/{name}")
        given = student_notebook(name)
        download = nbformat.read(book() / f"book/assignments/{name}.ipynb", as_version=4)
        assert download.metadata == given["metadata"]
        assert [(c.source, c.metadata) for c in download.cells[1:]] == [
            (c["source"], c["metadata"]) for c in given["cells"]
        ]
        assert not page.select(".results > *")


def test_no_solution_or_hidden_check_reaches_the_site():
    site = book()
    for path in site.rglob("*"):
        if path.name == "package.zip":
            with zipfile.ZipFile(path) as archive:
                sources = ("/_book/", "/assignments/", ".checks.", ".md")
                assert not [name for name in archive.namelist() if any(s in name for s in sources)]
        elif "assignments" in path.parts[len(site.parts) :] and path.is_file():
            assert path.suffix in {".html", ".ipynb"}
    places = json.loads((site / "_static/search/places.json").read_text("utf-8"))
    for name in book_assignments():
        assignment, page = read_assignment(name), f"book/assignments/{name}"
        given = "\n".join(cell["source"] for cell in student_notebook(name)["cells"])
        solutions = "".join(part for cell in assignment.cells for part in cell.parts()[1::2])
        hidden = [c.function.__name__ for cs in assignment.checks.values() for c in cs if c.hidden]
        secrets = [line.strip() for line in solutions.splitlines() if line.strip() not in given]
        assert secrets
        assert hidden
        download = nbformat.read(site / f"{page}.ipynb", as_version=4)
        shown = read(site, page).text + "".join(cell.source for cell in download.cells)
        assert not [s for s in [*secrets, *(f"def {h}(" for h in hidden)] if s in shown]
        indexed = [place for place in places if place["address"].startswith(f"{page}.html")]
        assert indexed
        assert not [h for h in hidden if "_" in h and h not in given and h in str(indexed)]


@pytest.mark.xdist_group("sample")
def test_the_sample_notebook_has_its_numbers_metadata_and_pictures():
    notebook = nbformat.read(sample() / "book/sample.ipynb", as_version=4)
    text = "\n".join(cell.source for cell in notebook.cells)
    for expected in [
        r"$$\pi P = \pi, \qquad \sum_i \pi_i = 1. \tag{1.1}$$",
        "> **Theorem 1.2 (The law of a switch)**\n>\n> For the chain of Definition 1.1, (1.1) has",
        "<details><summary><b>Hint</b></summary>",
        "```python\n    def __repr__(self)",
        "````md\n```{note}",
        "Save your file as my-chain.csv",
        "- J. R. Norris. Markov Chains.",
    ]:
        assert expected in text
    assert "only in the build" not in text
    for name in ["sample", "assignments/sample"]:
        first = nbformat.read(sample() / f"book/{name}.ipynb", as_version=4).cells[0]
        assert re.search(
            r'%pip install "(https://[A-Z-]+)/.*\.whl".*replace \1', first.source, re.S
        )
    assert (notebook.metadata.course, notebook.metadata.markov_lessons) == ("sample", {"format": 1})
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = [kind for output in outputs for kind in output.get("data", {})]
    assert kinds.count("image/png") == 2
    assert not [kind for kind in kinds if kind.startswith("application/")]
    (error,) = [output for output in outputs if output.output_type == "error"]
    assert [line.split(":")[0] for line in error.traceback] == ["line 1", "ChainError"]


def test_an_edition_cites_an_equation_by_the_number_that_the_full_book_gives_it():
    full = FullBook(ROOT)
    for chapter in full.chapters:
        formulas = read(book(), f"book/{chapter}").select("div.math:has(.eqno)")
        shown = {tag["id"]: tag.select_one(".eqno").text.rstrip("#") for tag in formulas}
        assert shown == {
            f"equation-{label}": f"({full.number(chapter)}.{target.title})"
            for label, target in full.targets.items()
            if (target.page, target.kind) == (chapter, "equation")
        }
