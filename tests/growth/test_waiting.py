import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import factorial

import pytest
from flint import arb, ctx
from helpers import mixed_sets, slow
from hypothesis import given, settings

import cwilf
from cwilf.growth import waiting
from cwilf.patterns.query import Query, window_of
from cwilf.work.runner import Runner

CONTROL_CHART = "UDUDUDUDUDUDU DUDUDUDUDUDUD"
MIXED = ["21 132", "123 4123 321", "132 ^12 UUU", "UD 132 pop(4: 1<2, 3<4)", "1 12", "213 2134 12"]


def test_the_waiting_time_for_123():
    wait = cwilf.waiting("123", digits=10)
    assert (wait.mean, wait.variance) == (Decimal("7.9243724345"), Decimal("27.9813314060"))
    assert wait.to_json()["first"] == {"123": "1.0000000000"}


def test_the_waiting_time_for_the_end_of_an_alternating_run():
    mean = cwilf.waiting("123 321 ^21", digits=40).mean
    with ctx.workprec(300):
        assert abs(arb(str(mean)) - (1 + arb(1).sin()) / arb(1).cos()) < arb(10) ** -40


@pytest.mark.parametrize(
    "members", ["132", "12", "12 21", "1", "UD", "132 213", "132 ^12 UUU", "pop(3: 1<3)", "^U ^D"]
)
def test_the_moments_are_the_sums_of_the_chances(members):
    wait, counts = cwilf.waiting(members, digits=8), cwilf.count(members, n=330)
    chances = [Fraction(a, factorial(n)) for n, a in enumerate(counts)]
    mean = sum(chances)
    variance = sum((2 * n + 1) * p for n, p in enumerate(chances)) - mean**2
    assert max(abs(Fraction(wait.mean) - mean), abs(Fraction(wait.variance) - variance)) < 2e-8


def test_a_long_pattern_needs_few_terms():
    wait = cwilf.waiting("25314")
    assert wait.n < 200 and 119 < wait.mean < 130


def test_a_rule_of_control_charts():
    wait = cwilf.waiting(CONTROL_CHART, digits=6)
    assert wait.mean == Decimal("601.007804") and set(wait.first.values()) == {Decimal("0.5")}


def all_ways(members, n):
    """The mean, the variance and the chances, as each way encloses them with n terms."""
    query = Query.of(members)
    ways = (
        *waiting._by_clusters(query, 20, Runner()),
        *waiting._by_positive_system(query, 20, Runner()),
    )
    return {way.name: waiting._values(query, sums, 40) for way in ways if (sums := way.sums(n))}


def ways_agree(members):
    """Few terms give wide intervals, which shows whether the bounds on the errors are true."""
    results = [values for n in (6, 9, 14, 22) for values in all_ways(members, n).values()]
    for intervals in zip(*results, strict=True):
        assert max(i.low for i in intervals) <= min(i.high for i in intervals)


@pytest.mark.parametrize("members", [*MIXED, "1324 2143", "123 321 132 231 213", "UUUUU DDD"])
def test_all_ways_enclose_the_same_values(members):
    ways_agree(members)


@settings(max_examples=6)
@given(mixed_sets)
def test_all_ways_enclose_the_same_values_for_any_set(members):
    ways_agree(members)


@slow
def test_clusters_and_the_residual_agree_to_many_places():
    by_way = all_ways("1324 2143 123", 70)
    for a, b in zip(by_way["clusters"], by_way["residual"], strict=True):
        assert min(a.places, b.places) >= 5 and max(a.low, b.low) <= min(a.high, b.high)


def occurring(query, values):
    """The names of the members that occur at the last of these draws."""
    windows = zip(query.members.names, map(window_of, query.members), strict=True)
    return [
        name
        for name, w in windows
        if (len(values) == w.length if w.start else len(values) >= w.length)
        and w.holds(values[-w.length :])
    ]


@pytest.mark.parametrize("members", [*MIXED, "123 213"])
def test_the_chances_are_the_sums_over_the_permutations(members):
    query, sums, avoiders = Query.of(members), Counter(), [()]
    for n in range(1, 9):
        longer = [(*(v + (v >= r) for v in p), r) for p in avoiders for r in range(n)]
        avoiders = [p for p in longer if not occurring(query, p)]
        for name in (name for p in longer for name in occurring(query, p)):
            sums[name] += Fraction(1, factorial(n))
    for name, chance in cwilf.waiting(members, digits=10).first.items():
        assert -1e-10 < Fraction(chance) - sums[name] < len(avoiders) / factorial(8) + 1e-10


@pytest.mark.parametrize("members", ["132 2413 4321", "UUDD DUD ^21"])
def test_the_chances_agree_with_a_simulation(members):
    query, draw, wins, games = Query.of(members), random.Random(0), Counter(), 1200
    for _ in range(games):
        values = []
        while not (names := occurring(query, values)):
            values.append(draw.random())
        wins.update(names)
    for name, chance in cwilf.waiting(members, digits=4).first.items():
        assert abs(wins[name] / games - float(chance)) < 0.045


def test_chances_in_closed_form():
    assert set(cwilf.waiting("123 132").first.values()) == {Decimal("0.5")}
    together = cwilf.waiting("21 132", digits=30).first
    with ctx.workprec(200):  # 132 ends the wait with the chance 1/3! + 1/4! + ...
        assert abs(arb(str(together["132"])) - (arb(1).exp() - 2.5)) < arb(10) ** -30
    assert together["21"] == 1


def test_with_only_no_pattern_comes_first():
    wait = cwilf.waiting("UD DU", only=True)
    assert (wait.first, wait.mean) == ({}, cwilf.waiting("123 321").mean)


def test_a_wait_out_of_reach_is_refused():
    with pytest.raises(cwilf.LimitError, match="out of reach.*fewer --digits"):
        cwilf.waiting("24681357 ^12", digits=300)
