"""The explorer of the chapter on Markov chains."""

from itertools import islice

import numpy as np

from ..core.chain import Chain
from ..core.number_types import Array
from ..core.simulation import simulate
from ..core.start import first_iterate
from ..core.structure import Classes, period, recurrent_classes
from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Rule
from ..figures.diagrams import Arrow, Node, graph_panel, ring, short
from ..figures.marks import COLOURS, DASHES, Mark
from ..figures.motion import Histogram, Motion, Token, Trace, Track
from ..methods.power import iterates
from ..methods.stationary import stationary
from .controls import Choice, Slider, explorer, runs

STATES = ("A", "B", "C")
LAST_STEP = 30
PATH_STEPS = 1_000


@explorer(
    "A chain on three states",
    p=Slider("p: from A to B", 0, 1, 0.05, default=0.7),
    q=Slider("q: from B to C", 0, 1, 0.05, default=0.8),
    r=Slider("r: from C to A", 0, 1, 0.05, default=0.9),
    n=Slider("step n", 0, LAST_STEP, 1, default=2),
    start=Choice("start", [*STATES, "uniform"], default="A"),
    run=runs(default=4),
)
def three_states(p: float, q: float, r: float, n: int, start: str, run: int = 4) -> Figure:
    """Draw a chain on three states, one of its paths, and its distribution at each step.

    p = 0 makes A absorbing, p = q = r = 1 gives period 3, and p = 1 with r = 0 gives period 2.
    """
    chain = Chain.from_probabilities([[1 - p, p, 0], [1 - q, 0, q], [r, 1 - r, 0]], STATES)
    first = first_iterate(chain, None if start == "uniform" else start)
    steps = np.arange(max(n, LAST_STEP) + 1)
    laws = np.array(list(islice(iterates(first, chain.edges), len(steps))))
    length = max(n, PATH_STEPS)
    path = np.searchsorted(STATES, simulate(chain, length, first, rng=run).states)
    classes = recurrent_classes(chain)
    pi = stationary(chain) if len(classes) == 1 else None

    nodes = {
        state: Node(*place, state, colour, opacity=0.05 + 0.45 * chance)
        for (state, place), colour, chance in zip(
            ring(STATES, 1.7).items(), COLOURS, laws[n], strict=False
        )
    }
    arrows = [Arrow(i, j, short(chance), width=1 + 1.5 * chance) for i, j, chance in chain.edges]
    now = Rule("x", n, dash="dotted")
    across, shares = np.arange(3), np.bincount(path, minlength=3) / len(path)
    visits = Bars(across + 0.19, shares, "share of visits", width=0.36)
    snapshot: list[Mark] = [
        Bars(across - 0.19, laws[n], f"distribution at step {n}", colour="grey", width=0.36),
        visits,
    ]
    if pi is not None:
        snapshot.append(Dots(across, pi, "stationary π", colour="ink", symbol="diamond"))
    history = [
        Line(steps, laws[:, i], state, colour=COLOURS[i], dash=DASHES[i])
        for i, state in enumerate(STATES)
    ]
    time = Axis("step n", limits=(-0.9, len(steps) - 0.1), whole=True)
    state_axis = Axis("state", limits=(-0.5, 2.5), ticks=dict(enumerate(STATES)))
    chance_axis = Axis("probability", limits=(-0.03, 1.05))
    line = Line(steps, path[steps], colour="grey", width=1)
    dots = Dots(steps, path[steps], radius=3)
    panels = [
        graph_panel(nodes, arrows, "The chain", radius=0.21, height=260),
        Panel(time, state_axis, [now, line, dots], f"One path, up to step {steps[-1]}", height=260),
        Panel(time, chance_axis, [now, *history], "The distribution, step by step", height=230),
        Panel(state_axis, chance_axis, snapshot, "One step and the long run", height=230),
    ]
    chances = ", ".join(f"{chance:.3f}" for chance in laws[n])
    motion = Motion(
        [Token(panels[0], "X"), Trace(line), Trace(dots), Histogram(visits, "X", values=across)],
        {"X": Track(path, names=STATES)},
        "in state {X}",
    )
    kind = _classification(classes, period(chain), pi)
    return Figure(panels, f"At step {n} the distribution is ({chances}). {kind}", motion)


def _classification(classes: Classes, d: int, pi: Array | None) -> str:
    """Say what kind of chain this is, and what follows for its long-run distribution."""
    if pi is None:
        listed = " and ".join(f"{{{', '.join(members)}}}" for members in classes)
        return f"There are two recurrent classes, {listed}, and many stationary distributions."
    transient = " and ".join(state for state in STATES if state not in classes[0])
    kind = f"reducible ({transient} transient)" if transient else "irreducible"
    law = ", ".join(f"{chance:.3f}" for chance in pi)
    if d > 1:
        return (
            f"The chain is {kind} with period {d}, so the distribution can circle π = ({law}) "
            "for ever."
        )
    return f"The chain is {kind} and aperiodic, so every start leads to π = ({law})."
