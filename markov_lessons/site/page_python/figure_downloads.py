"""Saving pictures on the page, where there is no folder that the reader can open.

`Figure.save` displays the figure's description with a "download" entry, and page/figures/saving.js
draws the picture and hands it to the browser. A matplotlib figure is displayed with its SVG.
"""

import base64
import io
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...core.errors import ChainError
from ...figures import description
from ...figures.marks import PALETTE

MAX_MARKS = 3000
"""A matplotlib figure with more marks than this gets no SVG, which would be slow and large."""


def pictures(figure: Any) -> dict[str, str]:
    """Return a matplotlib figure as a PNG to show and, if it is simple enough, an SVG to save."""
    figure.savefig(png := io.BytesIO(), format="png", bbox_inches="tight")
    data = {"image/png": base64.b64encode(png.getvalue()).decode()}
    # Other libraries' figures have `savefig` too, and cannot be searched.
    if hasattr(figure, "findobj") and sum(map(_marks, figure.findobj())) <= MAX_MARKS:
        figure.savefig(svg := io.BytesIO(), format="svg", bbox_inches="tight")
        data["image/svg+xml"] = svg.getvalue().decode()
    return data


def _marks(artist: Any) -> int:
    """Count the elements that an SVG needs for an artist. A line is one, however long it is."""
    if hasattr(artist, "get_coordinates"):  # A mesh, which would build its paths if asked for them.
        return int(artist.get_coordinates().size // 2)
    if hasattr(artist, "get_offsets"):
        return max(len(artist.get_offsets()), len(artist.get_paths()))
    if hasattr(artist, "get_xydata") and artist.get_marker() != "None":
        return len(artist.get_xydata())
    return 1


def install(display: Callable[[object], None]) -> None:
    """Make `Figure.save` display a download instead of writing a file."""
    description.write_picture = lambda figure, path: display(Download(figure, path))


class Download:
    """A figure that is to be saved under the last part of `path`."""

    def __init__(self, figure: description.Figure, path: Path) -> None:
        if path.suffix.lower() == ".pdf":
            raise ChainError(
                f"this page cannot make a PDF. Save {path.stem}.svg or {path.stem}.png instead, "
                "or run the downloaded notebook in Jupyter."
            )
        if not figure.panels:
            raise ValueError("a figure needs at least one panel.")
        download = {"name": path.name, "time": time.time(), "palette": PALETTE}
        self.data = {description.FIGURE_MIME: {**figure.describe(), "download": download}}

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return self.data
