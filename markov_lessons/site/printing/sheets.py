"""Writes the problem sheets, in sheets/, from the exercises and solutions that the pages hold."""

import re
import shutil
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from bs4 import Tag

from ..building.pages import add_class, parse
from .paper import Imprint, fit_for_paper, one, read, resolve, resources, text
from .sheet_pages import EXAMINATION, EXERCISES, Sheet, index_page, link_from_book, sheet_page

FOLDER, TOP = "sheets", "../"
MARKS = re.compile(r"\[\d+\]")


@dataclass
class Sheets:
    """Collects from each page as Sphinx writes it. A sheet may cite any page, so it comes last."""

    sheets: list[Sheet] = field(default_factory=list)
    statements: dict[str, str] = field(default_factory=dict)
    """The HTML of each statement, numbered equation and exercise, by its address."""
    numbers: dict[str, str] = field(default_factory=dict)
    """What the book calls the place at each address, such as "Section 9.4"."""

    def add(self, page: str, body: Tag) -> None:
        """Note what a page holds, and link it to its sheets if it has any."""
        page += ".html"
        exercises, solutions = [], {}
        for element in body.find_all(id=True):
            classes, address = element.get_attribute_list("class"), f"{page}#{element['id']}"
            if "solution" in classes:
                solutions[str(element["id"]).removeprefix("solution-")] = str(element)
            elif {"proof", "math", "exercise"} & {*classes} and not _in_solution(element):
                self.statements[address] = str(element)
                if "exercise" in classes:
                    exercises.append(element)
            if number := _number(element):
                self.numbers[address] = number
                self.numbers.setdefault(f"{page}#", number)
        if instructions := body.find("div", class_="exam-instructions"):
            sheet, first = _examination(page, body, instructions), instructions
        elif exercises:
            labels = [str(exercise["id"]) for exercise in exercises]
            questions = {label: self.statements[f"{page}#{label}"] for label in labels}
            answers = {label: solutions[label] for label in labels if label in solutions}
            sheet, first = Sheet(EXERCISES, page, _title(body), questions, answers), exercises[0]
        else:
            return
        self.sheets.append(sheet)
        first.insert_before(parse(link_from_book(sheet, "../" * page.count("/") + f"{FOLDER}/")))

    def write(self, site: Path, front: str, own: str) -> None:
        """Write the sheets and their list. `own` is the address of our scripts, from `_static`."""
        folder = site / FOLDER
        # An earlier build may have had solutions that this one withholds.
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        imprint, scripts = Imprint.on(read(site, front)), f"{TOP}_static/{own}printing/"
        for sheet in self.sheets:
            questions = {k: self._on_paper(v, sheet.page) for k, v in sheet.questions.items()}
            solutions = {k: self._on_paper(v, sheet.page) for k, v in sheet.solutions.items()}
            cited = self._cited(sheet, [*questions.values()]) if sheet.kind is EXERCISES else ""
            tags = resources(site, [sheet.page], TOP)
            for shown in [{}, solutions] if solutions else [{}]:
                html = sheet_page(sheet, imprint, questions, shown, cited, tags, scripts)
                (folder / sheet.file(solved=bool(shown))).write_text(html, encoding="utf-8")
        styles = [tag for tag in resources(site, [front], TOP) if tag.startswith("<link")]
        index = index_page(sorted(self.sheets, key=Sheet.place), imprint, front, styles, scripts)
        (folder / "index.html").write_text(index, encoding="utf-8")

    def _on_paper(self, html: str, page: str) -> Tag:
        """Parse a part of `page`. Its links lead to the book, and name their targets by number."""
        part = parse(html)
        fit_for_paper(part, page, TOP)
        for element in part.find_all(True):
            del element["id"], element["data-source"]
        for link in part.find_all("a", href=True):
            if not (address := urlsplit(str(link["href"]))).scheme:
                target = resolve(page, str(link["href"]))
                link["href"] = f"{TOP}{quote(target)}#{address.fragment}"
                number = self.numbers.get(f"{target}#{unquote(address.fragment)}", "")
                if number.rpartition(" ")[2] not in link.text:
                    link.string = (
                        number if number.startswith("Section") else f"{link.text} ({number})"
                    )
        for title in part.find_all("p", class_="admonition-title"):
            if title.text.startswith("Hint") and title.parent and not _in_solution(title):
                add_class(title.parent, "hint")
        for marks in part.find_all("strong"):
            if MARKS.fullmatch(marks.text):
                marks["class"] = "marks"
        return part

    def _cited(self, sheet: Sheet, questions: list[Tag]) -> str:
        """Return a copy of each statement, equation or exercise that a question or hint cites."""
        links = (str(link["href"]) for part in questions for link in part.find_all("a", href=True))
        copies = []
        for link in dict.fromkeys(links):
            page, _, label = (address := unquote(link.removeprefix(TOP))).partition("#")
            if address in self.statements:
                copy = self._on_paper(self.statements[address], page)
                for hint in copy.select(".hint"):
                    hint.decompose()
                own = f' data-label="{escape(label)}"' if page == sheet.page else ""
                copies.append(f'<div data-address="{escape(link)}"{own}>{copy}</div>')
        return "".join(copies)


def _in_solution(element: Tag) -> bool:
    return element.find_parent(class_="solution") is not None


def _number(element: Tag) -> str:
    """Return "Theorem 2.3", "Section 2.1" or "Chapter 2" for a statement or a section's label."""
    if "proof" in element.get_attribute_list("class"):
        number = element.find(class_="caption-number")
        return number.text.strip() if number else ""
    if element.name == "section" or (element.name == "span" and not element.contents):
        for section in [element, *element.parents]:
            heading = section.find(["h1", "h2"], recursive=False)
            if heading and (number := heading.find(class_="section-number")):
                return (
                    f"{'Chapter' if heading.name == 'h1' else 'Section'} {number.text.strip(' .')}"
                )
    return ""


def _title(body: Tag) -> str:
    return text(body, "h1").removesuffix("#")


def _examination(page: str, body: Tag, instructions: Tag) -> Sheet:
    """Split each section "Question N" of an examination from its marking scheme."""
    questions, schemes = {}, {}
    for heading in body.find_all("h2"):
        if re.search(r"Question \d", heading.text) and heading.parent:
            label, question = str(heading.parent["id"]), parse(str(heading.parent))
            if folds := one(question, "section").find_all("details", recursive=False):
                schemes[label] = "".join(str(fold.extract()) for fold in folds)
            questions[label] = str(question)
    key = body.find("div", class_="marking-key")
    preambles = str(instructions), str(key or "")
    return Sheet(EXAMINATION, page, _title(body), questions, schemes, *preambles)
