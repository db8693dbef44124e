"""Reading with no network, and changes of version. A host that is down stands for no network."""

import shutil
from contextlib import contextmanager

import pytest
from browser.hosts import hosting
from browser.reader import PATIENCE, SAVE_DATA, Reader
from browser.sites import sample
from playwright.sync_api import expect

from markov_lessons.site.building import offline

pytestmark = pytest.mark.xdist_group("sample")
expect.set_options(timeout=PATIENCE / 3)

PAGE, OTHER = "book/sample.html", "book/bibliography.html"


def edition(folder, word):
    """A copy of the sample in which pages, scripts and two files of a new feature hold `word`."""
    site = shutil.copytree(sample(), folder / word)
    (scripts,) = site.glob("_static/live/*")
    for page in site.rglob("*.html"):
        html = page.read_text(encoding="utf-8").replace(scripts.name, word)
        page.write_text(html.replace("<body", f'<body data-edition="{word}"'), encoding="utf-8")
    scripts.rename(scripts.with_name(word))
    for name in ["feature.json", "rare.pdf"]:
        (site / name).write_text(word)
    offline.prepare(site, f"live/{word}/")
    return site


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    return {word: edition(folder, word) for word in ["first", "second"]}


@contextmanager
def visiting(browser, sites, start_python=False):
    with hosting(sites) as host, browser.new_context() as context:
        if not start_python:
            context.add_init_script(SAVE_DATA)
        reader = Reader(context, f"{host.origin}/")
        yield reader, host


def reaches(page, state):
    expect(page.locator(".offline")).to_have_attribute("data-state", state)


def visit(page, host, path, state="page"):
    page.goto(f"{host.origin}/{path}")
    reaches(page, state)


def fetched(page, path):
    script = "path => fetch(path).then(r => r.ok ? r.text() : r.status, () => 'failed')"
    return page.evaluate(script, f"../{path}")


def shown(page):
    return page.locator("body").get_attribute("data-edition"), fetched(page, "feature.json")


def versions(page):
    return len([name for name in page.evaluate("caches.keys()") if not name.endswith("notes")])


def test_a_visited_page_works_offline_with_its_editor_and_python(browser):
    with visiting(browser, {"/some/course/": sample()}, start_python=True) as (reader, host):
        page = reader.page
        reader.open(f"some/course/{PAGE}")
        page.locator(".explorer").scroll_into_view_if_needed()
        reaches(page, "python")
        host.down = True
        reader.open(f"some/course/{PAGE}?powers.power=3")
        page.locator(".explorer").scroll_into_view_if_needed()
        expect(page.locator(".explorer figcaption")).to_contain_text("The last is 64")
        expect(page.locator("mjx-container").first).to_be_visible()
        cell = reader.cell("a = 0.25")
        reader.edit(cell, "import sympy\nprint(sympy.sqrt(8))")
        assert reader.run(cell) == "2*sqrt(2)"
        assert '"cells"' in fetched(page, "book/sample.ipynb")
        reaches(page, "python")
        assert reader.problems == []
        page.goto(f"{host.origin}/some/course/{OTHER}")
        expect(page.get_by_role("heading")).to_have_text("This page has not been kept")
        page.get_by_role("link", name="the front page").click()
        page.wait_for_url("**/book/index.html")
        reaches(page, "python")


def test_the_button_keeps_the_whole_book_and_carries_on_after_a_failure(browser, editions):
    with visiting(browser, {"/": editions["first"]}) as (reader, host):
        page = reader.page
        visit(page, host, OTHER)
        host.faults["pyodide.asm.wasm"] = "cut"
        page.get_by_role("button", name="Keep the whole book").click()
        expect(page.locator(".offline")).to_contain_text("the connection broke")
        host.faults.clear()
        page.locator(".offline").get_by_role("button", name="Try again").click()
        reaches(page, "book")
        host.down = True
        visit(page, host, PAGE, "book")
        assert fetched(page, "rare.pdf") == "first"
        page.locator(".explorer").get_by_role("slider").press("End")
        expect(page.locator(".explorer figcaption")).to_contain_text("The last is 1024")


def test_a_new_version_replaces_the_old_one_whole_and_never_mixes_with_it(browser, editions):
    with visiting(browser, {"/": editions["first"]}) as (reader, host):
        old, new = reader.page, reader.page.context.new_page()
        visit(old, host, OTHER)
        visit(old, host, PAGE)

        # The second version cannot be fetched whole, so offline there is still only the first.
        host.sites["/"], host.faults["bibliography.html"] = editions["second"], "cut"
        visit(new, host, PAGE, "error")
        assert (shown(old), shown(new)) == (("first", "first"), ("second", "second"))
        host.down = True
        visit(new, host, PAGE)
        assert shown(new) == ("first", "first")

        host.down, host.faults, host.requests = False, {}, []
        visit(new, host, PAGE)
        assert not [path for path in host.requests if "/parts/" in path], "These have not changed."
        reaches(old, "replaced")
        assert (shown(old), shown(new)) == (("first", "first"), ("second", "second"))
        assert (fetched(old, "rare.pdf"), fetched(new, "rare.pdf")) == (409, "second")

        host.down = True
        old.get_by_role("button", name="Reload").click()
        reaches(old, "page")
        visit(new, host, OTHER)
        assert shown(old) == shown(new) == ("second", "second")
        assert versions(new) == 1


def test_two_sites_on_one_host_keep_apart_even_if_one_lies_inside_the_other(browser, editions):
    sites = {"/": editions["first"], "/inner/": editions["second"]}
    with visiting(browser, sites) as (reader, host):
        for host.down in [False, True]:
            for folder, word in [("", "first"), ("inner/", "second")]:
                visit(reader.page, host, folder + OTHER)
                assert shown(reader.page) == (word, word)
        assert versions(reader.page) == 2


def test_a_host_that_rewrites_pages_or_goes_silent_does_no_harm(browser, editions):
    with visiting(browser, {"/": editions["first"]}) as (reader, host):
        host.changes["*.html"] = lambda html: html + b"<!-- added by the host -->"
        visit(reader.page, host, OTHER)
        host.faults["*.html"] = "silent"
        visit(reader.page, host, f"{OTHER}?again")
        assert shown(reader.page) == ("first", "first")


def test_without_https_the_page_says_that_it_cannot_be_kept(browser):
    def from_disk(route):
        path = route.request.url.removeprefix("http://book.test/").partition("?")[0]
        route.fulfill(path=sample() / path)

    with browser.new_context() as context:
        context.route("**", from_disk)
        page = context.new_page()
        page.goto(f"http://book.test/{OTHER}")
        expect(page.locator(".offline")).to_contain_text("this site does not use HTTPS")
        expect(page.locator(".offline button")).to_be_hidden()
