"""Each moving explorer plays a real path of its chain, and ends in its still figure."""

import itertools
import math

import numpy as np
import pytest
from explorer_settings import SEEDED, at_time, settings, shares_at
from numpy.testing import assert_allclose

import markov_lessons as ml
from markov_lessons.explorers import (
    chains,
    hitting,
    metropolis,
    mixing,
    poisson,
    queues,
    random_walks,
    reversibility,
    stationary,
    welcome,
)
from markov_lessons.figures import Histogram, Line, Trace
from markov_lessons.figures.motion import Customers


def values(figure, name):
    return np.asarray(figure.motion.tracks[name].values)


def assert_follows(paths, matrix):
    """The paths make no impossible move, and each other as often as they should, to within 5σ."""
    counts = np.zeros(np.shape(matrix))
    for path in paths:
        np.add.at(counts, (path[:-1], path[1:]), 1)
    expected = counts.sum(axis=1, keepdims=True) * matrix
    assert counts.sum() > 500
    assert not counts[np.asarray(matrix) == 0].any()
    assert (abs(counts - expected) <= 5 * np.sqrt(expected * (1 - matrix)) + 2).all()


def test_a_chain_with_other_probabilities_is_noticed():
    path = ml.simulate(ml.Chain.from_probabilities([[0.5, 0.5], [0.5, 0.5]]), 4000, 0, 1).states
    with pytest.raises(AssertionError):
        assert_follows([path], np.array([[0.6, 0.4], [0.5, 0.5]]))


@pytest.mark.parametrize("name", SEEDED)
def test_an_explorer_with_a_seed_moves_and_its_last_frame_is_its_still(name):
    explorer = SEEDED[name]
    for setting in [{}, *list(settings(explorer, between=4))[-5:]]:
        motion = explorer(**setting).motion
        for part in motion.parts:
            if isinstance(part, Histogram):
                drawn = [share or 0 for share in part.mark.y]
                assert_allclose(shares_at(motion, part, motion.duration), drawn, rtol=1e-9)
            elif isinstance(part, Customers):
                assert len(part.mark.polygons) == at_time(motion, part.track, motion.duration)
            elif isinstance(part, Trace) and isinstance(part.mark, Line) and part.track:
                assert [at_time(motion, part.track, x) for x in part.mark.x] == list(part.mark.y)


def test_the_front_page_plays_the_path_that_simulate_gives():
    track = welcome.queue(lam=2, mu=1, capacity=3, run=7).motion.tracks["X"]
    path = ml.simulate(ml.models.queue(2, 1, 3), 2000, 0, rng=7)
    assert (track.values == path.states).all()
    assert (track.times == path.times).all()


def test_three_states():
    figure = chains.three_states(p=0.3, q=0.6, r=0.2, start="C")
    assert values(figure, "X")[0] == 2
    assert list(figure.panels[1].marks[1].y) == list(values(figure, "X")[:31])
    assert_follows([values(figure, "X")], np.array([[0.7, 0.3, 0], [0.4, 0, 0.6], [0.2, 0.8, 0]]))


def test_the_help_desk_serves_and_then_admits():
    service, arrival = np.random.default_rng(2).random((2, 5000))
    expected = [0]
    for served, came in zip(service < 0.5, arrival < 0.44, strict=True):
        expected.append(max(expected[-1] - int(served), 0) + int(came))
    assert list(values(stationary.long_run(a=0.44, minutes=5000, run=2), "X")) == expected[:-1]


def test_each_queue_stops_when_it_is_first_empty_or_full():
    motion = hitting.ruin(capacity=8).motion
    for track in motion.tracks.values():
        assert (abs(np.diff(track.values)) == 1).all()
        assert (track.values[0], track.values[-1] % 8) == (4, 0)
        assert (track.values[:-1] % 8).all()
    full = sum(track.values[-1] == 8 for track in motion.tracks.values())
    assert motion.status.names[-1] == f"{5 - full} emptied, {full} filled, 0 still going"


@pytest.mark.parametrize("name", SEEDED)
def test_a_legend_is_the_same_for_every_run_and_so_cannot_give_its_end_away(name):
    figures = [SEEDED[name](run=run) for run in (1, 2, 3, 6)]
    traced = [[p.mark for p in f.motion.parts if isinstance(p, Trace)] for f in figures]
    legends = {tuple(getattr(mark, "label", "") for mark in marks) for marks in traced}
    assert len(legends) == 1


def test_gamblers_stake_as_their_strategies_say_until_the_game_is_over():
    runs = [hitting.bold_play(wins=14, goal=10, start=70, run=run) for run in range(150)]
    paths = [[track.values for track in figure.motion.tracks.values()] for figure in runs]
    for model, rows in [(ml.models.bold_play, slice(3)), (ml.models.gambler, slice(3, 6))]:
        chosen = [path for evening in paths for path in evening[rows]]
        assert_follows(chosen, model(14 / 38, 10).matrix)
        assert all(p[0] == 7 and p[-1] % 10 == 0 and (p[:-1] % 10).all() for p in chosen)


@pytest.mark.parametrize("width", [1, 3, 24])
def test_proposals_are_uniform_and_are_accepted_by_the_rule_of_metropolis(width):
    figure = metropolis.two_peaks(width=width, apart=8, steps=10_000)
    path, proposed = values(figure, "X"), values(figure, "Y")[1:]
    here, accepted = path[:-1], np.asarray(figure.motion.status.values[1:]) == 1
    assert (path[1:] == np.where(accepted, proposed, here)).all()

    offsets, counts = np.unique(proposed - here, return_counts=True)
    assert list(offsets) == [d for d in range(-width, width + 1) if d]
    assert abs(counts - counts.mean()).max() < 4 * math.sqrt(counts.mean())

    def weight(x):
        inside = (x >= 0) & (x <= 30)
        return inside * (0.6 * np.exp(-((x - 11) ** 2) / 6) + 0.4 * np.exp(-((x - 19) ** 2) / 6))

    chance = np.minimum(1, weight(proposed) / weight(here))
    assert accepted[chance == 1].all()
    for low in (0, 0.25, 0.5, 0.75):
        p, got = (a[(low <= chance) & (chance < low + 0.25)] for a in (chance, accepted))
        assert abs(got.sum() - p.sum()) <= 4 * math.sqrt(p @ (1 - p))


def test_the_spins_that_are_shown_are_those_of_the_ising_chain():
    figure = metropolis.ising(temperature=2.5, steps=1000, run=4)
    chain = ml.models.ising(3, 3, 2.5)
    states = ml.simulate(chain, 1000, "+++/+++/+++", rng=4).states
    cells = figure.motion.parts[-1].grids[0]
    for n in range(0, 1001, 7):
        bits, rows = at_time(figure.motion, "up", n), states[n].split("/")
        assert [rows[-y][x] == "+" for x, y in cells] == [bool(bits >> k & 1) for k in range(9)]
        assert at_time(figure.motion, "sum", n) == 2 * states[n].count("+") - 9


@pytest.mark.parametrize(("coins", "run"), [("shared", 1), ("independent", 1), ("independent", 2)])
def test_the_copies_are_said_to_meet_at_the_step_in_the_caption(coins, run):
    figure = mixing.coupling(room=6, coins=coins, run=run)
    x, y, status = values(figure, "X"), values(figure, "Y"), figure.motion.status
    [met] = [n for n, kind in enumerate(status.values) if "meet" in status.names[kind]]
    assert f"meet at step {met}." in figure.caption
    assert list(x == y) == [n >= met for n in range(len(x))]


def test_the_walks_move_by_one_between_the_bounds_that_are_read_out():
    figure = random_walks.spread(n=60)
    paths = np.array([part.mark.y for part in figure.motion.parts])
    assert (abs(np.diff(paths)) == 1).all()
    assert (values(figure, "high") == paths.max(axis=0)).all()


def test_the_count_of_arrivals_is_the_line_that_is_drawn():
    motion = poisson.short_slots(slots=12).motion
    line = motion.parts[0].mark
    assert [at_time(motion, "N", t) for t in line.x] == list(line.y)
    assert (np.diff(motion.tracks["N"].values) == motion.status.values[1:]).all()


def test_each_bus_takes_everyone_and_each_passenger_comes_alone():
    motion = poisson.bus_stop().motion
    track, buses = motion.tracks["waiting"], set(motion.parts[1].mark.x)
    assert buses < set(track.times)
    for time, before, after in zip(track.times[1:], track.values, track.values[1:], strict=False):
        assert after == (0 if time in buses else before + 1)


def test_customers_come_at_the_arrival_rate_and_each_server_works_at_rate_one():
    figure = queues.servers_and_room(lam=3, servers=3, waiting=2)
    path, times = values(figure, "X"), figure.motion.tracks["X"].times
    departures = np.minimum(np.arange(6), 3)
    rates = np.diag([3] * 5, 1) + np.diag(departures[1:], -1) + np.diag([0] * 5 + [3])
    assert_follows([path], rates / (3 + departures)[:, None])
    assert np.mean(np.diff(times) * (3 + departures[path[:-1]])) == pytest.approx(1, rel=0.08)
    left = np.diff(path) < 0
    desks, busy = values(figure, "desk")[1:][left], departures[path[:-1]][left]
    assert (desks < busy).all()
    assert_allclose(np.bincount(desks[busy == 3]) / (busy == 3).sum(), 1 / 3, rtol=0.2)


def test_the_walker_crosses_the_links_that_are_counted():
    figure = reversibility.ring_flows(clockwise=0.8, gate=0.5, size=3)
    path = values(figure, "X")
    assert_follows([path], np.array([[0.1, 0.8, 0.1], [0.2, 0, 0.8], [0.4, 0.2, 0.4]]))
    moves = list(itertools.pairwise(path.tolist()))
    links = [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)]
    counts = [moves.count(link) for link in links]
    assert_allclose(figure.panels[1].marks[-1].y, np.array(counts) / len(path), rtol=1e-14)
    assert values(figure, "laps")[-1] == (sum(counts[:3]) - sum(counts[3:])) // 3


def test_the_second_film_is_the_first_backwards():
    figure = reversibility.film(steps=200)
    forwards, backwards = values(figure, "X"), values(figure, "Y")
    assert list(backwards) == list(forwards[::-1]) == list(figure.panels[2].marks[0].y)
    assert all(abs(b - a) <= 1 or b == 0 for a, b in itertools.pairwise(forwards))
