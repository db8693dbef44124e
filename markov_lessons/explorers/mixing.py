"""The explorers of the chapter on mixing times."""

import math

import numpy as np

from ..core.number_types import Array
from ..figures import Axis, Dots, Figure, Line, Panel, Rule
from ..figures.marks import Mark
from ..figures.motion import Motion, Trace, Track
from .controls import Choice, Slider, explorer, runs

STEPS = 150
PAIRS = 400
TIMES_SHOWN = 60
SMALL_SIZE = 10
SHUFFLE, URN = "random-to-top shuffle", "lazy Ehrenfest urn"


def coupled_queues(p: float, room: int, shared: bool, seed: int) -> Array:
    """Return pairs of paths, indexed by step, copy (from full, from empty) and pair.

    Copies that have met move together. Until then they toss one coin if `shared`, or else two.
    """
    moves = 2 * (np.random.default_rng(seed).random((STEPS, 2, PAIRS)) < p).astype(np.int16) - 1
    paths = np.zeros((STEPS + 1, 2, PAIRS), dtype=np.int16)
    paths[0, 0] = room
    for move, here, after in zip(moves, paths, paths[1:], strict=False):
        np.add(here, move[0] if shared else np.where(here[0] == here[1], move[0], move), out=after)
        np.minimum(np.maximum(after, 0, out=after), room, out=after)
    return paths


def queue_distances(p: float, room: int) -> Array:
    """Return the total variation distance between the queues from full and from empty, by step."""
    matrix = p * np.eye(room + 1, k=1) + (1 - p) * np.eye(room + 1, k=-1)
    matrix[0, 0], matrix[room, room] = 1 - p, p
    differences = np.zeros((STEPS + 1, room + 1))
    differences[0, [0, room]] = -1, 1
    for n in range(STEPS):
        differences[n + 1] = differences[n] @ matrix
    return abs(differences).sum(axis=1) / 2


@explorer(
    "Two copies of the queue meet",
    p=Slider("chance of an arrival p", 0.2, 0.8, 0.05, default=0.35),
    room=Slider("room N", 4, 30, 1, default=16),
    coins=Choice("coins", ["shared", "independent"], default="shared"),
    run=runs(),
)
def coupling(p: float, room: int, coins: str, run: int) -> Figure:
    """Two coupled queues, and their chance of being apart beside the distance that it bounds."""
    paths = coupled_queues(p, room, coins == "shared", run)
    apart = paths[:, 0] != paths[:, 1]
    steps, share, distance = np.arange(STEPS + 1), apart.mean(axis=1), queue_distances(p, room)
    copies: list[Line | Dots] = [
        Line(steps, paths[:, 0, 0], "from full", width=1.5),
        Line(steps, paths[:, 1, 0], "from empty", colour="orange", dash="dashed", width=1.5),
    ]
    if apart[-1, 0]:
        verdict = f"These two copies are still apart after {STEPS} steps."
    else:
        met = int(apart[:, 0].argmin())
        copies.append(
            Dots([met], [paths[met, 0, 0]], "they meet", colour="ink", symbol="diamond", radius=6)
        )
        verdict = f"These two copies meet at step {met}."
    curves = [
        Line(steps, share, f"share of {PAIRS} pairs apart", colour="purple", dash="dashed"),
        Line(steps, distance, "exact distance", colour="green"),
    ]
    time = Axis("step n", whole=True)
    panels = [
        Panel(time, Axis("customers", limits=(-0.5, room + 0.5), whole=True), copies, "One pair"),
        Panel(time, Axis("probability", limits=(0, 1)), curves, "The coupling bound"),
    ]
    # A step is of kind 0 while the copies are apart, 1 when they meet, and 2 afterwards.
    kinds = np.minimum(np.cumsum(~apart[:, 0]), 2)
    sentences = ["the copies are at {X} and {Y}", "the copies meet at {X}", "together at {X}"]
    motion = Motion(
        [Trace(mark) for mark in (*copies, *curves)],
        {"X": Track(paths[:, 0, 0]), "Y": Track(paths[:, 1, 0])},
        Track(kinds, names=sentences),
        pace=3,
    )
    return Figure(
        panels,
        f"{verdict} At step 50, a share {share[50]:.2f} of the simulated pairs are apart, and the "
        f"distance between the two distributions is {distance[50]:.2f}.",
        motion,
    )


def unpicked(size: int, times: Array) -> Array:
    """Return, for each of the rising `times`, the distribution of the number not yet picked."""
    chance = np.arange(size + 1) / size
    current, rows = np.eye(size + 1)[size], []
    for gap in np.diff(times, prepend=0):
        for _ in range(gap):
            picked = current * chance
            current = current - picked
            current[:-1] += picked[1:]
        rows.append(current)
    return np.array(rows)


def distances(model: str, size: int, times: Array) -> Array:
    """Return d(n) at the rising `times`, for a deck of `size` cards or an urn of `size` balls.

    Both depend only on the number u of items not yet picked. Given u, the deck is uniform among the
    orders whose bottom u cards are in starting order, so the best event is that the bottom k are,
    for some k. The urn that began full holds u balls and a binomial number of the others.
    """
    left = unpicked(size, times)
    if model == SHUFFLE:
        logs = np.array([math.lgamma(k + 1) for k in range(size + 1)])
        in_order = np.exp(np.minimum(logs[:, None] - logs, 0))  # min(1, u!/k!)
        return (left @ in_order - np.exp(-logs)).max(axis=1)
    balls = np.eye(size + 1)
    for u in reversed(range(size)):
        balls[u] = balls[u + 1] / 2
        balls[u, :-1] += balls[u, 1:]
    return abs(left @ balls - balls[0]).sum(axis=1) / 2


@explorer(
    "The cut-off",
    model=Choice("chain", [SHUFFLE, URN], default=SHUFFLE),
    size=Slider("cards or balls N", 12, 252, 20, default=52),
)
def cutoff(model: str, size: int) -> Figure:
    """The distance d(n) against n/(N log N), for the chosen size and for a small one."""

    def curve(items: int) -> tuple[Array, Array]:
        unit = items * math.log(items)
        times = np.unique(np.linspace(0, 1.5 * unit, TIMES_SHOWN).astype(int))
        return times / unit, distances(model, items, times)

    x, distance = curve(size)
    marks: list[Mark] = [
        Line(*curve(SMALL_SIZE), f"N = {SMALL_SIZE}", colour="grey", dash="dotted"),
        Line(x, distance, f"N = {size}"),
        Rule("x", 1 if model == SHUFFLE else 0.5, "the cut-off as N grows"),
    ]
    start, end = np.interp([-0.75, -0.25], -distance, x)
    return Figure(
        [Panel(Axis("steps, in units of N log N"), Axis("distance d(n)", limits=(0, 1)), marks)],
        f"The distance passes 3/4 at about {start:.2f} N log N steps and 1/4 at about "
        f"{end:.2f} N log N. The ratio of these times is {end / start:.1f}.",
    )
