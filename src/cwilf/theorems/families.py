"""One theorem for all members of a family."""

from itertools import product
from typing import NamedTuple

from cwilf.equations import families
from cwilf.equations.functional import Functional
from cwilf.formulas.tree import (
    Equation,
    Formula,
    Name,
    Negative,
    Number,
    Sum,
    add,
    rewritten,
)
from cwilf.patterns.family import Family
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES
from cwilf.systems.families import FamilySystem, family_system, member_system


class FamilyFindings(NamedTuple):
    family: Family
    symmetry: str
    start: int  # the least m
    system: FamilySystem | None  # a monotone family has none, as its overlaps grow in number
    integral: tuple[Equation, Equation]
    ode: families.FamilyOde | None = None
    recurrence: Equation | None = None

    @property
    def left_out(self) -> dict[int, Pattern]:
        return {m: self.family.member(m) for m in range(self.family.least, self.start)}

    def functional(self, m: int) -> Functional:
        own = self.system.at(m) if self.system else member_system(self.family, self.symmetry, m)
        return Functional(own)


def for_symmetry(family: Family, symmetry: str) -> FamilyFindings:
    system = family_system(family, symmetry)
    integral = families.integral_form(system)
    if not (lags := families.lags(system)):
        return FamilyFindings(family, symmetry, system.start, system, integral)
    ode, recurrence = families.ode(system, lags), families.recurrence(lags)
    system = system.starting_at(ode.start)
    return FamilyFindings(family, symmetry, ode.start, system, integral, ode, recurrence)


def _monotone(family: Family) -> FamilyFindings:
    """The lemma is for 1..m, so m is renamed if it is not the length."""
    shift = len(family.member(family.least + 1)) - (family.least + 1)

    def renamed(node: Formula) -> Formula | None:
        match node:
            case Sum((Name("m"), Negative(Number(less)))):
                return add(Name("m"), shift - less)
        return add(node, shift) if node == Name("m") else None

    h, total, ode = (
        Equation(rewritten(e.lhs, renamed), rewritten(e.rhs, renamed))
        for e in (*families.MONOTONE_INTEGRAL, families.MONOTONE_ODE)
    )
    stated = families.FamilyOde(ode, 3 - shift, add(Name("m"), shift - 1), True)
    symmetry = "identity" if family.last.grows else "complement"
    return FamilyFindings(family, symmetry, stated.start, None, (h, total), stated)


def options(family: Family) -> list[FamilyFindings]:
    """The findings for each symmetry, the simplest first."""
    if family.is_monotone:
        return [_monotone(family)]
    found = [for_symmetry(family, symmetry) for symmetry in SYMMETRIES]
    return sorted(found, key=lambda f: (not f.ode, f.start, f.system and f.system.state.tracked))


def with_one_form(first: Family, second: Family) -> tuple[FamilyFindings, FamilyFindings] | None:
    pairs = product(options(first), options(second))
    return next(((a, b) for a, b in pairs if a.integral == b.integral), None)
