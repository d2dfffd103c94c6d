"""Count clusters, and put their series into statements, with SymPy's reader and no code of cwilf's.

A series is the list of its coefficients, each a polynomial in t.
"""

from collections import defaultdict
from functools import cache
from math import comb, factorial, prod

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

T = fmpq_poly([0, 1])
Z = fmpq_poly([0, 1])


def order_of(entries):
    return sorted(range(len(entries)), key=entries.__getitem__)


@cache
def cluster_numbers(pattern, size):
    """C_0, ..., C_(size-1) for one pattern, given as a tuple: n! times the volume of each cluster.

    The variables are the entries of the last occurrence, as real numbers between 0 and 1.
    """
    k, ring = len(pattern), fmpq_mpoly_ctx.get(("v", len(pattern) + 1))
    *entries, t = ring.gens()
    overlaps = [j for j in range(1, k) if order_of(pattern[:j]) == order_of(pattern[-j:])]

    def integrated(density, kept):
        """Over all but the last `kept` entries, each between its neighbours in value."""
        chain = [0 * t, *(entries[i] for i in order_of(pattern)), t**0]
        for i in range(k - kept):
            at, primitive = chain.index(entries[i]), density.integral(i)
            low, high = ([*entries[:i], chain[at + d], *entries[i + 1 :], t] for d in (-1, 1))
            density = primitive.compose(*high) - primitive.compose(*low)
            del chain[at]
        return density

    densities, numbers = defaultdict(lambda: 0 * t, {k: t - 1}), []
    for n in range(size):
        volume = integrated(densities[n], 0).terms()
        numbers.append(sum((factorial(n) * c * T ** powers[-1] for powers, c in volume), 0 * T))
        for j in (j for j in overlaps if n + k - j < size):
            shared = integrated(densities[n], j).compose(*entries[j:], *entries[:j], t)
            densities[n + k - j] += (t - 1) * shared
    return numbers


def rows(numbers):
    """The coefficients of each P_n(t), from F = 1/(1 - z - G)."""
    totals = [T**0]
    for n in range(1, len(numbers)):
        joined = (comb(n, j) * numbers[j] * totals[n - j] for j in range(1, n + 1))
        totals.append(sum(joined, n * totals[-1]))
    return tuple(tuple(map(int, total.coeffs())) for total in totals)


@cache
def parsed(text, t, m=None):
    node = sympy.sympify(text).subs("t", t)
    return node if m is None else node.subs("m", m)


def composed(series, argument, size):
    assert not argument[0]
    total = 0 * Z
    for coefficient in reversed(series.coeffs()[:size]):
        total = total.mul_low(argument, size) + coefficient
    return total


def inverse(series, size):
    terms = [1 / series[0]]
    for n in range(1, size):
        terms.append(-sum(series[j] * terms[n - j] for j in range(1, n + 1)) / series[0])
    return fmpq_poly(terms)


def value(node, c, size):
    """A formula in z and c, below z^size."""
    if node.is_Rational:
        return fmpq_poly([fmpq(node.p, node.q)])
    if node.is_Symbol:
        return c if node.name == "c" else Z
    if node.is_Pow:
        base = value(node.base, c, size)
        return (base if node.exp > 0 else inverse(base, size)).pow_trunc(abs(int(node.exp)), size)
    if isinstance(node, sympy.Subs):
        return composed(value(node.expr, c, size), value(node.point[0], c, size), size)
    if isinstance(node, sympy.Derivative):
        series = value(node.expr, c, size)
        for _ in node.variables:
            series = series.derivative()
        return series
    parts = [value(argument, c, size) for argument in node.args]
    if node.is_Add or node.is_Mul:
        return (sum(parts) if node.is_Add else prod(parts)).truncate(size)
    assert node.func.__name__ == "c"
    return composed(c, *parts, size)


def at(numbers, t):
    return fmpq_poly([number(t) for number in numbers])


def equation_holds(equation, numbers, t, m=None):
    """Whether the two sides agree, as far as the numbers reach after all derivatives."""
    sides, size = [parsed(equation[side], t, m) for side in ("lhs", "rhs")], len(numbers)
    lost = max([0, *(d.derivative_count for side in sides for d in side.atoms(sympy.Derivative))])
    left, right = (value(side, at(numbers, t), size) for side in sides)
    return not (left - right).truncate(size - lost)


def iterated(series, t, size, m=None):
    """The explicit series for c, by the formulas that the theorem prints."""
    a, b, r = (value(parsed(series[key], t, m), None, size + 1) for key in "ABR")
    over_r, step = inverse(r // Z, size), r
    if not b:
        products = (a.derivative() * over_r.pow_trunc(n, size) for n in range(1, size))
        return fmpq_poly([0, *(product[n] / (n + 1) for n, product in enumerate(products))])
    if series["iterate"] == "inverse":
        for _ in range(size):  # each round gains a term of the inverse of R
            step = (Z * composed(over_r, step, size)).truncate(size)
    total, factor, point = 0 * Z, Z**0, step if series["iterate"] == "inverse" else Z
    for _ in range(size):
        total += factor.mul_low(composed(a, point, size), size)
        factor, point = factor.mul_low(composed(b, point, size), size), composed(step, point, size)
    return total


def cluster_equation_holds(data, numbers, m=None):
    """Whether the keys `cluster_equation` and `cluster_series` are true of these numbers."""
    equation, series = data.get("cluster_equation"), data.get("cluster_series")
    return all(
        (not equation or equation_holds(equation, numbers, t, m))
        and (not series or iterated(series, t, len(numbers), m) == at(numbers, t))
        for t in (0, 3)
    )


def ode_holds(ode, series, t, size):
    error = -value(parsed(ode["rhs"], t), None, size)
    for i, text in enumerate(ode.get("initial", ())):
        if value(parsed(text, t), None, 1)[0] != series[i] * factorial(i):
            return False
    for text in ode["coefficients"]:
        error, series = error + value(parsed(text, t), None, size) * series, series.derivative()
    return not error.truncate(size - len(ode["coefficients"]) + 1)


def verdicts(data, numbers, t):
    """For each equation in a theorem's JSON that is on c or w: whether it holds at this t."""
    c, size = at(numbers, t), len(numbers)
    w = 1 - Z - fmpq_poly([c[n] / factorial(n) for n in range(size)])
    tests = {
        "cluster_equation": lambda equation: equation_holds(equation, numbers, t),
        "cluster_series": lambda series: iterated(series, t, size) == c,
        "kernel": lambda kernel: not value(parsed(kernel["algebraic"], t), c, size),
        "ode": lambda ode: ode_holds(ode, w, t, size),
    }
    return {key: test(data[key]) for key, test in tests.items() if key in data}
