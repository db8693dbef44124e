"""One chapter of the built book, printed and read back from the PDF."""

import re
import subprocess
import sys
import unicodedata

import pytest
from browser.sites import PAGES, book
from pypdf import PdfReader

from markov_lessons.site.building.pages import parse
from markov_lessons.site.printing import press
from markov_lessons.site.printing.manuscript import assemble
from markov_lessons.site.printing.pdf import check_printer

CHAPTER, BIBLIOGRAPHY = "book/power.html", "book/bibliography.html"
# The chapter is printed once, so its tests share a worker.
pytestmark = pytest.mark.xdist_group("printing")


def squeezed(text):
    """Without the spaces and ligatures, which a PDF does not keep as they were typed."""
    return "".join(unicodedata.normalize("NFKC", text).split())


@pytest.fixture(scope="module")
def chapter():
    return parse((book() / CHAPTER).read_text(encoding="utf-8")).article


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    path = tmp_path_factory.mktemp("print") / "chapter.pdf"
    press.print_book(book(), path, only=[CHAPTER, BIBLIOGRAPHY])
    return PdfReader(path)


@pytest.fixture(scope="module")
def sheets(pdf):
    return [squeezed(page.extract_text()) for page in pdf.pages]


def test_what_the_page_folds_is_printed(chapter, sheets):
    folds = chapter.select("details.admonition")
    assert {box.summary.text.split()[0] for box in folds} >= {"Hint", "Solution"}
    # A page may end anywhere, and put its number and the next running head in mid-sentence.
    text = "".join(re.sub(r"MarkovLessons\d+\.\D*\d+$", "", sheet) for sheet in sheets)
    for box in folds:
        phrases = [words for p in box.select("p") for words in p.find_all(string=True, recursive=0)]
        assert squeezed(max(phrases, key=len)) in text


def test_each_figure_is_drawn_on_one_page_with_its_settings(chapter, sheets):
    explorers = chapter.select("figure.explorer")
    assert explorers
    for figure in explorers:
        settings = [
            f"{label.span.text}:{label.select_one('.value, [selected]').text}"
            for label in figure.select("label")
        ]
        (sheet,) = [sheet for sheet in sheets if squeezed(figure.figcaption.text) in sheet]
        assert squeezed(f"{figure.strong.text} Default settings {''.join(settings)}") in sheet
        # Only the script that draws a figure writes the labels of its axes.
        labels = re.findall(r'"[xy]":\{"label":"([^"]+)"', figure.script.text)
        assert labels
        assert all(squeezed(label) in sheet for label in labels)


def test_no_control_and_no_raw_tex_is_printed(sheets):
    controls = "EditRun|Copylink|Runallcells|Downloadas|Runthedownload|Yourcellfor|Thishasmoved"
    assert not re.findall(rf"{controls}|\\[\[(]|\\pi", "".join(sheets))


def test_each_exercise_is_printed_with_its_level(chapter, sheets):
    printed = re.findall(r"\[(?:routine|standard|hard)\]", "".join(sheets))
    assert printed == [
        exercise.select_one(".level").text for exercise in chapter.select(".exercise")
    ]
    assert printed


def test_the_contents_and_the_bookmarks_give_the_page_of_each_section(chapter, pdf, sheets):
    part, (_, sections), _, _ = pdf.outline
    assert part.title == "Part II: Computing"
    assert "PARTII:COMPUTING" in sheets[1]
    titles = [heading.text.removesuffix("#") for heading in chapter.select("h2")]
    assert [mark.title for mark in sections] == titles
    for mark in sections:
        page = pdf.get_destination_page_number(mark) + 1
        number, title = mark.title.split(". ", 1)
        assert squeezed(mark.title) in sheets[page - 1]
        assert squeezed(f"{number} {title} {page}") in sheets[1]


def test_every_link_leads_into_the_pdf_or_out_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages[2:] for link in page.annotations or []]
    places = pdf.named_destinations
    reached = {pdf.get_destination_page_number(places[x["/Dest"]]) for x in links if "/Dest" in x}
    assert len(reached) > 3
    assert max(reached) >= pdf.get_destination_page_number(pdf.outline[-1][0])  # A citation.
    assert all(link["/A"]["/URI"].startswith("https://") for link in links if "/A" in link)


def test_the_manuscript_has_every_page_but_the_homework_and_the_playground():
    manuscript = assemble(book())
    html = manuscript.html
    assert html.count("<article") == sum(not re.search("assignments/|playground", p) for p in PAGES)
    assert "How to type an answer" in html
    assert not re.findall("Your record|A problem that you get wrong|To print:|<button", html)
    assert not re.findall(r'href="assignments|class="(?:moved|cell-place|install)"', html)
    parts = [heading.title for heading in manuscript.headings if heading.level == 0]
    assert [part.split(":")[0] for part in parts[:3]] == ["Part I", "Part II", "Part III"]


def test_a_missing_library_or_a_wrong_browser_is_refused_before_any_work(monkeypatch):
    monkeypatch.setenv("CHROMIUM", "no-such-browser")
    with pytest.raises(ValueError, match="CHROMIUM is set to no-such-browser"):
        check_printer()
    monkeypatch.setitem(sys.modules, "pypdf", None)
    with pytest.raises(ValueError, match=re.escape(f"{sys.executable} -m pip install pypdf")):
        check_printer()


def test_a_missing_browser_or_site_is_named_with_its_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(press, "find_chromium", lambda _: None)
    with pytest.raises(ValueError, match="apt install chromium"):
        press.print_book(book(), tmp_path / "book.pdf", only=[BIBLIOGRAPHY])
    command = [sys.executable, "-m", "markov_lessons.site.printing", tmp_path, tmp_path / "a.pdf"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 1
    assert run.stderr.endswith("Name a folder that the book was built into.\n")
    assert not any(tmp_path.iterdir())
