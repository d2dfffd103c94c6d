import pytest
import series
import sympy
from helpers import every, mixed_sets
from hypothesis import given, settings

import cwilf

x1, x2, z, t = sympy.symbols("x1 x2 z t")


def iterates_to_the_counts(members, n, **options):
    data = cwilf.equation(members, **options).to_json()
    expected = cwilf.distribution(members, n=n).rows
    assert series.rows(data, n) == expected[data["total"]["from_n"] :]


@pytest.mark.parametrize("method", ["cluster", "positive"])
@pytest.mark.parametrize("k", [1, 2, 3, 4, pytest.param(5, marks=pytest.mark.slow)])
def test_the_equations_of_every_pattern_iterate_to_its_counts(k, method):
    for name in every(k):
        iterates_to_the_counts(name, 2 * k + (3 if method == "cluster" else 0), method=method)


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("method", ["cluster", "positive"])
@pytest.mark.parametrize("members", ["231", "1423", "2413", "123 321", "132 1324", "UDU", "1 12"])
def test_reduced_and_full_equations_iterate_to_the_counts(members, method, full):
    iterates_to_the_counts(members, 8, method=method, full=full)


@settings(max_examples=10)
@given(mixed_sets)
def test_the_equations_of_mixed_sets_iterate_to_their_counts(members):
    iterates_to_the_counts(members, 8)


def test_full_equations_have_the_shape_of_the_paper():
    ((lhs, _),) = cwilf.equation("1324", full=True).equations
    assert lhs == "g(x1, x2, x3, x4, z)"
    positive = cwilf.equation("1324", method="positive", full=True).equations
    assert [lhs for lhs, _ in positive] == [f"f{p}(x1, x2, x3, z)" for p in every(3)]


def test_all_weights_of_length_3_give_the_system_of_the_paper():
    f, g = sympy.Function("f12"), sympy.Function("f21")
    w = {p: sympy.Symbol(f"t{p}") for p in every(3)}
    # Baxter, Nakamura and Zeilberger, arXiv 1101.3949.
    up = (
        w["123"] * (f(1, x1 * x2, z) - x2 * f(1, x1, x2 * z))
        + w["312"] * (g(x1 * x2, 1, z) - g(x1, x2, z))
        + w["213"] * (g(x1, x2, z) - x2 * g(x1, 1, x2 * z))
    ) * (z * x2 / (1 - x2))
    down = (
        w["231"] * (f(1, x2, z) - f(x1, x2, z))
        + w["132"] * (f(x1, x2, z) - f(1, x1 * x2, z))
        + w["321"] * (g(x2, 1, z) - g(x1 * x2, 1, z))
    ) * (z * x1 * x2 / (1 - x1))
    found = cwilf.equation(all=3)
    assert [e.lhs for e in found.to_sympy()] == [f(x1, x2, z), g(x1, x2, z)]
    for (_, rhs), expected in zip(found.equations, (up, down), strict=True):
        assert sympy.simplify(sympy.sympify(rhs) - x1 * x2**2 * z**2 - expected) == 0


def test_the_worked_cases_of_the_paper_come_out():
    g = sympy.Function("g")(z)
    (falling,), (peak,) = (cwilf.equation(p).to_sympy() for p in ("321", "231"))
    assert sympy.expand(falling.rhs - (t - 1) * (z**3 + (z + z**2) * g)) == 0
    assert sympy.expand(peak.rhs - (t - 1) * z**3 * (1 + g.diff(z))) == 0
    assert cwilf.equation("1324").equations[0][0] == "g(x1, z)"


def test_too_many_terms_are_refused_before_any_is_written(monkeypatch):
    monkeypatch.setattr("cwilf.limits.EQUATION_TERMS", 3)
    assert cwilf.equation("132").equations
    with pytest.raises(cwilf.LimitError, match="past the limit of 3"):
        cwilf.equation("2413")


def test_the_estimate_of_a_long_pattern_is_that_of_what_is_written():
    # Each of the 99 overlaps gives one short term, however long the pattern is.
    assert cwilf.equation("1..100")._functional.letters == 2 * 99
