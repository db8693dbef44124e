"""The figures that the chapters' cells draw write their numbers as a reader would."""

import json
import re

from browser.sites import book
from figure_numbers import miswritten

DESCRIPTION = re.compile(r'<figure[^>]*><script type="application/json">(.*?)</script>', re.DOTALL)


def test_no_figure_in_the_book_writes_a_number_as_python_does():
    figures = [
        (page.name, json.loads(text))
        for page in (book() / "book").rglob("*.html")
        for text in DESCRIPTION.findall(page.read_text(encoding="utf-8"))
    ]
    assert len(figures) > 50
    assert {(name, number) for name, figure in figures for number in miswritten(figure)} == set()
