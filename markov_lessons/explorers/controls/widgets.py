"""Shows an explorer in Jupyter, with ipywidgets."""

from collections.abc import Callable, Mapping
from html import escape

import ipywidgets

from ...figures.description import Figure, to_html
from .inputs import Choice, Control, shown


def widget(
    title: str, controls: Mapping[str, Control], draw: Callable[..., Figure]
) -> ipywidgets.VBox:
    """Return the controls, above a picture that is drawn again whenever one of them is moved."""
    room = 20 + 7 * max((len(control.label) for control in controls.values()), default=0)
    inputs = {name: _input(control, room) for name, control in controls.items()}
    picture = ipywidgets.HTML()
    again = ipywidgets.Button(description="New run", layout={"display": "none"})
    playing = False

    def redraw(_: object = None) -> None:
        try:
            figure = draw(**{name: box.value for name, box in inputs.items()})
            again.layout.display = None if figure.motion else "none"
            picture.value = to_html(figure, playing)
        except Exception as error:  # Jupyter only logs it, and the old picture would mislead.
            picture.value = f'<p role="alert">No figure here: {escape(str(error))}</p>'
            raise

    def run_again(_: object) -> None:
        nonlocal playing
        playing, seeds = True, inputs["run"]
        try:
            seeds.index = (seeds.index + 1) % len(seeds.options)
        finally:
            playing = False

    again.on_click(run_again)
    for box in inputs.values():
        box.observe(redraw, names="value")
    redraw()
    heading = ipywidgets.HTML(f"<strong>{escape(title)}</strong>")
    boxes = [*inputs.values(), again] if "run" in inputs else list(inputs.values())
    row = ipywidgets.Box(boxes, layout={"flex_flow": "row wrap"})
    return ipywidgets.VBox([heading, row, picture])


def _input(control: Control, room: int) -> ipywidgets.ValueWidget:
    common = {
        "options": [(shown(value), value) for value in control.values],
        "value": control.default,
        "description": control.label,
        "style": {"description_width": f"{room}px"},
        "layout": {"width": f"{room + 230}px", "max_width": "100%"},
    }
    if isinstance(control, Choice):
        return ipywidgets.Dropdown(**common)
    # matplotlib takes a few tenths of a second, so the picture waits until the slider is let go.
    return ipywidgets.SelectionSlider(**common, continuous_update=False)
