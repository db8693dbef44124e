"""A chain cut into ordered blocks, each of which is factorised once for all the sweeps."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ...core.chain import Chain, in_floats
from ...core.edges import Edges, State
from ...core.elimination.dense import occupation_times
from ...core.elimination.solve import solve_balance
from ...core.errors import ChainError
from ...core.number_types import Array
from ...core.structure import levels, require_irreducible
from ...core.sums_and_signs import Positions

MAX_DENSE_BLOCK = 400
"""The most states in a block that is inverted densely. A larger one is solved sparsely."""

MAX_MATRIX_STATES = 50
"""The most states for which a sweep is turned into one dense matrix."""

LU_TOLERANCE = 1e-10
"""The error that sparse LU may make in the probability of leaving a block, which is 1."""


@dataclass(frozen=True, eq=False)
class Block:
    """The states of one block I, the edges into it from the others, and the map b ↦ b L_II⁻¹."""

    members: Positions
    senders: Positions
    receivers: Positions
    rates: Array
    solve: Callable[[Array], Array]

    def inflow(self, x: Array) -> Array:
        """Return the flow into the block from the others, Σ_{J ≠ I} x_J A_JI."""
        return np.bincount(self.receivers, x[self.senders] * self.rates, len(self.members))


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks in order, the number of each state's block, and the edges between blocks."""

    each: list[Block]
    number: Positions
    between: Edges
    _arguments: tuple[Any, ...]

    @np.errstate(all="ignore")
    def sweep_matrix(self, omega: float) -> Array | None:
        """Return the T for which a sweep takes x to Tx, before scaling, or None if there is none.

        It needs a small chain, whose blocks were inverted densely, and entries that fit in floats.
        """
        if len(self.number) > min(MAX_MATRIX_STATES, MAX_DENSE_BLOCK):
            return None
        T = np.eye(len(self.number))
        for block in self.each:
            rates_in = np.zeros((len(block.members), len(T)))
            rates_in[block.receivers, block.senders] = block.rates
            balanced = block.solve(rates_in @ T)
            T[block.members] = (1 - omega) * T[block.members] + omega * balanced
        return T if np.isfinite(T).all() else None

    def chain_of_blocks(self, flows: Array) -> Edges:
        """Add up a positive flow on each edge of `between`, to make a graph on the blocks."""
        sources, targets, pair = self._pairs
        return Edges(tuple(range(len(self.each))), sources, targets, np.bincount(pair, flows))

    @cached_property
    def _pairs(self) -> tuple[Positions, Positions, Positions]:
        """The pairs of blocks that an edge joins, in order, and the pair of each edge."""
        ends = self.number[self.between.sources], self.number[self.between.targets]
        keys = ends[0].astype(np.int64) * len(self.each) + ends[1]
        _, first, pair = np.unique(keys, return_index=True, return_inverse=True)
        return ends[0][first], ends[1][first], pair

    def __iter__(self) -> Iterator[list[State]]:
        """Iterate over the blocks as lists of states, like any other partition."""
        return iter(self._arguments[1])

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the means to factorise the blocks again, since sparse factors cannot be saved."""
        return self.of, self._arguments

    @classmethod
    def of(cls, chain: Chain, partition: Iterable[Iterable[State]], purpose: str) -> Self:
        """Factorise the blocks, unless `partition` is already the `Blocks` of this chain."""
        if isinstance(partition, cls) and partition._arguments[0] is chain:
            return partition
        moves = in_floats(chain, purpose).edges.without_loops()
        require_irreducible(chain, purpose)
        parts = _positions(moves, partition)
        moves = moves.reweighted(moves.weights / moves.weights.max())
        number, place = np.empty((2, moves.size), dtype=np.intp)
        for k, members in enumerate(parts):
            number[members], place[members] = k, np.arange(len(members))

        inside = number[moves.sources] == number[moves.targets]
        within, between = moves.where(inside), moves.where(~inside)
        leaks = between.row_sums()

        def by_block(edges: Edges) -> list[Positions]:
            receiving = number[edges.targets]
            ends = np.bincount(receiving, minlength=len(parts)).cumsum()
            return np.split(np.argsort(receiving, kind="stable"), ends[:-1])

        each = []
        for members, own, entering in zip(parts, by_block(within), by_block(between), strict=True):
            rows, columns = place[within.sources[own]], place[within.targets[own]]
            inner = Edges.gather(range(len(members)), rows, columns, within.weights[own])
            if (solve := _solver(inner, leaks[members])) is None:
                raise ChainError(
                    f"the block that holds {moves.states[members[0]]!r} is left so seldom that "
                    "floats cannot solve for it. Use smaller blocks, or aggregate."
                )
            senders, receivers = between.sources[entering], place[between.targets[entering]]
            each.append(Block(members, senders, receivers, between.weights[entering], solve))
        labelled = [[chain.states[i] for i in members.tolist()] for members in parts]
        return cls(each, number, between, (chain, labelled, purpose))


def _solver(inner: Edges, leaks: Array) -> Callable[[Array], Array] | None:
    if inner.size > MAX_DENSE_BLOCK:
        return _sparse_solver(inner, leaks) or partial(_by_elimination, inner, leaks)
    stays = occupation_times(inner.dense(), leaks)
    return stays.T.dot if np.isfinite(stays).all() else None


def _sparse_solver(inner: Edges, leaks: Array) -> Callable[[Array], Array] | None:
    """Factorise a block by sparse LU, or return None if subtraction has cost it accuracy.

    The test is that the probability of leaving the block comes out as 1.
    """
    from scipy.sparse import csc_array, diags_array
    from scipy.sparse.linalg import splu

    exits = diags_array(leaks + inner.row_sums())
    entries = csc_array((inner.weights, (inner.targets, inner.sources)), shape=exits.shape)
    transposed = csc_array(exits - entries)
    try:
        factors = splu(transposed, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    except RuntimeError:  # a pivot cancelled to zero
        return None
    return factors.solve if abs(factors.solve(leaks, "T") - 1).max() < LU_TOLERANCE else None


def _by_elimination(inner: Edges, leaks: Array, inflow: Array) -> Array:
    """Return b L⁻¹ as π / π_r, where one more state r takes in the leaks and sends out b."""
    r, every = len(leaks), np.arange(len(leaks))
    sources = np.concatenate([inner.sources, every, np.full(r, r)])
    targets = np.concatenate([inner.targets, np.full(r, r), every])
    x = np.zeros(r + 1)
    for sign in (1, -1):  # over-relaxation can make a flow negative
        if (b := np.maximum(sign * inflow, 0)).any():
            rates = np.concatenate([inner.weights, leaks, b])
            graph = Edges.gather(range(r + 1), sources, targets, rates)
            reached = np.flatnonzero(levels(graph, [r]) >= 0)
            pi = solve_balance(graph.among(reached))
            x[reached] += sign * pi / pi[-1]
    return x[:r]


def _positions(edges: Edges, partition: Iterable[Iterable[State]]) -> list[Positions]:
    """Return the blocks by position, after checking that they hold every state exactly once."""
    blocks = list(partition) if np.iterable(partition) else [partition]
    if any(isinstance(block, str) or not np.iterable(block) for block in blocks):
        raise ChainError(
            "the partition must be a list of blocks, each a list of states, as in "
            "[[0, 1], [2]]. The function partition makes one."
        )
    parts = [np.array([edges.position(state) for state in block], np.intp) for block in blocks]
    parts = [members for members in parts if len(members)]
    times = np.bincount(np.concatenate([np.empty(0, np.intp), *parts]), minlength=edges.size)
    if (times != 1).any():
        k = int(np.argmax(times != 1))
        found = f"is in the partition {times[k]} times" if times[k] else "is in no block"
        raise ChainError(f"state {edges.states[k]!r} {found}. Put each state in exactly one block.")
    if len(parts) < 2:
        raise ChainError(
            "the partition has a single block, and two or more are needed. If it came from "
            "partition, try another eps or method; or solve the one block with stationary."
        )
    return parts
