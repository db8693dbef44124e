"""A student does an assignment on its page, with their own numbers, and hands in the download."""

import json
from pathlib import Path

import nbformat
import pytest
from browser.reader import PATIENCE, SAVE_DATA, reading
from browser.sites import book, sample
from playwright.sync_api import expect

from markov_lessons.classroom.assignment import book_assignments, read_assignment
from markov_lessons.classroom.handout import hand_out
from markov_lessons.classroom.marking.statements import read_work
from markov_lessons.cli import main

expect.set_options(timeout=PATIENCE)
on_the_sample = pytest.mark.xdist_group("sample")

SAMPLE = Path(__file__).with_name("sample") / "book" / "assignments" / "sample.md"
SEED = "a secret seed for the tests"
DOUBLE = "def double(x):\n    return 2 * x"


def open_handout(reader, assignment, student, folder):
    file = folder / f"{student}.ipynb"
    file.write_text(json.dumps(hand_out(read_assignment(assignment), SEED, student)), "utf-8")
    reader.choose("Open my notebook", file)
    expect(reader.page.locator(".student [role=status]")).to_contain_text(f"{file.name} is open")


def graded(reader, assignment, folder):
    """Hand in the download under a name that says nothing, and return its row of the grades."""
    reader.download("button.hand-in").save_as(file := folder / "in" / "work.ipynb")
    nbformat.validate(nbformat.read(file, as_version=4))
    out = folder / "grades"
    (roster := folder / "roster.csv").write_text("id\ns001\n")
    options = ["--out", out, "--seed", SEED, "--roster", roster]
    main(list(map(str, ["grade", assignment, file.parent, *options])))
    (row,) = json.loads((out / "grades.json").read_text(encoding="utf-8"))["rows"]
    return row


def automatic(row):
    """A row has no total until its written answers have been marked."""
    return sum(row["marks"].values())


@pytest.fixture(scope="module")
def visit(browser):
    with reading(browser, sample()) as reader:
        reader.open("book/assignments/sample.html")
        yield reader


@pytest.fixture
def reader(visit, tmp_path):
    """The sample assignment, as the student s001 has just opened it."""
    if (afresh := visit.page.get_by_role("button", name="Not yours? Start afresh")).is_visible():
        afresh.click()
    open_handout(visit, SAMPLE, "s001", tmp_path)
    yield visit
    assert visit.problems == []


def answer(reader, question, code):
    reader.edit(reader.page.locator(f"#answer-{question}"), code)


def check_cell(reader, question):
    return reader.page.locator(f"[data-check={question}]")


def check(reader, question):
    return reader.run(check_cell(reader, question))


@on_the_sample
def test_a_student_works_by_keyboard_with_their_own_numbers_and_gets_the_marks(reader, tmp_path):
    page, keys = reader.page, reader.page.keyboard
    N = read_assignment(SAMPLE).parameters(SEED, "s001")["N"]
    expect(page.locator(".whose")).to_have_text("This is the work of s001, with their own numbers.")
    expect(page.locator("#cell-parameters pre")).to_have_text(f"lam, N = 3.0, {N}")

    def attempt(question, code):
        page.locator(f"#answer-{question} button.edit").press("Enter")
        page.locator(f"#answer-{question} .cm-focused").wait_for()
        keys.press("ControlOrMeta+a")
        keys.insert_text(code)
        keys.press("Escape")
        for _ in range(10):
            keys.press("Tab")
            if check_cell(reader, question).locator("button.run:focus").count():
                keys.press("Enter")
                return reader.outcome(check_cell(reader, question))
        raise AssertionError("Tab does not lead from the answer to its check")

    assert attempt("q1", "def double(x):\n    return x").startswith("✗ q1")
    expect(check_cell(reader, "q1").locator("sub").first).to_have_text("D")
    assert attempt("q1", DOUBLE).startswith("✓ q1")
    assert attempt("q2", "product = 12").startswith("✗ q2")  # That is for the book's numbers.
    assert attempt("q2", f"%time product = {3 * N}").startswith("✓ q2")
    expect(page.locator(".total")).to_contain_text("pass for 2 of 3 questions")
    assert attempt("q3", f"short_cut = [0, {N}]").startswith("✓ q3")
    answer(reader, "q4", written := "**Because** $2x/2 = x$. <b>Text</b>")
    keys.press("Shift+Enter")
    expect(page.locator("#answer-q4 .results mjx-container")).to_be_visible()
    expect(page.locator("#answer-q4 .results")).to_contain_text("<b>Text</b>")
    expect(page.locator(".tally")).to_contain_text("pass for 3 of 3 questions")
    assert reader.violations() == []

    row = graded(reader, SAMPLE, tmp_path)
    assert (row["student"], automatic(row)) == ("s001", 3)
    file = tmp_path / "in" / "work.ipynb"
    assert read_work(file.name, file.read_bytes()).written == {"q4": written}

    # A second student at this computer sees none of it, and the first goes on from their download.
    open_handout(reader, SAMPLE, "s002", tmp_path)
    expect(page.locator(".student")).to_contain_text("The work of s001 has been put away.")
    expect(page.locator("article")).not_to_contain_text("return 2 * x")
    expect(page.locator("article")).not_to_contain_text("Because")
    expect(page.locator("article")).not_to_contain_text("✓")
    reader.choose("Open my notebook", file)
    expect(page.locator(".student")).to_contain_text("It has your work in 4 cells.")
    expect(page.locator("#answer-q4 .cm-content")).to_have_text(written)
    assert check(reader, "q3").startswith("✓ q3")


@on_the_sample
def test_a_tick_is_what_the_grader_will_find(reader, tmp_path):
    answer(reader, "q3", "short_cut = [0, N]")
    reader.run(reader.page.locator("#answer-q3"))
    assert check(reader, "q3").startswith("✓ q3")
    answer(reader, "q3", "shortcut = [0, N]")
    expect(reader.page.locator("article")).not_to_contain_text("✓")
    assert check(reader, "q3").startswith("✗ q3")

    answer(reader, "q1", "def solve(x):\n    return 2 * x\ndef double(x):\n    return solve(x)")
    answer(reader, "q2", "product = (")
    answer(reader, "q3", "from numpy.linalg import solve\nshort_cut = [0, N]")
    assert check(reader, "q3").startswith("✓ q3")
    assert reader.outcome(check_cell(reader, "q1")).startswith("✓ q1")
    assert automatic(graded(reader, SAMPLE, tmp_path)) == 2

    # This is wrong with 32-bit integers.
    answer(reader, "q2", "product = lam * N * (np.sum(np.arange(100000)) == 4999950000)")
    assert check(reader, "q2").startswith("✓ q2")


@on_the_sample
def test_an_endless_answer_is_named_and_holds_up_no_other_question(reader):
    answer(reader, "q1", f"{DOUBLE}\nwhile True: pass")
    answer(reader, "q3", "short_cut = [0, N]")
    last = check_cell(reader, "q3")
    last.locator("button.run").click()
    expect(last.locator(".note")).to_have_text("Waiting for your answer to q1…")
    reader.page.wait_for_timeout(2500)  # A cell that is stopped at once is not taken to be endless.
    last.get_by_role("button", name="Stop").click()
    expect(last.locator(".note")).to_have_text("Stopped")
    assert check(reader, "q3").startswith("✓ q3")
    expect(last.locator(".note")).to_contain_text("counts your answer to q1 as too slow")
    assert reader.outcome(check_cell(reader, "q1")).startswith("✓ q1")  # As the grader finds.


@on_the_sample
def test_a_student_with_no_notebook_types_their_id(reader):
    reader.page.get_by_role("button", name="Not yours? Start afresh").click()
    expect(reader.page.locator(".tally")).to_contain_text("will carry no id")
    reader.page.get_by_label("type your student id").fill("a/b@example.org")
    download = reader.download("button.hand-in")
    assert download.suggested_filename == "sample-a_b@example.org.ipynb"
    stamp = read_work("work.ipynb", download.path().read_bytes()).stamp
    assert stamp["student"] == "a/b@example.org"
    expect(reader.page.locator(".handed-in-as")).to_contain_text("of your own for this assignment")


@pytest.mark.parametrize("name", book_assignments())
def test_every_assignment_can_be_done_on_its_page_for_full_marks(browser, name, tmp_path):
    assignment = read_assignment(name)
    with reading(browser, book()) as reader:
        reader.page.add_init_script(SAVE_DATA)
        reader.open(f"book/assignments/{name}.html")
        open_handout(reader, name, "s001", tmp_path)
        solved = [cell for cell in assignment.cells if set(cell.tags) & set(assignment.questions)]
        blanks = reader.page.locator(".cell[data-source][data-question]").all()
        for blank, cell in zip(blanks, solved, strict=True):
            reader.edit(blank, "".join(cell.parts()))
        reader.page.get_by_role("button", name="Check all answers").click()
        expect(reader.page.locator(".total")).to_contain_text("visible checks pass")
        verdicts = reader.page.locator("[data-check] .results").all_inner_texts()
        assert [verdict[:1] for verdict in verdicts] == ["✓"] * len(assignment.questions), verdicts
        row = graded(reader, name, tmp_path)
        assert (row["student"], automatic(row)) == ("s001", assignment.automatic_marks)
        assert reader.problems == []
