"""Block SOR, and iterative aggregation–disaggregation (Koury, McAllister and Stewart, 1984)."""

import math
from collections.abc import Iterable
from functools import cached_property, partial
from itertools import islice, takewhile

import numpy as np

from ...core.arguments import positive_number, relaxation, whole_number
from ...core.chain import Chain
from ...core.display.formatting import counted
from ...core.edges import State
from ...core.elimination.solve import solve_balance_in_floats
from ...core.errors import ChainError, NoConvergence
from ...core.number_types import Array, as_floats
from ...core.start import Start, first_iterate
from ..iteration import Iteration, Step, repeated, settle, summary
from ..stationary import stationary
from .partitioned_chain import Blocks

FLOOR = 1e-300
"""The floor on probabilities and flows, so that underflow cannot cut a block off from the rest."""

RESIDUAL_FACTOR = 1_000
"""The most that a Gauss–Seidel sweep may move the result of over-relaxation, in units of `tol`."""


def sweep(x: Array, blocks: Blocks, omega: float = 1) -> Array:
    """Do one sweep of block SOR, and scale the result to sum to 1.

    Block by block, y_I = (1 − ω) x_I + ω (Σ_{J<I} y_J A_JI + Σ_{J>I} x_J A_JI) L_II⁻¹.
    """
    y = x.copy()
    for block in blocks.each:
        balanced = block.solve(block.inflow(y))
        if omega != 1:
            balanced = (1 - omega) * x[block.members] + omega * balanced
        y[block.members] = balanced
    return y / y.sum()


def sweeper(blocks: Blocks, omega: float = 1) -> Step:
    """Return the function that does a sweep. For a small chain, one matrix does it far sooner."""
    if (T := blocks.sweep_matrix(omega)) is not None:
        return partial(_sweep_by_matrix, T=T)
    return partial(sweep, blocks=blocks, omega=omega)


def _sweep_by_matrix(x: Array, T: Array) -> Array:
    y = T.dot(x)
    return y / y.sum()


def rebalance(x: Array, blocks: Blocks) -> Array:
    """Correct the mass of each block, and keep the shape φ_I of x within it.

    The masses are the stationary distribution of the chain of blocks, c_IJ = Σ φ_i a_ij.
    """
    number, between = blocks.number, blocks.between
    x = np.maximum(x, FLOOR)
    shape = x / np.bincount(number, x)[number]
    flows = np.maximum(shape[between.sources] * between.weights, FLOOR)
    return solve_balance_in_floats(blocks.chain_of_blocks(flows))[number] * shape


def rebalance_and_sweep(x: Array, blocks: Blocks, then: Step) -> Array:
    """Do one step of aggregation–disaggregation."""
    return then(rebalance(x, blocks))


class BlockRun(Iteration):
    """The result of `block_sor` or `aggregation_disaggregation`."""

    @cached_property
    def errors(self) -> Array:
        """The true largest error of x_n, from n = 0 to n = steps. The run is repeated for it."""
        exact = stationary(self._chain).astype(float)
        with np.errstate(all="ignore"):
            return np.array([abs(x - exact).max() for x in self._replay()])

    def __repr__(self) -> str:
        return summary(self.law, counted(self.steps, "sweep"), "largest error", lambda: self.error)


def block_sor(
    chain: Chain,
    partition: Iterable[Iterable[State]],
    start: Start = None,
    omega: float = 1,
    tol: float = 1e-10,
    *,
    max_steps: int = 10_000,
) -> BlockRun:
    """Estimate the stationary distribution by block successive over-relaxation (SOR).

    A sweep balances each block in turn against the flow into it. `partition` is an ordered list of
    blocks of states, and the order affects the number of sweeps. Each block moves `omega` times as
    far as balance asks, and ω = 1 is block Gauss–Seidel. The start is uniform unless it is given,
    and `aggregate(chain, eps).law` is a better one.

    The sweeps stop when no entry moves by more than `tol`. That is not a bound on the error, which
    is in `.error`. The work is in floats, and `NoConvergence` is raised after `max_steps` sweeps.

    >>> run = block_sor(Chain.from_rates([[0, 1, 0], [2, 0, 1], [0, 1, 0]]), [[0, 1], [2]])
    >>> run.law, run.steps
    (array([0.5 , 0.25, 0.25]), 2)

    See also `partition` and `aggregation_disaggregation`.
    """
    omega = relaxation(omega)
    blocks = Blocks.of(chain, partition, "block_sor")
    advice = "Sweeps can cycle or diverge for omega ≥ 1, so try omega=0.9; or raise"
    advice = advice if omega >= 1 else "Raise"
    run = _run(
        "block SOR",
        chain,
        sweeper(blocks, omega),
        start,
        tol,
        max_steps,
        advice,
    )
    # Scaling to sum 1 can bring diverging sweeps to rest, on an eigenvector that is not π.
    if omega > 1 and not abs(sweep(run.law, blocks) - run.law).max() <= RESIDUAL_FACTOR * tol:
        raise NoConvergence(
            f"block SOR diverges for omega={omega:g}: after {run.steps:,} sweeps it has come to "
            "rest on a vector that is not stationary. Try omega=1.",
            run,
        )
    return run


def aggregation_disaggregation(
    chain: Chain,
    partition: Iterable[Iterable[State]],
    start: Start = None,
    tol: float = 1e-10,
    *,
    max_steps: int = 10_000,
) -> BlockRun:
    """Estimate the stationary distribution by iterative aggregation–disaggregation.

    This is `block_sor` with ω = 1, except that the masses of the blocks are corrected before each
    sweep. They are set to the stationary distribution of the chain of blocks, c_IJ = Σ_{i∈I, j∈J}
    φ_i a_ij, where φ is the iterate scaled to sum to 1 within each block.

    >>> chain = Chain.from_rates([[0, 1, 0], [2, 0, 1], [0, 1, 0]])
    >>> aggregation_disaggregation(chain, [[0, 1], [2]]).law
    array([0.5 , 0.25, 0.25])

    See also `partition` and `block_sor`.
    """
    blocks = Blocks.of(chain, partition, "aggregation_disaggregation")
    return _run(
        "aggregation–disaggregation",
        chain,
        partial(rebalance_and_sweep, blocks=blocks, then=sweeper(blocks)),
        start,
        tol,
        max_steps,
        "Try other blocks, or block_sor with omega=0.9; or raise",
    )


def _run(
    name: str,
    chain: Chain,
    step: Step,
    start: Start,
    tol: float,
    max_steps: int,
    advice: str,
) -> BlockRun:
    """Repeat a step until no entry moves by more than `tol`, or raise an error with `advice`."""
    tol, max_steps = positive_number(tol, "tol"), whole_number(max_steps, "max_steps", least=1)
    first = as_floats(first_iterate(chain, start), name)
    finite = takewhile(lambda x: np.isfinite(x).all(), repeated(step, first))
    with np.errstate(all="ignore"):
        x, changes, met = settle(
            islice(finite, max_steps + 1), 1, math.nextafter(tol, math.inf), name
        )
    if met:
        x = np.maximum(x, 0)  # over-relaxation may overshoot a tiny probability
        return BlockRun(x / x.sum(), changes, 1, chain, step, first)
    if not len(changes) and first.min() == 0:
        raise ChainError(
            "the first sweep wipes out this start, which has no mass on any state with an edge "
            "to an earlier block. Give every state some mass, or leave the start out."
        )
    how = f"is still moving by {changes[-1]:.1e}" if len(changes) == max_steps else "broke down"
    raise NoConvergence(
        f"{name} {how} after {counted(len(changes), 'sweep')}. {advice} max_steps or tol.",
        BlockRun(x, changes, 1, chain, step, first),
    )
