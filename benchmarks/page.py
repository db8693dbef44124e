"""The live page in Chromium: its weight, and the start of its Python.

    make book && python benchmarks/page.py [SITE]

The first answer and `import sympy` are compared with a bare Pyodide that loads the same numpy and
sympy from source, in alternating runs with empty caches. The script fails if a limit is missed.
"""

import gzip
import statistics
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import sync_playwright

from markov_lessons import Table
from markov_lessons.site.building import third_party

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from browser.chromium import launch
from browser.hosts import hosting
from browser.reader import SAVE_DATA, Reader, reading

FRONT = "book/index.html"
STARTS = 3
MAX_RATIOS = {"First answer": 0.6, "import sympy": 0.3}
MAX_MEGABYTES = 1.5

FIRST_ANSWER = """async (explorer) => {
  const start = performance.now();
  explorer.dispatchEvent(new Event("pointerdown"));
  await reader.settled(explorer);
  return (performance.now() - start) / 1000;
}"""
IMPORT_SYMPY = """async () => {
  const main = document.querySelector("script[src*='/main.js']").src;
  const { python } = await import(new URL("python/python.js", main));
  const code = "import sys; assert 'sympy' not in sys.modules; import sympy";
  const start = performance.now();
  if (!(await python.call("run", ["benchmark", code]))) throw new Error(`${code} failed`);
  return (performance.now() - start) / 1000;
}"""
BARE_PYODIDE = """async ({ pyodide, numpy, mpmath, sympy }) => {
  const code = `const { loadPyodide } = await import("${pyodide}");
    const python = await loadPyodide({ packages: ["${numpy}"] });
    python.runPython("import numpy");
    postMessage({});
    await python.loadPackage(["${mpmath}", "${sympy}"]);
    python.runPython("import sympy");
    postMessage({});`;
  const script = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const worker = new Worker(script, { type: "module" });
  const next = async () => {
    const start = performance.now();
    await new Promise((resolve) => (worker.onmessage = resolve));
    return (performance.now() - start) / 1000;
  };
  return [await next(), await next()];
}"""


def open_at_rest(reader, name):
    """As a reader who saves data, so that Python starts at a touch and not before."""
    reader.page.add_init_script(SAVE_DATA)
    reader.open(name)
    reader.page.wait_for_load_state("networkidle")


def start_ratios(browser, site, name):
    """Print the times of the first answer and of `import sympy`, and return their two ratios."""
    wheels, pyodide = third_party.wheels(), third_party.npm_modules() / "pyodide"
    folders = {"/": site, "/pyodide/": pyodide, "/wheels/": wheels["numpy"].parent}
    ours, bare = [], []
    with hosting(folders) as host:
        sources = {module: f"{host.origin}/wheels/{wheel.name}" for module, wheel in wheels.items()}
        sources["pyodide"] = f"{host.origin}/pyodide/pyodide.mjs"
        for _ in range(STARTS):
            with first_visit(browser, host, name) as page:
                first = page.locator(".explorer").first.evaluate(FIRST_ANSWER)
                ours.append([first, page.evaluate(IMPORT_SYMPY)])
            with first_visit(browser, host, name) as page:
                bare.append(page.evaluate(BARE_PYODIDE, sources))
    ratios = {}
    for n, step in enumerate(MAX_RATIOS):
        mine, theirs = (statistics.median(run[n] for run in runs) for runs in (ours, bare))
        ratios[step] = mine / theirs
        print(f"{step}: {mine:.1f} s; bare Pyodide {theirs:.1f} s; ratio {mine / theirs:.2f}")
    return ratios


@contextmanager
def first_visit(browser, host, name):
    with browser.new_context(service_workers="block") as context:
        open_at_rest(reader := Reader(context, f"{host.origin}/"), name)
        yield reader.page


def megabytes(browser, site, name):
    """What a page transfers, gzipped, before Python is asked for."""
    with reading(browser, site) as reader:
        requests = []
        reader.page.on("request", lambda request: requests.append(request.url))
        open_at_rest(reader, name)
        reader.unfold()
        paths = {url.removeprefix(reader.address) for url in requests if url.startswith("http")}
        files = [site / unquote(urlsplit(path).path) for path in paths]
        return sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) / 1e6


def main(site):
    pages = sorted(site.glob("book/**/*.html"))
    names = [
        page.relative_to(site).as_posix()
        for page in pages
        if 'class="explorer"' in page.read_text(encoding="utf-8")
    ]
    with sync_playwright() as playwright:
        browser = launch(playwright)
        print(f"Chromium {browser.version}")
        ratios = start_ratios(browser, site, FRONT if FRONT in names else names[0])
        sizes = {name: megabytes(browser, site, name) for name in names}
    print(Table(["page", "MB gzipped, before Python"], sizes.items(), digits=3))
    missed = [name for name, size in sizes.items() if size > MAX_MEGABYTES]
    missed += [step for step, ratio in ratios.items() if ratio > MAX_RATIOS[step]]
    return f"Over the limit: {', '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else "_build/html").resolve()))
