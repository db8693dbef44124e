"""The subcommands `book` and `notebooks`. What only they need is imported when they run."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..locations import PACKAGE, book_sources
from .printing.pdf import check_printer, write_pdf

BUILDERS = ["jupyter_book", "markdownify", "sphinx_exercise", "sphinx_proof"]
PDF = "book.pdf"


def register(commands: Any) -> None:
    book = commands.add_parser("book", help="build the book, or a course's edition, as a web site")
    book.add_argument(
        "--course",
        type=Path,
        metavar="FILE",
        help="build the edition that this course file describes; OUT may hold an earlier build",
    )
    book.add_argument(
        "--all-solutions",
        action="store_true",
        help="with --course: show every solution, in a copy for tutors that is not to be published",
    )
    book.add_argument("--pdf", action="store_true", help=f"also print the book, as OUT/{PDF}")
    book.add_argument("--serve", action="store_true", help="serve OUT, after building it if empty")
    book.set_defaults(run=write_book)
    notebooks = commands.add_parser("notebooks", help="write the chapters as Jupyter notebooks")
    notebooks.set_defaults(run=write_notebooks)
    for command in [book, notebooks]:
        command.add_argument("out", type=Path, metavar="OUT", help="a new or empty folder")


def write_book(options: argparse.Namespace) -> None:
    out = options.out
    if options.course:
        _write_edition(options)
    elif options.all_solutions:
        raise ValueError("--all-solutions needs --course. The full book shows every solution.")
    elif options.serve and not options.pdf and (out / "_static" / "live").is_dir():
        print(f"{out} already holds the book. To build it afresh, name a new folder.")
    else:
        with _full_book_for(out, options.pdf) as site:
            shutil.copytree(site, out, dirs_exist_ok=True)
        print(f"The site is in {out}. Any static host can serve it, and so can --serve.")
    if options.serve:
        from .serving import serve

        serve(out)


def write_notebooks(options: argparse.Namespace) -> None:
    with _full_book_for(options.out) as site:
        shutil.copytree(site / "book", options.out, dirs_exist_ok=True, ignore=_all_but_notebooks)
    print(f"The notebooks are in {options.out}. Begin with index.ipynb.")


def _write_edition(options: argparse.Namespace) -> None:
    _check_installed()
    from .editions import mistakes, publishing, sources
    from .editions.course import read_course
    from .editions.full_book import FullBook, name_of

    out, for_tutors, book = options.out, options.all_solutions, FullBook(book_sources())
    course = read_course(options.course, book)
    if for_tutors:
        course = replace(course, solutions=course.chapters + course.exams)
    for assignment in course.assignments.values():
        if assignment.path.is_relative_to(out.resolve()):
            raise ValueError(
                f"{assignment.path} holds solutions, and would be published with {out}. "
                "Keep it outside that folder, or name another folder."
            )
    had_pdf = PDF in publishing.earlier_build(out, for_tutors)
    for remark in sources.remarks(course, book):
        print(remark)
    write = partial(sources.write_sources, course, book, pdf=PDF if options.pdf else "")
    with _built(write, out, options.pdf, partial(mistakes.in_assignments, course)) as site:
        others = publishing.publish(site, out, for_tutors)
    if had_pdf and not options.pdf:
        print(f"The earlier {PDF} has been removed. To print it afresh, build again with --pdf.")
    if others:
        print(f"These are not the edition's, and were left as they were: {', '.join(others)}.")
    if for_tutors:
        print(f"The tutors' copy is in {out}. It shows every solution, so do not publish it.")
    else:
        released = ", ".join(map(name_of, course.solutions)) or "none"
        print(f"The edition is in {out}, for any static host. Solutions shown: {released}.")


def _all_but_notebooks(folder: str, names: list[str]) -> list[str]:
    return [name for name in names if Path(folder, name).is_file() and not name.endswith(".ipynb")]


def _check_empty(out: Path) -> None:
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise ValueError(
            f"{out} is in use, and nothing is overwritten. Name a new or empty folder."
        )


def _check_installed() -> None:
    if not (book_sources() / "_toc.yml").is_file():
        raise ValueError(
            "this is the students' package, which holds none of the book's sources. "
            "Download the notebooks from the book's pages, or install the full package."
        )
    if not all(map(find_spec, BUILDERS)):
        raise ValueError(
            'building needs the extra "book". In a copy of the repository: pip install ".[book]"'
        )


@contextmanager
def _full_book_for(out: Path, pdf: bool = False) -> Iterator[Path]:
    """Build the full book and yield its site, provided that `out` is new or empty."""
    _check_empty(out)
    _check_installed()
    with _built(_copy_sources, out, pdf) as site:
        _check_empty(out)
        yield site


def _copy_sources(root: Path) -> None:
    shutil.copytree(book_sources() / "book", root / "book")
    for name in ["_config.yml", "_toc.yml"]:
        shutil.copyfile(book_sources() / name, root / name)


@contextmanager
def _built(
    write_sources: Callable[[Path], None],
    out: Path,
    pdf: bool,
    find_mistakes: Callable[[str, Path], list[str]] = lambda log, root: [],
) -> Iterator[Path]:
    """Build a site in a scratch folder, and yield it. What can fail at once does so first.

    `find_mistakes` picks the user's own mistakes out of the log of a build that failed.
    """
    if pdf:
        check_printer()
    out.mkdir(parents=True, exist_ok=True)
    print("Building the book. Every cell is run, which takes a few minutes.", flush=True)
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        write_sources(root)
        # Chapters show the package's source, which they expect to find beside book/.
        skipped = shutil.ignore_patterns("_book", "__pycache__")
        shutil.copytree(PACKAGE, root / PACKAGE.name, ignore=skipped)
        if log := _run_sphinx(root):
            if found := find_mistakes(log, root):
                advice = f"the edition did not build, and {out} is as it was. Correct what follows."
                raise ValueError("\n".join([advice, *found]))
            raise ValueError(f"the book did not build:\n{log[-3000:]}")
        site = root / "_build" / "html"
        if pdf:
            _add_pdf(site)
        yield site


def _run_sphinx(root: Path) -> str:
    """Build the sources in `root`. Return the log if that fails, and otherwise nothing."""
    program = "from jupyter_book.cli.main import main; main()"
    run = subprocess.run(
        [sys.executable, "-P", "-c", program, "build", root, "-W", "--keep-going", "-q"],
        env=os.environ | {"PYTHONUTF8": "1"},  # The sources are UTF-8 on every system.
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    return f"{run.stdout}{run.stderr}\nThe status was {run.returncode}." if run.returncode else ""


def _add_pdf(site: Path) -> None:
    """Print the site into itself, and list its files again for reading offline."""
    from .building import offline

    print(f"Printed {PDF}: {write_pdf(site, site / PDF)} pages.")
    (scripts,) = site.glob("_static/live/*")
    self_contained = bool(json.loads((site / offline.MANIFEST).read_bytes())["version"])
    offline.prepare(site, f"live/{scripts.name}/", self_contained)
