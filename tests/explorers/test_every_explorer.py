"""Every explorer of the package, at all corners of its controls and at seeded points between."""

import json
import pkgutil
import re

import pytest
from explorer_settings import EXPLORERS, settings
from figure_numbers import miswritten

from markov_lessons.figures import Axis, Figure, Line, Panel

POINTS_BETWEEN = 10
SEEDS = 5
MAX_BYTES = 100_000
"""A description is sent to the page at every move of a slider, so it must stay small."""


def faults(figure):
    # `describe` refuses NaN among the coordinates, so what is left is NaN written into words.
    described = figure.describe()
    words = json.dumps(described, allow_nan=False, ensure_ascii=False)
    yield from set(re.findall(r"\b(?:nan|inf)\b", words))
    if len(words) > MAX_BYTES:
        yield f"a description of {len(words)} bytes"
    yield from set(miswritten(described))  # Write these with `captions.number`.
    if not figure.caption:
        yield "no caption"
    for panel in described["panels"]:
        for mark in panel["marks"]:
            if len({len(mark[key]) for key in ("x", "y", "text") if key in mark}) > 1:
                yield f"a {mark['type']} mark has lists of unequal length"
        for axis in (panel["x"], panel["y"]):
            limits = axis["limits"]
            if limits is None and (panel["equal"] or panel["bare"]):
                yield f"the axis {axis['label']!r} needs limits"
            if limits and (limits[0] == limits[1] or (axis["log"] and min(limits) <= 0)):
                yield f"the axis {axis['label']!r} cannot run over {limits}"


def test_explorers_are_found_and_a_faulty_figure_is_noticed():
    assert any(name.startswith("power.") for name in EXPLORERS)
    panel = Panel(Axis("n"), Axis("error", log=True, limits=(0, 1)), [Line([1, 2], [1])])
    assert len(list(faults(Figure([panel], "The mean is nan, not 2e+03.")))) == 4


@pytest.mark.parametrize("name", EXPLORERS)
def test_it_draws_at_every_corner_and_between(name):
    explorer = EXPLORERS[name]
    sweeps = [
        {key: value}
        for key, c in explorer.controls.items()
        for value in c.values[: SEEDS if key == "run" else None]
    ]
    for setting in [*settings(explorer, POINTS_BETWEEN), *sweeps]:
        try:
            assert list(faults(explorer(**setting))) == []
        except Exception as error:
            error.add_note(f"at {setting}")
            raise


def test_numbers_are_read_in_ticks_and_labels_too():
    axis = Axis("8.78e-08", ticks={1: "2000", 2: "2,000", 3: "−8.78×10⁻⁸", 4: "0.00012"})
    figure = Figure([Panel(axis, Axis("x-1"), [Line([1], [1], "-4")])], "It is 3 × 10⁻⁸.")
    assert set(miswritten(figure.describe())) == {"8.78e-08", "2000", "-4", "3 × 10⁻"}


@pytest.mark.parametrize("name", EXPLORERS)
def test_its_controls_show_numbers_as_a_reader_writes_them(name):
    assert list(miswritten(EXPLORERS[name].describe()["controls"])) == []


@pytest.mark.parametrize("name", EXPLORERS)
def test_the_page_can_import_it_by_the_name_that_it_gives(name):
    assert pkgutil.resolve_name(EXPLORERS[name].describe()["source"]) is EXPLORERS[name]


@pytest.mark.parametrize("name", EXPLORERS)
def test_the_same_settings_give_the_same_picture_and_every_control_changes_it(name):
    explorer = EXPLORERS[name]
    usual = explorer().describe()["panels"]
    assert explorer().describe()["panels"] == usual
    for key, control in explorer.controls.items():
        for end in {control.values[0], control.values[-1]} - {control.default}:
            assert explorer(**{key: end}).describe()["panels"] != usual, (key, end)
