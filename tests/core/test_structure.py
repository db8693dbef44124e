"""Classes and period, against powers of the matrix and scipy's graph routines."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linear_algebra import chain_of
from scipy.sparse import csgraph

import markov_lessons as ml
from markov_lessons.core.structure import (
    closed_classes_holding,
    is_irreducible,
    levels,
    reaching,
    require_irreducible,
)


@st.composite
def graphs(draw, most):
    """Arrows at any density, with at least one out of each state; some cannot point far back."""
    size, rng = draw(st.integers(1, most)), np.random.default_rng(draw(st.integers(0, 10**6)))
    arrows = rng.random((size, size)) < draw(st.sampled_from([0, 1 / size, 3 / size, 0.8]))
    if draw(st.booleans()):
        rank = rng.integers(3, size=size)
        arrows &= rank[:, None] <= rank
    stuck = np.flatnonzero(~arrows.any(axis=1))
    arrows[stuck, rng.integers(size, size=len(stuck))] = True
    return arrows


def chain_from(arrows):
    return ml.Chain.from_counts(arrows.astype(float))


def steps_between(arrows):
    return csgraph.shortest_path(np.ascontiguousarray(arrows, float), unweighted=True)


@given(graphs(most=150))
def test_classes_are_the_sets_that_reach_one_another(arrows):
    reach = steps_between(arrows) < math.inf
    classes = sorted({tuple(np.flatnonzero(row).tolist()) for row in reach & reach.T})
    closed = [members for members in classes if reach[members[0]].sum() == len(members)]
    assert ml.communicating_classes(chain_from(arrows)) == tuple(classes)
    assert ml.recurrent_classes(chain_from(arrows)) == tuple(closed)


@given(graphs(most=150))
def test_searches_forwards_and_backwards(arrows):
    edges, k = chain_from(arrows).edges, np.arange(len(arrows))
    steps = steps_between(arrows)[[0, -1]].min(axis=0)
    assert np.array_equal(levels(edges, [0, k[-1]]), np.where(steps < math.inf, steps, -1))
    goal, through = k % 40 == 0, k % 7 != 3
    found = (steps_between(arrows & through[:, None])[:, goal] < math.inf).any(axis=1)
    assert np.array_equal(reaching(edges, goal, through), found)


@given(graphs(most=9))
def test_a_period_is_the_gcd_of_the_times_of_return(arrows):
    chain = chain_from(arrows)
    powers = {n: np.linalg.matrix_power(arrows, n) for n in range(1, 30)}
    periods = [
        math.gcd(*(n for n in powers if powers[n][i, i])) for i, *_ in ml.recurrent_classes(chain)
    ]
    assert ml.period(chain) == math.lcm(*periods)


def test_classes_of_a_dense_chain():
    rank = np.random.default_rng(0).integers(5, size=600)
    chain = chain_from(rank[:, None] <= rank)
    classes = [tuple(np.flatnonzero(rank == k).tolist()) for k in range(5)]
    assert ml.communicating_classes(chain) == tuple(sorted(classes))
    assert ml.recurrent_classes(chain) == (classes[4],)


def test_a_small_leak_makes_a_class_transient():
    moves = {"a": {"a": 0.2, "b": 0.8}, "b": {"a": 0.95, "c": 0.05}, "c": {"c": 1}}
    moves |= {"d": {"d": 0.5, "e": 0.5}, "e": {"d": 0.9, "e": 0.1}}
    assert ml.recurrent_classes(ml.Chain.from_probabilities(moves)) == (("c",), ("d", "e"))


def test_a_leak_of_any_size_counts():
    assert ml.recurrent_classes(ml.Chain.from_probabilities([[1, 5e-324], [0, 1]])) == ((1,),)


def test_whole_number_labels_are_not_positions():
    P = [[0, 0.4, 0.6], [0, 0.5, 0.5], [0, 1, 0]]
    chain = ml.Chain.from_probabilities(P, states=[10, 20, 30])
    assert ml.period(chain) == 1
    assert ml.recurrent_classes(chain) == ((20, 30),)


def test_two_routes_of_three_steps_give_period_three():
    chain = ml.Chain.from_probabilities(
        [[0, 0.3, 0.7, 0], [0, 0, 0, 1], [0, 0, 0, 1], [1, 0, 0, 0]]
    )
    assert ml.period(chain) == 3
    assert ml.cyclic_classes(chain) == ((0,), (1, 2), (3,))


def test_cycles_of_two_and_three_give_period_six():
    assert ml.period(ml.Chain.from_probabilities(np.eye(5)[[1, 0, 3, 4, 2]])) == 6


def test_a_queue_has_period_one_and_its_jump_chain_two():
    queue = ml.models.queue(1, 2, capacity=5)
    assert (ml.period(queue), ml.period(queue.jump_chain())) == (1, 2)


def test_a_long_path_needs_no_recursion():
    k = np.arange(20_000)
    assert ml.recurrent_classes(chain_of(20_001, k, k + 1, 1.0)) == ((20_000,),)


def test_a_reducible_chain_is_refused_with_two_states_named():
    with pytest.raises(ml.ChainError, match=r"this needs.*state 0 cannot reach state 1"):
        require_irreducible(ml.models.gambler(0.5, goal=3), "this")


@pytest.mark.parametrize("function", [ml.period, ml.recurrent_classes, ml.cyclic_classes])
def test_a_bare_matrix_is_told_how_to_become_a_chain(function):
    with pytest.raises(ml.ChainError, match="from_probabilities"):
        function(np.eye(2))


def test_irreducibility_agrees_with_the_powers_of_the_matrix():
    rng = np.random.default_rng(0)
    for size in rng.integers(1, 7, 100):
        arrows = (rng.random((size, size)) < 0.4) & ~np.eye(size, dtype=bool)
        right = np.linalg.matrix_power(np.eye(size) + arrows, size).all()
        assert is_irreducible(ml.Chain.from_rates(arrows)) is bool(right)


@given(graphs(most=60))
def test_a_search_from_one_member_of_each_closed_class_finds_them_all(arrows):
    reach = steps_between(arrows) < math.inf
    rows = {tuple(np.flatnonzero(row).tolist()) for row in reach[(reach <= reach.T).all(axis=1)]}
    closed = sorted(map(list, rows))
    roots = [len(arrows) // 2, *(members[-1] for members in reversed(closed))]
    assert closed_classes_holding(roots, lambda i: np.flatnonzero(arrows[i]).tolist()) == closed
