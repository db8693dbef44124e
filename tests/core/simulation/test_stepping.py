import numpy as np
import pytest

from markov_lessons import Chain, simulate
from markov_lessons.core.simulation import stepping


def by_inversion(chain, steps, paths, rng):
    """The plainest simulation, from state 0, which draws its numbers in the promised order."""
    rng.random(paths)
    cuts = (chain.jump_chain() if chain.continuous else chain).matrix.cumsum(axis=1)
    states = [np.zeros(paths, int)]
    for u in rng.random((paths, steps)).T:
        states.append((cuts[states[-1]] <= u[:, None]).sum(axis=1))
    return np.transpose(states)


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize(("steps", "paths"), [(5, 2), (60, 1), (3_000, 2), (1, 250), (70, 900)])
@pytest.mark.parametrize("seed", range(3))
def test_every_way_of_stepping_gives_the_same_paths(seed, steps, paths, continuous, monkeypatch):
    monkeypatch.setattr(stepping, "BLOCK", 256)
    monkeypatch.setattr(stepping, "PATHS_AT_ONCE", 400)
    monkeypatch.setattr(stepping, "MANY_PATHS", 10)
    monkeypatch.setattr(stepping, "SEGMENT", 32)
    monkeypatch.setattr(stepping, "SEGMENTS_AT_ONCE", 40)
    rng = np.random.default_rng(seed)
    weights = rng.random((40, 40)) ** 8 * (rng.random((40, 40)) < rng.random((40, 1)))
    weights[:, 0] += 0.01
    weights[0], weights[[7, 39][:seed]] = 1, 0
    np.fill_diagonal(weights, 0)
    chain = (
        Chain.from_rates(weights) if continuous else Chain.from_counts(weights, no_exit="absorb")
    )
    right = by_inversion(chain, steps, paths, np.random.default_rng(seed))
    assert (simulate(chain, steps, 0, seed, paths).states == right).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_table_of_outcomes_gives_the_path_of_inversion_even_on_a_cut(seed):
    """Rows of eighths share their cuts, and the numbers here fall exactly on them."""
    rng = np.random.default_rng(seed)
    matrix = rng.multinomial(8, np.ones(6) / 6, size=6) / 8
    stepper = stepping.Stepper(Chain.from_probabilities(matrix), lambda _: None)
    stepper.walk(np.zeros((1, 100), int), rng)
    uniforms, path = rng.integers(16, size=300) / 16, [0]
    for u in uniforms:
        path.append((matrix[path[-1]].cumsum() <= u).sum())
    assert stepper._follow_outcomes(300)(0, uniforms).tolist() == path[1:]


def test_a_long_path_is_right_even_if_no_guess_is_ever_met():
    cycle = Chain.from_probabilities(np.roll(np.eye(7), 1, axis=1))
    assert (simulate(cycle, 150_000, 0).states == np.arange(150_001) % 7).all()
