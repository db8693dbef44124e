"""Write the edition's front page, from the course and from parts of the full book's."""

import re

from ..building.drill_sections import CHAPTERS as DRILLED
from .course import Course
from .full_book import FullBook

LICENCE = "https://creativecommons.org/licenses/by/4.0/"

INTRODUCTION = """\
This course is about **Markov chains**, the random processes whose future depends on the past only
through the present. Every slider runs the book's own Python, in the browser.

You need one course in probability, one in linear algebra, some ease with limits and series, and
enough Python to change a line and run it again. Begin with {{doc}}`{first}`.

"""

ON_PAPER = """\
:::{{container}} screen-only
To read on paper, download <a href="../{pdf}">this edition as a PDF</a>.
:::

"""

ABOUT = """\
## About this edition

This edition is adapted from *{title}*, © {copyright} {author}, which we call **the full book**. Its
text is licensed under [CC BY 4.0]({licence}), and its code under the MIT licence. The lecturer has
chosen the title, the chapters and their order, the solutions that are shown, and the homework. Any
homework of the lecturer's own is not covered by those licences.

The chapters are numbered afresh. Where the text draws on one that is left out, it says where to
look in the full book.
"""


def front_page(text: str, course: Course, book: FullBook, config: dict[str, str], pdf: str) -> str:
    """Return the page. Its heading stays, so that its id does; extension.py shows the title."""
    opening = text[: text.index("This is a book about")]
    usage = text[text.index("## How to use it") :].split("\n## ")[0].strip().split("\n\n")
    changed = {"Practise": _practise(course), "Revise": _revise(course), "Teach from it": ""}
    entries = [changed.get(entry.partition("\n")[0], entry) for entry in usage]
    return (
        opening
        + INTRODUCTION.format(first=course.chapters[0])
        + _contents(course, book)
        + "".join(f"{entry}\n\n" for entry in entries if entry)
        + (ON_PAPER.format(pdf=pdf) if pdf else "")
        + ABOUT.format(licence=LICENCE, **config)
    )


def _contents(course: Course, book: FullBook) -> str:
    lines = ["## What is in it\n", "| chapter | builds on | solutions |", "|---|---|---|"]
    for name in course.chapters:
        needs = _nearest(book.needs(name) & {*course.chapters}, book)
        earlier = [_number(other, "Chapter %s") for other in course.chapters if other in needs]
        absent = _nearest(book.needs(name) - {*course.chapters}, book)
        earlier += [f"“{book.title(c)}” in the full book" for c in book.chapters if c in absent]
        shown = "shown" if name in course.solutions else "not released"
        lines.append(f"| {_number(name)}. {{doc}}`{name}` | {'; '.join(earlier)} | {shown} |")
    if course.assignments:
        lines += ["\n## Homework\n", *(f"- {{doc}}`{page}`" for page in course.assignments)]
    return "\n".join(lines) + "\n\n"


def _nearest(chapters: set[str], book: FullBook) -> set[str]:
    """Return those of the chapters that none of the others needs."""
    return chapters.difference(*map(book.needs, chapters))


def _number(chapter: str, form: str = "%s") -> str:
    return f"{{numref}}`{form} <chapter-{chapter}>`"


def _practise(course: Course) -> str:
    sentences = ["Exercises are marked routine, standard or hard, and each has a hint."]
    if {*course.solutions} & {*course.chapters}:
        sentences.append("The table above says which chapters show their worked solutions.")
    if {*DRILLED} & {*course.chapters}:
        sentences.append(
            "The {doc}`drills <practice>` give you as many fresh problems as you want."
        )
    sentences.append(
        "For a small chain of your own, `ml.worked` writes out the solution line by line: try "
        "`ml.worked.stationary(chain)`."
    )
    return f"Practise\n: {' '.join(sentences)}"


def _revise(course: Course) -> str:
    papers = [f"{{doc}}`{re.sub('.*/', '', page)} <{page}>`" for page in course.exams]
    plural = "s" if len(papers) > 1 else ""
    return (
        "Revise\n: {doc}`The main results <results>` are collected on one page, with their "
        "hypotheses. If your lecturer uses a word that we do not, look for it in the "
        "{doc}`index of terms <terms>`."
    ) + (f" Then try the {' and '.join(papers)} sample examination{plural}." if papers else "")
