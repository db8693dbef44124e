import json
from itertools import combinations

import numpy as np
import pytest
import sympy
from matplotlib.backends.backend_agg import FigureCanvasAgg

from markov_lessons import Chain, ChainError
from markov_lessons.figures import Shapes, Text, diagram
from markov_lessons.figures.diagrams import layout, short
from markov_lessons.figures.drawing import draw
from markov_lessons.models import gambler, queue
from markov_lessons.models.weather import seattle_weather

SYMBOLIC = queue(*sympy.symbols("lambda mu", positive=True), 3)
CYCLE = Chain.from_probabilities(np.roll(np.eye(3), 1, axis=1))
CHAINS = [
    seattle_weather(),
    SYMBOLIC,
    SYMBOLIC.uniformized(),
    CYCLE,
    gambler(0.4, 5),
    queue(1, 2, 0),
]


def marks(chain, kind):
    return [mark for mark in diagram(chain).panels[0].marks if isinstance(mark, kind)]


@pytest.mark.parametrize("chain", CHAINS)
def test_every_state_and_edge_is_labelled_and_no_labels_touch(chain):
    canvas = FigureCanvasAgg(draw(diagram(chain)))
    canvas.draw()
    [axes] = canvas.figure.axes
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) == len(chain.states) + len(chain.edges)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(axes.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_arrows_point_at_their_targets():
    [heads] = [mark.polygons for mark in marks(CYCLE, Shapes) if not mark.outline]
    places = np.array(list(layout(CYCLE).values()))
    assert [np.hypot(*(places - head[0]).T).argmin() for head in heads] == [1, 2, 0]


def test_symbols_are_written_in_greek():
    assert set(marks(SYMBOLIC, Text)[-1].text) == {"λ", "μ"}


def test_recurrent_classes_are_told_from_transient_states():
    discs = {m.colour: len(m.polygons) for m in marks(gambler(0.4, 5), Shapes) if m.outline}
    assert discs == {"blue": 1, "grey": 4, "orange": 1}
    assert "transient" in diagram(gambler(0.4, 5)).caption


@pytest.mark.parametrize(
    ("weight", "text"),
    [
        (1.0, "1"),
        (1 - 0.7, "0.3"),
        (0.3996, "0.400"),
        (0.99999, "0.99999"),
        (2e3, "2,000"),
        (1e-7, "10⁻⁷"),
    ],
)
def test_a_label_is_short_but_does_not_mislead(weight, text):
    assert short(weight) == text


@pytest.mark.parametrize(
    ("chain", "places", "message"),
    [
        (queue(1, 2, 30), None, "at most 30 states"),
        (CYCLE, {0: (0, 0)}, "for state 1"),
        (CYCLE, {0: (0, 0), 1: (0, 0), 2: (1, 0)}, "0 and 1 overlap"),
        ([[1]], None, "expected a Chain"),
    ],
)
def test_refusals(chain, places, message):
    with pytest.raises(ChainError, match=message):
        diagram(chain, places=places)


def test_long_names_are_wrapped_and_stay_inside_their_discs():
    names = ["working normally", "waiting for engineer", "being repaired", "final inspection"]
    figure = diagram(Chain.from_rates(np.roll(np.eye(4), 1, axis=1), names))
    drawn = draw(figure)
    FigureCanvasAgg(drawn).draw()
    (axes,) = drawn.axes
    labels = [text for text in axes.texts if "\n" in text.get_text()]
    assert [text.get_text().replace("\n", " ") for text in labels] == names
    radius = figure.panels[0].radius
    for text in labels:
        box = text.get_window_extent().transformed(axes.transData.inverted())
        assert max(box.width, box.height) < 2 * radius


def test_changing_a_diagram_leaves_later_ones_as_they_were():
    before = json.dumps(diagram(CYCLE).describe())
    [panel] = diagram(CYCLE).panels
    for mark in panel.marks:
        for polygon in mark.polygons if isinstance(mark, Shapes) else []:
            polygon += 1
    panel.middles[0][-1] += 1
    assert json.dumps(diagram(CYCLE).describe()) == before
