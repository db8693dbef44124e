"""What a command calls to print a site. It can be imported without the libraries that print."""

import sys
from importlib.util import find_spec
from pathlib import Path

LIBRARIES = {"bs4": "beautifulsoup4", "playwright": "playwright", "pypdf": "pypdf"}


def check_printer() -> None:
    """Raise ValueError, with the remedy, unless this machine can print. Call it before a build."""
    _check_libraries()
    from .press import chromium

    with chromium():
        pass


def write_pdf(site: Path, pdf: Path) -> int:
    """Print the book or edition that was built into `site`, and return its number of pages."""
    _check_libraries()
    if pdf.is_dir():
        raise ValueError(f"{pdf} is a folder. Name the file to write, such as {pdf / 'book.pdf'}")
    from .press import print_book

    return print_book(site, pdf)


def _check_libraries() -> None:
    if missing := " ".join(name for module, name in LIBRARIES.items() if not find_spec(module)):
        raise ValueError(
            f"Printing needs more libraries. Run: {sys.executable} -m pip install {missing}"
        )
