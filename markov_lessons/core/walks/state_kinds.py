"""Sorts infinitely many states into finitely many kinds, and looks for a kind that was missed.

Results hold only if the user lists one state of every kind. The search here looks for a missing
kind near the listed states and at some distant ones, and cannot rule one out.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from operator import gt
from typing import Any

from ..edges import State, listing
from ..errors import ChainError

Law = dict[Any, Fraction]
"""What can happen in one step, with the probability or the rate of each."""

MAX_SEARCHED_STATES = 100_000
"""The most states in the box that is searched for a missing kind."""
MAX_REMEMBERED_LAWS = 1_000
"""The most laws that the search keeps, in case another state shares one."""
FAR = (101, 1000, 1_000_001)
"""The distances at which the search looks beyond the box of nearby states."""


@dataclass(frozen=True)
class Kind:
    """The states that share the steps `law`. `state` was listed, and `members` were all seen."""

    state: State
    law: Law
    members: list[State]
    distant: State | None
    """A member well beyond every listed state. Only a kind with none is taken to be finite."""

    @property
    def size(self) -> int | str:
        """The number of states of this kind, or ∞."""
        return len(self.members) if self.distant is None else "∞"


def coordinates(state: State) -> tuple[int, ...]:
    return state if isinstance(state, tuple) else (state,)


def sort_into_kinds(
    listed: Sequence[State], law_at: Callable[[State], Law], noun: str
) -> list[Kind]:
    """Group nearby and distant states by `law_at`, and raise ChainError if a kind is missing."""
    points = [coordinates(state) for state in listed]
    margin = max(1, int(40 ** (1 / len(points[0]))))
    corner = [max(axis) for axis in zip(*points, strict=True)]
    inner = [side + margin // 2 for side in corner]

    known: dict[int, tuple[Law, frozenset[Any]]] = {}  # keeping the law keeps its id in use
    distinct: dict[frozenset[Any], frozenset[Any]] = {}

    def key_at(state: State) -> frozenset[Any]:
        """Fractions are slow to hash and compare, so a law that states share is read once."""
        law = law_at(state)
        if id(law) not in known:
            key = frozenset(law.items())
            key = distinct.setdefault(key, key)
            if len(known) >= MAX_REMEMBERED_LAWS:
                return key
            known[id(law)] = law, key
        return known[id(law)][1]

    keys = {state: key_at(state) for state in listed}
    members: dict[frozenset[Any], list[State]] = {key: [] for key in keys.values()}
    for point in dict.fromkeys(_points_to_check(points, [side + margin + 1 for side in corner])):
        state = point if isinstance(listed[0], tuple) else point[0]
        key = keys[state] if state in keys else key_at(state)
        if key not in members:
            raise ChainError(
                f"a kind of state is missing: the {noun} at state {state!r} are unlike those at "
                f"any of {listing(listed)}. Add {state!r} to kinds. If there is always one more "
                "to add, the kinds are infinitely many, and these methods do not apply."
            )
        members[key].append(state)

    first = {key: state for state, key in reversed(keys.items())}
    return [
        Kind(
            first[key],
            dict(sorted(key)),
            seen,
            next((x for x in seen if any(map(gt, coordinates(x), inner))), None),
        )
        for key, seen in members.items()
    ]


def _points_to_check(points: list[tuple[int, ...]], sides: list[int]) -> Iterator[tuple[int, ...]]:
    """Yield a box of points, each listed point moved far away, and some random distant points."""
    if math.prod(sides) > MAX_SEARCHED_STATES:
        raise ChainError(
            f"checking these kinds means visiting {math.prod(sides):,} states, and the most is "
            f"{MAX_SEARCHED_STATES:,}. List the state of each kind nearest 0, or use fewer "
            "coordinates."
        )
    yield from product(*map(range, sides))
    for point in points:
        yield tuple(x * FAR[1] for x in point)
        for i, side in enumerate(sides):
            yield (*point[:i], side + FAR[1], *point[i + 1 :])
    yield from _distant_points(tuple(sides))


@lru_cache(maxsize=16)
def _distant_points(sides: tuple[int, ...]) -> list[tuple[int, ...]]:
    rng = random.Random(0)
    return [
        tuple(rng.randrange(side) + rng.choice((0, *FAR)) for side in sides)
        for _ in range(16 * len(sides))
    ]
