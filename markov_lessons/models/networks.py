"""Networks of queues with unlimited room, and Lyapunov functions for two of them."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, product
from numbers import Integral

import numpy as np

from ..core.arguments import in_order
from ..core.display.formatting import show
from ..core.errors import ChainError
from ..core.number_types import Number, are_fractions, fraction
from ..core.walks.walk import Walk
from .queues import named_rates

Lengths = tuple[int, ...]
Policy = Callable[[Lengths], int]

POLICIES: dict[str, Policy] = {
    "first stage first": lambda x: min(k for k, waiting in enumerate(x) if waiting),
    "last stage first": lambda x: max(k for k, waiting in enumerate(x) if waiting),
    "longest queue first": lambda x: max(range(len(x)), key=lambda k: (x[k], k)),
}
"""The stage to serve, counting from 0. A tie for the longest queue goes to the later stage."""

MAX_QUEUES = 8
"""The limit on the number n of queues, because checking a walk's kinds visits 3ⁿ states or more."""

MAX_BENDS = 500
"""The most linear pieces in a Lyapunov function for the tandem queue."""


def open_network(
    arrivals: Sequence[Number], services: Sequence[Number], routing: Sequence[Sequence[Number]]
) -> Walk:
    """Return an open Jackson network of stations that each have one server.

    Customers arrive at station i from outside at rate `arrivals[i]`, and are served at rate
    `services[i]`. They then go on to j with probability `routing[i][j]`, and otherwise leave.

    >>> open_network([1, 0], [3, 6], routing=[[0, 1], [0, 0]]).kinds
    ((0, 0), (0, 1), (1, 0), (1, 1))

    See also `tandem` and `reentrant_line`.
    """
    arrivals, services = _listed("arrivals", arrivals), _listed("services", services)
    mus = _exact_rates("services", services)
    size, lams = len(mus), _exact_rates("arrivals", arrivals)
    rows = [_listed("each row of routing", row) for row in _listed("routing", routing)]
    if {len(lams), len(rows), *map(len, rows)} != {size}:
        raise ChainError(
            f"there are {size} service rates, so there must be {size} arrival rates and routing "
            f"must be {size} × {size}."
        )
    events: list[tuple[int | None, Lengths, Fraction]]
    events = [(None, _move(size, None, i), lam) for i, lam in enumerate(lams)]
    for i, row in enumerate(rows):
        chances = [fraction(p, f"routing[{i}][{j}]") for j, p in enumerate(row)]
        if min(chances) < 0 or sum(chances) > 1 + Fraction(1, 10**15):
            raise ChainError(
                f"row {i} of routing is [{', '.join(map(show, row))}]. Its entries are "
                "probabilities: none can be negative, and they must sum to at most 1."
            )
        onward = [*enumerate(chances), (None, max(1 - sum(chances), Fraction(0)))]
        events += [(i, _move(size, i, j), mus[i] * p) for j, p in onward]
    number = _number_like(*arrivals, *services, *(p for row in rows for p in row))
    moves = [(i, jump, number(rate)) for i, jump, rate in events if rate]
    return Walk.from_rates(
        lambda x: [(jump, rate) for i, jump, rate in moves if i is None or x[i] > 0],
        kinds=product((0, 1), repeat=size),
    )


def reentrant_line(
    lam: Number, services: Sequence[Number], policy: str | Policy = "last stage first"
) -> Walk:
    """Return a re-entrant line, in which each customer visits one server several times.

    Customers arrive at rate `lam`, and pass through one stage for each rate in `services`. A state
    holds the number at each stage. The server never idles while there is work, and switches at
    once to the stage that `policy` names: "first stage first", "last stage first", "longest queue
    first", or a function from the state to a non-empty stage, counting from 0.

    >>> reentrant_line(1, [3, 6], "first stage first").kinds
    ((0, 0), (1, 0), (0, 1))

    See also `reentrant_workload` and `open_network`.
    """
    services = _listed("services", services)
    size = len(services)
    lam, *mus = named_rates(lam=lam, **{f"services[{k}]": mu for k, mu in enumerate(services)})
    if not callable(policy) and not (isinstance(policy, str) and policy in POLICIES):
        names = ", ".join(map(repr, POLICIES))
        raise ChainError(f"policy must be {names} or a function, not {policy!r}.")
    choose = policy if callable(policy) else POLICIES[policy]
    arrival, onward = _move(size, None, 0), [_move(size, k, k + 1) for k in range(size)]

    def rule(x: Lengths) -> dict[Lengths, Number]:
        jumps = {arrival: lam}
        if any(x):
            k = choose(x)
            if not (isinstance(k, (int, Integral)) and 0 <= k < size and x[k] > 0):
                raise ChainError(
                    f"at state {x} the policy chooses {k!r}. It must choose a stage at which "
                    "someone is waiting, counting from 0."
                )
            jumps[onward[k]] = mus[k]
        return jumps

    return Walk.from_rates(rule, kinds=[_move(size, None, k) for k in (None, *range(size))])


def reentrant_workload(lam: Number, services: Sequence[Number]) -> tuple[Number, ...]:
    """Return the weights of a linear Lyapunov function for a re-entrant line under any policy.

    The weight of stage k is ρ_k + … + ρ_n, where ρ_k = λ/μ_k.

    >>> reentrant_workload(Fraction(1), [3, 6])
    (Fraction(1, 2), Fraction(1, 6))

    See also `reentrant_line` and `tail_bounds`.
    """
    services = _listed("services", services)
    rate, mus = fraction(named_rates(lam=lam)[0], "lam"), _exact_rates("services", services)
    if min(mus) == 0:
        raise ChainError("a service rate of 0 makes the work at that stage infinite.")
    remaining = list(accumulate(rate / mu for mu in reversed(mus)))
    return tuple(map(_number_like(lam, *services), reversed(remaining)))


def tandem_lyapunov(
    lam: Number, mu1: Number, mu2: Number, v: Number = None
) -> tuple[Callable[[Lengths], Fraction], list[Lengths]]:
    """Return a piecewise-linear Lyapunov function Φ for a stable tandem queue, and its kinds.

    Φ(x) = x₁ + a_1 + … + a_(x₂), with a_0 = 0 and a_(j+1) = min(v/μ₂, 1 − v/μ₁ + a_j μ₂/μ₁).
    Any v with λ < v < min(μ₁, μ₂) may be used, and gives the rate of decay r = λ/v. A larger v
    gives a faster decay, but one that begins at a higher level B. By default v is half-way. The
    values of Φ are fractions, and the list holds one state of each kind.

    >>> phi, kinds = tandem_lyapunov(3, 5, 5, v=Fraction(10, 3))
    >>> [str(phi((0, j))) for j in range(4)], len(kinds)
    (['0', '1/3', '1', '5/3'], 6)

    See also `tandem` and `tail_bounds`.
    """
    given = named_rates(lam=lam, mu1=mu1, mu2=mu2)
    lam, mu1, mu2 = (fraction(rate, "a rate") for rate in given)
    ends = f"λ = {show(given[0])} and the slower service rate, {show(min(given[1:]))}"
    if lam >= min(mu1, mu2):
        raise ChainError(f"the tandem is unstable, so no Φ exists: compare {ends}.")
    speed = (lam + min(mu1, mu2)) / 2 if v is None else fraction(v, "v")
    if not lam < speed < min(mu1, mu2):
        raise ChainError(f"v must be strictly between {ends}, and {show(v)} is not.")
    slopes = [Fraction(0)]
    while slopes[-1] < speed / mu2:
        slopes.append(min(speed / mu2, 1 - speed / mu1 + slopes[-1] * mu2 / mu1))
        if len(slopes) > MAX_BENDS:
            raise ChainError(f"this Φ bends over {MAX_BENDS} times. Choose v further below μ₁.")
    heights, last = list(accumulate(slopes)), len(slopes) - 1

    def phi(x: Lengths) -> Fraction:
        return x[0] + heights[min(x[1], last)] + slopes[last] * max(x[1] - last, 0)

    return phi, list(product((0, 1), range(last + 1)))


def _move(size: int, source: int | None, target: int | None) -> Lengths:
    """Return the jump made by one customer. Anything but a station's number means the outside."""
    return tuple((k == target) - (k == source) for k in range(size))


def _listed(name: str, values: Iterable[Number]) -> list[Number]:
    listed = in_order(values, name) if np.iterable(values) else []
    if not 1 <= len(listed) <= MAX_QUEUES:
        raise ChainError(f"{name} must be a list of 1 to {MAX_QUEUES} entries, not {values!r}.")
    return listed


def _exact_rates(name: str, values: Iterable[Number]) -> list[Fraction]:
    named = {f"{name}[{k}]": rate for k, rate in enumerate(values)}
    return [fraction(rate, name) for rate in named_rates(**named)]


def _number_like(*given: Number) -> Callable[[Fraction], Number]:
    return Fraction if are_fractions(given) else float
