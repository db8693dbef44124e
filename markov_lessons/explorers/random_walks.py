"""The explorers of the chapter on random walks and branching processes."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Rule
from ..figures.captions import number
from ..figures.marks import Mark
from ..figures.motion import Motion, Trace, Track
from .controls import Choice, Slider, explorer, runs

MAX_STEPS = 400
PATHS = 6
GENERATIONS = 30


@explorer(
    "Drift against spread",
    p=Slider("chance of a step up p", 0.4, 0.6, 0.01, default=0.5),
    n=Slider("steps n", 20, MAX_STEPS, 20, default=100),
    run=runs(),
)
def spread(p: float, n: int, run: int) -> Figure:
    """Some paths of a simple random walk, and the exact distribution of its last position."""
    steps = np.where(np.random.default_rng(run).random((PATHS, MAX_STEPS)) < p, 1, -1)
    paths = np.hstack([np.zeros((PATHS, 1), int), steps[:, :n].cumsum(axis=1)])
    times = np.arange(n + 1)
    mean, deviation = (2 * p - 1) * times, np.sqrt(4 * p * (1 - p) * times)
    lines = [Line(times, path, width=1) for path in paths]
    marks: list[Mark] = [*lines]
    few = np.unique((n * np.linspace(0, 1, 30) ** 2).astype(int))  # The band bends most at first.
    for sign, label in [(1, "mean ± 2 standard deviations"), (-1, "")]:
        edge = (mean + 2 * sign * deviation)[few]
        marks.append(Line(few, edge, label, colour="ink", dash="dashed"))

    ends = 2 * times - n
    chances = np.array([math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)])
    ahead = chances[ends > 0].sum()
    likely = abs(ends - mean[-1]) < 4 * deviation[-1]
    last: list[Mark] = [Bars(ends[likely], chances[likely], width=1.7), Rule("x", 0, "the start")]
    panels = [
        Panel(Axis("step"), Axis("position"), marks, "Six paths"),
        Panel(Axis("position"), Axis("probability"), last, f"After {n} steps"),
    ]
    return Figure(
        panels,
        f"The last position has mean {number(round(mean[-1], 6), 6)} and standard deviation "
        f"{deviation[-1]:.1f}. It is above the start with probability {ahead:.3f}.",
        Motion(
            [Trace(line) for line in lines],
            {"low": Track(paths.min(axis=0)), "high": Track(paths.max(axis=0))},
            "the walks lie between {low} and {high}",
            pace=3,
        ),
    )


GENERATING_FUNCTIONS: dict[str, Callable[[Any, float], Any]] = {
    "binomial, at most 3": lambda s, m: (1 - m * (1 - s) / 3) ** 3,
    "Poisson": lambda s, m: np.exp(-m * (1 - s)),
    "geometric": lambda s, m: 1 / (1 + m * (1 - s)),
    "rare large families": lambda s, m: 1 - m * (1 - s**10) / 10,
}


@explorer(
    "The extinction of a branching process",
    m=Slider("mean number of children m", 0.5, 2.5, 0.1, default=1.5),
    family=Choice("offspring distribution", list(GENERATING_FUNCTIONS), default="geometric"),
)
def extinction(m: float, family: str) -> Figure:
    """The generating function G, and the iterates of G that rise to the extinction probability."""

    def g(s: Any) -> Any:
        return GENERATING_FUNCTIONS[family](s, m)

    extinct = [0.0]
    for _ in range(GENERATIONS):
        extinct.append(g(extinct[-1]))
    # G lies above the diagonal exactly to the left of its smallest fixed point.
    low, high = 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if g(middle) > middle else (low, middle)

    s, corners = np.linspace(0, 1, 101), np.repeat(extinct, 2)
    staircase: list[Mark] = [
        Line(s, g(s), "G(s)"),
        Line([0, 1], [0, 1], "s", colour="ink", dash="dashed", width=1),
        Line(corners[:-1], corners[1:], "iterates", colour="orange", width=1),
        Dots([high], [high], colour="ink"),
    ]
    rising: list[Mark] = [
        Dots(np.arange(GENERATIONS + 1), extinct, colour="orange", radius=2.5),
        Rule("y", high, "the limit"),
    ]
    panels = [
        Panel(Axis("s"), Axis("G(s)", limits=(0, 1.05)), staircase, "The generating function"),
        Panel(Axis("generation n"), Axis("chance of being extinct", limits=(0, 1.05)), rising),
    ]
    return Figure(
        panels,
        f"The line dies out with probability {high:.3f}. It has done so by generation "
        f"{GENERATIONS} with probability {extinct[-1]:.3f}.",
    )
