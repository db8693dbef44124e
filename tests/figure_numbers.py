"""Finds numbers that a figure writes as Python does, and not as a reader would."""

import re

MISWRITTEN = re.compile(
    r"""
    \d[\d.]*e[+-]?\d+             # 2e+03, at whose sign a line may also break
    | (?<![\d.,])\d{4,}           # 2000
    | (?<![\w)])-\d               # a hyphen for a minus sign
    | \d\ (?:×\ ?10[⁻⁰¹²³⁴-⁹]|%)  # a space at which a line may break
    """,
    re.VERBOSE,
)
PACKED = {"times", "values"}
"""The keys of a motion's arrays, which are in base64, and of a control's unwritten values."""


def miswritten(description):
    """Yield each such number in any text of the description of a figure or an explorer."""
    if isinstance(description, str):
        yield from MISWRITTEN.findall(description)
    elif isinstance(description, dict):
        yield from miswritten([part for key, part in description.items() if key not in PACKED])
    elif isinstance(description, list | tuple):
        for part in description:
            if not isinstance(part, int | float):
                yield from miswritten(part)
