"""The explorers of the chapter on time reversal, and a diagram for Kolmogorov's criterion."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core.chain import Chain
from ..core.edges import State
from ..core.simulation import simulate
from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Text
from ..figures.captions import number
from ..figures.diagrams import (
    Arrow,
    Node,
    Places,
    chain_panel,
    fitting_radius,
    graph_panel,
    placed,
    ring,
    short,
)
from ..figures.marks import Mark, with_gaps
from ..figures.motion import Histogram, Motion, Token, Trace, Track
from ..figures.scenes import queue_scene
from ..methods.reversibility import Reversibility, reversibility
from ..methods.stationary import stationary
from .controls import Slider, explorer, runs

RING_STEPS = 2_000


def cycle_diagram(chain: Chain, places: Places | None = None) -> Figure:
    """Draw the chain without its loops, and highlight a cycle that fails Kolmogorov's criterion.

    >>> cycle_diagram(Chain.from_rates([[0, 1], [2, 0]]))
    <Figure: Every cycle has the same product in both directions, so the chain is reversible.>

    See also `reversibility` and `diagram`.
    """
    verdict = reversibility(chain)
    chain_panel(chain, places=places)  # This raises ChainError if the chain cannot be drawn.
    places = placed(chain, places)
    arrows = [Arrow(i, j, short(weight)) for i, j, weight in chain.edges.without_loops()]
    caption = "Every cycle has the same product in both directions, so the chain is reversible."
    return Figure([_cycle_panel(places, arrows, verdict)], caption if verdict else repr(verdict))


def _cycle_panel(
    places: Places, arrows: list[Arrow], verdict: Reversibility, title: str = ""
) -> Panel:
    """Draw the graph with the verdict's cycle thick, and the reverse of that cycle dashed."""
    cycle: tuple[State, ...] = verdict.cycle or ()
    forwards = set(pairwise(cycle + cycle[:1]))

    def styled(arrow: Arrow) -> Arrow:
        if (arrow.source, arrow.target) in forwards:
            return replace(arrow, colour="orange", width=3.5)
        if (arrow.target, arrow.source) in forwards:
            return replace(arrow, colour="blue", dash="dashed")
        return arrow

    nodes = {
        state: Node(*place, text=str(state), colour="orange" if state in cycle else "blue")
        for state, place in places.items()
    }
    return graph_panel(nodes, map(styled, arrows), title, radius=fitting_radius(nodes))


@explorer(
    "Flows round a ring",
    clockwise=Slider("chance of trying clockwise", 0.1, 0.9, 0.05, default=0.7),
    gate=Slider("chance that the last link is open", 0, 1, 0.1, default=0.5),
    size=Slider("states", 3, 7, 1, default=5),
    run=runs(),
)
def ring_flows(clockwise: float, gate: float, size: int, run: int = 1) -> Figure:
    """Plot the stationary flows π_i p_ij of a walk on a ring, one link of which can be shut."""
    i = np.arange(size)
    j, passes = (i + 1) % size, np.append(np.ones(size - 1), gate)
    matrix = np.zeros((size, size))
    matrix[i, j], matrix[j, i] = clockwise * passes, (1 - clockwise) * passes
    matrix[[0, -1], [0, -1]] = (1 - clockwise) * (1 - gate), clockwise * (1 - gate)
    chain = Chain.from_probabilities(matrix)
    verdict, flows = reversibility(chain), stationary(chain)[:, None] * matrix

    arrows = [Arrow(a, b, short(p)) for a, b, p in chain.edges.without_loops()]
    with_clock, against = flows[i, j], flows[j, i]
    used = passes > 0
    path = simulate(chain, RING_STEPS, 0, rng=run).states
    turns = np.append(0, (np.diff(path) + 1) % size - 1)
    # Link k is crossed clockwise at the value k, and anticlockwise at size + k.
    crossed = np.where(turns > 0, (path - 1) % size, np.where(turns < 0, size + path, 2 * size))
    crossings = np.append(i[used], size + i[used])
    shares = np.bincount(crossed, minlength=2 * size)[crossings] / len(path)
    found = Dots(
        crossings % size, [s or None for s in shares.tolist()], "one run", colour="ink", hollow=True
    )
    tiny = bool(against[used].min() < 1e-3)
    marks: list[Mark] = [
        Bars(i[used], with_clock[used], "clockwise", colour="orange", width=0.6),
        Dots(i[used], against[used], "anticlockwise", symbol="diamond", radius=5),
        found,
    ]
    links = Axis(
        "link", limits=(-0.6, size - 0.4), ticks={k: f"{k}–{(k + 1) % size}" for k in range(size)}
    )
    if verdict:
        reason = "With one link shut there is no cycle" if gate == 0 else "The ring has no bias"
        caption = f"{reason}, so the two flows on every link are equal: the chain is reversible."
    else:
        caption = (
            f"The thick cycle's product is {number(1 / verdict.ratio)} times that of the way "
            f"back, so the chain is not reversible. A net flow of "
            f"{number(abs(with_clock[0] - against[0]))} crosses every link "
            f"{'clockwise' if clockwise > 0.5 else 'anticlockwise'}."
        )
    panels = [
        _cycle_panel(ring(chain.states), arrows, verdict, "Chances of moving"),
        Panel(links, Axis("flow π(i) p(i, j)", log=tiny), marks, "Flows in the stationary chain"),
    ]
    laps = np.trunc(turns.cumsum() / size).astype(int)
    motion = Motion(
        [Token(panels[0], "X"), Histogram(found, "link", values=crossings)],
        {"X": Track(path), "link": Track(crossed), "laps": Track(laps)},
        "at {X}; net laps clockwise: {laps}",
    )
    return Figure(panels, caption, motion)


@explorer(
    "Which way is the film running?",
    crash=Slider("chance that everyone leaves at once", 0, 0.2, 0.02, default=0.1),
    up=Slider("otherwise, chance of an arrival", 0.3, 0.9, 0.05, default=0.7),
    steps=Slider("steps", 40, 200, 20, default=100),
    run=runs(default=3),
)
def film(crash: float, up: float, steps: int, run: int = 3) -> Figure:
    """Plot a stationary path of a queue with room for 8, forwards and backwards."""
    i = np.arange(9)
    matrix = np.zeros((9, 9))
    matrix[i, np.minimum(i + 1, 8)] += (1 - crash) * up
    matrix[i, np.maximum(i - 1, 0)] += (1 - crash) * (1 - up)
    matrix[:, 0] += crash
    chain = Chain.from_probabilities(matrix)
    path = simulate(chain, steps, stationary(chain), rng=run).states

    def panel(states: np.ndarray, title: str) -> Panel:
        n, leaps = np.arange(steps + 1), np.flatnonzero(abs(np.diff(states)) > 1)
        x, y = with_gaps([(k, states[k]), (k + 1, states[k + 1])] for k in leaps.tolist())
        marks = [Line(n, states, width=1.5), Line(x, y, colour="orange", width=3.5)]
        customers = Axis("customers", limits=(-0.4, 8.4), ticks={0: "0", 4: "4", 8: "8"})
        return Panel(Axis("step n", whole=True), customers, marks, title, wide=True, height=170)

    falls = int((np.diff(path) < -1).sum())
    if reversibility(chain):
        caption = (
            f"All {steps} steps are of at most 1, and the chain is reversible: the two films are "
            "exactly as likely as each other, whatever the chance of an arrival."
        )
    elif falls:
        caption = (
            f"On {falls} of the {steps} steps the queue falls by more than 1 (drawn thick). "
            "Backwards that is a leap which the queue cannot make, so the direction shows."
        )
    else:
        caption = (
            f"The chain is not reversible, but these {steps} steps hold no fall of more than 1, "
            "so either film could be the real one. Try more steps or more arrivals."
        )
    films = [panel(path, "Forwards"), panel(path[::-1], "Backwards")]
    ahead, forwards = queue_scene("X", path[-1], 8, y=1.1)
    behind, backwards = queue_scene("Y", path[0], 8)
    names = Text([-1, -1], [1.5, 0.4], ["forwards", "backwards"])
    frame = Axis("", limits=(-2.3, 9.2)), Axis("", limits=(-0.1, 2))
    queues = Panel(
        *frame,
        [names, *ahead, *behind],
        "The two films",
        equal=True,
        bare=True,
        wide=True,
        height=85,
    )
    traces = [Trace(mark) for shown in films for mark in shown.marks if isinstance(mark, Line)]
    crashes = np.diff(path) < -1
    sentences = [
        "{X} present forwards, {Y} backwards",
        "forwards, everyone leaves at once",
        "backwards, {Y} arrive at once",
    ]
    motion = Motion(
        [forwards, backwards, *traces],
        {"X": Track(path), "Y": Track(path[::-1])},
        Track(np.append(0, np.where(crashes[::-1], 2, crashes)), names=sentences),
    )
    return Figure([queues, *films], caption, motion)
