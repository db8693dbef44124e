import subprocess
import sys
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from power_chains import random_edges, size_of

import markov_lessons as ml
from markov_lessons.core.display import progress
from markov_lessons.methods.aggregation import partitioned_chain
from markov_lessons.methods.aggregation.approximation import aggregate
from markov_lessons.methods.aggregation.block_iteration import (
    aggregation_disaggregation,
    block_sor,
    sweep,
    sweeper,
)
from markov_lessons.methods.aggregation.partitions import partition
from markov_lessons.models.time_scales import computer_system, courtois, two_dimensional

BLOCKS = [[0, 1, 2], [3, 4], [5, 6, 7]]
CYCLE = ml.Chain.from_rates({0: {2: 1}, 2: {1: 1}, 1: {0: 1}}, range(3))


def random_chain(seed):
    edges = random_edges(seed)
    matrix = np.zeros((size_of(edges),) * 2)
    for i, j, delta, _ in edges:
        matrix[i, j] = delta
    return ml.Chain.from_rates(matrix)


@pytest.mark.parametrize(
    ("size", "method", "count", "sweeps"),
    [
        (4, "cc", 5, [20, 15]),
        (4, "asymp", 9, [25, 16]),
        (64, "cc", 65, [505, 410, 316]),
        (64, "asymp", 129, [595, 414, 320]),
    ],
)
def test_sweeps_from_the_uniform_the_full_and_the_leading_start(size, method, count, sweeps):
    chain = two_dimensional(size)
    parts = partition(chain, 0.06, method)
    starts = [None, *(aggregate(chain, 0.06, variant).law for variant in ("full", "leading"))]
    assert len(parts) == count
    assert [block_sor(chain, parts, start).steps for start in starts[: len(sweeps)]] == sweeps


def test_the_order_of_the_blocks_changes_the_count():
    chain = two_dimensional(64)
    assert block_sor(chain, partition(chain, 0.06)[::-1]).steps == 556


def test_courtois():
    starts = None, aggregate(courtois(), 0.001).law
    assert [block_sor(courtois(), BLOCKS, start).steps for start in starts] == [8, 5]
    run = aggregation_disaggregation(courtois(), BLOCKS)
    assert [f"{error:.1e}" for error in run.errors[1:4]] == ["5.6e-04", "8.2e-08", "8.3e-12"]
    assert f"after {run.steps} sweeps; the true largest error" in repr(run)


@pytest.mark.parametrize("method", ["scc", "cc", "cc*", "aggr", "asymp"])
def test_every_partition_of_the_computer_system_leads_to_its_law(method):
    chain = computer_system(10)
    eps = {"scc": 0.001, "aggr": 0.001}.get(method, 0.06)
    parts, start = partition(chain, eps, method), aggregate(chain, 0.001, "full").law
    assert block_sor(chain, parts, start, tol=1e-9).error < 1e-6
    assert aggregation_disaggregation(chain, parts, start, tol=1e-9).error < 1e-6


@pytest.mark.parametrize("omega", [0.7, 1, 1.2])
def test_a_sweep_solves_the_stated_equations(omega):
    chain, x = courtois(), np.arange(1, 9) / 36
    L, y = np.eye(8) - chain.matrix, x.copy()
    for block in BLOCKS:
        others, L_II = np.setdiff1d(range(8), block), L[np.ix_(block, block)]
        right = (1 - omega) * x[block] @ L_II - omega * y[others] @ L[np.ix_(others, block)]
        y[block] = np.linalg.solve(L_II.T, right)
    with pytest.raises(ml.NoConvergence, match=r"still moving .* after 1 sweep") as failure:
        block_sor(chain, BLOCKS, x, omega, max_steps=1)
    assert_allclose(failure.value.run.law, y / y.sum(), rtol=1e-11)


def test_whatever_is_returned_is_the_law():
    returned = 0
    for seed in range(40):
        chain = random_chain(seed)
        parts = np.array_split(np.arange(len(chain.states)), 3 + seed % 4)
        assert block_sor(chain, parts, omega=0.9).error < 1e-8
        for omega in (1.3, 1.9):
            try:
                run = block_sor(chain, parts, omega=omega, max_steps=200)
            except ml.NoConvergence:
                continue
            returned += 1
            assert run.error < 1e-8
    assert returned > 10


def test_sweeps_that_come_to_rest_on_the_wrong_vector_are_not_believed():
    with pytest.raises(ml.NoConvergence, match="not stationary") as failure:
        block_sor(CYCLE, [[0], [2], [1]], [0.5, 0.3, 0.2], omega=1.9)
    assert failure.value.run.error > 0.1


def test_gauss_seidel_can_cycle_and_under_relaxation_cures_it():
    singles, start = [[0], [1], [2]], [0.5, 0.3, 0.2]
    with pytest.raises(ml.NoConvergence, match=r"omega=0\.9") as failure:
        block_sor(CYCLE, singles, start, max_steps=100)
    assert failure.value.run.steps == 100
    assert block_sor(CYCLE, singles, start, omega=0.9).error < 1e-9


@pytest.mark.parametrize("small_block", [400, 2])
@pytest.mark.parametrize("coupling", [1e-3, 1e-13, 1e-30])
def test_blocks_that_are_hardly_ever_left_keep_their_digits(coupling, small_block, monkeypatch):
    monkeypatch.setattr(partitioned_chain, "MAX_DENSE_BLOCK", small_block)
    rates = np.random.default_rng(0).random((12, 12)) * (1 - np.eye(12))
    rates[:6, 6:] *= coupling
    rates[6:, :6] *= coupling
    chain = ml.Chain.from_rates(rates)
    run = block_sor(chain, [range(6), range(6, 12)], tol=1e-14)
    assert_allclose(run.law, ml.stationary(chain), rtol=1e-11)


def test_blocks_too_large_to_invert_are_factored_sparsely():
    chain = two_dimensional(99)
    run = block_sor(chain, [chain.states[:5000], chain.states[5000:]])
    assert run.law.max() == pytest.approx(ml.stationary(chain).max(), rel=1e-9)


def test_a_block_whose_mass_underflows_does_not_stop_disaggregation():
    chain = ml.models.queue(1e-30, 1, 19)
    run = aggregation_disaggregation(chain, np.arange(20).reshape(10, 2), start=0)
    assert_allclose(run.law[:2], [1, 1e-30], rtol=1e-12)


def test_exact_chains_are_iterated_in_floats():
    run = block_sor(ml.models.queue(Fraction(1), 2, 3), [[0, 1], [2, 3]])
    assert run.law.dtype == float
    assert max(run.error, run.errors[-1]) < 1e-9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"partition": [range(8)]}, "two or more"),
        ({"partition": BLOCKS[:2]}, "state 5 is in no block"),
        ({"partition": [*BLOCKS, [1]]}, "state 1 is in the partition 2 times"),
        ({"partition": [*BLOCKS, [8]]}, "8 is not a state"),
        ({"partition": [0, 0, 0, 1, 1, 2, 2, 2]}, "list of blocks"),
        ({"partition": "cc"}, "list of blocks"),
        ({"omega": 2}, "between 0 and 2"),
        ({"omega": 0}, "positive"),
        ({"tol": -1}, "tol must be"),
        ({"start": 0}, "wipes out this start"),
        ({"chain": ml.models.gambler(0.5, 7)}, "irreducible"),
        (
            {"chain": ml.models.queue(1e-200, 1, 7), "partition": [range(7), [7]]},
            "left so seldom",
        ),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ml.ChainError, match=message):
        block_sor(**{"chain": courtois(), "partition": BLOCKS} | arguments)


@pytest.mark.parametrize(
    ("terminal", "patience", "shows"), [(True, 0, True), (True, 600, False), (False, 0, False)]
)
def test_only_a_long_run_at_a_terminal_shows_progress(
    terminal, patience, shows, monkeypatch, capsys
):
    monkeypatch.setattr(progress, "PATIENCE", patience)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    block_sor(courtois(), BLOCKS)
    assert ("stops at 1e-10" in capsys.readouterr().err) == shows


@pytest.mark.parametrize("attended", [True, False])
def test_a_notebook_is_watched_only_if_someone_could_answer_it(attended, monkeypatch):
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": attended}})
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    assert progress._watched() == attended


def test_small_cases_and_explorers_need_only_numpy():
    code = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "sympy", "matplotlib", "tqdm"]))
from markov_lessons.explorers import aggregation, forests
for name in ("phases", "power_laws", "error_against_cost", "head_start"):
    getattr(aggregation, name).describe()
forests.trees.describe()
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_leading_start_on_the_largest_two_dimensional_model():
    chain = two_dimensional(128)
    found = aggregate(chain, 0.06)
    runs = [block_sor(chain, partition(chain, 0.06, how), found.law) for how in ("cc", "asymp")]
    assert [run.steps for run in runs] == [621, 627]
    assert len(partition(chain, 0.06, "asymp", "graded")) == 280
    assert (ml.stationary(chain) == 0).sum() == 850


def test_the_order_of_the_computer_systems_blocks_changes_the_count():
    chain = computer_system(50)
    parts = partition(chain, 0.0002, "scc")
    assert [block_sor(chain, order).steps for order in (parts, parts[::-1])] == [21, 67]


def test_factorised_blocks_are_reused_only_for_their_own_chain():
    chain = courtois()
    blocks = partitioned_chain.Blocks.of(chain, BLOCKS, "a test")
    assert partitioned_chain.Blocks.of(chain, blocks, "a test") is blocks
    other = ml.Chain.from_rates((1 - np.eye(8)) * np.arange(1, 9))
    assert_allclose(block_sor(other, blocks).law, np.arange(1, 9) / 36, rtol=1e-8)


@pytest.mark.parametrize("omega", [0.7, 1, 1.4])
def test_a_sweep_by_one_matrix_is_the_sweep_block_by_block(omega):
    chain = two_dimensional(4)
    blocks = partitioned_chain.Blocks.of(chain, partition(chain, 0.06, "asymp"), "a test")
    x = np.random.default_rng(0).random(25)
    assert blocks.sweep_matrix(omega) is not None
    assert_allclose(sweeper(blocks, omega)(x), sweep(x, blocks, omega), rtol=1e-12)
