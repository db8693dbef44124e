"""Algorithm 1 of Gambin and Pokarowski (2001), continued until a single vertex is left.

A vertex is a set of states, and is named by the position of its first state. The graph is changed
in place, and a phase touches only the vertices that it must.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from operator import attrgetter

import numpy as np

from ...core.display.progress import progress
from ...core.edges import Edges
from ...core.elimination.extended_range import to_decimals
from ...core.elimination.solve import solve_balance
from ...core.elimination.textbook import Rates, Row, balance, total
from ...core.number_types import Number, is_sympy, objects
from ...core.structure import closed_classes_holding
from .leading_terms import Leading

MAX_TEXTBOOK_VERTICES = 40
"""The most vertices for which the textbook elimination is quicker than the fast one."""

SAFE_FLOAT = 1e-290
"""The smallest weight that is trusted to a float. Smaller ones stay decimals."""


def shortest(row: Row) -> Row:
    """Return the edges of least exponent, which are those that leave a vertex in the limit."""
    least = min(map(attrgetter("exponent"), row.values()))
    return {j: term for j, term in row.items() if term.exponent == least}


def run_phases(rates: Rates, used: Callable[[Row], Row] = shortest) -> Iterator[list[Row]]:
    """Merge closed classes until one vertex is left. Each phase yields its classes' weights."""
    graph = Graph(rates)
    fresh = list(rates)
    while len(graph.rates) > 1:
        classes = graph.closed_classes_from(fresh)
        weights = [
            weights_within({i: graph.rates[i] for i in members}, used) for members in classes
        ]
        fresh = [graph.merge(w) for w in weights]
        yield weights


def all_phases(rates: Rates, used: Callable[[Row], Row] = shortest) -> list[list[Row]]:
    """List the phases, and show progress if they take long."""
    phases, left = [], len(rates)
    with progress("aggregation", "phases") as report:
        for weights in run_phases(rates, used):
            phases.append(weights)
            left -= sum(len(w) - 1 for w in weights)
            report(f"{left:,} vertices left")
    return phases


def weights_within(rows: Rates, used: Callable[[Row], Row]) -> Row:
    """Return the distribution within a class, w_I ∝ ν_I ε^(−m(I)).

    Here ν is stationary for the coefficients of the edges that are `used`, and m(I) is the least
    exponent of an edge out of I.
    """
    inner = {
        i: {j: term.coefficient for j, term in used(row).items() if j in rows}
        for i, row in rows.items()
    }
    stays = {}
    for i, nu in _stationary(inner).items():
        term = next(iter(shortest(rows[i]).values()))
        stays[i] = type(term)(nu, -term.exponent)
    mass = total(stays.values())
    return {i: stay / mass for i, stay in sorted(stays.items())}


def unfold(phases: list[list[Row]], one: Number) -> list[Leading]:
    """Return, for each state, the product of the weights w of all the vertices that held it."""
    x = {0: Leading(one, 0)}
    for weights in reversed(phases):
        for w in weights:
            whole = x[min(w)]
            x |= {i: whole * w_i for i, w_i in w.items()}
    return [x[i] for i in range(len(x))]


class Graph:
    """The edges between the current vertices, with the set of senders to each vertex."""

    def __init__(self, rates: Rates) -> None:
        self.rates = {i: dict(row) for i, row in rates.items()}
        self.senders: dict[int, set[int]] = {j: set() for j in rates}
        for i, row in rates.items():
            for j in row:
                self.senders[j].add(i)

    def merge(self, w: Row) -> int:
        """Merge the vertices in w into A, and return A: a_AJ = Σ w_I a_IJ and a_JA = Σ a_JI."""
        exits: Row = {}
        entries: Row = {}
        for i in w:
            for j, a_ij in self.rates.pop(i).items():
                if j not in w:
                    self.senders[j].remove(i)
                    exits[j] = exits[j] + w[i] * a_ij if j in exits else w[i] * a_ij
            for j in self.senders.pop(i):
                if j not in w:
                    a_ji = self.rates[j].pop(i)
                    entries[j] = entries[j] + a_ji if j in entries else a_ji
        merged = min(w)
        self.rates[merged], self.senders[merged] = exits, set(entries)
        for j in exits:
            self.senders[j].add(merged)
        for j, entry in entries.items():
            self.rates[j][merged] = entry
        return merged

    def closed_classes_from(self, fresh: Iterable[int]) -> list[list[int]]:
        """Return the closed classes of the graph of shortest edges.

        Each holds a vertex that the last phase made, or that phase would have found it. So it is
        enough to search what those `fresh` vertices can reach.
        """
        return closed_classes_holding(fresh, lambda i: shortest(self.rates[i]))


def _stationary(rates: Rates) -> Row:
    """Solve a class, by the array solver if it is large and within the range of floats."""
    hub = max(rates, key=lambda i: len(rates[i]))
    rates = {hub: rates[hub]} | rates  # removed early, it would join each neighbour to all others
    weights = [weight for row in rates.values() for weight in row.values()]
    exact = not isinstance(weights[0], Decimal)
    if len(rates) > MAX_TEXTBOOK_VERTICES or is_sympy(weights[0]):
        numbers = objects(weights) if exact else np.array([float(weight) for weight in weights])
        if exact or SAFE_FLOAT < numbers.min() <= numbers.max() < 1 / SAFE_FLOAT:
            number = {i: k for k, i in enumerate(rates)}
            sources = [number[i] for i, row in rates.items() for _ in row]
            targets = [number[j] for row in rates.values() for j in row]
            nu = solve_balance(Edges.gather(list(rates), sources, targets, numbers))
            if exact or nu.min() > SAFE_FLOAT:
                return dict(zip(rates, to_decimals(nu), strict=True))
    return balance(rates, one=weights[0] / weights[0])
