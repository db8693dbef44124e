"""Homework: writing an assignment, handing it out, checking answers and grading a class.

Importing this package loads numpy and nothing else heavy, because `check` also runs in a browser.
Read the files in this order.

- checks/: how a check is written, and how a student runs one in a notebook.
- parameters.py: draws each student's own numbers.
- drill_questions.py: makes a drill into a question, with a problem for each student.
- assignment.py: reads and validates a lecturer's assignment.
- handout.py: makes the notebook that a student receives.
- unmarked_solutions.py: finds answers that a handout would show by mistake.
- student_wheel.py: builds the wheel from which students install this package.
- formats.py: the format version of everything that is stored.
- marking/: runs and marks one student's file.
- grading/: grades a whole class, and writes the reports.
- commands.py: the `assign`, `check`, `grade` and `export` commands.
- safe_writing.py: writes files without overwriting anyone's work.
- nbgrader.py, gradescope.py: export an assignment to those systems.
- plugin.py: runs the visible checks under pytest.
"""

from .checks.comparing import (
    as_array,
    as_chain,
    as_formula,
    as_fractions,
    as_number,
    expect,
    require,
)
from .checks.declaring import hidden, visible
from .checks.notebook_check import checker
from .handout import student_notebook
from .parameters import queue_parameters

__all__ = [
    "as_array",
    "as_chain",
    "as_formula",
    "as_fractions",
    "as_number",
    "checker",
    "expect",
    "hidden",
    "queue_parameters",
    "require",
    "student_notebook",
    "visible",
]
