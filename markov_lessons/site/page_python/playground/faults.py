"""What keeps a row of weights from being a chain's, and the rows that would mend it."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ....files.numerals import exact
from .typed import UNKNOWN

NONE = "0"
"""The weight where there is no arrow."""

LARGEST = 10**12
"""A weight lies between this and its reciprocal."""


class Fault(NamedTuple):
    """`brief` goes beside the state. Each remedy is a button's label, and the row that it gives."""

    brief: str
    message: str
    remedies: dict[str, list[str]]


def fault_in(row: list[str], i: int, names: list[str], rates: bool) -> Fault | None:
    """Return the first fault in the row of state i, if it has one.

    >>> fault_in(["0", "3/4"], 0, ["A", "B"], rates=False).remedies
    {'Put the rest on a loop': ['1/4', '3/4'], 'Divide by the sum': ['0', '1']}
    """
    if rates and row[i] != NONE:
        return _loop_among_rates(row, i, names[i])
    for j, text in enumerate(row):
        if text not in (NONE, UNKNOWN) and (objection := _objection(exact(text))):
            brief, advice = objection
            message = f"The arrow from {names[i]} to {names[j]} has {text}. {advice}"
            return Fault(brief, message, {"Delete the arrow": _changed(row, [j], NONE)})
    if UNKNOWN in row:
        return _unknown_weights(row, names[i], rates)
    return None if rates else _wrong_sum(row, i, names[i])


def _objection(value: Fraction | None) -> tuple[str, str] | None:
    if value is None:
        return "not a number", "Write a number such as 1/3, 0.25 or 25%."
    if value <= 0:
        return "not positive", "The number on an arrow must be positive."
    if not 1 <= value * LARGEST <= LARGEST**2:
        return "out of range", "The playground takes numbers from 1e-12 to 1e12."
    return None


def _loop_among_rates(row: list[str], i: int, name: str) -> Fault:
    without = _changed(row, [i], NONE)
    if row[i].startswith(("-", "−")):
        message = (
            f"The diagonal entry of {name} is {row[i]}. It must be minus the sum of the other "
            "rates in its row, and you can leave it out."
        )
        return Fault("wrong diagonal", message, {"Leave out the diagonal entry": without})
    message = f"{name} has a loop. A rate belongs to a jump to another state, so a loop has none."
    return Fault("has a loop", message, {"Delete the loop": without})


def _unknown_weights(row: list[str], name: str, rates: bool) -> Fault:
    unknown = [j for j, text in enumerate(row) if text == UNKNOWN]
    arrows = [j for j, text in enumerate(row) if text != NONE]
    subject = "An arrow" if len(unknown) == 1 else f"Each of {len(unknown)} arrows"
    message = f"{subject} from {name} still needs a {'rate' if rates else 'probability'}."
    if rates:
        remedies = {"Use the rate 1": _changed(row, unknown, "1")}
    elif (rest := 1 - _sum(row)) > 0:
        remedies = {"Share what is left": _changed(row, unknown, _like(row, rest / len(unknown)))}
    else:
        equal = _changed(row, arrows, str(Fraction(1, len(arrows))))
        remedies = {"Make the arrows equally likely": equal}
    return Fault("unfinished", message, remedies)


def _wrong_sum(row: list[str], i: int, name: str) -> Fault | None:
    total, loop = _sum(row), exact(row[i]) or Fraction(0)
    if total == 1:
        return None
    if total == 0:
        message = f"No arrow leaves {name}. Draw one, or give it a loop of probability 1."
        return Fault("no arrow out", message, {"Make it absorbing": _changed(row, [i], "1")})
    remedies = {}
    if (mended := loop + 1 - total) >= 0:
        label = "Put the rest on a loop" if total < 1 else "Take the excess from the loop"
        remedies[label] = _changed(row, [i], _like(row, mended))
    remedies["Divide by the sum"] = [_like(row, (exact(text) or 0) / total) for text in row]
    shown = _like(row, total)
    message = f"The probabilities from {name} sum to {shown}, and they must sum to 1."
    return Fault(f"sum is {shown}" if len(shown) < 10 else "sum is not 1", message, remedies)


def _sum(row: list[str]) -> Fraction:
    return sum(filter(None, map(exact, row)), Fraction(0))


def _changed(row: list[str], positions: list[int], weight: str) -> list[str]:
    return [weight if j in positions else text for j, text in enumerate(row)]


def _like(row: list[str], value: Fraction) -> str:
    """Write a number as a decimal if the row uses decimals and one is exact, or as a fraction."""
    decimal = Decimal(value.numerator) / value.denominator
    uses_decimals = any(mark in text for text in row for mark in ".,%")
    return f"{decimal:f}" if uses_decimals and decimal == value else str(value)
