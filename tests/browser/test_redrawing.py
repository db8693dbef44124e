"""The drawing of figures, on a bare page that has the scripts and nothing else."""

import json

import pytest
from browser.hosts import hosting
from playwright.sync_api import expect

from markov_lessons import explorers
from markov_lessons.figures import Axis, Bars, Dots, Figure, Line, Panel, Rule, Text
from markov_lessons.locations import PACKAGE
from markov_lessons.site.building import third_party

FIGURE = '<figure style="width: 700px"><div class="panels"></div><figcaption></figcaption></figure>'
PAGE = f"""<!doctype html><meta charset="utf-8">
<link rel="stylesheet" href="page/styles/figures.css">
<script src="parts/d3/dist/d3.min.js"></script>
<script src="parts/@observablehq/plot/dist/plot.umd.min.js"></script>
<script type="module">
  import {{ showFigure }} from "./page/figures/figure.js";
  globalThis.show = (element, figure) => {{
    showFigure(element, JSON.parse(figure));
    return element.querySelector(".panels").innerHTML.replace(/plot-clip-\\d+/g, "");
  }};
</script>{FIGURE}{FIGURE}"""


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bare")
    (folder / "index.html").write_text(PAGE, encoding="utf-8")
    scripts = {"/page/": PACKAGE / "site" / "page", "/parts/": third_party.npm_modules()}
    with hosting({"/": folder, **scripts}) as host:
        yield host


@pytest.fixture
def page(browser, host):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{host.origin}/index.html")
        yield page


def show(page, figure, which=0):
    described = json.dumps(figure.describe())
    return page.locator("figure").nth(which).evaluate("(e, figure) => show(e, figure)", described)


def chart(*marks, log=False):
    x, y = Axis("n", limits=(0, 10)), Axis("y", limits=(1, 100), log=log)
    return Figure([Panel(x, y, marks)], "A chart.")


def numbers(page, selector, *names):
    script = "(all, names) => all.flatMap((e) => names.map((name) => +e.getAttribute(name)))"
    return page.locator(selector).evaluate_all(script, names)


@pytest.mark.parametrize("fit", [False, True])
def test_a_figure_drawn_over_another_is_the_same_as_one_drawn_afresh(page, fit):
    if fit:
        squeeze = "p.dataset.fit = ''; p.style.height = '400px'"
        page.evaluate(f"for (const p of document.querySelectorAll('.panels')) {{ {squeeze} }}")
    tails, phases = explorers.drift.tails, explorers.aggregation.phases
    figures = [tails(), tails(lam=0.5), tails(lam=3), phases(), phases(done=2), chart(), tails()]
    for figure in figures:
        page.locator(".panels").last.evaluate("panels => panels.replaceChildren()")
        assert show(page, figure) == show(page, figure, which=1)


def test_marks_stand_at_their_values_and_leave_out_what_a_logarithm_cannot_show(page):
    x, y = [0, 2, 5, 7, 10], [1, 0, 10, None, 100]
    marks = Dots(x, y), Line(x, y), Bars([5, 6], [10, -1], width=2), Rule("y", 0), Rule("x", 5)
    show(page, chart(*marks, Text([5, 5], [10, 0], ["<b>\nc", "d"]), log=True))
    # The plot is 700 by 236 pixels, with margins of 34, 12, 4 and 22, and 5 more inside them.
    left, middle, right, top, centre, foot = 39, 361, 683, 9, 109, 209
    dots = [left, foot, middle, centre, right, top]
    assert numbers(page, "[data-mark='0'] circle", "cx", "cy") == pytest.approx(dots)
    line = page.locator("[data-mark='1'] path").get_attribute("d")
    assert line == "M{},{}ZM{},{}ZM{},{}Z".format(*dots)
    bar = numbers(page, "[data-mark='2'] rect", "x", "y", "width", "height")
    assert bar == pytest.approx([middle - 64.4, centre, 128.8, foot - centre])
    assert page.locator("[data-mark='3'] *").count() == 0
    assert numbers(page, "[data-mark='4'] line", "x1", "x2", "y1", "y2") == [middle, middle, 4, 214]
    assert page.locator("[data-mark='5'] tspan").all_text_contents() == ["<b>", "c"]


def test_the_scales_and_the_tooltip_belong_to_the_latest_drawing(page):
    page.evaluate("globalThis.inputs = 0; addEventListener('input', () => inputs++)")
    for value, log in [(20, False), (10, True)]:
        show(page, chart(Dots([4], [value]), log=log))
        page.locator("circle").hover(force=True)
        expect(page.locator("[aria-label=tip]")).to_contain_text(f"y: {value}")
    assert page.locator(".panel > svg").evaluate("svg => svg.scale('y').apply(10)") == 109
    assert page.evaluate("inputs") == 0
