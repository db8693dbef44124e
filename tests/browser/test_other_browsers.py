"""A student's main journeys in Firefox and in WebKit. Chromium has the detailed tests."""

import json
import os

import pytest
from browser import engines
from browser.engines import CONTROL, END, ENTER, SHIFT
from browser.hosts import hosting
from browser.sites import ROOT, sample

from markov_lessons.cli import main

pytestmark = pytest.mark.xdist_group("sample")

CHAPTER, HOMEWORK = "book/sample.html", "book/assignments/sample.html"
CELL = ".cell[data-source*='a = 0.25']"
# WebKit's test browser asks where to save a file, in a dialog that WebDriver cannot answer.
CATCH_DOWNLOAD = """void (HTMLAnchorElement.prototype.click = async function () {
  globalThis.downloaded = [this.download, await (await fetch(this.href)).text()];
})"""


@pytest.fixture(scope="module", params=["firefox", "webkit"])
def engine(request):
    installed = {"firefox": engines.firefox_program, "webkit": engines.has_webkit}[request.param]
    if not installed():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("This needs: sudo apt install firefox-esr webkit2gtk-driver xvfb xauth")
    return request.param


@pytest.fixture(scope="module")
def home(engine, tmp_path_factory):
    return tmp_path_factory.mktemp(engine)


@pytest.fixture(scope="module")
def window(engine, home):
    with getattr(engines, engine)(home) as window:
        yield window


@pytest.fixture(scope="module")
def host():
    with hosting({"/": sample()}) as host:
        yield host


def run(window, cell, code):
    window.click(f"{cell} button.edit")
    window.wait("document.activeElement.matches(arguments[0])", f"{cell} .cm-content")
    window.press([CONTROL, "a"], *code)
    window.wait_for_text(f"{cell} .cm-content", code)
    window.press([SHIFT, ENTER])


def test_a_slider_moves_and_with_no_network_an_edit_survives_and_the_search_works(window, host):
    window.open(f"{host.origin}/{CHAPTER}")
    window.type(".explorer input[type=range]:enabled", END)
    window.wait_for_text(".explorer figcaption", "The last is 1024")
    run(window, CELL, "6 * 7")
    window.wait_for_text(f"{CELL} .results", "42")
    window.wait_for_text(".offline", "This page works offline, with its Python")
    host.down = True
    try:
        window.reload()
        window.wait_for_text(CELL, "6 * 7")
        window.click(f"{CELL} button.run")
        window.wait_for_text(f"{CELL} .results", "42")
        window.press([CONTROL, "k"])
        window.type("dialog[open] input", "swich")
        window.wait_for_text(".search-status", "“switch”")
        window.click(".search-found a[href*='/book/sample.html']")
        window.wait_for_text("section mark", "witch")
    finally:
        host.down = False


def test_a_homework_question_is_checked_downloaded_and_graded(engine, window, host, home):
    window.open(f"{host.origin}/{HOMEWORK}")
    run(window, "#answer-q2", "product = lam * N")
    window.click("[data-check=q2] button.run")
    window.wait_for_text("[data-check=q2] .results", "✓ q2")
    folder = home / "downloads"
    if engine == "webkit":
        window.evaluate(CATCH_DOWNLOAD)
        window.click("button.hand-in")
        name, text = window.wait("globalThis.downloaded")
        folder.mkdir()
        (folder / name).write_text(text, encoding="utf-8")
    else:
        window.click("button.hand-in")
        assert engines.eventually(lambda: any(f.stat().st_size for f in folder.glob("*.ipynb")))
    assignment = ROOT / "tests" / "browser" / "sample" / HOMEWORK.replace(".html", ".md")
    main(["grade", str(assignment), str(folder), "--out", str(home / "grades")])
    (row,) = json.loads((home / "grades" / "grades.json").read_text(encoding="utf-8"))["rows"]
    assert row["marks"] == {"q1": 0, "q2": 1, "q3": 0, "q4": 0}
