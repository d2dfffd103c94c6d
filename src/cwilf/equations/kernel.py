"""The kernel method, for one unknown g(x1, z) with one catalytic variable.

Without denominators the equation reads K g(x1, z) = A + the terms in c(z) = g(1, z). Putting for x1
a root of the kernel K makes the left side 0, and leaves an equation in c alone. See Prodinger, The
kernel method: a collection of examples, Séminaire Lotharingien de Combinatoire 50 (2004).

Here the terms in c are just B c(z), and c is algebraic. `cluster_equation` takes other terms too.
"""

from functools import reduce
from typing import NamedTuple

from cwilf.equations import umbral
from cwilf.equations.algebraic import Algebraic
from cwilf.equations.exponents import WithExponents
from cwilf.equations.functional import Functional
from cwilf.equations.holonomic import Ode
from cwilf.equations.partials import HIGHEST_ORDER, LinearForm, Partial
from cwilf.equations.ratios import Ratio
from cwilf.equations.ring import RING, C, Polynomial, T, by_powers, content, primitive, shifted
from cwilf.formulas.tree import Equation, Formula, subtract

_BY_X = 0  # in `Partial.by`: a derivative by the first argument of g


class Cleared(NamedTuple):
    """K g(x1, z) = the rest, in which c(z) stands for g(1, z). All factors are polynomials."""

    kernel: Ratio
    rest: LinearForm


class KernelMethod(NamedTuple):
    """K g(x1, z) = A + B c(z), and what follows for c."""

    kernel: Formula  # K
    a: Formula
    b: Formula
    vanishing_factor: Formula  # the irreducible factor of K that is 0 at x1 = 1, z = 0
    kernel_is_irreducible: bool
    algebraic: Algebraic
    ratio: Formula  # -A/B in lowest terms
    ode: Ode | None


def has_kernel(functional: Functional) -> bool:
    """Whether this is one equation for clusters in g(x1, z), with derivatives of c at most."""
    system = functional.system
    if system.method != "cluster" or len(system.states) != 1 or system.axes != 1:
        return False
    (g,) = functional.unknowns
    return not any(
        order > HIGHEST_ORDER or term.arguments[0] != umbral.Monomial()
        for transition in system.transitions
        for term in umbral.terms(transition.interleaving, g, g)
        for _, order in term.derivatives
    )


def without_denominators(form: LinearForm) -> dict[Partial | None, Polynomial]:
    """A multiple of a linear form whose factors are polynomials with no common divisor."""
    common = reduce(lambda a, b: a * b / a.gcd(b), (factor.bottom for factor in form.values()))
    cleared = primitive([factor.top * (common / factor.bottom) for factor in form.values()])
    return dict(zip(form, cleared, strict=True))


def cleared(calculus: WithExponents, equation: Equation) -> Cleared | None:
    """The equation of g(x1, z) with no denominators, unless it holds more than g(x1, z) and c.

    `calculus` turns the formula into a linear form: a rational factor for each value of an unknown.

    >>> from cwilf.formulas.reader import read
    >>> rhs = read("z + z*(g(x1, z) - g(1, z))/(1 - x1)")
    >>> kernel, rest = cleared(WithExponents(), Equation(read("g(x1, z)"), rhs))
    >>> kernel.top, [factor.top for factor in rest.values()]  # K, and the factors of 1 and c(z)
    (-x1 - z + 1, [-x1*z + z, -z])
    """
    (g,) = calculus.linear(equation.lhs)
    form = without_denominators(calculus.linear(subtract(equation.rhs, equation.lhs)))
    sign = 1 if form[g].subs({"z": 0}).coeffs()[-1] < 0 else -1  # so that K begins 1 - x1
    kernel, rest = -sign * form.pop(g), LinearForm()
    for term, factor in form.items():
        if term is not None:
            # g(1, s) is c(s), and so for the derivatives in s. Any other value of g is in the way.
            x, argument = term.arguments
            if x != calculus.one or _BY_X in term.by:
                return None
            term = Partial("c", (argument,), (0,) * len(term.by))
        rest[term] = Ratio.of(sign * factor)
    return Cleared(Ratio.of(kernel), rest)


def kernel_method(functional: Functional) -> KernelMethod | None:
    """An algebraic equation for c, if the equation has the form K g(x1, z) = A + B c(z).

    If a factor of K has the simple root x1 = 1 at z = 0, that extends to a power series X(z). Then
    c is -A/B at x1 = X, and a resultant eliminates X.

    >>> from cwilf.equations.simplest import chosen
    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.parse import parse
    >>> method = kernel_method(chosen(parse("4231"), "cluster", full=False).functional)
    >>> written(method.vanishing_factor)
    '1 - x1 + (t - 1)*x1**2*z**2'
    """
    calculus = WithExponents()
    (c,) = calculus.linear(functional.total.lhs)
    parts = has_kernel(functional) and cleared(calculus, functional.equations[0])
    if not parts or parts.rest.keys() != {None, c}:
        return None
    sides = parts.kernel, parts.rest[None], parts.rest[c]
    kernel, a, b = (side.top.project_to_context(RING) for side in sides)

    def write(polynomial: Polynomial) -> Formula:
        return calculus.formula(Ratio.of(polynomial.project_to_context(calculus.ring)))

    for factor, _ in kernel.factor()[1]:
        slope = factor.derivative("x1").subs({"x1": 1, "z": 0})
        if not factor.subs({"x1": 1, "z": 0}) and slope and slope.is_constant() and b % factor:
            vanishing = -factor / slope
            algebraic = Algebraic.of(_eliminated(vanishing, a + b * C), write)
            formulas = write(kernel), write(a), write(b), write(vanishing)
            is_irreducible = (kernel / vanishing).is_constant()
            ratio = calculus.formula(-parts.rest[None] / parts.rest[c])
            return KernelMethod(*formulas, is_irreducible, algebraic, ratio, algebraic.ode())
    return None


def _eliminated(factor: Polynomial, linear: Polynomial) -> Polynomial:
    """The irreducible polynomial in c that is 0 wherever these two are, for some x1.

    As `factor` is irreducible, the resultant is a power of that, times a part that is free of c.
    So it need not be factored, which would take minutes. In powers of t - 1 it has far fewer terms.
    """
    resultant = shifted(factor, 1, T).resultant(shifted(linear, 1, T), "x1")
    (minimal,) = (f for f, _ in resultant.factor_squarefree()[1] if max(by_powers(f, "c")))
    minimal /= reduce(Polynomial.gcd, by_powers(minimal, "c").values())
    return shifted(minimal / content([minimal]), -1, T)
