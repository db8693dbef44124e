"""Numbers as people write them: 0,25 and 1/4 and 25% and 1 234."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ..core.errors import ChainError
from ..core.number_types import Array
from .cells import option

BLANKS = {"", "-", "–", "—"}
"""The cells that stand for zero in a table."""

_PLAIN = re.compile(r"[-+]?(\d{1,400}(\.\d{0,800})?|\.\d{1,800})([eE][-+]?\d{1,4})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_number(text: str) -> bool:
    """Whether the text is a number, with either a point or a comma as its decimal mark."""
    return bool(_plain(text, ".") or _plain(text, ","))


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether every cell is a number or a blank."""
    return all(cell in BLANKS or is_number(cell) for cell in cells)


def exact(text: str) -> Fraction | None:
    """The exact value of a number. None if the text is not one, or has a comma as in 1,234.

    >>> [str(exact(text)) for text in ("0,1", "1/3", "12.5%", "1/0")]
    ['1/10', '1/3', '1/8', 'None']
    """
    parts = list(map(Fraction, _plain(text, ".") or _plain(text, ",")))
    doubtful = any(_AMBIGUOUS.fullmatch(x) and "," in x for x in re.split("[−/% ]", text))
    if not parts or doubtful or parts[1:] == [0]:
        return None
    return parts[0] / math.prod(parts[1:]) / (100 if text.endswith("%") else 1)


def _plain(text: str, mark: str) -> list[str]:
    """Rewrite a number, whose decimal mark is `mark`, as Python writes it.

    The list has one item, or two for a fraction. It is empty if the text is not a number.
    """
    if mark == "." and _PLAIN.fullmatch(text):
        return [text]
    parts = []
    for part in text.replace("−", "-").removesuffix("%").split("/"):
        part = part.strip()
        if (grouped := _GROUPED.fullmatch(part)) and grouped[1] != mark:
            part = part.replace(grouped[1], "")
        if mark == "," and "." in part:
            return []
        parts.append(part.replace(mark, "."))
    return parts if len(parts) <= 2 and all(map(_PLAIN.fullmatch, parts)) else []


def numbers(texts: Sequence[str], lines: Sequence[int], decimal: str | None, strict: bool) -> Array:
    """Convert each text to the nearest float.

    The comma in 1,234 may mark decimals or thousands. The file's other numbers decide, and if they
    cannot, the file is refused. With `strict` the same holds for 1.234, whose point is otherwise a
    decimal point.

    >>> numbers(["0,25", "1/4", "25 %", "1.234"], [1] * 4, None, False).tolist()
    [0.25, 0.25, 0.25, 1234.0]
    """
    marks = decimal or _decimal_marks(texts, lines, strict)
    values = np.zeros(len(texts))
    for k, text in enumerate(texts):
        parts = _plain(text, marks[0]) or _plain(text, marks[-1])
        if not parts:
            date = re.match(r"\d{4}-\d\d-\d\d|\d\d?-[A-Za-z]{3}$", text)
            advice = "A spreadsheet turns 1/3 into a date: type =1/3." if date else "Correct it."
            raise ChainError(f"line {lines[k]} has {text[:40]!r} in place of a number. {advice}")
        value = float(Decimal(parts[0]).scaleb(-2) if text.endswith("%") else parts[0])
        if len(parts) == 2:
            value = value / float(parts[1]) if float(parts[1]) else math.inf
        if not math.isfinite(value) or (value == 0 and Decimal(parts[0]) != 0):
            raise ChainError(
                f"line {lines[k]} has {text[:40]}, which a float cannot hold. Correct it, or "
                "make the chain in Python from fractions."
            )
        values[k] = value
    return values


def _decimal_marks(texts: Sequence[str], lines: Sequence[int], strict: bool) -> str:
    """Return the two decimal marks, with the one that the file uses first."""
    shown: set[str] = set()
    doubtful = []
    for k, text in enumerate(texts):
        if _AMBIGUOUS.fullmatch(text.lstrip("−").rstrip("% ")):
            doubtful.append(k)
        elif "," in text or ("." in text and "." not in shown):
            fits = [mark for mark in ".," if _plain(text, mark)]
            shown.update(fits if len(fits) == 1 else ())
    for k in doubtful if len(shown) != 1 else ():
        if strict or shown or "," in texts[k]:
            raise ChainError(
                f"line {lines[k]} has {texts[k]}, whose mark may separate decimals or thousands. "
                f"Say which is the decimal mark: {option('decimal', '.')} or "
                f"{option('decimal', ',')}."
            )
    return ",." if shown == {","} else ".,"


def rounding(texts: Sequence[str]) -> float:
    """The most by which rounding to the printed digits can have moved the sum of a row.

    Trailing zeros are often dropped, so each entry is taken to have as many decimals, or else
    as many significant figures, as the row's longest, and two decimals at least.

    >>> round(rounding(["0.333", "0.5", "1/6"]), 6)
    0.001
    """
    printed = []
    for text in texts:
        parts = _plain(text, "," if text.rfind(",") > text.rfind(".") else ".")
        if len(parts) == 1:
            number = Decimal(parts[0]).scaleb(-2 * text.endswith("%"))
            printed.append((number.adjusted(), int(number.as_tuple().exponent)))
    printed = [(first, last) for first, last in printed if last < 0]  # whole numbers are exact
    finest = min([-2, *(last for _, last in printed)])
    longest = max((first - last for first, last in printed), default=0)
    return sum(0.5 * 10.0 ** min(max(finest, first - longest), -2) for first, _ in printed)
