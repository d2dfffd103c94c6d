"""Check the functional equation of a family with one parameter, for every m.

Let the constant gaps not grow with m, and let each new entry whose number does grow go where no old
entry lies. A larger m then only multiplies the term of an interleaving by x1 z for each further
entry below the one whose rank x1 records, and by z for each above. All interleavings must gain the
same factor, and so must each printed term. The first members are checked as single patterns are.
"""

from functools import partial
from typing import NotRequired, TypedDict

from cwilf.checker.faults import Steps, require
from cwilf.checker.functional import Equations
from cwilf.checker.shapes import EquationData
from cwilf.checker.subjects.family import StatedFamily
from cwilf.checker.system import stretches
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Formula, Name, Negative, Power, Product, terms_of, variables
from cwilf.patterns.affine import Affine, Point


class Keys(TypedDict):
    equations: NotRequired[list[EquationData]]
    total: NotRequired[EquationData]


def check(data: Keys, subject: StatedFamily, steps: Steps) -> None:
    region = subject.region
    with steps.of(f"functional equation, {subject.sampled}"):
        require(len(region.names) == 1, "the family has two parameters")
        (equation,), varying = data["equations"], subject.varying_gaps(2)
        for point in subject.points:
            own = Equations(subject.system(point, varying))
            own.check([subject.equation(equation, point)], data["total"])
    with steps.of("functional equation, with m as a symbol"):
        first, second = (subject.system(point, varying) for point in subject.points[-2:])
        require(first.gaps == second.gaps, "a constant gap grows")
        for before, after in zip(first.transitions, second.transitions, strict=True):
            parts = (stretches(transition.interleaving)[0] for transition in (before, after))
            for part, later in zip(*parts, strict=True):
                is_empty = [first.gaps[0][gap] for gap in part.gaps] == [0]
                require(part == later or is_empty, "more and more new entries go among old ones")
        ranks = region.fit(partial(_ranks_and_lengths, subject, varying[0]))
        gains = {(rank.m, length.m) for rank, length in zip(ranks[::2], ranks[1::2], strict=True)}
        gains |= {_gain(subject, term) for term in terms_of(read(equation["rhs"]))}
        require(len(gains) == 1, "the terms do not grow as the interleavings do")


def _ranks_and_lengths(subject: StatedFamily, last_gap: int, point: Point) -> list[int]:
    """For each interleaving, the letters that it adds to the gaps up to this one, and to all."""
    added = (stretches(interleaving)[1] for interleaving in subject.interleavings(point))
    return [count for gaps in added for count in (sum(gaps[: last_gap + 1]), sum(gaps))]


def _gain(subject: StatedFamily, term: Formula) -> tuple[int, int]:
    """How much the powers of x1 and of z in a term grow with m. It may hold m nowhere else."""
    term = term.operand if isinstance(term, Negative) else term
    product = term if isinstance(term, Product) else Product((term,))
    powers = {"x1": Affine(), "z": Affine()}
    others = list(product.divisors)
    for factor in product.factors:
        match factor:
            case Power(Name("x1" | "z" as name), exponent):
                powers[name] += subject.region.affine(exponent)
            case _:
                others.append(factor)
    require(not any("m" in variables(other) for other in others), "m stands outside the powers")
    return powers["x1"].m, powers["z"].m
