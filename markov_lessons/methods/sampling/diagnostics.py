"""The error of the average of a run, estimated from the run itself."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arguments import whole_number
from ...core.errors import ChainError
from ...core.number_types import Array

MIN_RELIABLE_SIZE = 100
"""The effective sample size below which an error bar is itself too uncertain to rely on."""


def autocorrelation(values: Any, lags: int) -> Array:
    """Return the sample autocorrelations ρ_0, …, ρ_lags of the values h_n of a run.

    They are ρ_k = Σ_n (h_n − h̄)(h_(n+k) − h̄) / Σ_n (h_n − h̄)².

    >>> autocorrelation([1, -1, 1, -1], lags=2).round(2).tolist()
    [1.0, -0.75, 0.5]

    See also `effective_sample_size` and `estimate`.
    """
    series, lags = _series(values), whole_number(lags, "lags")
    if lags >= len(series):
        raise ChainError(f"{len(series):,} values have no lag of {lags:,}. Ask for fewer lags.")
    if series.min() == series.max():
        raise ChainError("the values never change, so they have no autocorrelation. Run longer.")
    size = 1 << (len(series) + lags).bit_length()  # padded, so that no lag wraps round
    spectrum = np.fft.rfft(_centred(series)[0], size)
    sums = np.fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[: lags + 1]
    return sums / sums[0]


def effective_sample_size(values: Any) -> float:
    """Return the number of independent draws that would give as good an average as these values.

    It is n / τ, where τ = 1 + 2 Σ_k ρ_k is the integrated autocorrelation time. For a reversible
    chain the sums ρ_2k + ρ_(2k+1) are positive and decreasing, so they are added only while they
    stay so (Geyer, 1992). The later ones are noise.

    >>> draws = np.random.default_rng(1).normal(size=2_000)
    >>> round(effective_sample_size(np.repeat(draws, 10)), -3)
    2000.0

    See also `autocorrelation` and `estimate`.
    """
    series = _series(values)
    return len(series) / _correlation_time(series)[0]


def _correlation_time(series: Array) -> tuple[float, int]:
    """Return the integrated autocorrelation time τ, and the number of lags that went into it."""
    n = len(series)
    pairs = autocorrelation(series, n - n % 2 - 1).reshape(-1, 2).sum(axis=1)
    kept = np.minimum.accumulate(pairs[np.logical_and.accumulate(pairs > 0)])
    # A series that alternates can give τ ≤ 0. The floor claims no more than n log₁₀ n draws.
    return max(float(2 * kept.sum() - 1), 1 / math.log10(max(n, 10))), 2 * len(kept)


@dataclass(frozen=True, repr=False)
class Estimate:
    """An average over a run, with an error bar that allows for correlation."""

    mean: float
    standard_error: float
    effective_sample_size: float
    interval: tuple[float, float]
    """A 95% confidence interval."""

    @property
    def reliable(self) -> bool:
        """Whether the run looks long enough. A run cannot reveal a region that it never found."""
        return self.effective_sample_size >= MIN_RELIABLE_SIZE

    def __repr__(self) -> str:
        if self.standard_error == math.inf:
            return f"{self.mean:.6g}, with an unknown error: the values never change."
        margin = max(self.interval[1] - self.mean, math.ulp(self.mean))
        places = 1 - math.floor(math.log10(min(margin, sys.float_info.max)))
        if -6 < places < 9:
            mean, bar = (f"{round(x, places):.{max(places, 0)}f}" for x in (self.mean, margin))
        else:
            digits = places + 1 + math.floor(math.log10(abs(self.mean) or math.ulp(0)))
            mean, bar = f"{self.mean:.{min(max(digits, 6), 17)}g}", f"{margin:.2g}"
        return (
            f"{mean} ± {bar} (95%), from an effective sample size of "
            f"{self.effective_sample_size:,.0f}."
            + ("" if self.reliable else " That is too few to trust the error bar: run longer.")
        )


def estimate(values: Any, burn_in: int = 0) -> Estimate:
    """Estimate a mean from a run, with a standard error that allows for correlation.

    The first `burn_in` values are dropped, and the standard error is √(τ Var h / n). The interval
    uses Student's t, because τ is itself estimated, from about n / (2·lags) pieces of the run.

    >>> estimate(np.repeat(np.random.default_rng(1).normal(size=2_000), 10)).reliable
    True

    See also `effective_sample_size` and `asymptotic_variance`.
    """
    series, burn_in = _series(values), whole_number(burn_in, "burn_in")
    if burn_in > len(series) - 2:
        raise ChainError(
            f"a burn-in of {burn_in:,} leaves fewer than 2 of the {len(series):,} values."
        )
    series = series[burn_in:]
    if series.min() == series.max():
        return Estimate(float(series[0]), math.inf, 1.0, (-math.inf, math.inf))
    n, (centred, unit, mean) = len(series), _centred(series)
    tau, lags = _correlation_time(series)
    pieces = max(n / (2 * lags - 1), 2)
    # Measuring from the run's own mean hides one piece's worth of the variance.
    error = unit * (float(centred.std()) * math.sqrt(tau / n / (1 - 1 / pieces)))
    margin = _student(pieces - 1) * error
    return Estimate(mean, error, n / tau, (mean - margin, mean + margin))


def _centred(series: Array) -> tuple[Array, float, float]:
    """Return (h − h̄)/u, u and h̄, where u is a power of 2 that keeps sums of squares in range."""
    unit = math.ldexp(1, math.frexp(abs(series).max())[1] - 1)
    scaled = series / unit
    centred = scaled - scaled.mean()
    return centred - centred.mean(), unit, float(scaled.mean()) * unit  # h̄ was itself rounded


def _student(freedom: float) -> float:
    """Return the 97.5% point of Student's t, by Fisher's series, since the page has no scipy."""
    terms = (1.959964, 2.372271, 2.822499, 2.555850, 1.589534, 0.732898, 0.673189)
    return sum(term / freedom**k for k, term in enumerate(terms))


def _series(values: Any) -> Array:
    try:
        series = None if np.iscomplexobj(values) else np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        series = None
    if series is None or series.ndim != 1 or len(series) < 2:
        raise ChainError(
            "values must be a list of 2 or more numbers, one for each step, such as "
            "[h(x) for x in run.states]."
        )
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise ChainError("some of the values are masked. Every step of the run needs one.")
    if not np.isfinite(series).all():
        k = int(np.argmin(np.isfinite(series)))
        raise ChainError(f"the value at step {k} is {series[k]}, which is not a finite number.")
    return series
