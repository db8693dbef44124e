"""Write a page as a notebook that reads well in JupyterLab, which knows no MyST directive.

The Markdown is written from the page's HTML, where every number, citation and included function
is already in place.
"""

# nbformat has no annotations.
# mypy: allow-untyped-calls

import copy
import re
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup, Tag
from markdownify import MarkdownConverter
from nbformat import v4

from ...explorers.controls import EXPLORER_MIME
from ...figures.description import FIGURE_MIME
from .executed_notebooks import Cell, Notebook, still_picture
from .pages import cells

FORMAT = 1
BREAK = "\ue000"
"""This private-use character marks the end of a Markdown cell."""

NEEDS = (
    "*This notebook needs the package `markov_lessons`; the page that it came from gives the "
    "command that installs it. Then choose Run All Cells, and the sliders come alive.*"
)


def write_notebook(body: BeautifulSoup, executed: Notebook, path: Path, credit: str = "") -> None:
    """Write the page's text and code cells to `path`, keeping the source's metadata.

    Each place on the page for a reader's cell is told which cell of the notebook it follows.
    Any `credit` is the last cell.
    """
    places = {place["id"]: place for place in body.select(".cell-place")}
    body = copy.copy(body)
    for element in body.select(".cell-place"):
        element.name, element.string = "code-cell", str(element["id"])
    code = {}
    for element, cell in list(cells(body, executed)):
        code[cell.id] = _code_cell(cell, hidden=element.find_parent("details") is not None)
        element.name, element.string = "code-cell", cell.id
    citations = sorted({str(link["title"]) for link in body.select(".bibtex-citation a[title]")})
    for element in body.select(".headerlink, script, .toctree-wrapper"):
        element.decompose()
    text = _MarkdownWriter(heading_style="ATX", bullets="-").convert_soup(body)
    if citations:
        text += f"{BREAK}## References\n\n" + "\n".join(f"- {entry}" for entry in citations)
    text += f"{BREAK}{credit}"
    pieces = [_single_spaced(piece) for piece in text.split(BREAK) if piece.strip()]
    if code:
        title, _, rest = pieces[0].partition("\n")
        pieces[0] = f"{title}\n\n{NEEDS}\n{rest}"
    metadata = {
        key: value
        for key, value in executed.metadata.items()
        if key not in {"widgets", "source_map", "jupytext"}
    }
    metadata["markov_lessons"] = {**metadata.get("markov_lessons", {}), "format": FORMAT}
    made: list[Cell] = []
    for piece in pieces:
        if piece in places:
            places[piece]["data-follows"] = made[-1].id
        else:
            made.append(code.get(piece) or v4.new_markdown_cell(piece, id=f"text-{len(made)}"))
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(v4.new_notebook(cells=made, metadata=nbformat.from_dict(metadata)), path)


def _code_cell(cell: Cell, hidden: bool) -> Cell:
    metadata = {key: value for key, value in cell.metadata.items() if key != "execution"}
    if hidden:
        metadata |= {"jupyter": {"source_hidden": True, "outputs_hidden": True}, "collapsed": True}
    outputs = [plain for output in cell.outputs for plain in _plain_outputs(output)]
    return v4.new_code_cell(cell.source, id=cell.id, metadata=metadata, outputs=outputs)


def _plain_outputs(output: Any) -> list[Any]:
    """Replace a figure or explorer by a picture and its caption, which any viewer can show."""
    if "data" not in output:
        return [output]
    if not (png := still_picture(output)):
        return [v4.new_output("display_data", output.data, metadata=output.metadata)]
    figure = output.data.get(FIGURE_MIME) or output.data[EXPLORER_MIME]["figure"]
    picture = {"image/png": png, "text/plain": figure["alt"]}
    return [
        v4.new_output("display_data", picture, metadata={"image/png": {"width": 720}}),
        v4.new_output("display_data", {"text/markdown": _literal(figure["caption"])}),
    ]


def _literal(text: str) -> str:
    """Escape text so that Jupyter reads it neither as Markdown nor as maths."""
    return re.sub(r"([*_`\\])", r"\\\1", text).replace("<", "&lt;").replace("$", r"\\$")


def _single_spaced(text: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def _classes(element: Tag) -> list[str]:
    return element.get_attribute_list("class")


class _MarkdownWriter(MarkdownConverter):
    """markdownify calls `convert_TAG` with each element and the Markdown of its contents."""

    def escape(self, text: str, parent_tags: set[str]) -> str:
        return _literal(text)

    def convert_code_cell(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"{BREAK}{text}{BREAK}"

    def convert_section(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"{BREAK * bool(el.select_one(':scope > h2, :scope > h3'))}\n\n{text}\n\n"

    def convert_a(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        address = str(el.get("href", ""))
        if "external" in _classes(el):
            return f"[{text}]({address})"
        # Another chapter may be beside this notebook, but no anchor in it will be.
        has_notebook = "internal" in _classes(el) and address.endswith(".html")
        return f"[{text}]({address[:-5]}.ipynb)" if has_notebook else text

    def convert_span(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" not in _classes(el):
            return text
        tex = " ".join(el.get_text()[2:-2].split())
        if "table" in parent_tags:
            tex = tex.replace(r"\|", r"\Vert ").replace("|", r"\vert{}")
        return f"${tex}$"

    def convert_div(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" in _classes(el):
            return _displayed(el)
        if "admonition" not in _classes(el) or BREAK in text:
            return f"\n\n{text.strip()}\n\n"
        lines = _single_spaced(text.strip() + _end_of_proof(el)).splitlines()
        return "\n\n" + "\n".join(f"> {line}".rstrip() for line in lines) + "\n\n"

    def convert_p(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "admonition-title" in _classes(el):
            text = f"**{' '.join(text.split())}**"
        if "_inline" in parent_tags:
            return text.strip()
        # One line a paragraph, so that no marker of a quotation or list can fall inside a formula.
        return f"\n\n{' '.join(text.split())}\n\n"

    def convert_pre(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        listing = el.find_parent(class_=re.compile("^highlight-"))
        language = _classes(listing)[0].removeprefix("highlight-") if listing else ""
        code = el.get_text().rstrip()
        fence = "`" + max(["``", *re.findall("`+", code)], key=len)
        return f"\n\n{fence}{language.replace('default', 'python')}\n{code}\n{fence}\n\n"

    def convert_summary(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return ""  # convert_details writes the title.

    def convert_details(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        """A fold cannot span cells, so each piece of text between cells gets one."""
        title = " ".join(el.select("summary")[0].get_text().split())
        title = re.sub(r"\\[()]", "$", title.replace("<", "&lt;"))
        pieces = (text.strip() + _end_of_proof(el)).split(BREAK)
        if not pieces[0]:
            pieces[0] = "Click the folded cell below to open it."
        for n in range(0, len(pieces), 2):
            if pieces[n].strip():
                summary = f"<summary><b>{title}{', continued' * (n > 0)}</b></summary>"
                pieces[n] = f"<details>{summary}\n\n{pieces[n].strip()}\n\n</details>"
        return f"\n\n{BREAK.join(pieces)}\n\n"

    def convert_dt(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"\n\n**{text.strip()}**\n\n"

    def convert_dd(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"\n\n{text.strip()}\n\n"


def _end_of_proof(box: Tag) -> str:
    return "\n\n∎" if "argument" in _classes(box) else ""


def _displayed(formula: Tag) -> str:
    """Write a displayed formula on one line, so that no quotation marker falls inside it."""
    number = formula.select_one(".eqno")
    tex = " ".join("".join(formula.find_all(string=True, recursive=False)).split())
    tex = tex.removeprefix(r"\[").removesuffix(r"\]").strip()
    tag = rf" \tag{{{number.get_text().strip('()')}}}" if number else ""
    return f"\n\n$${tex}{tag}$$\n\n"
