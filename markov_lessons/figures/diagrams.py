"""Transition diagrams, built from ordinary marks so that the page and matplotlib draw them alike.

Points are complex numbers here, because a rotation is then one multiplication.
"""

import cmath
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, cycle
from typing import Any

import numpy as np

from ..core.chain import Chain, edges_in
from ..core.display.formatting import formula
from ..core.edges import State
from ..core.errors import ChainError
from ..core.number_types import Array, Number, is_exact
from ..core.structure import closed_classes
from .captions import number
from .description import Figure
from .marks import COLOURS, Axis, Colour, Dash, Graph, Line, Mark, Panel, Shapes, Text, with_gaps

MAX_DIAGRAM_STATES = 30
"""The most states that a transition diagram can show legibly."""

CURVE_PARAMETER = np.linspace(0, 1, 201)
"""The values of the parameter, from 0 to 1, at which an arrow's curve is computed."""

LABEL_POSITIONS = np.array([0.5, 0.42, 0.58, 0.35, 0.65, 0.28, 0.72, 0.21, 0.14])
"""The places along an arrow where its label may sit, in order of preference."""

LINE_LETTERS = 8
"""The most letters on one line of a node's label, unless a single word has more."""

Places = Mapping[State, tuple[float, float]]


@dataclass(frozen=True)
class Node:
    """A labelled disc at (x, y). Neighbouring nodes should be about 1 apart."""

    x: float
    y: float
    text: str = ""
    colour: Colour = "blue"
    opacity: float = 0.12


@dataclass(frozen=True)
class Arrow:
    """A directed edge between two nodes, which are named by their keys.

    It is curved if there is an arrow in the opposite direction, or a node in its way.
    """

    source: State
    target: State
    text: str = ""
    colour: Colour = "grey"
    width: float = 1.5
    dash: Dash = "solid"


def diagram(chain: Chain, caption: str = "", places: Places | None = None) -> Figure:
    """Draw the transition diagram of a chain with at most 30 states.

    Each state is a node, and each possible move is an arrow labelled with its probability or rate.
    `places` maps each state to an (x, y). By default a birth–death chain is laid out in a line,
    states that are pairs of integers on a grid, and any other chain in a ring.

    >>> diagram(Chain.from_rates([[0, 1], [2, 0]]), "A switch.")
    <Figure: A switch.>

    See also `Figure` and `communicating_classes`.
    """
    panel = chain_panel(chain, places=places)
    weights = "rate" if chain.continuous else "probability"
    reading = f"Each arrow is a possible move, labelled with its {weights}."
    if _is_reducible(chain):
        reading += " Each recurrent class is shaded, and any transient state is left pale."
    return Figure([panel], caption or reading)


def chain_panel(
    chain: Chain, title: str = "", places: Places | None = None, **options: Any
) -> Panel:
    """Return the transition diagram as one panel of a larger figure.

    If there are many arrows, each takes the colour of its source, and its width grows with its
    weight. The `options` are passed to `graph_panel`.
    """
    edges = edges_in(chain)
    if edges.size > MAX_DIAGRAM_STATES:
        raise ChainError(
            f"a diagram shows at most {MAX_DIAGRAM_STATES} states, and this chain has "
            f"{edges.size:,}. Draw a smaller chain of the same kind."
        )
    crowded = _is_crowded(chain)
    texts = [short(weight, digits=2 if crowded else 3) for _, _, weight in edges]
    if places is None:
        stretch = max(1, 0.3 + 0.08 * max(map(len, texts), default=0))
        places = {state: (stretch * x, stretch * y) for state, (x, y) in layout(chain).items()}
    places = placed(chain, places)

    shades = _shades(chain)
    nodes = {
        state: Node(*places[state], _wrapped(state_name(state)), *shades[state])
        for state in chain.states
    }
    arrows = [Arrow(i, j, text) for (i, j, _), text in zip(edges, texts, strict=True)]
    if crowded:
        weights = np.ones(len(edges)) if is_exact(edges.weights) else edges.weights
        widths = 0.8 + np.round(3 * np.sqrt(weights / weights.max())) / 2
        arrows = [
            replace(arrow, colour=nodes[arrow.source].colour, width=width)
            for arrow, width in zip(arrows, widths.tolist(), strict=True)
        ]
    across = np.ptp([node.x for node in nodes.values()])
    options.setdefault("radius", fitting_radius(nodes))
    options.setdefault("text_size", 13 if across < 8 else 11)
    return graph_panel(nodes, arrows, title, **{"shrink": True} | options)


def fitting_radius(nodes: Mapping[State, Node]) -> float:
    """Return a radius at which the nodes can hold their labels, even on a narrow screen."""
    longest = max(len(node.text) for node in nodes.values())
    if longest > LINE_LETTERS:
        gaps = (math.hypot(a.x - b.x, a.y - b.y) for a, b in combinations(nodes.values(), 2))
        return float(np.clip(0.3 * min(gaps, default=math.inf), 0.3, 0.45))
    across = np.ptp([node.x for node in nodes.values()])
    return min(0.3, max(0.18, 0.12 + 0.026 * longest, 0.035 * across))


def _wrapped(name: str) -> str:
    """Break a long name at its spaces and hyphens."""
    if len(name) <= LINE_LETTERS:
        return name
    width = max(map(len, textwrap.wrap(name, LINE_LETTERS, break_long_words=False)), default=1)
    return "\n".join(textwrap.wrap(name, max(width, LINE_LETTERS)))


def _lettering(texts: list[str], diameter: float, size: float) -> tuple[float, bool]:
    """Return a size at which labels fit discs of `diameter` pixels, and whether they need a halo.

    The size stops at 9 pixels, and the halo then keeps them legible where they cross a rim.
    """
    long = [text.split("\n") for text in texts if len(text) > LINE_LETTERS]
    ems = [math.hypot(0.55 * max(map(len, lines)), len(lines) - 0.5) for lines in long]
    fitting = min([size, *(math.floor(diameter / each) for each in ems)])
    least = min(size, 9)
    return max(fitting, least), fitting < least


def _is_reducible(chain: Chain) -> bool:
    return len(closed_classes(chain.edges)[0]) < chain.edges.size


def _is_crowded(chain: Chain) -> bool:
    """Return whether a ring of these states would have too many arrows to avoid crossings."""
    return not _is_grid(chain) and len(chain.edges.without_loops()) > 2 * len(chain.states)


def _is_grid(chain: Chain) -> bool:
    return all(isinstance(s, tuple) and [type(k) for k in s] == [int, int] for s in chain.states)


def _shades(chain: Chain) -> dict[State, tuple[Colour, float]]:
    """Return a colour and an opacity for each state.

    Each recurrent class has its own colour. In a crowded irreducible chain, each state has.
    """
    colours = cycle(colour for colour in COLOURS if colour != "grey")
    if not _is_reducible(chain):
        return {s: (next(colours) if _is_crowded(chain) else "blue", 0.12) for s in chain.states}
    shades: dict[State, tuple[Colour, float]] = dict.fromkeys(chain.states, ("grey", 0.04))
    for members, colour in zip(closed_classes(chain.edges), colours, strict=False):
        shades |= {chain.states[i]: (colour, 0.22) for i in members}
    return shades


def placed(chain: Chain, places: Places | None) -> Places:
    """Check that `places` gives each state an (x, y), and return them. The default is `layout`."""
    if places is None:
        return layout(chain)
    if not isinstance(places, Mapping):
        raise ChainError(f"places must be a dict from each state to its (x, y), not {places!r}.")
    if missing := [state for state in chain.states if np.shape(places.get(state, ())) != (2,)]:
        raise ChainError(f"places has no (x, y) for state {missing[0]!r}. Give one for each state.")
    return {state: places[state] for state in chain.states}


def short(weight: Number, digits: int = 3) -> str:
    """Write a weight briefly, as the label of an arrow.

    It is never rounded to 1, which would be read as a certainty.
    """
    if not isinstance(weight, float):
        return formula(weight)
    while digits < 12 and f"{weight:.{digits}g}" == "1":
        digits += 1
    rounded = float(f"{weight:.{digits}g}")
    if 1e-4 <= rounded < 1 and not math.isclose(rounded, weight):
        return f"{rounded:#.{digits}g}"  # Trailing zeros show that 0.396 was rounded to 0.40.
    return number(rounded, 12)


def state_name(state: State) -> str:
    """Write a state as the label of a node, so that (1, 2) becomes 1,2."""
    return ",".join(map(str, state)) if isinstance(state, tuple) else str(state)


def layout(chain: Chain) -> dict[State, tuple[float, float]]:
    """Place pairs of integers on a grid, a birth–death chain in a line, and the rest in a ring."""
    if _is_grid(chain):
        return {state: state for state in chain.states}
    if (abs(chain.edges.sources - chain.edges.targets) <= 1).all():
        return {state: (i, 0) for i, state in enumerate(chain.states)}
    both_ways = len(chain.edges.without_loops()) > len(chain.states) + 1
    return ring(chain.states, spacing=1.9 if _is_crowded(chain) else 1.5 if both_ways else 1.2)


def ring(states: Sequence[State], spacing: float = 1.2) -> dict[State, tuple[float, float]]:
    """Place the states round a circle, clockwise from the top."""
    turn = 2 * np.pi / max(len(states), 2)
    radius = spacing / (2 * np.sin(turn / 2))
    return {s: (radius * np.sin(k * turn), radius * np.cos(k * turn)) for k, s in enumerate(states)}


def graph_panel(
    nodes: Mapping[State, Node],
    arrows: Iterable[Arrow],
    title: str = "",
    *,
    radius: float = 0.17,
    text_size: float = 13,
    height: int | None = None,
    wide: bool = False,
    shrink: bool = False,
) -> Panel:
    """Return a panel that shows a small directed graph.

    Unless `height` is given, the panel is as tall as the shape of the graph needs. With `shrink`,
    the nodes' labels are made smaller if a long one would not fit.
    """
    arrows = list(arrows)
    centres = tuple((key, complex(node.x, node.y)) for key, node in nodes.items())
    outlines = tuple(Arrow(a.source, a.target, "0" * len(a.text)) for a in arrows)
    plan = _plan(centres, outlines, radius, text_size, height, heading=25 * bool(title))

    marks = _arrow_marks(arrows, plan)
    styles = defaultdict(list)
    for node, disc in zip(nodes.values(), plan.discs, strict=True):
        styles[node.colour, node.opacity].append(disc.copy())
    for (colour, opacity), group in styles.items():
        marks.append(Shapes(group, colour=colour, opacity=opacity, outline=True))
    names = [node.text for node in nodes.values()]
    size, halo = _lettering(names if shrink else [], 2 * radius / plan.pixel, text_size)
    marks.append(Text(*_xy(plan.centres), names, size=size, halo=halo))
    for colour in dict.fromkeys(arrows[k].colour for k in plan.spots):
        chosen = [k for k in plan.spots if arrows[k].colour == colour]
        xs, ys = _xy(np.array([plan.spots[k] for k in chosen]))
        texts, ink = [arrows[k].text for k in chosen], "ink" if colour == "grey" else colour
        marks.append(Text(xs, ys, texts, colour=ink, size=text_size - 1, halo=True))

    return Graph(
        plan.x,
        plan.y,
        marks,
        title,
        equal=True,
        bare=True,
        wide=wide,
        height=plan.height,
        places=corners(plan.centres).tolist(),
        middles=[list(middle) for middle in plan.middles],
        radius=float(radius),
    )


@dataclass(frozen=True, eq=False)
class _Plan:
    """Where everything in a diagram lies. `pixel` is the length of a pixel on a narrow screen."""

    centres: Array
    discs: list[Array]
    curves: list[Array]
    middles: list[list[float]]
    spots: dict[int, complex]
    boxes: list[complex]
    pixel: float
    x: Axis
    y: Axis
    height: int


@lru_cache(maxsize=64)
def _plan(
    nodes: tuple[tuple[State, complex], ...],
    arrows: tuple[Arrow, ...],
    radius: float,
    text_size: float,
    height: int | None,
    heading: int,
) -> _Plan:
    """Lay a diagram out. A slider seldom changes more than its words, so the plans are kept.

    A figure is given copies of a plan's arrays and lists, since its user may change them.
    """
    at = dict(nodes)
    pairs = {(arrow.source, arrow.target) for arrow in arrows}
    curves = [_curve(arrow, at, pairs, radius) for arrow in arrows]
    centres = np.array(list(at.values()))
    discs = np.add.outer(centres, radius * np.exp(2j * np.pi * np.arange(32) / 32))
    drawn = np.concatenate([discs.ravel(), *curves])

    # Text keeps its size in pixels, so its size on the diagram is estimated for a narrow screen.
    tall = np.ptp(drawn.imag) + 0.5
    height = height or int(np.clip(110 * tall, 110, 440)) + heading
    pixel = 1 / np.clip(min((height - heading) / tall, 380 / (np.ptp(drawn.real) + 0.5)), 50, 120)
    boxes = [pixel * (text_size - 1) * complex(0.3 * len(a.text) + 0.15, 0.6) for a in arrows]
    spots = _place_labels(arrows, curves, boxes, np.concatenate([centres, discs[:, ::2].ravel()]))

    extent = np.append(drawn, [spots[k] + sign * boxes[k] for k in spots for sign in (1, -1)])
    x = Axis("", limits=(extent.real.min() - 0.1, extent.real.max() + 0.1))
    y = Axis("", limits=(extent.imag.min() - 0.08, extent.imag.max() + 0.08))
    index = {key: k for k, key in enumerate(at)}
    halfway = corners(np.array([curve[len(curve) // 2] for curve in curves], complex)).tolist()
    middles = [[index[a.source], index[a.target], *m] for a, m in zip(arrows, halfway, strict=True)]
    rims = [corners(disc) for disc in discs]
    return _Plan(centres, rims, curves, middles, spots, boxes, pixel, x, y, height)


def _curve(
    arrow: Arrow, at: Mapping[State, complex], pairs: set[tuple[State, State]], radius: float
) -> Array:
    """Return evenly spaced points along an arrow, from rim to rim. A loop runs clockwise."""
    start, end = at[arrow.source], at[arrow.target]
    if arrow.source == arrow.target:
        out = _free_direction(
            start, [at[j] for j in at if {(arrow.source, j), (j, arrow.source)} & pairs]
        )
        size = max(0.14, 0.6 * radius)
        points = start + out * (radius + size * (0.65 - np.exp(-2j * np.pi * CURVE_PARAMETER)))
    elif abs(end - start) > 2 * radius + 0.05:
        along = (end - start) / abs(end - start)
        others = (np.array(list(at.values())) - start) / along
        between = (others.real > radius) & (others.real < abs(end - start) - radius)
        blocked = (between & (abs(others.imag) < 1.3 * radius)).any()
        bend = 2.4 * radius if blocked else 0.14 * ((arrow.target, arrow.source) in pairs)
        points = (
            start
            + CURVE_PARAMETER * (end - start)
            + 4j * CURVE_PARAMETER * (1 - CURVE_PARAMETER) * bend * along
        )
    else:
        raise ChainError(
            f"states {arrow.source!r} and {arrow.target!r} overlap. Place them 1 apart."
        )
    outside = (abs(points - start) > radius + 0.01) & (abs(points - end) > radius + 0.01)
    return points[outside]


def _place_labels(
    arrows: Sequence[Arrow], curves: list[Array], boxes: list[complex], nodes: Array
) -> dict[int, complex]:
    """Map the index of each labelled arrow to the centre of its label.

    A label goes beside the middle of its arrow or, failing that, in a gap in the arrow. Each in
    turn takes the first position at which it covers the least of the other arrows, the nodes and,
    above all, the labels already placed. `boxes` holds half of each label's width and height.
    """
    samples = [curve[:: max(1, len(curve) // 16)] for curve in curves]
    obstacles = np.concatenate([*samples, nodes])
    owners = np.repeat(np.arange(len(arrows) + 1), [*map(len, samples), len(nodes)])
    spots: dict[int, complex] = {}
    for k, (arrow, curve, box) in enumerate(zip(arrows, curves, boxes, strict=True)):
        if not arrow.text:
            continue
        middle = len(curve) // 2
        left = 1j * np.exp(1j * np.angle(curve[-1] - curve[0]))
        beside = curve[middle] + left * (abs(left.real) * box.real + abs(left.imag) * box.imag)
        options = np.append(beside + 0.03 * left, curve[(LABEL_POSITIONS * len(curve)).astype(int)])
        if arrow.source == arrow.target or abs(curve[-1] - curve[0]) < 0.9:
            spots[k] = options[0]  # A loop or a short arrow has no room for a gap.
            continue
        # A label beside its arrow needs a wider margin, or it could be read as another arrow's.
        margins = np.array([1.8] + [1.15] * len(LABEL_POSITIONS))[:, None]
        cost = _within(obstacles[owners != k] - options[:, None], margins * box).sum(axis=1)
        placed, sizes = np.array(list(spots.values())), np.array([boxes[j] for j in spots])
        cost += 100 * _within(placed - options[:, None], box + sizes).sum(axis=1)
        spots[k] = options[cost.argmin()]
    return spots


def _within(offsets: Array, box: Any) -> Array:
    return (abs(offsets.real) < box.real) & (abs(offsets.imag) < box.imag)


def _free_direction(centre: complex, neighbours: list[complex]) -> complex:
    """Return the direction of the widest gap between a node's edges, where its loop has room."""
    angles = sorted(cmath.phase(point - centre) for point in neighbours if point != centre)
    if not angles:
        return 1j
    gaps = np.diff([*angles, angles[0] + 2 * np.pi]).round(6)
    return cmath.exp(1j * (angles[gaps.argmax()] + gaps.max() / 2))


def _arrow_marks(arrows: list[Arrow], plan: _Plan) -> list[Mark]:
    """Return one line and one set of arrowheads for each style of arrow."""
    styles = defaultdict(list)
    for k, arrow in enumerate(arrows):
        styles[arrow.colour, arrow.width, arrow.dash].append(k)
    marks: list[Mark] = []
    for (colour, width, dash), group in styles.items():
        heads, shafts = zip(*(_head_and_shaft(plan, k, width) for k in group), strict=True)
        x, y = with_gaps(piece for pieces in shafts for piece in pieces)
        marks += [
            Line(x, y, colour=colour, width=width, dash=dash),
            Shapes([head.copy() for head in heads], colour=colour),
        ]
    return marks


@lru_cache(maxsize=1024)
def _head_and_shaft(plan: _Plan, k: int, width: float) -> tuple[Array, list[list[Any]]]:
    """Return the head of arrow k, and the points of each piece that its label leaves of it."""
    curve, size = plan.curves[k], (5 + width) * max(0.014, 1.25 * plan.pixel)
    tip = curve[-1]
    shaft = curve[(abs(curve - tip) > 0.8 * size) | (np.arange(len(curve)) < 1)]
    back = size * cmath.exp(1j * cmath.phase(shaft[-1] - tip))
    pieces = [shaft]
    if k in plan.spots and plan.spots[k] in shaft:
        gap = np.flatnonzero(_within(shaft - plan.spots[k], plan.boxes[k]))
        pieces = [shaft[: gap[0] + 1], shaft[gap[-1] :]]
    head = corners(tip + back * np.array([0, 1 + 0.42j, 1 - 0.42j]))
    return head, [corners(_simplify(piece)).tolist() for piece in pieces]


def _simplify(curve: Array) -> Array:
    """Keep as few points as look smooth: one for every 3° that the curve turns, up to 24."""
    steps = np.diff(curve)
    turning = abs(np.angle(steps[1:] / steps[:-1])).sum()
    count = min(24, 2 + int(turning / 0.05))
    return curve[np.arange(count) * (len(curve) - 1) // (count - 1)]


def _xy(points: Array) -> tuple[list[float], list[float]]:
    return points.real.round(4).tolist(), points.imag.round(4).tolist()


def corners(points: Array) -> Array:
    """Convert complex points to the (x, y) corners of a polygon."""
    return np.ascontiguousarray(points, complex).view(float).reshape(-1, 2).round(4)
