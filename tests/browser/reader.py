"""A reader at a page of a site, who notes every error and every request to another origin."""

from contextlib import contextmanager
from pathlib import Path

from browser.sites import ROOT, served

PATIENCE = 180_000
SAVE_DATA = "Object.defineProperty(navigator, 'connection', {value: {saveData: true}})"
HELPERS = Path(__file__).with_name("reader.js")
AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"


class Reader:
    def __init__(self, context, address):
        self.address, self.problems = address, []
        context.set_default_timeout(PATIENCE)
        context.add_init_script(path=HELPERS)
        context.on("request", self._note_request)
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or error.message))
        self.page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))

    def _note_request(self, request):
        """The browser cannot reach another host (see chromium.py), but must not even try."""
        if not request.url.startswith((self.address, "file:", "blob:", "data:")):
            self.problems.append(f"a request to {request.url}")

    def open(self, path):
        self.page.goto(self.address + path)
        self.page.evaluate("MathJax.startup.promise")

    def unfold(self):
        self.page.evaluate("for (const d of document.querySelectorAll('details')) d.open = true")

    def cell(self, code):
        return self.page.locator(f".cell[data-source*={code!r}]").first

    def edit(self, cell, code):
        cell.locator("button.edit").click()
        cell.locator(".cm-content").press("ControlOrMeta+a")
        self.page.keyboard.insert_text(code)

    def download(self, control="a.notebook"):
        """Press a control that gives a file, and return the download."""
        with self.page.expect_download() as download:
            self.page.locator(control).press("Enter")
        return download.value

    def choose(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).press("Enter")
        chooser.value.set_files(path)

    def run(self, cell):
        cell.locator("button.run").click()
        return self.outcome(cell)

    def outcome(self, cell):
        """The cell's output, once it has stopped running."""
        cell.locator("button.run", has_text="Run").wait_for(state="attached")
        return cell.locator(".results").inner_text().strip()

    def violations(self, *rules):
        """What axe finds against WCAG 2.1 AA in both themes, or against the named rules alone."""
        self.page.evaluate(f"if (!globalThis.axe) {{ {AXE.read_text(encoding='utf-8')} }}")
        return self.page.evaluate("rules => reader.violations(rules)", list(rules))

    def overflows(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")


@contextmanager
def reading(browser, site, **options):
    options = {"service_workers": "block"} | options
    with served(site) as address, browser.new_context(**options) as context:
        yield Reader(context, address)
