"""A chain with infinitely many states, given by a rule."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, product
from numbers import Integral
from operator import add
from typing import Any, Self

import numpy as np

from ..arguments import whole_number
from ..chain import Chain
from ..display.formatting import SHOWN, first_few, show
from ..display.table import Table, Tabular
from ..edges import Edges, State
from ..errors import ChainError
from ..number_types import TOLERANCE, Number, are_fractions, as_float, fraction, objects
from ..simulation import MAX_STEPS, Path, Seed, generator, step_counter
from ..simulation.stepping import BLOCK
from .state_kinds import Kind, Law, coordinates, sort_into_kinds

Rule = Callable[[State], Any]
"""Gives a state's jumps, as {jump: weight} or as a list of (jump, weight) in which repeats add."""

MAX_TRUNCATED_STATES = 1_000_000
PLAIN_FLOATS = (float, np.float64)


@dataclass(frozen=True, eq=False, repr=False)
class Walk(Tabular):
    """A Markov chain on 0, 1, 2, …, or on tuples of those, given by a rule for its jumps.

    Two states are of one kind if the rule gives them the same jumps with the same weights. There
    must be finitely many kinds, and `kinds` must list one state of each. The package looks for a
    missing kind among nearby and distant states, and cannot rule one out.

    >>> Walk.from_rates(lambda x: {+1: 3, -1: 2 * min(x, 2)}, kinds=[0, 1, 2])
    Rates of each jump
    kind of state  how many  -1  +1
                0         1   0   3
                1         1   2   3
                2         ∞   4   3

    See also `tail_bounds` and `Chain`.
    """

    rule: Rule
    kinds: tuple[State, ...]
    continuous: bool
    """Whether the weights are rates."""

    census: list[Kind] = field(init=False)
    """The kinds, each with its jumps and with the states at which it was seen."""

    _checked_jumps: dict[object, tuple[Law, int]] = field(init=False, default_factory=dict)
    """The jumps for each answer of the rule, and the most by which one lowers a coordinate."""

    def __post_init__(self) -> None:
        if not callable(self.rule):
            raise ChainError(
                "the rule must be a function from a state to its jumps, such as "
                f"lambda x: {{+1: 1, -1: 2 * (x > 0)}}, not {self.rule!r}."
            )
        object.__setattr__(self, "kinds", as_kinds(self.kinds))
        census = sort_into_kinds(self.kinds, self._shared_jumps, "jumps")
        object.__setattr__(self, "census", census)

    @classmethod
    def from_probabilities(cls, rule: Rule, kinds: Iterable[State]) -> Self:
        """Make a walk in discrete time. `rule(state)` is {jump: probability}, where 0 stays put.

        >>> Walk.from_probabilities(lambda x: {-1 if x else 0: 0.5, +1: 0.5}, [0, 1]).kinds
        (0, 1)

        See also `from_rates`.
        """
        return cls(rule, as_kinds(kinds), continuous=False)

    @classmethod
    def from_rates(cls, rule: Rule, kinds: Iterable[State]) -> Self:
        """Make a walk in continuous time. `rule(state)` is {jump: rate}.

        >>> Walk.from_rates(lambda x: {+1: 1, -1: 2 * (x > 0)}, kinds=[0, 1]).rate
        Fraction(3, 1)

        See also `from_probabilities`.
        """
        return cls(rule, as_kinds(kinds), continuous=True)

    @cached_property
    def _exact(self) -> bool:
        """Whether the rule is written in fractions, so that results are fractions too."""
        weights = [weight for state in self.kinds for _, weight in self._pairs(state)]
        return bool(weights) and are_fractions(weights)

    @cached_property
    def rate(self) -> Fraction:
        """The uniformization rate Λ: the largest total rate out of a state, or 1 in discrete time.

        One step of the walk takes each jump with probability weight/Λ, and otherwise stays put.
        """
        largest = max(sum(kind.law.values()) for kind in self.census)
        return Fraction(largest if self.continuous and largest else 1)

    def jumps(self, state: State) -> Law:
        """Return the non-zero jumps out of a state, with their weights as fractions."""
        return dict(self._shared_jumps(as_point(state, "a state", like=self.kinds[0])))

    def _shared_jumps(self, state: State) -> Law:
        """Return the jumps as one dict, shared by all states for which the rule gives the same."""
        pairs = self._pairs(state)
        key = tuple(
            [(repr(jump), w if type(w) in PLAIN_FLOATS else _key_for(w)) for jump, w in pairs]
        )
        if (known := self._checked_jumps.get(key)) is None:
            law = self._checked(state, pairs)
            fall = -min((min(coordinates(jump)) for jump in law), default=0)
            known = self._checked_jumps[key] = law, fall
        law, fall = known
        for jump in law if min(coordinates(state)) < fall else ():
            if min(coordinates(moved(state, jump))) < 0:
                raise ChainError(
                    f"the jump {jump} from state {state} lands at {moved(state, jump)}, and no "
                    f"state is below 0. Give it {self._noun} 0 there, or shorten it."
                )
        return law

    @property
    def _noun(self) -> str:
        return "rate" if self.continuous else "probability"

    def _checked(self, state: State, pairs: list[tuple[Any, Number]]) -> Law:
        noun, law = self._noun, Law()
        for jump, value in pairs:
            jump = as_point(jump, f"a jump from state {state}", like=state, least=-math.inf)
            weight = fraction(value, f"the {noun} of the jump {jump} from state {state}")
            if weight < 0:
                raise ChainError(
                    f"the jump {jump} from state {state} has {noun} {show(value)}. "
                    f"A {noun} cannot be negative."
                )
            if weight:
                law[jump] = law[jump] + weight if jump in law else weight
        if not self.continuous and (total := sum(law.values())) != 1:
            exact = bool(law) and are_fractions(value for _, value in pairs)
            if exact or abs(float(total) - 1) > TOLERANCE:
                raise ChainError(
                    f"the probabilities at state {state} sum to "
                    f"{show(total if exact else float(total))}, not 1. Staying put is a jump of 0. "
                    "If two jumps coincide, a dict keeps only one: return a list of pairs."
                )
        return {jump: weight for jump, weight in law.items() if any(coordinates(jump))}

    def drift(self, phi: Callable[[State], Number], state: State) -> Number:
        """Return the drift of Φ, its mean change in one step: Σ_j w_j (Φ(x + j) − Φ(x)) / Λ.

        >>> Walk.from_rates(lambda x: {+1: 1, -1: 3 * (x > 0)}, [0, 1]).drift(lambda x: x, 5)
        -0.5

        See also `changes` and `tail_bounds`.
        """
        if not callable(phi):
            raise ChainError(
                f"phi must be a function of the state, such as lambda x: x, not {phi!r}."
            )
        total = sum(change * chance for change, chance in self.changes(phi, state).items())
        return self.as_result(Fraction(total))

    def changes(self, phi: Callable[[State], Number], state: State) -> Law:
        """Return the probability of each non-zero change of Φ in one step, as fractions."""
        jumps, law = self.jumps(state), Law()
        here = fraction(phi(state), f"Φ({state})")
        for jump, weight in jumps.items():
            target = moved(state, jump)
            if change := fraction(phi(target), f"Φ({target})") - here:
                chance = weight / self.rate
                law[change] = law[change] + chance if change in law else chance
        return law

    def as_result(self, value: Number) -> Number:
        """Convert a fraction to a float, unless the rule is written in fractions."""
        return value if self._exact else as_float(value, "a result")

    def truncated(self, capacity: int) -> Chain:
        """Return the finite chain on 0 … `capacity` in each coordinate, without jumps past that.

        It has a stationary distribution even if the walk has none, and its tail is not the walk's.
        It may also gain an absorbing state. A re-entrant line that serves its first stage first
        stops for ever when both stages are full.

        >>> Walk.from_rates(lambda x: {+1: 2, -1: x > 0}, [0, 1]).truncated(1).edges
        [(0, 1, 2.0), (1, 0, 1.0)]

        See also `stationary` and `tail_bounds`.
        """
        side, like = whole_number(capacity, "capacity") + 1, self.kinds[0]
        if (size := side ** len(coordinates(like))) > MAX_TRUNCATED_STATES:
            raise ChainError(
                f"the chain would have {size:,} states, and the most is {MAX_TRUNCATED_STATES:,}. "
                "Lower the capacity."
            )
        box = product(range(side), repeat=len(like)) if isinstance(like, tuple) else range(side)
        place = {state: i for i, state in enumerate(box)}
        entries: list[tuple[Any, ...]] = []
        for state, i in place.items():
            row = {moved(state, jump): weight for jump, weight in self.jumps(state).items()}
            row = {target: weight for target, weight in row.items() if target in place}
            if not self.continuous:  # rounded probabilities may sum to a little over 1
                row[state] = Fraction(max(1 - sum(row.values()), 0))
            entries += [(i, place[target], weight) for target, weight in row.items()]
        sources, targets, weights = ([entry[k] for entry in entries] for k in range(3))
        numbers = objects(weights).astype(object if self._exact else float)
        return Chain(Edges.gather(list(place), sources, targets, numbers), self.continuous)

    def simulate(self, steps: int, start: State, rng: Seed = None) -> Path:
        """Simulate this many steps, or jumps. If states are tuples, each is a row of the path.

        >>> Walk.from_probabilities(lambda x: {+2: 1}, [0]).simulate(3, 0, rng=0).states.tolist()
        [0, 2, 4, 6]

        See also `simulate` and `truncated`.
        """
        steps, rng = whole_number(steps, "steps", most=MAX_STEPS), generator(rng)

        odds: dict[int, tuple[list[float], float]] = {}  # by shared dict of jumps

        @lru_cache(maxsize=10_000)
        def options(state: State) -> tuple[list[State], list[float], float]:
            law = self._shared_jumps(state)
            if id(law) not in odds:
                total = sum(law.values()) if self.continuous else 1
                cuts = [float(cut / total) for cut in accumulate(law.values())]
                odds[id(law)] = cuts, float(total)
            return [*[moved(state, jump) for jump in law], state], *odds[id(law)]

        state = as_point(start, "the start", like=self.kinds[0])
        parts, rates = [np.array([state])], np.zeros(steps + 1 if self.continuous else 0)
        with step_counter(steps) as report:
            for first in range(0, steps, BLOCK):
                states, totals = [], []
                for u in rng.random(min(BLOCK, steps - first)).tolist():
                    targets, cuts, total = options(state)
                    states.append(state := targets[bisect_right(cuts, u)])
                    totals.append(total)
                parts.append(np.array(states))
                if self.continuous:
                    rates[first + 1 : first + 1 + BLOCK] = totals
                report(len(states))
        if not self.continuous:
            return Path(np.concatenate(parts), np.arange(steps + 1))
        with np.errstate(divide="ignore"):  # the rates become the times, to save memory
            np.divide(rng.standard_exponential(steps), rates[1:], out=rates[1:])
        return Path(np.concatenate(parts), np.cumsum(rates, out=rates))

    def _pairs(self, state: State) -> list[tuple[Any, Number]]:
        given = self.rule(state)
        try:
            pairs = given.items() if isinstance(given, (dict, Mapping)) else given
            return [(jump, weight) for jump, weight in pairs]
        except (TypeError, ValueError):
            raise ChainError(
                f"at state {state} the rule gives {given!r}. It should give a dict "
                "{jump: weight}, or a list of pairs (jump, weight)."
            ) from None

    def _table(self) -> Table:
        kinds = self.census[:SHOWN]
        jumps = sorted({jump for kind in kinds for jump in kind.law})
        caption = "Rates of each jump" if self.continuous else "Chances of each jump (else stay)"
        caption = first_few(caption, len(self.census), "kind")
        rows = [
            (kind.state, kind.size, *(self.as_result(kind.law.get(jump, 0)) for jump in jumps))
            for kind in kinds
        ]
        names = [jump if isinstance(jump, tuple) else f"{jump:+}" for jump in jumps]
        return Table(["kind of state", "how many", *names], rows, caption)


def _key_for(weight: Number) -> object:
    """Return a dict key for a weight that may be unhashable, or a fraction too long to print."""
    if isinstance(weight, (int, Fraction)):
        return type(weight), weight.as_integer_ratio()
    return repr(weight)


def moved(state: State, jump: State) -> State:
    return tuple(map(add, state, jump)) if isinstance(state, tuple) else state + jump


def as_point(value: Any, name: str, like: State, least: float = 0) -> State:
    """Return a state or a jump in Python integers, with as many coordinates as `like`."""
    several = isinstance(value, tuple | list | np.ndarray) and np.iterable(value)
    parts = tuple(value) if several else (value,)
    if (
        several != isinstance(like, tuple)
        or len(parts) != len(coordinates(like))
        or not parts
        or not all(isinstance(x, int | Integral) and int(x) >= least for x in parts)
    ):
        shape = f"a tuple of {len(like)} integers" if isinstance(like, tuple) else "an integer"
        sign = ", 0 or more" if least == 0 else ""
        raise ChainError(f"{name} must be {shape}{sign}, not {value!r}.")
    return tuple(map(int, parts)) if several else int(value)


def as_kinds(kinds: Iterable[State], like: State | None = None) -> tuple[State, ...]:
    """Return the distinct states, which must have as many coordinates as `like` or the first."""
    listed = list(kinds) if np.iterable(kinds) else []
    if not listed:
        raise ChainError(f"kinds must list one state of each kind, such as [0, 1], not {kinds!r}.")
    if like is None:
        like = tuple(listed[0]) if isinstance(listed[0], tuple | list | np.ndarray) else 0
    return tuple(dict.fromkeys(as_point(state, "each state in kinds", like) for state in listed))


def walk_in(walk: Walk) -> Walk:
    """Return `walk`, or raise ChainError if it is not a Walk."""
    if not isinstance(walk, Walk):
        advice = "For a finite chain, use stationary. " if isinstance(walk, Chain) else ""
        raise ChainError(
            f"expected a Walk, not {type(walk).__name__}. {advice}Make a walk with "
            "Walk.from_rates or Walk.from_probabilities, or give a queue capacity=math.inf."
        )
    return walk
