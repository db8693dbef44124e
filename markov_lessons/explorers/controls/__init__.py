"""What every explorer is made of.

Read the files in this order.

- inputs.py: `Slider`, `Scale` and `Choice`.
- definition.py: `Explorer`, and the decorator `explorer` that makes one.
- widgets.py: shows an explorer in Jupyter, with ipywidgets.
"""

from .definition import EXPLORER_MIME, Explorer, explorer
from .inputs import ARRIVALS, SERVICE, Choice, Scale, Slider, powers_of_ten, runs, shown

__all__ = [
    "ARRIVALS",
    "EXPLORER_MIME",
    "SERVICE",
    "Choice",
    "Explorer",
    "Scale",
    "Slider",
    "explorer",
    "powers_of_ten",
    "runs",
    "shown",
]
