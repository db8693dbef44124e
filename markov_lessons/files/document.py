"""What a layout's recogniser is given: a file's cells, and what the user said about them."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from .cells import SPACES, Row, Sheet
from .headings import is_total
from .numerals import is_number, is_numeric

HEADER_ROWS = 30
"""A header is looked for among this many rows at the top of a file."""


@dataclass(frozen=True)
class Document:
    """The cells of a file, the suffix of its name, and the options of `read_chain`.

    `rows`, `table` and `body` leave out more and more of what people put round a table.
    """

    sheet: Sheet
    suffix: str = ""
    kind: str | None = None
    layout: str | None = None
    column: str | None = None
    header: bool | None = None
    missing: list[str] = field(default_factory=list)
    transpose: bool = False
    no_exit: str | None = None
    by: str | None = None
    time: str | None = None
    decimal: str | None = None
    delimiter: str | None = None

    @property
    def spaced(self) -> bool:
        """Whether spaces separate the cells, so that no cell can be blank."""
        return self.sheet.delimiter == SPACES

    @cached_property
    def columns(self) -> list[str]:
        """The headings that the option `column` names. A heading may itself contain commas."""
        names = self.column.split(",") if self.column else []
        is_heading = any(self.column in row.cells for row in self.rows[:HEADER_ROWS])
        return [str(self.column)] if is_heading or len(names) > 3 else names

    @cached_property
    def rows(self) -> list[Row]:
        """The rows without the blank columns to the left of the table. A title may start there."""
        rows = _without_side_heading(self.sheet.rows)
        table = [row for row in rows if len(row.cells) > 1]
        margin = min((next(j for j, x in enumerate(row.cells) if x) for row in table), default=0)
        return [Row(line, cells[margin:] or cells) for line, cells in rows] if margin else rows

    @cached_property
    def table(self) -> list[Row]:
        """The rows without the single cells of text above and below the table, or its totals."""
        rows = self.rows
        full = [k for k, row in enumerate(rows) if not _is_note(row)]
        if not full or all(len(row.cells) == 1 for row in rows):
            return rows
        start, stop = full[0], full[-1] + 1
        notes = [row.cells[-1] for row in rows[:start] + rows[stop:]]
        if len(set(notes)) < len(notes):  # Notes that recur are observations, under a wide title.
            return rows[stop:] if stop == len(full) else rows
        labels = {row.cells[0] for row in rows[start:stop]}
        if any(row.cells[0] in labels for row in rows[stop:]):  # This is a row that was cut short.
            return rows[start:]
        label, *rest = rows[stop - 1].cells
        has_totals = len(full) > 1 and is_total(label) and is_numeric(rest)
        return rows[start : stop - 1 if has_totals else stop]

    @cached_property
    def body(self) -> list[Row]:
        """A table of numbers without its title. A row of text that fits the table is its header."""
        rows = self.table
        widths = Counter(len(row.cells) for row in reversed(rows[-HEADER_ROWS:]))
        [(width, _)] = widths.most_common(1)
        labels = 2 if width == 3 else 1  # Each row of an edge list starts with two labels.

        def is_data(row: Row) -> bool:
            fits = not self.spaced or len(row.cells) == width
            return fits and is_number(row.cells[-1]) and is_numeric(row.cells[labels:])

        first = next((k for k, row in enumerate(rows[:HEADER_ROWS]) if is_data(row)), 0)
        while first and is_numeric(rows[first - 1].cells):  # A short row of numbers is no title.
            first -= 1
        widest = width if self.spaced else width + HEADER_ROWS
        has_header = first and width - 1 <= len(rows[first - 1].cells) <= widest
        return rows[first - 1 if has_header else first :]


def _without_side_heading(rows: list[Row]) -> list[Row]:
    """The rows without a heading such as "From", merged down the left of the rows' labels."""
    table = [row for row in rows if len(row.cells) > 1]
    first = list(islice((row for row in table if row.cells[0]), 2))
    if len(first) != 1 or len(table) < 3 or first[0] is table[0] or is_numeric(first[0].cells[:1]):
        return rows
    return [Row(row.line, ["", *row.cells[1:]]) if row is first[0] else row for row in rows]


def _is_note(row: Row) -> bool:
    return not any(row.cells[:-1]) and not is_number(row.cells[-1])
