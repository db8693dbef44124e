"""Chromium lays the manuscript out and prints it; pypdf finds its pages and adds bookmarks."""

import os
import shutil
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Error, Page, Playwright, sync_playwright
from pypdf import PdfReader, PdfWriter

from ...locations import PACKAGE
from ..serving import open_server
from .manuscript import Manuscript, assemble

LAYOUT = PACKAGE / "site" / "page" / "printing"
BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
# Hinting would round each letter's width to a pixel of the screen.
SWITCHES = ["--disable-gpu", "--font-render-hinting=none"]
MIN_CHROMIUM = 131
"""The first Chromium that prints in the margins of a page."""
ADVICE = (
    f"Printing needs Chromium {MIN_CHROMIUM} or later. Run "
    f"`{sys.executable} -m playwright install --with-deps chromium`, or on Debian "
    "`sudo apt install chromium`, or set CHROMIUM to the path of Chrome or Chromium."
)
# Only what Sphinx has marked as a formula is typeset, and only when layout.js asks.
MATHJAX = """window.MathJax = {
  startup: { typeset: false },
  options: { processHtmlClass: "math", menuOptions: { settings: { assistiveMml: false } } },
}"""
FILL_CONTENTS = """pages => {
  for (const line of document.querySelectorAll(".contents a"))
    line.lastChild.textContent = pages[line.hash.slice(1)];
}"""


def print_book(site: Path, pdf: Path, only: Collection[str] | None = None) -> int:
    """Write the book that was built into `site` as `pdf`, and return its number of pages."""
    with chromium() as browser:
        manuscript = assemble(site, only)
        with _laid_out(browser, site, manuscript) as page:
            numbers = _page_numbers(_print(page), manuscript)
            page.evaluate(FILL_CONTENTS, numbers)
            printed = _print(page)
    if _page_numbers(printed, manuscript) != numbers:
        raise ValueError("Numbering the contents moved the pages, so its numbers would be wrong.")
    book = PdfWriter(clone_from=printed)
    parents: dict[int, Any] = {}
    for heading in manuscript.headings:
        parents[heading.level] = book.add_outline_item(
            title=f"{heading.number} {heading.title}".strip(),
            page_number=numbers[heading.anchor] - 1,
            parent=parents.get(heading.level - 1),
            is_open=heading.level == 0,
        )
    book.add_metadata({"/Title": manuscript.title, "/Author": manuscript.author})
    book.page_mode = "/UseOutlines"
    pdf.parent.mkdir(parents=True, exist_ok=True)
    book.write(pdf)
    return len(book.pages)


def find_chromium(playwright: Playwright) -> str | None:
    """Return the path of the browser that CHROMIUM names, or else of any installed Chromium."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else BROWSERS
    paths = [*map(shutil.which, names), playwright.chromium.executable_path]
    return next((path for path in paths if path and Path(path).exists()), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start a Chromium that can print the book. Any failure of the browser becomes a ValueError."""
    with sync_playwright() as playwright:
        if (named := os.environ.get("CHROMIUM")) and not shutil.which(named):
            raise ValueError(f"CHROMIUM is set to {named}, which is not a program. {ADVICE}")
        if (path := find_chromium(playwright)) is None:
            raise ValueError(ADVICE)
        try:
            browser = playwright.chromium.launch(executable_path=path, args=SWITCHES)
        except Error as error:
            cause = error.message.splitlines()[0]
            raise ValueError(f"{path} did not start ({cause}). {ADVICE}") from None
        if int(browser.version.partition(".")[0]) < MIN_CHROMIUM:
            raise ValueError(f"{path} is version {browser.version}. {ADVICE}")
        try:
            yield browser
        except Error as error:
            raise ValueError(f"Chromium could not print the book: {error.message}") from None


@contextmanager
def _laid_out(browser: Browser, site: Path, manuscript: Manuscript) -> Iterator[Page]:
    """Open the manuscript as a page of the site, without writing to the site."""
    with open_server(site, port=0) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            page = browser.new_page()
            page.set_default_timeout(600_000)
            page.emulate_media(media="print")
            page.add_init_script(MATHJAX)
            address = f"http://127.0.0.1:{server.server_port}/manuscript"
            page.route(
                address, lambda route: route.fulfill(body=manuscript.html, content_type="text/html")
            )
            page.goto(address)
            page.add_style_tag(path=LAYOUT / "print.css")
            page.add_script_tag(path=LAYOUT / "layout.js")
            if faults := page.evaluate("layOut({ floats: true })"):
                raise ValueError("\n".join(["The book cannot be printed as it is:", *faults]))
            yield page
        finally:
            server.shutdown()


def _print(page: Page) -> PdfReader:
    return PdfReader(BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))


def _page_numbers(printed: PdfReader, manuscript: Manuscript) -> dict[str, int]:
    """Return the page of each heading. Chromium names a destination for every linked id."""
    places = printed.named_destinations
    return {
        heading.anchor: 1 + (printed.get_destination_page_number(places[f"/{heading.anchor}"]) or 0)
        for heading in manuscript.headings
    }
