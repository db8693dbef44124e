"""Numbers that can neither underflow nor overflow: `Wide` for arrays, and decimals for scalars.

A float reaches from 2^−1022 to 2^1023, so the product of two numbers between 2^−500 and 2^480
is safe. While all its entries are in that range or zero, a `Wide` is a plain array and costs
little more than one. Every product is inspected. One that has left the range is still right, and
from then on it carries a separate exponent for each entry, so no digit is ever lost.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache, reduce
from operator import add
from typing import Any

import numpy as np

from ..number_types import Array, Number, as_decimal, is_exact, is_sympy
from ..sums_and_signs import Positions, factored, tidy

LOW, HIGH = -500, 480
"""The powers of 2 between which entries stay plain. Sums have room to grow past HIGH."""

ZERO_EXPONENT = -(2**60)
"""The exponent of zero."""

BAND, BANDS = HIGH - LOW, 3
"""A matrix product is made of plain ones, of at most BANDS layers that each span BAND bits."""

CACHED = 2**16
"""A large array is inspected in pieces of about this size, which stay in the processor's cache."""


def in_range(floats: Array, low: int = LOW, high: int = HIGH) -> bool:
    """Return whether every entry is zero or between 2^low and 2^high."""
    if floats.size > CACHED and (pieces := min(len(floats), floats.size // CACHED)) > 1:
        return all(in_range(piece, low, high) for piece in np.array_split(floats, pieces))
    if not floats.max(initial=0) <= 2.0**high:  # written so that nan is out of range
        return False
    small = floats < 2.0**low
    return not (count := np.count_nonzero(small)) or count == np.count_nonzero(floats == 0)


class Wide:
    """An array of non-negative numbers mantissa × 2^exponent, with +, ×, ÷, @ and indexing.

    >>> tiny = Wide.of(np.array([1e-300]))
    >>> ((tiny * tiny * tiny).log() / np.log(10)).round()
    array([-900.])
    """

    __slots__ = ("exponent", "mantissa")

    def __init__(self, mantissa: Array, exponent: Array | None = None) -> None:
        self.mantissa, self.exponent = mantissa, exponent

    @staticmethod
    def of(floats: Array) -> "Wide":
        return Wide(floats) if in_range(floats) else _scaled(floats, 0)

    @staticmethod
    def zeros(*shape: int) -> "Wide":
        return Wide(np.zeros(shape))

    @staticmethod
    def join(parts: Sequence["Wide"], axis: int = 0) -> "Wide":
        if all(part.exponent is None for part in parts):
            return Wide(np.concatenate([part.mantissa for part in parts], axis))
        mantissas, exponents = zip(*(part.split() for part in parts), strict=True)
        return Wide(np.concatenate(mantissas, axis), np.concatenate(exponents, axis))

    @staticmethod
    def block(rows: Sequence[Sequence["Wide"]]) -> "Wide":
        return Wide.join([Wide.join(row, axis=-1) for row in rows], axis=-2)

    def split(self) -> tuple[Array, Array]:
        """Return the mantissas, from ½ to 1, and the exponents."""
        if self.exponent is None:
            return _scaled(self.mantissa, 0).split()
        return self.mantissa, self.exponent

    def floats(self) -> Array:
        """Return the nearest floats, which may be 0 or inf."""
        if self.exponent is None:
            return self.mantissa
        with np.errstate(over="ignore", under="ignore"):
            return np.ldexp(self.mantissa, self.exponent.clip(-2000, 2000).astype(np.intc))

    def log(self) -> Array:
        mantissa, exponent = self.split()
        return np.log(mantissa) + exponent * math.log(2)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.mantissa.shape

    def arranged(self, move: Callable[[Array], Array]) -> "Wide":
        """Apply a function that only moves the entries, such as `np.transpose`."""
        return Wide(move(self.mantissa), None if self.exponent is None else move(self.exponent))

    def copy(self) -> "Wide":
        return self.arranged(np.copy)

    def reshape(self, *shape: int) -> "Wide":
        return self.arranged(lambda array: array.reshape(shape))

    def transposed(self) -> "Wide":
        return self.arranged(lambda array: array.swapaxes(-1, -2))

    def __getitem__(self, index: Any) -> "Wide":
        return Wide(self.mantissa[index], None if self.exponent is None else self.exponent[index])

    def __setitem__(self, index: Any, value: "Wide") -> None:
        if self.exponent is None and value.exponent is None:
            self.mantissa[index] = value.mantissa
        else:
            self.mantissa, self.exponent = self.split()
            self.mantissa[index], self.exponent[index] = value.split()

    def __add__(self, other: "Wide") -> "Wide":
        if self.exponent is None and other.exponent is None:
            return Wide(self.mantissa + other.mantissa)
        (a, p), (b, q) = self.split(), other.split()
        top = np.maximum(p, q)
        return _scaled(_lowered(a, p - top) + _lowered(b, q - top), top)

    def __iadd__(self, other: "Wide") -> "Wide":
        if self.exponent is None and other.exponent is None:
            self.mantissa += other.mantissa
        else:
            self.mantissa, self.exponent = (self + other).split()
        return self

    def __mul__(self, other: "Wide") -> "Wide":
        if self.exponent is None and other.exponent is None:
            return Wide.of(self.mantissa * other.mantissa)
        (a, p), (b, q) = self.split(), other.split()
        return _scaled(a * b, p + q)

    def __truediv__(self, other: "Wide") -> "Wide":
        if self.exponent is None and other.exponent is None:
            return Wide.of(self.mantissa / other.mantissa)
        (a, p), (b, q) = self.split(), other.split()
        return _scaled(a / b, p - q)

    def sum(self, axis: int, keepdims: bool = False) -> "Wide":
        if self.exponent is None:
            return Wide(self.mantissa.sum(axis, keepdims=keepdims))
        top = self.exponent.max(axis, keepdims=True)
        total = _lowered(self.mantissa, self.exponent - top).sum(axis, keepdims=keepdims)
        return _scaled(total, top.reshape(total.shape))

    def add_up(self, positions: Positions, size: int) -> "Wide":
        """Return the total of a flat array's entries at each position from 0 to size − 1."""
        if self.exponent is None:
            return Wide(np.bincount(positions, self.mantissa, size).astype(float, copy=False))
        top = np.full(size, ZERO_EXPONENT, np.int64)
        np.maximum.at(top, positions, self.exponent)
        terms = _lowered(self.mantissa, self.exponent - top[positions])
        return _scaled(np.bincount(positions, terms, size), top)

    def __matmul__(self, other: "Wide") -> "Wide":
        """Multiply two matrices, or two stacks of them."""
        if self.exponent is None and other.exponent is None:
            return Wide.of(self.mantissa @ other.mantissa)
        if (inner := self.shape[-1]) <= 3:
            terms = (self[..., :, k, None] * other[..., None, k, :] for k in range(inner))
            return reduce(add, terms)
        product, doubtful = _layered_product(self, other)
        if doubtful.any():
            _recompute(product, self, other, doubtful)
        return product


ONE = Wide(np.ones(()))


def to_wide(values: Array) -> Any:
    """Convert an array of floats to a `Wide`. An array of exact numbers is returned as it is."""
    return values if is_exact(values) else Wide.of(values)


def from_wide(values: Any) -> Array:
    """Convert a `Wide` back to floats, and put an array of sympy expressions in lowest terms."""
    return values.floats() if isinstance(values, Wide) else tidy(values)


def to_decimals(values: Array) -> list[Number]:
    """Convert floats to decimals, for use one at a time in the context `DECIMALS`.

    Exact numbers are returned as they are.
    """
    return list(values if is_exact(values) else map(_float_as_decimal, values.tolist()))


_float_as_decimal = lru_cache(maxsize=1024)(as_decimal)  # a model has few distinct rates


def from_decimal(value: Number) -> Number:
    """Convert a decimal back to a float, and put a sympy expression in lowest terms."""
    if isinstance(value, Decimal):
        return float(value)
    return factored(value) if is_sympy(value) else value


def _scaled(floats: Array, shift: Array | int) -> Wide:
    """Return floats × 2^shift."""
    mantissa, exponent = np.frexp(floats)
    exponent = np.asarray(np.add(exponent, shift, dtype=np.int64))
    np.copyto(exponent, ZERO_EXPONENT, where=mantissa == 0)
    return Wide(mantissa, exponent)


def _lowered(mantissa: Array, shift: Array) -> Array:
    """Return mantissa × 2^shift for adding to a term of shift 0. Shifts stop at −200."""
    return np.ldexp(mantissa, np.maximum(shift, -200).astype(np.intc))


def _layered_product(left: Wide, right: Wide) -> tuple[Wide, Array]:
    """Multiply (Σ_k A_k 2^(−k BAND)) by (Σ_k B_k 2^(−k BAND)), keeping the first BANDS powers.

    Return the product, and a mask of the doubtful entries, in which the other powers may matter.
    """
    (A, rows, a_depth), (B, columns, b_depth) = _layers(left, -1), _layers(right, -2)
    powers = []
    for k in range(min(a_depth + b_depth + 1, BANDS)):
        power = reduce(add, (a @ B[k - i] for i, a in enumerate(A) if 0 <= k - i < len(B)))
        powers.append(_scaled(power, rows + columns - k * BAND))
    product = reduce(add, powers)
    if a_depth + b_depth < BANDS:
        return product, np.zeros(product.shape, bool)
    # The terms left out add up to less than 2^bound, which is nothing beside 2^(bound + 60).
    bound = rows + columns + 2 * HIGH + 40 - BANDS * BAND
    return product, product.split()[1] < bound + 60


def _layers(matrix: Wide, axis: int) -> tuple[list[Array], Any, int]:
    """Return the first plain layers, each row's or column's shift, and the last layer's index."""
    if matrix.exponent is None:
        return [matrix.mantissa], 0, 0
    top = matrix.exponent.max(axis, keepdims=True)
    drop = np.minimum(top - matrix.exponent, BANDS * BAND).astype(np.intc) * (matrix.mantissa > 0)
    depth = int(drop.max()) // BAND
    if depth == 0:
        return [np.ldexp(matrix.mantissa, HIGH - drop)], top - HIGH, 0
    layer = drop // BAND
    plain = np.ldexp(matrix.mantissa, HIGH - drop + layer * BAND)
    return [plain * (layer == k) for k in range(min(depth + 1, BANDS))], top - HIGH, depth


def _recompute(product: Wide, left: Wide, right: Wide, doubtful: Array) -> None:
    """Recompute the doubtful entries of a product, other than those that have no terms."""
    doubtful &= (left.mantissa > 0).astype(np.float32) @ (right.mantissa > 0).astype(np.float32) > 0
    while (count := np.count_nonzero(doubtful)) > 1000 + doubtful.size / 20:
        # AB = (A/D)(DB) for a diagonal D. One that levels a row of A settles all rows like it.
        worst = doubtful.sum(-1).argmax() % left.shape[-2]
        mantissa, exponent = left[..., worst, None, :].split()
        least = exponent.min(initial=0, where=mantissa > 0)
        D = Wide(np.full(exponent.shape, 0.5), np.maximum(exponent, least))
        again, still = _layered_product(left / D, D.transposed() * right)
        product[doubtful & ~still] = again[doubtful & ~still]
        doubtful &= still
        if np.count_nonzero(doubtful) > 0.9 * count:
            break
    _term_by_term(product, left, right, np.array(np.nonzero(doubtful)))


def _term_by_term(product: Wide, left: Wide, right: Wide, entries: Array) -> None:
    """Compute the listed entries of a product from their largest terms."""
    (a, p), (b, q) = left.split(), right.transposed().arranged(np.ascontiguousarray).split()
    step = max(1, 2**16 // a.shape[-1])  # few enough to stay in the processor's cache
    for start in range(0, entries.shape[1], step):
        *stack, i, j = entries[:, start : start + step]
        exponent = p[*stack, i] + q[*stack, j]
        top = exponent.max(axis=1)
        entry, k = np.divmod(np.flatnonzero(exponent > top[:, None] - 80), a.shape[-1])
        among = [position[entry] for position in stack]
        mantissa = a[*among, i[entry], k] * b[*among, j[entry], k]
        total = np.bincount(entry, _lowered(mantissa, exponent[entry, k] - top[entry]))
        product[*stack, i, j] = _scaled(total, top)
