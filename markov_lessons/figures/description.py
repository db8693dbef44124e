"""`Figure`, and its description as JSON data, which the page draws with d3."""

import base64
import dataclasses
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import ChainError
from .captions import caption_html
from .marks import Panel
from .motion import Motion

FIGURE_MIME = "application/vnd.markov-lessons.figure+json"
AS_THEY_ARE = {str, int, bool, type(None)}
SUFFIXES = (".png", ".svg", ".pdf")


@dataclass(frozen=True, repr=False)
class Figure:
    """A list of panels, and a caption that states their point. It displays itself in a notebook.

    With a `motion`, it has buttons that play it, and the panels are the still that print shows.

    >>> from markov_lessons.figures import Axis, Line
    >>> Figure([Panel(Axis("n"), Axis("n²"), [Line([1, 2], [1, 4])])], "Squares grow.").alt
    'A chart: n² against n. Squares grow.'

    See also `plot`, `diagram` and `Motion`.
    """

    panels: Sequence[Panel]
    caption: str
    motion: Motion | None = None

    @property
    def alt(self) -> str:
        """The text that a screen reader gives in place of the picture."""
        return ". ".join([*(panel.summary for panel in self.panels), self.caption]).rstrip()

    def describe(self) -> dict[str, Any]:
        """Return the figure as JSON data, in which each part has a "type".

        A coordinate that is NaN or infinite raises ValueError.
        """
        panels = _to_json_data(self.panels)
        data = {"type": "figure", "panels": panels, "caption": self.caption, "alt": self.alt}
        if self.motion is not None:
            data["motion"] = self.motion.describe(self.panels)
        return data

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the figure, without its caption, as the PNG, SVG or PDF file that `path` names.

        A picture that is already there is replaced, so that a cell can be run again. On the book's
        pages the file must be a PNG or an SVG, and the browser downloads it.
        """
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in SUFFIXES:
            raise ChainError(f"the file's name must end in .png, .svg or .pdf, unlike {path!r}.")
        write_picture(self, Path(path))

    def __repr__(self) -> str:
        return f"<Figure: {self.caption or self.alt}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return {FIGURE_MIME: self.describe(), "text/html": to_html(self)}


def write_picture(figure: Figure, path: Path) -> None:
    """Draw the figure with matplotlib and write it to `path`. The page replaces this function."""
    from .drawing import to_image

    path.expanduser().write_bytes(to_image(figure, path.suffix.lower().removeprefix(".")))


def to_html(figure: Figure, playing: bool = False) -> str:
    """Return the figure as an HTML element that holds its picture, alt text and caption.

    A figure that moves has a player, which starts at once if `playing`.
    """
    # The page has no matplotlib, so these are loaded late.
    from .drawing import WIDTH, still_and_stage, to_image
    from .motion.notebook import with_player

    def image(png: bytes) -> str:
        return (
            f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}" width="{WIDTH}" '
            f'style="display: block; max-width: 100%; height: auto" alt="{escape(figure.alt)}">'
        )

    if figure.motion is None:
        picture = image(to_image(figure))
    else:
        described = figure.describe()
        moving = {(p["panel"], m) for p in described["motion"]["parts"] for m in p["marks"]}
        still, stage, layout = still_and_stage(figure, moving)
        data = {"figure": described, "playing": playing, **layout}
        picture = with_player(image(still), WIDTH, stage, data)
    return (
        f'<figure class="tex2jax_ignore mathjax_ignore" style="margin: 0">{picture}'
        f"<figcaption>{caption_html(figure.caption)}</figcaption></figure>"
    )


def _to_json_data(value: Any) -> Any:
    """Convert a part of a figure to lists, dicts, strings and finite numbers."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "biu" or (value.dtype.kind == "f" and np.isfinite(value).all()):
            return value.tolist()
        return _to_json_data(value.tolist())
    if isinstance(value, (list, tuple, range)):
        # Most lists need nothing done, and a call for each item would take most of a slider's time.
        if set(map(type, value)) <= {int, float, type(None)} and all(
            map(math.isfinite, filter(None, value))
        ):
            return list(value)
        return [_to_json_data(item) for item in value]
    if isinstance(value, dict):
        return [_to_json_data(pair) for pair in value.items()]
    if not isinstance(value, float) and dataclasses.is_dataclass(value):
        cls: type = type(value)
        kind, names = _described(cls)
        fields = {"type": kind}
        for name in names:
            item = getattr(value, name)
            fields[name] = item if type(item) in AS_THEY_ARE else _to_json_data(item)
        return fields
    if not math.isfinite(value):
        raise ValueError(f"a figure cannot show {value}. Leave the point out, or put None there.")
    return float(value)


@cache
def _described(kind: Any) -> tuple[str, list[str]]:
    """Return the name and the fields with which a class is described. Any panel is a "panel"."""
    kind = Panel if issubclass(kind, Panel) else kind
    return kind.__name__.lower(), [field.name for field in dataclasses.fields(kind)]
