"""A chain's classes, stationary distributions and long run, as HTML in which labels stay text."""

from collections.abc import Iterable
from decimal import Context
from fractions import Fraction
from html import escape

import numpy as np

from ....core.chain import Chain
from ....core.display.table import Table
from ....core.edges import State
from ....core.structure import class_period, communicating_classes, recurrent_classes
from ....methods.hitting import hitting_probability, mean_hitting_time
from ....methods.reversibility import reversibility
from ....methods.stationary import stationary_laws

MAX_DIGITS = 12
"""A fraction whose numerator or denominator is longer than this is shown as a decimal only."""


def classes(chain: Chain) -> str:
    every, closed = communicating_classes(chain), recurrent_classes(chain)
    periods = [] if chain.continuous else [_period(chain, members) for members in every]
    if len(every) == 1:
        words = "The chain is irreducible: every state can reach every other, so all are recurrent."
        if periods == [1]:
            words += " It is aperiodic."
        elif periods:
            [d] = periods
            words += f" It has period {d}: every return to a state takes a multiple of {d} steps."
        return paragraph(words)
    words = (
        f"The chain is reducible, with {len(every)} communicating classes. A closed class is "
        "recurrent: once the chain is in it, it stays there."
    )
    if len(closed) < len(every):
        words += " Any other is transient: sooner or later the chain leaves it for good."
    kinds = [
        "transient" if members not in closed else "recurrent" if members[1:] else "absorbing"
        for members in every
    ]
    columns = {"class": list(map(_set, every)), "kind": kinds}
    if periods:
        columns["period"] = [str(d or "none") for d in periods]
    return paragraph(words) + _table(columns)


def stationary(chain: Chain) -> str:
    closed, laws = recurrent_classes(chain), stationary_laws(chain)
    if len(closed) > 1:
        words = (
            f"There is more than one. Each of the {len(closed)} closed classes has its own, and "
            "every mixture of these is stationary too."
        )
        headings = [f"π on {_set(members)}" for members in closed]
    else:
        words, headings = "There is exactly one, since there is one closed class.", ["π"]
        if len(closed[0]) < len(chain.states):
            words += " It is 0 on the transient states."
        elif reversibility(chain).reversible:
            words += " It satisfies detailed balance, so the chain is reversible."
        else:
            words += " It does not satisfy detailed balance, so the chain is not reversible."
    columns = {x: list(map(_number, law)) for x, law in zip(headings, laws, strict=True)}
    return paragraph(words) + _table({"state": list(map(str, chain.states)), **columns})


def endings(chain: Chain, start: State) -> dict[tuple[State, ...], Fraction]:
    """Return each closed class in which the chain can end, with the probability that it does."""
    closed = recurrent_classes(chain)
    chances = {members: hitting_probability(chain, members, start=start) for members in closed}
    return {members: chance for members, chance in chances.items() if chance}


def long_run(chain: Chain, start: State) -> str:
    ends = endings(chain, start)
    first, *others = ends
    whole, table = len(first) == len(chain.states), ""
    if start in first:
        words = "" if whole else f"From {start} the chain never leaves {_set(first)}. "
    else:
        mean = _number(mean_hitting_time(chain, sum(ends, ()), start=start))
        where = "one of these closed classes" if others else f"the closed class {_set(first)}"
        time = "time" if chain.continuous else "number of steps"
        words = f"From {start} the chain is certain to enter {where}. "
        words += f"The mean {time} until it does is {mean}. "
    if others:
        chances = list(map(_number, ends.values()))
        table = _table({"class": list(map(_set, ends)), "probability of ending there": chances})
    law = "π" if whole else "the stationary distribution of the class that it ends in"
    if all(len(members) == 1 for members in ends):
        words += "It stays there for ever."
    else:
        words += f"The share of its time that a path spends in each state converges to {law}."
    periodic = {c: d for c in ends if not chain.continuous and (d := _period(chain, c)) > 1}
    for members, d in periodic.items():
        subject = "the chain" if whole else _set(members)
        verb = "keeps cycling, and has no limit" if start in members else "need not have a limit"
        words += f" Since {subject} has period {d}, the distribution at step n {verb}."
    if whole and not periodic:
        time = "time t" if chain.continuous else "step n"
        words += f" So does the distribution at {time}, whatever the start."
    return paragraph(words) + table


def _period(chain: Chain, members: tuple[State, ...]) -> int:
    """Return the period of a class, or 0 if it is a state to which the chain cannot return."""
    return class_period(chain.edges.among(np.array(list(map(chain.edges.position, members)))))


def _number(value: Fraction) -> str:
    """Write a number as in 1/3 ≈ 0.3333 or 1/4 = 0.25."""
    decimal = Context(prec=4).divide(value.numerator, value.denominator)
    if max(value.numerator, value.denominator) >= 10**MAX_DIGITS:
        return f"about {decimal:g}"
    if value.denominator == 1:
        return str(value)
    return f"{value} {'=' if decimal == value else '≈'} {float(decimal):g}"


def _set(states: Iterable[State]) -> str:
    return "{" + ", ".join(map(str, states)) + "}"


def paragraph(words: str) -> str:
    return f'<p class="tex2jax_ignore mathjax_ignore">{escape(words)}</p>'


def _table(columns: dict[str, list[str]]) -> str:
    return Table(list(columns), list(zip(*columns.values(), strict=True)))._repr_html_()
