"""Every moving figure is played, stepped and paused, and read back against CPython's paths."""

import re
from pathlib import Path

import numpy as np
import pytest
from browser.reader import SAVE_DATA, reading
from browser.sites import book
from explorer_settings import EXPLORERS, at_time, ends, shares_at
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import markov_lessons as ml
from markov_lessons.explorers import metropolis, welcome
from markov_lessons.figures import Dots, Histogram, Line, Text, Token, Trace, Track
from markov_lessons.figures.marks import Graph
from markov_lessons.figures.motion import Customers, Spins
from markov_lessons.figures.motion.script import place_of

HELPERS = Path(__file__).with_name("motion.js")
SCREEN = {"width": 1000, "height": 800}


def moving_figure(explorer):
    """The explorer's figure if it moves, at its defaults or else with one control at an end."""
    extremes = [{key: end} for key, control in explorer.controls.items() for end in ends(control)]
    return next((figure for at in [{}, *extremes] if (figure := explorer(**at)).motion), None)


def events(motion):
    """The times at which a step of the player stops."""
    tracks = [track for track in motion.tracks.values() if isinstance(track, Track)]
    times = [range(len(t.values)) if t.times is None else t.times for t in tracks]
    return np.unique(np.concatenate(times or [part.mark.x for part in motion.parts]))


def check(figure, shown):
    """What is drawn must be Python's paths, as they stood at the time on the player's clock."""
    motion, time = figure.motion, shown["time"]
    assert len(shown["parts"]) == len(motion.parts)
    replaced = set()
    for part, drawn in zip(motion.parts, shown["parts"], strict=True):
        panel, marks = place_of(part, figure.panels)
        replaced |= {(panel, k) for k in marks if not is_empty(figure.panels[panel].marks[k])}
        CHECKS[type(part)](motion, part, drawn, time)
    assert replaced <= set(map(tuple, shown["hidden"]))

    def written(track, value):
        names = getattr(track, "names", None)
        return names[value] if names else f"{value:,}".replace("-", "−")

    sentence = motion.status
    if isinstance(sentence, Track):
        sentence = written(sentence, at_time(ml.figures.Motion([], {"": sentence}), "", time))
    words = {name: written(t, at_time(motion, name, time)) for name, t in motion.tracks.items()}
    clock, _, said = shown["status"].partition(": ")
    assert said == sentence.format(**words)
    reading = clock.removeprefix(motion.clock).replace(",", "")
    assert abs(float(reading) - time) <= 10.0 ** -len(reading.partition(".")[2])


def is_empty(mark):
    return not len(mark.polygons if hasattr(mark, "polygons") else mark.x)


def assert_at(drawn, key, expected):
    """These points are drawn, to a fifth of a pixel or so."""
    spans = np.ptp(drawn["limits"], axis=1)
    found, expected = (np.reshape(points, (-1, 2)) / spans for points in (drawn[key], expected))
    assert_allclose(found, expected, atol=5e-4, rtol=0)


def check_token(motion, part, drawn, time):
    def place(value):
        if isinstance(part.panel, Graph):
            return part.panel.places[value]
        heights = dict(enumerate(part.heights)) if np.ndim(part.heights) else {value: part.heights}
        return np.clip(value, *drawn["limits"][0]), heights.get(value, 0)

    value = at_time(motion, part.track, time)
    assert_at(drawn, "tokens", [place(value)])
    if part.proposals and time >= 1:
        proposed = at_time(motion, part.proposals, time)
        assert_at(drawn, "proposals", [place(proposed)])
        assert ("green" if proposed == value else "red") in drawn["verdict"]


def check_trace(motion, part, drawn, time):
    mark, edge = part.mark, drawn["limits"][0][1] if part.times is None else np.inf
    times = mark.x if part.times is None else part.times
    past = [k for k, t in enumerate(times) if t is not None and t <= min(time, edge)]
    if isinstance(mark, Text):
        assert sorted(drawn["texts"]) == sorted(mark.text[k] for k in past)
        return
    points = [(mark.x[k], mark.y[k]) for k in sorted(past, key=lambda k: times[k])]
    if isinstance(mark, Line):
        assert len(points) <= len(drawn["points"]) <= len(points) + 1  # It may run on to its tip.
        drawn["points"] = drawn["points"][: len(points)]
        assert drawn["texts"] == (["The run goes on →"] if edge < time < motion.duration else [])
    assert_at(drawn, "points", points)
    if part.track and time <= edge:
        assert drawn["tips"][0][1] == pytest.approx(at_time(motion, part.track, time), abs=0.01)


def check_histogram(motion, part, drawn, time):
    shares, (low, high) = shares_at(motion, part, time), drawn["limits"][1]
    if isinstance(part.mark, Dots):
        points = zip(part.mark.x, shares, strict=True)
        assert_at(drawn, "points", [point for point in points if low <= point[1] <= high])
    else:
        assert_allclose(drawn["tops"], np.minimum(shares, high), atol=1e-9)


def check_customers(motion, part, drawn, time):
    places = sorted(round(x) for x, _ in drawn["people"])
    present = at_time(motion, part.track, time)
    assert len(set(places)) == len(places) == present
    assert [k for k in places if k > part.servers] == list(range(part.servers + 1, present + 1))


def check_spins(motion, part, drawn, time):
    expected = []
    for begins, freezes in zip([-1, *part.moments], part.moments, strict=False):
        bits = at_time(motion, part.track, min(time, freezes))
        expected += ["−+"[bits >> k & 1] if time > begins else "" for k in range(9)]
    assert drawn["texts"] == expected


CHECKS = {
    Token: check_token,
    Trace: check_trace,
    Histogram: check_histogram,
    Customers: check_customers,
    Spins: check_spins,
}


@pytest.fixture(scope="module")
def without_python(browser):
    """A reader who saves data, so that Python starts only if a pointer touches the explorer."""
    with reading(browser, book(), viewport=SCREEN) as reader:
        reader.page.add_init_script(SAVE_DATA)
        reader.page.add_init_script(path=HELPERS)
        yield reader
        assert reader.problems == []


def open_explorer(reader, name):
    reader.page.goto(f"{reader.address}explore/{name}.html")
    reader.page.locator(".panel > svg").first.wait_for()
    return reader.page


def play_step_and_pause(page, figure):
    stops = events(figure.motion)
    assert page.evaluate("motion.read().parts") == []

    page.emulate_media(reduced_motion="reduce")  # A step is then complete at once.
    for button, k in [*(("step", k) for k in range(8)), ("back", 6)]:
        shown = page.evaluate("button => motion.press(button)", button)
        assert shown["time"] == stops[k]
        check(figure, shown)

    page.emulate_media(reduced_motion="no-preference")
    speeds = page.locator(".player .speed")
    speeds.select_option(index=speeds.locator("option").count() - 1)
    paused = page.evaluate("time => motion.playPast(time)", float(stops[8]))
    assert paused["time"] >= stops[8]
    check(figure, paused)
    assert page.evaluate("motion.wait(3).then(() => motion.read().time)") == paused["time"]
    back = page.evaluate("motion.press('back')")
    assert back["time"] == stops[stops < paused["time"]][-1]
    if np.issubdtype(stops.dtype, np.integer):
        assert back["time"] == paused["time"] - 1

    for position in ["1000", "600"]:
        page.locator(".player .seek").fill(position)
        shown = page.evaluate("motion.read()")
        assert shown["time"] == pytest.approx(
            figure.motion.duration * int(position) / 1000, abs=0.5
        )
        check(figure, shown)
    assert page.evaluate("motion.calls") == 0


def own_page(name):
    module, function = name.split(".")
    return f"{'index' if module == 'welcome' else module.replace('_', '-')}.{function}"


@pytest.mark.parametrize("name", EXPLORERS)
def test_an_explorer_that_moves_shows_the_path_that_python_drew(without_python, name):
    explorer = EXPLORERS[name]
    if (figure := moving_figure(explorer)) is None:
        assert "run" not in explorer.controls
        return
    page = open_explorer(without_python, own_page(name))
    if explorer().motion is None:
        assert page.locator(".player").count() == 0
        page.evaluate("figure => motion.show(figure)", figure.describe())
    play_step_and_pause(page, figure)


def test_a_readers_own_chain_plays_and_its_labels_stay_text(without_python):
    chain = ml.Chain.from_rates([[0, 1, 2], [3, 0, 0], [1, 1, 0]], ["<b>", "{X}", "$&"])
    figure = ml.figures.animate(chain, 200, rng=1)
    page = open_explorer(without_python, "index.queue")
    page.evaluate("figure => motion.show(figure)", figure.describe())
    play_step_and_pause(page, figure)


def test_a_drawing_of_another_path_is_noticed(without_python):
    page = open_explorer(without_python, "metropolis.two_peaks")
    page.locator(".player .seek").fill("500")
    with pytest.raises(AssertionError):
        check(metropolis.two_peaks(run=3), page.evaluate("motion.read()"))


def test_keys_work_the_player_unless_a_control_needs_them(without_python):
    page = open_explorer(without_python, "mixing.coupling")
    for key, time in [("ArrowRight", 0), ("PageDown", 1), ("ArrowRight", 2), ("PageUp", 1)]:
        page.keyboard.press(key)
        assert page.evaluate("motion.read().time") == time
    for name, key, time in [("seek", "ArrowRight", 2), ("step", "Space", 3)]:
        page.locator(f".player .{name}").press(key)
        assert page.evaluate("motion.read().time") == time
    play = page.locator(".player .play")
    expect(play).to_have_text("Play")
    page.locator(".player .seek").press("Space")
    expect(play).to_have_text("Pause")
    page.get_by_role("button", name="Full screen").press("Enter")
    expect(play).to_be_focused()
    page.evaluate("document.exitFullscreen()")


def test_space_plays_after_a_click_on_another_control(without_python):
    page = open_explorer(without_python, "mixing.coupling")
    page.get_by_role("button", name="Step forward").click()
    page.keyboard.press("Space")
    expect(page.locator(".player .play")).to_have_text("Pause")
    page.keyboard.press("Space")
    expect(page.locator(".player .play")).to_have_text("Play")


def test_a_step_glides_and_frames_are_asked_for_only_while_something_moves_in_view(without_python):
    page, figure = open_explorer(without_python, "index.queue"), welcome.queue()
    page.emulate_media(reduced_motion="no-preference")
    assert page.evaluate("motion.rests(200)")
    assert page.evaluate("motion.read().parts") == []

    start = page.evaluate("motion.press('step')")["parts"][0]["tokens"]
    assert page.evaluate("motion.press('step')")["parts"][0]["tokens"] == start
    assert page.evaluate("motion.rests(200)")
    check(figure, page.evaluate("motion.read()"))
    spoken = page.locator(".player [aria-live]")
    said = spoken.text_content()
    assert said.endswith("1 present, after an arrival")

    page.evaluate("motion.press('play')")
    assert not page.evaluate("motion.rests(2)")
    assert spoken.text_content() == said
    page.evaluate("document.querySelector('main').style.translate = '0 -5000px'")
    assert page.evaluate("motion.rests(200)")
    page.evaluate("document.querySelector('main').style.translate = ''")
    time = page.evaluate("motion.read().time")
    page.wait_for_function("time => motion.read().time > time", arg=time)

    page.evaluate("motion.press('play')")
    page.set_viewport_size({"width": 800, "height": 700})
    page.evaluate("motion.wait(5)")
    check(figure, page.evaluate("motion.read()"))
    page.locator(".player .play").hover()
    expect(page.locator(".player .play")).to_have_css("color", "rgb(255, 255, 255)")
    assert without_python.violations() == []
    page.emulate_media(media="print")
    assert page.evaluate("motion.read().hidden") == []
    expect(page.locator(".motion").first).to_be_hidden()
    page.emulate_media(media="screen")
    page.set_viewport_size(SCREEN)


def test_a_new_run_takes_one_call_to_python_and_is_kept_in_the_address(browser):
    with reading(browser, book(), viewport=SCREEN) as reader:
        page = reader.page
        page.add_init_script(path=HELPERS)
        page.goto(f"{reader.address}explore/index.queue.html?queue.run=7")
        explorer = page.locator(".explorer")
        explorer.evaluate("e => reader.settled(e)")
        # The first drawing is followed by 16 rehearsals, which must leave the figure as it is.
        page.wait_for_function("motion.calls === 17")
        page.locator(".player .seek").fill("300")
        check(welcome.queue(run=7), page.evaluate("motion.read()"))

        calls = page.evaluate("motion.calls")
        page.get_by_role("button", name="New run").click()
        page.get_by_role("button", name="Pause").wait_for()
        page.wait_for_function("motion.read().time > 0.2")
        check(welcome.queue(run=8), page.evaluate("motion.press('play')"))
        assert page.evaluate("motion.calls") == calls + 1
        page.wait_for_url(re.compile(r"queue\.run=8"))

        page.emulate_media(reduced_motion="reduce")
        page.get_by_role("button", name="New run").click()
        expect(page.locator("figcaption")).to_have_text(
            welcome.queue(run=9).caption, timeout=60_000
        )
        assert page.evaluate("motion.wait(3).then(() => motion.read().parts)") == []
        assert reader.problems == []
