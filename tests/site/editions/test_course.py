"""A course file is read as its lecturer meant it, or refused with its line before any building."""

import re
import shutil
from pathlib import Path

import pytest

from markov_lessons.cli import main
from markov_lessons.site import commands
from markov_lessons.site.building.assignment_pages import page_source
from markov_lessons.site.editions.course import read_course
from markov_lessons.site.editions.full_book import FullBook
from markov_lessons.site.editions.own_assignments import publishable_source

ROOT = Path(__file__).parents[3]
BOOK = FullBook(ROOT)


@pytest.fixture
def file(tmp_path):
    shutil.copytree(ROOT / ".ci" / "course" / "private", tmp_path / "private")
    return tmp_path / "course.yml"


def refusal(file, capsys, *options):
    assert main(["book", str(file.with_name("site")), "--course", str(file), *options]) == 2
    assert not file.with_name("site").exists()
    return capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_four_keys(file, encoding):
    lines = ["title:\xa0Chaînes", "chapters: [hitting, chains]", "solutions:", "- chains #a"]
    lines.append(r"assignments: [private\kiosk, hitting]")
    file.write_bytes("\r\n".join(lines).encode(encoding))
    course = read_course(file, BOOK)
    assert (course.title, course.chapters) == ("Chaînes", ["hitting", "chains"])
    assert (course.solutions, course.exams) == (["chains"], [])
    assert list(course.assignments) == ["assignments/kiosk", "assignments/hitting"]


@pytest.mark.parametrize("title", ["3.10", "0310", "No", "2027-01-05"])
def test_a_title_is_text_and_nothing_is_released_unasked(file, title):
    file.write_text(f"title: {title}\nsolutions:\n")
    course = read_course(file, BOOK)
    assert (course.title, len(course.chapters)) == (title, 17)
    assert (course.solutions, course.exams, course.assignments) == ([], [], {})


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (b"", 1, "has lines such as"),
        (b"# Mine\n- chains", 2, "has lines such as"),
        (b"format: 1\ntitle: STAT 310: Chains", 2, "quotes round a title"),
        (b"chapters: [chains,\ntitle: A\n\n", 1, "close each bracket"),
        (b"chapters:\n\t- chains", 2, "indent with spaces"),
        (b"title: A\n---\ntitle: B", 2, "single document"),
        (b"format: 1\ntitle: Cha\xeenes", 2, "not UTF-8"),
        (b"format: 1\ntitle: A\x00", 2, "U+0000"),
        (b'title: "A\\b"', 1, "single quotes"),
        (b"title: !Chains now", 1, "quotes"),
        (b"format: 1\ntitle: Processes #2", 2, "cut the title short"),
        (b"title: [A]", 1, "must be text"),
        (b"title: ''", 1, "is empty"),
        (b"colour: red\nformat: 2", 2, "later release"),
        (b"format: one", 1, "Write `format: 1`"),
        (b"title: A\nsolution: [chains]", 2, "Did you mean `solutions`?"),
        (b"solutions: []\ntitle: A\nsolutions: [chains]", 3, "given twice"),
        (b"chapters:\n- chains\n- Hiting", 3, "Did you mean `hitting`?"),
        (b"chapters:\n- chains\n- hitting\n- chains", 4, "listed twice"),
        (b"chapters: []", 1, "list a chapter"),
        (b"chapters:\n- chains: yes", 2, "must be text"),
        (b"title: A\nsolutions: true", 2, "must be a list"),
        (b"chapters: [chains]\nsolutions:\n- hitting", 3, "not among your `chapters`"),
        (b"solutions: [exam-first]", 1, "not among your `exams`"),
        (b"exams: [first]", 1, "Did you mean `exam-first`?"),
        (b"assignments:\n- chains\n- private/kiosc.md", 3, "kiosk.md`?"),
        (b"assignments: [private/kiosk.checks.py]", 1, "ends in .md"),
        (b"assignments:\n- private/kiosk\n- private/kiosk.md", 3, "two assignments are called"),
    ],
)
def test_a_mistake_is_refused_with_its_line(file, capsys, text, line, words):
    file.write_bytes(text)
    message = refusal(file, capsys)
    assert f"course.yml, line {line}: " in message
    assert words in message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("### END WRITTEN", "", "kiosk.md, line 48: a written question needs three lines"),
        ("    ### END SOLUTION\n", "", "kiosk.md, line 33: ### END SOLUTION is missing"),
        ("    ### BEGIN SOLUTION\n", "", "kiosk.md, line 35: .* has no ### BEGIN"),
        (" SOLUTION", " ANSWER", "kiosk.md, line 25, has `### BEGIN ANSWER`"),
        ("## 2.", "<!-- It is 0.4. -->\n\n## 2.", "kiosk.md, line 44, has `<!-- It"),
        ("## 2.", ":::{solution}\n0.4\n:::\n\n## 2.", "students would receive"),
        ("[parameters]", "[parameters, remove-cell]", "students would receive"),
        ("# Homework", "## Homework", "needs one title"),
        ("(kiosk.svg)", "(lost.png)", "kiosk.md, line 12, shows .* there is no file"),
        ("(kiosk.svg)", "(kiosk.checks.py)", "is not published"),
        ("(kiosk.svg)", "[k]\n\n[k]: kiosk.svg", "write the link to kiosk.svg"),
    ],
)
def test_a_broken_assignment_is_refused(file, capsys, old, new, words):
    notebook = file.parent / "private" / "kiosk.md"
    notebook.write_text(notebook.read_text().replace(old, new))
    file.write_text("assignments:\n- private/kiosk.md")
    assert re.search(f"line 2: .*{words}", refusal(file, capsys))


def test_an_answer_without_markers_is_not_published(file, capsys):
    notebook = file.parent / "private" / "kiosk.md"
    notebook.write_text(re.sub(r"### \w+ SOLUTION", "", notebook.read_text()))
    file.write_text("assignments: [private/kiosk.md]")
    assert "kiosk.md, line 32, has no marked solution to q1" in refusal(file, capsys)


def test_what_sphinx_finds_is_given_the_lecturers_own_line(file, capsys, monkeypatch):
    notebook = file.parent / "private" / "kiosk.md"
    text = "busy?\nUse {prf:ref}`thm-pasty` and\n{eq}`eq-lost`.\n\n:::{figure}\n:::"
    notebook.write_text(notebook.read_text().replace("busy?", text))

    def sphinx(root):
        copy = root / "book" / "assignments" / "kiosk.md"
        read = page_source(copy).split("\n")
        paragraph = read.index("Use {prf:ref}`thm-pasty` and")
        return (
            f"\x1b[91m{copy.with_suffix('.rst')}: WARNING: label 'thm-pasty' not found.\x1b[39m\n"
            f"{copy}:{paragraph}: WARNING: equation not found: eq-lost [ref.eq]\n"
            f"{copy}:{read.index(':::{figure}') + 1}: ERROR: 1 argument(s) required\n"
        )

    monkeypatch.setattr(commands, "_run_sphinx", sphinx)
    file.write_text("chapters: [poisson]\nassignments: [private/kiosk.md]")
    assert main(["book", str(file.with_name("site")), "--course", str(file)]) == 2
    assert capsys.readouterr().err.splitlines()[1::2] == [
        f"{notebook}, line 47: label 'thm-pasty' not found.",
        f"{notebook}, line 48: equation not found: eq-lost",
        f"{notebook}, line 50: 1 argument(s) required",
    ]


def test_a_private_copy_is_not_mistaken_for_the_books_assignment(file, capsys):
    for name in ["repair.md", "repair.checks.py"]:
        shutil.copy(ROOT / "book" / "assignments" / name, file.parent)
    file.write_text("assignments: [repair]")
    assert "Write repair.md for yours" in refusal(file, capsys)
    file.write_text("assignments: [repair.md]")
    assert read_course(file, BOOK).assignments["assignments/repair"].path.parent == file.parent


def test_an_assignment_inside_the_site_is_refused(file, capsys):
    file.write_text("assignments: [private/kiosk.md]")
    assert main(["book", str(file.parent), "--course", str(file)]) == 2
    assert "would be published" in capsys.readouterr().err


def test_only_a_file_that_students_are_shown_is_embedded(file):
    notebook = file.parent / "private" / "kiosk.md"
    notebook.write_text(notebook.read_text().replace("Everything", "[Ours](answers.csv)."))
    file.write_text("assignments: [private/kiosk.md]")
    source = publishable_source(read_course(file, BOOK).assignments["assignments/kiosk"], [])
    assert re.findall(r"data:(.*?);", source) == ["image/svg+xml"]


@pytest.mark.parametrize(
    ("name", "heading"), [("first", "first"), ("queueing", "queueing"), ("masters", "master's")]
)
def test_a_course_file_is_its_syllabus(name, heading):
    section = BOOK.source("instructors").split(f"### A {heading} course\n")[1].split("\n#")[0]
    assert f"<courses/{name}.yml>" in section
    course = read_course(Path(name), BOOK)
    assert course.chapters == list(dict.fromkeys(re.findall(r"\{doc\}`(\S+)`", section)))
    homework = re.findall(r"\| `(\S+)` \|$", section, re.MULTILINE)
    assert [assignment.name for assignment in course.assignments.values()] == homework
    assert course.solutions == []
