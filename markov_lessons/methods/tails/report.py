"""Bounds on the stationary distribution of a walk, from a Lyapunov function.

The geometric bounds are those of Bertsimas, Gamarnik and Tsitsiklis, "Geometric Bounds for
Stationary Distributions of Infinite Markov Chains via Lyapunov Functions".
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ...core.display.formatting import show
from ...core.display.table import Table, Tabular
from ...core.edges import State
from ...core.errors import ChainError
from ...core.number_types import Number, fraction
from ...core.walks.walk import Walk, walk_in
from .bound_formulas import Inequality, mean_inequalities, tail_inequalities
from .drift_constants import Constants, Phi, as_level, chance_of_rise, constants, linear, mean


@dataclass(frozen=True, repr=False)
class Bounds(Tabular):
    """Lower and upper bounds on one quantity, by name. A bound whose hypotheses fail is left out.

    The "geometric" bounds are those of Bertsimas, Gamarnik and Tsitsiklis. The sharper upper bounds
    are "window" and "exponential", and the sharper lower ones are "lattice" and, for the mean,
    "overshoot". The "Kingman" bounds hold for a reflected walk.
    """

    quantity: str
    lowers: dict[str, Number]
    uppers: dict[str, Number]

    @property
    def lower(self) -> Number:
        """The geometric lower bound, or 0 if there is a state at which Φ cannot rise."""
        return self.lowers.get("geometric", 0)

    @property
    def upper(self) -> Number:
        """The geometric upper bound."""
        return self.uppers["geometric"]

    @property
    def best_lower(self) -> Number:
        """The largest of the lower bounds."""
        return max(self.lowers.values(), default=0)

    @property
    def best_upper(self) -> Number:
        """The smallest of the upper bounds."""
        return min(self.uppers.values())

    def _table(self) -> Table:
        names = [*(self.lowers | self.uppers), "best"]
        lowers = [*(self.lowers.get(name, "") for name in names[:-1]), self.best_lower]
        uppers = [*(self.uppers.get(name, "") for name in names[:-1]), self.best_upper]
        cells = _comparable(lowers + uppers)
        rows = zip(names, cells[: len(names)], cells[len(names) :], strict=True)
        return Table(["bound", "lower", "upper"], rows, self.quantity)


SYMBOLS = {
    "exception": "B",
    "gamma": "γ",
    "nu_max": "ν",
    "p_max": "p_max",
    "r": "r",
    "gamma_lower": "γ′",
    "nu_min": "ν_min",
    "p_min": "p_min",
    "s": "s",
    "nu_down": "ν↓",
}


@dataclass(frozen=True, repr=False)
class TailBounds(Tabular):
    """A Lyapunov function's constants, for one step of the walk, and the bounds that they give."""

    exception: Number
    """The level B. The drift is at most −γ wherever Φ > B."""
    gamma: Number
    """The constant γ, the least mean fall of Φ in one step from above B."""
    nu_max: Number
    """The largest change ν of Φ, up or down."""
    p_max: Number
    """The largest probability that Φ rises."""
    r: Number
    """The ratio of the geometric upper bound, p_max ν / (p_max ν + γ)."""
    gamma_lower: Number
    """The constant γ′. The drift is at least −γ′ everywhere."""
    nu_min: Number
    """The smallest rise of Φ."""
    p_min: Number
    """The smallest probability that Φ rises."""
    s: Number
    """The ratio of the geometric lower bound, p_min ν_min / (p_min ν_min + 2γ′)."""
    nu_down: Number
    """The largest fall ν↓ of Φ."""
    _walk: Walk
    _constants: Constants

    @property
    def theta(self) -> float:
        """The largest θ with E e^(θΔ) ≤ 1 wherever Φ > B, or `inf` if Φ never rises there."""
        return self._constants.theta

    @property
    def c(self) -> float:
        """The constant C, the largest e^(θ(Φ−B)) (E e^(θΔ) − 1) where Φ ≤ B."""
        if self.theta == math.inf:
            raise ChainError("Φ never rises above the level B, so there is no largest θ, nor a C.")
        return math.exp(self._constants.log_c)

    @property
    def drifts(self) -> Table:
        """Each kind of state, with the drift of Φ there and the chance that Φ rises."""
        number = self._walk.as_result
        rows = [
            (kind.state, kind.size, number(mean(kind.law)), number(chance_of_rise(kind.law)))
            for kind in self._constants.kinds
        ]
        return Table(["kind of state", "how many", "drift", "chance of a rise"], rows)

    @property
    def mean(self) -> Bounds:
        """Bounds on EΦ."""
        return self._bounds("EΦ", *mean_inequalities(self._constants))

    def tail(self, x: Number) -> Bounds:
        """Return bounds on P(Φ > x). Those that use θ, or have over 3,900 digits, are floats."""
        level, c = as_level(fraction(x, "x")), self._constants
        if level > c.furthest:
            raise ChainError("x is too far out for floats. Ask about a smaller one.")
        is_negative = level < 0
        sides = [
            {name: Fraction(1) if is_negative else bound(c, level) for name, bound in side.items()}
            for side in tail_inequalities(c)
        ]
        return self._bounds(f"P(Φ > {show(x)})", *sides)

    def _bounds(self, quantity: str, *sides: dict[str, Number]) -> Bounds:
        number = self._walk.as_result
        return Bounds(quantity, *({name: number(x) for name, x in side.items()} for side in sides))

    def _table(self) -> Table:
        values = _comparable([getattr(self, name) for name in SYMBOLS])
        return Table(["constant", *SYMBOLS.values()], [("value", *values)])


def tail_bounds(
    walk: Walk,
    weights: Iterable[Number] | None = None,
    exception: Number = None,
    *,
    phi: Phi | None = None,
    kinds: Iterable[State] | None = None,
) -> TailBounds:
    """Bound the stationary distribution of a Lyapunov function Φ of a walk.

    Φ(x) is `weights` · x, or a function `phi` of your own. Its drift must be at most −γ < 0 outside
    a finite set. Then the walk has a stationary distribution, by Foster's criterion, and in every
    such distribution P(Φ > B + 2νm) ≤ r^(m+1) and EΦ ≤ B + 2 p_max ν²/γ. The level B is
    `exception`, which by default is the smallest that gives the best γ.

    If `phi` is not linear, it may change in different ways at states of the same kind. List one
    state for each of those ways in `kinds`.

    >>> from markov_lessons.models.queues import queue
    >>> bounds = tail_bounds(queue(Fraction(1), 2, capacity=math.inf), weights=[1])
    >>> bounds.gamma, bounds.mean.upper, bounds.tail(10).best_upper
    (Fraction(1, 3), Fraction(2, 1), Fraction(1, 2048))

    See also `buffer_size` and `lyapunov_weights`.
    """
    walk = walk_in(walk)
    if (weights is None) == (phi is None) or not (phi is None or callable(phi)):
        raise ChainError("give either weights, such as [1], or a function phi of the state.")
    c = constants(walk, phi or linear(walk, weights), exception, kinds)
    public = {name: walk.as_result(Fraction(getattr(c, name))) for name in SYMBOLS}
    return TailBounds(**public, _walk=walk, _constants=c)


def buffer_size(bounds: TailBounds, eps: Number) -> Bounds:
    """Bound the smallest N with P(Φ > N) ≤ `eps`. The size `.best_upper` is proved to be enough.

    P(Φ > N) is the long-run fraction of time that the walk with unlimited room spends above N. It
    is not the fraction of arrivals that a queue with room for N turns away, which can be larger or
    smaller: for one server these are ρ^(N+1) and (1 − ρ)ρ^N / (1 − ρ^(N+1)). In a network with Φ =
    L · x, queue i is above ⌊N/L_i⌋ only when Φ is above N.

    >>> from markov_lessons.models.queues import queue
    >>> size = buffer_size(tail_bounds(queue(1, 2, capacity=math.inf), [1]), eps=1e-6)
    >>> size.upper, size.best_upper, size.best_lower
    (38, 19, 19)

    See also `tail_bounds`.
    """
    if not isinstance(bounds, TailBounds):
        raise ChainError("pass the bounds first, as in buffer_size(tail_bounds(walk, [1]), 1e-6).")
    chance, c = fraction(eps, "eps"), bounds._constants
    if not Fraction(1, 10**300) <= chance < 1:
        raise ChainError(f"eps must be below 1 and at least 1e-300, not {show(eps)}.")

    def first_level(bound: Inequality) -> Number:
        low, high = -1, 0
        while bound(c, high * c.unit) > chance:
            low, high = high, 2 * high + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if bound(c, middle * c.unit) > chance else (low, middle)
        return (
            high * int(c.unit) if c.unit.denominator == 1 else bounds._walk.as_result(high * c.unit)
        )

    sides = ({name: first_level(f) for name, f in side.items()} for side in tail_inequalities(c))
    return Bounds(f"The smallest N with P(Φ > N) ≤ {show(eps)}", *sides)


def _comparable(values: list[Number]) -> list[Number]:
    """Convert fractions to floats for display, if any is long or there is a float beside them."""
    if any(isinstance(x, float) or getattr(x, "denominator", 1) > 9999 for x in values):
        return [float(x) if isinstance(x, Fraction) else x for x in values]
    return values
