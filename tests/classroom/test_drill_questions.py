"""A drill as a question of an assignment, from the handout to the mark."""

import json
import zipfile

import nbformat
import pytest
from classroom.homework import cell_of, rows, run, save

from markov_lessons.classroom import gradescope
from markov_lessons.classroom.assignment import read_assignment
from markov_lessons.classroom.checks.drill_checks import remake
from markov_lessons.classroom.drill_questions import drill_key
from markov_lessons.classroom.handout import hand_out, personalise
from markov_lessons.classroom.marking.in_process import verdicts

SECRET = "a lecturer's secret"
KEY = drill_key(SECRET, "week")
FRONT = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
markov_lessons: {format: 2}
---

# A week's work

"""
BODY = (
    "## 1. Balance\n\n### DRILL q1: stationary, 2 marks\n\n## 2. Trees\n\n### DRILL q2: trees, 1 "
    "mark\n"
)
NUMBERS = "```{code-cell} ipython3\n:tags: [parameters]\n\nk = 1\n```\n\n"
ROSTER = "id,email\ns1,s1@example.org\ns2,s2@example.org\n"


def written(folder, text=FRONT + BODY, checks=""):
    return (
        save(folder, {"week.md": text, "week.checks.py": checks, "roster.csv": ROSTER}) / "week.md"
    )


def problem_of(notebook):
    reference = notebook["metadata"]["markov_lessons"]["parameters"]["problem_q1"]["reference"]
    return remake("stationary", "q1", reference, KEY)


def answered(notebook, text):
    cell_of(notebook, "q1")["source"] = f"answer_q1 = {text!r}"
    return notebook


def test_each_student_is_marked_on_a_problem_that_only_the_grader_can_remake(tmp_path):
    path = written(tmp_path)
    options = ["--roster", tmp_path / "roster.csv", "--seed", SECRET]
    assert run("assign", path, "--out", tmp_path / "out", *options) == 0
    texts = [(tmp_path / "out" / f"week-{id}.ipynb").read_text("utf-8") for id in ("s1", "s2")]
    notebooks = list(map(json.loads, texts))
    first, second = map(problem_of, notebooks)
    assert first.answer != second.answer
    for text, notebook, problem in zip(texts, notebooks, [first, second], strict=True):
        nbformat.validate(notebook)
        [output] = cell_of(notebook, "problem_q1")["outputs"]
        assert output["data"]["text/markdown"] == problem.question
        for secret in [SECRET, KEY, problem.seed, problem.answer, "_correct_", "drills.make"]:
            assert secret not in text

    copied = {f"in/s{n}.ipynb": answered(its, first.answer) for n, its in enumerate(notebooks, 1)}
    save(tmp_path, copied)
    assert (
        run("grade", path, tmp_path / "in", "--out", tmp_path / "marks", "--jobs", 2, *options) == 0
    )
    header, *table = rows(tmp_path / "marks" / "grades.csv")
    assert [row[header.index("q1")] for row in table] == ["2", "0"]

    assert run("export", path, "--to", "gradescope", "--out", tmp_path, *options) == 0
    with zipfile.ZipFile(tmp_path / "week-autograder.zip") as archive:
        archive.extractall(tmp_path / "source")
    assert SECRET not in (tmp_path / "source" / "settings.json").read_text("utf-8")
    users = {"users": [{"email": "s2@example.org"}]}
    mine = answered(notebooks[1], second.answer)
    save(tmp_path, {"submission/a.ipynb": mine, "submission_metadata.json": users})
    assert gradescope.results(tmp_path)["score"] == 2


def test_the_visible_check_says_only_whether_the_answer_can_be_read(tmp_path):
    assignment = read_assignment(written(tmp_path))
    numbers = assignment.parameters(SECRET, "s1")
    notebook = personalise(hand_out(assignment), "s1", numbers)
    size = problem_of(notebook).answer.count(",") + 1

    def said(text):
        found = verdicts(json.dumps(answered(notebook, text)))
        assert found["errors"] == []
        return found["questions"]["q1"]["text"]

    assert said(problem_of(notebook).answer) == said(", ".join("1" * size))
    assert f"Give {size} numbers" in said("1/2")
    assert "quotation marks" in said(0.5)


def test_drills_sit_beside_personal_numbers_and_pass_the_lecturers_check(tmp_path):
    path = written(tmp_path, FRONT + NUMBERS + BODY, "def parameters(rng):\n    return {'k': 5}\n")
    assert read_assignment(path).parameters(SECRET, "s1").keys() == {
        "k",
        "problem_q1",
        "problem_q2",
    }
    assert run("check", path) == 0


def test_a_secret_gives_the_problem_that_it_always_gave(tmp_path):
    """A snapshot, since a handout may be graded by a later release."""
    notebook = hand_out(read_assignment(written(tmp_path)), SECRET, "s1")
    assert problem_of(notebook).answer == "(1/3, 4/21, 10/21)"


def test_the_numbers_come_before_the_long_text_of_the_problems(tmp_path):
    defaults = read_assignment(written(tmp_path, FRONT + NUMBERS + BODY)).defaults
    assert list(defaults) == ["k", "problem_q1", "problem_q2"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (FRONT + "### DRILL q1: nothing, 2 marks", "The kinds are"),
        (FRONT + "### DRILL q1 stationary", "write `### DRILL q3"),
        (FRONT + "### Drill q1: stationary, 2 marks", "write `### DRILL q3"),
        (FRONT + BODY + BODY, "two questions are called q1"),
        (FRONT + BODY + NUMBERS, "before the first drill"),
        (FRONT.replace("format: 2", "format: 1") + BODY, "drills need"),
    ],
)
def test_a_faulty_line_is_refused(tmp_path, text, reason):
    with pytest.raises(ValueError, match=reason):
        read_assignment(written(tmp_path, text))
