import random

import expansions
import pytest
from mutations import changed, mutants

import cwilf
from cwilf.checker.claims import kernel, ode
from cwilf.checker.functional import Equations

SETS = ["132", "123", "1243", "12345", "1324", "2413", "123 321", "12 21", "U", "2143", "UD"]
FOR_AVOIDERS = ["123 132 321", "123 132 213", "123 231 312", "132 1324"]


def only_true_mutants_pass(members, count, keys=None):
    data = cwilf.theorem(members).to_json()
    assert expansions.is_true(data)
    for path, mutant in mutants(data, random.Random(members), count, keys):
        try:
            cwilf.verify(mutant)
        except cwilf.CwilfError:
            continue
        assert expansions.is_true(mutant), path


@pytest.mark.parametrize("members", SETS)
def test_a_mutant_passes_only_if_it_is_still_true(members):
    only_true_mutants_pass(members, 50)


@pytest.mark.slow
@pytest.mark.parametrize("members", [*SETS, "13425", "132 UUU", "123 132", "362514"])
def test_many_mutants_pass_only_if_they_are_still_true(members):
    only_true_mutants_pass(members, 400)


@pytest.mark.parametrize("count", [10, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("members", [*FOR_AVOIDERS, "DDU DUU"])
def test_a_mutant_of_a_closed_form_or_its_proof_passes_only_if_true(members, count):
    only_true_mutants_pass(members, count, ["closed_forms", "matrices", "euler"])


@pytest.mark.parametrize("key", "ABR")
def test_a_part_of_the_iterated_series_may_not_divide_by_t(key):
    data = cwilf.theorem("1423").to_json()
    data["cluster_series"][key] += " + t*(z + 1/t) - t*z - 1"
    with pytest.raises(cwilf.CheckError, match="no power series"):
        cwilf.verify(data)


@pytest.mark.parametrize("count", [15, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("members", ["1423", "1324", "14253"])
def test_a_mutant_of_the_cluster_equation_passes_only_if_true(members, count):
    only_true_mutants_pass(members, count, ["cluster_equation", "cluster_series"])


def test_a_coefficient_has_the_same_value_at_t_0_as_elsewhere():
    data = cwilf.theorem("132").to_json()
    data["ode"]["coefficients"][1] += " + t*(z*(z + 1/t) + 1) - t*z**2 - z - t"
    data["closed_forms"][1]["w"] = "1 - z"
    with pytest.raises(cwilf.CheckError, match="a divisor is no number"):
        cwilf.verify(data)


@pytest.mark.parametrize("power", [50, 120])
def test_an_equation_must_determine_its_unknown(power):
    # Both z and z + z^power solve this.
    rhs = f"z + (z*Derivative(f1(z), (z, 1)) - f1(z))/{power - 1}"
    data = changed(cwilf.theorem("123 321").to_json(), ("equations", 0, "rhs"), rhs)
    with pytest.raises(cwilf.CheckError, match="functional equations"):
        cwilf.verify(data)


@pytest.mark.parametrize("members", ["132", "123", "1243", "12345"])
@pytest.mark.parametrize("error", ["z**120", "exp(z**120) - 1", "t*(1/t) - 1", "0/(z - z)"])
def test_a_closed_form_with_a_late_error_or_a_vanishing_divisor_fails(members, error):
    data = cwilf.theorem(members).to_json()
    for i, form in enumerate(data["closed_forms"]):
        with pytest.raises(cwilf.CheckError, match="closed form"):
            cwilf.verify(changed(data, ("closed_forms", i, "w"), f"{form['w']} + {error}"))


@pytest.mark.parametrize(
    "path",
    [
        ("equations", 0, "rhs"),
        ("total", "rhs"),
        ("ode", "rhs"),
        ("kernel", "A"),
        ("kernel", "algebraic"),
    ],
)
def test_the_series_catch_what_a_faulty_proof_lets_through(monkeypatch, path):
    data = cwilf.theorem("1324").to_json()
    for owner, name in ((Equations, "check"), (kernel, "check_kernel"), (ode, "check_ode")):
        monkeypatch.setattr(owner, name, lambda *_: None)
    old = data[path[0]][path[1]] if len(path) == 2 else data[path[0]][path[1]][path[2]]
    with pytest.raises(cwilf.CheckError, match="series"):
        cwilf.verify(changed(data, path, f"{old} + t*z**3"))


@pytest.mark.parametrize("length", [20, 50, 100])
def test_the_theorems_of_long_patterns_verify_in_little_memory(length):
    draw = random.Random(length)
    for pattern in [draw.sample(range(length), length) for _ in range(4)] + [range(length)]:
        assert cwilf.verify(cwilf.theorem(pattern), max_memory="500M").steps[-1] == "status"


def test_a_check_keeps_within_the_memory_allowed():
    wide = "*".join(f"(1 + {i}*x1 + x2 + y + z + t)**12" for i in (1, 2, 3))
    data = changed(cwilf.theorem("2413").to_json(), ("equations", 0, "rhs"), wide)
    with pytest.raises(cwilf.LimitError, match="memory"):
        cwilf.verify(data, max_memory="60M")


def test_a_form_that_holds_by_continuity_is_reported_so():
    assert sum("by continuity" in step for step in cwilf.verify(cwilf.theorem("123")).steps) == 1
    assert not any("by continuity" in step for step in cwilf.verify(cwilf.theorem("132")).steps)


def test_small_certificates_with_huge_consequences_are_refused():
    data = cwilf.theorem("1324").to_json()
    data["kernel"] |= {key: f"z**3000*({data['kernel'][key]})" for key in "KAB"}
    data["kernel"]["kernel"] = "z + x1 - 1 + t*(x1 - 1)**2"
    simple = cwilf.theorem("132").to_json()
    long = [{"entries": list(range(1, 4001)), "steps": "", "marked": [1]}]
    divergent = simple["equations"][0]["rhs"] + " + g(1) - g(1)"
    for mutant in (
        data,
        changed(simple, ("system", "states", 0, "endings"), long),
        changed(simple, ("closed_forms", 0, "w"), "1 + sqrt((t + 2)**300)**1000"),
        changed(simple, ("equations", 0, "rhs"), divergent),
    ):
        with pytest.raises(cwilf.CwilfError):
            cwilf.verify(mutant, max_memory="300M")
