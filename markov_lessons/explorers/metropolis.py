"""The explorers of the chapter on Metropolis–Hastings."""

from __future__ import annotations  # numpy.random is slow to import, so name it lazily

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..core.chain import Chain
from ..core.display.formatting import counted
from ..core.edges import Edges
from ..core.number_types import Array
from ..core.simulation import simulate
from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Rule, Shapes, Text
from ..figures.captions import number
from ..figures.marks import Mark
from ..figures.motion import Histogram, Lookup, Motion, Spins, Token, Trace, Track
from ..figures.plots import against_stationary
from ..methods.sampling.diagnostics import autocorrelation, estimate
from ..methods.sampling.metropolis import metropolis_hastings
from ..methods.stationary import stationary
from ..models import magnets
from .controls import Choice, Scale, Slider, explorer, runs

POINTS = 400
"""The most points drawn of a run."""


@explorer(
    "How far should a proposal reach?",
    width=Scale("proposal width", [1, 2, 3, 5, 8, 12, 16, 24, 50, 100, 200], default=8),
    apart=Slider("distance between the peaks", 6, 20, 2, default=14),
    steps=Scale("steps", [500, 1_000, 2_000, 5_000, 10_000], default=2_000),
    run=runs(default=2),
)
def two_peaks(width: int, apart: int, steps: int, run: int = 2) -> Figure:
    """Estimate the mean of a target with two peaks, proposing uniformly within `width`."""
    x = np.arange(31)
    left, right = 15 - apart // 2, 15 + apart // 2
    weights = 0.6 * np.exp(-((x - left) ** 2) / 6) + 0.4 * np.exp(-((x - right) ** 2) / 6)
    chain, law = reaching_chain(weights, width), weights / weights.sum()
    rng = np.random.default_rng(run)
    path = simulate(chain, steps, left, rng).states

    found, mean = estimate(path), law @ x
    # The asymptotic variance comes from the solution of Poisson's equation, (I − P)h = x − mean.
    h = np.linalg.solve(np.eye(len(x)) - chain.matrix + law, x - mean)
    variance = law @ (x - mean) ** 2
    exact = steps * variance / (2 * law @ ((x - mean) * h) - variance)
    moved = np.mean(np.diff(path) != 0)
    caption = (
        f"{moved:.0%} of proposals are accepted, and the run puts the mean at {found.mean:.1f} ± "
        f"{found.interval[1] - found.mean:.1f}; it is really {mean:.1f}. The run is estimated "
        f"to be worth {_count(found.effective_sample_size)} independent draws; the exact "
        f"figure is {_count(exact)}."
    )
    visits = Bars(x, np.bincount(path, minlength=len(x)) / len(path), "share of the run")
    lags = np.arange(101)
    memory: list[Mark] = [
        Rule("y", 0, colour="grey", dash="solid"),
        Line(lags, autocorrelation(path, 100)),
    ]
    trace, line = _trace(path, Axis("state", limits=(0, 30), whole=True))
    target = against_stationary(
        Axis("state", whole=True), "probability", visits, law, "Where it went"
    )
    panels = [
        replace(target, wide=True, height=230),
        replace(trace, wide=False, height=220),
        Panel(
            Axis("lag k"),
            Axis("autocorrelation", limits=(-0.3, 1.05)),
            memory,
            "Its memory",
            height=220,
        ),
    ]
    verdicts = ["proposed {Y}, rejected", "proposed {Y}, accepted", "the run starts at {X}"]
    motion = Motion(
        [
            Trace(line, "X"),
            Histogram(visits, "X"),
            Token(panels[0], "X", heights=law, proposals="Y", colour="orange"),
        ],
        {"X": Track(path), "Y": Track(proposals(path, weights, width, rng))},
        Track(np.append(2, path[1:] != path[:-1]), names=verdicts),
        pace=1,
    )
    return Figure(panels, caption, motion)


def reaching_chain(weights: Array, width: int) -> Chain:
    """Return the Metropolis chain that proposes uniformly within `width`, even off either end.

    It is what `metropolis_hastings` gives, without the checks that would delay a slider.
    """
    x = np.arange(len(weights))
    near = (abs(x - x[:, None]) <= width) & (x != x[:, None])
    accepted = near * np.minimum(1, weights / weights[:, None])
    accepted[x, x] = 2 * width - accepted.sum(axis=1)
    i, j = accepted.nonzero()
    return Chain(Edges(tuple(x.tolist()), i, j, accepted[i, j] / (2 * width)), continuous=False)


def proposals(path: Array, weights: Array, width: int, rng: np.random.Generator) -> Array:
    """Return the state that was proposed at each step of a path, after the start itself.

    Where the path moved, that is where it went. Where it stayed, a proposal was rejected, and it is
    drawn from its distribution given that: in proportion to its chance of being rejected.
    """
    states, offsets = np.arange(len(weights)), np.r_[-width:0, 1 : width + 1]
    padded = np.concatenate([np.zeros(width), weights, np.zeros(width)])
    rejection = np.maximum(1 - padded[width + states[:, None] + offsets] / weights[:, None], 0)
    cuts = np.append(0, rejection.cumsum())  # Each state has a stretch of its own in this one list.
    bounds = cuts[:: len(offsets)]
    stays = 1 + np.flatnonzero(path[1:] == path[:-1])
    here, proposed = path[stays], path.copy()
    drawn = bounds[here] + rng.random(len(here)) * np.diff(bounds)[here]
    proposed[stays] += offsets[(cuts.searchsorted(drawn, "right") - 1) % len(offsets)]
    return proposed


@explorer(
    "Dropping the Hastings factor",
    up=Slider("chance of proposing a step up", 0.05, 0.95, 0.05, default=0.75),
    ends=Choice("a step off the end", ["bounces back", "stays put"], default="bounces back"),
)
def hastings_factor(up: float, ends: str) -> Figure:
    """Plot the stationary distribution for the weights 1, 2, 3, 4, with and without q_ji / q_ij."""
    x, weights = np.arange(4), np.array([1, 2, 3, 4])
    proposal = np.diag([up] * 3, 1) + np.diag([1 - up] * 3, -1)
    inward = int(ends == "bounces back")
    proposal[0, inward] += 1 - up
    proposal[3, 3 - inward] += up
    right = stationary(metropolis_hastings(weights, proposal))
    moves = proposal * np.minimum(1, weights / weights[:, None]) * (1 - np.eye(4))
    wrong = stationary(Chain.from_rates(moves))  # Loops do not affect π.

    marks: list[Mark] = [
        Bars(x, weights / 10, "target", colour="grey", width=0.6),
        Dots(x - 0.12, right, "with the factor", radius=5.5),
        Dots(x + 0.12, wrong, "without it", colour="orange", symbol="square", radius=5),
    ]
    if (proposal == proposal.T).all():
        caption = "This proposal is symmetric, so the factor is 1 and nothing is lost without it."
    else:
        caption = (
            f"With the factor the stationary distribution is the target, ({_listed(right)}). "
            f"Without it the distribution is ({_listed(wrong)}), however long the run."
        )
    states = Axis("state", whole=True)
    y = Axis("probability", limits=(-0.03, max(0.6, wrong.max() + 0.05)))
    return Figure([Panel(states, y, marks, "Stationary distributions", wide=True)], caption)


@explorer(
    "A magnet as it cools",
    temperature=Scale("temperature T", [0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 2, 2.5, 3, 5, 10], 1.5),
    steps=Scale("steps", [1_000, 2_000, 5_000, 10_000, 20_000], default=5_000),
    run=runs(),
)
def ising(temperature: float, steps: int, run: int = 1) -> Figure:
    """Flip single spins of a 3 × 3 grid, and compare their sum with its exact distribution."""
    chain, law = _magnet(temperature)
    grids = magnets.spins(3, 3)
    path, sums = simulate(chain, steps, 0, rng=run).states, grids.sum(axis=(1, 2))
    totals = sums[path]

    average = f"{round(totals.mean(), 1) + 0:.1f}".replace("-", "−")
    turns = int(np.count_nonzero(np.diff(totals[abs(totals) == 9])))
    caption = (
        f"All spins agree with probability {number(law[0] + law[-1])}, half up and half down. In "
        f"{steps:,} steps the magnet turns right over {counted(turns, 'time')}, and its "
        f"spins sum to {average} on average; the true mean is 0."
    )
    ticks = {float(k): str(k).replace("-", "−") for k in (-9, -5, 0, 5, 9)}
    axis = Axis("sum of the spins", limits=(-10, 10), ticks=ticks)
    shares = np.bincount((totals + 9) // 2, minlength=10) / len(totals)
    visits = Bars(range(-9, 10, 2), shares, "share of the run", width=1.6)
    trace, line = _trace(totals, axis)
    moments = [k * steps // 6 for k in range(1, 7)]
    snapshots, cells = _snapshots(grids[path[moments]])
    panels = [
        snapshots,
        against_stationary(axis, "probability", visits, law, "Where it went"),
        trace,
    ]
    # In a state's position, the bits are the spins that are down, from the last to the first.
    motion = Motion(
        [
            Trace(line, "sum"),
            Histogram(visits, "sum"),
            Spins(snapshots, "up", cells[:, ::-1], moments),
        ],
        {"up": Track(len(grids) - 1 - path), "sum": Lookup("up", sums[::-1])},
        "the spins sum to {sum}",
        pace=4,
    )
    return Figure(panels, caption, motion)


@lru_cache(maxsize=16)
def _magnet(temperature: float) -> tuple[Chain, Array]:
    """Return the chain, with its states numbered, and the distribution of the sum of its spins."""
    edges = magnets.ising(3, 3, temperature).edges
    chain = Chain(replace(edges, states=tuple(range(edges.size))), continuous=False)
    ups = (magnets.spins(3, 3) > 0).sum(axis=(1, 2))
    weights = np.exp(-magnets.energies(3, 3) / temperature)
    return chain, np.bincount(ups, weights) / weights.sum()


def _snapshots(grids: Array) -> tuple[Panel, Array]:
    """Draw six grids of 3 × 3 spins, in two rows. Return the centres of their cells too."""
    k, row, column = np.indices(grids.shape)
    x, y = 4 * (k % 3) + column, -4 * (k // 3) - row
    square = 0.47 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    centres = np.stack([x, y], axis=-1)
    cells = (centres[..., None, :] + square).round(2)
    marks: list[Mark] = [
        Shapes(cells[grids > 0], colour="orange", opacity=0.45),
        Shapes(cells[grids < 0], colour="blue", opacity=0.2),
        Text(x.ravel(), y.ravel(), ["+" if spin > 0 else "−" for spin in grids.flat]),
    ]
    across, down = Axis("", limits=(-0.7, 10.7)), Axis("", limits=(-6.7, 0.7))
    panel = Panel(across, down, marks, "Six moments of the run", equal=True, bare=True)
    return panel, centres.reshape(len(grids), -1, 2)


def _trace(run: Array, y: Axis) -> tuple[Panel, Line]:
    """Plot the run against the step, thinned to about `POINTS` points. Return that line too."""
    stride = math.ceil((len(run) - 1) / POINTS)
    line = Line(np.arange(len(run))[::stride], run[::stride], width=1)
    title = f"The run, seen every {stride} steps"
    return Panel(Axis("step n", whole=True), y, [line], title, wide=True, height=190), line


def _count(draws: float) -> str:
    return f"{draws:,.0f}" if draws >= 10 else number(draws, 2)


def _listed(law: Array) -> str:
    return ", ".join(number(p) for p in law)
