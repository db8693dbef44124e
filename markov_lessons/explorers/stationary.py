"""The explorer of the chapter on recurrence and stationary distributions."""

import numpy as np

from ..figures import Axis, Bars, Dots, Figure, Line, Panel
from ..figures.marks import Mark
from ..figures.motion import Histogram, Motion, Trace, Track
from .controls import Slider, explorer, runs

MAX_MINUTES = 5000
MAX_POINTS = 1000
LENGTHS_SHOWN = 16


@explorer(
    "A queue with unlimited room",
    a=Slider("chance of an arrival a", 0.2, 0.6, 0.02, default=0.4),
    minutes=Slider("minutes", 100, MAX_MINUTES, 100, default=500),
    run=runs(),
)
def long_run(a: float, minutes: int, run: int) -> Figure:
    """One path of the help desk, and the share of its time that it spends at each length."""
    service, arrival = np.random.default_rng(run).random((2, MAX_MINUTES))
    served, came = service < 0.5, arrival < a
    # Those left after each service form a random walk that is held at 0.
    free = np.append(0, np.cumsum(came[:-1].astype(int) - served[1:]))
    path = np.append(0, free - np.minimum.accumulate(free) + came)[:minutes]
    lengths = np.arange(LENGTHS_SHOWN)
    shares = np.bincount(path, minlength=LENGTHS_SHOWN)[:LENGTHS_SHOWN] / minutes

    bars = Bars(lengths, shares, "share of the time", colour="grey")
    marks: list[Mark] = [bars]
    if np.isclose(a, 0.5):
        verdict = "The chain is null recurrent: it keeps emptying, but that share tends to 0."
    elif a > 0.5:
        verdict = "The chain is transient: it empties only finitely often."
    else:
        stationary = (1 - 2 * a) * np.where(lengths == 0, 1, 2 * (a / (1 - a)) ** lengths)
        marks.append(Dots(lengths, stationary, "stationary π", colour="ink", symbol="diamond"))
        verdict = f"The chain is positive recurrent, and that share tends to {1 - 2 * a:.3f}."

    times = np.arange(0, minutes, -(-minutes // MAX_POINTS))
    line = Line(times, path[times], width=1)
    people = Axis("people present", whole=True)
    panels = [
        Panel(Axis("minute"), people, [line], "One path"),
        Panel(people, Axis("share of the time"), marks, "Where its time is spent"),
    ]
    parts = Trace(line, "X"), Histogram(bars, "X")
    return Figure(
        panels,
        f"The desk is empty for a share {shares[0]:.3f} of {minutes:,} minutes. {verdict}",
        Motion(parts, {"X": Track(path)}, "{X} present", clock="Minute", pace=3),
    )
