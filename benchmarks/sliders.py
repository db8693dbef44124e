"""How long each explorer takes to answer a move, beside the same explorer in the first release.

    python benchmarks/sliders.py RELEASE_SITE [EXPLORER ...] [--site SITE]

Both sites are open in one Chromium, on the chapters' pages, and take turns at the same seeded
settings. The script fails if a limit is missed. docs/sliders.md says how to build the release.
"""

import argparse
import itertools
import json
import random
import re
import statistics
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import sync_playwright

from markov_lessons import Table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from browser.chromium import launch
from browser.reader import reading

MOVES, SLOWEST_FEW = 15, 5
MAX_RATIO = 0.5
FRAME, MAX_MEDIAN, MAX_SLOWEST = 1000 / 60, 50, 250
"""In milliseconds. One frame is the aim, and the other two are limits."""

# Figures above an explorer change their heights at first, and may push it out of view.
IS_LIVE = """(explorer) => {
  explorer.scrollIntoView({ behavior: "instant" });
  return explorer.dataset.state === "live" && explorer.ariaBusy !== "true";
}"""
MOVE = """async (explorer, positions) => {
  const time = await reader.move(explorer, positions);
  if (explorer.dataset.state !== "live") throw new Error(reader.view(explorer).problem);
  // The painting of this move must not compete with the next, which is on the other site. Other
  // threads go on with it after the frame.
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 60)));
  return time;
}"""


class Site:
    """A built book, with one of its pages open."""

    def __init__(self, browser, folder, stack):
        self.pages = pages_of_explorers(folder)
        self.reader = stack.enter_context(reading(browser, folder))
        self.current = None

    def explorer(self, name):
        """Bring an explorer into view, which starts the page's Python."""
        if self.current != self.pages[name]:
            self.current = self.pages[name]
            self.reader.open(self.current)
            self.reader.unfold()
        element = self.reader.page.wait_for_selector(f"#explore-{name}")
        element.evaluate("e => e.scrollIntoView({behavior: 'instant'})")
        return Explorer(element)


class Explorer:
    """An explorer on an open page. Settings are values by name, since positions may differ."""

    def __init__(self, element):
        self.element = element
        described = json.loads(element.evaluate("e => e.querySelector('script').textContent"))
        self.controls = {control["name"]: control for control in described["controls"]}

    def wait(self):
        self.element.owner_frame().wait_for_function(IS_LIVE, arg=self.element, polling=250)

    def move(self, settings):
        """Return the milliseconds from the input event until the new figure is laid out."""
        positions = [
            control["values"].index(settings.get(name, control["default"]))
            for name, control in self.controls.items()
        ]
        return self.element.evaluate(MOVE, positions)

    def seeded_settings(self):
        """Each differs from the one before, or there would be nothing to draw."""
        rng = random.Random(0)
        settings = [{name: control["default"] for name, control in self.controls.items()}]
        while len(settings) <= MOVES:
            drawn = {name: rng.choice(control["values"]) for name, control in self.controls.items()}
            if drawn != settings[-1]:
                settings.append(drawn)
        return settings[1:]

    def corners(self):
        ends = [
            c["values"] if c["type"] == "choice" else [c["values"][0], c["values"][-1]]
            for c in self.controls.values()
        ]
        return [dict(zip(self.controls, at, strict=True)) for at in itertools.product(*ends)]


@dataclass
class Timing:
    name: str
    median: float
    slowest: float
    release: float | None
    """The release's median, or None if the release did not have this explorer."""

    @property
    def ratio(self):
        return self.release and self.median / self.release


def pages_of_explorers(site):
    source = re.compile(r"markov_lessons\.explorers\.\w+:(\w+)")
    return {
        name: page.relative_to(site).as_posix()
        for page in sorted(site.glob("book/**/*.html"))
        for name in source.findall(page.read_text(encoding="utf-8"))
    }


def measure(name, today, release):
    print(f"Moving the controls of {name}…", file=sys.stderr)
    new = today.explorer(name)
    old = release.explorer(name) if name in release.pages else None
    for key, control in old.controls.items() if old else ():
        kept = new.controls[key]["values"] if key in new.controls else []
        if lost := [value for value in control["values"] if value not in kept]:
            sys.exit(f"The control {key} of {name} has lost the values {lost}.")
    times = {explorer: [] for explorer in (new, old) if explorer}
    for explorer in times:
        explorer.wait()
    for n, settings in enumerate((old or new).seeded_settings()):
        for explorer in reversed(times) if n % 2 else times:
            times[explorer].append(explorer.move(settings))
    slowest = max(*times[new], *map(new.move, new.corners()))
    median = statistics.median
    return Timing(name, median(times[new]), slowest, median(times[old]) if old else None)


def show(timings, caption):
    rows = [
        (t.name, f"{t.median:.1f}", f"{t.slowest:.0f}")
        + ((f"{t.release:.1f}", f"{t.ratio:.2f}") if t.release else ("", ""))
        for t in timings
    ]
    columns = ["explorer", "median ms", "slowest ms", "release's median ms", "ratio"]
    print(caption, Table(columns, rows), sep="\n", end="\n\n")


def report(timings):
    """Print the timings, and return the limits that they miss."""
    timings = sorted(timings, key=lambda t: -t.median)
    shared = [t for t in timings if t.release]
    targets = sorted(shared, key=lambda t: -t.release)[:SLOWEST_FEW]
    show(timings, "Every explorer that was measured")
    if shared:
        show(shared[:SLOWEST_FEW], "The slowest today, of those that the release had")
        show(targets, f"The slowest in the release, whose ratios must be at most {MAX_RATIO}")
    quick = sum(t.median <= FRAME for t in timings)
    print(f"{quick} of {len(timings)} explorers have a median within one frame, {FRAME:.1f} ms.")
    return [
        *(f"the ratio of {t.name}" for t in targets if t.ratio > MAX_RATIO),
        *(f"the median of {t.name}" for t in timings if t.median > MAX_MEDIAN),
        *(f"the slowest move of {t.name}" for t in timings if t.slowest > MAX_SLOWEST),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release", type=Path, help="the built site of the first release")
    parser.add_argument("explorers", nargs="*", help="names such as three_states (default: all)")
    parser.add_argument("--site", type=Path, default="_build/html", help="today's built site")
    options = parser.parse_args()
    for folder in (options.site, options.release):
        if not pages_of_explorers(folder):
            parser.error(f"{folder} has no explorers. Give the _build/html of a built book.")
    known = pages_of_explorers(options.site)
    if unknown := [name for name in options.explorers if name not in known]:
        parser.error(f"there is no explorer {unknown[0]}. Choose from {', '.join(known)}.")
    names = [name for name in known if name in (options.explorers or known)]
    with sync_playwright() as playwright, ExitStack() as stack:
        browser = launch(playwright)
        print(f"Chromium {browser.version}\n")
        sites = [Site(browser, site.resolve(), stack) for site in (options.site, options.release)]
        missed = report([measure(name, *sites) for name in names])
    return f"Over the limit: {', '.join(missed)}." if missed else 0


if __name__ == "__main__":
    sys.exit(main())
