"""The paths that a moving figure plays. They are packed as bytes, since they can be long."""

import base64
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ...core.errors import ChainError
from ...core.number_types import Array
from ..marks import Numbers


@dataclass(frozen=True, eq=False)
class Track:
    """A path of whole numbers, which takes `values[k]` at step k, or else at `times[k]`.

    The times start at 0. After its last entry, a track keeps its last value. With `names`, the
    status line writes `names[i]` for the value i.

    >>> Track([0, 1, 1, 0], names=["dry", "wet"]).describe()["names"]
    ['dry', 'wet']

    See also `Motion` and `simulate`.
    """

    values: Numbers
    times: Numbers = None
    _: KW_ONLY
    names: Sequence[str] | None = None

    def describe(self) -> dict[str, Any]:
        """Return the track as JSON data, or raise ChainError if it cannot be played."""
        values = np.asarray(self.values)
        if values.ndim != 1 or not values.size or values.dtype.kind not in "biu":
            raise ChainError(
                "a track's values must be a list of one or more integers. For states with other "
                "labels, give their positions in chain.states, and pass the labels as names."
            )
        low, high = int(values.min()), int(values.max())
        if self.names is not None and not 0 <= low <= high < len(self.names):
            raise ChainError(
                f"a track takes the value {low if low < 0 else high}, which is not a position "
                f"among its {len(self.names)} names."
            )
        bits = next((b for b in (8, 16, 32) if high - low < 2**b), None)
        if bits is None:
            raise ChainError("a track's largest and smallest values must differ by less than 2³².")
        return {
            "bits": bits,
            "least": low,
            "values": _packed(values.astype(np.int64) - low, f"<u{bits // 8}"),
            "times": None if self.times is None else _packed(self._checked_times(), "<f8"),
            "names": None if self.names is None else [str(name) for name in self.names],
        }

    def _checked_times(self) -> Array:
        times = np.asarray(self.times, dtype=float)
        if times.shape != np.shape(self.values):
            raise ChainError(
                f"a track has {len(self.values):,} values and {times.size:,} times. "
                "Give one time for each value."
            )
        if times[0] != 0 or not np.isfinite(times).all() or (times[1:] < times[:-1]).any():
            raise ChainError(
                "a track's times must start at 0, never fall, and be finite. If the path was "
                "absorbed, leave out the entries whose time is inf."
            )
        return times


@dataclass(frozen=True, eq=False)
class Lookup:
    """A track whose value is `table[i]` whenever the track called `track` has the value i."""

    track: str
    table: Numbers

    def describe(self) -> dict[str, Any]:
        """Return the track as JSON data."""
        return {"track": self.track, "table": np.asarray(self.table).tolist()}


def _packed(numbers: Array, dtype: str) -> str:
    return base64.b64encode(numbers.astype(dtype).tobytes()).decode()
