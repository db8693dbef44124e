"""Previews, anchors, and the drawer, wide formulas and notices on a phone."""

import pytest
from browser.hosts import hosting
from browser.reader import PATIENCE, SAVE_DATA, Reader, reading
from browser.sites import book
from playwright.sync_api import expect

from markov_lessons.figures.captions import number

expect.set_options(timeout=PATIENCE / 3)

pytestmark = pytest.mark.xdist_group("reading")
PHONE = {"viewport": {"width": 375, "height": 553}, "has_touch": True, "is_mobile": True}
BELOW_HEADER = """selector => {
  const gap = document.querySelector(selector).getBoundingClientRect().top
    - document.querySelector(".bd-header-article").getBoundingClientRect().bottom;
  return 0 <= gap && gap < 100;
}"""


def reference(page, key):
    return page.locator(f"a[data-preview*='{key}']:visible").first


def shown(page, words):
    card = page.locator("#preview")
    expect(card).to_contain_text(words)
    expect(card).to_have_css("opacity", "1")
    expect(card).to_be_in_viewport(ratio=1)
    return card


def test_an_open_fold_outlives_a_reload_but_not_a_fresh_visit(browser):
    with reading(browser, book()) as reader:
        page = reader.page
        page.add_init_script(SAVE_DATA)
        reader.open("book/exams/first.html")
        opened = page.locator("details.admonition[open]")
        expect(opened).to_have_count(0)
        page.locator("details.admonition > summary").first.click()
        page.reload()
        expect(opened).to_have_count(1)
        page.goto("about:blank")
        reader.open("book/exams/first.html")
        expect(opened).to_have_count(0)


def test_a_preview_by_mouse_and_by_keyboard(browser):
    with reading(browser, book()) as reader:
        page, fetched = reader.page, []
        page.on("request", lambda request: "/previews/" in request.url and fetched.append(request))
        page.clock.install()
        reader.open("book/quoted.html")
        assert fetched == []
        link = reference(page, "book/own-chain#thm-panel-normal")
        link.hover()
        card = shown(page, link.inner_text())
        assert card.locator("mjx-container").count() > 0
        assert "\\(" not in card.inner_text()
        card.hover()
        page.clock.fast_forward(60_000)
        assert card.is_visible()
        assert reader.violations() == []
        page.mouse.move(0, 0)
        expect(card).to_have_count(0)

        link.hover()
        shown(page, link.inner_text())
        page.keyboard.press("Escape")
        page.clock.fast_forward(60_000)
        assert card.count() == 0
        assert len(fetched) == 1
        page.mouse.move(0, 0)

        link.focus()
        shown(page, "Esc to close")
        for key in ["ArrowDown", "Escape"]:
            page.keyboard.press(key)
        expect(link).to_be_focused()
        assert card.count() == 0
        for key in ["Tab", "Shift+Tab"]:
            page.keyboard.press(key)
        shown(page, link.inner_text())
        page.keyboard.press("ArrowDown")
        expect(card.locator(".preview-body")).to_be_focused()
        card.get_by_role("button", name="Close").press("Tab")
        expect(link.locator("xpath=following::a[1]")).to_be_focused()
        assert reader.problems == []

        page.route("**/previews/**", lambda route: route.abort())
        reference(page, "#quoted-riffle").focus()
        expect(shown(page, "could not be fetched").get_by_role("link")).to_have_text("Go there")
        page.unroute("**/previews/**")
        reference(page, "#quoted-urn-cutoff").focus()
        shown(page, "Ehrenfest")


def test_a_page_that_was_never_visited_is_previewed_offline(browser):
    with hosting({"/": book()}) as host, browser.new_context() as context:
        reader = Reader(context, f"{host.origin}/")
        reader.open("book/quoted.html")
        expect(reader.page.locator(".offline")).to_have_attribute("data-state", "page")
        host.down = True
        reference(reader.page, "book/mixing#quoted-riffle").hover()
        shown(reader.page, "rising sequences")


@pytest.fixture(scope="module")
def phone(browser):
    with reading(browser, book(), **PHONE) as reader:
        reader.page.add_init_script(SAVE_DATA)
        reader.open("book/hitting.html#solution-ex-hitting-trainee")
        reader.page.wait_for_function(BELOW_HEADER, arg="#solution-ex-hitting-trainee[open]")
        yield reader


def test_the_first_tap_previews_and_the_second_follows(phone):
    page = phone.page
    for key, words in [
        ("terms#jump chain", "The sequence of states that a chain visits"),
        ("bibliography#", "Review of Financial Studies"),
        ("#equation-eq-ruin", "(5.1)"),
        ("#thm-first-step", "smallest non-negative solution"),
    ]:
        address = page.url
        reference(page, key).tap()
        card = shown(page, words)
        assert page.url == address
        assert not phone.overflows()
        card.get_by_role("button", name="Close").tap()
    reference(page, "#thm-first-step").tap()
    shown(page, "First-step equations").get_by_role("link", name="Go there").tap()
    page.wait_for_function(BELOW_HEADER, arg="#thm-first-step")
    reference(page, "#thm-ruin").tap()
    shown(page, "ruin")
    place = page.evaluate("scrollY")
    reference(page, "#thm-ruin").tap()
    page.wait_for_function(BELOW_HEADER, arg="#thm-ruin")
    expect(card).to_have_count(0)
    page.go_back()
    page.wait_for_function("place => Math.abs(scrollY - place) < 2", arg=place)


def test_choosing_a_section_shuts_the_drawer(phone):
    page = phone.page
    page.locator(".secondary-toggle").tap()
    page.locator("dialog[open] a[href='#first-step-analysis']").tap()
    page.wait_for_function(BELOW_HEADER, arg="#first-step-analysis")
    assert page.locator("dialog[open]").count() == 0


def test_a_wide_equation_shows_on_which_side_there_is_more(phone):
    equation = phone.page.locator("#equation-eq-ruin")
    formula = equation.locator("mjx-container")
    equation.scroll_into_view_if_needed()
    expect(formula).to_have_attribute("data-more", "right")
    assert "arrow-right" in formula.evaluate("e => getComputedStyle(e, '::after').backgroundImage")
    box = formula.bounding_box()
    assert equation.locator(".eqno").bounding_box()["y"] >= box["y"] + box["height"] - 1
    formula.evaluate("e => e.scrollTo(e.scrollWidth, 0)")
    expect(formula).to_have_attribute("data-more", "left")
    expect(phone.page.locator("#thm-first-step [data-more]")).to_have_count(0)


def test_a_line_never_ends_inside_a_number(phone):
    numbers = [number(value) for value in [2e3, -1234567, -8.78e-8, 1e-12, 3.21e123]]
    lines = phone.page.evaluate(
        """numbers => numbers.map((textContent) => {
          const span = Object.assign(document.createElement("span"), { textContent });
          const caption = document.querySelector("figcaption").cloneNode();
          caption.style.cssText = "width: 1px; overflow-wrap: normal";
          caption.append(span);
          document.querySelector("article").append(caption);
          const lines = span.getClientRects().length;
          caption.remove();
          return lines;
        })""",
        [*numbers, "8.78e-08"],
    )
    assert lines == [1, 1, 1, 1, 1, 2]


def test_pythons_bar_fits_the_header_and_leaves_its_buttons_free(phone):
    page, held = phone.page, []
    page.context.route("**/pyodide*/**", lambda route: held.append(route))
    bar, header = page.locator(".python-status"), page.locator(".bd-header-article")

    def fits():
        expect(bar).to_be_in_viewport(ratio=1)
        box, around = bar.bounding_box(), header.bounding_box()
        assert box["y"] + box["height"] <= around["y"] + around["height"]
        for button in header.locator("button:visible").all():
            button.tap(trial=True)

    height = header.bounding_box()["height"]
    with page.context.expect_event("request", lambda request: "/pyodide" in request.url):
        page.locator(".run-all").tap()
    fits()
    assert header.bounding_box()["height"] == height
    page.context.route("**/pyodide*/**", lambda route: route.abort())
    for route in held:
        route.abort()
    expect(bar).to_contain_text("Check your connection and try again.")
    fits()
    page.evaluate("location.hash = 'thm-fundamental'")
    page.wait_for_function(BELOW_HEADER, arg="#thm-fundamental")
    bar.get_by_role("button", name="Close").tap()
    assert header.bounding_box()["height"] == height
