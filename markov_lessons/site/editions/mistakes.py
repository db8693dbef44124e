"""Find a mistake in the lecturer's own file, from what Sphinx said of the edition's copy."""

import re
from difflib import SequenceMatcher
from pathlib import Path

from ..building.assignment_pages import page_source
from .course import Course

COLOUR = re.compile(r"\x1b\[[\d;]*m")
# sphinx-proof gives no line, and takes every source for a .rst file.
WARNING = r"assignments[/\\]{name}(?:\.md|\.rst)+(?::(\d*))?: ?(?:WARNING|ERROR|CRITICAL): (.*)"
CATEGORY = re.compile(r"\s*\[[\w.]+\]$")
NAME = re.compile(r"""['"]([^'"]+)['"]|(?:label|not found:) ([\w:./-]+)""")


def in_assignments(course: Course, log: str, root: Path) -> list[str]:
    """Return each warning about an assignment, with its place. `root` holds what Sphinx read."""
    found = []
    for page, assignment in course.assignments.items():
        pattern = WARNING.format(name=re.escape(assignment.name))
        for number, words in re.findall(pattern, COLOUR.sub("", log)):
            words = CATEGORY.sub("", words.strip())
            own = assignment.path.read_text(encoding="utf-8-sig").split("\n")
            read = page_source(root / "book" / f"{page}.md").split("\n")
            if (line := _own_line(own, read, int(number or 0), words)) is None:
                found.append(f"{assignment.path}: {words}")
            else:
                found.append(f"{assignment.path}, line {line + 1}: {words}\n    {own[line][:200]}")
    return list(dict.fromkeys(found))


def _own_line(own: list[str], read: list[str], number: int, words: str) -> int | None:
    """Return the index in `own` of the line that Sphinx gives as `number` in `read`.

    Sphinx gives only the start of a paragraph, so a name that the warning quotes is sought too.
    """
    near = None
    for kind, start, end, first, last in SequenceMatcher(None, read, own, False).get_opcodes():
        if start < number <= end and kind != "delete":
            near = min(first + number - 1 - start, last - 1)
    for quoted, bare in NAME.findall(words):
        name = re.compile(rf"[`<{{:]{re.escape(quoted or bare.rstrip('.'))}[`>}}:]", re.IGNORECASE)
        if holders := [index for index, line in enumerate(own) if name.search(line)]:
            return min(holders, key=lambda index: (index < (near or 0), abs(index - (near or 0))))
    return near
