"""Figures as data. A figure is described once, and appears in Jupyter, on the page and in print.

Read the files in this order.

- marks.py: lines, dots, bars and the other marks, and the axes and panels that hold them.
- motion/: what moves when a figure is played.
- description.py: `Figure`, and the JSON data from which site/page/figures/ draws it on the page.
- drawing.py: draws a figure with matplotlib, for Jupyter, a page's still picture or a file.
- diagrams.py: builds transition diagrams and other directed graphs out of marks.
- plots.py: `plot`, which makes a whole figure from x and y.
- scenes.py: `animate`, which plays a path of any small chain, and the customers of a queue.
- captions.py: writes numbers for captions.
"""

from .description import Figure
from .diagrams import diagram
from .marks import Axis, Bars, Dots, Line, Panel, Rule, Shapes, Text
from .motion import Histogram, Motion, Token, Trace, Track
from .plots import plot
from .scenes import animate

__all__ = [
    "Axis",
    "Bars",
    "Dots",
    "Figure",
    "Histogram",
    "Line",
    "Motion",
    "Panel",
    "Rule",
    "Shapes",
    "Text",
    "Token",
    "Trace",
    "Track",
    "animate",
    "diagram",
    "plot",
]
