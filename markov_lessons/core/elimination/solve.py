"""The direct solvers, which choose the version of the elimination that suits a chain.

Exact numbers go through the textbook version. So do small chains of floats, as decimals with 28
digits. The rest go through the blocked version, dense or sparse, as `Wide` arrays. Neither type of
number can underflow, so an entry is lost only if the answer itself is too small for a float.
"""

import decimal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..edges import DENSE_LIMIT, DenseEdges, Edges
from ..number_types import (
    DECIMALS,
    Array,
    Number,
    as_decimal,
    is_exact,
    is_symbolic,
    objects,
    refuse_symbols,
)
from ..sums_and_signs import full, tidy
from . import dense
from .extended_range import Wide, to_decimals
from .sparse import Graph, eliminate_sparse
from .textbook import Rates, balance, first_step

TINY_CHAIN = 7
"""Up to this many states, the textbook version is the quickest."""

SMALL_CHAIN = 300
"""Up to this many states, the sparse version is the slowest. A queue goes by the textbook."""

SPARSE_SHARE = 1 / 20
"""A larger chain is solved as sparse if a smaller share of its entries than this is non-zero."""

LONG_CHAIN = 2_000
"""Past this many states, rounding errors could pile up: see `_row_factors`."""

FEW_STATES, SAFE_WEIGHTS = 16, (1e-14, 100)
"""With so few states, and weights in this range, no product can underflow or overflow."""

ROWS_AT_ONCE = 64
"""A dense matrix is rearranged in groups of this many rows, so that no second copy is made."""


def solve_balance(edges: Edges) -> Array:
    """Return the stationary distribution of an irreducible graph."""
    if not _suits_textbook(edges):
        return _blocked_balance(edges).floats()
    with _working_numbers(edges.weights) as (weights, one, restore):
        return restore(list(balance(_rates(edges, weights), one).values()))


def solve_balance_in_floats(edges: Edges) -> Array:
    """Do as `solve_balance`, but sooner for a few states, where it would use decimals or arrays.

    This is for the inside of an iteration. The answer may differ from the other by rounding.
    """
    weights = edges.weights.tolist()
    is_slight = 1 < edges.size <= FEW_STATES and len(weights) <= 3 * edges.size
    if is_slight and SAFE_WEIGHTS[0] <= min(weights) <= max(weights) <= SAFE_WEIGHTS[1]:
        return np.array(list(balance(_rates(edges, weights), 1.0).values()))
    return solve_balance(edges)


def solve_log_balance(edges: Edges) -> Array:
    """Return the natural logarithm of the stationary distribution, as floats."""
    refuse_symbols(edges.weights, "the logarithm of the stationary distribution")
    if _suits_textbook(edges):
        with decimal.localcontext(DECIMALS):
            weights = [as_decimal(weight) for weight in edges.weights]
            law = balance(_rates(edges, weights), decimal.Decimal(1))
            logs = np.array([float(p.ln()) for p in law.values()])
    else:
        logs = _blocked_balance(edges).log()
    if logs[top := logs.argmax()] > -0.1:  # ln(1 − the rest) is more accurate near 0
        with np.errstate(under="ignore"):
            logs[top] = np.log1p(0 - np.exp(np.delete(logs, top)).sum())
    return logs


def solve_first_step(edges: Edges, inside: Array, reward: Array) -> Array:
    """Solve s_i x_i = reward_i + Σ_j r_ij x_j on the mask `inside`, with x = 0 elsewhere."""
    answer = full(edges.size, 0, like=reward)
    if not inside.any():
        return answer
    if not (_suits_textbook(edges) or is_exact(reward) or _has_one_way_on(edges, inside)):
        answer[inside] = _blocked_first_step(edges, inside, reward)
        return answer
    edges = edges.where(inside[edges.sources])
    order = np.flatnonzero(inside).tolist()
    rewarded = [i for i in order if reward[i] != 0]
    values = np.concatenate([edges.weights, reward[rewarded]])
    with _working_numbers(values) as (numbers, _, restore):
        rewards = dict(zip(rewarded, numbers[len(edges) :], strict=True))
        x = first_step(_rates(edges, numbers[: len(edges)]), reversed(order), rewards)
        answer[list(x)] = restore(list(x.values()))
    return answer


def _suits_textbook(edges: Edges) -> bool:
    """Return whether the numbers are exact, or the work is too little to gain from arrays."""
    if edges.exact or edges.size <= TINY_CHAIN:
        return True
    return edges.size <= SMALL_CHAIN and bool((abs(edges.sources - edges.targets) <= 1).all())


def _has_one_way_on(edges: Edges, inside: Array) -> bool:
    """Return whether a small, sparse chain can move to only one state inside, from each of them.

    Removing a state keeps this so, and the textbook version then has very little to do.
    """
    if edges.size > SMALL_CHAIN or len(edges) > 3 * edges.size:
        return False
    onward = inside[edges.sources] & inside[edges.targets] & (edges.sources != edges.targets)
    return bool(np.diff(edges.sources[onward]).all())


def _blocked_balance(edges: Edges) -> Wide:
    factors = _row_factors(edges.size)
    removals = _removals(edges, np.arange(edges.size) < edges.size - 1, factors)
    weight = dense.balance(removals, edges.size) * factors
    return weight / weight.sum(0)


def _blocked_first_step(edges: Edges, inside: Array, reward: Array) -> Array:
    factors = _row_factors(edges.size)
    removals = _removals(edges, inside, factors)

    def solve(gain: Array) -> Array:
        return dense.first_step(removals, (Wide.of(gain) * factors)[inside]).floats()

    gains, losses = np.maximum(reward, 0.0), np.maximum(-reward, 0.0)
    return solve(gains) - solve(losses) if losses.any() else solve(gains)


def _row_factors(size: int) -> Wide:
    """Return an arbitrary factor for each state's rates, which the solver undoes at the end.

    Without it, every state of a long queue would make the same rounding error, and 10,000 such
    errors add up to 1e-12. Errors that differ mostly cancel.
    """
    return Wide(1 + np.random.default_rng(0).random(size) if size > LONG_CHAIN else np.ones(size))


def _removals(edges: Edges, inside: Array, factors: Wide) -> list[dense.Removal]:
    """Remove the states inside, numbered in order. All other states count as one last state."""
    count = int(np.count_nonzero(inside))
    states = np.arange(count + 1)
    is_listed = not isinstance(edges, DenseEdges)
    is_sparse = is_listed and edges.size > SMALL_CHAIN and len(edges) < SPARSE_SHARE * edges.size**2
    if is_sparse or edges.size > DENSE_LIMIT:
        place = np.where(inside, np.cumsum(inside) - 1, count)
        edges = edges.where(place[edges.sources] != place[edges.targets])
        rates = Wide.of(edges.weights) * factors[edges.sources]
        graph = Graph(states, place[edges.sources], place[edges.targets], rates)
        return eliminate_sparse(graph)
    matrix = edges.dense()
    np.fill_diagonal(matrix, 0)
    R = Wide.of(matrix if inside[:-1].all() else _merged(matrix, inside))
    del matrix  # R may be a copy, and as large as 1.6 GB
    if edges.size > LONG_CHAIN:
        for row, i in enumerate([*np.flatnonzero(inside), np.argmin(inside)]):
            R[row] *= factors[i]
    return dense.eliminate(R, states, count)[0]


def _merged(R: Array, inside: Array) -> Array:
    """Return the rows of the states inside, with all others as one last state, overwriting R."""
    members, others = np.flatnonzero(inside), np.flatnonzero(~inside)
    count = len(members)
    for first in range(0, count, ROWS_AT_ONCE):
        rows = R[members[first : first + ROWS_AT_ONCE]]
        merged = R[first : first + len(rows)]
        merged[:, :count], merged[:, count] = rows.take(members, 1), rows.take(others, 1).sum(1)
    R[count] = 0
    return R[: count + 1, : count + 1]


def _rates(edges: Edges, weights: list[Number]) -> Rates:
    rates: Rates = {i: {} for i in range(edges.size)}
    for i, j, weight in zip(edges.sources.tolist(), edges.targets.tolist(), weights, strict=True):
        if i != j:
            rates[i][j] = weight
    return rates


@contextmanager
def _working_numbers(
    values: Array,
) -> Iterator[tuple[list[Number], Number, Callable[[list[Any]], Array]]]:
    """Yield the values in the type used for the work, its 1, and a function to convert back."""
    if is_symbolic(values):
        import sympy

        field, numbers = sympy.construct_domain(list(values), field=True)  # cancels as it goes
        yield numbers, field.one, lambda xs: tidy(objects(map(field.to_sympy, xs)))
    elif is_exact(values):
        yield list(values), full(1, 1, like=values)[0], objects
    else:
        with decimal.localcontext(DECIMALS):
            yield to_decimals(values), decimal.Decimal(1), lambda xs: np.array(xs, float)
