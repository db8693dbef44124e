"""Make an assignment fit to be a page, wherever its lecturer keeps it.

Nothing is copied from the assignment's folder. A picture or file that the students' text shows is
embedded in that text, so it is in the downloaded notebook too. Any other file stays private.
"""

import base64
import mimetypes
import re
from html import escape
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ...classroom.assignment import Assignment
from ...classroom.handout import hand_out
from ...classroom.unmarked_solutions import place, unmarked_solutions
from .solutions import OPENS_A_SOLUTION

MAX_EMBEDDED_BYTES = 5_000_000
"""Embedded files are handed in with the notebook, and the grader limits a submission's size."""

LINK = re.compile(r"(!?)\[([^\]]*)\]\(\s*(?:<([^>]+)>|([^)\s]+))(?:\s+\"[^\"]*\")?\s*\)")
ATTRIBUTE = re.compile(r"""\b(?:src|href)=["']([^"']+)["']""")
ELSEWHERE = re.compile(r"[a-zA-Z][\w+.-]+:|#|//")


def publishable_source(assignment: Assignment, chapters: list[str]) -> str:
    """Return the assignment's source with its files embedded, or raise ValueError."""
    path = assignment.path
    if not re.fullmatch(r"\w[\w .-]*", assignment.name):
        raise ValueError(
            f"{path.name} cannot be part of an address. Rename it and its checks, using only "
            "letters, digits, spaces, hyphens, underscores and full stops."
        )
    cells = hand_out(assignment)["cells"]
    texts = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    is_hidden = any("remove-cell" in cell["metadata"]["tags"] for cell in cells)
    if is_hidden or any(map(OPENS_A_SOLUTION.search, texts)):
        raise ValueError(
            f"{path} has a {{solution}} block or a cell tagged remove-cell, which students would "
            "receive. Delete it, or put its text between ### BEGIN SOLUTION and ### END SOLUTION."
        )
    if mistake := next(unmarked_solutions(assignment), None):
        raise ValueError(mistake)
    parser = MarkdownIt().enable("table").use(dollarmath_plugin)
    tokens = [token for text in texts for token in parser.parse(text)]
    levels = [token.tag for token in tokens if token.type == "heading_open"]
    if levels[:1] != ["h1"] or levels.count("h1") > 1:
        raise ValueError(
            f"{path} needs one title, such as `# Homework 1`, above its other headings. "
            "Begin each of those with ##."
        )
    to_chapters = {f"../{chapter}.md" for chapter in chapters}
    files = {name: _shown_file(path, name) for name in sorted(_addresses(tokens) - to_chapters)}
    if sum(file.stat().st_size for file in files.values()) > MAX_EMBEDDED_BYTES:
        raise ValueError(
            f"the files that {path} shows come to more than {MAX_EMBEDDED_BYTES // 10**6} MB. "
            "Make them smaller, or put them on the web and link to them there."
        )
    return _embedded(path, files, to_chapters)


def _addresses(tokens: list[Token]) -> set[str]:
    """Return the addresses of the local files that the text shows or links to."""
    found = []
    for token in [*tokens, *(child for parent in tokens for child in parent.children or [])]:
        found += [str(token.attrs[name]) for name in ["src", "href"] if name in token.attrs]
        found += ATTRIBUTE.findall(token.content) if token.type.startswith("html") else []
    return {unquote(address) for address in found if not ELSEWHERE.match(address)}


def _shown_file(notebook: Path, address: str) -> Path:
    file = notebook.parent / address
    if address.lower().endswith((".md", ".checks.py")):
        raise ValueError(
            f"{place(notebook, address)} links to {address}, which is not published. Delete the "
            "link. You can link to any of your `chapters`, as in [text](../chains.md)."
        )
    if not file.is_file():
        raise ValueError(
            f"{place(notebook, address)} shows or links to {address}, but there is no file {file}."
        )
    return file


def _embedded(notebook: Path, files: dict[str, Path], to_chapters: set[str]) -> str:
    waiting = set(files)

    def data(address: str) -> str:
        waiting.discard(address)
        kind = mimetypes.guess_type(address)[0] or "application/octet-stream"
        return f"data:{kind};base64,{base64.b64encode(files[address].read_bytes()).decode()}"

    def link(match: re.Match[str]) -> str:
        if (address := unquote(match[3] or match[4])) in to_chapters:
            return f'<a href="{address.removesuffix(".md")}.html">{match[2]}</a>'
        if address not in files:
            return match[0]
        if match[1]:  # A tag that stood alone would turn the lines below it into HTML.
            return f'<span><img alt="{escape(match[2])}" src="{data(address)}"></span>'
        return f'<a download="{escape(files[address].name)}" href="{data(address)}">{match[2]}</a>'

    def attribute(match: re.Match[str]) -> str:
        address = unquote(match[1])
        return match[0].replace(match[1], data(address), 1) if address in files else match[0]

    text = LINK.sub(link, ATTRIBUTE.sub(attribute, notebook.read_text(encoding="utf-8-sig")))
    if waiting:
        raise ValueError(
            f"in {notebook}, write the link to {min(waiting)} as [text](<{min(waiting)}>), "
            "with ! in front if it is a picture."
        )
    return text
