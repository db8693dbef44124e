"""The explorers of the chapter on drift: a queue with unlimited room and arrivals in batches."""

from itertools import islice

# This is imported early, so that the first slider move that needs a simulation does not wait.
from numpy.random import default_rng

from ..core.number_types import fraction
from ..figures import Axis, Dots, Figure, Line, Panel, Rule, Shapes, Text
from ..figures.captions import number
from ..figures.marks import Colour, Dash, Mark, with_gaps
from ..figures.motion import Motion, Trace, Track
from ..methods.tails.report import buffer_size, tail_bounds
from ..models.exact_solutions import true_tail
from ..models.unbounded import batch_queue
from .controls import Slider, explorer, powers_of_ten, shown

BATCHES = Slider("rate of batches λ", 0.1, 3, 0.1, default=1)
SERVICE = Slider("service rate μ", 0.5, 6, 0.1, default=3)
BATCH = Slider("batch size", 1, 4, 1, default=2)

LEVELS = range(41)
READ_AT = 20
"""The queue length at which the caption quotes the tail and its bounds."""
FLOOR = 1e-9


@explorer("The true tail between its bounds", lam=BATCHES, mu=SERVICE, batch=BATCH)
def tails(lam: float, mu: float, batch: int) -> Figure:
    """Plot the exact tail P(X > k) between its upper and lower bounds."""
    if _is_unstable(lam, mu, batch):
        return _unstable_figure(lam, mu, batch, "there is no stationary distribution to bound")
    bounds = tail_bounds(batch_queue(lam, mu, batch), [1])
    at = [bounds.tail(k) for k in LEVELS]
    truth = list(islice(true_tail(lam, mu, batch), len(LEVELS)))

    def curve(side: str, name: str, colour: Colour, dash: Dash) -> Line:
        y = [getattr(bound, f"{side}s")[name] for bound in at]
        return Line(LEVELS, y, f"{name}, {side}", colour=colour, dash=dash)

    def panel(title: str, *marks: Mark) -> Panel:
        y = Axis("P(X > k)", limits=(FLOOR, 2), log=True)
        dots = Dots(LEVELS, truth, "true", colour="ink", radius=2)
        return Panel(Axis("queue length k", limits=(-1, LEVELS[-1] + 1)), y, [*marks, dots], title)

    band = [(k, at[k].uppers["Kingman"]) for k in LEVELS]
    band += [(k, at[k].lowers["Kingman"]) for k in reversed(LEVELS)]
    geometric = panel(
        "The geometric bounds",
        curve("upper", "geometric", "orange", "solid"),
        curve("lower", "geometric", "blue", "dashed"),
    )
    sharper = panel(
        "The sharper bounds",
        curve("upper", "window", "orange", "solid"),
        curve("upper", "exponential", "purple", "dotted"),
        curve("lower", "lattice", "blue", "dashed"),
        Shapes([band], "Kingman, both", colour="green", opacity=0.3, outline=True),
    )
    read = at[READ_AT]
    return Figure(
        [geometric, sharper],
        f"The load is {number(lam * batch / mu)}, and P(X > {READ_AT}) is "
        f"{number(truth[READ_AT])}. The geometric bounds put it between {number(read.lower)} and "
        f"{number(read.upper)}, and all the bounds together between {number(read.best_lower)} and "
        f"{number(read.best_upper)}.",
    )


@explorer(
    "How large a buffer?",
    eps=powers_of_ten("overflow probability ε", -12, -1, default=-6),
    lam=BATCHES,
    mu=SERVICE,
    batch=BATCH,
)
def buffer(eps: float, lam: float, mu: float, batch: int) -> Figure:
    """Compare the smallest buffer that overflows with probability at most ε with its bounds."""
    if _is_unstable(lam, mu, batch):
        return _unstable_figure(lam, mu, batch, "no buffer is large enough")
    size = buffer_size(tail_bounds(batch_queue(lam, mu, batch), [1]), eps)
    # In floats, 0.1 ** 6 is a little over 1e-6.
    truth = next(n for n, p in enumerate(true_tail(lam, mu, batch)) if p <= eps * (1 + 1e-12))
    lowers, uppers = size.lowers, dict(reversed(size.uppers.items()))
    names = [*lowers, "truth", *uppers]
    sizes = [*lowers.values(), truth, *uppers.values()]
    rows, middle, span = range(len(names)), len(lowers), max(*sizes, 4)
    below, above = slice(middle), slice(middle + 1, None)
    marks: list[Mark] = [
        Line(
            *with_gaps([(0, row), (n, row)] for row, n in enumerate(sizes)), colour="grey", width=1
        ),
        Rule("x", truth),
        Dots(sizes[above], rows[above], "enough", colour="orange", symbol="square", radius=5),
        Dots(sizes[below], rows[below], "needed", colour="blue", symbol="triangle", radius=5),
        Dots([truth], [middle], colour="ink", radius=5),
        Text([n + 0.09 * span for n in sizes], rows, [f"{n:,}" for n in sizes], halo=True),
    ]
    panel = Panel(
        Axis("buffer size N", limits=(-0.03 * span, 1.2 * span), whole=True),
        Axis("bound", limits=(-0.6, len(names) - 0.4), ticks=dict(enumerate(names))),
        marks,
        f"The smallest N with P(X > N) ≤ {shown(eps)}",
        wide=True,
        height=300,
    )
    return Figure(
        [panel],
        f"With unlimited room, the queue is above N for at most {shown(eps)} of the time once "
        f"N = {truth:,}. The geometric bound asks for {size.upper:,}, and the best bound for "
        f"{size.best_upper:,}.",
    )


def _is_unstable(lam: float, mu: float, batch: int) -> bool:
    """Compare the rates exactly, because in floats 0.7 × 3 is less than 2.1."""
    return fraction(lam, "lam") * batch >= fraction(mu, "mu")


def _unstable_figure(lam: float, mu: float, batch: int, consequence: str) -> Figure:
    """Plot one path of an unstable queue, which has no stationary distribution to show."""
    path = batch_queue(lam, mu, batch).simulate(400, start=0, rng=default_rng(3))
    excess = float(fraction(lam, "lam") * batch - fraction(mu, "mu"))
    end = path.times[-1]
    marks = [
        Line(path.times.round(3), path.states, "one run", steps=True, width=1.5),
        Line([0, end], [0, excess * end], "drift × time", colour="orange", dash="dashed"),
    ]
    tracks = {"X": Track(path.states, marks[0].x)}
    fate = (
        f"grows by {excess:g} in each unit of time, on average"
        if excess
        else "has no drift, and its returns to 0 take an infinite time on average"
    )
    return Figure(
        [Panel(Axis("time t"), Axis("queue length", whole=True), marks, "Unstable", wide=True)],
        f"Customers arrive at rate {lam * batch:g} and are served at rate {mu:g}, so a long queue "
        f"{fate}. No γ is positive, and {consequence}.",
        Motion([Trace(marks[0])], tracks, "{X} present", clock="Time", pace=3 / (lam + mu)),
    )
