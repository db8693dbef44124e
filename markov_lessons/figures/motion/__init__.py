"""The motion of a figure: paths that Python has drawn, and the parts of the figure that show them.

Read the files in this order.

- tracks.py: `Track`, which holds one path.
- parts.py: `Token`, `Trace`, `Histogram` and the other things that move.
- script.py: `Motion`, which joins them, and the JSON data that site/page/motion/ plays.
- notebook.py: lays that same player over a figure's picture in Jupyter.
"""

from .parts import Customers, Histogram, Spins, Token, Trace
from .script import Motion
from .tracks import Lookup, Track

__all__ = ["Customers", "Histogram", "Lookup", "Motion", "Spins", "Token", "Trace", "Track"]
