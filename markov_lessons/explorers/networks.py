"""The explorers of the chapter on networks: the tandem's drift, and the re-entrant line."""

import math
from fractions import Fraction
from itertools import islice
from operator import itemgetter

import numpy as np

from ..core.number_types import Array, fraction
from ..core.walks.walk import Walk
from ..figures import Axis, Dots, Figure, Line, Panel, Shapes
from ..figures.captions import number
from ..figures.diagrams import corners
from ..figures.marks import Colour, Dash, Mark, with_gaps
from ..figures.motion import Motion, Trace
from ..methods.tails.bound_formulas import geometric_lower, geometric_upper, mean_inequalities
from ..methods.tails.drift_constants import constants, linear
from ..models import networks, queues
from ..models.exact_solutions import line_levels
from .controls import Choice, Slider, explorer

SIDE = 6
"""The tandem is drawn for 0 … SIDE − 1 customers in each queue."""


@explorer(
    "The tandem's drift over the level sets of Φ",
    weight=Slider("weight a of the second queue", 0.05, 1.2, 0.05, default=0.85),
    shape=Choice("shape of Φ", ["linear", "bent"], default="linear"),
    lam=Slider("arrival rate λ", 0.5, 6, 0.5, default=2),
    mu1=Slider("first service rate μ₁", 1, 8, 0.5, default=5),
    mu2=Slider("second service rate μ₂", 1, 8, 0.5, default=5),
)
def tandem_drift(weight: float, shape: str, lam: float, mu1: float, mu2: float) -> Figure:
    """Draw the tandem's mean steps over the level sets of Φ = x₁ + a x₂.

    When Φ is bent, the first customer in the second queue counts for a/2.
    """
    walk = queues.tandem(lam, mu1, mu2, capacity=math.inf)
    assert isinstance(walk, Walk)
    w = fraction(weight, "weight")
    first = w / 2 if shape == "bent" else w

    def phi(x: tuple[int, int]) -> Fraction:
        return x[0] + first * min(x[1], 1) + w * max(x[1] - 1, 0)

    straight = 2 if shape == "bent" else 1  # From this x₂ on, the drift does not depend on x₂.
    grid = [(a, b) for a in range(SIDE) for b in range(SIDE)]
    kind = {x: (min(x[0], 1), min(x[1], straight)) for x in grid}
    drifts = {x: walk.drift(phi, x) for x in set(kind.values())}
    regions = {(1, j): f"along x₂ = {j}" for j in range(straight)}
    regions |= {(0, straight): "along x₁ = 0", (1, straight): "in the interior"}
    worst = max(drifts[x] for x in regions)
    failures = [words for x, words in regions.items() if drifts[x] >= 0]
    failing = [x for x in grid if kind[x] in regions and drifts[kind[x]] >= 0]
    excused = [x for x in grid if kind[x] not in regions and drifts[kind[x]] > min(worst, 0)]

    marks: list[Mark] = [_level_sets(float(first), float(w))]
    if failing:
        across, up = zip(*failing, strict=True)
        marks.append(Dots(across, up, "fails", colour="red", symbol="square", radius=6))
    across, up = zip(*excused, strict=True)
    marks.append(Dots(across, up, "exception", colour="ink", hollow=True, radius=6))
    marks += _arrows(walk, grid)
    limits = (-0.5, SIDE - 0.3)
    x, y = (Axis(name, limits=limits, whole=True) for name in ("first queue x₁", "second queue x₂"))
    formula = f"x₁ + {weight:g}" + (" max(x₂/2, x₂ − ½)" if shape == "bent" else " x₂")
    panel = Panel(x, y, marks, f"Mean steps, and Φ = {formula}", equal=True, wide=True, height=400)

    reading = (
        f"Φ fails {' and '.join(failures)}: its drift is as high as {number(worst)} a step."
        if failures
        else f"Φ works: outside the exceptions its drift is at most −{number(-worst)} a step."
    )
    return Figure([panel], f"{reading} {_which_weights_work(lam, mu1, mu2)}")


def _which_weights_work(lam: float, mu1: float, mu2: float) -> str:
    """Say for which weights, if any, a linear Φ has negative drift."""
    if lam >= min(mu1, mu2):
        return "A server is too slow for the arrivals, so the tandem is unstable and no Φ works."
    if lam * (mu1 + mu2) >= mu1 * mu2:
        return (
            f"The tandem is stable, but its loads sum to {number(lam / mu1 + lam / mu2)}, "
            "so no linear Φ works."
        )
    return (
        f"A linear Φ works for a weight strictly between {number(lam / mu2)} and "
        f"{number(1 - lam / mu1)}."
    )


def _level_sets(first: float, slope: float) -> Line:
    """Draw the lines on which Φ is a whole number. Each has a bend at x₂ = 1."""
    top = SIDE - 0.3
    rise = first + slope * (top - 1)
    lines = [[(k, 0), (k - first, 1), (k - rise, top)] for k in range(1, math.ceil(top + rise))]
    return Line(*with_gaps(lines), "Φ = 1, 2, 3, …", colour="grey", width=1, dash="dashed")


def _arrows(walk: Walk, grid: list[tuple[int, int]]) -> list[Mark]:
    """Draw the mean step from each state as an arrow, scaled so that the longest has length 0.7."""
    means = {x: complex(*(walk.drift(itemgetter(k), x) for k in (0, 1))) for x in walk.kinds}
    scale = 0.7 / max(map(abs, means.values()))
    heads, shafts = [], []
    for a, b in grid:
        if step := scale * means[min(a, 1), min(b, 1)]:
            back = step / abs(step) * min(0.17, abs(step))
            points = complex(a, b) + step - back * np.array([0, 1 + 0.4j, 1 - 0.4j, 0.9])
            *head, neck = corners(points).tolist()
            heads.append(head)
            shafts.append([(a, b), neck])
    return [Line(*with_gaps(shafts), "mean step", width=1.5), Shapes(heads)]


STYLES: list[tuple[Colour, Dash]] = [("blue", "solid"), ("green", "dashed"), ("purple", "dotted")]
MAX_WORK = 6
"""The work is plotted up to this many times the work that one arrival brings."""

FLOOR = 1e-4
"""The tails are 1 minus a sum, with an error near 1e-15, so they are shown only down to here."""


@explorer(
    "One pair of bounds for every policy",
    lam=Slider("arrival rate λ", 0.2, 3, 0.1, default=1.4),
    mu1=Slider("first service rate μ₁", 2, 8, 0.5, default=3),
    mu2=Slider("second service rate μ₂", 2, 8, 0.5, default=6),
)
def reentrant_line(lam: float, mu1: float, mu2: float) -> Figure:
    """Plot the exact tails under three policies, and the bounds that hold for all of them."""
    arrivals, *services = (fraction(rate, "a rate") for rate in (lam, mu1, mu2))
    rho, last = networks.reentrant_workload(arrivals, services)
    if rho >= 1:
        return _unstable_figure(lam, mu1, mu2, float(rho))
    # `tail_bounds` would also find the sharper bounds, which take longer and are not drawn.
    walk = networks.reentrant_line(lam, [mu1, mu2])
    c = constants(walk, linear(walk, [rho, last]), None, None)
    parts = np.arange(4 * MAX_WORK + 1)
    levels = [Fraction(rho.numerator * k, rho.denominator * 4) for k in parts.tolist()]
    x = [float(level) for level in levels]
    upper, lower = ([float(f(c, w)) for w in levels] for f in (geometric_upper, geometric_lower))
    work: list[Mark] = [
        Line(x, upper, "upper bound", colour="orange", steps=True),
        Line(x, lower, "lower bound", colour="grey", steps=True),
    ]
    customers: list[Mark] = []
    (top, bottom), deepest = (last / rho).as_integer_ratio(), int(MAX_WORK * rho / last)
    for policy, (colour, dash) in zip(networks.POLICIES, STYLES, strict=True):
        law = list(islice(line_levels(lam, mu1, mu2, policy), deepest + 1))
        # W ≤ kρ/4 is decided in whole numbers, because W takes those very values.
        quarters = [
            -(-4 * ((n - j) * bottom + j * top) // bottom)
            for n, level in enumerate(law)
            for j in range(len(level))
        ]
        masses = np.bincount(quarters, [p for level in law for p in level], minlength=len(parts))
        work.append(Line(x, _tail(masses[parts]), policy, colour=colour, dash=dash))
        totals = _tail(np.array([sum(level) for level in law[:13]]))
        customers.append(Line(range(len(totals)), totals, policy, colour=colour, dash=dash))
    crowd, load = (
        Axis(name, limits=(FLOOR, 1.5), log=True) for name in ("P(X₁ + X₂ > k)", "P(W > w)")
    )
    mean = float((rho**2 + (rho - last) ** 2 + last**2) / (2 * (1 - rho)))
    least, most = (float(side["geometric"]) for side in mean_inequalities(c))
    return Figure(
        [
            Panel(
                Axis("customers k", whole=True), crowd, customers, "The crowd depends on the policy"
            ),
            Panel(Axis("work w"), load, work, "The bounds on the work do not"),
        ],
        f"The load is ρ = {number(float(rho))}. Under every policy the mean of the work W is "
        f"{number(mean)}, between the bounds {number(least)} and {number(most)}.",
    )


def _tail(masses: Array) -> Array:
    return np.maximum(1 - masses.cumsum(), FLOOR / 1e6)


def _unstable_figure(lam: float, mu1: float, mu2: float, rho: float) -> Figure:
    """Plot one path of the work under each policy, for a line with load at least 1."""
    weights = networks.reentrant_workload(lam, [mu1, mu2])
    marks = []
    for policy, (colour, dash) in zip(networks.POLICIES, STYLES, strict=True):
        path = networks.reentrant_line(lam, [mu1, mu2], policy).simulate(200, (0, 0), rng=3)
        work = (path.states @ np.array(weights)).round(3)
        marks.append(Line(path.times.round(3), work, policy, colour=colour, dash=dash, width=1.5))
    return Figure(
        [Panel(Axis("time t"), Axis("work W"), marks, "Unstable: one run of each", wide=True)],
        f"The load is ρ = {number(rho)}, so work arrives at least as fast as the server can do it. "
        "No policy gives a stationary distribution, and there is nothing to bound.",
        Motion([Trace(line) for line in marks], clock="Time", pace=1 / lam),
    )
