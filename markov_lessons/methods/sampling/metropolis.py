"""The Metropolis–Hastings chain for a chosen distribution, as a matrix and as a sampler."""

from __future__ import annotations  # numpy.random is slow to import, so name it lazily

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from itertools import repeat
from numbers import Real
from typing import Any

import numpy as np

from ...core.arguments import whole_number
from ...core.chain import Chain
from ...core.display.formatting import show
from ...core.display.progress import progress
from ...core.edges import Edges, State
from ...core.elimination.extended_range import from_wide, to_wide
from ...core.errors import ChainError
from ...core.number_types import Array, as_numbers, is_exact, is_symbolic, objects
from ...core.simulation import Seed, generator
from ...core.structure import levels
from ...core.sums_and_signs import full, is_negative, tidy
from ..reversibility import opposites


def metropolis_hastings(weights: Any, proposal: Any) -> Chain:
    """Return the Metropolis–Hastings chain whose stationary distribution is proportional to b.

    A move i → j is proposed with probability q_ij, and accepted with probability α_ij = min(1, b_j
    q_ji / (b_i q_ij)), so the chain is reversible. The `weights` b are a list in the order of the
    states, a dict or a function. The `proposal` is a chain, or the matrix of one. There is a
    warning if the moves that can be proposed both ways do not connect the states of positive
    weight.

    >>> metropolis_hastings([4, 1], [[0, 1], [1, 0]]).matrix.tolist()
    [[0.75, 0.25], [1.0, 0.0]]

    See also `sample` and `asymptotic_variance`.
    """
    b, q = _target_and_proposal(weights, proposal)
    i, j, back = q.sources, q.targets, opposites(q)
    q_ij, q_ji = q.weights, np.where(back < 0, 0 * q.weights, q.weights[back])
    _warn_unless_connected(q.where(back >= 0), b)

    accepted = q_ij * acceptance(b[i], q_ij, b[j], q_ji)
    rejected = q.reweighted(q_ij - accepted).row_sums()
    return Chain(q.reweighted(tidy(accepted)).with_loops(rejected), continuous=False)


def acceptance(b_i: Array, q_ij: Array, b_j: Array, q_ji: Array) -> Array:
    """Return min(1, b_j q_ji / (b_i q_ij)), or 1 for a move out of a state of weight 0."""
    alpha, k = full(len(b_i), 1, like=b_i), b_i != 0
    there, back = to_wide(b_i[k]) * to_wide(q_ij[k]), to_wide(b_j[k]) * to_wide(q_ji[k])
    ratio = from_wide(back / there)
    if is_symbolic(ratio):
        import sympy

        alpha[k] = [sympy.Min(1, x) for x in ratio]
    else:  # a float that misses 1 only by rounding would leave a loop, and so change the period
        alpha[k] = np.where(ratio < (1 if is_exact(ratio) else 1 - 1e-15), ratio, alpha[k])
    return alpha


def _target_and_proposal(weights: Any, proposal: Any) -> tuple[Array, Edges]:
    """Check the weights and the proposal's edges, and return them in one kind of number."""
    chain = proposal if isinstance(proposal, Chain) else Chain.from_probabilities(proposal)
    if chain.continuous:
        raise ChainError("a proposal needs probabilities, not rates. Pass its jump_chain().")
    b, edges = state_values(chain, weights, "weight")
    if is_negative(b).any():
        k = int(np.argmax(is_negative(b)))
        raise ChainError(
            f"the weight of {chain.states[k]!r} is {show(b[k])}, and a weight cannot be negative. "
            "If these are logarithms, pass their exponentials."
        )
    if (b == 0).all():
        raise ChainError("every weight is 0, so there is no distribution to sample from.")
    return b, edges


def state_values(chain: Chain, values: Any, noun: str) -> tuple[Array, Edges]:
    """Read a number for each state from a list, a dict or a function.

    The chain's edges are returned too, converted to the same kind of number.
    """
    edges, states = chain.edges, chain.states
    values = values.to_dict() if hasattr(values, "to_dict") else values
    if isinstance(values, Mapping):
        by_position = {edges.position(state): value for state, value in values.items()}
        values = [by_position[k] for k in sorted(by_position)]
    elif callable(values):
        values = [values(state) for state in states]
    if not np.iterable(values) or isinstance(values, set | frozenset):
        raise ChainError(f"{noun}s must be a list, a dict or a function, not {values!r}.")
    if len(values := list(values)) != edges.size:
        raise ChainError(
            f"there are {len(values)} {noun}s for {edges.size} states. Give one for each state."
        )

    def with_weights(weights: Array) -> Array:
        return as_numbers([*values, *weights], lambda k: f"the {noun} of {states[k]!r}")

    if not edges.exact and (numbers := with_weights(edges.weights[:1])).dtype == float:
        return numbers[: edges.size], edges  # one float is enough to settle the kind
    numbers = with_weights(edges.weights)
    return numbers[: edges.size], edges.reweighted(numbers[edges.size :])


def _warn_unless_connected(two_way: Edges, b: Array) -> None:
    support = two_way.among(np.flatnonzero(b != 0))
    unreached = np.flatnonzero(levels(support, [0]) < 0)
    if unreached.size:
        warnings.warn(
            f"the chain can never get from state {support.states[0]!r} to state "
            f"{support.states[unreached[0]]!r}, so its averages will not find the target. A move "
            "is accepted only if the way back can be proposed too, and such moves must connect "
            "all the states of positive weight.",
            stacklevel=3,
        )


@dataclass(frozen=True)
class Move:
    """A proposed move x → y, for a proposal that is not symmetric.

    The function `propose` of `sample` returns one of these in place of the bare state y.
    """

    state: State
    """The proposed state, y."""
    log_ratio: float
    """The logarithm ln(q_yx / q_xy). It is −inf if the move back cannot be proposed."""


Propose = Callable[[State, "np.random.Generator"], State | Move]

BLOCK = 100
"""`sample` checks that the state is left as it was in so many first steps, and then this often."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The result of `sample`. Each array has an entry for the start and one for each step."""

    states: Array
    log_weights: Array
    acceptance_rate: float
    """The share of proposals that were accepted."""

    @property
    def best(self) -> State:
        """The state of greatest weight among those visited."""
        return self.states[np.argmax(self.log_weights)]

    def __repr__(self) -> str:
        return (
            f"A run of {len(self.states) - 1:,} steps, which accepted "
            f"{self.acceptance_rate:.1%} of its proposals."
        )


def sample(
    log_weight: Callable[[State], float],
    propose: Propose,
    start: State,
    steps: int,
    rng: Seed = None,
) -> Run:
    """Run the Metropolis–Hastings algorithm on a state space that is too large to list.

    `log_weight(x)` is ln b_x, or −inf. `propose(x, rng)` returns a new state y and leaves x as it
    was. A bare y says that q_xy = q_yx; otherwise return `Move(y, ln(q_yx / q_xy))`. `rng` is a
    numpy generator or a seed. Without one, every run is different.

    >>> run = sample(lambda x: -x * x / 2, lambda x, rng: x + rng.normal(0, 2), 0.0, 20_000, rng=1)
    >>> print(f"{run.states.var():.1f} {run.acceptance_rate:.1f}")
    1.0 0.5

    See also `estimate` and `metropolis_hastings`.
    """
    steps, rng = whole_number(steps, "steps", least=1), generator(rng)
    x, log_b_x = start, _checked(log_weight(start), "log_weight", start)
    if log_b_x == -math.inf:
        raise ChainError(f"the start, {start!r}, has weight 0. Start where the target can be.")
    states, log_weights, accepted = [x], [log_b_x], 0
    log_us = (-rng.standard_exponential(steps)).tolist()  # ln U, for U uniform on (0, 1)
    for log_u, proposal in zip(log_us, _supervised(propose, steps), strict=True):
        y, log_ratio = _unpacked(proposal(x, rng), x)
        log_b_y = _checked(log_weight(y), "log_weight", y)
        if log_u < log_b_y - log_b_x + log_ratio:
            x, log_b_x, accepted = y, log_b_y, accepted + 1
        states.append(x)
        log_weights.append(log_b_x)
    if not accepted:
        warnings.warn(
            f"all {steps:,} proposals were rejected, so the run never left its start. Propose "
            "smaller moves, and make sure that each of them can be undone.",
            stacklevel=2,
        )
    return Run(_as_array(states), np.array(log_weights), accepted / steps)


def _supervised(propose: Propose, steps: int) -> Iterator[Propose]:
    """Yield `propose` for each step. Now and then, show progress and check that it copies x."""

    def checked(x: State, rng: np.random.Generator) -> State | Move:
        before, move = _contents(x), propose(x, rng)
        if _contents(x) != before:
            raise ChainError(
                "propose changed the state that it was given, and must return a new state "
                "instead. Copy it with copy.deepcopy(x): a plain copy shares the lists inside it."
            )
        return move

    with progress("sample", "blocks") as report:
        for done in range(0, steps, BLOCK):
            count = min(BLOCK, steps - done)
            yield from repeat(checked, checks := 1 if done else count)
            yield from repeat(propose, count - checks)
            report(f"{done + count:,} of {steps:,} steps")


def _contents(x: State) -> Any:
    """Copy what a state holds, through any containers and dataclasses, for comparison with ==."""
    if isinstance(x, np.ndarray):
        return _contents(x.tolist()) if x.dtype == object else x.tobytes()
    if isinstance(x, set):
        return frozenset(x)
    if isinstance(x, dict):
        return {key: _contents(value) for key, value in x.items()}
    if is_dataclass(x):
        return [_contents(getattr(x, field.name, None)) for field in fields(x) if field.compare]
    if isinstance(x, list | tuple):
        flat = set(map(type, x)) <= {int, float, bool, str}
        return list(x if flat else map(_contents, x))
    return [x]  # lists compare by identity first, so this equals itself whatever x may be


def _unpacked(move: State | Move, x: State) -> tuple[State, float]:
    """Return the proposed state and ln(q_yx / q_xy), or explain what `propose` did wrong."""
    y, log_ratio = move, 0.0
    if isinstance(move, Move):
        y, log_ratio = move.state, _checked(move.log_ratio, "the log_ratio", move.state)
    elif type(move) is tuple and len(move) == 2 and isinstance(x, str | Real):
        raise ChainError(
            f"propose returned the pair {move!r}. Return the new state alone, or "
            "Move(state, log_ratio) if the proposal is not symmetric."
        )
    if y is None or (y is x and isinstance(x, list | dict | set | np.ndarray)):
        raise ChainError(
            "propose must return a new state. Copy the one that it is given and change the "
            "copy, since a rejected move must leave the old state as it was."
        )
    return y, log_ratio


def _checked(value: Any, name: str, state: State) -> float:
    if not (isinstance(value, float | Real) and value < math.inf):  # NaN fails too
        raise ChainError(
            f"{name} is {value!r} at {state!r}. It must be one real number, or −inf for "
            "something impossible."
        )
    return float(value)


def _as_array(states: list[State]) -> Array:
    """Stack numbers, or arrays of one shape. Keep any other states as objects."""
    kinds = set(map(type, states))
    if all(issubclass(kind, int | float | np.number) for kind in kinds) or (
        kinds == {np.ndarray} and len({state.shape for state in states}) == 1
    ):
        return np.array(states)
    return objects(states)
