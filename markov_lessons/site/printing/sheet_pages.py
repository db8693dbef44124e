"""The HTML of a problem sheet, of the list of sheets, and of a chapter's link to its sheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from urllib.parse import quote

from bs4 import Tag

from .paper import Imprint, css_string, text

CODE_NOTE = "The code goes on from the chapter's own cells, and uses the names that they define."
# The sheet stays out of sight until its script has typeset it and hidden what was not chosen.
STARTING = (
    'document.documentElement.classList.add("setting");'
    'MathJax = {startup: {typeset: false}, options: {processHtmlClass: "math"}}'
)


@dataclass(frozen=True)
class Kind:
    """What a sheet is called without its solutions, and with them."""

    plain: str
    solved: str


EXERCISES = Kind("Problem sheet", "Problem sheet with solutions")
EXAMINATION = Kind("Question paper", "Marking scheme")


@dataclass(frozen=True)
class Sheet:
    """The questions of one page of the book, and any solutions, as HTML under the same labels."""

    kind: Kind
    page: str
    title: str
    questions: dict[str, str]
    solutions: dict[str, str]
    instructions: str = ""
    marking_key: str = ""

    def file(self, solved: bool) -> str:
        name = self.page.removeprefix("book/").removesuffix(".html").replace("/", ".")
        return f"{name}.solutions.html" if solved else f"{name}.html"

    def name(self, solved: bool) -> str:
        return self.kind.solved if solved else self.kind.plain

    def link(self, solved: bool, folder: str = "") -> str:
        return f'<a href="{folder}{quote(self.file(solved))}">{self.name(solved)}</a>'

    def links(self, folder: str = "") -> str:
        versions = [False, True] if self.solutions else [False]
        return " · ".join(self.link(solved, folder) for solved in versions)

    def place(self) -> tuple[float, str]:
        """Sort the chapters by number, ahead of the pages that have none."""
        number = re.match(r"\d+(?=\.)", self.title)
        return float(number[0] if number else "inf"), self.page


def link_from_book(sheet: Sheet, folder: str) -> str:
    return f'<p class="sheet-links screen-only">To print: {sheet.links(folder)}</p>'


def sheet_page(
    sheet: Sheet,
    imprint: Imprint,
    questions: Mapping[str, Tag],
    solutions: Mapping[str, Tag],
    cited: str,
    tags: list[str],
    scripts: str,
) -> str:
    """Return a sheet. It holds the given solutions and no others."""
    solved = bool(solutions)
    problems = "".join(
        f'<div class="question" id="{escape(label)}">{question}{solutions.get(label, "")}</div>'
        for label, question in questions.items()
    )
    if cited:
        cited = f'<section class="cited"><h2>Cited from the book</h2>{cited}</section>'
    if 'class="panels"' not in problems + cited:
        tags = [tag for tag in tags if tag.startswith("<link") or "mathjax" in tag]
    running = f"{sheet.title} · {sheet.name(solved)}"
    head = (
        f"<script>{STARTING}</script>{''.join(tags)}{_styles(scripts)}"
        f'<script defer src="{scripts}layout.js"></script>'
        f'<script defer src="{scripts}sheet.js"></script>'
        f"<style>@page {{ @top-left {{ content: {css_string(imprint.title)} }} "
        f"@top-right {{ content: {css_string(running)} }} }}</style>"
    )
    preamble = sheet.marking_key if solved else sheet.instructions
    if sheet.kind is EXERCISES:
        has_code = any(solution.find(class_="cell") for solution in solutions.values())
        preamble = (
            f'<p class="small">Numbers refer to <a class="book" href="../{quote(sheet.page)}">'
            f"the book</a>. {CODE_NOTE if has_code else ''}</p>"
        )
    body = (
        f'{_controls(sheet, questions, solved, bool(cited))}<main class="bd-article">'
        f"{_heading(imprint, sheet.name(solved), sheet.title)}"
        f'<p class="own-line" hidden></p>{preamble}{problems}{cited}'
        f'<p class="small terms">{escape(imprint.terms)}</p></main>'
    )
    return _document(f"{running} — {imprint.title}", head, body)


def index_page(
    sheets: list[Sheet], imprint: Imprint, front: str, styles: list[str], scripts: str
) -> str:
    rows = "".join(f"<dt>{escape(sheet.title)}</dt><dd>{sheet.links()}</dd>" for sheet in sheets)
    listing = f"<dl>{rows}</dl>" if rows else "<p>No page of this book has exercises.</p>"
    body = (
        f'<nav class="choices"><a href="../{quote(front)}">Back to the book</a></nav>'
        f'<main class="bd-article">{_heading(imprint, "", "Problem sheets")}'
        f"<p>Open a sheet, choose what it shows, and print it from the browser.</p>{listing}"
        f'<p class="small terms">{escape(imprint.terms)}</p></main>'
    )
    return _document(f"Problem sheets — {imprint.title}", "".join(styles) + _styles(scripts), body)


def _controls(sheet: Sheet, questions: Mapping[str, Tag], solved: bool, cites: bool) -> str:
    """Return the links and the form above a sheet, which sheet.js brings to life."""
    other = sheet.link(not solved).replace("<a", '<a class="other"') if sheet.solutions else ""
    choices = ""
    if sheet.kind is EXERCISES:
        boxes = "".join(
            _box("only", _short_name(question), f'value="{escape(label)}" checked')
            for label, question in questions.items()
        )
        choices = f"<fieldset><legend>Exercises</legend>{boxes}</fieldset>"
        if any(question.select_one(".hint") for question in questions.values()):
            choices += _box("hints", "Give the hints")
        if cites:
            choices += _box("cited", "Add the results and examples that are cited", "checked")
    return (
        f'<nav class="choices"><a href="../{quote(sheet.page)}#{quote(next(iter(questions), ""))}">'
        f'Back to the book</a><a href="index.html">All the sheets</a>{other}</nav>'
        f'<form class="choices" aria-label="What to print" autocomplete="off">{choices}'
        '<label class="wide">A line of your own, such as the date for handing in'
        '<input type="text" name="line" maxlength="300"></label>'
        '<button type="button" disabled>Print</button><p role="status"></p></form>'
        '<noscript><p class="choices">The formulas and the choices need JavaScript.</p></noscript>'
    )


def _short_name(exercise: Tag) -> str:
    title = text(exercise, ".admonition-title")
    return number[1] if (number := re.match(r"Exercise (\d[\d.]*)", title)) else title


def _box(name: str, words: str, attributes: str = "") -> str:
    return f'<label><input type="checkbox" name="{name}" {attributes}> {escape(words)}</label>'


def _heading(imprint: Imprint, name: str, title: str) -> str:
    course = f'<p class="course"><span>{escape(imprint.title)}</span> <span>{name}</span></p>'
    return f"<header>{course}<h1>{escape(title)}</h1></header>"


def _styles(scripts: str) -> str:
    return "".join(f'<link rel="stylesheet" href="{scripts}{n}.css">' for n in ["print", "sheet"])


def _document(title: str, head: str, body: str) -> str:
    return (
        '<!doctype html><html lang="en-GB" data-theme="light"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><link rel="icon" href="../_static/icon.svg">{head}</head>'
        f'<body class="mathjax_ignore">{body}</body></html>\n'
    )
