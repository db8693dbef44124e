"""The package's explorers, the settings at which the tests try one, and readers of its figure."""

import itertools
import pkgutil
import random
from importlib import import_module

import numpy as np

from markov_lessons import explorers
from markov_lessons.explorers import Choice, Explorer
from markov_lessons.figures.motion import Lookup

EXPLORERS = {
    f"{module.name}.{name}": value
    for module in pkgutil.iter_modules(explorers.__path__)
    for name, value in vars(import_module(f"{explorers.__name__}.{module.name}")).items()
    if isinstance(value, Explorer)
}
SEEDED = {name: explorer for name, explorer in EXPLORERS.items() if "run" in explorer.controls}


def ends(control):
    """Both ends of a slider, or every option of a choice."""
    return (
        control.values if isinstance(control, Choice) else (control.values[0], control.values[-1])
    )


def settings(explorer, between=25):
    """Every corner of the controls, and some seeded settings between the corners."""
    controls = explorer.controls.values()
    rng = random.Random(explorer.title)
    inside = [[rng.choice(c.values) for c in controls] for _ in range(between)]
    for values in [*itertools.product(*map(ends, controls)), *inside]:
        yield dict(zip(explorer.controls, values, strict=True))


def marks(panel):
    """The panel's marks, by their labels."""
    return {getattr(mark, "label", ""): mark for mark in panel.marks}


def at_time(motion, name, time):
    """The value of one of a motion's tracks when its clock reads `time`."""
    track = motion.tracks[name]
    if isinstance(track, Lookup):
        return track.table[at_time(motion, track.track, time)]
    times = range(len(track.values)) if track.times is None else track.times
    return track.values[np.searchsorted(times, time, side="right") - 1]


def shares_at(motion, histogram, time):
    """The heights that a `Histogram` should have when the clock reads `time`."""
    track = motion.tracks[histogram.track]
    source = motion.tracks[track.track] if isinstance(track, Lookup) else track
    path = np.asarray(source.values if source is track else track.table[source.values])
    if source.times is None:
        weights = (np.arange(len(path)) <= time).astype(float)
    else:
        weights = np.diff(np.minimum(source.times, time), append=time)
    counted = histogram.mark.x if histogram.values is None else histogram.values
    return [weights[path == value].sum() / (weights.sum() or 1) for value in counted]
