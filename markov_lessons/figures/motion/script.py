"""`Motion`, and its description as JSON data, which site/page/motion/ plays."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from ...core.arguments import positive_number
from ...core.errors import ChainError
from ..marks import Bars, Dots, Graph, Line, Panel, Shapes, Text
from .parts import Customers, Histogram, Part, Spins, Token, Trace
from .tracks import Lookup, Track

FORMAT = 1
"""The version of the description. A reader's browser stores it among the outputs of their cells."""

MARKS: dict[type, tuple[type, ...]] = {
    Trace: (Line, Dots, Text),
    Histogram: (Bars, Dots),
    Customers: (Shapes,),
}
"""The kinds of mark whose place each part can take."""


@dataclass(frozen=True, eq=False)
class Motion:
    """How a figure moves: its moving `parts`, and the `tracks` that they follow, by name.

    The `status` line follows the `clock` and its reading, as in "Step 12: at B". Each {name} in it
    stands for that track's present value. To choose among several sentences, give a `Track` whose
    names are the sentences. At ordinary speed the clock gains `pace` each second. It stops at
    `until`, or else when the last track ends.

    >>> from markov_lessons.figures import Axis, Figure
    >>> line = Line(range(4), [0, 1, 2, 1])
    >>> motion = Motion([Trace(line)], {"X": Track(line.y)}, "at {X}")
    >>> Figure([Panel(Axis("n"), Axis("X"), [line])], "A walk.", motion)
    <Figure: A walk.>

    See also `animate`, `Track` and `Token`.
    """

    parts: Sequence[Part]
    tracks: Mapping[str, Track | Lookup] = field(default_factory=dict)
    status: str | Track = ""
    _: KW_ONLY
    clock: str = "Step"
    pace: float = 1.5
    until: float | None = None

    def describe(self, panels: Sequence[Panel]) -> dict[str, Any]:
        """Return the motion as JSON data, in which panels and marks are named by position."""
        if not self.parts:
            raise ChainError("a motion needs at least one part, such as Trace(line).")
        for track in self.tracks.values():
            if not isinstance(track, Track | Lookup):
                raise ChainError("each of a motion's tracks must be a Track, as in Track(path).")
            if isinstance(track, Lookup):
                self._require(track.track)
        sentences = [self.status] if isinstance(self.status, str) else self.status.names
        if sentences is None:
            raise ChainError("a track that is the status needs names, which are its sentences.")
        for name in re.findall(r"\{(\w+)\}", " ".join(sentences)):
            self._require(name)
        tracks = {name: track.describe() for name, track in self.tracks.items()}
        status = self.status if isinstance(self.status, str) else self.status.describe()
        times: dict[str, int] = {}  # Tracks often have the same times, which are then sent once.
        for data in (*tracks.values(), status):
            if isinstance(data, dict) and data.get("times"):
                data["times"] = times.setdefault(data["times"], len(times))
        return {
            "format": FORMAT,
            "parts": [self._describe_part(part, panels) for part in self.parts],
            "tracks": tracks,
            "status": status,
            "times": list(times),
            "clock": self.clock,
            "pace": positive_number(self.pace, "pace"),
            "duration": self.duration,
        }

    @property
    def duration(self) -> float:
        """The clock's last reading. Without tracks, that is the time of the last point traced."""
        if self.until is not None:
            return positive_number(self.until, "until")
        tracks = [t for t in (*self.tracks.values(), self.status) if isinstance(t, Track)]
        if tracks:
            return max(len(t.values) - 1 if t.times is None else float(t.times[-1]) for t in tracks)
        traces = [part for part in self.parts if isinstance(part, Trace)]
        times = (part.mark.x if part.times is None else part.times for part in traces)
        return max((float(time) for each in times for time in each if time is not None), default=0)

    def _require(self, name: str) -> None:
        if not isinstance(name, str) or name not in self.tracks:
            raise ChainError(
                f"the motion has no track called {name!r:.40}. Pass its tracks as a dict, such as "
                '{"X": Track(path)}, and refer to each by its name.'
            )

    def _describe_part(self, part: Part, panels: Sequence[Panel]) -> dict[str, Any]:
        panel, marks = place_of(part, panels)
        data = {"type": type(part).__name__.lower(), "panel": panel, "marks": marks}
        for name in (f.name for f in dataclasses.fields(part) if f.name not in ("panel", "mark")):
            value = getattr(part, name)
            if name in ("track", "proposals", "leavers") and value is not None:
                self._require(value)
            array = np.asarray(value)
            if array.dtype.kind == "f" and not np.isfinite(array).all():
                raise ChainError(f"a {type(part).__name__}'s {name} must be finite numbers.")
            data[name] = array.tolist()
        if isinstance(part, Token) and isinstance(graph := part.panel, Graph):
            data |= {"places": graph.places, "middles": graph.middles, "radius": graph.radius}
            track = self.tracks[part.track]
            values = np.asarray(track.values if isinstance(track, Track) else track.table)
            if values.dtype.kind in "iu" and ((values < 0) | (values >= len(graph.places))).any():
                raise ChainError(
                    f"the diagram's nodes are numbered from 0 to {len(graph.places) - 1}, and the "
                    f"track {part.track!r} leaves that range. Give positions in chain.states."
                )
        for name in ("times", "values"):
            listed = getattr(part, name, None)
            if listed is not None and len(listed) != len(panels[panel].marks[marks[0]].x):  # type: ignore[union-attr]
                raise ChainError(f"a {type(part).__name__}'s {name} must be one for each point.")
        return data


def place_of(part: Part, panels: Sequence[Panel]) -> tuple[int, list[int]]:
    """Return the position of the part's panel, and those of the marks whose place it takes."""
    if not isinstance(part, Part):
        raise ChainError(
            f"a motion's parts are such as Token, Trace and Histogram, not {part!r:.40}."
        )
    name = type(part).__name__
    if isinstance(part, Token | Spins):
        for p, panel in enumerate(panels):
            if panel is part.panel:
                return p, list(range(len(panel.marks))) if isinstance(part, Spins) else []
        raise ChainError(f"give a {name} one of the figure's own panels, and not a copy of one.")
    if not isinstance(part.mark, kinds := MARKS[type(part)]):
        listed = " or ".join(kind.__name__ for kind in kinds)
        raise ChainError(f"a {name} moves {listed}, and not {type(part.mark).__name__}.")
    for p, panel in enumerate(panels):
        for m, mark in enumerate(panel.marks):
            if mark is part.mark:
                return p, [m]
    raise ChainError(f"give a {name} a mark that is in one of the figure's panels, and not a copy.")
