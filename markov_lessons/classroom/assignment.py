"""Reading an assignment: a MyST notebook NAME.md with the solutions, and NAME.checks.py."""

import ast
import inspect
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any

from ..locations import book_sources
from .checks.declaring import QUESTION_NAME, Check, by_question, extract, run_source
from .drill_questions import INSTRUCTION, Drill, drill_key, keyed_source, split_at_drills
from .formats import KEY, NOTEBOOK_FORMAT, require_format

_MARKER = re.compile(r"\s*#+ *(BEGIN|END) (SOLUTION|HIDDEN TESTS)\s*", re.IGNORECASE)
_WRITTEN = re.compile(
    rf"^#+ *BEGIN WRITTEN +({QUESTION_NAME}): *(\d+(?:\.\d+)?) marks? *\n"
    r"(.*?)^#+ *MARKING SCHEME *\n(.*?)^#+ *END WRITTEN *$",
    re.MULTILINE | re.DOTALL,
)
_WRITTEN_MARKER = re.compile(r"(?:BEGIN|END)[ _]*WRITTEN|(?im:^\W*(?:begin|end)[ _]*written\b)")
_HEADING = re.compile(r"^#+ +(.+)", re.MULTILINE)


class _MarkerError(ValueError):
    """A mistake in the markers of a cell, `below` lines under the cell's first."""

    def __init__(self, message: str, source: str, below: int) -> None:
        super().__init__(message)
        self.source, self.below = source, below

    def place(self, text: str) -> str:
        above, found, _ = text.partition(self.source)
        line = above.count("\n") + self.below + 1
        return f", line {line}" if found else ""


@dataclass(frozen=True)
class Cell:
    """One cell of a notebook."""

    is_code: bool
    source: str
    tags: tuple[str, ...]

    def parts(self) -> list[str]:
        """Split the cell at its solution markers. The parts at odd indices are solutions."""
        parts: list[list[str]] = [[]]
        opened = 0
        for number, line in enumerate(self.source.split("\n")):
            mistake = ""
            if not (marker := _MARKER.fullmatch(line)):
                if re.search(r"(BEGIN|END)[ _]*SOLUTION", line):
                    mistake = f"{line.strip()!r} is not a marker: write ### BEGIN SOLUTION."
                parts[-1].append(line)
            elif marker[2].upper() != "SOLUTION":
                mistake = "hidden tests belong in the file of checks, under @hidden."
            elif (marker[1].upper() == "BEGIN") == (len(parts) % 2 == 1):
                parts.append([])
                opened = number
            elif len(parts) % 2 == 0:
                break  # A second solution begins inside the first.
            else:
                mistake = f"{line.strip()} has no ### BEGIN SOLUTION above it in its cell."
            if mistake:
                raise _MarkerError(mistake, self.source, number)
        if len(parts) % 2 == 0:
            mistake = "### END SOLUTION is missing from the solution that begins here."
            raise _MarkerError(mistake, self.source, opened)
        return ["".join(f"{line}\n" for line in part) for part in parts]


@dataclass(frozen=True)
class Question:
    """A question's heading and its checks."""

    title: str
    checks: list[Check]

    @property
    def marks(self) -> float:
        return sum(check.marks for check in self.checks)


@dataclass(frozen=True)
class Written:
    """A question that a person marks. Students never receive its `answer` or its `scheme`."""

    title: str
    prompt: str
    marks: float
    answer: str
    scheme: str


@dataclass(frozen=True)
class Assignment:
    """An assignment whose notebook and checks have been read and agree with each other.

    `questions` are marked by checks, and `written` by a person. Among the `cells`, an empty one
    tagged "written" stands for each written answer.
    """

    path: Path
    title: str
    cells: tuple[Cell, ...]
    questions: Mapping[str, Question]
    defaults: Mapping[str, Any]
    checks_source: str
    definitions: Mapping[str, Any]
    written: Mapping[str, Written]
    drills: Mapping[str, Drill] = field(default_factory=dict)
    """The questions that are drills, by the name of the parameter that holds each problem."""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def worth(self) -> dict[str, float]:
        """The marks of each question, of either kind, in the order of the notebook."""
        marks = {name: q.marks for name, q in self.questions.items()}
        marks |= {name: q.marks for name, q in self.written.items()}
        return {tag: marks[tag] for cell in self.cells for tag in cell.tags if tag in marks}

    @property
    def marks(self) -> float:
        return sum(self.worth.values())

    @property
    def automatic_marks(self) -> float:
        return sum(question.marks for question in self.questions.values())

    @property
    def checks(self) -> dict[str, list[Check]]:
        return {name: question.checks for name, question in self.questions.items()}

    @property
    def visible_checks(self) -> dict[str, list[Check]]:
        return {name: [c for c in checks if not c.hidden] for name, checks in self.checks.items()}

    @property
    def has_hidden(self) -> dict[str, bool]:
        return {name: any(c.hidden for c in checks) for name, checks in self.checks.items()}

    def parameters(self, seed: str | None = None, student: str = "") -> dict[str, Any]:
        """Return a student's own parameters, or the notebook's if there is no seed."""
        if seed is None or not self.defaults:
            return dict(self.defaults)
        key = drill_key(seed, self.name)
        problems = {name: drill.problem(key, student) for name, drill in self.drills.items()}
        if problems.keys() == self.defaults.keys():
            return problems
        if "parameters" not in self.definitions:
            raise ValueError(f"a seed needs `parameters(rng)` in {checks_path(self.path).name}.")
        drawn = self.definitions["parameters"](Random(f"{seed}/{self.name}/{student.casefold()}"))
        return _as_literals(
            {name: drawn.get(name, default) for name, default in self.defaults.items()} | problems
        )

    def keyed(self, key: str) -> "Assignment":
        """Return a copy for the grader alone, whose checks can remake each student's drills."""
        if not self.drills:
            return self
        source = keyed_source(self.checks_source, key)
        definitions = run_source(source, str(checks_path(self.path)))
        checks = by_question(definitions)
        questions = {name: replace(q, checks=checks[name]) for name, q in self.questions.items()}
        return replace(self, questions=questions, checks_source=source, definitions=definitions)

    def source_of(self, checks: Iterable[Check]) -> str:
        """Return the code of these checks and of all that they use, and nothing else."""
        wanted = {id(check) for check in checks}
        names = [name for name, item in self.definitions.items() if id(item) in wanted]
        return extract(self.checks_source, names)

    def given(self) -> list[str]:
        """Return the code cells that students receive complete, such as the imports."""
        others = {"parameters", *self.questions}
        return [cell.source for cell in self.cells if cell.is_code and others.isdisjoint(cell.tags)]


def _as_literals(parameters: dict[str, Any]) -> dict[str, Any]:
    """Return the parameters, or raise ValueError unless both Python and JSON can hold them."""
    try:
        json.dumps(parameters)
        return ast.literal_eval(repr(parameters))
    except (ValueError, TypeError, SyntaxError):
        raise ValueError(
            f"parameters must be Python's own numbers, strings, lists or dicts: {parameters}."
        ) from None


def checks_path(notebook: Path) -> Path:
    """Return the path of the file of checks that belongs to an assignment's notebook."""
    return notebook.with_suffix(".checks.py")


def book_assignments() -> dict[str, Path]:
    """Return the paths of the book's own assignments, by name."""
    folder = book_sources() / "book" / "assignments"
    names = [path.name.removesuffix(".checks.py") for path in sorted(folder.glob("*.checks.py"))]
    return {name: folder / f"{name}.md" for name in names}


def read_assignment(name: str | Path) -> Assignment:
    """Read one of the book's assignments by its name, or any other by its path."""
    path = book_assignments().get(str(name), Path(name))
    if path.suffix != ".md":
        path = path.with_name(f"{path.name}.md")
    if not path.is_file():
        names = ", ".join(book_assignments())
        raise ValueError(f"there is no assignment {name}. Give the path of one, or one of {names}.")
    if not checks_path(path).is_file():
        raise ValueError(f"{path} needs its checks beside it, in {checks_path(path).name}.")
    try:
        return _read(path.resolve())
    except _MarkerError as error:
        place = error.place(path.read_text(encoding="utf-8-sig"))
        raise ValueError(f"in the assignment {path}{place}: {error}") from error
    except Exception as error:  # the lecturer's own code runs here, and may raise anything
        kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
        raise ValueError(f"in the assignment {path}: {kind}{error}") from error


def _read(path: Path) -> Assignment:
    import jupytext

    notebook = jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt="md:myst")
    if KEY not in notebook.metadata:
        raise ValueError(f"the front matter needs the line `{KEY}: {{format: {NOTEBOOK_FORMAT}}}`.")
    require_format(version := notebook.metadata[KEY].get("format"), "it", NOTEBOOK_FORMAT)
    cells, written = _separate_written(
        Cell(cell.cell_type == "code", cell.source, tuple(cell.metadata.get("tags", ())))
        for cell in notebook.cells
    )
    cells, drills = _expand_drills(cells)
    if (written or drills) and version != NOTEBOOK_FORMAT:  # format 1 would hand them out as text
        what = "written questions" if written else "drills"
        raise ValueError(f"{what} need `{KEY}: {{format: {NOTEBOOK_FORMAT}}}` at the top.")
    source = checks_path(path).read_text(encoding="utf-8-sig")
    source += "".join(drill.checks() for drill in drills.values())
    definitions = run_source(source, str(checks_path(path)))
    functions = Counter(n.name for n in ast.parse(source).body if isinstance(n, ast.FunctionDef))
    if twice := [name for name, count in functions.items() if count > 1]:
        raise ValueError(f"two functions are called {twice[0]}, so one of them would be lost.")

    checks, questions, defaults = by_question(definitions), {}, dict[str, Any]()
    headings = []
    for cell in cells:
        parts = cell.parts()
        if not cell.is_code:
            headings += _HEADING.findall("".join(parts[::2]))
        elif "parameters" in cell.tags:
            exec(cell.source, {}, defaults)
        elif names := [tag for tag in cell.tags if tag in checks]:
            questions[names[0]] = Question(headings[-1] if headings else "", checks[names[0]])
        elif len(parts) > 1:
            raise ValueError(f"this cell needs the tag of a question with checks:\n{cell.source}")
    # These are long, so they come after the numbers, which a student must be able to read.
    defaults |= {name: drill.problem() for name, drill in drills.items()}
    if not (checks or written):
        raise ValueError("there are no checks. Declare them with @visible and @hidden.")
    for name, question_checks in checks.items():
        if name in written:
            raise ValueError(f"{name} is a written question, so it cannot have checks too.")
        if name not in questions:
            raise ValueError(f"{name} has checks, but no cell has `:tags: [{name}]`.")
        if all(check.hidden for check in question_checks) or not questions[name].marks:
            raise ValueError(f"{name} needs a visible check, and a check with marks.")
        for check in question_checks:
            if unknown := set(list(inspect.signature(check.function).parameters)[1:]) - {*defaults}:
                raise ValueError(f"a check of {name} takes {min(unknown)}, which is no parameter.")
    title = headings[0] if headings else path.stem
    defaults = _as_literals(defaults)
    return Assignment(path, title, cells, questions, defaults, source, definitions, written, drills)


def _expand_drills(cells: tuple[Cell, ...]) -> tuple[tuple[Cell, ...], dict[str, Drill]]:
    """Replace each line that asks for a drill by the cells that show it and take its answer."""
    kept: list[Cell] = []
    drills: dict[str, Drill] = {}
    taken = {tag for cell in cells for tag in cell.tags}
    for cell in cells:
        if drills and "parameters" in cell.tags:
            raise ValueError("the cell tagged `parameters` must come before the first drill.")
        for part in [cell.source] if cell.is_code else split_at_drills(cell.source):
            if isinstance(part, str):
                kept.append(replace(cell, source=part))
                continue
            if part.name in taken:
                raise ValueError(f"two questions are called {part.name}.")
            if "parameters" not in taken:
                kept.append(Cell(True, "", ("parameters", "hide-input")))
            taken |= {part.name, "parameters"}
            drills[part.variable] = part
            kept += [
                Cell(False, INSTRUCTION.format(name=part.name), ()),
                Cell(True, part.showing(), (part.variable,)),
                Cell(True, part.solution(), (part.name,)),
            ]
    return tuple(kept), drills


def _separate_written(cells: Iterable[Cell]) -> tuple[tuple[Cell, ...], dict[str, Written]]:
    """Take the model answers and marking schemes out of the cells, and return both."""
    kept: list[Cell] = []
    written: dict[str, Written] = {}
    title = prompt = ""
    for cell in cells:
        for text, block in _written_blocks(cell):
            kept.append(Cell(cell.is_code, text, cell.tags))
            if not cell.is_code:
                # The text below each heading follows the heading in this list.
                *above, below = _HEADING.split("".join(kept[-1].parts()[::2]))
                title, prompt = (above[-1], below) if above else (title, f"{prompt}\n{below}")
            if block:
                name, marks, answer, scheme = (part.strip() for part in block.groups())
                if name in written:
                    raise ValueError(f"two written questions are called {name}.")
                if not (float(marks) and answer and scheme):
                    raise ValueError(f"{name} needs marks, a model answer and a marking scheme.")
                written[name] = Written(title, prompt.strip(), float(marks), answer, scheme)
                kept.append(Cell(False, "", (name, "written")))
                prompt = ""
    return tuple(kept), written


def _written_blocks(cell: Cell) -> Iterator[tuple[str, re.Match[str] | None]]:
    """Yield each written question's block with the text above it, and then the remaining text."""
    blocks = [] if cell.is_code else list(_WRITTEN.finditer(cell.source))
    stray_scheme = re.search(r"(?m)^#+ *MARKING SCHEME", _WRITTEN.sub("", cell.source))
    if len(_WRITTEN_MARKER.findall(cell.source)) != 2 * len(blocks) or stray_scheme:
        # The blocks that are in order become blank lines, and the first marker left is at fault.
        rest = _WRITTEN.sub(lambda block: "\n" * block[0].count("\n"), cell.source)
        stray = _WRITTEN_MARKER.search(rest) or re.search("MARKING SCHEME", rest)
        stray = stray or _WRITTEN_MARKER.search(cell.source)
        raise _MarkerError(
            "a written question needs three lines of exactly this form, with no code cell "
            "between them: `### BEGIN WRITTEN q2: 3 marks`, `### MARKING SCHEME` and "
            "`### END WRITTEN`.",
            cell.source,
            stray.string.count("\n", 0, stray.end()) if stray else 0,
        )
    start = 0
    for block in blocks:
        yield cell.source[start : block.start()], block
        start = block.end()
    yield cell.source[start:], None
