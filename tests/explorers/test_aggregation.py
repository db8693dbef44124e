import pytest

from markov_lessons import aggregate
from markov_lessons.explorers import aggregation
from markov_lessons.figures import Text


def test_the_last_phase_shows_the_leading_terms_of_the_law():
    weights = aggregation.phases(done=3, chain="three pairs").panels[1]
    texts = [text for mark in weights.marks if isinstance(mark, Text) for text in mark.text]
    assert texts == ["12ε", "6ε", "ε", "3ε", "(1/2)ε", "1"]


def test_of_states_that_match_equally_badly_the_first_is_named():
    figure = aggregation.power_laws(chain="ring")
    at = list(aggregation.EPSILONS).index(pytest.approx(0.1))
    ratios = [line.y[at] for line in figure.panels[1].marks[0:8:2]]
    tied = [i for i, ratio in enumerate(ratios) if ratio == pytest.approx(min(ratios), rel=1e-12)]
    assert len(tied) > 1
    assert f"worst match is at state {tied[0]}," in figure.caption


def test_the_readings():
    assert "17 vertices" in aggregation.phases(done=1).caption
    assert (
        "ratio is 0.95001"
        in aggregation.power_laws(eps=0.1, chain="queue, λ = ε and μ = 2").caption
    )
    reading = aggregation.error_against_cost(chain="Courtois", eps=0.001).caption
    assert "89, against 512 for one elimination, and the error is 0.00028" in reading
    reading = aggregation.head_start().caption
    assert "block SOR takes 20 sweeps" in reading
    assert "the first takes 15 sweeps" in reading


@pytest.mark.parametrize("exponents", ["two-level", "graded"])
@pytest.mark.parametrize("name", aggregation.MODELS)
def test_each_threshold_has_the_cost_and_error_of_its_own_aggregation(name, exponents):
    figure = aggregation.error_against_cost(chain=name, exponents=exponents, eps=0.02)
    _, each, this = figure.panels[1].marks
    chain, thresholds = aggregation.MODELS[name], [*aggregation.THRESHOLDS, 0.02]
    found = [aggregate(chain, eps, exponents=exponents) for eps in thresholds]
    assert [*each.x, *this.x] == [run.cost for run in found]
    assert [*each.y, *this.y] == [max(run.error, aggregation.ERROR_FLOOR) for run in found]
