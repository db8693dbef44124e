"""The gambler's ruin: even-money bets, with timid or bold stakes."""

from collections.abc import Callable

import numpy as np

from ..core.arguments import refuse_past_memory, whole_number
from ..core.chain import Chain
from ..core.display.formatting import show
from ..core.edges import Edges
from ..core.errors import ChainError
from ..core.number_types import Array, Number, as_numbers
from ..core.sums_and_signs import is_negative


def gambler(p: Number, goal: int) -> Chain:
    """Return the gambler's ruin, a fortune that moves by ±1 until it is 0 or `goal`.

    Each bet is won with probability `p`.

    >>> gambler(0.25, goal=2).edges
    [(0, 0, 1.0), (1, 0, 0.75), (1, 2, 0.25), (2, 2, 1.0)]

    See also `bold_play` and `hitting_probability`.
    """
    return _betting(p, goal, stake=np.ones_like)


def bold_play(p: Number, goal: int) -> Chain:
    """Return the gambler's ruin in which a player with fortune i stakes min(i, goal − i).

    Each bet is won with probability `p`. In roulette, red wins with probability 18/38 on an
    American wheel and 18/37 on a European one.

    >>> bold_play(0.25, goal=3).edges[1], bold_play(0.25, goal=3).edges[2]
    ((1, 0, 0.75), (1, 2, 0.25))

    See also `gambler` and `hitting_probability`.
    """
    return _betting(p, goal, stake=lambda i: np.minimum(i, int(goal) - i))


def _betting(p: Number, goal: int, stake: Callable[[Array], Array]) -> Chain:
    """Return a fortune i that rises by `stake(i)` with probability `p`, or else falls as much."""
    [p] = as_numbers([p], lambda _: "p")
    if is_negative(np.array([p, 1 - p])).any():
        raise ChainError(f"p is a probability, so it must be from 0 to 1, not {show(p)}.")
    goal = whole_number(goal, "goal", least=1)
    refuse_past_memory(goal + 1)
    fortunes = np.arange(1, goal)
    stakes = stake(fortunes)
    sources = np.concatenate([[0], fortunes.repeat(2), [goal]])
    ends = np.column_stack([fortunes - stakes, fortunes + stakes]).ravel()
    sure = p + (1 - p)  # 1, in the same type of number as p
    chances = as_numbers([sure, *[1 - p, p] * (goal - 1), sure], lambda _: "p")
    edges = Edges.gather(range(goal + 1), sources, np.concatenate([[0], ends, [goal]]), chances)
    return Chain(edges, continuous=False)
