"""The explorers of the chapters on aggregation and on block iterations."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from ..core.chain import Chain
from ..core.display.formatting import counted, power_of
from ..core.edges import Edges, State
from ..core.errors import NoConvergence
from ..core.number_types import Array
from ..figures import Axis, Dots, Figure, Line, Panel, Rule, Shapes
from ..figures.captions import number
from ..figures.diagrams import Arrow, Node, Places, graph_panel, state_name
from ..figures.marks import COLOURS, SYMBOLS, Dash, Mark
from ..methods.aggregation.approximation import aggregate, graded, log_sizes
from ..methods.aggregation.asymptotics import AsymptoticLaw, asymptotic_law
from ..methods.aggregation.block_iteration import BlockRun, aggregation_disaggregation, block_sor
from ..methods.aggregation.leading_terms import Leading, PowerEdge
from ..methods.aggregation.partitioned_chain import Blocks
from ..methods.aggregation.partitions import partition
from ..methods.stationary import stationary
from ..models.time_scales import computer_system, courtois, two_dimensional
from .controls import Choice, Scale, Slider, explorer, shown

GRID = "two-dimensional, N = 4"
EDGES: dict[str, list[PowerEdge]] = {
    GRID: [(i, j, rate, int(rate < 2025)) for i, j, rate in two_dimensional(4).edges],
    "three pairs": [
        *[(0, 1, 1, 0), (1, 0, 2, 0), (2, 3, 3, 0), (3, 2, 1, 0), (4, 5, 2, 0), (5, 4, 1, 1)],
        *[(1, 2, 1, 1), (3, 0, 2, 1), (3, 4, 1, 2), (5, 0, 3, 3)],
    ],
    "seldom entered, seldom left": [(0, 1, 1, 0), (1, 0, 1, 0), (0, 2, 1, 1), (2, 0, 1, 1)],
    "queue, λ = ε and μ = 2": [e for i in range(3) for e in [(i, i + 1, 1, 1), (i + 1, i, 2, 0)]],
    "ring": [(0, 1, 2, 0), (1, 2, 3, 1), (2, 3, 5, 2), (3, 0, 7, 2)],
}
PLACES: dict[str, Places] = {
    GRID: {state: state for state in two_dimensional(4).states},
    "three pairs": {
        0: (0, 0),
        1: (-0.3, 1.2),
        2: (0.9, 1.9),
        3: (1.5, 0.8),
        4: (2.7, 0.3),
        5: (2, -0.8),
    },
    "seldom entered, seldom left": {1: (0, 0), 0: (1.2, 0), 2: (2.4, 0)},
}


@cache
def _asymptotics(name: str) -> AsymptoticLaw:
    return asymptotic_law((i, j, Fraction(delta), d) for i, j, delta, d in EDGES[name])


@explorer(
    "Classes merge, phase by phase",
    done=Slider("phases done", 0, 8, 1, default=0),
    chain=Choice("chain", list(PLACES), default=GRID),
)
def phases(done: int, chain: str) -> Figure:
    """Draw the graph of shortest edges after some phases, and each state's weight in its vertex."""
    law, places = _asymptotics(chain), PLACES[chain]
    done = min(done, len(law.phases))
    x = dict.fromkeys(law.states, Leading(Fraction(1), 0))
    vertex = {state: state for state in law.states}
    for w in (w for phase in law.phases[:done] for w in phase):
        for state in [state for state in law.states if vertex[state] in w]:
            x[state], vertex[state] = x[state] * w[vertex[state]], min(w)
    coming = law.phases[done] if done < len(law.phases) else ()

    exits = [
        (i, j, x[i] * Leading(Fraction(delta), d))
        for i, j, delta, d in EDGES[chain]
        if vertex[i] != vertex[j]
    ]
    least: dict[State, float | Fraction] = {}
    for i, _, term in exits:
        least[vertex[i]] = min(term.exponent, least.get(vertex[i], np.inf))
    arrows = []
    for i, j, term in exits:
        label = "" if chain == GRID else str(term)
        if term.exponent > least[vertex[i]]:
            arrows.append(Arrow(i, j, label, width=0.8, dash="dotted"))
        elif any(vertex[i] in w for w in coming):
            arrows.append(Arrow(i, j, label, "orange", width=3))
        else:
            arrows.append(Arrow(i, j, label, "ink", width=1.3))

    held = [[places[s] for s in law.states if vertex[s] == v] for v in sorted(set(vertex.values()))]
    fence = _staircase if chain == GRID else _band
    fences = Shapes([fence(p) for p in held if len(p) > 1], opacity=0.13, outline=True)
    names = {s: Node(*places[s], state_name(s), "grey") for s in places}
    merged = {s for s in places for points in held if len(points) > 1 and places[s] in points}
    weights = {
        s: Node(
            *places[s],
            (power_of("ε", x[s].exponent) or "1") if chain == GRID else str(x[s]),
            "green" if s in merged else "grey",
            opacity=0.45 * 0.5 ** float(x[s].exponent) if s in merged else 0,
        )
        for s in places
    }
    measure = "Order" if chain == GRID else "Weight"
    panels = [
        graph_panel(names, arrows, "The arrows between vertices", radius=0.21, text_size=11),
        graph_panel(weights, [], f"{measure} within the vertex", radius=0.27, text_size=11),
    ]
    boxes = np.array(list(places.values()))
    x_axis, y_axis = (Axis("", limits=(c.min() - 0.5, c.max() + 0.5)) for c in boxes.T)
    height = 340 if np.ptp(boxes[:, 1]) else 150
    panels = [
        replace(p, x=x_axis, y=y_axis, marks=[fences, *p.marks], height=height) for p in panels
    ]
    return Figure(panels, _phase_caption(law, done, len(held)))


def _staircase(points: list[tuple[float, float]]) -> Array:
    """Return the outline of some columns of the grid, all of which reach its top."""
    foot = dict(sorted(points, reverse=True))
    top, first, last = max(v for _, v in points) + 0.4, min(foot) - 0.4, max(foot) + 0.4
    steps = [(u + side, foot[u] - 0.4) for u in sorted(foot) for side in (-0.4, 0.6)]
    return np.array([(first, top), *steps[:-1], (last, steps[-1][1]), (last, top)])


def _band(points: list[tuple[float, float]]) -> Array:
    """Return the outline of a rubber band stretched round the points."""
    angles = (np.arange(32) + 0.5) * np.pi / 16
    outwards, centres = np.column_stack([np.cos(angles), np.sin(angles)]), np.array(points)
    return (centres[(outwards @ centres.T).argmax(axis=1)] + 0.33 * outwards).round(3)


def _phase_caption(law: AsymptoticLaw, done: int, vertices: int) -> str:
    after = f"After {counted(done, 'phase')}" if done else "At the start"
    if vertices == 1:
        return (
            f"{after} one vertex holds all {len(law.states)} states, and the algorithm stops. "
            f"The weights are now π's leading terms, with exponents up to {max(law.exponents)}."
        )
    sizes = [len(w) for w in law.phases[done]]
    classes = counted(len(sizes), "closed class", "es")
    return (
        f"{after} there are {vertices} vertices, whose shortest arrows are solid and the rest "
        f"dotted. The thick ones form {classes}, so phase {done + 1} will merge {sum(sizes)} "
        f"vertices into {len(sizes)}."
    )


EPSILONS = [float(f"{m}e{k}") for k in range(-4, 0) for m in (1, 2, 5)] + [1.0]


@explorer(
    "The distribution approaches its leading terms",
    eps=Scale("ε", EPSILONS, default=0.1),
    chain=Choice("chain", list(EDGES)[1:], default="queue, λ = ε and μ = 2"),
)
def power_laws(eps: float, chain: str) -> Figure:
    """Plot π(ε), found by elimination, against the straight lines of its leading terms ηεʰ."""
    law, exact = _asymptotics(chain), np.array([_stationary_at(chain, e) for e in EPSILONS])
    terms = [Leading(c, d) for c, d in zip(law.coefficients, law.exponents.tolist(), strict=True)]
    values = np.array(
        [[float(t.coefficient) * e**t.exponent for t in terms] for e in [*EPSILONS, eps]]
    )
    lines, now = values[:-1], values[-1]
    ratios, here = exact / lines, _stationary_at(chain, eps) / now

    left: list[Mark] = []
    right: list[Mark] = []
    for i, (term, colour) in enumerate(zip(terms, COLOURS, strict=False)):
        symbol, hollow = SYMBOLS[i % 4], i > 3
        style = {"colour": colour, "symbol": symbol, "hollow": hollow, "radius": 3}
        left.append(Line(EPSILONS, lines[:, i], colour=colour, width=1))
        left.append(Dots(EPSILONS, exact[:, i], f"π({i}) ~ {term}", **style))  # type: ignore[arg-type]
        right.append(Line(EPSILONS, ratios[:, i], colour=colour, width=1))
        right.append(Dots(EPSILONS, ratios[:, i], f"state {i}", **style))  # type: ignore[arg-type]
    left.append(Rule("x", eps, dash="dotted"))
    right += [left[-1], Rule("y", 1, colour="grey")]
    ratio_axis = Axis("π / ηεʰ", limits=(0, max(1, ratios.max()) + 0.1))
    across = Axis("ε", log=True, limits=(EPSILONS[0] / 1.5, EPSILONS[-1] * 1.5))
    panels = [
        Panel(across, Axis("probability", log=True), left, "π as dots, ηεʰ as lines", height=290),
        Panel(across, ratio_axis, right, "Their ratio", height=290),
    ]
    worst = int(abs(here - 1).round(12).argmax())  # Rounding must not decide a tie.
    if abs(here - 1).max() < 1e-12:
        return Figure(panels, f"At ε = {shown(eps)} this chain's π equals its leading terms.")
    return Figure(
        panels,
        f"At ε = {shown(eps)} the worst match is at state {worst}, where π is "
        f"{number(here[worst] * now[worst], 4)} and the leading term {terms[worst]} is "
        f"{number(now[worst], 4)}. Their ratio is {here[worst]:.5f}.",
    )


@cache
def _stationary_at(name: str, eps: float) -> Array:
    sources, targets, deltas, d = np.array(EDGES[name]).T
    edges = Edges.gather(_asymptotics(name).states, sources, targets, deltas * float(eps) ** d)
    return stationary(Chain(edges, continuous=True))


MODELS = {
    "computer system, N = 4": computer_system(4),
    "Courtois": courtois(),
    GRID: two_dimensional(4),
}
THRESHOLDS = [0.00001, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.9]
VARIANT = Choice("variant", ["leading", "full"], default="leading")
ERROR_FLOOR = 1e-6
"""The height at which an error of zero is drawn on the logarithmic axis."""


@explorer(
    "What a larger ε buys, and what it costs",
    eps=Scale("threshold ε", THRESHOLDS, default=0.003),
    chain=Choice("chain", list(MODELS), default="computer system, N = 4"),
    variant=VARIANT,
    exponents=Choice("exponents", ["two-level", "graded"], default="graded"),
)
def error_against_cost(eps: float, chain: str, variant: str, exponents: str) -> Figure:
    """Plot where ε falls among the entries, and the error and cost of `aggregate` for each ε."""
    outcomes = [
        _cost_and_error(chain, _first_alike(chain, e, exponents), variant, exponents)
        for e in [*THRESHOLDS, eps]
    ]
    (costs, errors), (cost, error) = np.array(outcomes[:-1]).T, outcomes[-1]
    whole = len(MODELS[chain].states) ** 3
    sizes = np.sort(np.exp(log_sizes(MODELS[chain], "aggregate")[1]))
    ranks, slow = np.arange(1, len(sizes) + 1), sizes <= eps * (1 + 1e-9)
    entries: list[Mark] = [
        Rule("y", eps, "ε", colour="orange"),
        Dots(ranks[~slow], sizes[~slow], "fast", radius=2.5),
        Dots(ranks[slow], sizes[slow], "slow", colour="grey", symbol="diamond", radius=2.5),
    ]
    trials: list[Mark] = [
        Rule("x", whole, "no aggregation", colour="grey"),
        Dots(costs, errors.clip(min=ERROR_FLOOR), "each ε", hollow=True, radius=4),
        Dots(
            [cost], [max(error, ERROR_FLOOR)], "this ε", colour="orange", symbol="diamond", radius=6
        ),
    ]
    ticks = (
        {ERROR_FLOOR: "exact"} | {10.0**k: power_of("10", k) for k in (-4, -3, -2, -1)} | {1.0: "1"}
    )
    panels = [
        Panel(
            Axis("moves, from least to greatest", whole=True),
            Axis("size of the entry", log=True, limits=(5e-6, 2)),
            entries,
            "Where ε falls",
        ),
        Panel(
            Axis("cost, Σ (class size)³", log=True, limits=(30, 2 * whole)),
            Axis("error, Σ |estimate − π|", log=True, limits=(ERROR_FLOOR / 3, 2), ticks=ticks),
            trials,
            "Error against cost",
        ),
    ]
    verdict = "the answer is exact" if error < 1e-12 else f"the error is {number(error, 2)}"
    return Figure(
        panels,
        f"With ε = {shown(eps)}, {slow.sum()} of the {len(sizes)} moves count as slow. The cost is "
        f"{cost:,}, against {whole:,} for one elimination, and {verdict}.",
    )


def _first_alike(name: str, eps: float, exponents: str) -> float:
    """Return the first threshold that gives each move the exponent that `eps` gives it.

    The estimate depends on ε only through those exponents, so one aggregation serves them all.
    """
    wanted = _exponents(name, eps, exponents)
    return next(e for e in [*THRESHOLDS, eps] if _exponents(name, e, exponents) == wanted)


@cache
def _exponents(name: str, eps: float, exponents: str) -> bytes:
    return graded(MODELS[name], eps, exponents, "aggregate")[1].tobytes()


@cache
def _cost_and_error(name: str, eps: float, variant: str, exponents: str) -> tuple[int, float]:
    found = aggregate(MODELS[name], eps, variant, exponents)
    return found.cost, float(abs(found.law - _stationary(name)).sum())


@cache
def _stationary(name: str) -> Array:
    return stationary(MODELS[name])


BLOCKS = {"lines of equal v (CC)": "cc", "equal exponents (Asymp)": "asymp"}
MAX_SWEEPS = 120
TOL = 1e-10


@explorer(
    "A head start from aggregation",
    size=Slider("size N", 2, 5, 1, default=4),
    omega=Slider("relaxation ω", 0.7, 1.5, 0.05, default=1),
    blocks=Choice("blocks", list(BLOCKS), default="lines of equal v (CC)"),
    variant=replace(VARIANT, default="full"),
)
def head_start(size: int, omega: float, blocks: str, variant: str) -> Figure:
    """Run both block iterations on the two-dimensional model, from two starting distributions."""
    starts: list[tuple[str, str | None, Dash]] = [
        ("uniform start", None, "solid"),
        ("aggregated start", variant, "dashed"),
    ]
    methods = {"Block SOR": omega, "Aggregation–disaggregation": None}
    runs = {
        title: [_changes(size, BLOCKS[blocks], start, w) for _, start, _ in starts]
        for title, w in methods.items()
    }
    longest = max(len(changes) for pair in runs.values() for changes, _ in pair)
    panels = []
    for title, pair in runs.items():
        marks: list[Mark] = [Rule("y", TOL, colour="grey", dash="dotted")]
        for (changes, _), (label, _, dash), colour in zip(pair, starts, COLOURS, strict=False):
            sweeps, heights = np.arange(1, len(changes) + 1), changes.clip(TOL / 100, 10)
            marks.append(Line(sweeps, heights, label, colour=colour, dash=dash))
            marks.append(Dots(sweeps[-1:], heights[-1:], colour=colour))
        up = Axis("largest change in a sweep", log=True, limits=(TOL / 300, 20))
        panels.append(Panel(Axis("sweep", limits=(0, longest + 1), whole=True), up, marks, title))
    counts = [count for pair in runs.values() for _, count in pair]
    return Figure(
        panels,
        "To reach a change of 10⁻¹⁰ from the uniform start, block SOR {0}, and "
        "aggregation–disaggregation {2}. From the aggregated start, the first {1}, and the "
        "second {3}.".format(*counts),
    )


@cache
def _changes(size: int, method: str, variant: str | None, omega: float | None) -> tuple[Array, str]:
    """Return the largest change in each sweep of a run, and its outcome in words.

    If `variant` is None, the start is uniform. If `omega` is None, the method is
    aggregation–disaggregation, and otherwise it is block SOR.
    """
    chain = _grid(size)
    solve: Callable[..., BlockRun] = aggregation_disaggregation if omega is None else block_sor
    options = {} if omega is None else {"omega": omega}
    start = None if variant is None else _estimate(size, variant)
    try:
        run = solve(chain, _blocks(size, method), start, tol=TOL, max_steps=MAX_SWEEPS, **options)
    except NoConvergence as failure:
        if failure.run.changes[-1] <= TOL:
            return failure.run.changes, "settles on a wrong vector"
        return failure.run.changes, f"has not settled by sweep {MAX_SWEEPS}"
    return run.changes, f"takes {run.steps} sweeps"


_grid = cache(two_dimensional)


@cache
def _estimate(size: int, variant: str) -> Array:
    return aggregate(_grid(size), 0.06, variant).law


@cache
def _blocks(size: int, method: str) -> Blocks:
    """The four runs of a figure share these factorised blocks."""
    return Blocks.of(_grid(size), partition(_grid(size), 0.06, method), "block_sor")
