"""Whether explorers fit a projector, a laptop and a phone."""

from pathlib import Path

PROJECTORS = [(1920, 1080), (1280, 720), (1024, 768)]
LAPTOP = (1366, 850)
PHONES = [(390, 720), (375, 553)]
PROJECTED_TYPE = 1 / 60
"""The smallest type on a projector, as a share of the screen's height."""
PHONE_TYPE = 11.5

SCRIPT = Path(__file__).with_name("screens.js")


def _faults(page, size, call):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    found = page.evaluate(f"{SCRIPT.read_text(encoding='utf-8')}; screens.{call}")
    return [f"at {size[0]} × {size[1]}, {fault}" for fault in found]


def faults_of_own_page(page):
    """Nothing is cut off, overlaps or is too small. Only a phone may show a panel at a time."""
    for size in PROJECTORS:
        yield from _faults(page, size, f"ownPage({size[1] * PROJECTED_TYPE}, false)")
    for size in PHONES:
        yield from _faults(page, size, f"ownPage({PHONE_TYPE}, true)")


def faults_of_explorers_in_chapter(page):
    """A laptop shows each explorer whole, and a phone shows a moved slider's label and a plot.

    It leaves the window at the size of a small phone.
    """
    if page.locator("figure.explorer").count():
        yield from _faults(page, LAPTOP, "wholeInChapter()")
        for size in PHONES:
            yield from _faults(page, size, "slidersInChapter()")
