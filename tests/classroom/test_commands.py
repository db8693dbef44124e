"""`assign` and `check`, as a lecturer and a student use them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from classroom.homework import SOLUTIONS, cell_of, run, save, script, solved

from markov_lessons.classroom.assignment import book_assignments
from markov_lessons.classroom.checks.declaring import extract

OWN = Path(__file__).parents[1] / "release" / "stored" / "own-assignment"
REPAIR = {name: (OWN / name).read_text("utf-8") for name in ("repair.md", "repair.checks.py")}


def test_assign_is_repeatable_and_overwrites_nothing(tmp_path, capsys):
    save(tmp_path, {"roster.csv": "id\ns001\ns002"})
    command = ["assign", "chains", "--out", tmp_path / "out", "--roster", tmp_path / "roster.csv"]
    assert run(*command, "--seed", "autumn") == run(*command, "--seed", "autumn") == 0
    texts = [path.read_text(encoding="utf-8") for path in tmp_path.glob("out/chains-s00?.ipynb")]
    assert len({cell_of(json.loads(text), "parameters")["source"] for text in texts}) == 2
    assert "autumn" not in "".join(texts)
    assert run(*command, "--seed", "spring") == 2
    assert "exists and differs" in capsys.readouterr().err


def test_the_wheel_beside_the_handouts_is_not_graded_as_a_student(tmp_path):
    roster = ["--roster", save(tmp_path, {"roster.csv": "id\ns001"}) / "roster.csv"]
    assert run("assign", "chains", "--out", tmp_path / "work", *roster) == 0
    assert list(tmp_path.glob("work/*.whl"))
    assert run("grade", "chains", tmp_path / "work", "--out", tmp_path / "graded", *roster) == 0
    rows = json.loads((tmp_path / "graded" / "grades.json").read_bytes())["rows"]
    assert [row["student"] for row in rows] == ["s001"]


def test_a_lecturers_own_assignment_is_sound(tmp_path, capsys):
    assert run("check", save(tmp_path, REPAIR) / "repair.md") == 0
    assert "all 2 marks" in capsys.readouterr().out


def test_a_wrong_solution_is_reported_to_its_author(tmp_path, capsys):
    save(tmp_path, REPAIR | {"repair.md": REPAIR["repair.md"].replace("return mu", "return lam")})
    assert run("check", tmp_path / "repair.md") == 1
    assert "q1: the solution fails" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("    ### END SOLUTION\n", "", "END SOLUTION is missing"),
        ("### BEGIN SOLUTION", "### BEGIN_SOLUTION", "not a marker"),
        ("SOLUTION", "HIDDEN TESTS", "under @hidden"),
        ("[q1]", "[q2]", "needs the tag"),
        ("format: 1", "format: 3", "Upgrade"),
        ("markov_lessons: {format: 1}", "", "front matter needs"),
        ("own_machine", "small_case", "two functions"),
        ("student, lam, mu", "student, lam, nu", "takes nu"),
        ('@visible("q1")', "@visible", "names its question"),
        (", marks=2", "", "a check with marks"),
        ("parameters = queue_parameters", "parameters = (", "SyntaxError"),
    ],
)
def test_faulty_assignments_are_refused(tmp_path, capsys, old, new, message):
    save(tmp_path, {name: text.replace(old, new) for name, text in REPAIR.items()})
    assert run("assign", tmp_path / "repair.md", "--out", tmp_path / "out") == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (r"(?m)^(?=# [A-Z])", r"Write `<!-- a comment -->`.\n\n", None),
        (r"### \w+ SOLUTION", "", "no marked solution to q1"),
        (r"### (\w+) SOLUTION", r"### \1 SOLUTON", "not a marker"),
        (r"    ### \w+ SOLUTION", "", "earns marks for q1"),
        (r"(?m)^(?=# [A-Z])", r"<!-- It is 3/5. -->\n\n", "which students would receive"),
        (r"(?m)^(?=# [A-Z])", r"% It is 3/5.\n\n", "which students would receive"),
        (r"\Z", r"\n### Marking scheme\n", "which students would receive"),
    ],
)
def test_a_handout_that_shows_an_answer_gets_a_warning(tmp_path, capsys, old, new, warning):
    files = {
        name: (book_assignments()["repair"].parent / name).read_text("utf-8") for name in REPAIR
    }
    text, count = re.subn(old, new, files["repair.md"])
    assert count
    save(tmp_path, files | {"repair.md": text})
    assert run("assign", tmp_path / "repair.md", "--out", tmp_path / "out") == 0
    said = capsys.readouterr().out
    assert warning in said if warning else "Warning" not in said


def test_students_get_only_what_visible_checks_use():
    source = (
        "import math\nA = [1]\nA.append(2)\nanswer = 42; B = 3\nassert math.isqrt(answer) == 6\n"
        "def seen():\n    answer = math.pi\n    return answer, A, B\n"
    )
    assert extract(source, ["seen"]).split("\n\n") == [
        *["import math", "A = [1]", "A.append(2)", "B = 3"],
        "def seen():\n    answer = math.pi\n    return answer, A, B",
    ]


def test_check_names_the_mistake_and_claims_nothing_of_hidden_checks(tmp_path, capsys):
    joint = SOLUTIONS["q2"].replace("joint / joint.sum()", "joint")
    save(tmp_path, {"mine.py": script(solved("s001", "autumn", q2=joint))})
    assert run("check", tmp_path / "mine.py") == 1
    said = capsys.readouterr().out
    assert "✗ q2: These are joint probabilities." in said
    assert "gap_law([[0.5, 0.5], [0.2, 0.8]], 0, 1, 2, 1) gave [0.25, 0.4]" in said
    assert said.count("Hidden checks, which have not been run") == 3
    assert "✓ q5: correct." in said
    assert "passed" not in said


def test_check_can_be_told_the_assignment(tmp_path):
    save(tmp_path, {"bare.py": "\n".join(SOLUTIONS.values())})
    assert run("check", tmp_path / "bare.py") == 2
    assert run("check", tmp_path / "bare.py", "--assignment", "chains") == 0


def test_the_same_checks_run_under_pytest(tmp_path):
    save(tmp_path, {"a.ipynb": solved(q3=None), "b.py": script(solved(q4="input()"))})
    command = [sys.executable, "-m", "pytest", "-p", "markov_lessons.classroom.plugin"]
    done = subprocess.run([*command, "a.ipynb", "b.py"], cwd=tmp_path, capture_output=True)
    assert b"2 failed, 8 passed" in done.stdout


def test_check_needs_nothing_that_a_browser_lacks(tmp_path):
    absent = ["scipy", "matplotlib", "IPython", "jupytext", "nbformat", "tqdm", "resource", "yaml"]
    text = f"import sys\nsys.modules.update(dict.fromkeys({absent}))\n{script(solved())}\n"
    text += "assert check()\nassert 'markov_lessons.classroom.marking.processes' not in sys.modules"
    subprocess.run([sys.executable, save(tmp_path, {"page.py": text}) / "page.py"], check=True)
