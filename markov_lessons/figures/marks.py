"""The parts of a figure: marks, axes and panels.

Coordinates are lists or arrays of numbers. A mark with a `label` appears in the legend. Colours
have names rather than values, so that the light and dark themes can each choose their own shade.
"""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Numbers = Any
Colour = Literal["blue", "orange", "green", "purple", "red", "grey", "ink"]
Dash = Literal["solid", "dashed", "dotted"]
Symbol = Literal["circle", "square", "diamond", "triangle"]

PALETTE = {
    "blue": "#1f66b5",
    "orange": "#c4570a",
    "green": "#12805c",
    "purple": "#8250b8",
    "red": "#c62f45",
    "grey": "#6e7781",
    "ink": "#222832",
}
"""The shade of each colour on white paper."""

COLOURS: tuple[Colour, ...] = ("blue", "orange", "green", "purple", "red", "grey")
"""The order in which to colour a family of marks."""

DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted")
"""The order in which to dash a family of lines, so that colour is not the only cue."""

SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "diamond", "triangle")


@dataclass(frozen=True)
class Series:
    """What `Line`, `Dots` and `Bars` share: points (x, y), a label for the legend and a colour."""

    x: Numbers
    y: Numbers
    label: str = ""
    _: KW_ONLY
    colour: Colour = "blue"


@dataclass(frozen=True)
class Line(Series):
    """A line that joins the points (x, y) in order. A coordinate of None leaves a gap.

    With `steps`, each y holds until the next x, as in the path of a chain in continuous time. The
    `width` is in pixels.

    >>> Line([0, 1, 2], [1, 0.5, 0.25], "error", dash="dashed").label
    'error'

    See also `Dots` and `Panel`.
    """

    _: KW_ONLY
    dash: Dash = "solid"
    width: float = 2
    steps: bool = False


def with_gaps(paths: Iterable[Iterable[Numbers]]) -> tuple[list[Any], list[Any]]:
    """Return the x and y of one `Line` that draws several separate paths of (x, y) points.

    >>> with_gaps([[(0, 0), (1, 2)], [(5, 5), (6, 7)]])
    ([0, 1, None, 5, 6, None], [0, 2, None, 5, 7, None])
    """
    points = [point for path in paths for point in (*path, (None, None))]
    return [x for x, _ in points], [y for _, y in points]


@dataclass(frozen=True)
class Dots(Series):
    """A marker at each point (x, y), with a `radius` in pixels.

    >>> Dots([0, 1], [0.4, 0.6], "π", symbol="diamond").symbol
    'diamond'

    See also `Line` and `Bars`.
    """

    _: KW_ONLY
    symbol: Symbol = "circle"
    hollow: bool = False
    radius: float = 3.5


@dataclass(frozen=True)
class Bars(Series):
    """A vertical bar of height y at each x, with a `width` in the units of the x axis.

    The bars rise from 0, or from the bottom of a logarithmic axis.

    >>> Bars([0, 1, 2], [0.5, 0.3, 0.2], "share of visits").width
    0.8

    See also `Dots` and `Shapes`.
    """

    _: KW_ONLY
    width: float = 0.8


@dataclass(frozen=True)
class Rule:
    """A straight line across the whole panel, on which the coordinate `axis` equals `at`.

    >>> Rule("y", 0.5, "one half").at
    0.5

    See also `Line` and `Text`.
    """

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    _: KW_ONLY
    colour: Colour = "ink"
    dash: Dash = "dashed"


@dataclass(frozen=True)
class Shapes:
    """Filled polygons, each given as a list of (x, y) corners.

    They draw nodes, arrowheads, shaded bands and the cells of a grid.

    >>> len(Shapes([[(0, 0), (1, 0), (0, 1)]], opacity=0.2).polygons)
    1

    See also `Bars` and `Text`.
    """

    polygons: Numbers
    label: str = ""
    _: KW_ONLY
    colour: Colour = "blue"
    opacity: float = 1
    outline: bool = False


@dataclass(frozen=True)
class Text:
    """One string of `text` centred on each point (x, y), in letters `size` pixels high.

    A `halo` in the colour of the background keeps the text legible where it crosses a line.

    >>> Text([0, 1], [0, 0], ["empty", "full"]).text
    ['empty', 'full']

    See also `Shapes` and `Rule`.
    """

    x: Numbers
    y: Numbers
    text: Sequence[str]
    _: KW_ONLY
    colour: Colour = "ink"
    size: float = 13
    halo: bool = False


Mark = Line | Dots | Bars | Rule | Shapes | Text


@dataclass(frozen=True)
class Axis:
    """The label, range and ticks of one axis of a panel.

    Marks are cut off at `limits`; without limits, the axis covers all of them. `log` makes the
    scale logarithmic, `whole` puts ticks only at integers, and `ticks` maps each position to its
    text.

    >>> Axis("error", log=True, limits=(1e-9, 1)).limits
    (1e-09, 1)

    See also `Panel` and `Figure`.
    """

    label: str
    _: KW_ONLY
    limits: tuple[float, float] | None = None
    log: bool = False
    whole: bool = False
    ticks: dict[float, str] | None = None


@dataclass(frozen=True)
class Panel:
    """One plot of a figure: a pair of axes, and marks that are drawn on them in order.

    An `equal` panel has the same scale for x and y, and a `bare` one draws no axes; both need
    limits on each axis. A `wide` panel takes a whole row, and the others go two to a row where
    there is room. The `height` is in pixels.

    >>> Panel(Axis("n"), Axis("n²"), [Line([1, 2], [1, 4])], "Squares").summary
    'Squares: n² against n'

    See also `Axis` and `Figure`.
    """

    x: Axis
    y: Axis
    marks: Sequence[Mark]
    title: str = ""
    _: KW_ONLY
    equal: bool = False
    bare: bool = False
    wide: bool = False
    height: int = 260

    @property
    def summary(self) -> str:
        """A description of the panel in words, for a reader who cannot see it."""
        if self.bare:
            return self.title or "A diagram"
        series = "; ".join(label for mark in self.marks if (label := getattr(mark, "label", "")))
        chart = f"{self.title or 'A chart'}: {self.y.label} against {self.x.label}"
        return f"{chart} ({series})" if series else chart


@dataclass(frozen=True, kw_only=True)
class Graph(Panel):
    """A panel that shows a directed graph, and knows the way for a token that hops on it.

    `places` holds the [x, y] of each node, and `middles` holds [i, j, x, y] for each arrow from
    node i to node j, where (x, y) is half way along it.
    """

    places: list[list[float]]
    middles: list[list[float]]
    radius: float
