"""The bounds on P(Φ > x), for x ≥ 0, and on EΦ. Each theorem is one function or one line."""

import math
from collections.abc import Callable
from fractions import Fraction

from ...core.display.formatting import MOST_BITS
from ...core.number_types import Number
from .drift_constants import Constants, Level

Inequality = Callable[[Constants, Level], Number]

ROUNDING_MARGIN = 2e-15
"""θ is moved by this fraction of itself, so that a rounding can only loosen a bound."""


def geometric_upper(c: Constants, x: Level) -> Number:
    """P(Φ > B + 2νm) ≤ r^(m+1)."""
    return power(c.r, (x - c.exception) // (2 * c.nu_max) + 1)


def geometric_lower(c: Constants, x: Level) -> Number:
    """P(Φ ≥ m ν_min/2) ≥ s^m."""
    return power(c.s, 2 * x // c.nu_min + 1)


def window_upper(c: Constants, x: Level) -> Number:
    """P(Φ ≥ B + νm) ≤ r^m."""
    return power(c.r, (next_value(c, x) - c.exception) // c.nu_max)


def lattice_lower(c: Constants, x: Level) -> Number:
    """P(Φ ≥ m) ≥ σ^m, with Φ counted in its unit."""
    return power(c.sigma, x // c.unit + 1)


def exponential_upper(c: Constants, x: Level) -> Number:
    """P(Φ ≥ t) ≤ C e^(−θ(t − ν↓ − B)) / (γθ) for t ≥ B + ν↓."""
    beyond = next_value(c, x) - c.nu_down - c.exception
    if beyond < 0:
        return 1.0
    return math.exp(min(0, c.log_c - c.theta * beyond - math.log(c.gamma * c.theta)))


def kingman_upper(c: Constants, x: Level) -> Number:
    """P(Φ ≥ k) ≤ e^(−θk)."""
    return math.nextafter(math.exp(-c.free_theta * (1 - ROUNDING_MARGIN) * next_value(c, x)), 1)


def kingman_lower(c: Constants, x: Level) -> Number:
    """P(Φ ≥ k) ≥ e^(−θ(k + u − 1)), with Φ counted in its unit, where u is the largest rise."""
    assert c.free_step is not None
    furthest = next_value(c, x) + max(c.free_step) - c.unit
    return math.nextafter(math.exp(-c.free_theta * (1 + ROUNDING_MARGIN) * furthest), 0)


def tail_inequalities(c: Constants) -> tuple[dict[str, Inequality], dict[str, Inequality]]:
    """Return the lower and the upper bounds on P(Φ > x) whose hypotheses hold."""
    lowers: dict[str, Inequality] = {}
    uppers: dict[str, Inequality] = {"geometric": geometric_upper, "window": window_upper}
    if c.p_min > 0:
        lowers |= {"geometric": geometric_lower, "lattice": lattice_lower}
    if c.theta < math.inf:
        uppers["exponential"] = exponential_upper
    if c.free_step is not None:
        lowers["Kingman"], uppers["Kingman"] = kingman_lower, kingman_upper
    return lowers, uppers


def mean_inequalities(c: Constants) -> tuple[dict[str, Fraction], dict[str, Fraction]]:
    """Return the lower and the upper bounds on EΦ whose hypotheses hold."""
    lowers = {
        "geometric": c.p_min * c.nu_min**2 / (4 * c.gamma_lower),
        "overshoot": c.p_min * c.nu_min**2 / (2 * c.gamma_lower),
        "lattice": c.p_min * c.nu_min * c.unit / c.gamma_lower,
    }
    uppers = {
        "geometric": c.exception + 2 * c.p_max * c.nu_max**2 / c.gamma,
        "window": c.exception + c.p_max * c.nu_max**2 / c.gamma,
    }
    return lowers if c.p_min > 0 else {}, uppers


def next_value(c: Constants, x: Level) -> Level:
    """Return the least multiple t of the unit above x, so that Φ > x exactly when Φ ≥ t."""
    return (x // c.unit + 1) * c.unit


def power(ratio: Fraction, times: int) -> Number:
    """Return min(ratio^times, 1), as a float if the fraction would be too long to print."""
    if times * ratio.denominator.bit_length() <= MOST_BITS:
        return ratio ** max(times, 0)
    return math.exp(times * math.log1p(ratio - 1)) if 2 * ratio > 1 else float(ratio) ** times
