"""The directive `{drills}`, and the section with which each chapter that has drills ends.

The directive writes a list of kinds and a few lines of Python, which serve in a download and in
print. On the page, page/drills/ reads the list and puts problems in its place.
"""

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from ...drills.kinds import BY_NAME

REVISION = "practice"
CHAPTERS = list(dict.fromkeys(kind.chapter for kind in BY_NAME.values()))

WITHOUT_THE_PAGE = """\
In a browser, this section sets as many routine problems as you like, checks your answers and shows
the working. It has these kinds.

{kinds}

Python gives the same problems. Change the number for another one.

```python
from markov_lessons import drills

problem = drills.make("{first}", 1)
display(problem)
print(problem.check("1/2"))  # Put your own answer here.
display(problem.solution)
```
"""


class Drills(SphinxDirective):
    """Its arguments are chapters. With none, it takes every chapter that the book has."""

    optional_arguments = len(CHAPTERS)

    def run(self) -> list[nodes.Node]:
        if unknown := [name for name in self.arguments if name not in CHAPTERS]:
            raise self.error(f"{unknown[0]} has no drills. Choose from {', '.join(CHAPTERS)}.")
        here = self.env.docname
        present = [c for c in self.config.chapter_order if _beside(here, c) in self.env.found_docs]
        chapters = dict.fromkeys(self.arguments or present)
        kinds = [kind for name in chapters for kind in BY_NAME.values() if kind.chapter == name]
        if not kinds:
            return [nodes.paragraph(text="No chapter of this edition has drills.")]
        items = [
            f"- **{kind.title}** (`{kind.name}`)"
            + f", from {{doc}}`{kind.chapter}`"
            * (kind.chapter in present and _beside(here, kind.chapter) != here)
            for kind in kinds
        ]
        text = WITHOUT_THE_PAGE.format(kinds="\n".join(items), first=kinds[0].name)
        box = nodes.container(classes=["drills"])
        self.state.nested_parse(StringList(text.splitlines()), self.content_offset, box)
        return [box]


def _beside(page: str, name: str) -> str:
    folder, slash, _ = page.rpartition("/")
    return f"{folder}{slash}{name}"


def end_with_drills(app: Sphinx, page: str, source: list[str]) -> None:
    """Add the section to a chapter, unless its author has placed the directive."""
    folder, _, name = page.rpartition("/")
    if folder == "book" and name in CHAPTERS and "{drills}" not in source[0]:
        source[0] += f"\n\n## Drills\n\n```{{drills}} {name}\n```\n"
        if _beside(page, REVISION) in app.env.found_docs:
            source[0] += f"\nTo mix these with other chapters' drills, see {{doc}}`{REVISION}`.\n"


def register(app: Sphinx) -> None:
    app.add_config_value("chapter_order", CHAPTERS, "env")  # An edition has its own.
    app.add_directive("drills", Drills)
    app.connect("source-read", end_with_drills)
