"""The types of number that a chain may hold, and every conversion between them.

A chain holds floats, fractions or sympy expressions. Floats are kept in float arrays, and the two
exact types in object arrays. sympy is imported only when the caller has already used it, because
it takes seconds to load in a browser.

One rule turns a float into an exact number, and `fraction` states it. The rule matters wherever
rounding could change an answer: a drift of 0.3 − 0.1 − 0.2 must be zero, and ⌊0.3/0.1⌋ must be 3.
"""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import ChainError

Number = Any
Array = NDArray[Any]

DECIMALS = Context(prec=28, Emin=-999_999_999 // 4, Emax=999_999_999 // 4)
"""Decimal arithmetic with a range so wide that no product of probabilities underflows."""

TOLERANCE = 1e-9
"""The relative error that is allowed in a sum of floats. A sum of exact numbers is allowed none."""

SHORT_FLOAT_TOLERANCES = {np.float32: 1e-5, np.float16: 2e-3}
"""The same allowance, for the types of float that have fewer digits."""

PLAIN_TYPES = {int, float, np.float64, np.int32, np.int64}
"""The types that numpy can convert to floats and check, all at once."""

WRITTEN_NUMBER = re.compile(r" *([-+]?\d{0,999}\.?\d{1,999}) *(?:/ *([1-9]\d{0,999}) *)?")
"""A decimal, and perhaps a denominator. Python will not read very much longer integers."""

WRITTEN_FORMULA = re.compile(r"[-+*/(). \d]*(?:[^\W\d](?:[-+*/(). \d]+|$))+")
"""Text such as "1 - p", in which single letters stand among numbers and signs."""

FOR_A_SYMBOL = 'For a letter, make p = sympy.Symbol("p"), and use it without quotation marks.'


def is_sympy(value: object) -> bool:
    return hasattr(value, "free_symbols")


def is_exact(values: Array) -> bool:
    return bool(values.dtype == object)


def is_symbolic(values: Array) -> bool:
    """Return whether the values are sympy expressions. An array never mixes types."""
    return is_exact(values) and values.size > 0 and is_sympy(values.flat[0])


def are_fractions(values: Iterable[Number]) -> bool:
    """Return whether these numbers ask for exact results: one is a fraction, and none a float."""
    return all(hasattr(x, "denominator") for x in as_numbers(values, lambda _: "a number"))


def objects(values: Iterable[object]) -> Array:
    """Return a flat object array, even if the values are tuples."""
    return np.fromiter(values, dtype=object)


def as_numbers(values: Iterable[object], name: Callable[[int], str]) -> Array:
    """Convert the values to finite numbers of one type. An error calls the k-th one `name(k)`.

    If one value is from sympy, all become sympy expressions. Otherwise fractions and decimals
    stay exact unless there is a float among them, as in Python itself.
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        numbers = values.astype(float)
    else:
        items: list[Any] = list(values)
        plain = set(map(type, items)) <= PLAIN_TYPES
        for k, item in enumerate([] if plain else items):
            if not _is_real(item):
                is_formula = isinstance(item, str) and WRITTEN_FORMULA.fullmatch(item)
                raise ChainError(
                    f"{name(k)} is {item!r}, which is not a finite real number."
                    + (f" {FOR_A_SYMBOL}" if is_formula else "")
                )
        if not plain and any(map(is_sympy, items)):
            return objects(map(as_sympy, items))
        rational = not plain and all(isinstance(x, Fraction | Decimal | Integral) for x in items)
        if rational and not all(isinstance(item, Integral) for item in items):
            return objects(Fraction(int(x) if isinstance(x, Integral) else x) for x in items)
        try:
            numbers = np.array(items, dtype=float)
            lost = [] if plain else [k for k in np.flatnonzero(numbers == 0) if items[k] != 0]
        except OverflowError:
            lost = [np.argmax(abs(objects(np.array(item).item() for item in items)))]
        if lost:
            size = "large" if abs(items[lost[0]]) > 1 else "small"
            raise ChainError(
                f"{name(int(lost[0]))} is too {size} for a float. Write every number as a Fraction."
            )
    if not np.isfinite(numbers).all():
        k = int(np.argmin(np.isfinite(numbers)))
        raise ChainError(f"{name(k)} is {numbers[k]}, which is not a finite real number.")
    return numbers


def _is_real(value: Any) -> bool:
    if is_sympy(value):
        import sympy

        undefined = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
        scalar = isinstance(value, sympy.Expr) and not value.is_Matrix
        return scalar and not value.has(*undefined) and value.is_real is not False
    if isinstance(value, Decimal):
        return value.is_finite()
    return isinstance(value, Fraction | Integral | np.bool_) or (
        isinstance(value, Real) and math.isfinite(value)
    )


def from_text(value: Any) -> Any:
    """Convert text such as "1/3" or "0.25" to a fraction. Return anything else as it is."""
    if isinstance(value, str) and (match := WRITTEN_NUMBER.fullmatch(value)):
        return Fraction(match[1]) / int(match[2] or 1)
    return value


def fraction(value: Number, name: str = "a number") -> Fraction:
    """Convert any finite real number to a fraction. An error calls it `name`.

    A float that differs only by rounding from a fraction with a denominator of at most a million
    is read as that fraction. Any other float is read as the decimal that Python prints for it.

    >>> fraction(0.1 + 0.2), fraction(1 / 3), fraction(1 - 0.9999), fraction(1e-9)
    (Fraction(3, 10), Fraction(1, 3), Fraction(1, 10000), Fraction(1, 1000000000))
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, int):
        return Fraction(value)
    if isinstance(value, float | np.float32 | np.float16) and math.isfinite(value):
        return _simplest_fraction(value)
    numbers = as_numbers([value], lambda _: name)
    if hasattr(numbers[0], "denominator"):
        return Fraction(int(numbers[0].numerator), int(numbers[0].denominator))
    return _simplest_fraction(as_floats(numbers, name)[0])


@lru_cache(maxsize=1024, typed=True)
def _simplest_fraction(value: Any) -> Fraction:
    printed = Fraction(str(value))
    if not isinstance(value, float):  # a short float can tell only simpler fractions apart
        simple = printed.limit_denominator(100)
        return simple if type(value)(simple) == value else printed
    simple = printed.limit_denominator(10**6)
    # The rounding error of 1 − p is relative to 1, and so is large if the difference is small.
    is_complement = 1 - float(1 - simple) == value
    return simple if is_complement or abs(float(simple) - value) <= 4 * math.ulp(value) else printed


def as_sympy(value: Number) -> Any:
    """Convert a number or an expression to sympy, with each float in it read as by `fraction`.

    >>> import sympy
    >>> as_sympy((1 - 0.7) * sympy.Symbol("p") + 1 / 3)
    3*p/10 + 1/3
    """
    import sympy

    def rational(x: Any) -> Any:
        is_double = sympy.Float(float(x)) == x  # sympy's floats may have more digits or range
        return sympy.Rational(fraction(float(x)) if is_double else str(x))

    expression = sympy.sympify(value if is_sympy(value) else fraction(value))
    return expression.xreplace({x: rational(x) for x in expression.atoms(sympy.Float)})


def as_decimal(value: Number) -> Decimal:
    """Convert a float or a fraction to a decimal with the precision of `DECIMALS`."""
    if hasattr(value, "denominator"):
        return DECIMALS.divide(int(value.numerator), int(value.denominator))
    return DECIMALS.create_decimal_from_float(float(value))


def as_float(value: Number, name: str) -> float:
    """Convert one number to a float. If it is too large, the error calls it `name`."""
    try:
        return float(value)
    except OverflowError:
        raise ChainError(f"{name} is too large for a float.") from None


def as_floats(values: Array, purpose: str) -> Array:
    """Convert an array to floats, for work that cannot be done exactly."""
    refuse_symbols(values, purpose)
    try:
        return values.astype(float, copy=False)
    except OverflowError:
        raise ChainError(
            f"{purpose} needs floats, and one of these numbers is too large. Scale them down."
        ) from None


def refuse_symbols(values: Array, purpose: str) -> None:
    """Raise ChainError if any of the values depends on a symbol."""
    if is_symbolic(values):
        symbols = set().union(*(value.free_symbols for value in values.flat))
        if symbols:
            names = ", ".join(sorted(map(str, symbols)))
            raise ChainError(f"{purpose} needs numbers. Give values to {names} first.")


def logarithm(value: Number) -> float:
    """Return the natural logarithm of a positive number that may be too small for a float."""
    if isinstance(value, Decimal):
        power = value.adjusted()
        return math.log(value.scaleb(-power, DECIMALS)) + power * math.log(10)
    if hasattr(value, "denominator"):
        return math.log(int(value.numerator)) - math.log(int(value.denominator))
    return math.log(value)


def tolerance_for(values: Iterable[object]) -> float:
    """Return the relative error that rounding explains in a sum of values as a user gave them."""
    typed = isinstance(values, np.ndarray) and not is_exact(values)
    types = {np.asarray(values).dtype.type} if typed else set(map(type, values))
    floats = [kind for kind in types if issubclass(kind, float | np.floating)]
    return max((SHORT_FLOAT_TOLERANCES.get(kind, TOLERANCE) for kind in floats), default=0)


def common_unit(values: Iterable[Fraction]) -> Fraction:
    """Return the largest number of which all the values are whole multiples.

    >>> common_unit([Fraction(1, 2), Fraction(-3, 4)])
    Fraction(1, 4)
    """
    tops, bottoms = zip(*(value.as_integer_ratio() for value in values), strict=True)
    return Fraction(math.gcd(*tops), math.lcm(*bottoms))
