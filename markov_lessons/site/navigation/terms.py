"""Links a page's first use of each term that another page defines, from the index of terms.

A wrong link is worse than none, so a phrase is linked only if it has one meaning in the book.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bs4 import BeautifulSoup, Tag
from bs4.element import NavigableString
from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

INDEX = "book/terms"
EXAMS = "book/exams/"
"""These are sat without notes, so their terms are not linked."""

SINGLE_WORDS = re.compile(
    "aperiodic|autocorrelation|irreducible|martingale|metastability|overdispersion|recurrent"
    "|superposition|thinning|transient|underflow|uniformization"
)
"""The only lower-case single words that are linked. Others, such as "rate", are everyday words."""

NEVER = re.compile(
    "Markov chain|(simple )?random walk|leads to|lack of memory|(waiting|return) time|error bar"
    "|(test|generating) function|fitted chain|Gaussian elimination"
)
"""Phrases that need no reminder, or that the book also uses in another sense."""

NOT_PROSE = re.compile(
    r"a|code|pre|script|details|figure|table|h\d|strong|em|dt|math|cell|admonition-title"
)
"""The tags and classes inside which nothing is linked."""


@dataclass(frozen=True)
class Term:
    """A headword that has a meaning in the index, and the place that defines it."""

    name: str
    page: str
    anchor: str


def index_key(name: str) -> str:
    """Return a phrase in a form that ignores its case, apostrophes and line breaks."""
    return " ".join(name.lower().replace("’", "'").split())


def read_index(app: Sphinx) -> dict[str, Term | None]:
    """Return the term that each headword stands for, or None if it is not to be linked."""
    env: Any = app.env
    if INDEX not in env.found_docs:
        return {}
    places = dict(_labels(env))
    terms: dict[str, Term | None] = {}
    synonyms = {}
    for item in env.get_doctree(INDEX).findall(nodes.definition_list_item):
        name, meaning = item[0].astext(), item[-1]
        labels = [link["reftarget"] for link in meaning.findall(pending_xref)]
        if meaning.astext().startswith("See ") and (main := meaning.next_node(nodes.emphasis)):
            synonyms[name] = index_key(main.astext())
        elif labels and labels[-1] in places:
            terms[name] = Term(name, *places[labels[-1]])
        else:
            terms[name] = None
    by_key = {index_key(name): term for name, term in terms.items()}
    terms |= {name: by_key.get(main) for name, main in synonyms.items()}
    return {index_key(name): term if _is_safe(name) else None for name, term in terms.items()}


def link_terms(
    body: BeautifulSoup, page: str, terms: Mapping[str, Term | None], address: Callable[[str], str]
) -> None:
    """Link the first use of each term. `address` gives the address of another page from this one.

    The longest phrase wins, so "positive recurrent" is never taken for "recurrent".
    """
    if not terms or page.startswith(EXAMS):
        return
    phrases = "|".join(map(_pattern, sorted(terms, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![\w/–-])({phrases})s?(?![\w/–-])", re.IGNORECASE)
    # What the page prints in bold it defines for itself, perhaps in another sense.
    bold = [pattern.fullmatch(words.text) for words in body.select("strong")]
    done = {terms[index_key(match[1])] for match in bold if match}
    for text in list(_prose(body)):
        pieces: list[str | Tag] = []
        start = 0
        for match in pattern.finditer(text):
            term = terms[index_key(match[1])]
            if term is None or term.page == page or term in done:
                continue
            done.add(term)
            attributes = {
                "class": "term",
                "href": f"{address(term.page)}#{term.anchor}",
                "data-preview": f"{INDEX}#{index_key(term.name)}",
            }
            link = body.new_tag("a", attrs=attributes, string=match[0])
            pieces += [text[start : match.start()], link]
            start = match.end()
        if pieces:
            text.replace_with(*pieces, text[start:])


def _labels(env: Any) -> Iterator[tuple[str, tuple[str, str]]]:
    """Yield each label of this build, with its page and anchor."""
    yield from env.domaindata["std"]["anonlabels"].items()
    for label, statement in getattr(env, "proof_list", {}).items():
        yield label, (statement["docname"], label)


def _is_safe(name: str) -> bool:
    everyday = name.isalpha() and name.islower() and not SINGLE_WORDS.fullmatch(name)
    return not everyday and not NEVER.fullmatch(name)


def _pattern(key: str) -> str:
    return r"\s+".join(re.escape(word).replace("'", "['’]") for word in key.split())


def _prose(element: Tag) -> Iterator[NavigableString]:
    for child in element.children:
        if isinstance(child, Tag):
            if not any(map(NOT_PROSE.fullmatch, [child.name, *child.get_attribute_list("class")])):
                yield from _prose(child)
        elif type(child) is NavigableString:  # A comment is a kind of string.
            yield child
