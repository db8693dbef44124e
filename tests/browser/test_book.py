"""Every page of the built book, with each of its explorers and cells. Python starts once a page."""

import json
from pkgutil import resolve_name

import pytest
from browser.agreement import differences
from browser.reader import SAVE_DATA, reading
from browser.screens import faults_of_explorers_in_chapter
from browser.sites import HOMEWORK, PAGES, book

CONTROLS = ".controls :is(input, select)"
FINISHED = """() => {
  const states = [...document.querySelectorAll(".cell[data-source]")].map((c) => c.dataset.state);
  return !states.includes("running") && !states.includes("waiting");
}"""
# The theme gives a tab stop to what overflows, a moment after the window has changed.
TAB_STOPS_SET = """() => [...document.querySelectorAll("pre, .pst-scrollable-table-container")]
  .every((e) => e.scrollWidth <= e.clientWidth || e.tabIndex === 0)"""


@pytest.mark.parametrize("name", PAGES)
def test_page(browser, name):
    with reading(browser, book()) as reader:
        page = reader.page
        if name in HOMEWORK:  # Its cells are blanks. test_homework.py fills one in.
            page.add_init_script(SAVE_DATA)
        reader.open(f"{name}.html")
        reader.unfold()
        faults = [
            f"bad TeX: {error.text_content()}"
            for error in page.locator("mjx-merror, mjx-mtext[style*='color: red']").all()
        ]
        for explorer in page.locator("figure.explorer").all():
            faults += faults_of_explorer(explorer)
        if page.locator(".cell[data-source]").count() and name not in HOMEWORK:
            faults += faults_of_cells(page)
        # What has begun to load must not change the page while it is being checked.
        page.locator(".drill[data-state=loading]").wait_for(state="detached")
        page.locator(".playground[data-state=waiting]").wait_for(state="detached")
        faults += reader.violations()
        faults += page.evaluate("reader.sideways()")
        faults += faults_of_explorers_in_chapter(page)
        # What overflows a contained block is cut off, and would not widen the page.
        page.add_style_tag(content=".bd-article section > * { contain: none !important }")
        page.set_viewport_size({"width": 375, "height": 700})
        page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
        faults += page.evaluate("reader.sideways()")
        page.wait_for_function(TAB_STOPS_SET)
        faults += reader.violations("scrollable-region-focusable")
        if faults := faults + reader.problems:
            pytest.fail("\n".join(faults), pytrace=False)


def test_a_dim_colour_in_one_theme_and_a_listing_that_scrolls_are_noticed(browser):
    with reading(browser, book()) as reader:
        reader.open("book/instructors.html")
        reader.page.add_style_tag(
            content="""[data-theme=dark] td p { color: #444 }
            pre { width: 5em; white-space: pre !important }"""
        )
        assert any("dark theme, color-contrast" in fault for fault in reader.violations())
        assert reader.page.evaluate("reader.sideways()")


def test_a_request_that_leaves_the_site_is_noticed(browser):
    with reading(browser, book()) as reader:
        reader.open("book/bibliography.html")
        reader.page.evaluate("fetch('/elsewhere').then(() => {})")
        assert any(problem.endswith("/elsewhere") for problem in reader.problems)


def faults_of_explorer(element):
    """Each control goes to both ends. The drawing must change, with CPython's numbers."""
    described = json.loads(element.locator("script").text_content())
    source, controls = described["source"], described["controls"]
    defaults = [control["values"].index(control["default"]) for control in controls]
    element.evaluate("e => (e.scrollIntoView({behavior: 'instant'}), reader.settled(e))")
    first = element.evaluate("e => reader.view(e)")
    opening = [int(field.input_value()) for field in element.locator(CONTROLS).all()]
    if opening != defaults:
        yield f"{source} opens at the positions {opening}, not {defaults}"
    for i, control in enumerate(controls):
        for end in {0, len(control["values"]) - 1} - {defaults[i]}:
            setting = {control["name"]: control["values"][end]}
            positions = [*defaults[:i], end, *defaults[i + 1 :]]
            view = element.evaluate(
                "(e, at) => reader.move(e, at).then(() => reader.view(e))", positions
            )
            where = f"{source} at {setting}"
            if view["state"] != "live":
                yield f"{where}: {view['problem'] or 'Python is not available'}"
                continue
            figure = json.loads(view["figure"])["result"]
            if view["drawing"] == first["drawing"] or view["caption"] != figure["caption"]:
                yield f"{where}: the figure did not change"
            if "NaN" in view["drawing"]:
                yield f"{where}: NaN was drawn"
            if source.startswith("markov_lessons."):
                explorer = resolve_name(source)
                value = explorer.controls[control["name"]].values[end]
                expected = explorer(**{control["name"]: value}).describe()
                yield from differences(figure, expected, where)[:3]


def faults_of_cells(page):
    """Each cell must run, and show what it showed when CPython ran it in the build."""
    built = page.evaluate("reader.outputs()")
    page.evaluate("document.querySelector('.run-all').click()")
    page.wait_for_function(FINISHED, polling=200)
    for before, after in zip(built, page.evaluate("reader.outputs()"), strict=True):
        where = f"the cell {after['code'][:70]!r}"
        if after["state"] != "done":
            yield f"{where} is {after['state'] or 'not run'}: {after['outputs'][-1:]!r:.500}"
        elif not after["varies"]:
            yield from differences(after["outputs"], before["outputs"], where)[:3]
