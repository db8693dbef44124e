"""Turns uniform random numbers into the steps of a chain, by inversion.

The interval from 0 to 1 is cut into pieces as long as the entries of the current row, and the
piece in which the uniform number falls is the next state. There are several ways of finding that
piece here, which suit different amounts of work. All give the same path for the same numbers.
"""

from __future__ import annotations  # numpy.random is slow to import, so name it lazily

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..chain import Chain
from ..number_types import Array, as_floats, refuse_symbols
from ..structure import groups
from ..sums_and_signs import Positions

Follower = Callable[[int, Array], list[int] | Array]
"""Takes a position and some uniform numbers, and returns the positions that follow it."""

BLOCK = 2**16
"""The number of values that are handled at a time, which bounds the temporary memory."""

MANY_PATHS, PATHS_AT_ONCE = 200, 8192
"""From the first number of paths on, they are stepped together, in groups of the second."""

SEGMENT, SEGMENTS_AT_ONCE = 512, 1024
"""A long path is cut into segments of this many steps, and so many are stepped together."""

EDGES_PER_STEP = 300
"""One step without the table of cuts takes about as long as putting this many edges into it."""

MAX_GUIDE = 2**18
"""The most entries in a guide table with several buckets for each state."""

UNDECIDED = -1
"""The guide's entry for a bucket that holds a cut."""

MAX_UNDECIDED = 0.2
"""If a larger share of the buckets hold a cut, one path is followed sooner by searches alone."""

ENTRIES_PER_STEP = 32
"""A table of every outcome is made if it has at most this many entries for each step to take."""


class Stepper:
    """Takes the steps of one simulation, and builds tables once it is long enough to gain by them.

    `cuts` holds the running sums of each row. The guide (after Chen and Asau, 1974) divides the
    interval into equal buckets for each state, and gives the next state for each bucket that has
    no cut in it. Only a number that falls in another bucket needs a search.
    """

    def __init__(self, chain: Chain, report: Callable[[int], None]) -> None:
        if chain.edges.exact:
            refuse_symbols(chain.edges.weights, "simulate")
        self.edges, self.continuous, self.report = chain.edges, chain.continuous, report
        self.steps = self.buckets = 0
        self.known_rates: dict[int, float] = {}

    def walk(self, visited: Positions, rng: np.random.Generator) -> None:
        """Fill each row of `visited` with a path from the position in its first column."""
        paths, steps = visited[:, 1:].shape
        self._prepare(paths * steps)
        if self.buckets and paths >= MANY_PATHS:
            for first in range(0, paths, PATHS_AT_ONCE):
                group = visited[first : first + PATHS_AT_ONCE]
                self._walk_together(group, rng.random((len(group), steps)))
            return
        follow: Follower = self._follow_rows
        if self.buckets:
            follow = self._follow_outcomes(paths * steps) or self._follow_guide()
        for path in visited if steps else ():
            for first in range(0, steps, SEGMENT * SEGMENTS_AT_ONCE):
                part = path[first : first + 1 + SEGMENT * SEGMENTS_AT_ONCE]
                uniforms = rng.random(len(part) - 1)
                done = self._walk_in_segments(part, uniforms, follow)
                part[done + 1 :] = follow(int(part[done]), uniforms[done:])
                self.report(len(uniforms) - done)

    def exit_rates(self, positions: Positions) -> Array:
        """Return the exit rates of positions from which a step has been taken."""
        if self.buckets:
            return self.rates.take(positions)
        return np.reshape(
            [self.known_rates[i] for i in positions.ravel().tolist()], positions.shape
        )

    def _cut(self, weights: Array) -> tuple[Array, Array]:
        """Return the cuts and the sums of some rows of equal length. The last cut is infinite."""
        sums = weights.cumsum(axis=1)[:, -1]
        chances = weights / sums[:, None] if self.continuous else weights
        cuts = as_floats(chances, "simulate").cumsum(axis=1)
        cuts[:, -1] = np.inf
        return cuts, as_floats(sums, "simulate")

    def _prepare(self, steps: int) -> None:
        """Build the tables that will repay their cost, given that so many more steps are due."""
        edges, self.steps = self.edges, self.steps + steps
        if self.steps <= 20 + (len(edges) + edges.size) // EDGES_PER_STEP:
            return
        if not self.buckets:
            self.cuts, self.rates = np.empty(len(edges)), np.zeros(edges.size * self.continuous)
            self.longest_row = 0
            for rows, entries in _rows_of_equal_length(edges.row_starts):
                self.cuts[entries], sums = self._cut(edges.weights[entries])
                self.longest_row = max(self.longest_row, entries.shape[1])
                if self.continuous:
                    self.rates[rows] = sums
        entries_wanted = min(MAX_GUIDE, self.steps // 8, 64 * len(edges))
        buckets = 1 << max(entries_wanted // edges.size, 1).bit_length() - 1
        if buckets > self.buckets:  # a power of 2, so that u × buckets is not rounded
            self.buckets = buckets
            vars(self).pop("guide", None)

    @cached_property
    def guide(self) -> Array:
        starts, buckets = self.edges.row_starts, self.buckets
        guide = np.full((self.edges.size, buckets), UNDECIDED, np.int32)
        is_left = starts[1:] > starts[:-1]
        guide[~is_left] = np.flatnonzero(~is_left)[:, None]
        if buckets > 1:
            rows, ends = np.flatnonzero(is_left), np.arange(buckets + 1) / buckets
            found = self._search(rows.repeat(buckets + 1), np.tile(ends, len(rows)))
            found = found.reshape(len(rows), buckets + 1)
            guide[rows] = np.where(found[:, :-1] == found[:, 1:], found[:, 1:], UNDECIDED)
        return guide.ravel()

    def _search(self, positions: Positions, uniforms: Array) -> Positions:
        """Return the next position from each of these, by many binary searches at once."""
        starts = self.edges.row_starts
        k, last = starts.take(positions), starts.take(positions + 1) - 1
        for power in reversed(range((self.longest_row - 1).bit_length())):
            k += (self.cuts.take(np.minimum(k + (2**power - 1), last)) <= uniforms) * 2**power
        return self.edges.targets.take(k)

    def _follow_rows(self, i: int, uniforms: Array) -> list[int]:
        """Follow one path with no table, reading only the rows that it visits."""
        path = []
        for u in uniforms:
            (targets, weights), self.known_rates[i] = self.edges.row(i), 0.0
            if len(targets):
                [cuts], [self.known_rates[i]] = self._cut(weights[None])
                i = int(targets[bisect_right(cuts, u)])
            path.append(i)
        return path

    def _follow_outcomes(self, steps: int) -> Follower | None:
        """Return a function that follows one path with no search at a step, if the chain is small.

        The cuts of all the rows divide the interval into pieces, and a table gives the next state
        for each state and piece. numpy finds the pieces of all the numbers at once. States are
        held as bytes, which pass between numpy and Python most quickly.
        """
        size, starts = self.edges.size, self.edges.row_starts
        if size > 256 or len(self.cuts) > steps or not np.diff(starts).all():
            return None
        cuts, ranks = np.unique(self.cuts, return_inverse=True)
        if size * len(cuts) > min(ENTRIES_PER_STEP * steps, MAX_GUIDE):
            return None
        ends = np.append(-1, self.edges.sources * len(cuts) + ranks)
        outcomes = self.edges.targets.astype(np.uint8).repeat(np.diff(ends)).reshape(size, -1)
        table = [row.tobytes() for row in outcomes]

        def by_table(i: int, uniforms: Array) -> Array:
            pieces = cuts.searchsorted(uniforms, "right").data
            return np.frombuffer(bytes([i := table[i][k] for k in pieces]), np.uint8)

        return by_table

    def _follow_guide(self) -> Follower:
        """Return a function that follows one path through the tables, in plain Python."""
        cuts, starts, targets = map(
            _readable, (self.cuts, self.edges.row_starts, self.edges.targets)
        )

        def by_search(i: int, uniforms: Array) -> list[int]:
            return [
                i := targets[bisect_right(cuts, u, starts[i], starts[i + 1])]
                for u in _readable(uniforms)
            ]

        is_coarse = np.count_nonzero(self.guide == UNDECIDED) > MAX_UNDECIDED * len(self.guide)
        if is_coarse and np.diff(self.edges.row_starts).all():  # an empty row needs the guide
            return by_search
        guide, buckets = _readable(self.guide), self.buckets

        def by_guide(i: int, uniforms: Array) -> list[int]:
            path = []
            for u, bucket in zip(
                uniforms.data, (uniforms * buckets).astype(np.intp).data, strict=True
            ):
                j = guide[i * buckets + bucket]
                i = j if j >= 0 else targets[bisect_right(cuts, u, starts[i], starts[i + 1])]
                path.append(i)
            return path

        return by_guide

    def _walk_in_segments(self, path: Positions, uniforms: Array, follow: Follower) -> int:
        """Fill in the whole segments of a long path, and return the number of steps taken.

        All segments are stepped together from a guessed start. Then each is followed from its
        true start until it meets its guess. From there on the two agree, because they use the same
        numbers. In a chain that mixes quickly they meet within a few steps.
        """
        count = len(uniforms) // SEGMENT
        if count < MANY_PATHS or not self.buckets:
            return 0
        guesses = np.full((count, SEGMENT + 1), path[0])
        self._walk_together(guesses, uniforms[: count * SEGMENT].reshape(count, SEGMENT))
        path[1 : count * SEGMENT + 1] = guesses[:, 1:].ravel()
        for start in range(SEGMENT, count * SEGMENT, SEGMENT):
            for first, last in pairwise(
                start + k for k in (0, SEGMENT // 32, SEGMENT // 8, SEGMENT)
            ):
                guess = path[last]
                path[first + 1 : last + 1] = follow(int(path[first]), uniforms[first:last])
                if path[last] == guess:
                    break
        return count * SEGMENT

    def _walk_together(self, visited: Positions, uniforms: Array) -> None:
        """Take each step of many paths at once."""
        here, width = visited[:, 0], 2 * BLOCK // len(visited)
        for first in range(0, uniforms.shape[1], width):
            by_step = uniforms[:, first : first + width].T.copy()
            taken = (by_step * self.buckets).astype(np.intp)
            for u, row in zip(by_step, taken, strict=True):  # each row: buckets in, positions out
                row[:] = self.guide.take(here * self.buckets + row)
                if (undecided := np.flatnonzero(row == UNDECIDED)).size:
                    row[undecided] = self._search(here[undecided], u[undecided])
                here = row
            visited[:, first + 1 : first + 1 + width] = taken.T
            self.report(taken.size)


def _readable(array: Array) -> Any:
    """Python reads a list fastest, but a view of a long array takes no memory."""
    return array.tolist() if len(array) <= BLOCK else array.data


def _rows_of_equal_length(starts: Positions) -> Iterator[tuple[Positions, Positions]]:
    """Yield each non-empty row once, in small groups, with a matrix of the indices of its edges."""
    firsts = np.searchsorted(starts, np.arange(0, starts[-1], BLOCK), side="right") - 1
    for first, stop in pairwise([*np.unique(firsts).tolist(), len(starts) - 1]):
        lengths = np.diff(starts[first : stop + 1])
        for rows in groups(lengths):
            if length := lengths[rows[0]]:
                yield first + rows, starts[first + rows, None] + np.arange(length)
