"""A progress meter for long runs, shown only when someone is there to see it."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

PATIENCE = 3.0
"""How many seconds a run may take before it shows its progress."""


@contextmanager
def progress(name: str, unit: str) -> Iterator[Callable[[str], None]]:
    """Yield a function to call after each step, with a short note of how far the run has come."""
    begun, steps, meter = time.monotonic(), 0, None
    watched = _watched()

    def report(note: str) -> None:
        nonlocal steps, meter
        steps += 1
        if meter is not None:
            meter.set_postfix_str(note, refresh=False)
            meter.update()
        elif watched and time.monotonic() - begun >= PATIENCE:
            from tqdm.auto import tqdm

            meter = tqdm(desc=name, unit=f" {unit}", initial=steps, postfix=note, leave=False)

    try:
        yield report
    finally:
        if meter is not None:
            meter.close()


def with_progress(states: Iterable[int], name: str) -> Iterable[int]:
    """Give the states in turn, and show progress if the work on them takes long."""
    return _reporting(states, name) if _watched() else states


def _reporting(states: Iterable[int], name: str) -> Iterator[int]:
    listed = list(states)
    note = f"of {len(listed):,}"
    with progress(name, "states") as report:
        for state in listed:
            yield state
            report(note)


def _watched() -> bool:
    """Return True at a terminal or in a live notebook, and False in a build, grader or page."""
    if sys.platform == "emscripten":
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        # Whatever runs a notebook unattended tells the kernel that nobody can answer input().
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()
