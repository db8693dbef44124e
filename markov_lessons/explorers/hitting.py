"""The explorers of the chapter on hitting probabilities and hitting times."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import models
from ..core.chain import Chain
from ..core.number_types import Array
from ..core.simulation import simulate
from ..figures import Axis, Dots, Figure, Line, Panel, Rule, Text
from ..figures.captions import number
from ..figures.marks import Colour, Mark
from ..figures.motion import Motion, Token, Trace, Track
from ..methods.hitting import hitting_probability, mean_hitting_time
from .controls import ARRIVALS, SERVICE, Scale, Slider, explorer, runs

PATHS = 5
POINTS = 120
"""The most points drawn of one path."""

GAMBLERS = 3
"""The number who play in each way."""

MAX_SPINS = 12_000
"""The most spins for which a gambler is followed."""

SMALL_PROBABILITY = 1e-3
"""A probability below this is invisible on a linear axis, and 1 minus it would round to 1."""


@explorer(
    "Empty or full?",
    lam=ARRIVALS,
    mu=replace(SERVICE, default=1.2),
    capacity=Slider("room N", 2, 40, 1, default=10),
    start=Slider("start, as % of N", 0, 100, 5, default=50),
    run=runs(default=6),
)
def ruin(lam: float, mu: float, capacity: int, start: int, run: int = 6) -> Figure:
    """Plot the probability that the queue empties before it fills, and the mean time to either."""
    chain, i = models.queue(lam, mu, capacity), _share(start, capacity)
    empties = hitting_probability(chain, [0], avoid=[capacity])
    fills = hitting_probability(chain, [capacity], avoid=[0])
    time = mean_hitting_time(chain, [0, capacity])

    states = np.arange(capacity + 1)
    x = Axis("customers at the start, i", whole=True)
    tiny = 0 < min(empties[i], fills[i]) < SMALL_PROBABILITY
    at_start = Rule("x", i, colour="grey", dash="dotted")
    # A logarithmic axis cannot show 0, so that point is left out.
    falling, rising = ([p or None for p in h] if tiny else h for h in (empties, fills))
    chances: list[Mark] = [
        at_start,
        Line(states, falling, "empties first"),
        Line(states, rising, "fills first", colour="orange", dash="dashed"),
        Dots([i], [empties[i]]),
        Dots([i], [fills[i]], colour="orange", symbol="square"),
    ]
    times: list[Mark] = [
        at_start,
        Line(states, time, "until empty or full", colour="green"),
        Dots([i], [time[i]], colour="green"),
    ]
    if i in (0, capacity):
        caption = f"The queue starts {'full' if i else 'empty'}, so the answer comes at time 0."
    else:
        caption = (
            f"From {i} of {capacity}, the queue empties first with probability "
            f"{_chance(empties[i], fills[i])} and fills first with probability "
            f"{_chance(fills[i], empties[i])}. The mean time to one or the other is "
            f"{number(time[i])}."
        )
    jumps = int(10 * (lam + mu) * time.max()) + 10
    paths, motion = _paths(chain, i, time[i], jumps, run)
    panels = [
        paths,
        Panel(x, Axis("probability", log=bool(tiny)), chances, "Which comes first"),
        Panel(x, Axis("mean time"), times, "How long it takes"),
    ]
    return Figure(panels, caption, replace(motion, pace=1.5 / (lam + mu)))


def _paths(chain: Chain, start: int, mean: float, jumps: int, seed: int) -> tuple[Panel, Motion]:
    """Plot a few paths, each as far as the time when the queue first empties or fills."""
    capacity = chain.states[-1]
    run = simulate(chain, jumps, start, rng=seed, paths=PATHS)
    lines, tracks = [], {}
    ends: dict[int, list[float]] = {0: [], capacity: []}
    for k, (states, times) in enumerate(zip(run.states, run.times, strict=True)):
        over = np.flatnonzero(states % capacity == 0)
        last = over[0] if over.size else jumps
        kept = np.linspace(0, last, min(last + 1, POINTS)).round().astype(int)
        shade: Colour = "grey" if not over.size else "orange" if states[last] else "blue"
        lines.append(Line(times[kept], states[kept], colour=shade, width=1.2, steps=True))
        tracks[f"queue{k}"] = Track(states[: last + 1], times[: last + 1])
        ends.get(states[last], []).append(times[last])
    empty, full = ends.values()
    dots = [
        Dots(empty, [0] * len(empty), "empties first", radius=4.5),
        Dots(
            full, [capacity] * len(full), "fills first", colour="orange", symbol="square", radius=5
        ),
    ]
    marks: list[Mark] = [*lines, *dots, Rule("x", mean, "mean time", colour="green")]
    y = Axis("customers", limits=(-0.05 * capacity, 1.05 * capacity), whole=True)
    x = Axis("time t", limits=None if mean else (-0.05, 1))
    parts = [*map(Trace, lines, tracks), *map(Trace, dots)]
    status = _score(PATHS, empty, full, "{} emptied, {} filled, {} still going")
    panel = Panel(x, y, marks, f"{PATHS} simulated queues", wide=True, height=230)
    return panel, Motion(parts, tracks, status, clock="Time")


def _score(paths: int, low: Sequence[float], high: Sequence[float], words: str) -> Track:
    """Return a status line that counts the paths which have ended at each end, and the rest."""
    times = sorted({0, *low, *high})
    counts = [(sum(t <= now for t in low), sum(t <= now for t in high)) for now in times]
    sentences = [words.format(a, b, paths - a - b) for a, b in counts]
    return Track(range(len(times)), times, names=sentences)


@explorer(
    "Bold or timid at roulette?",
    wins=Scale("winning pockets out of 38 (red has 18)", range(14, 25), default=18),
    goal=Scale("goal N", [4, 10, 20, 30, 40, 50, 64, 80, 100, 128], default=100),
    start=Slider("start, as % of N", 5, 95, 5, default=40),
    run=runs(),
)
def bold_play(wins: int, goal: int, start: int, run: int = 1) -> Figure:
    """Compare bold play, which stakes all that is useful, with timid play, which stakes 1."""
    p, i = wins / 38, min(max(_share(start, goal), 1), goal - 1)
    bold = models.bold_play(p, goal)
    timid_wins, timid_ruin, timid_spins = timid_play(p, goal)
    chances = [hitting_probability(bold, [goal]), timid_wins]
    spins = [mean_hitting_time(bold, [0, goal]), timid_spins]

    def panel(values: list[Array], y: Axis, title: str) -> Panel:
        fortunes = np.arange(1, goal)
        marks: list[Mark] = [
            Rule("x", i, colour="grey", dash="dotted"),
            Line(fortunes, values[0][1:-1], "bold", colour="orange"),
            Line(fortunes, values[1][1:-1], "timid", dash="dashed"),
            Dots([i], [values[0][i]], colour="orange", symbol="square"),
            Dots([i], [values[1][i]]),
        ]
        return Panel(Axis("starting fortune i", limits=(0, goal), whole=True), y, marks, title)

    # A tiny chance of ruin cannot be found by subtracting from 1.
    bold_ruin = hitting_probability(bold, [0]) if chances[0][i] > 0.99 else 1 - chances[0]
    ruined = bold_ruin[i], timid_ruin[i]
    tiny = chances[1][i] < SMALL_PROBABILITY
    table, motion = _gamblers(p, goal, i, min(MAX_SPINS, 60 + int(8 * spins[1][i])), run)
    return Figure(
        [
            table,
            panel(chances, Axis("probability", log=bool(tiny)), "Reaching the goal"),
            panel(spins, Axis("mean number of spins", log=True), "How long the game lasts"),
        ],
        f"From {i}, bold play reaches {goal} with probability "
        f"{_chance(chances[0][i], ruined[0])} and timid play with probability "
        f"{_chance(chances[1][i], ruined[1])}. The mean numbers of spins are {number(spins[0][i])} "
        f"and {number(spins[1][i], 4)}.",
        motion,
    )


def timid_play(p: float, goal: int) -> tuple[Array, Array, Array]:
    """Return the chances of the goal and of ruin, and the mean number of bets, from each fortune.

    These are the closed forms of the gambler's ruin, which are quicker than an elimination.
    """
    i = np.arange(goal + 1)
    if p == 0.5:
        return i / goal, i[::-1] / goal, 1.0 * i * i[::-1]
    powers = np.log((1 - p) / p) * i
    wins, ruin = (np.expm1(sign * powers) / np.expm1(sign * powers[-1]) for sign in (1, -1))
    return wins, ruin[::-1], (i * ruin[::-1] - i[::-1] * wins) / (1 - 2 * p)


def _gamblers(p: float, goal: int, start: int, most: int, seed: int) -> tuple[Panel, Motion]:
    """Follow some bold gamblers and some timid ones, each in a row, for at `most` so many spins."""
    rng, fortunes = np.random.default_rng(seed), []
    for _ in range(GAMBLERS):
        bold = [start]
        while 0 < (i := bold[-1]) < goal:
            bold.append(i + min(i, goal - i) * (1 if rng.random() < p else -1))
        fortunes.append(np.array(bold))
    for _ in range(GAMBLERS):
        timid = np.append(start, 2 * (rng.random(most) < p) - 1).cumsum()
        over = (timid == 0) | (timid == goal)
        fortunes.append(timid[: over.argmax() + 1] if over.any() else timid)

    rows = range(2 * GAMBLERS, 0, -1)
    ends, spins = [int(path[-1]) for path in fortunes], [len(path) - 1 for path in fortunes]
    fates = {0: "ruined at", goal: "reaches the goal at"}
    words = [
        f"{fates.get(end, 'still playing at')} spin {n:,}"
        for end, n in zip(ends, spins, strict=True)
    ]
    bold_rows, timid_rows = slice(GAMBLERS), slice(GAMBLERS, None)
    traces = [
        Trace(
            Dots(ends[bold_rows], rows[bold_rows], colour="orange", radius=5),
            times=spins[bold_rows],
        ),
        Trace(Dots(ends[timid_rows], rows[timid_rows], radius=5), times=spins[timid_rows]),
        Trace(Text([goal / 2] * len(rows), rows, words, size=12, halo=True), times=spins),
    ]
    panel = Panel(
        Axis("fortune", limits=(0, goal), whole=True),
        Axis(
            "",
            limits=(0.6, len(rows) + 0.4),
            ticks={row: "bold" if row > GAMBLERS else "timid" for row in rows},
        ),
        [Rule("x", start, colour="grey", dash="dotted"), *(trace.mark for trace in traces)],
        "An evening at the table",
        wide=True,
        height=160,
    )
    tracks = {f"gambler{row}": Track(path) for row, path in zip(rows, fortunes, strict=True)}
    tokens = [
        Token(panel, name, heights=row, colour="orange" if row > GAMBLERS else "blue")
        for row, name in zip(rows, tracks, strict=True)
    ]
    lost, won = ([n for n, end in zip(spins, ends, strict=True) if end == at] for at in (0, goal))
    status = _score(len(rows), lost, won, "{} ruined, {} at the goal, {} playing")
    return panel, Motion([*traces, *tokens], tracks, status, clock="Spin", pace=1)


def _share(percent: int, whole: int) -> int:
    """Return this percentage of `whole`, rounded to the nearest integer."""
    return (percent * whole + 50) // 100


def _chance(chance: float, opposite: float) -> str:
    """Write a probability, given its complement, so that one near 1 does not read as certain."""
    if opposite < SMALL_PROBABILITY:
        return f"1 − {number(opposite, 2)}".replace(" ", "\N{NO-BREAK SPACE}")
    return number(chance)
