"""Plays a figure in Jupyter, with the page's own player and no calls to the kernel.

The player runs in a transparent frame that lies over the still picture. A viewer that removes
frames, as Jupyter does in a notebook that is not trusted, is left with the still.
"""

import base64
import json
import re
from functools import cache
from html import escape
from typing import Any

from ...locations import PLAYER_SCRIPTS, PLAYER_STYLES
from ..marks import PALETTE

BAR = 64
"""The height, in pixels, that is left below the picture for the player's buttons and status."""


def with_player(image: str, width: int, stage: bytes, data: dict[str, Any]) -> str:
    """Return HTML in which the player lies over the element `image`, which is `width` pixels wide.

    `stage` is the picture without the marks that move, and `data` is what notebook.js reads.
    """
    data = data | {"stage": f"data:image/png;base64,{base64.b64encode(stage).decode()}"}
    described = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    colours = "".join(f"--ml-{name}:{shade};" for name, shade in PALETTE.items())
    styles, script = _sources()
    document = (
        f"<!doctype html><html lang=en class=framed style='{colours}--bar:{BAR}px'>"
        f"<title>Player</title><style>{styles}</style><body>"
        f"<script type=module>{script}\nplayInFrame({described})</script>"
    )
    return (
        f'<div style="position: relative; max-width: {width}px; padding-bottom: {BAR}px">{image}'
        '<iframe title="Play the figure" sandbox="allow-scripts" style="position: absolute; '
        'inset: 0; width: 100%; height: 100%; border: 0; color-scheme: light" '
        f'srcdoc="{escape(document)}"></iframe></div>'
    )


@cache
def _sources() -> tuple[str, str]:
    """Return the player's stylesheet, and its modules joined into one."""
    joined = "\n".join(path.read_text("utf-8") for path in PLAYER_SCRIPTS)
    script = re.sub(r"^import [^;]*;|^export ", "", joined, flags=re.MULTILINE)
    return PLAYER_STYLES.read_text("utf-8"), script
