"""Read a typed matrix or list of arrows. The chain may be unfinished, so no sum is checked."""

import re
import warnings
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ....core.errors import ChainError
from ....files.cells import SPACES, Row, Sheet, split
from ....files.document import Document
from ....files.entries import Entries, Entry
from ....files.layouts import edge_lists, matrices
from ....files.numerals import BLANKS, exact, is_numeric

UNKNOWN = "?"
"""The weight of an arrow that has not yet been given one."""

STAND_IN = "+0.000e-00"
"""A number that nobody types, which takes the place of `UNKNOWN` while a layout is recognised."""

MAX_CHARACTERS = 20_000

MATRIX = "a matrix"
NO_CHAIN = "this is not yet a matrix or a list of arrows."
ADVICE = (
    "Type a matrix with one row to a line and its entries separated by spaces, or type one arrow "
    "to a line, as in A -> B 1/2."
)

_ARROW = r"(?:(?<![-<=])[-–—=]{1,3}>|[→⟶⇒])"
_NAME = r'(?:"[^"]+"|[^\s"]+?)'
_WORDS = r'(?:"[^"]+"|[^"]+?)'
_WEIGHT = r"\S+(?: %| ?/ ?\S+)?"
_LINES = [  # If only a space comes before the weight, the second name must be one word or quoted.
    re.compile(rf"({_WORDS}) ?{_ARROW} ?({_WORDS}) ?(?:[:=;]|, ) ?({_WEIGHT})"),
    re.compile(rf"({_WORDS}) ?{_ARROW} ?({_NAME})(?: ?[ ,] ?({_WEIGHT}))?"),
]
_UNQUOTED = re.compile(rf"({_WORDS}) ?{_ARROW} ?({_WORDS}) ({_WEIGHT})")
"""Fits "a -> b rate 2" too, so it counts only if the second name also begins a line."""
_BRACKETED = re.compile(r"\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?(\[\s*[-\d.\[][^A-Za-df-z]*\])\)?;?\s*")


class Reading(NamedTuple):
    """What a text holds. An arrow is the positions of two states, and the text of its weight."""

    states: list[str]
    arrows: list[tuple[int, int, str]]
    kind: str
    form: str
    note: str


def read_text(text: str, kind: str, form: str) -> Reading:
    """Read the text. `form`, "matrix" or "arrows", decides only where both would fit.

    >>> read_text("wet -> dry 1/3", "probabilities", "matrix")[:2]
    (['wet', 'dry'], [(0, 1, '1/3')])
    """
    if len(text) > MAX_CHARACTERS:
        raise ChainError(f"this has more than {MAX_CHARACTERS:,} characters. Type a smaller chain.")
    with warnings.catch_warnings(record=True, action="always") as heard:
        found = _entries(text, form)
    states, form = list(map(str, found.states)), "matrix" if found.layout == MATRIX else "arrows"
    weights = _weights(found)
    notes = [f"Read as {found.layout}." if states else ""]
    notes += [sentences(str(warning.message)) for warning in heard or ()]
    diagonal = _generator_diagonal(weights)
    rows, columns = (_sums_to_one(weights, len(states), axis) for axis in (0, 1))
    has_loop = any(i == j for i, j in weights)  # Rates have none.
    says = "rates" if diagonal else found.kind or ("probabilities" if rows and has_loop else None)
    if says in ("probabilities", "rates") and says != kind:
        kind = says
        notes.append(f"The numbers are now taken to be {kind}.")
    elif kind == "rates" and rows:
        notes.append("The numbers are taken to be rates. If they are not, change Numbers above.")
    if kind == "probabilities" and form == "matrix" and columns and not rows:
        notes.append(
            "The columns sum to 1, and the rows do not. Here row i holds the moves out of state i, "
            "so type each column as a row."
        )
    arrows = [(i, j, x) for (i, j), x in weights.items() if i != j or i not in diagonal]
    return Reading(states, arrows, kind, form, " ".join(notes))


def sentences(message: str) -> str:
    """Give a message its capital, and drop any sentence that offers an option of `read_chain`."""
    kept = " ".join(part for part in re.split(r"(?<=[.?]) (?=[A-Z])", message) if "(--" not in part)
    return kept[:1].upper() + kept[1:]


def _entries(text: str, form: str) -> Entries:
    text = text.replace("“", '"').replace("”", '"') if '"' not in text else text
    if bracketed := _BRACKETED.fullmatch(text):  # A list of lists, or MATLAB's [a b; c d].
        rows = re.split(r"[\];]|(?<!,)\n", bracketed[1])
        text = "\n".join(filter(None, (re.sub(r"[\[,\s'\"]+", " ", row).strip() for row in rows)))
    tidy = (" ".join(line.split()) for line in normalize("NFC", text).lstrip("\ufeff").splitlines())
    lines = {k: line for k, line in enumerate(tidy, 1) if line and not line.startswith("# ")}
    bare = list(map(_without_quotations, lines.values()))
    only_names = form == "arrows" and not any(re.search("[ ,;]", line) for line in bare)
    if not lines or only_names or any(re.search(_ARROW, line) for line in bare):
        return _arrows(lines)
    try:
        return _table(split(text, spaces=True), form)
    except ChainError as error:
        raise ChainError(_uneven_row(lines) or f"{sentences(str(error))} {ADVICE}") from None


def _uneven_row(lines: dict[int, str]) -> str | None:
    """Name the row that keeps lines of numbers from being a square, if most of them are right."""
    rows = {line: text.split() for line, text in lines.items()}
    wrong = [line for line, row in rows.items() if len(row) != len(rows)]
    if not 0 < len(wrong) <= len(rows) / 2 or not all(map(is_numeric, rows.values())):
        return None
    return (
        f"line {wrong[0]} should have {len(rows)} entries, one for each state, and has "
        f"{len(rows[wrong[0]])}. Write 0 where there is no arrow."
    )


def _without_quotations(line: str) -> str:
    return re.sub(r'"[^"]*"', "x", line)


def _arrows(lines: dict[int, str]) -> Entries:
    """Read lines such as `A -> B 1/2`. A name alone is a state. States keep the lines' order."""
    moves, firsts = [], []
    sources = {re.split(_ARROW, text)[0].strip(' "') for text in lines.values()}
    for line, text in lines.items():
        count = len(re.findall(_ARROW, _without_quotations(text)))
        found = _LINES[0].fullmatch(text) or _LINES[1].fullmatch(text)
        if not found and (loose := _UNQUOTED.fullmatch(text)) and loose[2] in sources:
            found = loose
        if count == 1 and found:
            source, target, weight = (part.strip('"') for part in found.groups(UNKNOWN))
            moves.append((source, target, weight, line))
            firsts.append(source)
        elif count == 0 and re.fullmatch(_NAME, text):
            firsts.append(text.strip('"'))
        else:
            raise ChainError(
                f"line {line} is not one arrow. Write it as in A -> B 1/2, and put double "
                "quotation marks round a name of several words."
            )
    states = list(dict.fromkeys([*firsts, *(move[1] for move in moves)]))
    entries = [Entry(states.index(i), states.index(j), x, line) for i, j, x, line in moves]
    return Entries(states, entries, "a list of arrows")


def _table(sheet: Sheet, form: str) -> Entries:
    """Read a table as a file is read, unless it is as the page writes it or is a plain square."""
    if not sheet.rows:
        raise ChainError(NO_CHAIN)
    top, *body = sheet.rows
    spaced = sheet.delimiter == SPACES
    if spaced and top.cells == [row.cells[0] for row in body]:
        return _named_both_ways(top.cells, body)
    rows = [Row(k, [STAND_IN if x == UNKNOWN else x for x in cells]) for k, cells in sheet.rows]
    numeric = all(is_numeric(row.cells) for row in rows)
    square = all(len(row.cells) == len(rows) and row.cells[0] for row in rows)
    if not (numeric and square):
        layout = "matrix" if numeric and form == "matrix" else None
        found = _recognised(Document(sheet._replace(rows=rows), layout=layout))
        if len(found.states) > 1:  # Otherwise the text has been taken for headings.
            return found
    if square:
        return matrices.square_in(rows, spaced, header=False)
    raise ChainError(NO_CHAIN)


def _named_both_ways(names: list[str], rows: list[Row]) -> Entries:
    """Read the form that the page writes, in which no name is taken for a heading or a total."""
    entries = []
    for i, (line, [_, *texts]) in enumerate(rows):
        if len(texts) != len(names):
            raise ChainError(
                f"line {line} should have a name and {len(names)} entries, one for each state, "
                f"and has {len(texts)}."
            )
        entries += [Entry(i, j, text, line) for j, text in enumerate(texts) if text not in BLANKS]
    return Entries(names, entries, MATRIX)


def _recognised(document: Document) -> Entries:
    found = (
        edge_lists.with_header(document)
        or matrices.with_labels(document)
        or edge_lists.three_columns(document)
        or matrices.square(document)
    )
    if found.observed:
        raise ChainError("the arrows have no column of probabilities or rates.")
    return found


def _weights(found: Entries) -> dict[tuple[int, int], str]:
    """Return the text of each weight that is not zero."""
    weights, lines = {}, dict[tuple[int, int], int]()
    for i, j, entry, line in found.entries:
        text = UNKNOWN if entry == STAND_IN else entry
        if (earlier := lines.setdefault((i, j), line)) != line:
            raise ChainError(
                f"lines {earlier} and {line} both give the arrow from {found.states[i]} to "
                f"{found.states[j]}. Keep one of them."
            )
        if text != UNKNOWN and exact(text) is None:
            raise ChainError(
                f"line {line} has “{text[:40]}” in place of a number. Write one such as 1/3, 0.25 "
                "or 25%."
            )
        if exact(text) != 0:
            weights[i, j] = text.replace(" ", "")
    return weights


def _sums_to_one(weights: dict[tuple[int, int], str], size: int, axis: int) -> bool:
    """Return whether the weights out of each state, or into it if `axis` is 1, sum to 1."""
    sums = [Fraction(0)] * size
    for pair, text in weights.items():
        sums[pair[axis]] += exact(text) or 0
    return set(sums) == {1}


def _generator_diagonal(weights: dict[tuple[int, int], str]) -> set[int]:
    """Return the rows whose diagonal entry is negative and makes the row sum to 0."""
    values = {pair: exact(text) or Fraction(0) for pair, text in weights.items()}
    negative = {i for (i, j), value in values.items() if i == j and value < 0}
    return {k for k in negative if sum(x for (i, _), x in values.items() if i == k) == 0}
