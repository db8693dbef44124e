"""What the full book holds, read from its sources without building it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

TITLE = re.compile(r"^# (.+)", re.MULTILINE)
ANCHOR = re.compile(r"^\((\S+)\)=\n+(?:(#+) (.+))?", re.MULTILINE)
STATEMENT = re.compile(
    r"^ *:::+\{(?:prf:)?(\w+)\} *(.*?)(?: \(quoted\))?\n(?: *:\w+:.*\n)*? *:label: (\S+)",
    re.MULTILINE,
)
EQUATION = re.compile(r"\$\$ \((\S+)\)")
NEEDS = re.compile(r"^\| \{numref\}`%s <chapter-(\S+)>`[^|]*\|([^|]*)\|", re.MULTILINE)


@dataclass(frozen=True)
class Target:
    """What a label names. Its `kind` is "page", "section", "equation", "theorem" and so on."""

    page: str
    kind: str
    title: str
    """The heading, or an equation's number within its chapter."""


class FullBook:
    """A page is named by its path within book/, such as "hitting" or "exams/first"."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.toc: dict[str, Any] = yaml.safe_load((root / "_toc.yml").read_bytes())
        parts = {part["caption"]: pages_of(part) for part in self.toc["parts"]}
        self.pages = ["index", *(page for part in parts.values() for page in part)]
        self.chapters = [page for name in parts if name.startswith("Part ") for page in parts[name]]
        self.exams = {name_of(p): p for p in self.pages if p.startswith("exams/")}
        """The page of each sample examination, by its name in a course file."""

    def source(self, page: str) -> str:
        return (self.root / "book" / f"{page}.md").read_text(encoding="utf-8")

    def title(self, page: str) -> str:
        return TITLE.findall(self.source(page))[0]

    def number(self, chapter: str) -> int:
        return self.chapters.index(chapter) + 1

    def needs(self, chapter: str) -> set[str]:
        """Return every chapter from which the front page's map has a path to this one."""
        return {found for need in self._arrows[chapter] for found in {need} | self.needs(need)}

    @cached_property
    def _arrows(self) -> dict[str, list[str]]:
        rows = NEEDS.findall(self.source("index"))
        return {name: re.findall(r"<chapter-(\S+)>", needs) for name, needs in rows}

    @cached_property
    def targets(self) -> dict[str, Target]:
        return {label: target for page in self.pages for label, target in self._labelled(page)}

    def _labelled(self, page: str) -> Iterator[tuple[str, Target]]:
        text = self.source(page)
        for label, level, title in ANCHOR.findall(text):
            yield label, Target(page, {"": "passage", "#": "page"}.get(level, "section"), title)
        for kind, title, label in STATEMENT.findall(text):
            yield label, Target(page, kind, title)
        for number, label in enumerate(EQUATION.findall(text), 1):
            yield label, Target(page, "equation", str(number))


def name_of(page: str) -> str:
    """Return what a course file calls a chapter or an examination."""
    return page.replace("exams/", "exam-")


def pages_of(part: dict[str, Any]) -> list[str]:
    """Return the pages that one part of _toc.yml lists."""
    return [entry["file"].removeprefix("book/") for entry in part["chapters"] if "file" in entry]
