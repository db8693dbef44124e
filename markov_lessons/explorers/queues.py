"""The explorers of the chapter on birth–death chains and queues."""

import math

import numpy as np

from ..core.number_types import Array
from ..figures import Axis, Bars, Dots, Figure, Line, Panel, Rule
from ..figures.marks import Mark
from ..figures.motion import Histogram, Motion, Track
from ..figures.scenes import queue_scene
from ..methods.stationary import stationary
from ..models import birth_death
from .controls import Choice, Slider, explorer, runs

EVENTS = 2_000


@explorer(
    "Servers and waiting room",
    lam=Slider("arrival rate λ", 0.5, 12, 0.5, default=4),
    servers=Slider("servers s", 1, 12, 1, default=5),
    waiting=Slider("waiting places", 0, 15, 1, default=10),
    run=runs(),
)
def servers_and_room(lam: float, servers: int, waiting: int, run: int = 1) -> Figure:
    """The rates and the stationary distribution of an M/M/s/N queue with service rate 1."""
    capacity = servers + waiting
    pi = stationary(birth_death(lambda _: lam, lambda n: min(n, servers), capacity))
    n = np.arange(capacity + 1)
    rates: list[Mark] = [
        Dots(n[1:], np.minimum(n[1:], servers), "departure rate", colour="orange", symbol="square"),
        Rule("y", lam, "arrival rate"),
    ]
    path, times, leavers = queue_events(lam, servers, capacity, run)
    shares = np.bincount(path[:-1], np.diff(times), capacity + 1) / times[-1]
    found = Dots(n, shares, "share of time in one run", colour="ink", hollow=True)
    people, line_up = queue_scene(
        "X", path[-1], capacity, size=1.2, servers=servers, leavers="desk"
    )
    hall = Axis("", limits=(0, capacity + 1.3)), Axis("", limits=(-0.1, 1.1))
    present = Axis("customers present n", whole=True)
    panels = [
        Panel(*hall, people, "One run", equal=True, bare=True, wide=True, height=60),
        Panel(present, Axis("rate", limits=(0, 12.5)), rates, "The rates"),
        Panel(present, Axis("probability"), [Bars(n, pi), found], "The stationary distribution"),
    ]
    sentences = [
        "{X} present, after a departure",
        "full, and the last arrival was lost",
        "{X} present, after an arrival",
        "the queue is empty",
    ]
    motion = Motion(
        [line_up, Histogram(found, "X")],
        {"X": Track(path, times), "desk": Track(leavers, times)},
        Track(np.append(3, np.diff(path) + 1), times, names=sentences),
        clock="Time",
        pace=1 / lam,
    )
    mean = pi @ n
    return Figure(
        panels,
        f"On average {mean:.2f} customers are present, and {pi[-1]:.1%} of arrivals are lost. "
        f"One who is admitted stays for a mean time of {mean / (lam * (1 - pi[-1])):.2f}.",
        motion,
    )


def queue_events(lam: float, servers: int, capacity: int, seed: int) -> tuple[Array, Array, Array]:
    """Simulate the queue from empty, counting an arrival who is turned away as an event too.

    Return the number present after each event, its time, and which of the busy servers finished.
    """
    rng = np.random.default_rng(seed)
    uniforms, rates = rng.random(EVENTS), lam + np.minimum(np.arange(capacity + 1), servers)
    arrival = (lam / rates).tolist()
    lengths = [n := 0]
    for u in uniforms.tolist():
        n += -1 if u >= arrival[n] else n < capacity
        lengths.append(n)
    path = np.array(lengths)
    times = np.append(0, np.cumsum(rng.standard_exponential(EVENTS) / rates[path[:-1]]))
    leavers = np.maximum(uniforms * rates[path[:-1]] - lam, 0).astype(int)
    return path, times, np.append(0, leavers)


def _erlang_loss(load: float, most: int) -> list[float]:
    """Erlang's loss formula for 0, 1, …, `most` servers, by its recursion."""
    lost = [1.0]
    for servers in range(1, most + 1):
        lost.append(load * lost[-1] / (servers + load * lost[-1]))
    return lost


@explorer(
    "How many servers?",
    load=Slider("offered load a", 2, 200, 2, default=10),
    callers=Choice("callers who find all busy", ["hang up", "wait"], default="hang up"),
)
def staffing(load: int, callers: str) -> Figure:
    """The chance that an arrival finds every server busy, against the number of servers."""
    servers = np.arange(load + 1, load + math.ceil(4 * math.sqrt(load)) + 2)
    busy = np.array(_erlang_loss(load, servers[-1]))[servers]
    if callers == "wait":
        busy = busy / (1 - load / servers * (1 - busy))
    needed = servers[np.argmax(busy < 0.01)]
    marks: list[Mark] = [Line(servers, busy), Dots(servers, busy), Rule("y", 0.01, "1%")]
    chance = Axis("chance that all are busy", log=True)
    return Figure(
        [Panel(Axis("servers s", whole=True), chance, marks)],
        f"Keeping that chance below 1% takes {needed} servers. That is {needed - load} more than "
        f"the load, or {(needed - load) / load:.0%} extra.",
    )
