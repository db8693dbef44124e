"""Change the body of a page, once Sphinx has numbered and linked everything in it."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from bs4.element import AttributeValueList, NavigableString

from ...classroom.handout import install_cell
from ...classroom.student_wheel import wheel_name
from ..page_python.outputs import Data, to_html
from .executed_notebooks import Cell, Notebook, still_picture

INDEX = "cell-index-"
"""A cell on the page has this class, followed by the cell's index in the notebook."""

CELL_BAR = '<div class="cell-bar"></div>'
SITE = "https://ADDRESS-OF-THIS-BOOK/"
"""The build cannot know where the site will be served, so the page replaces this address."""

FILL_IN_SITE = (
    "In the command, replace https://ADDRESS-OF-THIS-BOOK with the address of the book's site: "
    "the part of a chapter's address that comes before /book/."
)

NEEDS_MACHINE = (
    '<p class="machine-note">This cell needs more than a browser can give, so its output is always '
    "the book's. To run it, download the notebook.</p>"
)
OPEN_FILE = (
    '<div class="open-file"><label>Open a file of your own '
    '<input type="file" accept=".csv,.tsv,.txt,.xlsx,.mtx,.tra,text/*"></label>'
    '<p role="status">It stays on your machine: the page reads it, and sends nothing.</p></div>'
)
STILL_NOTICE = (
    '<p class="still-notice">The sliders and cells do not work, because they need JavaScript and a '
    "web server. If you opened this page as a file, run <code>python -m http.server</code> in the "
    "folder that holds <code>_static</code>, and open the address that it prints.</p>"
)


def parse(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def cells(body: Tag, notebook: Notebook) -> Iterator[tuple[Tag, Cell]]:
    """Yield each code cell on the page, with the same cell of the notebook."""
    for element in body.select("div.cell"):
        for name in element.get_attribute_list("class"):
            if name.startswith(INDEX):
                yield element, notebook.cells[int(name.removeprefix(INDEX))]


def tidy(body: BeautifulSoup) -> None:
    """Give proofs a title, fold dropdowns without a script, and mend ids and roles."""
    for element in body.select("#proof, #proof-content, #exercise-content, #solution-content"):
        if element.name == "div" or element.find_parent(class_="admonition"):
            del element["id"]
    for proof in body.select("div.proof:not(:has(> .admonition-title))"):
        if opening := next((text for text in proof.strings if text.startswith("Proof.")), None):
            opening.replace_with(opening.removeprefix("Proof.").lstrip())
        add_class(proof, "argument")
        proof.insert(0, parse('<p class="admonition-title">Proof</p>'))
    for entry in body.select("[role=doc-biblioentry]"):
        entry["role"] = "listitem"  # The other role is deprecated.
        for number in entry.select(":scope > .label"):
            number.decompose()  # The book cites by author and year.
    for question in body.select("div.admonition > .admonition-title"):
        if question.text.startswith("Predict") and question.parent:
            add_class(question.parent, "predict")
    for box in body.select("div.admonition.dropdown"):
        if title := box.select_one(":scope > .admonition-title"):
            box.name, title.name = "details", "summary"
            for link in title.select("a"):
                link.unwrap()
    for fold in body.select(".cell details.hide"):
        fold["class"] = "admonition"
        fold.select("summary")[0].replace_with(
            parse('<summary class="admonition-title">The code</summary>')
        )


def bind_punctuation(body: BeautifulSoup) -> None:
    """Keep a formula on one line with the full stop or bracket beside it."""
    for formula in body.select("span.math"):
        before, after = formula.previous_sibling, formula.next_sibling
        opening = isinstance(before, NavigableString) and re.search(r"[(“]$", before)
        closing = isinstance(after, NavigableString) and re.match(r"\S{1,4}(?!\w)|-", after)
        if opening or closing:
            unbroken = formula.wrap(body.new_tag("span", attrs={"class": "unbroken"}))
            if before and opening:
                unbroken.insert(0, opening[0])
                before.replace_with(opening.string[:-1])
            if after and closing:
                unbroken.append(closing[0])
                after.replace_with(closing.string[closing.end() :])


def add_places(body: BeautifulSoup) -> None:
    """Mark where the page gives each exercise a cell, and where a section lets a reader add one."""
    for exercise in body.select(".exercise[id]"):
        number = exercise.select_one(".caption-number")
        attributes = {
            "class": "cell-place",
            "id": f"try-{exercise['id']}",
            "data-exercise": number.text.strip() if number else "this exercise",
        }
        exercise.insert_after(body.new_tag("div", attrs=attributes))
    for section in body.select("section[id]:has(> :is(h1, h2, h3))"):
        own = [child for child in section.find_all(recursive=False) if child.name != "section"]
        if own[-1].name not in ("h1", "h2", "h3") and not own[-1].css.match(".cell, .cell-place"):
            attributes = {"class": "cell-place", "id": f"end-{section['id']}", "data-kind": "place"}
            own[-1].insert_after(body.new_tag("div", attrs=attributes))


def make_live(body: BeautifulSoup, notebook: Notebook, page: Path, images: Path) -> None:
    """Give the cells their outputs and room for buttons. Still pictures are written to `images`."""
    for element, cell in cells(body, notebook):
        element["id"] = cell.id
        for old in element.select(".cell_output"):
            old.decompose()
        tags = cell.metadata.get("tags", [])
        if "needs-machine" not in tags:
            element["data-source"] = cell.source
        if code := element.select_one(".cell_input"):
            code.append(parse(NEEDS_MACHINE if "needs-machine" in tags else CELL_BAR))
        shown = [] if "remove-output" in tags else cell.outputs
        html = "".join(to_html(output, _save_still(output, page, images)) for output in shown)
        element.append(parse(f'<div class="results">{html}</div>'))
    for sentence in body.select("p.open-file"):
        sentence.replace_with(parse(OPEN_FILE))
    if heading := body.select_one("h1"):
        heading.insert_after(parse(_page_bar(f"{page.stem}.ipynb") + STILL_NOTICE))


def add_class(element: Tag, name: str) -> None:
    element["class"] = AttributeValueList([*element.get_attribute_list("class"), name])


def _page_bar(notebook: str) -> str:
    install = install_cell(SITE + wheel_name())
    advice = to_html({"output_type": "display_data", "data": {"text/markdown": install["source"]}})
    return (
        '<div class="page-bar"><button type="button" class="run-all">Run all cells</button>'
        f'<a class="notebook" href="{escape(notebook)}" download>Download as a notebook</a></div>'
        f'<details class="install" data-cell="{escape(json.dumps(install))}">'
        f"<summary>Run the download in Jupyter or Colab</summary>{advice}"
        f'<p class="fill-in">{FILL_IN_SITE}</p></details>'
    )


def add_install_cell(download: Path) -> None:
    """Begin a notebook with the install command, for a reader without the page's scripts."""
    install = install_cell(SITE + wheel_name())
    install["source"] += f"\n\n{FILL_IN_SITE}"
    notebook = json.loads(download.read_text(encoding="utf-8"))
    notebook["cells"].insert(0, install)
    download.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def _save_still(output: Data, page: Path, images: Path) -> str:
    """Write the output's still picture, if it has one, and return its address from `page`."""
    if not (png := still_picture(output)):
        return ""
    path = images / f"{hashlib.sha256(png.encode()).hexdigest()[:16]}.png"
    images.mkdir(parents=True, exist_ok=True)
    path.write_bytes(base64.b64decode(png))
    depth = len(page.relative_to(images.parent).parts) - 1
    return f"{'../' * depth}{images.name}/{path.name}"
