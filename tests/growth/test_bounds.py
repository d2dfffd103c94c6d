import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, islice, product
from math import factorial

import numpy as np
import pytest
from flint import fmpq
from helpers import every, mixed_sets, slow
from hypothesis import given, settings

import cwilf
from cwilf.evaluate import exact
from cwilf.growth.arrays import Layer, Operator
from cwilf.growth.bounds import enclose, extreme_ratios
from cwilf.growth.constants import Constants
from cwilf.growth.recurrent import Component, cyclic_components, is_recurrent
from cwilf.growth.trials import Admission
from cwilf.patterns.query import Query
from cwilf.results.asymptotics import Asymptotics
from cwilf.work.runner import Runner


def system_of(members, steps=None):
    return Constants(Query.of(members, steps), Runner()).system


def recurrent(members, steps=None):
    return list(filter(is_recurrent, cyclic_components(system_of(members, steps))))


def rational(value):
    return fmpq(*value.as_integer_ratio())


def by_gaps(cells, n, tracked):
    subsets = sorted(combinations(range(n), tracked), key=lambda ranks: ranks[::-1])
    gaps = (tuple(b - a - 1 for a, b in zip((-1, *r), (*r, n), strict=True)) for r in subsets)
    return {key: value for key, value in zip(gaps, cells, strict=True) if value}


def has_the_cells_of_the_exact_evaluator(system):
    tracked = {number: state.tracked for number, state in enumerate(system.states)}
    operator = Operator(Component(tracked, system.transitions), [s.state for s in system.seeds])
    expected = islice(exact.layers(system, 9), 1, None)
    for layers, ours in zip(expected, operator.powers(), strict=False):
        for state, d in tracked.items():
            cells = by_gaps(ours.arrays[state], ours.length, d) if state in ours.arrays else {}
            assert cells == {key: value for key, value in layers.get(state, {}).items() if value}


@settings(max_examples=25)
@given(mixed_sets)
def test_the_arrays_are_those_of_the_exact_evaluator(members):
    has_the_cells_of_the_exact_evaluator(system_of(members))


@pytest.mark.parametrize("members", ["pop(5: 1<5, 3<2)", "^2413 132$", "pop(4: 1<2) ^21", "246135"])
def test_the_arrays_of_restrictions(members):
    has_the_cells_of_the_exact_evaluator(system_of(members))


def test_a_free_entry_keeps_the_density():
    (component,) = recurrent("2413")
    operator = Operator(component, list(component.tracked))
    shorter, longer = operator.polynomial([3, 0, 1]), operator.polynomial([3, 0, 1, 0])
    raised = operator.with_free_entry(shorter)
    assert all((raised.arrays[state] == cells).all() for state, cells in longer.arrays.items())


def encloses_the_certified_growth(members, digits, steps=None):
    law = cwilf.asymptotics(members, steps=steps, digits=digits + 4)
    if law.certified:
        bounds = enclose(recurrent(members, steps), digits, 20, Admission(Runner())).growth
        low, high = map(rational, law.growth_bounds)
        assert bounds.low <= high and low <= bounds.high and bounds.places >= digits, members
    return law.certified


@pytest.mark.parametrize(
    "members",
    ["123", "132", "1324", "2413", "123 231", "DDU DUU", "DDUU DUDU", "UUU DD DUD"],
)
def test_the_bounds_enclose_a_certified_growth(members):
    assert encloses_the_certified_growth(members, 10)


@slow
def test_the_bounds_enclose_all_short_certified_growths():
    draw = random.Random(0)
    words = ["".join(w) for steps in (3, 4) for w in product("UD", repeat=steps)]
    sets = [
        *(s for size in range(1, 5) for s in combinations(every(3), size)),
        *every(4),
        *(c.members[0] for c in cwilf.classify(5).classes),
        *(c.members[0] for c in cwilf.classify(4, size=2).classes),
        *(draw.sample(words, draw.randint(1, 6)) for _ in range(100)),
    ]
    assert sum(encloses_the_certified_growth(members, 8) for members in sets) > 200


@pytest.mark.parametrize("steps", ["(UD)*", "(UUDDD)*U?", "(UD)*UUU(UUD)*", "U(U|DD)*", ".*"])
def test_the_bounds_enclose_the_growth_of_an_expression(steps):
    assert encloses_the_certified_growth((), 10, steps)


def test_any_arrays_give_true_bounds():
    (component,) = recurrent("132 213")
    operator, draw = Operator(component, list(component.tracked)), random.Random(0)
    near = operator.polynomial([0] * 12 + [100])
    for spread in (0, 1, 10, 100, 300):
        arrays = {
            state: np.array([c * draw.randint(100 - spread, 100 + spread) for c in cells], object)
            for state, cells in near.arrays.items()
        }
        low, high = extreme_ratios(operator, Layer(near.length, arrays), 40)
        assert low < rational(0.676388228) < high and (spread > 1 or high - low < fmpq(1, 20))


def agrees_with_the_terms(members, steps=None, n=120, span=12, digits=8):
    law = cwilf.asymptotics(members, steps=steps, digits=digits)
    if law.growth_status in ("zero", "finite"):
        return False
    counts = cwilf.count(members, steps=steps, n=n)
    n = max(m for m in range(n + 1) if counts[m])
    ratio = Fraction(counts[n] * factorial(n - span), counts[n - span] * factorial(n))
    assert law.growth_status == "certified"
    assert law.growth_bounds.low <= law.growth + Decimal(10) ** -digits
    # With a power of n, or a second pole nearby, the ratios are slow.
    assert abs(float(ratio) ** (1 / span) - float(law.growth)) < (1e-5 if law.amplitudes else 1e-2)
    return True


@pytest.mark.parametrize(
    ("members", "steps"),
    [
        ("132 312", None),
        ("1342 1423 2314 2341 3412 3421 4312", None),
        pytest.param("1243 2314 2341 2431 3124 3142 3241 3412 3421 4132", None, marks=slow),
        ("2413", "(UD)*"),
        ("1423 ^21 123$", "(U|DD)*"),
        ("pop(4: 1<3, 2<4) ^U", None),
    ],
)
def test_the_bounds_agree_with_the_terms_far_out(members, steps):
    assert agrees_with_the_terms(members, steps, n=84)


@slow
def test_the_bounds_of_random_sets_agree_with_the_terms_far_out():
    draw = random.Random(1)
    sets = [draw.sample(every(4), draw.randint(5, 12)) for _ in range(15)]
    assert sum(map(agrees_with_the_terms, sets)) >= 10


def test_little_memory_gives_fewer_digits_and_no_refusal():
    members = "3214 4231 3412 1342 1432 4312 3124 2431 3241 4123"
    law = cwilf.asymptotics(members, max_memory="122M")
    assert law.growth_status == "bounded"
    assert law.growth_bounds.low < Decimal("0.51285421") < law.growth_bounds.high


def test_bounds_with_too_few_digits_are_shown_as_an_interval():
    query = Query.of("3214 4231 3412 1342 1432 4312 3124 2431 3241 4123")
    law = Asymptotics(query, Constants(query, Runner(), seconds=0.3).find(20, False))
    low, high = law.growth_bounds
    assert (law.status, law.growth_status) == ("estimated", "bounded")
    assert Decimal("0.5") < low < Decimal("0.51285421") < high < Decimal("0.52")
    assert law.growth_text() == f"{low} to {high}"
    assert "certified" not in law.render("csv") and f"at least,proved,{low}" in law.render("csv")
    assert law.to_json()["growth_bounds"] == [str(low), str(high)]
