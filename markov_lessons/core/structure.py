"""Communicating classes, recurrence and period, which depend only on which moves are possible."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from .chain import Chain, edges_in
from .edges import DenseEdges, Edges, State, listing
from .errors import ChainError
from .number_types import Array
from .sums_and_signs import Positions

Classes = tuple[tuple[State, ...], ...]

SHORT_ROW = 200
"""A search reads a row with fewer edges than this in plain Python, and others with numpy."""

FEW_EDGES = 400
"""A graph with up to this many edges is searched sooner without numpy."""


def communicating_classes(chain: Chain) -> Classes:
    """Return the communicating classes: the largest sets of states that all reach one another.

    The classes are in the order of their first members.

    >>> communicating_classes(Chain.from_rates([[0, 1, 0], [1, 0, 1], [0, 0, 0]]))
    ((0, 1), (2,))

    See also `recurrent_classes` and `period`.
    """
    return _labelled(chain, groups(components(edges_in(chain))))


def recurrent_classes(chain: Chain) -> Classes:
    """Return the recurrent classes, which in a finite chain are the closed communicating classes.

    >>> recurrent_classes(Chain.from_rates([[0, 1, 0], [1, 0, 1], [0, 0, 0]]))
    ((2,),)

    See also `communicating_classes` and `stationary_laws`.
    """
    return _labelled(chain, closed_classes(edges_in(chain)))


def is_irreducible(chain: Chain) -> bool:
    """Return whether the chain is irreducible, which means that every state can reach every other.

    >>> is_irreducible(Chain.from_rates([[0, 1], [0, 0]]))
    False

    See also `communicating_classes` and `period`.
    """
    return _is_strongly_connected(edges_in(chain))


def period(chain: Chain) -> int:
    """Return the period: the greatest common divisor of the times at which a return is possible.

    For a reducible chain it is the least common multiple of the periods of the recurrent classes.
    In continuous time it is 1.

    >>> period(Chain.from_probabilities([[0, 1], [1, 0]]))
    2

    See also `cyclic_classes` and `recurrent_classes`.
    """
    edges = edges_in(chain)
    if chain.continuous:
        return 1
    return math.lcm(*(class_period(edges.among(members)) for members in closed_classes(edges)))


def class_period(edges: Edges) -> int:
    """Return an irreducible graph's period: the gcd of level(i) + 1 − level(j) over i → j."""
    level = levels(edges, roots=[0])
    return int(np.gcd.reduce(level[edges.sources] + 1 - level[edges.targets]))


def cyclic_classes(chain: Chain) -> Classes:
    """Return the d sets of states that an irreducible chain of period d visits in turn.

    The first set holds the chain's first state.

    >>> cyclic_classes(Chain.from_probabilities([[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]]))
    ((0, 2), (1,))

    See also `period` and `communicating_classes`.
    """
    require_irreducible(chain, "cyclic_classes")
    d = period(chain)
    phase = levels(chain.edges, roots=[0]) % d
    return _labelled(chain, [np.flatnonzero(phase == r) for r in range(d)])


def levels(edges: Edges, roots: Iterable[int]) -> Positions:
    """Return the fewest steps from a root to each position, or −1, by breadth-first search."""
    level = np.full(edges.size, -1, np.intp)
    front: Any = list(set(roots))
    level[front] = 0
    # A narrow front is quicker in plain Python, which reads an array fastest through a view.
    starts, targets, found = edges.row_starts.data, edges.targets.data, level.data
    narrow, unseen, steps = 100 * edges.size // (len(edges) + 1), edges.size, 0
    while len(front) and (unseen := unseen - len(front)):
        steps += 1
        if len(front) > narrow:
            ahead = edges.successors(np.asarray(front))
            ahead = ahead[level[ahead] < 0]
            level[ahead] = turn = np.arange(len(ahead))  # this picks one copy of each repeat
            front = ahead[level[ahead] == turn]
            level[front] = steps
        else:
            behind, front = front, []
            for i in behind:
                for j in targets[starts[i] : starts[i + 1]]:
                    if found[j] < 0:
                        found[j] = steps
                        front.append(j)
    return level


def reaching(edges: Edges, goal: Array, through: Array) -> Array:
    """Return a mask of the goal, and of the positions with a path to it inside `through`."""
    if _is_small(edges):
        return _reaching_in_python(edges, goal, through)
    reached = goal.copy()
    for _ in range(3):  # in a dense graph these few steps are enough, and spare a transposition
        if reached[through].all():
            return reached
        nearer = edges.sources[reached[edges.targets]]
        nearer = nearer[(through & ~reached)[nearer]]
        if not len(nearer):
            return reached
        reached[nearer] = True
    backwards = edges.where((through & ~reached)[edges.sources]).transposed()
    return levels(backwards, np.flatnonzero(reached).tolist()) >= 0


def _reaching_in_python(edges: Edges, goal: Array, through: Array) -> Array:
    senders: list[list[int]] = [[] for _ in edges.states]
    usable = through[edges.sources]
    for i, j in zip(edges.sources[usable].tolist(), edges.targets[usable].tolist(), strict=True):
        senders[j].append(i)
    reached, found = goal.tolist(), goal.nonzero()[0].tolist()
    for j in found:
        for i in senders[j]:
            if not reached[i]:
                reached[i] = True
                found.append(i)
    return np.array(reached, bool)


def _is_small(edges: Edges) -> bool:
    return edges.size <= FEW_EDGES and len(edges) <= FEW_EDGES


def components(edges: Edges) -> Positions:
    """Number the strongly connected component of each position, by Kosaraju's algorithm."""
    if _is_strongly_connected(edges):
        return np.zeros(edges.size, dtype=np.intp)
    finished = [i for tree in _depth_first_trees(edges, range(edges.size)) for i in tree]
    component = np.empty(edges.size, dtype=np.intp)
    for number, tree in enumerate(_depth_first_trees(edges.transposed(), reversed(finished))):
        component[tree] = number
    return component


def _is_strongly_connected(edges: Edges) -> bool:
    """Return whether position 0 reaches every position and every position reaches it."""
    if isinstance(edges, DenseEdges) and _joins_all(edges.matrix) and _joins_all(edges.matrix.T):
        return True
    if levels(edges, [0]).min() < 0:
        return False
    first = np.arange(edges.size) == 0
    return bool(reaching(edges, first, through=~first).all())


def _joins_all(matrix: Array) -> bool:
    """Return whether position 0 reaches all others in three steps, as in most dense chains."""
    reached = matrix[0] > 0
    reached[0] = True
    for _ in range(2):
        if not reached.all():
            reached |= reached @ matrix > 0
    return bool(reached.all())


def _depth_first_trees(edges: Edges, roots: Iterable[int]) -> Iterator[list[int]]:
    """Yield the depth-first tree of each new root, with its positions in order of finishing."""
    marks = np.zeros(edges.size, dtype=bool)
    starts, targets, seen = edges.row_starts.data, edges.targets.data, marks.data

    def unseen(row: Positions) -> Iterator[int]:
        """Yield a long row in parts. Between parts, numpy drops the positions already seen."""
        while len(row := row[~marks[row]]):
            yield from row[: 1 + len(row) // 50].tolist()

    def visit(i: int) -> tuple[int, Iterator[int]]:
        seen[i], row = True, slice(starts[i], starts[i + 1])
        is_short = row.stop - row.start < SHORT_ROW
        return i, iter(targets[row]) if is_short else unseen(edges.targets[row])

    for root in roots:
        if seen[root]:
            continue
        tree, stack = [], [visit(root)]
        while stack:
            for j in stack[-1][1]:
                if not seen[j]:
                    stack.append(visit(j))
                    break
            else:
                tree.append(stack.pop()[0])
        yield tree


def groups(numbers: Positions) -> list[Positions]:
    """Return the positions that share each number, in the order of their first members."""
    order = np.argsort(numbers, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    return sorted(parts, key=lambda members: members[0])


def closed_classes(edges: Edges) -> list[Positions]:
    """Return the positions in each communicating class that no edge leaves."""
    if _is_small(edges):
        starts, targets = edges.row_starts.tolist(), edges.targets.tolist()
        found = closed_classes_holding(
            range(edges.size), lambda i: targets[starts[i] : starts[i + 1]]
        )
        return [np.array(members, np.intp) for members in found]
    component = components(edges)
    if not component.any():
        return [np.arange(edges.size)]
    leaving = component[edges.sources] != component[edges.targets]
    leaky = set(component[edges.sources[leaving]].tolist())
    return [members for members in groups(component) if component[members[0]] not in leaky]


def closed_classes_holding(
    roots: Iterable[int], successors: Callable[[int], Iterable[int]]
) -> list[list[int]]:
    """Return, in order, the closed classes that hold a root, and perhaps others that one reaches.

    This is the path-based search for strongly connected components (Gabow, 2000), cut short. The
    first component that it completes is closed, and whatever else it has seen leads there.
    """
    settled: set[int] = set()

    def search(root: int) -> tuple[list[int], int]:
        """Return the positions seen, and the index from which they are a new closed class."""
        seen, cuts, stack = {root: 0}, [0], [(0, iter(successors(root)))]
        while True:
            for j in stack[-1][1]:
                if j in seen:  # a cycle, so everything seen since j is in one component
                    while cuts[-1] > seen[j]:
                        cuts.pop()
                elif j in settled:
                    return list(seen), len(seen)
                else:
                    seen[j] = k = len(seen)
                    cuts.append(k)
                    stack.append((k, iter(successors(j))))
                    break
            else:
                if stack.pop()[0] == cuts[-1]:
                    return list(seen), cuts[-1]

    classes = []
    for root in roots:
        if root not in settled:
            seen, first = search(root)
            settled.update(seen)
            if first < len(seen):
                classes.append(sorted(seen[first:]))
    return sorted(classes)


def only_closed_class(chain: Chain) -> Positions:
    """Return the positions in the only recurrent class, or raise ChainError if there are more."""
    classes = closed_classes(edges_in(chain))
    if len(classes) > 1:
        first, second = (listing(members, 4) for members in _labelled(chain, classes[:2]))
        raise ChainError(
            f"the stationary distribution is not unique: there are {len(classes)} recurrent "
            f"classes, {'among them ' if len(classes) > 2 else ''}{{{first}}} and {{{second}}}. "
            "stationary_laws gives one for each."
        )
    return classes[0]


def require_irreducible(chain: Chain, purpose: str) -> None:
    """Raise ChainError, naming two states, unless every state can reach every other."""
    members = closed_classes(edges_in(chain))[0]
    if len(members) < chain.edges.size:
        outside = np.setdiff1d(np.arange(chain.edges.size), members)[0]
        raise ChainError(
            f"{purpose} needs an irreducible chain, but state {chain.states[members[0]]!r} cannot "
            f"reach state {chain.states[outside]!r}. Take one of its recurrent_classes at a time."
        )


def _labelled(chain: Chain, classes: Iterable[Positions]) -> Classes:
    return tuple(tuple(chain.states[i] for i in members) for members in classes)
