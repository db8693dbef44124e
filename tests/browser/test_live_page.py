"""What a reader can do on a page, tried on the sample chapter."""

import pytest
from browser.reader import PATIENCE, SAVE_DATA, reading
from browser.sites import sample
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("sample")
expect.set_options(timeout=PATIENCE / 3)

PAGE = "book/sample.html"


@pytest.fixture(scope="module")
def visit(browser):
    """One visit, and so one start of Python, for the tests that leave it in working order."""
    with reading(browser, sample(), permissions=["clipboard-read", "clipboard-write"]) as reader:
        reader.open(PAGE)
        reader.unfold()
        yield reader


@pytest.fixture
def reader(visit):
    yield visit
    for button in visit.page.locator("button.restore:not([hidden])").element_handles():
        button.click()
        button.wait_for_element_state("hidden")
    for button in visit.page.locator("button.delete").element_handles():
        button.click()
    problems, visit.problems[:] = list(visit.problems), []
    assert problems == []


def test_a_move_made_while_python_loads_is_honoured_and_nothing_jumps(browser):
    with reading(browser, sample()) as reader:
        reader.page.add_init_script(SAVE_DATA)
        reader.open(f"{PAGE}?powers.scale=log&powers.power=99")
        explorer = reader.page.locator(".explorer")
        explorer.scroll_into_view_if_needed()
        expect(explorer.get_by_label("scale", exact=False).first).to_have_value("1")
        expect(explorer.get_by_role("slider")).to_have_attribute("aria-valuetext", "2")
        place = "e => [e.offsetTop, e.offsetHeight]"
        before = explorer.evaluate(place)
        assert (explorer.get_attribute("data-state"), reader.page.workers) == ("idle", [])
        for key in ["Home", "End"]:
            explorer.get_by_role("slider").press(key)
        assert explorer.get_attribute("data-state") == "loading"
        expect(reader.page.get_by_role("progressbar")).to_be_visible()
        expect(explorer.locator("figcaption")).to_have_text("The last is 1024, on a log scale.")
        expect(explorer).to_have_attribute("data-state", "live")
        assert explorer.evaluate(place) == before
        assert reader.problems == []


def test_a_cell_runs_those_above_and_passes_an_intended_error(reader):
    cell = reader.cell("mind the gap")
    output = reader.run(cell)
    assert output.startswith("<b>text</b> costs $1 or $2; a is 0.25")
    assert "UserWarning: mind the gap" in output
    assert cell.locator("figure.chart .panel > svg").count() == 1
    assert "sums to 0.9" in reader.outcome(reader.cell("0.4]"))
    machine = reader.page.locator(".tag_needs-machine")
    assert machine.locator("button.run").count() == 0
    assert "download the notebook" in machine.inner_text()


def test_sympy_and_markdown_are_fetched_when_needed_and_typeset(reader):
    cell = reader.cell("import sympy")
    reader.run(cell)
    assert cell.get_attribute("data-state") == "done"
    assert cell.locator(".results mjx-container").count() == 2
    assert cell.locator(".results strong").inner_text() == "Half"


def test_settings_go_into_the_address_and_reset_takes_them_out(reader):
    explorer = reader.page.locator(".explorer")
    explorer.get_by_role("slider").press("ArrowRight")
    expect(explorer.locator("figcaption")).to_contain_text("The last is 64")
    explorer.get_by_role("button", name="Copy link").click()
    expect(explorer.locator(".share")).to_have_text("Copied")
    link = reader.page.evaluate("navigator.clipboard.readText()")
    assert link == f"{reader.address}{PAGE}?powers.power=3#explore-powers"
    explorer.locator("circle").last.hover(force=True)
    expect(explorer.locator("[aria-label=tip]")).to_contain_text("nᵏ: 64")
    assert explorer.locator("[aria-label=tip]").evaluate("tip => !tip.closest('[clip-path]')")
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer.locator("figcaption")).to_contain_text("The last is 16")
    reader.page.wait_for_function("location.search === ''")


def test_an_edited_explorer_is_live_and_restore_brings_back_the_original(reader):
    cell = reader.cell("def powers")
    reader.edit(cell, cell.get_attribute("data-source").replace("[1, 2, 3, 4]", "[1, 10]"))
    reader.page.keyboard.press("ControlOrMeta+Enter")
    expect(cell.locator("figcaption")).to_contain_text("The last is 100,")
    cell.get_by_role("slider").press("ArrowRight")
    expect(cell.locator("figcaption")).to_contain_text("The last is 1000,")
    cell.locator("button.reset").click()
    reader.page.wait_for_function("location.search === ''")
    cell.locator("button.restore").click()
    expect(cell.locator("figcaption")).to_contain_text("The last is 16,")
    cell.get_by_role("slider").press("Home")
    expect(cell.locator("figcaption")).to_contain_text("The last is 4,")


def test_a_solution_neither_runs_nor_disturbs_another(reader):
    twice, again = reader.cell("a = 2 * a"), reader.cell("chain.matrix[0, 1]")
    reader.edit(again, "a")
    assert reader.run(again) == "0.25"
    assert twice.get_attribute("data-state") == "idle"
    assert (reader.run(twice), reader.run(again)) == ("0.5", "0.25")


def note(cell):
    return cell.locator(".note")


def test_every_exercise_has_a_cell_that_disturbs_nothing(reader):
    attempt, solution = reader.page.locator("#try-ex-twice"), reader.cell("a = 2 * a")
    expect(reader.page.locator(".exercise + .cell")).to_have_count(2)
    reader.edit(attempt, "a = a + 100\na")
    assert (reader.run(attempt), reader.run(attempt)) == ("100.25", "100.25")
    assert reader.run(solution) == "0.5"
    expect(note(attempt)).to_have_text("Done")
    reader.edit(attempt, "#")


def test_an_output_is_true_or_marked_as_out_of_date(reader):
    first, later = reader.cell("a = 0.25"), reader.cell("mind the gap")
    reader.run(later)
    reader.edit(first, first.get_attribute("data-source").replace("0.25", "0.75"))
    expect(reader.page.locator(".outdated").first).to_have_id(first.get_attribute("id"))
    expect(note(later)).to_contain_text("Out of date: the cell “import markov_lessons as ml”")
    assert "a is 0.75" in reader.run(later)
    expect(note(later)).to_have_text("Done")
    reader.run(first)
    expect(note(later)).to_contain_text("Out of date")
    reader.run(later)
    reads = reader.cell("my-chain.csv")
    reader.run(reads)
    file = {"name": "<i>mine.csv", "mimeType": "text/csv", "buffer": b"from,to"}
    reader.page.get_by_label("Open a file of your own").set_input_files(file)
    expect(reader.page.locator(".open-file p")).to_contain_text("<i>mine.csv is open")
    expect(note(reads)).to_have_text("Out of date: you have opened a file since.")
    expect(note(later)).to_have_text("Done")
    assert reader.run(reads) == "from,to"


def test_an_error_holds_up_only_what_needs_it_and_is_named_there(reader):
    first, later = reader.cell("a = 0.25"), reader.cell("mind the gap")
    reader.edit(first, "x = 1\n1 / 0")
    reader.run(unrelated := reader.cell("my-chain.csv"))
    expect(note(unrelated)).to_have_text("Done")
    assert reader.outcome(first) == "line 2: 1 / 0\nZeroDivisionError: division by zero"
    assert "NameError" in reader.run(later)
    expect(note(later)).to_have_text("Error. This cell needs the cell “x = 1”, which has an error.")
    assert note(later).locator("a").get_attribute("href") == f"#{first.get_attribute('id')}"


def test_python_behaves_as_in_jupyter_in_an_added_cell(reader):
    reader.cell("a = 0.25").get_by_role("button", name="Add cell").press("Enter")
    cell = reader.page.locator(".cell[id^=added-]")
    cell.locator(".cm-focused").wait_for()
    reader.page.keyboard.insert_text("%matplotlib inline\n!pip install x\n%time y = 4 * a\ny")
    assert reader.run(cell).endswith("1.0")
    reader.edit(cell, "import numpy as np\nN = np.arange(10, 101, 30)\n1 / (1 + 2 ** (N // 2))")
    assert "8.88178420e-16" in reader.run(cell)
    reader.edit(cell, "import numpy as np\nprint(np.sum(np.arange(100000)))")
    assert reader.run(cell) == "4999950000"
    reader.edit(cell, "open('mine.csv', 'w').write('a,b');")
    assert reader.run(cell) == "Download mine.csv"
    assert reader.download("a[download='mine.csv']").path().read_text() == "a,b"
    reader.edit(cell, "for n in range(2000):\n    print(n)\n'the value'")
    assert reader.run(cell).split()[-3:] == ["1999", "'the", "value'"]
    reader.edit(cell, "import time\ntime.sleep(0.5)\nprint('once')")
    cell.locator("button.run").dblclick()
    assert (reader.outcome(cell), note(cell).inner_text()) == ("once", "Done")


def test_an_endless_cell_is_named_and_once_stopped_holds_up_nothing(reader):
    loop, later = reader.cell("mind the gap"), reader.cell("my-chain.csv")
    reader.page.get_by_label("Open a file of your own").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": b"a,b"}
    )
    reader.edit(loop, "while True:\n    print('again')")
    loop.locator("button.run").click()
    expect(loop.locator(".results")).to_contain_text("too long to show")
    later.locator("button.run").click()
    expect(note(later)).to_have_text("Waiting for the cell “while True:”…")
    loop.get_by_role("button", name="Stop").click()
    expect(note(loop)).to_contain_text("Stopped. Other cells go on without it")
    assert reader.run(later) == "a,b"  # The reader's file has outlived the worker.
    reader.page.reload()
    reader.unfold()
    assert reader.run(later) == "no file yet"
    expect(loop.locator(".results")).to_be_empty()  # The book's output is not under this code.


def test_a_page_opened_as_a_file_shows_everything_and_says_how_to_serve_it(browser):
    with reading(browser, sample()) as reader:
        reader.page.goto((sample() / PAGE).as_uri())
        expect(reader.page.locator(".still-notice")).to_be_visible()
        expect(reader.page.locator("mjx-container").first).to_be_visible()
        reader.page.locator(".explorer img").scroll_into_view_if_needed()
        reader.page.wait_for_function("document.querySelector('.explorer img').naturalWidth > 0")
        expect(reader.page.get_by_role("slider")).to_be_disabled()
        expect(reader.page.locator("button.run:visible")).to_have_count(0)


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 375)])
def test_the_page_meets_wcag_and_fits_the_screen(browser, scheme, width):
    screen = {"color_scheme": scheme, "viewport": {"width": width, "height": 800}}
    with reading(browser, sample(), **screen) as reader:
        reader.page.add_init_script(SAVE_DATA)
        reader.open(PAGE)
        reader.unfold()
        reader.cell("def powers").locator("button.edit").press("Enter")
        reader.page.locator(".cm-content").wait_for()
        assert reader.page.locator("html").get_attribute("data-theme") == scheme
        assert reader.violations() == []
        assert not reader.overflows()


def test_the_menu_opens_on_a_phone_and_search_finds_a_theorem(browser):
    with reading(browser, sample(), viewport={"width": 375, "height": 700}) as reader:
        reader.open("book/index.html")
        reader.page.locator(".primary-toggle").click()
        expect(reader.page.locator("dialog[open]")).to_contain_text("Bibliography")
        reader.open("search.html?q=switch")
        expect(reader.page.locator("#search-results")).to_contain_text("Everything a chapter")
        assert reader.problems == []
