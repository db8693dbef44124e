"""A lecturer chooses what a problem sheet shows, and prints it."""

import re
import unicodedata
from io import BytesIO

import pytest
from browser.reader import reading
from browser.sites import book
from pypdf import PdfReader

pytestmark = pytest.mark.xdist_group("problem-sheets")


@pytest.fixture(scope="module")
def reader(browser):
    with reading(browser, book(), color_scheme="dark") as reader:
        yield reader
        assert reader.problems == []


def opened(reader, address):
    reader.page.goto(f"{reader.address}sheets/{address}")
    reader.page.wait_for_selector("html.set")
    return reader.page


def titles(page, within):
    return [t.strip() for t in page.locator(f"{within} .caption-number:visible").all_inner_texts()]


def test_the_choices_change_the_sheet_and_are_kept_in_its_address(reader):
    page = opened(reader, "aggregation.html")
    assert page.locator(".hint:visible").count() == 0
    assert titles(page, ".cited") == ["Algorithm 13.6", "Theorem 13.3", "Example 13.10"]
    for number in ["13.1", "13.2", "13.4", "13.6"]:
        page.get_by_label(number).press("Space")
    page.get_by_label("Give the hints").check()
    page.get_by_label("A line of your own").fill("<b>Due</b> & \\(x\\)")
    page.get_by_role("link", name="with solutions").click()
    page.wait_for_url("**/aggregation.solutions.html?*")
    page.wait_for_selector("html.set")
    assert titles(page, ".question") == ["Exercise 13.3", "Exercise 13.5"]
    assert titles(page, ".cited") == ["Exercise 13.2", "Theorem 13.3"]
    assert page.locator(".hint:visible").count() == page.locator(".solution:visible").count() == 2
    assert page.inner_text(".own-line") == "<b>Due</b> & \\(x\\)"
    assert reader.violations() == []


def test_an_address_of_the_first_format_opens_and_a_mistake_in_it_is_named(reader):
    page = opened(reader, "queues.html?format=1&only=ex-queues-climb+ex-gone&hints=yes&cited=no")
    assert titles(page, "main") == ["Exercise 7.6"]
    assert page.locator(".hint:visible").count() == 1
    assert "“ex-gone”" in page.inner_text("[role=status]")
    page.get_by_label("7.6").uncheck()
    assert page.get_by_role("button", name="Print").is_disabled()


def test_a_sheet_prints_on_a4_and_letter_and_fits_a_phone(reader):
    page = opened(reader, "chains.solutions.html")
    assert page.inner_text("[role=status]") == ""
    assert page.locator(".solution .panel > svg").count() == 1
    assert page.evaluate("getComputedStyle(document.querySelector('main')).color") == "rgb(0, 0, 0)"
    for paper, width in {"A4": 595, "Letter": 612}.items():
        pages = PdfReader(BytesIO(page.pdf(format=paper, prefer_css_page_size=True))).pages
        assert abs(pages[0].mediabox.width - width) < 2
        texts = ["".join(unicodedata.normalize("NFKC", p.extract_text()).split()) for p in pages]
        for n, text in enumerate(texts, 1):
            assert "MarkovLessons" in text
            assert f"{n}of{len(pages)}" in text
        assert not re.findall(r"Backtothebook|Givethehints|Hint|\\[(\[]", "".join(texts))
        assert "withyesterday0.130" in "".join(texts)  # The output of a solution's cell.
        for start, end in [("Exercise1.2(", "Wednesdaymorning?"), ("Exercise1.9(", "Comparethe")]:
            assert any(end in text.partition(start)[2] for text in texts)  # On one page.
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
