"""Find the explorers in a chapter's HTML, and give each an anchor and a link to its own page."""

import copy
import json
from collections import Counter
from dataclasses import dataclass

from bs4 import BeautifulSoup, Tag

FOLDER = "explore"
PACKAGED = "markov_lessons."


@dataclass(frozen=True)
class Exhibit:
    """An explorer, with what its own page and the gallery say about it."""

    chapter: str
    """The name of the page that it stands on, such as "book/random-walks"."""
    name: str
    """The function's name, which is numbered if the chapter shows it more than once."""
    module: str
    title: str
    tall: bool
    """Whether its figure needs height more than width."""
    moves: bool
    """Whether it has a player at its default settings."""
    picture: str
    """The address of its still picture, from the top of the site."""
    html: str
    cells: list[tuple[str, str]]
    """The id and code of each cell that must run to define it. The package's own need none."""
    nth: int
    """How many explorers its cell shows before it."""

    @property
    def page(self) -> str:
        chapter = self.chapter.removeprefix("book/").replace("/", "-")
        return f"{FOLDER}/{chapter}.{self.name}"

    @property
    def alias(self) -> str:
        """The page's other name, which has the explorer's module in place of its chapter."""
        if self.cells:
            return self.page
        return f"{FOLDER}/{self.module.rpartition('.')[2]}.{self.name}"


def mark_explorers(body: BeautifulSoup, chapter: str) -> list[Exhibit]:
    """Give each explorer in `body` its anchor and its link, and return them in order."""
    exhibits, seen = [], Counter[str]()
    for figure in body.select("figure.explorer"):
        explorer = json.loads(figure.select("script")[0].text)
        module, name = explorer["source"].split(":")
        seen[name] += 1
        name += str(seen[name]) if seen[name] > 1 else ""
        figure["id"] = f"explore-{name}"
        packaged = module.startswith(PACKAGED)
        if not packaged and not figure.css.closest(".cell[data-source]"):
            continue  # A browser cannot run the cell that defines it.
        alone, picture = copy.copy(figure), ""
        for still in alone.select(".panels > img"):
            picture = str(still["src"]).replace("../", "")
            still["src"] = f"../{picture}"
        alone.select(".explorer-head")[0].decompose()
        panels = explorer["figure"]["panels"]
        exhibit = Exhibit(
            chapter=chapter,
            name=name,
            module=module,
            title=explorer["title"],
            tall=len(panels) > 2 or (len(panels) == 1 and panels[0]["equal"]),
            moves=bool(explorer["figure"].get("motion")),
            picture=picture,
            html=alone.decode_contents(),
            cells=[] if packaged else _cells_leading_to(figure),
            nth=len(figure.find_previous_siblings(class_="explorer")),
        )
        address = f"{'../' * chapter.count('/')}{exhibit.page}.html"
        link = body.new_tag("a", attrs={"class": "own-page", "href": address})
        link.string = "Own page"
        figure.select(".actions")[0].insert(0, link)
        exhibits.append(exhibit)
    return exhibits


def _cells_leading_to(figure: Tag) -> list[tuple[str, str]]:
    """Return the figure's cell and those above it, leaving out the cells of other solutions."""
    solution = figure.css.closest(".solution")
    return [
        (str(cell["id"]), str(cell["data-source"]))
        for cell in reversed(figure.find_all_previous(attrs={"data-source": True}))
        if (scope := cell.css.closest(".solution")) is None or scope is solution
    ]
