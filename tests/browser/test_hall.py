"""The explorers' own pages and their gallery, an explorer's address, and saving a figure."""

import json
from functools import cache
from xml.etree import ElementTree

import pytest
from browser.hosts import hosting
from browser.reader import PATIENCE, SAVE_DATA, Reader, reading
from browser.screens import faults_of_explorers_in_chapter, faults_of_own_page
from browser.sites import book, sample, served
from matplotlib.figure import Figure
from matplotlib.image import imread
from playwright.sync_api import expect

from markov_lessons import explorers
from markov_lessons.explorers import Explorer
from markov_lessons.figures.marks import PALETTE
from markov_lessons.locations import modules
from markov_lessons.site.building.pages import parse
from markov_lessons.site.page_python.figure_downloads import MAX_MARKS, pictures
from markov_lessons.site.page_python.outputs import to_html

expect.set_options(timeout=PATIENCE / 3)

NO_STORAGE = """for (const name of ["localStorage", "sessionStorage", "indexedDB", "caches"])
  Object.defineProperty(window, name, { get() { throw new DOMException("", "SecurityError"); } });
"""


def read(name):
    return parse((book() / name).read_text(encoding="utf-8"))


@cache
def gallery():
    return [
        link["href"].removeprefix("../") for link in read("explore/index.html").select(".own-page")
    ]


def words(download):
    text = download.path().read_text(encoding="utf-8")
    assert "var(" not in text
    return {
        "".join(node.itertext()) for node in ElementTree.fromstring(text).iterfind(".//{*}text")
    }


def save(reader, figure, kind):
    figure.get_by_role("button", name="Save this figure").press("Enter")
    with reader.page.expect_download() as download:
        figure.get_by_role("button", name=kind).press("Enter")
    return download.value


@pytest.fixture(scope="module")
def without_python(browser):
    with reading(browser, book()) as reader:
        reader.page.add_init_script(SAVE_DATA)
        yield reader
        assert reader.problems == []


def test_each_explorer_of_the_package_has_a_page_a_picture_and_its_modules_address():
    names = [path.stem for path in modules() if path.parent.name == "explorers"]
    defined = {
        f"{name}.{function}"
        for name in names
        if not name.startswith("_")
        for function, value in vars(getattr(explorers, name)).items()
        if isinstance(value, Explorer)
    }
    shown = {}
    for page in gallery():
        source = json.loads(read(page).select_one("figure script").text)["source"]
        shown[source.removeprefix("markov_lessons.explorers.").replace(":", ".")] = page
    assert set(shown) == defined
    assert shown["random_walks.spread"] == "explore/random-walks.spread.html"
    for name, page in shown.items():
        if page != f"explore/{name}.html":
            assert read(f"explore/{name}.html").a["href"] == f"../{page}"
    for picture in read("explore/index.html").select(".own-page img"):
        assert (book() / "explore" / picture["src"]).is_file()


def test_every_own_page_fits_a_projector_and_a_phone(without_python):
    faults = []
    for name in gallery():
        without_python.page.goto(without_python.address + name)
        faults += [f"{name} {fault}" for fault in faults_of_own_page(without_python.page)]
    assert not faults, "\n".join(faults)


def test_an_explorer_that_does_not_fit_is_noticed(without_python):
    page = without_python.page
    page.goto(f"{without_python.address}explore/queues.staffing.html")
    page.add_style_tag(content="h1 { translate: -2rem 2rem } .x-label { font-size: 9px }")
    found = " ".join(faults_of_own_page(page))
    assert [fault for fault in ["cut off", "overlaps", "only 9.0"] if fault not in found] == []
    without_python.open("book/index.html")
    page.add_style_tag(content="figcaption { height: 99vh } .controls { top: 0 !important }")
    found = " ".join(faults_of_explorers_in_chapter(page))
    assert [fault for fault in ["not all in view", "label is out"] if fault not in found] == []


def test_the_menu_leads_to_the_gallery_and_both_kinds_of_page_pass_axe(without_python):
    reader, page = without_python, without_python.page
    page.set_viewport_size({"width": 1280, "height": 720})
    reader.open("book/notation.html")
    page.get_by_role("link", name="Gallery of explorers").click()
    page.wait_for_url("**/explore/index.html")
    assert reader.violations() == []
    expect(page.get_by_role("link", name="How many servers?")).not_to_contain_text("Animated")
    page.get_by_role("link", name="Empty or full? Animated").click()
    page.wait_for_url("**/explore/hitting.ruin.html")
    assert reader.violations() == []
    page.get_by_role("button", name="Embed").click()
    assert reader.violations() == []


def test_the_theme_is_remembered_and_the_screen_can_be_filled(without_python):
    page = without_python.page
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{without_python.address}explore/queues.staffing.html")
    page.get_by_role("button", name="Dark").press("Enter")
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.get_by_role("button", name="Light").press("Enter")
    page.get_by_role("button", name="Full screen").press("Enter")
    page.get_by_role("button", name="Leave full screen").press("Enter")
    page.wait_for_function("!document.fullscreenElement")


def test_a_saved_file_shows_the_moment_that_is_on_screen(without_python):
    reader, page = without_python, without_python.page
    page.set_viewport_size({"width": 375, "height": 553})
    page.goto(f"{reader.address}explore/index.queue.html?theme=dark")

    def saved(kind):
        page.get_by_role("button", name="More").click()
        download = save(reader, page, kind)
        page.keyboard.press("Escape")
        return download

    def outlines(download):
        return {path.get("d") for path in ElementTree.parse(download.path()).iterfind(".//{*}path")}

    still = saved("SVG")
    assert still.suggested_filename == "index-queue.svg"
    assert {panel.title for panel in explorers.welcome.queue().panels} <= words(still)
    assert PALETTE["blue"] in still.path().read_text(encoding="utf-8")
    page.locator(".player .seek").fill("300")
    moving, replaced = (
        set(page.locator(paths).evaluate_all("all => all.map(p => p.getAttribute('d'))")) - {None}
        for paths in [".motion path", ".replaced path, path.replaced"]
    )
    later = outlines(saved("SVG"))
    assert moving - outlines(still)
    assert moving <= later
    assert replaced & outlines(still)
    assert not replaced & later
    with open(saved("PNG").path(), "rb") as file:
        pixels = imread(file, format="png")
    assert pixels.shape[1] >= 1399
    assert (pixels[0] == 1).all()
    assert pixels.min() < 0.3


def test_a_link_shows_no_numbers_until_they_are_its_own(browser):
    """Python waits for a touch, then fails, then loads. The address has the module's name."""
    with reading(browser, book()) as reader:
        page = reader.page
        page.add_init_script(SAVE_DATA)
        page.goto(f"{reader.address}explore/welcome.queue.html?queue.capacity=2")
        page.wait_for_url("**/explore/index.queue.html?queue.capacity=2")
        numbers = page.locator("figcaption, .panel > svg, .player").filter(visible=True)
        expect(page.locator(".waiting")).to_contain_text("needs Python")
        assert numbers.count() == 0
        page.route("**/worker.js", lambda route: route.abort())
        page.get_by_role("button", name="Draw it").press("Enter")
        expect(page.locator(".waiting")).to_contain_text("could not be drawn")
        assert numbers.count() == 0
        page.get_by_role("button", name="Save this figure").click()
        page.get_by_role("button", name="SVG").click()
        expect(page.locator(".save")).to_contain_text("have not been drawn yet")
        page.unroute("**/worker.js")
        held = []
        page.route("**/worker.js", lambda route: held.append(route))
        with page.expect_request("**/worker.js"):
            page.locator(".waiting").get_by_role("button", name="Try again").press("Enter")
        expect(page.locator(".waiting")).to_contain_text("Waiting for Python")
        assert numbers.count() == 0
        page.unroute("**/worker.js")
        expect(page.locator("figcaption")).to_be_visible()
        expect(page.locator("figcaption")).to_have_text(explorers.welcome.queue(capacity=2).caption)
        page.get_by_role("button", name="New run").click()
        page.wait_for_url("**queue.run=*")


@pytest.mark.xdist_group("sample")
def test_a_lecturer_takes_an_explorer_from_its_chapter_to_a_courses_page(browser, tmp_path):
    with reading(browser, sample()) as reader, served(tmp_path) as course:
        page = reader.page
        reader.open("book/sample.html")
        explorer = page.locator("#explore-powers")
        slider, caption = explorer.get_by_role("slider"), explorer.locator("figcaption")
        slider.press("ArrowRight")
        page.locator("h2 .headerlink").first.dispatch_event("click")
        slider.press("End")
        expect(caption).to_contain_text("The last is 1024,")
        page.wait_for_url("**power=5*")
        page.go_back()
        expect(caption).to_contain_text("The last is 64,")
        assert page.url.endswith("sample.html?powers.power=3")
        assert {"Growth", "60"} <= words(save(reader, explorer, "SVG"))
        chart = page.locator("figure.chart").first
        labels = set(chart.locator("svg text").all_text_contents())
        assert labels
        assert labels <= words(save(reader, chart, "SVG"))

        page.add_init_script(f"if (top === window) {SAVE_DATA}; else {{ {NO_STORAGE} }}")
        explorer.get_by_role("link", name="Own page").click()
        page.wait_for_url("**/explore/sample.powers.html?powers.power=3")
        back = page.get_by_role("link", name="In the book").evaluate("link => link.href")
        assert back == f"{reader.address}book/sample.html?powers.power=3#explore-powers"
        page.get_by_role("button", name="Embed").press("Enter")
        code = page.get_by_role("textbox").input_value()

        (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{code}', "utf-8")
        page.goto(course)
        frame, entries = page.frame_locator("iframe"), page.evaluate("history.length")
        expect(frame.locator("figcaption")).to_contain_text("The last is 64,")
        frame.get_by_role("slider").press("Home")
        frame.get_by_role("button", name="Dark").click()
        expect(frame.locator("figcaption")).to_contain_text("The last is 4,")
        page.frames[1].wait_for_function("location.search === '?powers.power=1&theme=dark'")
        assert (page.url, page.evaluate("history.length")) == (course, entries)
        expect(frame.get_by_role("link", name="In the book")).to_have_attribute("target", "_blank")
        assert reader.problems == [f"a request to {course}"]


@pytest.mark.xdist_group("sample")
def test_an_own_page_is_kept_offline_with_its_chapter(browser):
    with hosting({"/": sample()}) as host, browser.new_context() as context:
        context.add_init_script(SAVE_DATA)
        page = Reader(context, host.origin).page
        page.goto(f"{host.origin}/book/sample.html")
        expect(page.locator(".offline")).to_have_attribute("data-state", "page")
        host.down = True
        page.get_by_role("link", name="Own page").press("Enter")
        expect(page.locator("main.explorer .panel > svg")).to_be_visible()


def test_a_matplotlib_picture_saves_as_a_drawing_unless_it_has_too_many_marks(without_python):
    reader = without_python
    reader.page.set_viewport_size({"width": 1280, "height": 720})
    reader.open("book/index.html")
    for count, held in [(10, "path"), (MAX_MARKS + 1, "image")]:
        figure = Figure(figsize=(3, 2))
        figure.subplots().scatter(range(count), range(count))
        html = to_html({"output_type": "display_data", "data": pictures(figure)})
        results = reader.page.locator(".results").first
        results.evaluate("(results, html) => results.insertAdjacentHTML('beforeend', html)", html)
        picture = results.locator(".picture").last
        svg = ElementTree.parse(save(reader, picture, "SVG").path())
        assert [tag for tag in ["path", "image"] if svg.findall(f".//{{*}}{tag}")] == [held]
        with open(save(reader, picture, "PNG").path(), "rb") as file:
            assert imread(file, format="png").shape[1] == picture.locator("img").evaluate(
                "image => image.naturalWidth"
            )
