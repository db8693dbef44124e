"""The notebook that a student receives. It holds no solution and no hidden check."""

import re
from collections.abc import Mapping
from copy import deepcopy
from itertools import chain
from pathlib import Path
from typing import Any

from .assignment import Assignment, Cell, read_assignment
from .checks.declaring import bound_names
from .formats import FORMAT, KEY, NOTEBOOK_FORMAT

Notebook = dict[str, Any]

UNWRITTEN = "*Replace this line with your answer.*"
"""What the cell for a written answer holds when it is handed out."""


def student_notebook(name: str | Path) -> Notebook:
    """Return an assignment as students receive it, with its default parameters.

    `name` is one of the book's assignments, or the path of your own. The result is a dict in
    nbformat 4.5, with a blank in place of each solution and a `check` cell after each question.

    >>> student_notebook("chains")["metadata"]["markov_lessons"]["assignment"]
    'chains'

    See also `checker` and `visible`.
    """
    return hand_out(read_assignment(name))


def hand_out(
    assignment: Assignment,
    seed: str | None = None,
    student: str = "",
    solutions: bool = False,
    wheel: str = "",
    label: str | None = None,
) -> Notebook:
    """Return one student's notebook. The nbgrader export keeps the code's `solutions`.

    If `wheel` is given, the first cell says how to install it, as `install_cell` describes.
    The numbers are drawn from the id `student`. A `label` stands for that id in the notebook,
    which keeps an email address out of it.
    """
    parameters = assignment.parameters(seed, student)
    stamp = {
        "format": NOTEBOOK_FORMAT if assignment.written or assignment.drills else FORMAT,
        "assignment": assignment.name,
        "student": student if label is None else label,
        "parameters": parameters,
        **({"written": list(assignment.written)} if assignment.written else {}),
    }
    last = {tag: cell for cell in assignment.cells for tag in cell.tags}
    cells: list[dict[str, Any]] = []
    for cell in assignment.cells:
        if "parameters" in cell.tags:
            cells.append(new_cell("code", parameter_line(parameters), cell.tags))
        elif not cell.source and "written" in cell.tags:
            cells += _answer_cells(cell.tags[0], assignment.worth[cell.tags[0]])
        elif source := cell.source if solutions and cell.is_code else _blanked(cell, assignment):
            cells.append(new_cell("code" if cell.is_code else "markdown", source, cell.tags))
        # The site's copy shows no problem until it is run, since it may be given other numbers.
        for name in assignment.drills.keys() & cell.tags if seed is not None else ():
            shown = {"text/markdown": parameters[name]["question"]}
            cells[-1]["outputs"] = [{"output_type": "display_data", "data": shown, "metadata": {}}]
        for name, question in assignment.questions.items():
            if last[name] is cell:
                call = f'check("{name}")  # {_in_words(question.marks)}'
                cells.append(new_cell("code", call, ("check",)))
    setup = new_cell("code", _setup(assignment, stamp), ("checks", "hide-input"))
    setup["metadata"] |= {"jupyter": {"source_hidden": True}, "editable": False}
    code = (index for index, cell in enumerate(cells) if cell["cell_type"] == "code")
    cells.insert(next(code, len(cells)), setup)
    cells = [{"id": f"cell-{number}", **cell} for number, cell in enumerate(cells)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}, KEY: stamp},
        "cells": [install_cell(wheel), *cells] if wheel else cells,
    }


def install_cell(wheel: str) -> dict[str, Any]:
    """Return a text cell that says how to install the package, in Jupyter and on Colab.

    `wheel` is the address of the students' wheel, or its name if it lies beside the notebook.
    """
    fetch = (
        f"Put the file `{wheel}`, which came with this notebook, in the notebook's folder. On "
        "Colab, upload it in the Files pane. Then run"
    )
    text = f"""\
**Before you start**, install the package that this notebook uses. It needs Python 3.11 or later.
{"Run" if "://" in wheel else fetch} this line in a new code cell:

```
%pip install "{wheel}"
```

In Jupyter you need to do this only once. On Colab, do it again whenever you get a new runtime."""
    return {"id": "install", **new_cell("markdown", text, ("install",))}


def personalise(notebook: Notebook, student: str, parameters: Mapping[str, Any]) -> Notebook:
    """Return a copy of a handout that carries this student's id and numbers."""
    notebook = deepcopy(notebook)
    stamp = notebook["metadata"][KEY]
    if parameters.keys() != stamp["parameters"].keys():
        raise ValueError(
            f"these are not the numbers of {stamp['assignment']} as it now stands. "
            "Ask your lecturer for a new notebook, and open that; your answers here will be kept."
        )
    numbers = {name: parameters[name] for name in stamp["parameters"]}
    stamp |= {"student": student, "parameters": numbers}
    lines = {f"__{KEY}__ = ": repr(dict(stamp)), "    parameters=": f"{numbers!r},"}
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags", ())
        if "parameters" in tags:
            cell["source"] = parameter_line(numbers)
        elif "checks" in tags:
            source = "".join(cell["source"])
            for start, value in lines.items():
                above, _, rest = source.partition(f"\n{start}")
                source = "\n".join([above, start + value, rest.partition("\n")[2]])
            cell["source"] = source
    return notebook


def new_cell(kind: str, source: str, tags: tuple[str, ...]) -> dict[str, Any]:
    """Return a notebook cell that has not been run."""
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
    return {"cell_type": kind, "metadata": {"tags": list(tags)}, "source": source, **unrun}


def parameter_line(parameters: Mapping[str, Any]) -> str:
    """Assign the parameters in one statement, which the grader can find and replace."""
    return f"{', '.join(parameters)} = {', '.join(map(repr, parameters.values()))}"


def quoted(source: str) -> str:
    """Return source code as a string literal that a person can still read."""
    return repr(source) if "'''" in source else f"r'''\n{source}\n'''"


def _in_words(marks: float) -> str:
    return f"{marks:g} mark{'s' * (marks != 1)}"


def _answer_cells(name: str, marks: float) -> list[dict[str, Any]]:
    """Return the cell for a written answer, between two by which marking/written.py finds it."""
    opening = (
        f"**Your answer to {name}** ({_in_words(marks)}). Write it in the next cell, in Markdown, "
        "with mathematics between dollar signs."
    )
    start = new_cell("markdown", opening, ("written-start",))
    end = new_cell("markdown", f"*End of your answer to {name}.*", ("written-end",))
    for cell in start, end:
        cell["metadata"] |= {"editable": False, "deletable": False}
    return [start, new_cell("markdown", UNWRITTEN, (name, "written")), end]


def _setup(assignment: Assignment, stamp: Mapping[str, Any]) -> str:
    """Return the code that defines `check`. It repeats the stamp: a script has no metadata.

    The given cells and the default numbers go with the checks, so that a student's own
    `markov-lessons check` can run the file exactly as the grader will.
    """
    source = f"""\
{assignment.source_of(chain(*assignment.visible_checks.values()))}

__given__ = {assignment.given()!r}
__defaults__ = {dict(assignment.defaults)!r}"""
    return f"""\
# Run this cell first. It holds the visible checks, and editing it changes no marks.
from markov_lessons.classroom import checker

__{KEY}__ = {dict(stamp)!r}
check = checker(
    globals(),
    format={stamp["format"]},
    parameters={stamp["parameters"]!r},
    hidden={assignment.has_hidden!r},
    source={quoted(source)},
)"""


def _blanked(cell: Cell, assignment: Assignment) -> str:
    """Return a cell's text with a blank for each solution. The blank code still runs."""
    parts = cell.parts()
    asked = re.findall(r"\bstudent\.(\w+)", assignment.checks_source)
    for index in range(1, len(parts), 2):
        solution = parts[index].lstrip("\n")
        if not cell.is_code:
            parts[index] = ""
        elif indent := solution[: len(solution) - len(solution.lstrip(" \t"))]:
            parts[index] = f"{indent}# YOUR CODE HERE\n{indent}raise NotImplementedError()\n"
        else:
            names = [name for name in dict.fromkeys(asked) if name in bound_names(solution)]
            parts[index] = "# YOUR CODE HERE\n" + "".join(f"{name} = ...\n" for name in names)
    return "".join(parts).strip()
