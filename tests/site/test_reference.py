"""The reference page lists every exported name, and sets out its docstring."""

import inspect
import re
from operator import attrgetter
from pathlib import Path

import markov_lessons as ml
from markov_lessons.site import reference

PAGE = Path(__file__).parents[2] / "book" / "reference.md"
LISTED = " ".join(re.findall(r"```\{reference\}(.*?)```", PAGE.read_text("utf-8"), re.S)).split()


def test_every_exported_name_is_listed_once():
    prefixes = ["", "models.", "models.cipher.", "figures.", "explorers.", "symbolic."]
    prefixes += ["worked.", "drills."]
    exported = [
        prefix + name
        for prefix in prefixes
        for name in (attrgetter(prefix[:-1])(ml) if prefix else ml).__all__
        if not inspect.ismodule(attrgetter(prefix + name)(ml))
    ]
    assert sorted([*LISTED, "drills.KINDS"]) == sorted(exported)


def test_a_function_lists_the_parts_of_its_result():
    members = reference._members(ml.sample, "sample")
    parts = {member[0].astext(): member[1].astext() for member in members}
    assert ["sample.best"] in [member[0]["ids"] for member in members]
    assert list(parts) == [".states", ".log_weights", ".acceptance_rate", ".best"]
    assert parts[".acceptance_rate"] == "The share of proposals that were accepted."


def test_formulas_in_a_docstring_stay_as_they_are():
    [words, example] = reference._blocks("max |x_n| of `p*_ij`\nand p*_ji\n\n>>> 1\n1")
    assert words.astext() == "max |x_n| of p*_ij and p*_ji"
    assert example["language"] == "pycon"
