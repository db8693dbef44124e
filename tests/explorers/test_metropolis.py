import re

import numpy as np
import pytest

import markov_lessons as ml
from markov_lessons.explorers import metropolis


@pytest.mark.parametrize(
    ("explorer", "settings", "reading"),
    [
        (metropolis.hastings_factor, {}, r"\(0.1, 0.2, 0.3, 0.4\).*\(0.0123, 0.0988, 0.444, 0.444"),
        (metropolis.hastings_factor, {"up": 0.5, "ends": "stays put"}, "symmetric"),
        (metropolis.ising, {"temperature": 0.5}, "over 0 times"),
    ],
)
def test_captions(explorer, settings, reading):
    assert re.search(reading, explorer(**settings).caption)


def test_the_best_proposal_is_neither_narrow_nor_wide():
    def worth(width):
        caption = metropolis.two_peaks(width=width).caption
        return float(re.search(r"exact figure is (.*)\.$", caption)[1])

    assert worth(1) < worth(200) < worth(16)


@pytest.mark.parametrize(("width", "apart"), [(1, 20), (8, 14), (200, 6)])
def test_the_chain_and_the_exact_figure_are_those_of_the_general_methods(width, apart):
    x = np.arange(31)
    weights = np.exp(-((x[:, None] - 15 + [apart // 2, -apart // 2]) ** 2) / 6) @ [0.6, 0.4]
    proposal = np.array([[(0 < abs(i - j) <= width) / (2 * width) for j in x] for i in x])
    proposal += np.diag((1 - proposal.sum(axis=1)).round(12))
    chain, law = ml.metropolis_hastings(weights, proposal), weights / weights.sum()
    quick = metropolis.reaching_chain(weights, width)
    np.testing.assert_allclose(quick.matrix, chain.matrix, rtol=1e-9)
    exact = 2000 * (law @ (x - law @ x) ** 2) / ml.asymptotic_variance(chain, x)
    caption = metropolis.two_peaks(width=width, apart=apart).caption
    assert caption.endswith(f"figure is {metropolis._count(exact)}.")
