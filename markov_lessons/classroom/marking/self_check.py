"""`markov-lessons check`: a student checks a file, or a lecturer checks an assignment."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..assignment import Assignment, read_assignment
from ..checks.declaring import Result
from ..checks.notebook_check import Feedback
from ..handout import hand_out
from ..safe_writing import as_json
from .cells import statements
from .marker import Limits, Marked, mark, program
from .statements import Work, read_work


def check_file(path: Path, name: str | None = None) -> tuple[Feedback, Marked]:
    """Run a notebook or script as the grader will, against the visible checks that it carries."""
    try:
        work = read_work(path.name, path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} cannot be checked: {error}") from None
    if not name and {"format", "parameters", "hidden", "source"} <= work.checker.keys():
        parameters, hidden = work.parameters, work.checker["hidden"]
        try:
            code, checks = work.own_checks()
        except ValueError as error:
            advice = "Copy that cell from your handout, or add --assignment NAME."
            raise ValueError(f"{path} cannot be checked: {error} {advice}") from None
    elif name := name or work.stamp.get("assignment"):
        assignment = read_assignment(name)
        parameters = work.stamp.get("parameters", assignment.defaults)
        checks, hidden = assignment.visible_checks, assignment.has_hidden
        code = program(assignment, work, parameters)
    else:
        raise ValueError(f"{path} does not say which assignment it answers. Add --assignment NAME.")
    marked = mark(code, checks, parameters, Limits())
    asked = work.stamp.get("written")
    written = {str(q): work.written.get(str(q)) for q in asked} if isinstance(asked, list) else {}
    return Feedback(marked.results, hidden, written), marked


def faults(assignment: Assignment) -> Iterator[str]:
    """Yield a message wherever the solutions lose marks, or a blank notebook earns some."""
    cells = [c.source for c in assignment.cells if c.is_code and "parameters" not in c.tags]
    solution = Work(tuple(line for cell in cells for line in statements(cell)), {}, {})
    seeds = "abcde" if "parameters" in assignment.definitions else ""

    shared_drills = {name: assignment.defaults[name] for name in assignment.drills}
    for parameters in (assignment.parameters(seed) | shared_drills for seed in [None, *seeds]):
        numbers = {name: value for name, value in parameters.items() if name not in shared_drills}
        for name, result in _results(assignment, solution, parameters).items():
            for lost in result.failures:
                yield f"{name}: the solution fails with {numbers}. {lost.hint} {lost.detail}"
    for name, marks in marks_for_nothing(assignment).items():
        yield f"{name}: a blank answer earns {marks:g}."


def marks_for_nothing(assignment: Assignment) -> dict[str, float]:
    """Return the questions for which the handout earns marks as it stands, with those marks."""
    blank = read_work("blank.ipynb", as_json(hand_out(assignment)))
    results = _results(assignment, blank, assignment.defaults)
    return {name: result.marks for name, result in results.items() if result.marks}


def _results(
    assignment: Assignment, work: Work, numbers: Mapping[str, Any]
) -> Mapping[str, Result]:
    code = program(assignment, work, numbers)
    return mark(code, assignment.checks, numbers, Limits()).results
