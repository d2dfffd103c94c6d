"""One equation in the cluster series c alone, from a root of the kernel that is rational.

An equation for g(x1, z) may hold c(z) = g(1, z), c(x1 z) and their derivatives. Without its
denominators it reads K g(x1, z) = the rest. If a factor of the kernel K is linear in x1, either as
it stands or once q is written for x1 z, then its root is a rational function. Putting that in
leaves an equation between c at two arguments. This is the form in which Elizalde and Noy state the
class of 1423 (Clusters, generating functions and asymptotics for consecutive patterns in
permutations, Advances in Applied Mathematics 49, 2012).

Here is the equation of 1324, whose kernel is 1 - x1 - (t - 1) x1 z^2:

>>> from cwilf.formulas.reader import read
>>> from cwilf.formulas.writer import written
>>> rhs = "(t - 1)*x1*z**2*(x1*z**2 + (g(x1, z) - g(1, x1*z))/(1 - x1) + z*g(1, x1*z))"
>>> equation = derive(Equation(read("g(x1, z)"), read(rhs))).equation
>>> written(equation.lhs)
'c(z/(1 + (t - 1)*z**2))'
>>> written(equation.rhs)
'(t - 1)*z**4/((1 + (t - 1)*z**2)*(1 + (t - 1)*z**2 - (t - 1)*z**3))'
"""

from collections.abc import Iterator
from functools import partial
from math import factorial, prod
from typing import NamedTuple

from cwilf.equations.exponents import WithExponents
from cwilf.equations.kernel import Cleared, cleared, without_denominators
from cwilf.equations.partials import LinearForm, Partial, collected
from cwilf.equations.ratios import Ratio
from cwilf.equations.ring import Polynomial, by_powers
from cwilf.formulas.tree import (
    Call,
    Equation,
    Formula,
    Name,
    Number,
    add,
    call,
    derivative,
    derivative_at,
    multiply,
    rewritten,
    walk,
)

_Z_AS_Q: dict[Formula, Formula] = {Name("z"): Name("q")}


class Iteration(NamedTuple):
    """The equation is c(z) = A + B c(R), or if `inverse` c(R) = A + B c(z), and B is 0 at z = 0."""

    a: Formula
    b: Formula
    r: Formula
    inverse: bool


class ClusterEquation(NamedTuple):
    """The equation, with the steps that lead to it."""

    equation: Equation
    cleared: Equation  # K g(x1, z) = ...
    x: Formula  # the rational functions of q that are put for x1
    z: Formula  # and for z
    divisor: Formula  # in q: what is left is the equation times this
    leading: Formula  # with z^n for c, its terms in c begin with this times z^n
    iteration: Iteration | None


class _Root(NamedTuple):
    """A point at which the kernel is 0, as functions of q. The ring's z stands for q."""

    x: Ratio
    z: Ratio  # q or q/x1, with x1 not yet put in

    def put_into(self, calculus: WithExponents, ratio: Ratio) -> Ratio:
        return calculus.substituted(ratio, "z", self.z).substituted({"x1": self.x})


def derive(functional: Equation, least_m: int = 0) -> ClusterEquation | None:
    """The equation in c that the equation of g(x1, z) gives, if there is one that determines c.

    Exponents may be affine in a parameter m. The result then holds for every m >= `least_m` for
    which the given equation does.
    """
    calculus = WithExponents(least_m)
    if not (parts := cleared(calculus, functional)):
        return None
    lhs = multiply(calculus.formula(parts.kernel), functional.lhs)
    start, roots = Equation(lhs, _written(calculus, parts.rest)), _roots(calculus, parts)
    results = (result for root in roots for result in _at_root(calculus, start, parts.rest, root))
    return min(results, key=_awkwardness, default=None)


def _awkwardness(result: ClusterEquation) -> tuple[bool, int]:
    """The best equation has a value of c alone on the left, and is short."""
    return not isinstance(result.equation.lhs, Call), sum(1 for _ in walk(result.equation.rhs))


def _roots(calculus: WithExponents, parts: Cleared) -> Iterator[_Root]:
    """The rational roots that are 1 at q = 0, where q is z or else x1 z."""
    x, q = calculus.variable["x1"], calculus.variable["z"]
    for z in (q, q / x):
        changed = [calculus.substituted(f, "z", z) for f in (parts.kernel, *parts.rest.values())]
        if any(factor.derivative("x1_m").top for factor in changed):
            continue  # the m-th power of a root would be no rational function of the symbols
        for factor, _ in changed[0].top.factor()[1]:
            by_x = by_powers(factor, "x1")
            is_linear = by_x.keys() == {0, 1} and _is_unit(by_x[1])
            if is_linear and not factor.subs({"x1": 1, "z": 0}):
                yield _Root(Ratio.of(-by_x[0], by_x[1]), z)


def _is_unit(polynomial: Polynomial) -> bool:
    """Whether its inverse is a power series in z, whatever the other variables are."""
    return polynomial.subs({"z": 0}).total_degree() == 0


def _at_root(
    calculus: WithExponents, start: Equation, rest: LinearForm, root: _Root
) -> Iterator[ClusterEquation]:
    """What is left at a root, solved for each value of c in turn."""
    put = partial(root.put_into, calculus)
    left = collected(
        (key and key._replace(arguments=(put(key.arguments[0]),)), put(factor))
        for key, factor in rest.items()
    )
    if all(key.arguments == (calculus.variable["z"],) for key in left if key):
        return  # c is rational or nothing is left, which the kernel method itself tells
    for solved in (key for key in left if key and not key.by):
        # Divide only by what leaves all factors power series, for every t.
        primitive = without_denominators(left)
        constant, factors = primitive[solved].factor()
        unit = prod((f**e for f, e in factors if _is_unit(f)), start=constant * calculus.one.top)
        form = {key: Ratio.of(polynomial, unit) for key, polynomial in primitive.items()}
        divisor, leading = left[solved] / form[solved], _leading(calculus, form)
        if leading and calculus.first_term(divisor):
            lhs = _written(calculus, {solved: (factor := form.pop(solved))})
            right = {key: -part for key, part in form.items()}
            x, z, in_q = (
                rewritten(calculus.formula(ratio), _Z_AS_Q.get)
                for ratio in (root.x, put(calculus.variable["z"]), divisor)
            )
            iteration = _iteration(calculus, solved, right) if factor == calculus.one else None
            equation = Equation(lhs, _written(calculus, right))
            yield ClusterEquation(equation, start, x, z, in_q, leading, iteration)


def _leading(calculus: WithExponents, form: LinearForm) -> Formula | None:
    """The first term that z^n for c gives, over z^n, unless it depends on n or is 0 at t = 0.

    With R = z(1 + d), the i-th derivative of z^n at R is z^(n-i) times the sum over k of
    n(n - 1)...(n - i - k + 1) d^k/k!. So each falling factorial of n has a series as its factor,
    and the series of the empty one must begin before all others.
    """
    z, terms = calculus.variable["z"], {key: factor for key, factor in form.items() if key}
    highest = max(len(key.by) for key in terms) + 1
    series, tails = [calculus.zero] * (highest + 1), []
    for key, factor in terms.items():
        order, d = len(key.by), key.arguments[0] / z - calculus.one
        for k in range(highest - order + 1):
            series[order + k] += factor / z**order * d**k / calculus.ratio(Number(factorial(k)))
        tails.append(factor / z**order * d ** (highest - order + 1))
    first = calculus.first_term(series[0])
    if not first or not first.top.subs({"t": 0}):
        return None
    power = Ratio.of(first.top.subs({"t": 0}), first.bottom) * z
    is_first = all(_is_unit((later / power).bottom) for later in (*series[1:], *tails))
    return calculus.formula(first) if is_first else None


def _iteration(calculus: WithExponents, solved: Partial, right: LinearForm) -> Iteration | None:
    terms = [key for key in right if key]
    arguments = {key.arguments[0] for key in (solved, *terms)} - {calculus.variable["z"]}
    if len(arguments) != 1 or any(key.by or right[key].top.subs({"z": 0}) for key in terms):
        return None
    (r,), formula = arguments, calculus.formula
    a, b = right.get(None, calculus.zero), right[terms[0]] if terms else calculus.zero
    return Iteration(formula(a), formula(b), formula(r), solved.arguments == (r,))


def _written(calculus: WithExponents, form: LinearForm) -> Formula:
    """The part with no c comes first, and the derivatives last."""
    terms = [calculus.formula(form[None])] if None in form else []
    for key in sorted(filter(None, form), key=lambda key: len(key.by)):
        argument, order = calculus.formula(key.arguments[0]), len(key.by)
        if argument == Name("z"):
            value = derivative(call("c", argument), "z", order)
        else:
            value = derivative_at("c", "y", order, argument)
        terms.append(multiply(calculus.formula(form[key]), value))
    return add(*terms)
