"""`python -m markov_lessons.site.printing SITE PDF`, which `make pdf` runs."""

import argparse
import sys
from pathlib import Path

from .pdf import write_pdf


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a built site as one PDF.")
    parser.add_argument("site", type=Path, help="the folder that the book was built into")
    parser.add_argument("pdf", type=Path, help="the file to write")
    options = parser.parse_args()
    try:
        pages = write_pdf(options.site, options.pdf)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    print(f"The book is in {options.pdf}: {pages} pages.")


if __name__ == "__main__":
    main()
