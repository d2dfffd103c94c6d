"""The integral form and the functional equation of a family, with its parameters as symbols.

They are those of `integral.py` and `functional.py` for a single pattern, in which the numbers of
new entries have become affine in the parameters.
"""

from math import factorial
from typing import NamedTuple

from cwilf.equations.functional import Functional, span_formula
from cwilf.equations.integral import applied, end, layout, variable_names
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    Equation,
    Formula,
    Name,
    Number,
    Power,
    Product,
    Relation,
    add,
    call,
    children,
    divide,
    multiply,
    negate,
    power,
    rewritten,
    subtract,
    terms_of,
)
from cwilf.patterns.affine import Affine
from cwilf.systems import interleavings
from cwilf.systems.families import FamilySystem, GrowingInterleaving
from cwilf.systems.system import span_size

Z, U, W = Name("z"), subtract(Name("t"), 1), call("w", Name("z"))


class FamilyIntegral(NamedTuple):
    """The equation for the one unknown h, and w in terms of h."""

    equation: Equation
    total: Equation


def affine_formula(number: Affine) -> Formula:
    """A number such as m - k + 1, as a formula."""
    return read(str(number))


def divided_power(base: Formula, exponent: Affine) -> Formula:
    """base^exponent / exponent!, with the factorial worked out if it is a number."""
    written = affine_formula(exponent)
    below = call("factorial", written) if exponent.varies else factorial(exponent.constant)
    return divide(power(base, written), below)


def integral_term(system: FamilySystem, interleaving: GrowingInterleaving) -> Formula:
    """What one way to begin or to extend a cluster adds to h."""
    region, tracked = system.overlaps.region, system.state.tracked
    shape = layout(interleaving.at(region.inner), tracked)
    counts = region.fit(lambda p: [j for *_, j in layout(interleaving.at(p), tracked).untracked])
    volumes = (
        divided_power(subtract(end(high), end(low)), count)
        for (low, high, _), count in zip(shape.untracked, counts, strict=True)
    )
    factor = multiply(U, power(Z, affine_formula(interleaving.new_entries)), *volumes)
    return applied(factor, "h" if shape.arguments else "", shape)


def integral_form(system: FamilySystem) -> FamilyIntegral:
    """The integral form, with one term for each interleaving.

    >>> from cwilf.formulas.writer import written
    >>> from cwilf.patterns.family import read_family
    >>> from cwilf.systems.families import family_system
    >>> form = integral_form(family_system(read_family("1..k,m..k+1")))
    >>> written(form.equation.rhs.terms[0])
    '(t - 1)*z**m*x**k*(1 - x)**(m - k - 1)/(factorial(k)*factorial(m - k - 1))'
    """
    tracked = system.state.tracked
    unknown = call("h", *map(Name, variable_names(tracked)[0]))
    terms = (integral_term(system, interleaving) for interleaving in system.interleavings)
    clusters = applied(ONE, "h", layout("x" * tracked, tracked))
    total = Equation(W, add(1, negate(Z), negate(clusters)))
    return FamilyIntegral(Equation(unknown, add(*terms)), total)


def monotone_integral_form(length: Affine) -> FamilyIntegral:
    """An increasing pattern can share all but j entries with the next, which rise from the last."""
    last = f"({length - 1})"
    terms = (
        f"(t - 1)*z**({length})*x**{last}/factorial({last}) + (t - 1)*Sum(z**j*Integral((x - y)**"
        f"(j - 1)*h(y), (y, 0, x))/factorial(j - 1), (j, 1, {last}))"
    )
    total = Equation(W, read("1 - z - Integral(h(y), (y, 0, 1))"))
    return FamilyIntegral(Equation(read("h(x)"), read(terms)), total)


class Action(NamedTuple):
    """What an overlap does to a cluster whose two varying gaps hold n1 and n2 entries."""

    spans: list[tuple[Formula, Formula]]  # the number of old and of new entries in each
    monomials: Relation  # what it makes of the cluster's term of g


class FamilyFunctional(NamedTuple):
    """The equation for g(x1, z), with m as a symbol."""

    equation: Equation
    total: Equation  # c(z) = g(1, z)
    actions: tuple[Action, ...]


def functional_equation(system: FamilySystem) -> FamilyFunctional | None:
    """The equation in one catalytic variable, if nothing but powers in it change with m.

    That is so if the constant gaps do not grow, and the new entries whose number does grow go where
    no old entry lies. Each of these then multiplies each term by x1 z or by z, as it lies below or
    above the entry whose rank x1 records.
    """
    region = system.overlaps.region
    if len(region.slacks) > 1:
        return None
    member, longer = (system.at(region.point([slack])) for slack in (1, 2))
    (gaps,) = member.invariants
    if member.axes != 1 or longer.invariants != [gaps]:
        return None
    for pair in zip(member.transitions, longer.transitions, strict=True):
        spans = zip(*(interleavings.spans(t.interleaving) for t in pair), strict=True)
        if any(span != other and span_size(span, gaps) != 0 for span, other in spans):
            return None
    seeds = zip(member.seeds[0].gaps, longer.seeds[0].gaps, strict=True)
    more = [after - before for before, after in seeds]
    slopes = {"x1": more[gaps.index(None)], "z": sum(more)}

    def for_every_m(term: Formula) -> Formula:
        for name, slope in reversed(slopes.items()):
            term = _times_power(term, Name(name), (region.slacks[0] - 1) * slope)
        return term

    functional = Functional(member)
    (own,) = functional.equations
    equation = Equation(own.lhs, add(*map(for_every_m, terms_of(own.rhs))))
    (unknown,) = functional.unknowns
    # Beside the parameter m, the usual names m0, m1, ... of the gaps would be confusing.
    sizes: dict[Formula, Formula] = {
        Name(f"m{gap}"): Name(f"n{i}") for i, gap in enumerate(unknown.varying, 1)
    }
    actions = []
    for transition, growing in zip(member.transitions, system.interleavings[1:], strict=True):
        before, after = children(rewritten(functional.action(transition), sizes.get))
        old = (span_formula(s, unknown) for s in interleavings.spans(transition.interleaving))
        counts = zip(old, growing.new_by_span(), strict=True)
        numbers = [(rewritten(size, sizes.get), affine_formula(new)) for size, new in counts]
        actions.append(Action(numbers, Relation((before, for_every_m(after)), ("->",))))
    return FamilyFunctional(equation, functional.total, tuple(actions))


def _times_power(term: Formula, base: Name, exponent: Affine) -> Formula:
    """Multiply a product by a power, which joins a power of the same base if there is one."""
    if not isinstance(term, Product):
        return negate(_times_power(negate(term), base, exponent))
    factors = [Power(base, ONE) if factor == base else factor for factor in term.factors]
    for i, factor in enumerate(factors):
        if (
            isinstance(factor, Power)
            and factor.base == base
            and isinstance(factor.exponent, Number)
        ):
            factors[i] = power(base, affine_formula(exponent + factor.exponent.value))
            break
    else:
        factors.insert(1, power(base, affine_formula(exponent)))
    return divide(multiply(*factors), *term.divisors)
