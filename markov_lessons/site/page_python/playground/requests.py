"""The page's three requests. Nothing in a sketch is ever run as code."""

import math
import re
from fractions import Fraction
from itertools import combinations
from typing import Any

from ....core.chain import Chain
from ....core.edges import State
from ....core.errors import ChainError
from ....core.structure import recurrent_classes
from ....figures.scenes import animate
from ....files.numerals import exact
from ....methods import worked
from . import findings
from .faults import fault_in
from .typed import read_text, sentences

Sketch = dict[str, Any]
"""The object that page/playground/sketch.js describes."""

UNIT = 16
"""The distance on the editor's grid that is 1 in a diagram, unless two states are nearer."""

MAX_NARROW = 3.5
"""A diagram that is wider than this goes above its histogram, and not beside it."""

CODE = """\
import markov_lessons as ml

states = {states!r}
matrix = [
{rows}]
chain = ml.Chain.from_{kind}(matrix, states)
print(ml.describe(chain))
ml.figures.animate(chain, start={start!r}, rng={seed})
"""


def read(text: str, kind: str, form: str) -> dict[str, Any]:
    """Return the states and arrows in a typed text, or the reason for which it is refused."""
    try:
        return read_text(text, kind, form)._asdict()
    except ChainError as error:
        return {"refusal": sentences(str(error))}


def study(sketch: Sketch) -> dict[str, Any]:
    """Return the faults of a sketch or, if it has none, its run, its findings and its code."""
    names, rates = [state["name"] for state in sketch["states"]], sketch["kind"] == "rates"
    faults = [fault_in(state["row"], i, names, rates) for i, state in enumerate(sketch["states"])]
    if any(faults):
        return {"faults": [{"state": i, **x._asdict()} for i, x in enumerate(faults) if x]}
    chain, start = _chain_and_start(sketch)
    places = _places(sketch, chain)
    run = animate(chain, start=start, rng=sketch["seed"], places=places).describe()
    across = [x for x, _ in places.values()]
    for panel in run["panels"]:
        panel["wide"] = max(across) - min(across) > MAX_NARROW
    rows = "".join(f"    {list(map(str, row))},\n" for row in chain.matrix)
    code = CODE.format(
        states=list(chain.states), rows=rows, kind=sketch["kind"], start=start, seed=sketch["seed"]
    )
    return {
        "faults": [],
        "run": run,
        "classes": findings.classes(chain),
        "stationary": findings.stationary(chain),
        "ending": findings.long_run(chain, start),
        "transient": not any(start in members for members in recurrent_classes(chain)),
        "code": code,
    }


def working(sketch: Sketch, topic: str) -> str:
    """Return the working for "classes", "stationary" or "ending", as HTML."""
    chain, start = _chain_and_start(sketch)
    try:
        if topic != "ending":
            found = worked.classes(chain) if topic == "classes" else worked.stationary(chain)
            return found._repr_html_()
        first, *others = findings.endings(chain, start)
        parts = [worked.hitting_probability(chain, first)] if others else []
        parts.append(worked.mean_hitting_time(chain, sum(recurrent_classes(chain), ())))
        return "<hr>".join(part._repr_html_() for part in parts)
    except ChainError as error:
        return findings.paragraph(sentences(str(error)))


def _chain_and_start(sketch: Sketch) -> tuple[Chain, State]:
    labels = [state["name"] for state in sketch["states"]]
    if all(re.fullmatch("0|-?[1-9][0-9]{0,8}", label) for label in labels):
        labels = list(map(int, labels))
    matrix = [[exact(text) or Fraction(0) for text in state["row"]] for state in sketch["states"]]
    make = Chain.from_rates if sketch["kind"] == "rates" else Chain.from_probabilities
    return make(matrix, labels), labels[sketch["start"]]


def _places(sketch: Sketch, chain: Chain) -> dict[State, tuple[float, float]]:
    """Return the reader's layout, scaled for a diagram, in which y runs upwards."""
    points = [(state["x"], -state["y"]) for state in sketch["states"]]
    unit = min([UNIT, *(math.dist(a, b) for a, b in combinations(points, 2))])
    return {s: (x / unit, y / unit) for s, (x, y) in zip(chain.states, points, strict=True)}
