"""Check the integral form of a family, for all values of its parameters.

The first members are checked as single patterns are. In an interleaving only the numbers of
untracked entries grow, so its term changes only in the power of z and in factors gap^j/j!. Each
printed term must hold just those factors, and no parameter elsewhere.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import TypedDict

from cwilf.checker.faults import Steps, require
from cwilf.checker.integral import Integrals, check_integral
from cwilf.checker.shapes import EquationData
from cwilf.checker.subjects.family import StatedFamily
from cwilf.checker.system import step
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Call, Formula, Integral, Name, Power, Product, terms_of, variables
from cwilf.patterns.affine import Affine, Point

# The lemma on monotone patterns, given the length and the length less 1.
_MONOTONE = (
    "(t - 1)*z**({0})*x**({1})/factorial({1}) + (t - 1)*Sum(z**j*Integral((x - y)**(j - 1)*h(y), "
    "(y, 0, x))/factorial(j - 1), (j, 1, {1}))"
)


class FormData(TypedDict):
    equations: list[EquationData]
    total: EquationData


class Keys(TypedDict):
    integral: FormData


def check(data: Keys, subject: StatedFamily, steps: Steps) -> None:
    with steps.of(f"integral form, {subject.sampled}"):
        (equation,), total = data["integral"]["equations"], data["integral"]["total"]
        for point in subject.points:
            own = subject.equation(equation, point)
            check_integral(
                subject.system(point), {"equations": [own], "total": total, "unknowns": ["h"]}
            )
    with steps.of("integral form, with the parameters as symbols"):
        rhs, length = read(equation["rhs"]), subject.family.length
        if subject.family.is_monotone:
            lemma = read(_MONOTONE.format(length, length - 1))
            require(rhs == lemma, "it is not the lemma on monotone patterns")
        else:
            count = len(subject.interleavings(subject.region.corner))
            require(len(terms_of(rhs)) == count, "there is not one term for each interleaving")
            for i, term in enumerate(terms_of(rhs)):
                _check_growth(subject, i, term)


def _factors(node: Formula, divides: bool = False) -> Iterator[tuple[Formula, bool]]:
    """The factors of a term, under its integrals too, and whether each divides."""
    if isinstance(node, Product):
        for part, inverted in ((node.factors, divides), (node.divisors, not divides)):
            yield from (item for factor in part for item in _factors(factor, inverted))
    elif isinstance(node, Integral) and not divides:
        yield from _factors(node.body)
        # A limit is no factor, but it too must be free of the parameters.
        require(not (variables(node.low) | variables(node.high)) & {"k", "m"}, "a limit grows")
    else:
        yield node, divides


def _counts(integrals: Integrals, subject: StatedFamily, i: int, point: Point) -> list[int]:
    """The new entries of an interleaving, and then the untracked ones in each gap."""
    interleaving = subject.interleavings(point)[i]
    return [step(interleaving), *(count for *_, count in integrals.meaning(interleaving)[2])]


def _check_growth(subject: StatedFamily, i: int, term: Formula) -> None:
    region = subject.region
    system, interleavings = subject.system(region.corner), subject.interleavings(region.corner)
    integrals = Integrals(system, interleavings[0].count("N"))
    new, *counts = region.fit(partial(_counts, integrals, subject, i))
    expected = Counter({("z", new): 1})
    for (low, high, _), count in zip(integrals.meaning(interleavings[i])[2], counts, strict=True):
        if count.varies:
            gap = integrals.value[high] - integrals.value[low]
            expected.update([(str(gap), count), ("factorial", count)])
    printed: Counter[tuple[str, Affine]] = Counter()
    for factor, divides in _factors(term):
        match factor, divides:
            case _ if not variables(factor) & {"k", "m", "z"}:
                pass
            case Power(base, exponent), False:
                names = ["z"] if base == Name("z") else [*integrals.free, *integrals.bound]
                printed[str(integrals.ring.polynomial(base, names)), region.affine(exponent)] += 1
            case Call("factorial", (argument,)), True:
                printed["factorial", region.affine(argument)] += 1
            case _:
                require(False, "a parameter or z stands outside the powers and factorials")
    require(printed == expected, "a term does not grow as its interleaving does")
