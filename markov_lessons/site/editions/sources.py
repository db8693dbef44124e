"""Write the sources of an edition: its pages, its table of contents and its settings."""

import shutil
from collections import Counter
from pathlib import Path
from typing import Any

import yaml

from ...classroom.assignment import checks_path
from . import solutions
from .citations import cited_pages, with_neighbours_named, without_dead_links
from .course import Course
from .front_page import LICENCE, front_page
from .full_book import FullBook, name_of, pages_of
from .reference_pages import cut_down
from .rewording import reworded

FOOTER = (
    "Adapted from <cite>{title}</cite>. Its text is licensed under "
    '<a href="{licence}">CC BY 4.0</a>, and its code under the MIT licence.'
)

CREDIT = (
    "Adapted from *{title}*, © {copyright} {author}. Its text is licensed under "
    "[CC BY 4.0]({licence}), and its code under the MIT licence."
)


def write_sources(course: Course, book: FullBook, root: Path, pdf: str = "") -> None:
    """Write book/, _toc.yml and _config.yml in `root`. `pdf` names the site's PDF, if any."""
    skipped = shutil.ignore_patterns("*.md", "*.checks.py", "courses", "__pycache__", ".*")
    shutil.copytree(book.root / "book", root / "book", ignore=skipped)
    config = yaml.safe_load((book.root / "_config.yml").read_bytes())
    parts = _parts(course, book)
    pages = ["index", *(page for part in parts for page in pages_of(part))]
    withheld = [page for page in course.chapters + course.exams if page not in course.solutions]
    absent = {}
    for page in pages:
        path = root / "book" / f"{page}.md"
        if assignment := course.assignments.get(page):
            # The extension gives Sphinx the students' notebook in place of these two files.
            text = course.assignment_texts[page]
            shutil.copyfile(checks_path(assignment.path), checks_path(path))
        elif page == "index":
            text = front_page(book.source(page), course, book, config, pdf)
        else:
            text = _adapted(page, course, book)
        if page in withheld:
            text = solutions.withhold(text)
            absent[f"book/{page}"] = solutions.absent_cells(book.source(page), text)
        path.write_text(without_dead_links(page, text, pages, book), encoding="utf-8")
    _forward_from_solutions(root / "book" / "moved.toml", withheld, book)
    _write_yaml(root / "_toc.yml", book.toc | {"parts": parts})
    _write_yaml(root / "_config.yml", _settings(config, course, absent))


def remarks(course: Course, book: FullBook) -> list[str]:
    """Return what the lecturer should know about their choice of chapters, a line for each."""
    lines = []
    for page in course.chapters + course.exams:
        cited = Counter(cited_pages(page, _adapted(page, course, book), book))
        if absent := [c for c in book.chapters if cited[c] and c not in course.chapters]:
            counts = ", ".join(f"{name} ({cited[name]})" for name in absent)
            lines.append(f"{name_of(page)} cites what is left out: {counts}.")
    if lines:
        lines.append("Each such citation will say where to look in the full book.")
    for place, name in enumerate(course.chapters):
        if later := [other for other in course.chapters[place:] if other in book.needs(name)]:
            lines.append(f"{name} comes before {', '.join(later)}, on which it builds.")
    for assignment in course.assignments.values():
        ours = assignment.path.is_relative_to((book.root / "book").resolve())
        if ours and assignment.name in {*book.chapters} - {*course.chapters}:
            lines.append(f"The assignment {assignment.name} is set, but its chapter is left out.")
    return lines


def _adapted(page: str, course: Course, book: FullBook) -> str:
    text = reworded(page, book.source(page), course)
    if page in course.chapters:
        return with_neighbours_named(page, text, course.chapters, book)
    return cut_down(page, text, course.chapters, book)


def _parts(course: Course, book: FullBook) -> list[dict[str, Any]]:
    """Return the parts of the table of contents. A page that a course cannot choose is kept.

    The exception is the guide for instructors, which holds an assignment's solutions.
    """
    left_out = {*book.chapters, "instructors", *book.exams.values()} - {*course.exams}
    left_out |= {page for page in book.pages if page.startswith("assignments/")}
    files = {f"book/{page}" for page in left_out}
    parts: list[dict[str, Any]] = []
    for part in book.toc["parts"]:
        entries = [entry for entry in part["chapters"] if entry.get("file") not in files]
        if book.chapters[0] in pages_of(part):
            parts.append(part | {"caption": "Chapters", "chapters": _entries(course.chapters)})
        if part["caption"] == "Homework":
            entries += _entries(list(course.assignments))
        if entries:
            parts.append(part | {"chapters": entries})
    return parts


def _entries(pages: list[str]) -> list[dict[str, str]]:
    return [{"file": f"book/{page}"} for page in pages]


def _forward_from_solutions(table: Path, withheld: list[str], book: FullBook) -> None:
    exercises = [(label, t.page) for label, t in book.targets.items() if t.kind == "exercise"]
    labels = {page: [label for label, home in exercises if home == page] for page in withheld}
    table.write_text(solutions.forwarding(table.read_text("utf-8"), labels), encoding="utf-8")


def _settings(config: Any, course: Course, absent: dict[str, list[str]]) -> dict[str, Any]:
    sphinx = config["sphinx"]["config"]
    sphinx["extensions"].append(f"{__package__}.extension")
    sphinx["absent_cells"] = absent
    sphinx["html_theme_options"]["extra_footer"] = FOOTER.format(licence=LICENCE, **config)
    sphinx["credit"] = CREDIT.format(licence=LICENCE, **config)
    sphinx["chapter_order"] = course.chapters
    sphinx["suppress_warnings"].append("myst.header")  # A lecturer may skip a level of heading.
    return config | {"title": course.title}


def _write_yaml(path: Path, data: object) -> None:
    path.write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")
