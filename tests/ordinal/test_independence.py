"""The tests of a series, against brute force, ordpy, published values and simulation."""

import csv
import json
import pickle
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from math import erfc, factorial, sqrt
from pathlib import Path

import numpy as np
import ordpy
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import cwilf
from cwilf.ordinal import joint, testing
from cwilf.ordinal.series import from_values
from cwilf.ordinal.windows import Windows
from cwilf.patterns.query import Query

HERE = Path(__file__).parent


def observed(result):
    return {test.name: test.observed for test in result.tests if test.observed}


def test_the_example_of_bandt_and_pompe(command):
    code, output, _ = command("independence", HERE / "seven.txt", "--format", "json")
    data = json.loads(output)
    assert code == 0 and [test["observed"] for test in data["tests"]] == list("201200")
    assert (data["values"], data["missing"], data["tied"], data["seed"]) == (7, 0, 0, 0)
    assert data["joint"]["df"] == 4 and data["warnings"]
    assert {(test["mean"], test["exact"]) for test in data["tests"]} == {("5/6", True)}


def test_the_temperatures(command):
    code, output, _ = command("independence", HERE / "temperatures.csv")
    text = " ".join(output.split())
    assert code == 0 and 'named "temperature", has 58 values, and 2 missing' in text
    assert "52 windows of length 3" in text and "no evidence against independence" in text


def test_the_flags(command):
    flags = "UD DU --weights 1,1 --delay 2 --seed 5 --column 2 --missing -999 --format csv"
    output = command("independence", HERE / "temperatures.csv", *flags.split())[1]
    (row,) = csv.DictReader(output.splitlines())
    assert (row["name"], row["mean"]) == ("UD + DU", "100/3")  # pieces of 30, 8, 11 and 9 values


@pytest.mark.parametrize(("length", "delay"), [(2, 1), (3, 1), (4, 3), (5, 2), (6, 1)])
def test_the_counts_equal_those_of_ordpy(length, delay):
    values = np.random.default_rng(length).normal(size=2000).cumsum()
    theirs = Counter(map(tuple, ordpy.ordinal_sequence(values, dx=length, taux=delay).tolist()))
    expected = {str(cwilf.parse(order, argsort=True)): count for order, count in theirs.items()}
    assert observed(cwilf.independence(values, length=length, delay=delay)) == expected


@given(st.permutations(range(25)), st.sets(st.integers(9, 24), max_size=4), st.integers(1, 2))
def test_any_shape_is_counted_window_by_window(order, gaps, delay):
    values = [None if i in gaps else value for i, value in enumerate(order)]
    counter = Windows(from_values(values), delay, 0)
    for shape in cwilf.parse("2413 UUD pop(3:1<3) 21"):
        query = Query.of(shape)
        windows = (values[i : i + query.length * delay : delay] for i in range(25))
        whole = [w for w in windows if len(w) == query.length and None not in w]
        assert counter.count(shape) == sum(map(query.occurrences, whole))


def test_a_long_pattern_is_counted():
    pattern = [1, 9, 3, 8, 4, 2, 10, 5, 7, 6]
    (test,) = cwilf.independence([*pattern, None] * 3, pattern).tests
    assert (test.observed, test.exact) == (3, True)
    assert test.p == float(Fraction(2, factorial(10) ** 3))


@pytest.mark.parametrize(
    ("patterns", "weights"),
    [
        ("1342", [1]),
        ("UD DU", [1, 1]),
        ("123 321", [1, -1]),
        ("21 231 pop(3:1<3)", ["1/2", "-3/2", "2"]),
        ("UU 123 132", [-2, -4, 0]),
    ],
)
def test_the_null_law_is_that_of_all_orders_of_the_pieces(patterns, weights):
    queries = [Query.of(member) for member in cwilf.parse(patterns)]

    def statistic(piece):
        pairs = zip(weights, queries, strict=True)
        return sum(Fraction(weight) * query.occurrences(piece) for weight, query in pairs)

    pieces = [[1, 4, 6, 2, 3, 5], [1, 2, 3, 4], [1, 3, 4, 2], [2, 1]]
    laws = [Counter(map(statistic, permutations(piece))).items() for piece in pieces]
    law, total = Counter(), 720 * 24 * 24 * 2
    for choice in product(*laws):
        law[sum(x for x, _ in choice)] += Fraction(int(np.prod([c for _, c in choice])), total)
    value, mean = sum(map(statistic, pieces)), sum(x * p for x, p in law.items())
    tails = [sum(p for x, p in law.items() if sign * x >= sign * value) for sign in (1, -1)]
    values = [value for piece in pieces for value in (*piece, None)]
    (test,) = cwilf.independence(values, patterns, weights=weights).tests
    assert (test.observed, test.mean, test.exact) == (value, mean, True)
    assert test.variance == sum((x - mean) ** 2 * p for x, p in law.items())
    assert test.p == float(min(2 * min(tails), 1))


def test_turning_points_have_their_classical_moments():
    values = np.random.default_rng(0).random(5000)
    (test,) = cwilf.independence(values, "UD DU", weights="1,1").tests
    assert (test.mean, test.variance) == (Fraction(2 * 4998, 3), Fraction(16 * 5000 - 29, 90))
    assert not test.exact and not test.rough and test.p == erfc(abs(test.z) / sqrt(2))


def test_symmetric_patterns_share_a_law_but_not_a_count():
    values = np.random.default_rng(1).random(14)
    for test in cwilf.independence(values, length=4).tests:
        assert test.exact and cwilf.independence(values, test.name).tests == (test,)


@pytest.mark.parametrize("length", [2, 3, 4])
def test_the_joint_covariances_equal_the_exact_ones(length):
    pieces, patterns = {2: 5, 4: 3, 5: 1, 30: 2}, joint.all_patterns(length)
    exact = sum(
        c * np.array(cwilf.moments(patterns, n=n, order=2).matrix) for n, c in pieces.items()
    )
    assert np.allclose(joint.covariances(length, pieces), exact.astype(float), 1e-12, 1e-14)


@pytest.mark.parametrize(("length", "df"), [(2, 1), (3, 4), (4, 18)])
def test_the_mean_of_the_joint_statistic_is_its_degrees_of_freedom(length, df):
    queries = [Query.of(pattern) for pattern in joint.all_patterns(length)]
    counts = ([query.occurrences(order) for query in queries] for order in permutations(range(5)))
    tests = [joint.joint_test(np.array(row), length, {5: 1}) for row in counts]
    assert tests[0].df == df and np.mean([test.statistic for test in tests]) == pytest.approx(df)


@pytest.mark.parametrize("df", [1, 4, 18, 96, 600, 4320])
def test_the_tail_of_chi_squared(df):
    for statistic in (0.3 * df, df, 1.2 * df + 30):
        tail = arb(statistic / 2).gamma_upper(arb(df) / 2, regularized=1)
        assert joint.chi_squared_tail(statistic, df) == pytest.approx(float(tail), rel=1e-6)


def test_ties_are_counted_and_broken_by_the_seed():
    values = [1, 2, 1, 3, 4, np.inf, np.inf, None, 5, 5]
    assert cwilf.independence(values).tied == 2
    first, again, other = (cwilf.independence([0] * 3000, seed=seed) for seed in (1, 1, 2))
    assert first == again == pickle.loads(pickle.dumps(first))
    assert observed(first) != observed(other) and first.tied == 2998
    with pytest.raises(cwilf.InputError, match="2 of the windows hold a tie"):
        cwilf.independence(values, ties="refuse")


def test_the_keys_depend_on_the_order_of_the_values_and_on_nothing_else():
    values = np.random.default_rng(0).integers(0, 3, 2000)
    assert cwilf.independence(values) == cwilf.independence([1.5 * x - 9 for x in values])
    # One seed must not give all series the same keys, which would decide these nearly alone.
    series = (np.arange(2000) == i for i in range(60))
    keys = {int(Windows(from_values(x), 1, 0).keys[0]) for x in series}
    assert len(keys) == 60


KINDS = {
    "independent": lambda x, rng: x,
    "rounded": lambda x, rng: x.round(),
    "missing": lambda x, rng: np.where(rng.random(len(x)) < 0.3, np.nan, x),
    "moving average": lambda x, rng: x[1:] + 0.5 * x[:-1],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("length", "trials"), [(3, 300), pytest.param(4, 2000, marks=pytest.mark.slow)]
)
def test_the_rate_of_rejection(kind, length, trials, monkeypatch):
    monkeypatch.setattr(testing, "EXACT_SECONDS", 0)
    rng = np.random.default_rng(2)
    series = (KINDS[kind](rng.normal(size=1000), rng) for _ in range(trials))
    rate = np.mean([cwilf.independence(x, length=length).joint.p < 0.05 for x in series])
    assert rate > 0.99 if kind == "moving average" else abs(rate - 0.05) < 3 * sqrt(0.05 / trials)


def test_the_conclusion_says_what_was_found():
    def text(*arguments, **keywords):
        return " ".join(str(cwilf.independence(*arguments, **keywords)).split())

    assert "rejects independence (p < 1e-300)" in text(range(5000))
    assert "123, a steady rise, occurs more often" in text(range(5000))
    assert "allowing for 2 tests" in text(range(5000), "123 321")
    assert "too short for the chi-squared law" in text(range(20))
    assert "rejects independence (p = 4.9e-18" in text(range(20))  # 6 * 2 / 20!
    assert "too short for this test to be trusted" in text(range(2000), "1..8")


@pytest.mark.parametrize("format", ["html", "latex", "markdown", "svg"])
def test_the_chart_is_drawn_and_a_name_stays_text(format, tmp_path):
    (tmp_path / "x.csv").write_text("<b>$x_$\n" + "\n".join("3141592653"))
    page = cwilf.independence(tmp_path / "x.csv").render(format)
    assert "<b>$x_$" not in page and ("tikz" if format == "latex" else "svg") in page


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"length": 8}, "limit of 7"),
        ({"length": 1}, "at least 2"),
        ({"length": 4, "patterns": "123"}, "does not go with"),
        ({"delay": 10**8}, "no window of 3 values at the delay"),
        ({"patterns": "1..20"}, "no window of 20"),
        ({"patterns": "^12"}, "anchored"),
        ({"weights": [1] * 6}, "the same in every order"),
        ({"weights": [0] * 6}, "nothing to test"),
        ({"weights": [1, 1]}, "one weight for each of the 6"),
        ({"ties": "skip"}, "random or refuse"),
        ({"column": 2}, "describe a file"),
        ({"max_memory": "1M"}, "memory"),
    ],
)
def test_bad_input_is_refused(keywords, cause):
    with pytest.raises(cwilf.InputError, match=cause):
        cwilf.independence(range(10), **keywords)
