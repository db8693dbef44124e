"""The libraries that the site carries: Pyodide, wheels, d3, MathJax, CodeMirror and a font.

It also carries Observable Plot, which makes only the figures' tooltips. npm and pip fetch them all
once, into a cache, and check them against the hashes in pins/.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

PINS = Path(__file__).with_name("pins")
CDN = "https://cdn.jsdelivr.net"
FONT = "@fontsource-variable/source-serif-4"
PYTHON = "3.14"
PLATFORM = ["--platform", "pyemscripten_2026_0_wasm32", "--python-version", PYTHON]

FILES = {
    "pyodide": ["pyodide.mjs", "pyodide.asm.*", "pyodide-lock.json"],
    "@observablehq/plot": ["dist/plot.umd.min.js"],
    "d3": ["dist/d3.min.js"],
    "mathjax": ["es5/tex-chtml.js", "es5/*/**/*.*"],
    FONT: ["wght*.css", "files/*-wght-*"],
}
"""The files that the site needs, of each npm package."""

EDITOR = {
    **{
        f"@codemirror/{name}": "dist/index.js"
        for name in [
            "autocomplete",
            "commands",
            "lang-python",
            "language",
            "state",
            "streamparser",
            "view",
        ]
    },
    **{f"@lezer/{name}": "dist/index.js" for name in ["common", "highlight", "lr", "python"]},
    "@marijn/find-cluster-break": "src/index.js",
    "crelt": "index.js",
    "style-mod": "src/style-mod.js",
    "w3c-keyname": "index.js",
}
"""CodeMirror's modules, which the page finds through an import map."""

IMPORTED_AS = {"markdown_it_py": "markdown_it"}


def digest(paths: Iterable[Path]) -> str:
    """Return a short name that changes when any of these files does."""
    summary = hashlib.sha256()
    for path in sorted(paths):
        summary.update(path.name.encode() + path.read_bytes())
    return summary.hexdigest()[:12]


def version(package: str) -> str:
    lock = json.loads((PINS / "package-lock.json").read_text(encoding="utf-8"))
    return lock["packages"][f"node_modules/{package}"]["version"]


def distribution() -> str:
    """Return the address of Pyodide's packages, for an import that the site does not carry."""
    return f"{CDN}/pyodide/v{version('pyodide')}/full/"


def cache() -> Path:
    """Return the folder that keeps what has been fetched or compiled from one build to the next."""
    return Path(os.environ.get("MARKOV_LESSONS_CACHE") or user_cache_path("markov-lessons"))


def npm_modules() -> Path | None:
    """Return the folder that holds the npm packages, or None without npm."""
    folder = _cached([PINS / "package.json", PINS / "package-lock.json"], _npm)
    return folder / "node_modules" if folder else None


def wheels() -> dict[str, Path]:
    """Return each wheel by the name under which it is imported. Without pip there are none."""
    folder = _cached([PINS / "wheels.txt"], _pip)
    found = {path.name.partition("-")[0]: path for path in folder.glob("*.whl")} if folder else {}
    return {IMPORTED_AS.get(name, name): found[name] for name in sorted(found)}


def install_scripts(modules: Path | None, static: Path) -> dict[str, str]:
    """Copy the npm packages under `static`, and return their addresses.

    Without `modules`, the addresses are those of the same versions on a public CDN.
    """
    root = "parts" if modules else f"{CDN}/npm"
    addresses = {package: f"{root}/{package}@{version(package)}/" for package in [*FILES, *EDITOR]}
    if modules is None:
        return addresses
    for package, patterns in (FILES | {name: [file] for name, file in EDITOR.items()}).items():
        source = modules / package
        for pattern in [*patterns, "LICENSE*"]:
            for file in source.glob(pattern):
                copy(file, static / addresses[package] / file.relative_to(source))
    return addresses


def _npm() -> list[str] | None:
    npm = shutil.which("npm")
    return [npm, "ci", "--ignore-scripts", "--no-audit", "--no-fund"] if npm else None


def _pip() -> list[str] | None:
    options = ["--no-deps", "--only-binary=:all:", *PLATFORM, "--requirement", "wheels.txt"]
    return [sys.executable, "-m", "pip", "download", *options] if find_spec("pip") else None


def _cached(pins: list[Path], client: Callable[[], list[str] | None]) -> Path | None:
    """Return the cached folder in which the client's command ran on these pins."""
    folder = cache() / digest(pins)
    if folder.exists():
        return folder
    if (command := client()) is None:
        return None
    cache().mkdir(parents=True, exist_ok=True)
    # The folder gets its name only when it is complete, so an interrupted fetch leaves nothing.
    with TemporaryDirectory(dir=cache()) as scratch:
        work = Path(scratch, "work")
        for pin in pins:
            copy(pin, work / pin.name)
        run = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace")
        if run.returncode:
            raise OSError(
                "the first build needs the network, to fetch the parts of the live page. "
                f"`{' '.join(command)}` failed:\n{run.stderr[-1500:]}"
            )
        if not folder.exists():
            work.rename(folder)
    return folder


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
