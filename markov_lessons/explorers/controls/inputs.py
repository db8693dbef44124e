"""The three kinds of control, and the sliders that several chapters share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from ...core.arguments import one_of, whole_number
from ...core.errors import ChainError
from ...core.number_types import as_float
from ...figures.captions import number


@dataclass(frozen=True)
class Slider:
    """A control for a number from `low` to `high`, in steps of `step`.

    If the bounds and the step are integers, so are its values.

    >>> Slider("probability p", 0, 1, 0.25, default=0.5).values
    (0.0, 0.25, 0.5, 0.75, 1.0)

    See also `Scale` and `Choice`.
    """

    label: str
    low: float
    high: float
    step: float
    default: float

    @cached_property
    def values(self) -> tuple[float, ...]:
        """The value at each position, rounded so that three steps of 0.1 give exactly 0.3."""
        count = round((self.high - self.low) / self.step)  # Adding 0 below turns −0.0 into 0.0.
        return tuple(round(self.low + k * self.step, 10) + 0 for k in range(count + 1))


@dataclass(frozen=True)
class Scale:
    """A slider over a list of numbers, for a quantity such as ε that changes by factors.

    >>> Scale("steps", [10, 100, 1000], default=100).values
    [10, 100, 1000]

    See also `Slider` and `Choice`.
    """

    label: str
    values: Sequence[float]
    default: float


@dataclass(frozen=True)
class Choice:
    """A control that chooses one of a few named options.

    >>> Choice("start", ["empty", "full"], default="empty").default
    'empty'

    See also `Slider` and `Scale`.
    """

    label: str
    values: Sequence[str]
    default: str


Control = Slider | Scale | Choice


def powers_of_ten(label: str, low: int, high: int, default: int) -> Scale:
    """Return a `Scale` of the powers of ten from 10^low to 10^high."""
    return Scale(label, [float(f"1e{k}") for k in range(low, high + 1)], float(f"1e{default}"))


def runs(default: int = 1) -> Slider:
    """Return the slider of a simulation's seed. Call it `run`, and the player can move it on."""
    return Slider("which run", 1, 30, 1, default)


def shown(value: float | str) -> str:
    """Write a control's value as the reader sees it."""
    return value if isinstance(value, str) else number(value, 6)


def checked_setting(control: Control, value: Any, name: str) -> float | str:
    """Check a value for the control, and convert it to the type of the control's own values.

    A number need not be one of the slider's positions.
    """
    if isinstance(control, Choice):
        return one_of(value, control.values, name)
    if not (isinstance(value, Real) and math.isfinite(as_float(value, name))):
        raise ChainError(f"{name} must be a number, such as {control.default}, not {value!r}.")
    if all(isinstance(position, int) for position in control.values):
        return whole_number(value, name, least=min(0, *map(int, control.values)))
    return value if isinstance(value, int) else float(value)


ARRIVALS = Slider("arrival rate λ", 0.1, 3, 0.1, default=1)
SERVICE = Slider("service rate μ", 0.1, 3, 0.1, default=1.5)
