"""A student searches, follows the first result, and sees the place with the words marked."""

import tomllib
from pathlib import Path

import pytest
from browser.hosts import hosting
from browser.reader import PATIENCE, SAVE_DATA, Reader, reading
from browser.sites import book, sample
from playwright.sync_api import expect

expect.set_options(timeout=PATIENCE / 3)

SEARCHES = tomllib.loads(Path(__file__).with_name("searches.toml").read_text("utf-8"))["searches"]

SEEN = """async (anchor) => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const place = document.getElementById(anchor);
  const header = document.querySelector(".bd-header-article").getBoundingClientRect().bottom;
  const inView = (mark) => {
    const { top, bottom } = mark.getBoundingClientRect();
    return mark.checkVisibility() && top >= header && bottom <= innerHeight;
  };
  return [...place.querySelectorAll("mark")].filter(inView).map((m) => m.textContent.toLowerCase());
}"""


def search(page, query):
    """Open the dialog by keyboard, and type."""
    page.keyboard.press("ControlOrMeta+k")
    page.get_by_role("searchbox").fill(query)


def marks_in_view(page, address):
    page.wait_for_url(f"**/{address}", wait_until="domcontentloaded")
    anchor = address.partition("#")[2]
    page.locator(f'[id="{anchor}"] mark').first.wait_for(state="attached")
    return page.evaluate(SEEN, anchor)


@pytest.fixture(scope="module")
def student(browser):
    with reading(browser, book(), viewport={"width": 1280, "height": 720}) as reader:
        reader.page.context.add_init_script(SAVE_DATA)
        reader.open("book/bibliography.html")
        yield reader


def by_page(search):
    """Searches that end in one page share its loading, and the next test needs the last page."""
    return search[1].startswith("hitting"), search[1]


@pytest.mark.xdist_group("search")
@pytest.mark.parametrize(("query", "address", "word"), sorted(SEARCHES, key=by_page))
def test_the_right_place_comes_first_and_into_view(student, query, address, word):
    search(student.page, query)
    student.page.keyboard.press("Enter")
    student.page.wait_for_function("!document.querySelector('dialog[open]')")
    assert word in marks_in_view(student.page, address)
    assert student.problems == []


@pytest.mark.xdist_group("search")
def test_a_solution_stays_shut_and_unquoted_until_it_is_chosen(student):
    page, solution = student.page, "solution-ex-hitting-trainee"
    if "hitting.html" not in page.url:
        student.open("book/hitting.html")
    search(page, "junior trainee qualifying")
    results = page.locator(".search-found li a")
    expect(results.nth(0)).to_contain_text("Exercise 5.1")
    expect(results.nth(1)).to_contain_text("Solution to Exercise 5.1")
    assert "20/13" not in results.nth(1).inner_text()
    page.keyboard.press("Enter")
    assert "trainee" in marks_in_view(page, "hitting.html#ex-hitting-trainee")
    assert page.locator(f"#{solution}[open], #ex-hitting-trainee [open]").count() == 0

    page.keyboard.press("ControlOrMeta+k")
    expect(page.get_by_role("searchbox")).to_be_focused()
    for key in ["ArrowDown", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    assert "qualifying" in marks_in_view(page, f"hitting.html#{solution}")
    page.keyboard.press("Escape")
    assert page.locator("article mark").count() == 0


@pytest.mark.xdist_group("sample")
def test_search_loads_when_used_recovers_from_a_failure_and_fits_a_phone(browser):
    phone = {"viewport": {"width": 375, "height": 600}, "service_workers": "block"}
    with hosting({"/": sample()}) as host, browser.new_context(**phone) as context:
        reader = Reader(context, f"{host.origin}/")
        page = reader.page
        reader.open("book/bibliography.html")
        asked = {Path(path).name for path in host.requests if "/search/" in path}
        assert asked == {"start.js", "search.css"}

        host.faults["*.pf_index"] = "missing"
        held = []
        page.route("**/search/dialog.js", lambda route: held.append(route))
        with page.expect_request("**/search/dialog.js"):
            page.locator(".bd-header-article .search-button").click()
        page.keyboard.type("switch")  # The search has not yet loaded, and must lose none of this.
        held[0].continue_()
        expect(page.get_by_role("searchbox")).to_have_value("switch")
        status = page.locator(".search-status")
        expect(status).to_contain_text("could not be loaded")
        host.faults.clear()
        page.get_by_role("button", name="Try again").click()
        expect(page.locator(".search-found li mark").first).to_be_visible()
        assert reader.violations() == []
        assert page.locator(".search-dialog").evaluate("d => d.scrollWidth <= d.clientWidth")

        page.get_by_role("searchbox").fill("<img src> zzyzx")
        expect(status).to_contain_text("Nothing was found")
        expect(status).to_contain_text("“zzyzx”")
        page.keyboard.press("Escape")
        expect(page.locator(".bd-header-article .search-button")).to_be_focused()


@pytest.mark.xdist_group("sample")
def test_a_first_search_works_offline_after_one_visit_to_another_page(browser):
    with hosting({"/course/": sample()}) as host, browser.new_context() as context:
        context.add_init_script(SAVE_DATA)
        reader = Reader(context, f"{host.origin}/course/")
        page = reader.page
        reader.open("book/sample.html")
        expect(page.locator(".offline")).to_have_attribute("data-state", "page")
        host.down = True
        reader.open("search.html?q=swich")
        expect(page.locator(".search-status")).to_contain_text("“switch”")
        page.locator(".search-found a[href*='/book/sample.html']").first.click()
        expect(page.locator("section mark").first).to_be_attached()
        assert "switch" in page.evaluate(SEEN, page.url.partition("#")[2])
