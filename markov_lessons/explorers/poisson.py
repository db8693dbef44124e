"""The explorers of the chapter on the Poisson process."""

import math

import numpy as np

from ..core.display.formatting import counted
from ..core.number_types import Array
from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Rule
from ..figures.marks import Mark
from ..figures.motion import Motion, Trace, Track
from .controls import Choice, Slider, explorer, runs

LARGEST_COUNT = 20
HOURS = 3
BUSES = 5000
MEAN_GAP = 10
MINUTES_SHOWN = 120


@explorer(
    "From short slots to the Poisson process",
    lam=Slider("arrivals an hour λ", 1, 8, 1, default=4),
    slots=Slider("slots in an hour n", 8, 120, 4, default=8),
    run=runs(),
)
def short_slots(lam: int, slots: int, run: int) -> Figure:
    """Arrivals that come at most one to a slot, and the distribution of an hour's count."""
    p = lam / slots
    arrived = np.random.default_rng(run).random(HOURS * slots) < p
    times = [0, *(np.flatnonzero(arrived) + 1) / slots, HOURS]
    counts = [*range(len(times) - 1), len(times) - 2]

    k = range(LARGEST_COUNT + 1)
    binomial = [math.comb(slots, j) * p**j * (1 - p) ** max(slots - j, 0) for j in k]
    poisson = [math.exp(-lam) * lam**j / math.factorial(j) for j in k]
    path = [
        Line(times, counts, "one run", steps=True),
        Line([0, HOURS], [0, lam * HOURS], "the mean λt", colour="ink", dash="dashed"),
    ]
    bars = Bars(list(k), binomial, f"with {slots} slots", colour="grey")
    dots = Dots(list(k), poisson, "Poisson", colour="ink", symbol="diamond")
    panels = [
        Panel(Axis("hours t"), Axis("arrivals so far", whole=True), path, "The count"),
        Panel(Axis("arrivals in an hour", whole=True), Axis("probability"), [bars, dots]),
    ]
    ends = np.arange(HOURS * slots + 1) / slots
    sentences = ["{N} so far, after an empty slot", "{N} so far, after an arrival", "nobody yet"]
    motion = Motion(
        [Trace(path[0])],
        {"N": Track(np.append(0, arrived.cumsum()), ends)},
        Track(np.append(2, arrived), ends, names=sentences),
        clock="Hour",
        pace=0.2,
    )
    return Figure(
        panels,
        f"An hour's count has mean {lam} and variance {lam * (1 - p):.2f}. "
        f"For the Poisson process, both are {lam}.",
        motion,
    )


STAGES = {"nearly regular": 50.0, "somewhat irregular": 4.0, "exponential": 1.0, "bunched": 0.5}


@explorer(
    "Waiting for a bus",
    gaps=Choice("gaps between buses", list(STAGES), default="exponential"),
    run=runs(),
)
def bus_stop(gaps: str, run: int) -> Figure:
    """The gaps that an inspector records, and those in which passengers arrive.

    The gaps are independent, with a gamma distribution of mean ten minutes.
    """
    rng, shape = np.random.default_rng(run), STAGES[gaps]
    lengths = rng.gamma(shape, MEAN_GAP / shape, BUSES)
    buses = lengths.cumsum()
    passengers = rng.uniform(0, buses[-1], BUSES)
    caught = np.searchsorted(buses, passengers)

    edges = np.arange(0, 61, 4)
    middles = edges[:-1] + 2
    recorded, met = (np.histogram(x, edges)[0] / BUSES for x in (lengths, lengths[caught]))
    shares: list[Mark] = [
        Bars(middles, recorded, "of all gaps", colour="grey", width=3.5),
        Dots(middles, met, "of passengers", colour="orange", symbol="diamond"),
        Rule("x", MEAN_GAP, "the mean gap"),
    ]
    timeline, motion = _first_hours(buses, passengers)
    gaps_met = Panel(Axis("length of the gap, in minutes"), Axis("share"), shares, wide=True)
    return Figure(
        [timeline, gaps_met],
        f"The gaps average {lengths.mean():.1f} minutes. A passenger falls into one of "
        f"{lengths[caught].mean():.1f} minutes on average, and waits for "
        f"{(buses[caught] - passengers).mean():.1f}.",
        motion,
    )


def _first_hours(buses: Array, passengers: Array) -> tuple[Panel, Motion]:
    """Plot the first buses, and the number of passengers who are waiting for the next one."""
    early = buses[buses < MINUTES_SHOWN]
    events = [(time, True) for time in early.tolist()]
    events += [(time, False) for time in passengers[passengers < MINUTES_SHOWN].tolist()]
    times, waiting, sentences, last_bus = [0.0], [0], ["nobody is waiting"], 0.0
    for time, is_bus in sorted(events):
        if is_bus:
            sentences.append(f"the last bus took {waiting[-1]} (gap {time - last_bus:.1f})")
            last_bus = time
        else:
            sentences.append(f"{counted(waiting[-1] + 1, 'passenger')} waiting")
        times.append(time)
        waiting.append(0 if is_bus else waiting[-1] + 1)

    most = max(*waiting, 2)
    dots = Dots(early, np.zeros(len(early)), "buses", symbol="triangle", radius=5)
    line = Line(
        [*times, MINUTES_SHOWN], [*waiting, waiting[-1]], "passengers", colour="orange", steps=True
    )
    panel = Panel(
        Axis("minutes", limits=(0, MINUTES_SHOWN)),
        Axis("waiting", limits=(-0.15 * most, 1.05 * most), ticks={0: "0", most: str(most)}),
        [line, dots],
        "The first two hours",
        wide=True,
        height=130,
    )
    status = Track(range(len(times)), times, names=sentences)
    tracks = {"waiting": Track(waiting, times)}
    parts = [Trace(line), Trace(dots)]
    return panel, Motion(parts, tracks, status, clock="Minute", pace=4, until=MINUTES_SHOWN)
