"""Ready-made moving figures: `animate` for any small chain, and the customers of a queue."""

import numpy as np

from ..core.arguments import whole_number
from ..core.chain import Chain
from ..core.display.formatting import counted
from ..core.number_types import Array, as_floats
from ..core.simulation import simulate
from ..core.simulation.paths import Seed
from ..core.start import Start
from ..core.structure import closed_classes
from ..methods.stationary import stationary_laws
from .captions import number
from .description import Figure
from .diagrams import Places, chain_panel, state_name
from .marks import Axis, Bars, Dots, Line, Mark, Numbers, Panel, Shapes
from .motion import Customers, Histogram, Motion, Token, Track

MAX_ANIMATED_STEPS = 100_000

_HEAD = 0.62j + 0.135 * np.exp(1j * np.radians(np.arange(-60, 241, 30)))
_SIDE = np.array([0.2, 0.2 + 0.3j, 0.17 + 0.39j, 0.1 + 0.44j, 0.04 + 0.46j])
_PERSON = np.concatenate([_SIDE, _HEAD, -_SIDE[::-1].conj()])
PERSON = np.column_stack([_PERSON.real, _PERSON.imag]).round(3)
"""The outline of a head and shoulders, which stands on (0, 0) and is about 0.75 high."""


def animate(
    chain: Chain,
    steps: int = 2000,
    start: Start = None,
    rng: Seed = None,
    *,
    places: Places | None = None,
) -> Figure:
    """Play a path on the transition diagram, beside the growing histogram of its visits.

    The path is the one that `simulate` gives, and it starts in the first state unless `start` says
    otherwise. The stationary distribution that its shares tend to is marked on the histogram. If
    there are several, that is the one on the recurrent class which the path has entered.

    >>> animate(Chain.from_probabilities([[0, 1], [1, 0]], "ab"), steps=99).caption
    'Over 99 steps, the share of visits to each state is within 0 of its stationary probability.'

    See also `diagram`, `simulate` and `Motion`.
    """
    graph = chain_panel(chain, "The chain", places)
    steps = whole_number(steps, "steps", least=1, most=MAX_ANIMATED_STEPS)
    if start is None:
        start = {chain.states[0]: 1}
    run = simulate(chain, steps, start, rng)
    position = {state: k for k, state in enumerate(chain.states)}
    reached = np.isfinite(run.times)
    path = np.array([position[state] for state in run.states[reached].tolist()])
    names = [state_name(state) for state in chain.states]

    if chain.continuous:
        times = run.times[reached]
        # An absorbed path is watched for as long again, to show its share moving to that state.
        until = float(times[-1] if reached.all() else 2 * times[-1] or 1)
        share = np.bincount(path, np.diff(times, append=until), len(names)) / until
        span, what = f"{counted(len(path) - 1, 'jump')} and a time of {number(until)}", "time in"
        timing = {"clock": "Time", "pace": until / len(path), "until": until}
    else:
        times, share = None, np.bincount(path, minlength=len(names)) / len(path)
        span, what, timing = counted(steps, "step"), "visits to", {}

    bars = Bars(range(len(names)), share, "this path")
    marks: list[Mark] = [bars]
    classes = closed_classes(chain.edges)
    entered = [k for k, members in enumerate(classes) if path[-1] in members]
    if entered:
        law = as_floats(stationary_laws(chain)[entered[0]], "animate")
        label = "stationary π" if len(classes) == 1 else "stationary π of the class entered"
        marks.append(Dots(bars.x, law, label, colour="ink", symbol="diamond"))
        caption = (
            f"Over {span}, the share of {what} each state is within "
            f"{number(round(abs(share - law).max(), 12), 2)} of its stationary probability"
            f"{' in the recurrent class that this path entered' if len(classes) > 1 else ''}."
        )
    else:
        law, caption = share, f"Over {span}, this path has not yet left the transient states."
    histogram = Panel(
        Axis("state", limits=(-0.6, len(names) - 0.4), ticks=dict(enumerate(names))),
        Axis(f"share of {what.split()[0]}", limits=(0, min(1.05, 1.6 * max(*share, *law)))),
        marks,
        "Where it has been",
    )
    motion = Motion(
        [Token(graph, "X"), Histogram(bars, "X")],
        {"X": Track(path, times, names=names)},
        "in state {X}",
        **timing,  # type: ignore[arg-type]
    )
    return Figure([graph, histogram], caption, motion)


def queue_scene(
    track: str,
    present: int,
    room: int,
    *,
    y: float = 0,
    size: float = 1,
    servers: int = 1,
    leavers: str | None = None,
) -> tuple[list[Mark], Customers]:
    """Return the marks of a queue in which so many are `present`, and the part that moves them.

    The marks are for an `equal` panel. They lie between x = 0.5 and `room` + 0.5, and rise from `y`
    by 0.9 `size`. Each server is a green booth, and each waiting place a mark on the floor.
    """
    outline = (size * PERSON).round(3)
    booth = size * np.array([(-0.36, -0.04), (0.36, -0.04), (0.36, 0.86), (-0.36, 0.86)])
    people = Shapes(_at_places(outline, present, y), colour="blue")
    waiting = range(servers + 1, room + 1)
    floor = [x for k in waiting for x in (k - 0.3 * size, k + 0.3 * size, None)]
    marks: list[Mark] = [
        Shapes(_at_places(booth, servers, y), colour="green", opacity=0.12, outline=True),
        Line(floor, [None if x is None else y - 0.04 * size for x in floor], colour="grey"),
        people,
    ]
    return marks, Customers(people, track, outline, y, room, servers, leavers)


def _at_places(polygon: Numbers, count: int, y: float) -> list[Array]:
    return [(polygon + np.array([k, y])).round(3) for k in range(1, count + 1)]
