"""The things that move. Each is given a panel or a mark of the still figure, and a track's name.

A part that is given a mark takes its place while the figure plays, and copies its style. So the
still, which is what print shows, is the last frame of the motion.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from ..marks import Bars, Colour, Dots, Line, Numbers, Panel, Shapes, Text


@dataclass(frozen=True, eq=False)
class Token:
    """A counter that hops from each value of a track to the next.

    On a diagram it follows the arrows, and the value i means the node of `chain.states[i]`. On a
    chart it stands at x = i, at the height `heights[i]`, or at `heights` if that is one number.
    With the track `proposals`, each step first shows the value that was proposed, and whether the
    token went there.

    >>> from markov_lessons import figures, models
    >>> Token(figures.diagram(models.queue(1, 2, 3)).panels[0], "X").colour
    'red'

    See also `Motion` and `Histogram`.
    """

    panel: Panel
    track: str
    _: KW_ONLY
    heights: Numbers = 0
    proposals: str | None = None
    colour: Colour = "red"


@dataclass(frozen=True, eq=False)
class Trace:
    """A `Line`, `Dots` or `Text` that is drawn as time passes.

    Each point appears when the clock reaches its x, or else its entry in `times`. If a line shows
    only some points of a long path, name the whole path as `track`, and its tip will follow that.

    >>> Trace(Line([0, 1, 2], [5, 6, 5])).track is None
    True

    See also `Motion` and `Token`.
    """

    mark: Line | Dots | Text
    track: str | None = None
    _: KW_ONLY
    times: Numbers = None


@dataclass(frozen=True, eq=False)
class Histogram:
    """`Bars` or `Dots` that show the share of the time so far that a track has spent at each value.

    The bar at x counts the value x, unless `values` lists another for each bar. Without times, the
    start and each step count as one visit.

    >>> Histogram(Bars([0, 1], [0.5, 0.5]), "X").track
    'X'

    See also `Motion` and `Token`.
    """

    mark: Bars | Dots
    track: str
    _: KW_ONLY
    values: Numbers = None


@dataclass(frozen=True, eq=False)
class Customers:
    """People who join a queue from the right as a track rises, and leave to the left as it falls.

    They stand at x = 1, 2, …, `room`, at the height `y`, and the first `servers` places are served.
    Each is the polygon `outline`, moved to their place. A step that leaves a full queue full is an
    arrival who is turned away. At a departure, the track `leavers` says which of the busy servers
    has finished, counting from 0. `scenes.queue_scene` makes this part and its still marks.
    """

    mark: Shapes
    track: str
    outline: Numbers
    y: float
    room: int
    servers: int = 1
    leavers: str | None = None


@dataclass(frozen=True, eq=False)
class Spins:
    """Grids of spins that take the place of all of a panel's marks. A value's bits are the spins.

    Bit k is set if the spin at `grids[g][k]`, an (x, y), is up. Grid g follows the track until the
    time `moments[g]` and then freezes, and the next grid takes over.
    """

    panel: Panel
    track: str
    grids: Numbers
    moments: Sequence[float]


Part = Token | Trace | Histogram | Customers | Spins
