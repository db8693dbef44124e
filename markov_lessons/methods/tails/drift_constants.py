"""The constants of a Lyapunov function Φ that the tail bounds need, computed in fractions."""

import decimal
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from operator import mul

from ...core.arguments import in_order
from ...core.display.formatting import show
from ...core.edges import State, listing
from ...core.errors import ChainError
from ...core.number_types import Number, common_unit, fraction
from ...core.walks.state_kinds import Kind, Law, coordinates, sort_into_kinds
from ...core.walks.walk import Walk, as_kinds

Phi = Callable[[State], Number]
Level = Fraction | int
"""A value or a change of Φ. It is an int if it can be, since those are much quicker."""

ZERO = Fraction(0)

ORDINARY = 10**80
"""A product of three numbers between this and its reciprocal is safe in floats."""


@dataclass(frozen=True)
class Linear:
    """The function Φ(x) = numerators · x / denominator."""

    numerators: list[int]
    denominator: int

    def __call__(self, state: State) -> Fraction:
        return Fraction(sum(map(mul, self.numerators, coordinates(state))), self.denominator)


def linear(walk: Walk, weights: Iterable[Number] | Number) -> Phi:
    """Return the function Φ(x) = weights · x."""
    if callable(weights) and not hasattr(weights, "free_symbols"):
        raise ChainError("weights are numbers. Pass a function of your own as phi=….")
    listed = in_order(weights, "weights")
    size = len(coordinates(walk.kinds[0]))
    if len(listed) != size:
        raise ChainError(f"give one weight for each coordinate: {size}, not {len(listed)}.")
    exact = [fraction(weight, "a weight") for weight in listed]
    if min(exact) <= 0:
        raise ChainError(
            f"every weight must be positive, and {show(min(listed))} is not. Otherwise Φ does not "
            "grow along that axis, and cannot show that the walk comes back."
        )
    denominator = math.lcm(*(weight.denominator for weight in exact))
    return Linear([int(weight * denominator) for weight in exact], denominator)


def as_level(value: Fraction) -> Level:
    return value.numerator if value.denominator == 1 else value


def mean(law: Law) -> Fraction:
    return sum((change * chance for change, chance in law.items()), ZERO)


def chance_of_rise(law: Law) -> Fraction:
    return sum((chance for change, chance in law.items() if change > 0), ZERO)


@dataclass(frozen=True)
class Constants:
    """What one step can do to Φ. Each kind's `law` is the distribution of Δ, the change of Φ."""

    kinds: list[Kind]
    tops: list[Fraction | float]
    """The largest Φ in each kind, which is `inf` for an infinite kind."""

    exception: Level
    gamma: Fraction
    gamma_lower: Fraction
    nu_max: Level
    nu_min: Level
    nu_down: Level
    p_max: Fraction
    p_min: Fraction
    unit: Level
    """Every value of Φ is a whole multiple of this."""

    free_step: Law | None
    """The distribution of J, if Φ moves as max(Φ + J, 0) with the same J at every state."""

    @cached_property
    def furthest(self) -> Level:
        """The largest level that fits in a float, both as it is and counted in the unit."""
        return 10**300 * min(self.unit, 1)

    @cached_property
    def r(self) -> Fraction:
        return self.p_max * self.nu_max / (self.p_max * self.nu_max + self.gamma)

    @cached_property
    def s(self) -> Fraction:
        return self.p_min * self.nu_min / (self.p_min * self.nu_min + 2 * self.gamma_lower)

    @cached_property
    def sigma(self) -> Fraction:
        return self.p_min * self.nu_min / (self.p_min * self.nu_min + self.gamma_lower)

    @cached_property
    def theta(self) -> float:
        """The largest θ with E e^(θΔ) ≤ 1 wherever Φ > B, or `inf` if Φ never rises there."""
        theta = math.inf
        for kind, top in zip(self.kinds, self.tops, strict=True):
            rises = top > self.exception and chance_of_rise(kind.law)
            if rises and (theta == math.inf or growth(kind.law, theta) > 0):
                theta = largest_exponent(kind.law)
        return theta

    @cached_property
    def free_theta(self) -> float:
        """The root θ > 0 of E e^(θJ) = 1."""
        assert self.free_step is not None
        alone = sum(top > self.exception for top in self.tops) == 1
        return self.theta if alone else largest_exponent(self.free_step)

    @cached_property
    def log_c(self) -> float:
        """The logarithm of C, the largest e^(θ(Φ−B)) (E e^(θΔ) − 1) over the states with Φ ≤ B.

        A kind that reaches above B has E e^(θΔ) ≤ 1, so only the others count.
        """
        logs = [
            self.theta * float(top - self.exception) + float(excess.ln())
            for kind, top in zip(self.kinds, self.tops, strict=True)
            if top <= self.exception and (excess := growth(kind.law, self.theta)) > 0
        ]
        return max(logs, default=-math.inf)


def constants(walk: Walk, phi: Phi, exception: Number, listed: Iterable[State] | None) -> Constants:
    """Check that Φ is a Lyapunov function, and take each constant as an extreme over the kinds."""
    height = cache(phi if isinstance(phi, Linear) else lambda state: _height(walk, phi, state))
    states = walk.kinds + (() if listed is None else as_kinds(listed, like=walk.kinds[0]))
    rounded = any(isinstance(phi(state), float) for state in states)
    noun = "changes of Φ" + (
        " (even a rounding counts, so write Φ in fractions)" if rounded else ""
    )
    known: dict[State, Law] = {}
    if isinstance(phi, Linear):  # then the same jumps make the same changes, wherever they start
        for kind in walk.census:
            known |= dict.fromkeys(kind.members, walk.changes(height, kind.state))
    kinds = sort_into_kinds(
        states, lambda x: known[x] if x in known else walk.changes(height, x), noun
    )
    tops = [max(map(height, kind.members)) if kind.distant is None else math.inf for kind in kinds]
    drifts = [mean(kind.law) for kind in kinds]

    def worst_above(level: Fraction | float) -> int:
        above = (k for k, top in enumerate(tops) if top > level or top == math.inf)
        return max(above, key=drifts.__getitem__)

    k = worst_above(math.inf)
    if drifts[k] >= 0:
        raise ChainError(
            f"the drift of Φ is {show(walk.as_result(drifts[k]))} at the states "
            f"{listing(kinds[k].members[:3])}, and at others of that kind however far out. It must "
            "be negative, so this Φ proves nothing. The walk is unstable, or it needs another Φ."
        )
    best = max((top for top, d in zip(tops, drifts, strict=True) if d > drifts[k]), default=ZERO)
    level = best if exception is None else fraction(exception, "exception")
    if level < 0:
        raise ChainError(f"exception is a level of Φ, so it is 0 or more, not {show(exception)}.")
    k = worst_above(level)
    if drifts[k] >= 0:
        state = max(kinds[k].members, key=height)
        raise ChainError(
            f"the drift of Φ is {show(walk.as_result(drifts[k]))} at state {state}, where Φ is "
            f"{show(walk.as_result(height(state)))}. It must be negative wherever Φ is above "
            f"{show(exception)}. Raise exception, or leave it out to have it chosen."
        )

    changes = [change for kind in kinds for change in kind.law]
    rises = [chance_of_rise(kind.law) for kind in kinds]
    return Constants(
        kinds,
        tops,
        exception=as_level(Fraction(level)),
        gamma=-drifts[k],
        gamma_lower=-min(drifts),
        nu_max=as_level(max(map(abs, changes))),
        nu_min=as_level(min((change for change in changes if change > 0), default=ZERO)),
        nu_down=as_level(-min(changes)),
        p_max=max(rises),
        p_min=min(rises),
        unit=as_level(common_unit([*changes, *(height(x) for k in kinds for x in k.members)])),
        free_step=_free_step(kinds, height),
    )


def _height(walk: Walk, phi: Phi, state: State) -> Fraction:
    value = fraction(phi(state), f"Φ({state})")
    if value < 0:
        raise ChainError(
            f"Φ is {show(walk.as_result(value))} at state {state}. It must never be negative."
        )
    return value


def _free_step(kinds: list[Kind], height: Phi) -> Law | None:
    """Return the distribution of J if Φ moves as max(Φ + J, 0), and otherwise None."""
    free = min((kind.law for kind in kinds), key=lambda law: min(law, default=ZERO))
    fall = -min(free)

    def reflected(level: Fraction) -> Law:
        law = Law()
        for jump, chance in free.items():
            if change := max(jump, -level):
                law[change] = law.get(change, 0) + chance
        return law

    for kind in kinds:
        levels = (level for level, _ in groupby(min(height(x), fall) for x in kind.members))
        if any(reflected(level) != kind.law for level in levels):
            return None
    return free if chance_of_rise(free) else None


def growth(law: Law, theta: float) -> decimal.Decimal:
    """Return E e^(θΔ) − 1, with enough digits for its sign to be right even when θ is tiny."""
    if not law:
        return decimal.Decimal(0)
    lost = max(0, -math.floor(math.log10(theta * float(min(map(abs, law))))))
    with decimal.localcontext(decimal.Context(24 + 2 * lost, Emax=10**8, traps=[])):
        exponent = decimal.Decimal(theta)
        terms = (
            ((exponent * x.numerator / x.denominator).exp() - 1) * p.numerator / p.denominator
            for x, p in law.items()
        )
        return sum(terms, decimal.Decimal(0))


def largest_exponent(law: Law) -> float:
    """Find the largest float θ with E e^(θΔ) ≤ 1, for a Δ that can rise but falls on average."""
    is_ordinary = all(1 / ORDINARY < abs(value) < ORDINARY for value in (*law, *law.values()))
    floats = [(float(x), float(p)) for x, p in law.items()] if is_ordinary else []

    def is_too_large(theta: float) -> bool:
        """Floats settle the question except very near the root, where decimals are needed."""
        if floats and 1 / ORDINARY < theta < 100 * first:
            terms = [math.expm1(theta * x) * p for x, p in floats]
            if abs(total := math.fsum(terms)) > 2e-15 * (1 + theta / first) * sum(map(abs, terms)):
                return total > 0
        return growth(law, theta) > 0

    first = 1 / float(max(law))
    low, high = 0.0, first
    while not is_too_large(high):
        low, high = high, 2 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if is_too_large(middle) else (middle, high)
    return low
