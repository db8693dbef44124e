import re

import pytest
from numpy.testing import assert_allclose

import markov_lessons as ml
from markov_lessons.explorers import hitting


@pytest.mark.parametrize(
    ("explorer", "settings", "reading"),
    [
        (hitting.ruin, {"lam": 1, "mu": 2}, "probability 0.97 and .* 0.0303.* is 4.7"),
        (hitting.ruin, {"lam": 3, "mu": 3}, "probability 0.5 and .* is 4.17"),
        (hitting.ruin, {"lam": 0.1, "mu": 1}, r"1\s−\s10⁻⁵"),
        (hitting.bold_play, {"start": 50}, "0.474 and timid play with probability 0.00513"),
    ],
)
def test_captions(explorer, settings, reading):
    assert re.search(reading, explorer(**settings).caption)


@pytest.mark.parametrize("wins", [14, 18, 19, 24])
def test_the_closed_forms_of_timid_play_agree_with_elimination(wins):
    chain = ml.models.gambler(wins / 38, 128)
    goal, ruin, spins = hitting.timid_play(wins / 38, 128)
    assert_allclose(goal, ml.hitting_probability(chain, [128]), rtol=1e-11)
    assert_allclose(ruin, ml.hitting_probability(chain, [0]), rtol=1e-11)
    assert_allclose(spins, ml.mean_hitting_time(chain, [0, 128]), rtol=1e-11)
