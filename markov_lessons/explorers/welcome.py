"""The explorer of the front page: the queue that runs through the book."""

from dataclasses import replace

import numpy as np

from ..core.simulation import simulate
from ..figures import Axis, Bars, Figure, Histogram, Line, Motion, Panel, Token, Trace, Track
from ..figures.captions import number
from ..figures.diagrams import Arrow, Node, graph_panel
from ..figures.plots import against_stationary
from ..figures.scenes import queue_scene
from ..methods.stationary import stationary
from ..models import queues
from .controls import ARRIVALS, SERVICE, Slider, explorer, runs

JUMPS = 2_000
TIME_SHOWN = 40


@explorer(
    "A queue with room for N",
    lam=ARRIVALS,
    mu=SERVICE,
    capacity=Slider("room N", 1, 8, 1, default=5),
    run=runs(default=3),
)
def queue(lam: float, mu: float, capacity: int, run: int = 3) -> Figure:
    """Compare the share of time that one path spends in each state with the distribution π."""
    chain = queues.queue(lam, mu, capacity)
    law, lengths = stationary(chain), np.arange(capacity + 1)
    path = simulate(chain, JUMPS, start=0, rng=run)
    share = np.bincount(path.states[:-1], np.diff(path.times), capacity + 1) / path.times[-1]
    early = slice(np.searchsorted(path.times, TIME_SHOWN) + 1)

    nodes = {i: Node(i, 0, str(i), opacity=0.05 + 0.4 * p / law.max()) for i, p in enumerate(law)}
    arrivals = [Arrow(i, i + 1, "λ", "orange", 1 + 0.6 * lam) for i in range(capacity)]
    services = [Arrow(i + 1, i, "μ", "green", 1 + 0.6 * mu) for i in range(capacity)]
    title = "Customers arrive (λ) and are served (μ)"
    customers, bars = Axis("customers", whole=True), Bars(lengths, share, "simulated")
    graph = graph_panel(nodes, arrivals + services, title, radius=0.24, height=165, wide=True)
    floor = min(graph.y.limits or ()) - 0.5
    people, line_up = queue_scene("X", path.states[-1], capacity, y=floor, size=0.55)
    graph = replace(
        graph,
        x=Axis("", limits=(-0.35, capacity + 0.7)),
        y=Axis("", limits=(floor - 0.05, max(graph.y.limits or ()))),
        marks=[*graph.marks, *people],
    )
    shown = f"the path up to time {TIME_SHOWN}"
    line = Line(path.times[early], path.states[early], shown, steps=True, width=1.5)
    panels = [
        graph,
        Panel(
            Axis("time t", limits=(0, TIME_SHOWN)),
            Axis("customers", limits=(-0.3, capacity + 0.3), whole=True),
            [line],
            "One run is unpredictable",
        ),
        against_stationary(customers, "share of time", bars, law, "Its long-run shares are not"),
    ]
    events = [
        "{X} present, after a departure",
        "the queue is empty",
        "{X} present, after an arrival",
    ]
    motion = Motion(
        [Token(graph, "X"), line_up, Trace(line, "X"), Histogram(bars, "X")],
        {"X": Track(path.states, path.times)},
        Track(np.diff(path.states, prepend=0) + 1, path.times, names=events),
        clock="Time",
        pace=0.5,
    )
    return Figure(
        panels,
        f"Over {JUMPS:,} arrivals and departures the queue was empty {share[0]:.1%} of the time "
        f"and full {share[-1]:.1%}. With ρ = λ/μ = {number(lam / mu)}, the stationary "
        f"distribution predicts {_percent(law[0])} and {_percent(law[-1])}.",
        motion,
    )


def _percent(chance: float) -> str:
    return f"{chance:.1%}" if chance >= 0.001 else "under 0.1%"
