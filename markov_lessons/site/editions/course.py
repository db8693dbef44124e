"""Read a course file. It is read as YAML's nodes, which know their lines and keep text as typed."""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import yaml

from ...classroom.assignment import Assignment, book_assignments, read_assignment
from .full_book import FullBook
from .own_assignments import publishable_source

FORMAT = 1
KEYS = ["format", "title", "chapters", "exams", "solutions", "assignments"]
NULL = "tag:yaml.org,2002:null"


@dataclass(frozen=True)
class Course:
    """A course file that has been checked. Chapters, exams and solutions are named by page."""

    title: str
    chapters: list[str]
    exams: list[str]
    solutions: list[str]
    assignments: dict[str, Assignment]
    """Each assignment, by its page."""
    assignment_texts: dict[str, str] = field(default_factory=dict)
    """The source of each of those pages, with its files embedded."""


class Mistake(Exception):
    """Its arguments are the number of a line, from 0, and what is wrong there."""


def read_course(path: Path, book: FullBook) -> Course:
    """Read a course file, or the one of this name that comes with the book."""
    shipped = {file.stem: file for file in sorted(book.root.glob("book/courses/*.yml"))}
    if not path.is_file() and str(path) not in shipped:
        raise ValueError(
            f"there is no course file {path}. Give the path of one, or one of {', '.join(shipped)}."
        )
    file = path if path.is_file() else shipped[str(path)]
    try:
        return _course(_fields(_parsed(file.read_bytes())), file.parent, book)
    except Mistake as mistake:
        line, message = mistake.args
        raise ValueError(f"{path}, line {line + 1}: {message}") from None


def _parsed(data: bytes) -> yaml.Node | None:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # YAML allows UTF-16.
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
        # Text that is pasted from a web page may have no-break spaces, which YAML takes as letters.
        return yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start)
        raise Mistake(line, "this is not UTF-8. Save the file as plain text, in UTF-8.") from None
    except yaml.reader.ReaderError as error:
        raise Mistake(
            text.count("\n", 0, error.position),
            f"it holds the control character U+{error.character:04X}. "
            "Delete that, and save the file as plain text, in UTF-8.",
        ) from None
    except yaml.MarkedYAMLError as error:
        # An unclosed quotation or list is noticed some way below the line on which it began.
        unclosed = any(word in (error.context or "") for word in ["flow", "quoted", "simple key"])
        mark = error.context_mark if unclosed and error.context_mark else error.problem_mark
        raise Mistake(
            mark.line if mark else 0,
            f"this is not YAML ({', '.join(filter(None, [error.context, error.problem]))}). "
            "Write `key: value`, indent with spaces, close each bracket and quotation, and put "
            "quotes round a title that holds a colon or begins with punctuation.",
        ) from None


def _mistake(node: yaml.Node, message: str) -> Mistake:
    return Mistake(node.start_mark.line, message)


def _fields(top: yaml.Node | None) -> dict[str, yaml.Node]:
    if not isinstance(top, yaml.MappingNode):
        raise Mistake(
            top.start_mark.line if top else 0,
            "a course file has lines such as `title: My course` and `chapters: [chains, hitting]`.",
        )
    for key, value in top.value:  # This comes first, since a later format may have other keys.
        if key.value == "format":
            _check_format(value)
    fields: dict[str, yaml.Node] = {}
    for key, value in top.value:
        name = _one_of(key, KEYS, "key")
        if name in fields:
            raise _mistake(key, f"`{name}` is given twice. Keep one of them.")
        fields[name] = value
    return fields


def _check_format(node: yaml.Node) -> None:
    found = _text(node, "the format")
    if found.isdecimal() and int(found) > FORMAT:
        raise _mistake(
            node,
            f"the file is in format {found}, and this markov-lessons reads format {FORMAT}. "
            "Install a later release.",
        )
    if found != str(FORMAT):
        raise _mistake(node, f"there is no format {found}. Write `format: {FORMAT}`.")


def _course(fields: dict[str, yaml.Node], folder: Path, book: FullBook) -> Course:
    title = _title(fields["title"]) if "title" in fields else book.title("index")
    chapters = [_one_of(node, book.chapters, "chapter") for node in _list(fields, "chapters")]
    if "chapters" not in fields:
        chapters = book.chapters
    elif not chapters:
        raise _mistake(fields["chapters"], "list a chapter, or delete this line to have them all.")
    exams = [book.exams[_one_of(node, book.exams, "exam")] for node in _list(fields, "exams")]
    solutions = []
    for node in _list(fields, "solutions"):
        name = _one_of(node, [*book.chapters, *book.exams], "chapter or exam")
        solutions.append(book.exams.get(name, name))
        if solutions[-1] not in chapters + exams:
            key = "exams" if name in book.exams else "chapters"
            raise _mistake(node, f"{name} is not among your `{key}`. Add it there, or delete it.")
    assignments: dict[str, Assignment] = {}
    texts = {}
    for node in _list(fields, "assignments"):
        with _at(node):
            assignment = _assignment(_text(node, "an assignment"), folder)
            text = publishable_source(assignment, chapters)
        page = f"assignments/{assignment.name}"
        if page.casefold() in map(str.casefold, assignments):
            raise _mistake(
                node,
                f"two assignments are called {assignment.name}, and each needs a page of its own. "
                "Delete one, or rename its two files.",
            )
        assignments[page], texts[page] = assignment, text
    return Course(title, chapters, exams, solutions, assignments, texts)


def _assignment(name: str, folder: Path) -> Assignment:
    ours = book_assignments()
    path = folder / Path(name.replace("\\", "/")).expanduser()
    if path.name.endswith((".checks.py", ".ipynb")):
        raise ValueError(f"name the assignment's notebook, the file that ends in .md, not {name}.")
    if path.suffix != ".md":
        path = path.with_name(f"{path.name}.md")
    if name in ours:
        if path.is_file() and not path.samefile(ours[name]):
            raise ValueError(
                f"{name} is both one of the book's assignments and the file {path}. "
                f"Write {name}.md for yours, or move that file to have the book's."
            )
        path = ours[name]
    elif not path.is_file():
        beside = [str(Path(name).with_name(file.name)) for file in path.parent.glob("*.md")]
        raise ValueError(
            f"there is no file {path}, and the book has no assignment {name}."
            f"{_suggestion(name, [*ours, *beside])} "
            f"Give a path from the course file's folder, or one of {', '.join(ours)}."
        )
    return read_assignment(path.absolute())


@contextmanager
def _at(node: yaml.Node) -> Iterator[None]:
    """Give the node's line to any refusal."""
    try:
        yield
    except (ValueError, OSError, RuntimeError) as error:  # ~nobody gives a RuntimeError.
        raise _mistake(node, str(error)) from None


def _list(fields: dict[str, yaml.Node], key: str) -> list[yaml.Node]:
    """Return the entries under a key, of which no two are the same. The key may be missing."""
    if key not in fields or fields[key].tag == NULL:
        return []
    if not isinstance(node := fields[key], yaml.SequenceNode):
        example = "exam-first, exam-second" if key == "exams" else "chains, stationary"
        raise _mistake(node, f"`{key}` must be a list of names, as in `{key}: [{example}]`.")
    names = [_text(entry, f"each entry of `{key}`") for entry in node.value]
    for place, entry in enumerate(node.value):
        if names[place] in names[:place]:
            raise _mistake(entry, f"{names[place]} is listed twice in `{key}`. Delete one.")
    return list(node.value)


def _text(node: yaml.Node, what: str) -> str:
    if not isinstance(node, yaml.ScalarNode):
        raise _mistake(
            node, f"{what} must be text. Put quotes round it if it holds brackets or a colon."
        )
    if not node.tag.startswith("tag:yaml.org,2002:"):
        raise _mistake(node, f"{what} begins with `!`, so put quotes round it.")
    if not (text := " ".join(node.value.split())):
        raise _mistake(node, f"{what} is empty. Fill it in, or delete it.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise _mistake(node, f"{what} holds a control character. Use single quotes round it.")
    return text


def _title(node: yaml.Node) -> str:
    title, after = _text(node, "the title"), (node.end_mark.buffer or "")[node.end_mark.pointer :]
    if isinstance(node, yaml.ScalarNode) and node.style is None and re.match(r" +#\S", after):
        raise _mistake(node, "YAML would cut the title short at the `#`, so put quotes round it.")
    return title


def _one_of(node: yaml.Node, choices: Collection[str], kind: str) -> str:
    if (name := _text(node, f"each {kind}")) not in choices:
        raise _mistake(
            node,
            f"there is no {kind} `{name}`.{_suggestion(name, choices)} "
            f"Choose from {', '.join(choices)}.",
        )
    return name


def _suggestion(name: str, choices: Collection[str]) -> str:
    close = get_close_matches(name.lower(), choices, n=1)
    return f" Did you mean `{close[0]}`?" if close else ""
