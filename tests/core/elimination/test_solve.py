"""The blocked, sparse and extended-range paths, held to the textbook elimination."""

import decimal
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_algebra import SHAPES, assert_every_entry, chain_of, random_chain

from markov_lessons import ChainError, models
from markov_lessons.core.edges import Edges
from markov_lessons.core.elimination import dense, dissection, sparse
from markov_lessons.core.elimination.extended_range import Wide
from markov_lessons.core.elimination.solve import solve_balance, solve_first_step, solve_log_balance
from markov_lessons.core.elimination.textbook import balance, first_step

DECADES = st.sampled_from([1, 40, 160, 300])
SEEDS = st.integers(0, 10**6)
CHAINS = st.builds(random_chain, st.sampled_from(list(SHAPES)), st.integers(2, 45), DECADES, SEEDS)


@pytest.fixture(autouse=True)
def many_digits():
    with decimal.localcontext(prec=30, Emin=-(10**8), Emax=10**8):
        yield


def rates_of(edges):
    """The busiest states come first, so that they can be removed last."""
    busiest = np.argsort(-np.diff(edges.row_starts), kind="stable")
    rates = {i: {} for i in busiest.tolist()}
    for i, j, rate in edges.by_position():
        rates[i][j] = +Decimal(rate)
    return rates


def textbook_law(edges):
    law = balance(rates_of(edges), Decimal(1))
    return [law[i] for i in range(edges.size)]


def textbook_first_step(edges, inside, reward):
    order = [i for i in reversed(rates_of(edges)) if inside[i]]
    rewards = {i: +Decimal(reward[i]) for i in order}
    x = first_step(rates_of(edges.where(inside[edges.sources])), order, rewards)
    return [x.get(i, 0) for i in range(edges.size)]


def assert_like_the_textbook(edges):
    law = textbook_law(edges)
    assert_every_entry(solve_balance(edges), law, rtol=2e-14)
    logs = [float(p.ln()) for p in law]
    np.testing.assert_allclose(solve_log_balance(edges), logs, rtol=1e-14, atol=1e-15)

    rng = np.random.default_rng(0)
    inside, reward = rng.random(edges.size) < 0.95, rng.integers(3, size=edges.size) / 2
    inside[rng.integers(edges.size)] = False
    answer = textbook_first_step(edges, inside, reward)
    assert_every_entry(solve_first_step(edges, inside, reward), answer, rtol=2e-14)


@settings(max_examples=40)
@given(CHAINS)
def test_small_chains(chain):
    assert_like_the_textbook(chain.edges)


@pytest.mark.parametrize("decades", [1, 300])
@pytest.mark.parametrize("shape", SHAPES)
def test_chains_of_several_blocks(shape, decades):
    size = 80 if shape in ("full", "one up, any down") else 310
    assert_like_the_textbook(random_chain(shape, size, decades, seed=1).edges)


@settings(max_examples=50)
@given(CHAINS, st.integers(1, 6))
def test_the_sparse_path_on_small_chains(chain, few):
    """With its thresholds lowered, so that every branch meets every shape."""
    edges = chain.edges
    graph = sparse.Graph(
        np.arange(edges.size), edges.sources, edges.targets, Wide.of(edges.weights)
    )
    law = textbook_law(edges)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse, "ONE_BLOCK", few)
        patch.setattr(dissection, "LEAF", few)
        patch.setattr(dense, "SMALL_BLOCK", few)
        tree = dissection.dissect(edges.size, edges.sources, edges.targets)
        for removals in (sparse.eliminate_sparse(graph), sparse._remove_tree(graph, tree)):
            weight = dense.balance(removals, edges.size)
            assert_every_entry((weight / weight.sum(0)).floats(), law, rtol=2e-14)


@pytest.mark.parametrize("shape", SHAPES)
def test_no_edge_joins_two_branches_of_a_dissection(shape):
    edges = random_chain(shape, 400, decades=1, seed=2).edges
    node, parent, _ = dissection.dissect(edges.size, edges.sources, edges.targets)
    ends = node[edges.sources], node[edges.targets]
    upper, lower = np.minimum(*ends), np.maximum(*ends)
    while (lower > upper).any():
        lower = np.where(lower > upper, parent[lower], lower)
    assert (lower == upper).all()


@pytest.mark.parametrize("decades", [1, 300])
def test_the_block_inverse_solves_first_step_problems(decades):
    edges = random_chain("tangle", 71, decades, seed=3).edges
    R = edges.dense()
    M = dense.block_inverse(Wide.of(R[:70, :70]), Wide.of(R[:70, 70:])).floats()
    for j in (0, 34, 35, 69):
        column = textbook_first_step(edges, np.arange(71) < 70, np.eye(71)[j])
        assert_every_entry(M[:, j], column[:70], rtol=2e-14)


@pytest.mark.parametrize("rare", [1e-60, 1e-90, 1e-140])
def test_harmless_rates_whose_product_is_lost_inside_one_small_block(rare):
    R = rare * np.eye(8, k=1) + np.eye(8, k=-1)
    M = dense.block_inverse(Wide.of(R), Wide.of(np.eye(8)[:, :1]))
    # From state 0, which is left at rate 1, the time spent in state k is rare^k.
    np.testing.assert_allclose(M[0].log(), np.arange(8) * np.log(rare), rtol=1e-14, atol=1e-15)


@pytest.mark.parametrize("leak", [0.5, 3, 100])
def test_the_series_gives_the_block_inverse(leak):
    R = 10 ** (-30 * np.random.default_rng(4).random((40, 40)))
    R, s = Wide.of(R), Wide.of(leak * R.sum(1, keepdims=True))
    by_halves = dense.block_inverse(R, s).floats()
    np.testing.assert_allclose(dense._by_series(R, s).floats(), by_halves, rtol=1e-14)


def test_rewards_may_be_negative():
    edges, inside = random_chain("full", 20, decades=1, seed=5).edges, np.arange(20) > 2
    reward = np.where(np.arange(20) == 7, 1.0, -1.0)
    answer = np.array(textbook_first_step(edges, inside, reward), float)
    np.testing.assert_allclose(solve_first_step(edges, inside, reward), answer, rtol=1e-13)


@pytest.mark.parametrize("scale", [2.0**-1060, 2.0**-600, 2.0**600, 2.0**1010])
@pytest.mark.parametrize(("shape", "size"), [("full", 5), ("full", 80), ("grid", 400)])
def test_the_unit_of_time_does_not_matter(shape, size, scale):
    edges = random_chain(shape, size, decades=0, seed=6).edges
    edges = edges.reweighted(np.random.default_rng(6).integers(1, 9, len(edges)).astype(float))
    with np.errstate(all="raise"):
        law = solve_balance(edges.reweighted(edges.weights * scale))
    assert_every_entry(law, solve_balance(edges), rtol=1e-14)


def test_a_sparse_chain_is_never_made_dense(monkeypatch):
    chain, sizes = models.tandem(1, 2, 3, capacity=63), []

    def eliminate(R, states, count):
        sizes.append(R.shape[-1])
        return dense.eliminate(R, states, count)

    monkeypatch.delattr(Edges, "dense")
    monkeypatch.setattr(sparse, "eliminate", eliminate)
    law = solve_balance(chain.edges)
    assert max(sizes) < 4 * 64
    assert_every_entry(chain.edges.push(law), law * chain.exit_rates, rtol=1e-13)


@pytest.mark.parametrize("shape", ["grid", "tangle"])
def test_a_chain_that_would_fill_too_much_is_refused(shape, monkeypatch):
    monkeypatch.setattr(sparse, "DENSE_LIMIT", 50)
    with pytest.raises(ChainError, match=r"too well connected.*the limit is 50"):
        solve_balance(random_chain(shape, 2500, decades=1, seed=7).edges)


def test_a_large_tangle_is_refused_before_it_fills_memory():
    size, rng = 90_000, np.random.default_rng(8)
    sources = np.tile(np.arange(size), 4)
    targets = np.append(np.roll(np.arange(size), 1), [rng.permutation(size) for _ in range(3)])
    with pytest.raises(ChainError, match="too well connected"):
        solve_balance(chain_of(size, sources, targets, 1.0).edges)


def test_bold_play_in_a_fair_game_wins_in_proportion_to_the_fortune():
    """Each fortune leads to one other, which is the case that skips the blocked version."""
    edges, fortunes = models.bold_play(0.5, goal=101).edges, np.arange(102)
    inside = (fortunes > 0) & (fortunes < 101)
    chances = solve_first_step(edges, inside, reward=edges.dense()[:, -1])
    assert chances[inside] == pytest.approx(fortunes[inside] / 101, rel=1e-15, abs=0)
