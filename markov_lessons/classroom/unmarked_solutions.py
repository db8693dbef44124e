"""Finds answers that a misspelt or forgotten marker would show to students."""

import re
from collections.abc import Iterator
from pathlib import Path

from .assignment import Assignment, book_assignments
from .handout import hand_out
from .marking.self_check import marks_for_nothing

STRAY_MARKER = re.compile(r"^[ \t]*#{2,} *(?:BEGIN|END) +[A-Z]{3,}[ \t]*$", re.MULTILINE)
PRIVATE_TEXT = re.compile(r"<!--.*|^% .*|(?i:^#+ *marking scheme\b.*)", re.MULTILINE)
"""A comment is not shown on a page, but it is in the file."""
CODE = re.compile(r"(?ms)^```.*?^```|`[^`\n]*`")
ADVICE = "Put the answer between the lines ### BEGIN SOLUTION and ### END SOLUTION."


def unmarked_solutions(assignment: Assignment) -> Iterator[str]:
    """Yield a message, with the file and line, for each answer that students may be given."""
    handed_out = hand_out(assignment)["cells"]
    if stray := STRAY_MARKER.search("\n".join(cell["source"] for cell in handed_out)):
        yield (
            f"{place(assignment.path, stray[0])} has `{stray[0].strip()}`, which is not a marker, "
            f"so students would see what follows it. {ADVICE}"
        )
    prose = "\n".join(cell["source"] for cell in handed_out if cell["cell_type"] == "markdown")
    if note := PRIVATE_TEXT.search(CODE.sub("", prose)):
        yield (
            f"{place(assignment.path, note[0])} has `{note[0][:40]}`, which students would "
            "receive. Delete it, or put it between ### BEGIN SOLUTION and ### END SOLUTION."
        )
    # To mark a handout takes a moment, and the tests have marked those of the book.
    is_ours = assignment.path in {path.resolve() for path in book_assignments().values()}
    earned = {} if is_ours else marks_for_nothing(assignment)
    for name in assignment.questions:
        cells = [cell for cell in assignment.cells if cell.is_code and name in cell.tags]
        if all(len(cell.parts()) == 1 for cell in cells):
            yield (
                f"{place(assignment.path, cells[0].source)} has no marked solution to {name}, "
                f"so students would see the whole cell. {ADVICE}"
            )
        elif name in earned:
            yield (
                f"{place(assignment.path, cells[0].source)} earns marks for {name} as students "
                f"receive it, so part of its solution may be unmarked. {ADVICE} "
                "If it is marked, make a blank answer fail the checks."
            )


def place(notebook: Path, words: str) -> str:
    """Name the file, and the first line that holds these words."""
    above, found, _ = notebook.read_text(encoding="utf-8-sig").partition(words)
    line = above.count("\n") + 1
    return f"{notebook}, line {line}," if found else str(notebook)
