"""The playground's Python, against answers that are known from the theory."""

import re
from fractions import Fraction

import pytest
from bs4 import BeautifulSoup

from markov_lessons import Chain
from markov_lessons.figures import animate
from markov_lessons.site.page_python.playground import read, study, working

HALVES = [(0, 0, "1/2"), (0, 1, "1/2"), (1, 0, "1")]


def sketch(rows, kind="probabilities", start=0, names=None):
    rows = [row.split() for row in rows.split(";")]
    states = [
        {"name": names[i] if names else str(i), "x": 16 * (i % 4), "y": 16 * (i // 4), "row": row}
        for i, row in enumerate(rows)
    ]
    return {"kind": kind, "states": states, "start": start, "seed": 1}


def words(html):
    return BeautifulSoup(html, "html.parser").get_text(" ")


def column(html, j):
    rows = BeautifulSoup(html, "html.parser").select("tbody tr")
    return [list(row.children)[j].text.split(" ")[0] for row in rows]


@pytest.mark.parametrize("form", ["matrix", "arrows"])
@pytest.mark.parametrize(
    ("text", "states"),
    [
        ("1/2 1/2\n1 0", "01"),
        ("1/2, 1/2\r\n1, 0\r\n\r\n", "01"),
        ("  a b\na 1/2 1/2\nb 1 -", "ab"),
        ("\ta\tb\na\t1/2\t1/2\nb\t1\t", "ab"),
        ("P = np.array([[1/2, 1/2],\n  [1, 0]])", "01"),
        ("[1/2 1/2; 1 0]", "01"),
        ('[["1/2", "1/2"], ["1", "0"]]', "01"),
        ("a -> a 1/2\na->b: 1/2\n# a remark\nb → a, 1", "ab"),
        ("a --> a = 1 / 2\na => b,1/2\nb -> a 1", "ab"),
        ("a a 1/2\na b 1/2\nb a 1", "ab"),
        ("from,to,p\na,a,1/2\na,b,1/2\nb,a,1", "ab"),
    ],
)
def test_one_chain_is_read_however_it_is_typed(text, states, form):
    found = read(text, "probabilities", form)
    assert (found["states"], found["arrows"]) == (list(states), HALVES)


@pytest.mark.parametrize(
    ("line", "states", "weight"),
    [
        ('"in repair" -> up 0,5', ["in repair", "up"], "0,5"),
        ("up -> in repair: 25 %", ["up", "in repair"], "25%"),
        ("all well -> in repair 1/2\nin repair -> all well 0", ["all well", "in repair"], "1/2"),
        ("-1 -> -2", ["-1", "-2"], "?"),
        ("1 -> 2 0,5", ["1", "2"], "0,5"),
        ('"a -> b" -> "c: d"  2', ["a -> b", "c: d"], "2"),
    ],
)
def test_names_and_weights_on_an_arrow(line, states, weight):
    found = read(line, "rates", "arrows")
    assert (found["states"], found["arrows"]) == (states, [(0, 1, weight)])


def test_an_unfinished_square_of_whole_numbers_is_not_taken_for_a_list_of_arrows():
    found = read("0 1 0\n2 0 1\n0 2 0", "rates", "arrows")
    assert found["arrows"] == [(0, 1, "1"), (1, 0, "2"), (1, 2, "1"), (2, 1, "2")]


@pytest.mark.parametrize(
    "text", ["? ?\n1 0", "a b\n? ?\n1 0", "a ? ?\nb 1 0", "a a ?\na b ?\nb a 1"]
)
def test_a_question_mark_holds_the_place_of_a_weight(text):
    assert read(text, "rates", "matrix")["arrows"] == [(0, 0, "?"), (0, 1, "?"), (1, 0, "1")]


def test_a_generator_says_that_it_holds_rates_and_a_wrong_diagonal_is_kept():
    found = read("-2 2\n3 -4", "probabilities", "matrix")
    assert (found["kind"], found["arrows"]) == ("rates", [(0, 1, "2"), (1, 0, "3"), (1, 1, "-4")])
    assert "now taken to be rates" in found["note"]


@pytest.mark.parametrize(
    ("text", "before", "after", "note"),
    [
        ("0.7 0.3\n0.4 0.6", "rates", "probabilities", "now taken to be probabilities"),
        ("0 1\n1 0", "rates", "rates", "taken to be rates. If they are not"),
        ("0.9 0.5\n0.1 0.5", "probabilities", "probabilities", "type each column as a row"),
    ],
)
def test_numbers_that_may_be_meant_otherwise_are_remarked_on(text, before, after, note):
    found = read(text, before, "matrix")
    assert found["kind"] == after
    assert note in found["note"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/2 1/2 0\n0 0 1", "not a square matrix"),
        ("a b\na 1\nb 0 1", "Line 2 should have a name and 2 entries"),
        ("1 0 0\n0.6 0.4\n0 0 1", "Line 2 should have 3 entries, one for each state, and has 2"),
        ("a -> b rate 2\nb -> a 1", "Line 1 is not one arrow"),
        ("a -> b 1/0", "Line 1 has “1/0” in place of a number"),
        ("a -> b 1,234", "“1,234” in place of a number"),
        ("a -> b 1 1/2", "Line 1 is not one arrow"),
        ("a -> b 1\na -> b 2", "Lines 1 and 2 both give"),
        ("p 1-p\n1 0", "Line 1 has “p” in place of a number"),
        ("sun rain fog", "not yet a matrix"),
        (",", "not yet a matrix"),
        ("a -> a 1\na <-> b 1", "Line 2 is not one arrow"),
        ("a -> b -> c", "Line 1 is not one arrow"),
        ("0 1\n1 __import__('os')", "in place of a number"),
        ("from,to\na,b\nb,a", "no column of probabilities"),
        ("1 " * 20_000, "more than 20,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_names_the_cause_and_offers_no_option_of_read_chain(text, cause):
    refusal = read(text, "probabilities", "matrix")["refusal"]
    assert cause in refusal
    assert not re.search(r"\(--|pass ", refusal)


@pytest.mark.parametrize(
    ("row", "kind", "brief", "mended"),
    [
        ("0 0.3 0.6", "probabilities", "sum is 0.9", ["0.1 0.3 0.6", "0 1/3 2/3"]),
        ("0.33 0.33 0.33", "probabilities", "sum is 0.99", ["0.34 0.33 0.33", "1/3 1/3 1/3"]),
        ("1/2 1/2 1/4", "probabilities", "sum is 5/4", ["1/4 1/2 1/4", "2/5 2/5 1/5"]),
        ("0 1 3", "probabilities", "sum is 4", ["0 1/4 3/4"]),
        ("0 0 0", "probabilities", "no arrow out", ["1 0 0"]),
        ("? 1/3 ?", "probabilities", "unfinished", ["1/3 1/3 1/3"]),
        ("? 1 0", "probabilities", "unfinished", ["1/2 1/2 0"]),
        ("x 1 0", "probabilities", "not a number", ["0 1 0"]),
        ("-1 1 0", "probabilities", "not positive", ["0 1 0"]),
        ("0 1e99 0", "rates", "out of range", ["0 0 0"]),
        ("0 ? 5", "rates", "unfinished", ["0 1 5"]),
        ("1 2 0", "rates", "has a loop", ["0 2 0"]),
        ("-3 2 0", "rates", "wrong diagonal", ["0 2 0"]),
    ],
)
def test_a_fault_stops_the_results_and_each_remedy_makes_a_chain(row, kind, brief, mended):
    found = study(sketch(f"{row}; 1 0 0; 1 0 0", kind))
    [fault] = found.pop("faults")
    assert (found, fault["state"], fault["brief"]) == ({}, 0, brief)
    assert list(map(" ".join, fault["remedies"].values())) == mended
    for row in mended:
        assert study(sketch(f"{row}; 1 0 0; 1 0 0", kind))["faults"] == []


def test_ehrenfests_urn_is_binomial_and_periodic():
    found = study(sketch("0 1 0 0; 1/3 0 2/3 0; 0 2/3 0 1/3; 0 0 1 0"))
    assert column(found["stationary"], 1) == ["1/8", "3/8", "3/8", "1/8"]
    assert "so the chain is reversible" in found["stationary"]
    assert "irreducible" in found["classes"]
    assert "period 2" in found["classes"]
    assert "has no limit" in found["ending"]


def test_a_fair_game_is_lost_in_proportion_to_the_stake():
    game = sketch("1 0 0 0 0; .5 0 .5 0 0; 0 .5 0 .5 0; 0 0 .5 0 .5; 0 0 0 0 1", start=1)
    found = study(game)
    assert column(found["classes"], 1) == ["absorbing", "transient", "absorbing"]
    assert column(found["classes"], 2) == ["1", "2", "1"]
    assert column(found["stationary"], 2) == ["0", "0", "0", "0", "1"]
    assert column(found["ending"], 1) == ["3/4", "1/4"]
    assert "steps until it does is 3." in found["ending"]  # k(N − k)
    assert r"\frac{3}{4}" in working(game, "ending")


def test_a_closed_class_that_the_start_cannot_reach_plays_no_part():
    found = study(sketch("0 4 0; 0 0 0; 0 0 0", "rates"))
    assert "the closed class {1}. The mean time until it does is 1/4 = 0.25." in found["ending"]


def test_the_code_makes_the_queue_whose_law_is_geometric():
    names = ["it's", "a\\b", "')+1/0+('"]
    found, made = study(sketch("0 2 0; 3 0 2; 0 3 0", "rates", names=names)), {}
    exec(found["code"], made)
    law = [Fraction(k, 19) for k in (9, 6, 4)]
    assert made["chain"].states == tuple(names)
    assert list(made["ml"].stationary(made["chain"])) == law
    assert column(found["stationary"], 1) == list(map(str, law))


def test_the_run_is_the_path_of_its_seed_on_the_readers_layout():
    drawn = sketch("1/2 1/2 0; 1/3 1/3 1/3; 0 1 0", start=2) | {"seed": 11}
    drawn["states"][2] |= {"x": 0, "y": 32}
    chain = Chain.from_probabilities([[1 / 2, 1 / 2, 0], [1 / 3] * 3, [0, 1, 0]])
    expected = animate(chain, start=2, rng=11).describe()
    run = study(drawn)["run"]
    assert run["motion"]["tracks"] == expected["motion"]["tracks"]
    [names] = [m for m in run["panels"][0]["marks"] if m.get("text") == ["0", "1", "2"]]
    assert (names["x"], names["y"]) == ([0, 1, 0], [0, 0, -2])


def test_one_state_is_a_chain():
    for found in study(sketch("1")), study(sketch("0", "rates")):
        assert column(found["stationary"], 1) == ["1"]


def test_labels_stay_text_in_html_and_in_tex():
    drawn = sketch("0 1/2 1/2; 0 1 0; 0 0 1", names=["<img src=x>", r"\href{a}{b}", r"$\)}"])
    found, topics = study(drawn), ["classes", "stationary", "ending"]
    for html in [found[topic] for topic in topics] + [working(drawn, topic) for topic in topics]:
        page = BeautifulSoup(html, "html.parser")
        assert not page.select("img")
        assert all(r"\href" not in formula.text for formula in page.select(".math"))
    assert "From <img src=x> the chain" in words(found["ending"])


def test_twelve_states_with_long_decimals_are_solved_though_not_by_hand():
    rates = [
        [f"0.{7 ** (i + 2 * j + 40) % 10**9:09}" if i != j else "0" for j in range(12)]
        for i in range(12)
    ]
    large = sketch(";".join(map(" ".join, rates)), "rates")
    shown = re.findall(r"about ([\d.]+)", study(large)["stationary"])
    assert sum(map(float, shown)) == pytest.approx(1, rel=1e-3, abs=0)
    assert "too large to work by hand" in working(large, "stationary")
