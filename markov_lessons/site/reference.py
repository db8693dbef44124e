"""The `{reference}` directive, which sets out names of the package from their docstrings.

A docstring is plain text with `code` in backticks, lists, and examples that the tests run. Its
formulas are full of | and _, so it is not parsed as Markdown or reStructuredText.
"""

import inspect
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from operator import attrgetter
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.docutils import SphinxDirective

import markov_lessons


class Reference(SphinxDirective):
    """Its content lists names, such as `stationary` or `models.queue`."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        entries = nodes.definition_list(classes=["reference"])
        for name in " ".join(self.content).split():
            value = attrgetter(name)(markov_lessons)
            members = _members(value, name)
            entries += _entry(name, name + _arguments(value), inspect.getdoc(value), members)
        return [entries]


def _entry(anchor: str, heading: str, doc: str | None, members: list[nodes.Node]) -> Any:
    body = nodes.definition("", *_blocks(doc or ""))
    if members:
        body += nodes.definition_list("", *members)
    term = nodes.term("", "", nodes.literal(text=heading), ids=[anchor])
    return nodes.definition_list_item("", term, body)


def _arguments(value: Any) -> str:
    """The parameters with their defaults. A class that has `from_` methods is made with those."""
    if not callable(value) or any(name.startswith("from_") for name in dir(value)):
        return ""
    if inspect.isclass(value) and issubclass(value, Exception):
        return ""
    parameters = inspect.signature(value).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def _members(value: Any, owner: str) -> list[nodes.Node]:
    """What a class offers; or for a function, what the record that it returns offers."""
    if inspect.isfunction(value):
        returned = value.__annotations__.get("return")
        if isinstance(returned, str):
            returned = getattr(sys.modules[value.__module__], returned, None)
        listed = (markov_lessons.Chain, markov_lessons.Walk, markov_lessons.Table)
        value = None if returned in (*listed, markov_lessons.figures.Figure) else returned
    if not inspect.isclass(value) or value.__module__.startswith("markov_lessons.figures"):
        return []
    return [
        _entry(f"{owner}.{name.partition('(')[0]}", f".{name}", doc, [])
        for kind in reversed(value.__mro__)
        if kind.__module__.startswith("markov_lessons.")
        for name, doc in _offered(kind)
        if not name.startswith("_")
    ]


def _offered(kind: type) -> Iterator[tuple[str, str | None]]:
    fields = ModuleAnalyzer.for_module(kind.__module__).find_attr_docs()
    for name in inspect.get_annotations(kind):
        yield name, "\n".join(fields.get((kind.__name__, name), []))
    for name, member in vars(kind).items():
        if isinstance(member, property | cached_property):
            yield name, inspect.getdoc(member)
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            method = getattr(kind, name)
            yield name + _arguments(method), inspect.getdoc(method)


def _blocks(doc: str) -> Iterator[nodes.Node]:
    for block in filter(str.strip, doc.split("\n\n")):
        if block.startswith((">>>", " ")):
            language = "pycon" if block.startswith(">>>") else "text"
            yield nodes.literal_block(block, block, language=language)
        elif block.startswith("- "):
            items = re.split(r"^- ", block, flags=re.MULTILINE)[1:]
            yield nodes.bullet_list("", *(nodes.list_item("", _paragraph(x)) for x in items))
        else:
            yield _paragraph(block)


def _paragraph(text: str) -> nodes.paragraph:
    pieces = enumerate(" ".join(text.split()).split("`"))
    return nodes.paragraph(
        "", "", *(nodes.literal(text=x) if k % 2 else nodes.Text(x) for k, x in pieces)
    )


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("reference", Reference)
    return {"parallel_read_safe": True}
