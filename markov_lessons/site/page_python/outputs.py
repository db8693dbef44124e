"""Turn a cell's outputs into HTML. The build and the page both use this, so that they agree.

An output is a dictionary in Jupyter's notebook format.
"""

import json
import re
from collections.abc import Mapping
from html import escape
from typing import Any

from ...explorers.controls import EXPLORER_MIME
from ...figures.description import FIGURE_MIME

Data = Mapping[str, Any]


def to_html(output: Data, picture: str = "") -> str:
    """Return an output as HTML. A figure shows the image at `picture` until a script draws it."""
    if output["output_type"] == "stream":
        return _text(output["text"], "warning" if output["name"] == "stderr" else "text")
    if output["output_type"] == "error":
        return _text("\n".join(output["traceback"]), "error")
    data = output["data"]
    if EXPLORER_MIME in data:
        return _explorer(data[EXPLORER_MIME], picture)
    if FIGURE_MIME in data:
        figure = data[FIGURE_MIME]
        return f'<figure class="chart">{_json(figure)}{_drawing(figure, picture)}</figure>'
    if "text/html" in data:
        return f'<div class="result-html">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return f'<div class="result-prose">{_markdown(data["text/markdown"])}</div>'
    if "text/latex" in data:
        return _latex(data["text/latex"])
    if "image/png" in data:
        return _picture(data)
    return _text(data["text/plain"], "value") if "text/plain" in data else ""


def short_traceback(name: str, message: str, lines: list[tuple[int, str]]) -> list[str]:
    """List the reader's own lines that led to an error, and then the error."""
    frames = [f"line {number}: {code.strip()}" for number, code in lines]
    return [*frames, f"{name}: {message}" if message else name]


def _text(text: str, kind: str) -> str:
    return f'<pre class="result-{kind}"><samp>{escape(text)}</samp></pre>'


def _picture(data: Data) -> str:
    """Show the PNG. An SVG of the same picture goes with it, for the reader to save."""
    source, alt = escape(data["image/png"]), escape(data.get("text/plain", "A picture"))
    svg = f' data-svg="{escape(data["image/svg+xml"])}"' if "image/svg+xml" in data else ""
    image = f'<img class="result-image" src="data:image/png;base64,{source}" alt="{alt}"{svg}>'
    return f'<div class="picture">{image}</div>'


def _json(data: Data) -> str:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c")
    return f'<script type="application/json">{text}</script>'


def _maths(tex: str, display: bool) -> str:
    if display:
        return rf'<span class="math display">\[{escape(tex)}\]</span>'
    return rf'<span class="math">\({escape(tex)}\)</span>'


def _latex(text: str) -> str:
    """Typeset a LaTeX output, which is one formula or else words with formulas in dollar signs."""
    formula = re.fullmatch(r"\s*(\${1,2})([^$]*)\1\s*", text)
    if formula is None and "$" in text:
        return f'<div class="result-prose">{_markdown(text)}</div>'
    tex = formula[2] if formula else text.strip().removeprefix(r"\[").removesuffix(r"\]")
    return f'<div class="result-maths">{_maths(tex, display=True)}</div>'


def _markdown(text: str) -> str:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, double_inline=True)
    for rule in ["math_inline", "math_inline_double", "math_block", "math_block_label"]:
        parser.add_render_rule(
            rule, lambda _, tokens, i, *__: _maths(tokens[i].content, tokens[i].markup == "$$")
        )
    return parser.render(text)


def _drawing(figure: Data, picture: str, live: bool = False) -> str:
    still = f'<img src="{escape(picture)}" alt="" loading="lazy">' if picture else ""
    announced = ' aria-live="polite"' if live else ""
    return (
        f'<div class="panels" role="img" aria-label="{escape(figure["alt"])}">{still}</div>'
        f"<figcaption{announced}>{escape(figure['caption'])}</figcaption>"
    )


def _explorer(explorer: Data, picture: str) -> str:
    title = escape(explorer["title"])
    return (
        f'<figure class="explorer" data-state="idle" aria-label="{title}">{_json(explorer)}'
        f'<div class="explorer-head"><strong>{title}</strong><span class="actions">'
        '<button type="button" class="share">Copy link</button>'
        '<button type="button" class="reset">Reset</button></span></div>'
        f'<fieldset class="controls" aria-label="Settings" disabled>'
        f"{''.join(map(_control, explorer['controls']))}</fieldset>"
        '<p class="problem" role="alert" hidden></p>'
        f"{_drawing(explorer['figure'], picture, live=True)}</figure>"
    )


def _control(control: Data) -> str:
    """Write a control. Its value is an index into its list, so that no number is rounded."""
    texts = [escape(text) for text in control["texts"]]
    default = control["values"].index(control["default"])
    common = 'autocomplete="off"'
    if control["type"] == "choice":
        options = "".join(
            f'<option value="{i}"{" selected" * (i == default)}>{text}</option>'
            for i, text in enumerate(texts)
        )
        field = f"<select {common}>{options}</select>"
    else:
        room = f"min-width: {max(map(len, control['texts']))}ch"  # So that no move shifts a label.
        field = (
            f'<span class="value" aria-hidden="true" style="{room}">{texts[default]}</span>'
            f'<input type="range" {common} min="0" max="{len(texts) - 1}" value="{default}" '
            f'aria-valuetext="{texts[default]}">'
        )
    return f"<label><span>{escape(control['label'])}</span>{field}</label>"
