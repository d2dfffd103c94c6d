"""Decide whether a theorem's certificate is true as far as z^N, with none of cwilf's checker.

SymPy reads the formulas, and the true numbers come from `distribution`.
"""

from functools import cache
from math import factorial

import closed_forms
import cluster_series
import integrals
import series
import sympy
from flint import fmpq, fmpq_poly

import cwilf

Z, T = sympy.symbols("z t")


def times(a, b, size):
    return a.mul_low(b, size)


def reciprocal(a, size):
    terms = [1 / a[0]]
    for n in range(1, size):
        terms.append(-sum(a[j] * terms[n - j] for j in range(1, n + 1)) / a[0])
    return fmpq_poly(terms)


@cache
def true_w(names, t, size):
    rows = cwilf.distribution(names, n=size - 1).rows
    terms = [
        fmpq(sum(c * t**r for r, c in enumerate(row)), factorial(n)) for n, row in enumerate(rows)
    ]
    return reciprocal(fmpq_poly(terms), size)


def polynomial(text, t):
    coefficients = sympy.Poly(sympy.cancel(sympy.sympify(text)).subs(T, t), Z).all_coeffs()
    return fmpq_poly([fmpq(int(c.p), int(c.q)) for c in reversed(coefficients)])


def ode_holds(ode, function, t, size):
    rest = -polynomial(ode["rhs"], t)
    for i, value in enumerate(ode.get("initial", ())):
        if polynomial(value, t)[0] != function[i] * factorial(i):
            return False
    for text in ode["coefficients"]:
        rest, function = rest + polynomial(text, t) * function, function.derivative()
    return not rest.truncate(size - len(ode["coefficients"]))


def closed_form_holds(text, names, t):
    """Its value at z = 1/5 to 100 places, which feels every power up to z^140."""
    value = _value_of_w(names, t)
    stated = sympy.sympify(text).subs(T, t).subs(Z, sympy.Rational(1, 5)).evalf(110)
    return abs(stated - value) < sympy.Rational(1, 10**100)


@cache
def _value_of_w(names, t):
    terms = cwilf.enumerator(dict.fromkeys(cwilf.parse(names).condensed(), t), n=300)
    return 1 / sum(a / (factorial(n) * sympy.Integer(5) ** n) for n, a in enumerate(terms))


def euler_holds(formula, counts):
    value = sympy.sympify(formula["value"])
    return all(value.subs("n", n) == counts[n] for n in range(formula["start"], len(counts)))


def cluster_equation_holds(data):
    if not data.keys() & {"cluster_equation", "cluster_series"}:
        return True
    rows = cwilf.clusters(data["patterns"], n=20).rows
    numbers = [fmpq_poly(list(row))(cluster_series.T - 1) for row in rows]
    return cluster_series.cluster_equation_holds(data, numbers)


def new_statements_hold(data, n=10):
    """The integral form, the matrices, the equation of c, and all closed forms, as series."""
    rows = cwilf.distribution(data["patterns"], n=max(n, closed_forms.SIZE)).rows
    forms = data["closed_forms"]
    return (
        integrals.gives(data["integral"], rows[: n + 1])
        and all(integrals.matrices_give(table, rows[:11]) for table in data.get("matrices", ()))
        and all(closed_forms.gives(f["w"], rows, 0 if f["t"] == "0" else 3) for f in forms)
        and cluster_equation_holds(data)
        and ("euler" not in data or euler_holds(data["euler"], [sum(row[:1]) for row in rows]))
        and all(
            closed_forms.terms_are(f["a"], cwilf.count(data["patterns"], n=130))
            for f in forms
            if "a" in f
        )
    )


def is_true(data, size=30):
    names = tuple(data["patterns"])
    if not new_statements_hold(data):
        return False
    if list(map(int, data["terms"])) != cwilf.count(names, n=50)[: len(data["terms"])]:
        return False
    method = data["system"]["method"]
    equations = {
        "equations": data["equations"],
        "method": method,
        "total": data["total"] | {"from_n": 1},
    }
    if series.rows(equations, 10) != cwilf.distribution(names, n=10).rows[1:]:
        return False
    for t in (0, 2):
        w = true_w(names, t, size)
        c = fmpq_poly([0, 0, *(-w[n] * factorial(n) for n in range(2, size))])
        if "ode" in data and not ode_holds(data["ode"], w, t, size):
            return False
        if kernel := data.get("kernel"):
            powers = sympy.Poly(sympy.sympify(kernel["algebraic"]), sympy.Symbol("c")).all_coeffs()
            value = fmpq_poly()
            for coefficient in powers:
                value = times(value, c, size) + polynomial(str(coefficient), t)
            if value.truncate(size) or (
                "ode" in kernel and not ode_holds(kernel["ode"], c, t, size)
            ):
                return False
    return all(
        closed_form_holds(form["w"], names, t)
        for form in data["closed_forms"]
        for t in ((0, 2) if form["t"] == "t" else (0,))
    )
