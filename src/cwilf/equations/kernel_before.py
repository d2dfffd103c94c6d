"""The kernel method, for one equation K g(x, z) = A + B g(1, z) with polynomials K, A and B."""

from typing import NamedTuple

from cwilf.equations import umbral
from cwilf.equations.functional import Functional
from cwilf.equations.recurrence import (
    ONE,
    ZERO,
    C,
    Polynomial,
    T,
    X,
    Z,
    by_powers,
    dependence,
    primitive,
)
from cwilf.equations.umbral import Monomial

_DEGREE = 4  # of the kernel; past it, the differential equation is too long to be of use


class Kernel(NamedTuple):
    multiplier: Polynomial  # K
    free: Polynomial  # A
    boundary: Polynomial  # B
    kernel: Polynomial  # the irreducible factor of K that is 0 at x = 1, z = 0
    algebraic: Polynomial  # a polynomial in c, z and t that is 0 at c = g(1, z)


def solve(functional: Functional) -> Kernel | None:
    """Clear the denominators to find K, A and B, and from them an algebraic equation for c.

    If a factor of K has a simple root x = 1 at z = 0, that root extends to a power series X(z).
    Putting x = X makes the left side 0, so c = g(1, z) is -A/B there, and a resultant eliminates X.
    None means that the equation has another form, or that K has no such root.
    """
    system = functional.system
    if system.method != "cluster" or len(system.states) != 1 or system.axes != 1:
        return None
    unknown = functional.unknowns[0]
    whole, boundary = (Monomial.of("x1"), Monomial.of("z")), (Monomial(), Monomial.of("z"))
    # Each part is a factor, a monomial, and a power of 1 - x below them.
    parts: dict[tuple[Monomial, ...] | None, list[tuple[Polynomial, Monomial, int]]] = {
        whole: [(-ONE, Monomial(), 0)],
        None: [(ONE * s.weight.at([T]), unknown.monomial(s.gaps), 0) for s in system.seeds],
        boundary: [],
    }
    for t in system.transitions:
        factor = ONE * t.weight.at([T])
        for _, size, places in umbral.shares(t.interleaving, unknown, unknown):
            if size is not None:
                factor *= sum(n * _value(m) for m, n in umbral.complete(size, places).items())
        for term in umbral.terms(t.interleaving, unknown, unknown):
            if term.derivatives or term.arguments not in parts:
                return None
            pole = sum(times for _, _, times in term.differences)
            parts[term.arguments].append((term.sign * factor, term.monomial, pole))
    common, deepest = Monomial(), 0
    for _, monomial, pole in (part for row in parts.values() for part in row):
        common, deepest = common.common(monomial), max(deepest, pole)
    k, a, b = primitive(
        [
            sum((f * _value(m / common) * (1 - X) ** (deepest - pole) for f, m, pole in row), ZERO)
            for row in parts.values()
        ]
    )
    for factor, _ in k.factor()[1]:
        slope = factor.derivative("x1").subs({"x1": 1, "z": 0})
        if not factor.subs({"x1": 1, "z": 0}) and slope and slope.is_constant() and b % factor:
            kernel = -factor / slope
            found = [f for f, _ in kernel.resultant(a + b * C, "x1").factor()[1] if f.degrees()[2]]
            return Kernel(-k, a, b, kernel, found[0])
    return None


def _value(monomial: Monomial) -> Polynomial:
    return X ** monomial.degree("x1") * Z ** monomial.degree("z")


def differential(solved: Kernel) -> tuple[list[Polynomial], Polynomial] | None:
    """The coefficients and the right side of a linear differential equation for c = g(1, z).

    The derivatives of c lie in the field that c generates, so a few of them and 1 are dependent.
    """
    minimal = solved.algebraic
    degree = int(minimal.degrees()[2])
    if degree > _DEGREE:
        return None
    slope, drift = minimal.derivative("c"), minimal.derivative("z")

    def along(polynomial: Polynomial) -> Polynomial:
        """The derivative in z on the curve, times `slope`."""
        return polynomial.derivative("z") * slope - polynomial.derivative("c") * drift

    # The i-th derivative is numerators[i + 1] / slope^(2i).
    numerators = [ONE, C]
    for order in range(degree):
        scaled = [top * slope ** (2 * (order - max(i - 1, 0))) for i, top in enumerate(numerators)]
        try:
            if relation := dependence(_remainders(scaled, minimal, degree)):
                return relation[1:], -relation[0]
        except OverflowError:
            break
        top = numerators[-1]
        numerators.append(along(top) * slope - 2 * order * top * along(slope))
    return None


def _remainders(
    polynomials: list[Polynomial], minimal: Polynomial, degree: int
) -> list[list[Polynomial]]:
    """The coefficients in c of each polynomial modulo `minimal`, all times the same factor."""
    lead = by_powers(minimal, "c")[degree]
    while (top := max(int(p.degrees()[2]) for p in polynomials)) >= degree:
        polynomials = primitive(
            [p * lead - p // C**top * C ** (top - degree) * minimal for p in polynomials]
        )
    parts = [by_powers(p, "c") for p in polynomials]
    return [[part.get(i, ZERO) for i in range(degree)] for part in parts]
