"""The problem sheets' files, compared with the Markdown from which the book was built."""

import re
import shutil
from urllib.parse import unquote

import pytest
from browser.sites import ROOT, book

from markov_lessons.site.building.pages import parse
from markov_lessons.site.printing.sheets import Sheets

EXERCISE = re.compile(r"\{exercise\}.*\n:label: (\S+)\n:class: (\w+)")
SOLUTION = re.compile(r"^(:{3,})\{(?:solution\}|admonition\} Solution and)(.*?)^\1$", re.M | re.S)
SOURCES = {
    ".".join(path.relative_to(ROOT / "book").with_suffix("").parts): path.read_text("utf-8")
    for path in sorted([*ROOT.glob("book/*.md"), *ROOT.glob("book/exams/*.md")])
}
CHAPTERS = [name for name, source in SOURCES.items() if EXERCISE.search(source)]
EXAMS = [name for name in SOURCES if name.startswith("exams.")]


def html(name, site=None):
    return ((site or book()) / f"{name}.html").read_text(encoding="utf-8")


def phrases(name):
    """Yield the longest run of plain words in each solution that the rest of its page lacks."""
    rest = " ".join(SOLUTION.sub("", SOURCES[name]).split())
    for _, solution in SOLUTION.findall(SOURCES[name]):
        prose = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$|`.*?`", "|", solution, flags=re.S)
        runs = re.findall(r"[a-z][a-z ,]{25,}[a-z]", prose)
        if own := [run for run in runs if run not in rest]:
            yield max(own, key=len)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_sheet_has_its_chapters_exercises_with_their_numbers_and_levels(name):
    sheet = parse(html(f"sheets/{name}"))
    chapter = sheet.h1.text.partition(".")[0]
    found = [
        (box["id"], box.find(class_="caption-number").text.strip(), box.find(class_="level").text)
        for box in sheet.find_all(class_="question")
    ]
    assert found == [
        (label, f"Exercise {chapter}.{n}", f"[{level}]")
        for n, (label, level) in enumerate(EXERCISE.findall(SOURCES[name]), 1)
    ]
    assert f'<span class="section-number">{chapter}. </span>' in html(f"book/{name}")


@pytest.mark.parametrize("name", CHAPTERS + EXAMS)
def test_only_the_sheet_with_solutions_holds_them(name):
    plain, solved = html(f"sheets/{name}"), html(f"sheets/{name}.solutions")
    secrets = list(phrases(name))
    assert secrets
    assert [secret for secret in secrets if secret not in solved] == []
    assert [secret for secret in secrets if secret in plain] == []
    for page in [html(f"book/{name.replace('.', '/')}"), html("sheets/index")]:
        assert f'{name}.html">' in page
        assert f'{name}.solutions.html">' in page


def test_every_link_on_a_sheet_leads_somewhere():
    folder = book() / "sheets"
    pages = "".join(path.read_text(encoding="utf-8") for path in folder.iterdir())
    for address in set(re.findall(r'(?:href|src)="(?!\w+:)([^"]*)"', pages)):
        path, _, anchor = unquote(address).partition("#")
        assert (folder / path).is_file(), address
        assert not anchor or f'id="{anchor}"'.encode() in (folder / path).read_bytes(), address


def test_a_section_is_cited_by_its_number():
    link = parse(html("sheets/metropolis")).select_one("a[href$='#section-estimating-tau']")
    sections = re.findall(
        "^## ", SOURCES["metropolis"].partition("(section-estimating-tau)=")[0], re.M
    )
    assert link.text == f"Section 9.{len(sections)}"


def test_a_question_paper_has_its_instructions_and_100_marks():
    for name in EXAMS:
        paper = parse(html(f"sheets/{name}")).main
        assert sum(int(marks.text.strip("[]")) for marks in paper.select(".marks")) == 100
        assert "Time allowed" in paper.text
        assert not re.findall("marking scheme|open a solution|Checking an answer", paper.text)


def test_withholding_solutions_removes_the_sheet_that_an_earlier_build_wrote(tmp_path):
    shutil.copytree(book() / "sheets", tmp_path / "sheets")
    (tmp_path / "book").mkdir()
    shutil.copy(book() / "book/queues.html", tmp_path / "book")
    title = "Q&amp;A &lt;/style&gt;&lt;b&gt;"
    (tmp_path / "front.html").write_text(f'</head><p class="logo__title">{title}</p>')
    body = parse(html("book/queues")).article
    for withheld in body.select(".solution, .sheet-links"):
        withheld.decompose()
    sheets = Sheets()
    sheets.add("book/queues", body)
    sheets.write(tmp_path, "front.html", "live/0/")
    assert {path.name for path in (tmp_path / "sheets").iterdir()} == {"index.html", "queues.html"}
    for page in [str(body), html("sheets/queues", tmp_path), html("sheets/index", tmp_path)]:
        assert "queues.solutions" not in page
    sheet = parse(html("sheets/queues", tmp_path))
    assert sheet.select_one(".course span").text == "Q&A </style><b>"
    assert not sheet.find("b")
