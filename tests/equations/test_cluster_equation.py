import random
from functools import cache
from itertools import permutations

import cluster_series
import integrals
import pytest
import sympy
from cluster_series import cluster_equation_holds, cluster_numbers, verdicts
from flint import fmpq_poly
from helpers import slow
from hypothesis import given, settings
from hypothesis import strategies as st
from mutations import changed, mutants

import cwilf
from cwilf.checker.cluster_equation import check_cluster_equation
from cwilf.checker.faults import Budget, Fault
from cwilf.equations.cluster_equation import derive
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Equation
from cwilf.theorems.certificates import equation_json

# Each class of length at most 6 that has such an equation, by its least member.
WITH_EQUATION = {
    4: ["1324", "1423"],
    5: ["13425", "14253", "15234", "15243"],
    6: ["125346", "126345", "134526", "135426", "152364", "162345", "162354", "163245"],
}
SIZE = 30


def entries(name):
    return tuple(map(int, name))


def images(pattern):
    complement = tuple(len(pattern) + 1 - entry for entry in pattern)
    return {pattern, pattern[::-1], complement, complement[::-1]}


def with_wrong_term(numbers, n):
    return [number + (i == n) for i, number in enumerate(numbers)]


@cache
def stored(members):
    return cwilf.theorem(members).to_json()


def only_its_keys(members):
    """Without the longer claims, so that a check is quick."""
    return {k: v for k, v in stored(members).items() if k not in ("ode", "kernel", "integral")} | {
        "kind": "functional",
        "terms": [],
    }


@pytest.mark.parametrize("name", ["123", "1423", "2413", "14253"])
def test_the_independent_count_is_that_of_brute_force(name):
    pattern, k = cluster_series.order_of(entries(name)), len(name)
    row = [0] * 8
    for p in permutations(range(7)):
        row[sum(cluster_series.order_of(p[i : i + k]) == pattern for i in range(8 - k))] += 1
    assert fmpq_poly(row) == fmpq_poly([*cluster_series.rows(cluster_numbers(entries(name), 8))[7]])


@pytest.mark.parametrize(
    "name",
    [
        *WITH_EQUATION[4],
        *WITH_EQUATION[5],
        *(pytest.param(n, marks=slow) for n in WITH_EQUATION[6]),
    ],
)
def test_the_equation_holds_and_fails_with_any_one_wrong_term(name):
    data, numbers = stored(name), cluster_numbers(entries(name), SIZE)
    assert set(data["cluster_equation"]) == {"lhs", "rhs"}
    assert cluster_equation_holds(data, numbers)
    for n in range(SIZE - 3):
        wrong = with_wrong_term(numbers, n)
        assert not cluster_series.equation_holds(data["cluster_equation"], wrong, 0)
    assert "cluster equation" in cwilf.verify(only_its_keys(name)).steps


@pytest.mark.parametrize("k", [3, 4, pytest.param(5, marks=slow), pytest.param(6, marks=slow)])
def test_each_statement_of_each_class_holds_and_fails_with_one_wrong_term(k):
    with_equation = []
    for pattern in (p for p in permutations(range(1, k + 1)) if p == min(images(p))):
        data = cwilf.theorem(name := "".join(map(str, pattern))).to_json()
        with_equation += [name] * ("cluster_equation" in data)
        order = len(data["ode"]["coefficients"]) if "ode" in data else 0
        numbers = cluster_numbers(pattern, 2 * k + 1 + order + 6 * ("cluster_equation" in data))
        wrong = with_wrong_term(numbers, k + 1)
        for t in (0, 3):
            assert all(verdicts(data, numbers, t).values()), name
            assert not any(verdicts(data, wrong, t).values()), name
        for series, is_true in ((numbers, True), (wrong, False)):
            rows = cluster_series.rows(series[: 2 * k])
            assert integrals.gives(data["integral"], rows) == is_true, name
    assert with_equation == WITH_EQUATION.get(k, [])


def test_the_equations_are_the_known_ones():
    c, (z, t) = sympy.Function("c"), sympy.symbols("z t")
    v = (t - 1) * z**2
    expected = {
        "1324": c(z / (1 + v)) - v * z**2 / ((1 + v) * (1 + v - v * z)),
        "1423": c(z) - (v * z**2 / (1 - v) + z * c(z / (1 - v))) / (1 + z),
    }
    for name, difference in expected.items():
        lhs, rhs = map(sympy.sympify, stored(name)["cluster_equation"].values())
        assert sympy.simplify(lhs - rhs - difference) == 0


def test_the_series_of_1423_gives_the_published_counts():
    # OEIS A201692
    series = cluster_series.iterated(stored("1423")["cluster_series"], 0, 10)
    rows = cluster_series.rows([fmpq_poly([series[n]]) for n in range(10)])
    assert [row[0] for row in rows] == [1, 1, 2, 6, 23, 110, 631, 4218, 32221, 276896]


@pytest.mark.parametrize("name", ["1324", "13425", "125346"])
def test_c_comes_outright(name):
    assert "c(" not in stored(name)["cluster_equation"]["rhs"]
    assert stored(name)["cluster_series"]["B"] == "0"


@pytest.mark.parametrize("name", ["1324", "1423"])
def test_symmetric_images_have_the_same_equation(name):
    for image in images(entries(name)):
        assert stored(image)["cluster_equation"] == stored(name)["cluster_equation"]


@pytest.mark.parametrize("name", ["1372564", "192345678"])
def test_longer_patterns_have_one_too(name):
    assert "cluster_equation" in stored(name)
    assert cluster_equation_holds(stored(name), cluster_numbers(entries(name), SIZE))
    cwilf.verify(only_its_keys(name))


@pytest.mark.parametrize("pattern", [(1, 100, *range(2, 100)), (1, *range(3, 30), 2, 30)])
def test_the_theorem_of_a_very_long_pattern_is_found_and_verified(pattern):
    assert "cluster equation" in cwilf.verify(cwilf.theorem(pattern)).steps


@pytest.mark.parametrize("members", ["123 1423", "1324 15234", "1342 1423"])
def test_sets_have_one_too(members):
    u = cluster_series.T - 1
    numbers = [fmpq_poly(list(row))(u) for row in cwilf.clusters(members, n=16).rows]
    assert "cluster_equation" in stored(members)
    assert cluster_equation_holds(stored(members), numbers)
    cwilf.verify(only_its_keys(members))


@pytest.mark.parametrize("members", ["132", "2413", "14325", "15423", "1324 1423"])
def test_no_equation_is_stated_where_the_kernel_gives_none(members):
    assert "cluster_equation" not in stored(members)


def test_the_statement_says_how_c_gives_the_counts():
    text = " ".join(str(cwilf.theorem("1423", proof=True)).split())
    assert "w = 1 − z − Σ" in text and "the only power series c" in text
    assert "A(z₀) + B(z₀) A(z₁)" in text and "The root of the kernel" in text


@pytest.mark.parametrize("count", [6, pytest.param(60, marks=slow)])
@pytest.mark.parametrize("name", ["1324", "1423", "14253"])
def test_only_true_mutants_pass(name, count):
    data = only_its_keys(name)
    # Some mutants change a term near z^120, and must not pass for that either.
    for path, mutant in mutants(
        data, random.Random(name), count, ["cluster_equation", "cluster_series"]
    ):
        try:
            cwilf.verify(mutant)
        except cwilf.CheckError:
            continue
        old, new = (sympy.sympify(d[path[0]][path[1]]) for d in (data, mutant))
        assert sympy.cancel(old - new) == 0, mutant[path[0]]


@pytest.mark.parametrize(
    ("template", "reason"),
    [
        ("t*({})", "does not fix c"),  # it is true, but says nothing at t = 0
        ("({})/t", "no power series"),
        ("({})/z**9", "no power series"),
        ("0*({})", "not linear in c"),
        ("c(z)*({})", "not linear in c"),
        ("m*({})", "not allowed"),
    ],
)
def test_a_multiple_that_loses_something_is_refused(template, reason):
    data = only_its_keys("15243")
    sides = {side: template.format(text) for side, text in data["cluster_equation"].items()}
    with pytest.raises(cwilf.CheckError, match=reason):
        cwilf.verify(changed(data, ("cluster_equation",), sides))


def test_a_series_needs_its_equation_and_the_right_direction():
    data = only_its_keys("1423")
    with pytest.raises(cwilf.CheckError, match="not those of the equation"):
        cwilf.verify(changed(data, ("cluster_series", "iterate"), "inverse"))
    del data["cluster_equation"]
    with pytest.raises(cwilf.CheckError, match="without its equation"):
        cwilf.verify(data)


def test_the_equation_of_another_pattern_is_refused():
    for name in ("132", "2413", "15234", "123 321"):
        with pytest.raises(cwilf.CheckError, match="cluster equation"):
            cwilf.verify(stored(name) | {"cluster_equation": stored("1423")["cluster_equation"]})


# The equation of g for 1,m,2..m-3,m-1,m-2, which has a derivative. It holds from m = 6 on.
IN_M = (
    "(t - 1)*x1**m*z**m + (t - 1)*x1**(m - 3)*z**(m - 3)*(g(x1, z) - x1*g(1, x1*z))/(1 - x1) + "
    "(t - 1)*x1**m*z**(m - 1)*(g(1, z)/(1 - x1)**2 - "
    "Subs(Derivative(y*g(1, x1*y*z)/(1 - x1*y), (y, 1)), y, 1))"
)


@cache
def in_m():
    return equation_json(derive(Equation(read("g(x1, z)"), read(IN_M)), 6).equation)


@settings(max_examples=4)
@given(st.integers(6, 10))
def test_an_equation_in_m_holds_for_each_m(m):
    numbers = cluster_numbers((1, m, *range(2, m - 2), m - 1, m - 2), 4 * m)
    assert cluster_series.equation_holds(in_m(), numbers, 3, m)
    assert not cluster_series.equation_holds(in_m(), with_wrong_term(numbers, 2 * m), 3, m)


def test_the_check_in_m_is_for_every_m():
    def check(claim):
        check_cluster_equation({"lhs": "g(x1, z)", "rhs": IN_M}, claim, Budget(0, 2**30), 6)

    check(in_m())
    true_for_6_and_7 = in_m() | {"rhs": in_m()["rhs"] + " + (m - 6)*(m - 7)*z**m"}
    empty_for_50 = {side: f"(m - 50)*({text})" for side, text in in_m().items()}
    for claim in (true_for_6_and_7, empty_for_50):
        with pytest.raises(Fault, match="does not follow"):
            check(claim)
