"""Draws a figure with matplotlib, for Jupyter, a page's still picture or a file."""

import io
from collections.abc import Collection, Sequence
from typing import Any, Protocol

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from .captions import number
from .marks import PALETTE, Axis, Bars, Dots, Line, Mark, Panel, Rule, Shapes, Text

MARKERS = {"circle": ("o", 2), "square": ("s", 1.8), "diamond": ("D", 1.6), "triangle": ("^", 2.5)}
"""matplotlib's name for each symbol, and the size per unit of radius that matches the page's."""
WIDTH = 720
"""A figure's width in CSS pixels, of which an inch has 96."""
POINTS = 72 / 96
"""The number of typographic points in a CSS pixel."""

STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.edgecolor": PALETTE["grey"],
    "axes.labelcolor": PALETTE["ink"],
    "xtick.color": PALETTE["grey"],
    "ytick.color": PALETTE["grey"],
    "xtick.labelcolor": PALETTE["ink"],
    "ytick.labelcolor": PALETTE["ink"],
    "text.color": PALETTE["ink"],
    "grid.color": "#e6e8eb",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "text.parse_math": True,
}


class Drawable(Protocol):
    """What this module needs of a `Figure`."""

    @property
    def panels(self) -> Sequence[Panel]: ...


def draw(figure: Drawable) -> Canvas:
    """Return the figure as a matplotlib figure, without its caption."""
    rows = _rows(figure)
    if not rows:
        raise ValueError("a figure needs at least one panel.")
    heights = [max(panel.height for panel in row) + 20 * _legend_rows(row) for row in rows]
    with mpl.rc_context(STYLE):
        canvas = Canvas(figsize=(WIDTH / 96, sum(heights) / 96), layout="constrained")
        grid = canvas.add_gridspec(len(rows), 2, height_ratios=heights)
        for r, row in enumerate(rows):
            for c, panel in enumerate(row):
                axes = canvas.add_subplot(grid[r, :] if len(row) == 1 else grid[r, c])
                _draw_panel(axes, panel, row)
    return canvas


def to_image(figure: Drawable, kind: str = "png") -> bytes:
    """Return the contents of a picture file, whose `kind` is "png", "svg" or "pdf"."""
    return _saved(draw(figure), kind)


def still_and_stage(
    figure: Drawable, moving: Collection[tuple[int, int]]
) -> tuple[bytes, bytes, dict[str, Any]]:
    """Return the figure's PNG, the same without the `moving` marks, and where its panels lie.

    A mark is named by the position of its panel and its own position there. The last result gives
    the picture's size, and for each axis its limits and the CSS pixels at which they are drawn.
    """
    canvas = draw(figure)
    still = _saved(canvas, "png")
    canvas.set_layout_engine("none")  # Nothing may shift when the marks go.
    width, height = (canvas.get_size_inches() * 96).tolist()
    scales = []
    for p, axes in enumerate(canvas.axes):
        left, bottom, right, top = axes.get_position().get_points().ravel().tolist()
        x = {"domain": axes.get_xlim(), "range": (left * width, right * width)}
        y = {"domain": axes.get_ylim(), "range": ((1 - bottom) * height, (1 - top) * height)}
        scales.append({"x": x, "y": y})
        layers = {_zorder(m, figure.panels[p]) for panel, m in moving if panel == p}
        for artist in [*axes.lines, *axes.patches, *axes.collections, *axes.texts]:
            artist.set_visible(artist.get_zorder() not in layers)
    return still, _saved(canvas, "png"), {"size": (width, height), "scales": scales}


def _saved(canvas: Canvas, kind: str) -> bytes:
    picture = io.BytesIO()
    with mpl.rc_context(STYLE):
        canvas.savefig(picture, format=kind, dpi=144, facecolor="white")
    return picture.getvalue()


def _zorder(layer: int, panel: Panel) -> float:
    return 2 + layer / len(panel.marks)


def _rows(figure: Drawable) -> list[list[Panel]]:
    """Arrange the panels two to a row, except that a wide panel has a row to itself."""
    rows: list[list[Panel]] = []
    for panel in figure.panels:
        if rows and len(rows[-1]) == 1 and not (panel.wide or rows[-1][0].wide):
            rows[-1].append(panel)
        else:
            rows.append([panel])
    return rows


def _labels(panel: Panel) -> list[str]:
    return [mark.label for mark in panel.marks if not isinstance(mark, Text) and mark.label]


def _legend_columns(panel: Panel, row: list[Panel]) -> int:
    """Return the largest number of legend columns that fit above the panel.

    An entry takes about 40 pixels, and 6 more for each letter.
    """
    widths = np.array([40 + 6 * len(label) for label in _labels(panel)])
    for columns in range(len(widths), 1, -1):
        if sum(part.max() for part in np.array_split(widths, columns)) < WIDTH / len(row) - 45:
            return columns
    return 1


def _legend_rows(row: list[Panel]) -> int:
    """Return the number of lines in the row's longest legend, so that its titles can be level."""
    return max(-(-len(_labels(panel)) // _legend_columns(panel, row)) for panel in row)


def _escape_maths(text: str) -> str:
    """Escape dollar signs, so that matplotlib does not read the text as mathematics."""
    return text.replace("$", r"\$")


def _draw_panel(axes: Axes, panel: Panel, row: list[Panel]) -> None:
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    keys = []
    for layer, mark in enumerate(panel.marks):
        drawn = _draw_mark(axes, mark, zorder=_zorder(layer, panel))
        if getattr(mark, "label", ""):
            keys.append(drawn)
    axes.autoscale_view()
    _draw_axis(axes, "x", panel.x)
    _draw_axis(axes, "y", panel.y)
    if panel.equal:
        axes.set_aspect("equal")
    if panel.bare:
        axes.set_axis_off()
    if keys:
        axes.legend(
            keys,
            [_escape_maths(label) for label in _labels(panel)],
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=_legend_columns(panel, row),
            borderaxespad=0.1,
        )
    axes.set_title(_escape_maths(panel.title), pad=6 + 14 * _legend_rows(row), fontweight="bold")


def _draw_axis(axes: Axes, name: str, axis: Axis) -> None:
    scale = axes.xaxis if name == "x" else axes.yaxis
    scale.set_label_text(_escape_maths(axis.label))
    if axis.ticks is not None:
        scale.set_ticks(list(axis.ticks), [_escape_maths(text) for text in axis.ticks.values()])
        scale.set_ticks([], minor=True)
    elif axis.whole and not axis.log:
        scale.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
    if axis.limits is not None:
        axes.set(**{f"{name}lim": axis.limits})
    if axis.ticks is None and not axis.log:
        # Ticks are written as on the page. One that should be 0 can be a rounding error instead.
        zero = 1e-9 * np.ptp(scale.get_view_interval())
        scale.set_major_formatter(lambda at, _: number(at if abs(at) > zero else 0, 12))


def _draw_mark(axes: Axes, mark: Mark, zorder: float) -> Any:
    """Draw the mark, and return the artist that represents it in a legend."""
    colour = PALETTE[mark.colour]
    style: dict[str, Any] = {"color": colour, "zorder": zorder}
    match mark:
        case Line():
            joins = "steps-post" if mark.steps else "default"
            style |= {"ls": mark.dash, "lw": mark.width * POINTS, "drawstyle": joins}
            return axes.plot(*_xy(mark), **style)[0]
        case Dots():
            marker, size = MARKERS[mark.symbol]
            style |= {"mfc": "none"} if mark.hollow else {"mew": 0}
            return axes.plot(*_xy(mark), marker, ms=size * mark.radius * POINTS, **style)[0]
        case Bars():
            axes.bar(*_xy(mark), width=mark.width, alpha=0.7, lw=0, **style)
            return Patch(color=colour, alpha=0.7, lw=0)
        case Rule():
            return _draw_rule(axes, mark, style)
        case Shapes():
            shapes = PolyCollection([np.array(p, dtype=float) for p in mark.polygons], **style)
            shapes.set_facecolor(mpl.colors.to_rgba(colour, mark.opacity))
            shapes.set_linewidth(1.2 * POINTS if mark.outline else 0)
            return axes.add_collection(shapes)
        case Text():
            style |= {"ha": "center", "va": "center_baseline", "size": mark.size * POINTS}
            style["path_effects"] = [withStroke(linewidth=3, foreground="white")] * mark.halo
            for x, y, text in zip(*_xy(mark), mark.text, strict=True):
                axes.text(x, y, _escape_maths(text), **style)
            axes.update_datalim(np.column_stack(_xy(mark)))
            return None


def _draw_rule(axes: Axes, rule: Rule, style: dict[str, Any]) -> Any:
    """Draw a line across the panel.

    `axvline` is avoided because, on a logarithmic axis with no other mark, its rounding makes the
    two limits equal.
    """
    at, upright = [float(rule.at)] * 2, rule.axis == "x"
    axes.update_datalim([at], updatex=upright, updatey=not upright)
    x, y = (at, [0, 1]) if upright else ([0, 1], at)
    across = axes.get_xaxis_transform() if upright else axes.get_yaxis_transform()
    return axes.add_artist(Line2D(x, y, ls=rule.dash, lw=1, transform=across, **style))


def _xy(mark: Line | Dots | Bars | Text) -> tuple[Any, Any]:
    return np.array(mark.x, dtype=float), np.array(mark.y, dtype=float)
