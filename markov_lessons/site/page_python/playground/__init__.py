"""The playground's mathematics, for page/playground/ to show. docs/playground.md describes both.

The page sends a *sketch*: a chain as the reader has drawn it, with each weight still as text.
Read the files in this order.

- typed.py: reads a typed matrix or list of arrows.
- faults.py: finds what keeps a sketch from being a chain, and the ways to mend it.
- findings.py: a chain's classes, stationary distributions and long run, as HTML.
- requests.py: the page's three requests.
"""

from .requests import read, study, working

__all__ = ["read", "study", "working"]
