"""`animate`, and what a motion refuses."""

import base64
import json
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import markov_lessons as ml
from markov_lessons.figures import (
    Axis,
    Bars,
    Figure,
    Histogram,
    Line,
    Motion,
    Panel,
    Token,
    Trace,
    Track,
    animate,
)

LINE, BARS = Line([0, 1, 2], [0, 1, 0]), Bars([0, 1], [2 / 3, 1 / 3])
PANEL = Panel(Axis("n"), Axis("X"), [LINE, BARS])
[GRAPH] = ml.figures.diagram(ml.models.queue(1, 2, 1)).panels


@pytest.mark.parametrize("values", [[0, 255], [-1, 255], [7], [-(2**31), 2**31 - 1], [True, False]])
def test_packing_loses_nothing(values):
    data = Track(values).describe()
    unpacked = np.frombuffer(base64.b64decode(data["values"]), f"<u{data['bits'] // 8}")
    assert [value + data["least"] for value in unpacked.tolist()] == values


@pytest.mark.parametrize(
    ("parts", "track", "status", "message"),
    [
        ([], Track([0]), "", "at least one part"),
        ([LINE], Track([0]), "", "such as Token"),
        ([Trace(Line([0], [0]))], Track([0]), "", "not a copy"),
        ([Trace(BARS)], Track([0]), "", "moves Line or Dots or Text, and not Bars"),
        ([Trace(LINE, times=[0, 1])], Track([0]), "", "one for each point"),
        ([Histogram(BARS, "Y")], Track([0]), "", "no track called 'Y'"),
        ([Trace(LINE)], Track([0]), "at {Y}", "no track called 'Y'"),
        ([Trace(LINE)], Track([0]), Track([0]), "needs names"),
        ([Trace(LINE)], [0, 1], "", "must be a Track"),
        ([Trace(LINE)], Track(["A", "B"]), "", "positions in chain.states"),
        ([Trace(LINE)], Track([0, 2], names="AB"), "", "the value 2"),
        ([Trace(LINE)], Track([0, 1], [0]), "", "one time for each value"),
        ([Trace(LINE)], Track([0, 1], [0, np.inf]), "", "absorbed"),
        ([Trace(LINE)], Track([0, 1, 0], [0, 2, 1]), "", "never fall"),
        ([Token(GRAPH, "X")], Track([0, 2]), "", "numbered from 0 to 1"),
        ([Token(PANEL, "X", heights=[0, np.nan])], Track([0, 1]), "", "finite"),
    ],
)
def test_a_motion_that_cannot_be_played_is_refused(parts, track, status, message):
    with pytest.raises(ml.ChainError, match=message):
        Figure([PANEL, GRAPH], "", Motion(parts, {"X": track}, status)).describe()


def test_a_still_figure_has_no_motion_in_its_description():
    assert "motion" not in Figure([PANEL], "").describe()
    assert Figure([PANEL], "", Motion([Trace(LINE)])).describe()["motion"]["duration"] == 2


def test_animate_plays_the_path_of_simulate_along_the_arrows():
    third = Fraction(1, 3)
    chain = ml.Chain.from_probabilities([[third, 2 * third], [1, 0]], [(0, 0), (0, 1)])
    figure = animate(chain, 300, rng=5)
    path = [j for _, j in ml.simulate(chain, 300, (0, 0), rng=5).states]
    assert list(figure.motion.tracks["X"].values) == path
    shares, law = figure.panels[1].marks
    assert_allclose(shares.y, [path.count(0) / 301, path.count(1) / 301], rtol=1e-14)
    assert_allclose(law.y, [0.6, 0.4], rtol=1e-14)
    token = json.loads(json.dumps(figure.describe()))["motion"]["parts"][0]
    assert [middle[:2] for middle in token["middles"]] == [[0, 0], [0, 1], [1, 0]]


@pytest.mark.parametrize(("seed", "start"), [(1, 1), (2, 1), (1, 0)])
def test_an_absorbed_path_is_compared_with_the_class_that_it_entered(seed, start):
    chain = ml.Chain.from_rates([[0, 0, 0], [1, 0, 1], [0, 0, 0]])
    figure = animate(chain, start=start, rng=seed)
    end = ml.simulate(chain, 1, start, rng=seed).states[-1]
    shares, law = figure.panels[1].marks
    assert list(law.y) == list(np.eye(3)[end])
    assert shares.y[end] == (1 if start == end else 0.5)
    assert figure.describe()["motion"]["duration"] > 0


def test_a_path_that_is_still_transient_is_compared_with_nothing():
    figure = animate(ml.models.gambler(0.5, 10), steps=2, start=5, rng=1)
    assert len(figure.panels[1].marks) == 1
    assert "not yet left the transient states" in figure.caption
