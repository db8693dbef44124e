"""Finds answers that a misspelt or forgotten marker would show to students."""

import re
from collections.abc import Iterator
from pathlib import Path

from .assignment import Assignment
from .handout import hand_out

STRAY_MARKER = re.compile(r"^[ \t]*#{2,} *(?:BEGIN|END) +[A-Z]{3,}[ \t]*$", re.MULTILINE)
ADVICE = "Put the answer between the lines ### BEGIN SOLUTION and ### END SOLUTION."


def unmarked_solutions(assignment: Assignment) -> Iterator[str]:
    """Yield a message, with the file and line, for each answer that students may be given."""
    handed_out = "\n".join(cell["source"] for cell in hand_out(assignment)["cells"])
    if stray := STRAY_MARKER.search(handed_out):
        yield (
            f"{place(assignment.path, stray[0])} has `{stray[0].strip()}`, which is not a marker, "
            f"so students would see what follows it. {ADVICE}"
        )
    for name in assignment.questions:
        cells = [cell for cell in assignment.cells if cell.is_code and name in cell.tags]
        if all(len(cell.parts()) == 1 for cell in cells):
            yield (
                f"{place(assignment.path, cells[0].source)} has no marked solution to {name}, "
                f"so students would see the whole cell. {ADVICE}"
            )


def place(notebook: Path, words: str) -> str:
    """Name the file, and the first line that holds these words."""
    above, found, _ = notebook.read_text(encoding="utf-8-sig").partition(words)
    line = above.count("\n") + 1
    return f"{notebook}, line {line}," if found else str(notebook)
