"""Show what a cell prints and displays, as Jupyter would, but never so much as to freeze a page."""

import io
import sys
from collections import deque
from collections.abc import Callable
from pprint import pformat
from types import ModuleType
from typing import Any

from ...explorers.controls import EXPLORER_MIME, Explorer
from ...figures.description import FIGURE_MIME, Figure
from .figure_downloads import pictures
from .outputs import to_html

FIRST_OUTPUTS = 1000
LAST_OUTPUTS = 100
"""Of a run's lines and other outputs, only these first and last ones are shown."""

MAX_CHARACTERS = 2_000_000
"""The first outputs end early once they come to this much HTML."""

LONGEST_TEXT = 20_000

REPRESENTATIONS = {"html": "text/html", "markdown": "text/markdown", "latex": "text/latex"}


class Screen:
    """Sends a cell's outputs to the page as HTML."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self.send = send
        self.stdout, self.stderr = _Stream("stdout", self._add), _Stream("stderr", self._add)
        self.last: deque[dict[str, Any]] = deque(maxlen=LAST_OUTPUTS)
        self.sent = self.characters = self.held = 0

    def show(self, output: dict[str, Any]) -> None:
        """Show an output in Jupyter's format, after whatever has been printed so far."""
        self._flush()
        self._add(output)

    def finish(self) -> None:
        """End a cell's run, by sending the last outputs if they have been held back."""
        self._flush()
        if skipped := self.held - len(self.last):
            self._warn(f"{skipped:,} lines or outputs are left out here.")
        while self.last:
            self.send(to_html(self.last.popleft()))
        self.sent = self.characters = self.held = 0

    def _add(self, output: dict[str, Any]) -> None:
        if self.sent < FIRST_OUTPUTS and self.characters < MAX_CHARACTERS:
            self.send(html := to_html(output))
            self.sent += 1
            self.characters += len(html)
            return
        if self.held == LAST_OUTPUTS:
            self._warn(
                "The output is too long to show in full. Its end follows if the cell finishes."
            )
        self.held += 1
        self.last.append(output)

    def _flush(self) -> None:
        self.stdout.flush()
        self.stderr.flush()

    def _warn(self, sentence: str) -> None:
        self.send(to_html({"output_type": "stream", "name": "stderr", "text": f"{sentence}\n"}))


class _Stream(io.StringIO):
    """Standard output or standard error, which is shown a line at a time."""

    def __init__(self, name: str, show: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self.kind, self.show = name, show

    def write(self, text: str) -> int:
        written = super().write(text)
        if text.endswith("\n") or self.tell() > LONGEST_TEXT:
            self.flush()
        return written

    def flush(self) -> None:
        if text := self.getvalue():
            self.truncate(self.seek(0))
            self.show({"output_type": "stream", "name": self.kind, "text": shortened(text)})


def representations(value: Any) -> dict[str, Any]:
    """Return the ways in which a value can be shown, by MIME type."""
    if isinstance(value, Explorer):
        return {EXPLORER_MIME: value.describe()}
    if isinstance(value, Figure):
        return {FIGURE_MIME: value.describe()}
    if hasattr(type(value), "savefig"):
        return pictures(value)
    if hasattr(type(value), "_repr_mimebundle_") and (data := value._repr_mimebundle_()):
        return data[0] if isinstance(data, tuple) else data
    for name, mime in REPRESENTATIONS.items():
        method = f"_repr_{name}_"
        if hasattr(type(value), method) and (text := getattr(value, method)()):
            return {mime: text}
    text = pformat(value, sort_dicts=False) if type(value) in (dict, list, tuple) else repr(value)
    return {"text/plain": shortened(text)}


def shortened(text: str) -> str:
    """Leave out the middle of a very long text."""
    half = LONGEST_TEXT // 2
    return text if len(text) <= LONGEST_TEXT else f"{text[:half]}\n…\n{text[-half:]}"


def imitate_ipython(display: Callable[..., None]) -> None:
    """Let `from IPython.display import Markdown, Math, display` work without IPython."""
    ipython, module = ModuleType("IPython"), ModuleType("IPython.display")
    vars(ipython).update(display=module, get_ipython=lambda: None, version_info=(9, 0, 0, ""))
    vars(module).update(
        display=display,
        HTML=lambda text: _Displayed("text/html", text),
        Latex=lambda text: _Displayed("text/latex", text),
        Markdown=lambda text: _Displayed("text/markdown", text),
        Math=lambda text: _Displayed("text/latex", f"${text.strip('$')}$"),
    )
    sys.modules.update({"IPython": ipython, "IPython.display": module})


class _Displayed:
    def __init__(self, mime: str, text: str) -> None:
        self.data = {mime: text}

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return self.data
