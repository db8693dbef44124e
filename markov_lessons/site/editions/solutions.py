"""Take the solutions out of a page's source, so that no later step can publish them."""

import json
import re
import tomllib

from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin

from ..building.executed_notebooks import code_digest

OPENS_A_SOLUTION = re.compile(r"\{solution(-start)?\}|\{admonition\} Solution and marking scheme")
WORKED_ANSWER = re.compile(r"^## Checking an answer\n.*?(?=^## |\Z)", re.MULTILINE | re.DOTALL)
"""This section of an examination works out one of its questions."""
CELL = re.compile(r"^```\{code-cell\}.*\n(?::.*\n)*\n*((?s:.*?))\n```$", re.MULTILINE)
NOTE = "The solutions to these exercises have not been released.\n\n"


def withhold(source: str) -> str:
    """Return a chapter or examination without its solutions.

    The hidden cells from the first solution onwards go too, since they assert the answers.
    """
    lines = source.split("\n")
    dropped: set[int] = set()
    start = None
    for block in MarkdownIt().use(colon_fence_plugin).disable("inline").parse(source):
        if block.level or not block.map:
            continue
        hidden = block.info.startswith("{code-cell}") and "remove-cell" in block.content
        if block.info.startswith("{solution-start}"):
            start = block.map[0]
        elif block.info.startswith("{solution-end}") and start is not None:
            dropped.update(range(start, block.map[1]))
            start = None
        elif OPENS_A_SOLUTION.match(block.info) or (hidden and dropped):
            dropped.update(range(*block.map))
    text = "\n".join(line for number, line in enumerate(lines) if number not in dropped)
    if left := OPENS_A_SOLUTION.search(text):
        raise ValueError(
            f"{left[0]} is unclosed or inside another block, so it cannot be withheld."
        )
    return WORKED_ANSWER.sub("", text).replace("\n## Exercises\n\n", f"\n## Exercises\n\n{NOTE}")


def absent_cells(source: str, published: str) -> list[str]:
    """Return the ids of the cells and places that a page will have again with its solutions."""
    kept = set(CELL.findall(published))
    gone = [code for code in CELL.findall(source) if code not in kept]
    return [*map(code_digest, gone), "end-exercises"]


def forwarding(table: str, withheld: dict[str, list[str]]) -> str:
    """Return moved.toml, with each address of a withheld solution leading to its exercise.

    `withheld` gives the labels of the exercises on each page that lacks its solutions.
    """
    moved = tomllib.loads(table)
    exercise_of = {}
    for page, labels in withheld.items():
        for label in labels:
            exercise_of[f"book/{page}#solution-{label}"] = f"book/{page}#{label}"
            moved.setdefault(f"book/{page}", {})[f"solution-{label}"] = f"book/{page}#{label}"
    lines = []
    for page, anchors in moved.items():
        lines.append(f"[{json.dumps(page)}]")
        for anchor, target in anchors.items():
            lines.append(f"{json.dumps(anchor)} = {json.dumps(exercise_of.get(target, target))}")
    return "\n".join(lines) + "\n"
