"""Check the integral form against the terms that its witness gives.

Both are brought to one normal form: for each unknown with its arguments, and each region of
integration, a polynomial factor. A region is a partial order on the variables. Each term raises the
power of z, so the equations have just one solution.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import factorial
from typing import NamedTuple

from cwilf.checker.algebra import Polynomial, Ring
from cwilf.checker.faults import Fault, require
from cwilf.checker.shapes import IntegralData
from cwilf.checker.system import System, step
from cwilf.checker.unfolding import TOTAL, Term, unfolded
from cwilf.formulas.reader import read
from cwilf.formulas.tree import (
    ONE,
    Call,
    Formula,
    Integral,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Sum,
    call,
    variables,
)

_LONG = 8  # from this power on, a difference of two values is compared as it stands
Order = frozenset[tuple[str, str]]  # all pairs of a lesser and a greater variable


class Meaning(NamedTuple):
    """An interleaving as an integral."""

    arguments: list[str]  # of the source
    limits: list[tuple[str, str, str]]  # a variable and its two ends, from the outermost
    untracked: list[tuple[str, str, int]]  # two values, and the new entries between them


class Part(NamedTuple):
    """An unknown at some arguments, integrated over a region. With no unknown it is 1."""

    unknown: str = ""
    arguments: tuple[str, ...] = ()
    region: Order = frozenset()
    powers: tuple[str, ...] = ()  # the factors that are not multiplied out


Side = dict[Part, Polynomial]


def add_to(side: Side, part: Part, factor: Polynomial) -> None:
    """Add a multiple of a part to a side, which never keeps a factor 0."""
    if total := side.pop(part) + factor if part in side else factor:
        side[part] = total


def chain_order(names: Sequence[str]) -> Order:
    """The region in which these variables increase from 0 to 1."""
    row = ["0", *names, "1"]
    return frozenset((low, high) for i, low in enumerate(row) for high in row[i + 1 :])


def _between(order: Order, variable: str, low: str, high: str) -> Order:
    fresh = all(variable not in pair for pair in order)
    require(fresh and (low, high) in order, "the limits of an integral are not in order")
    lower = {(a, variable) for a, b in order if b == low} | {(low, variable)}
    return order | lower | {(variable, b) for a, b in order if a == high} | {(variable, high)}


class Integrals:
    """The variables of a form with at most so many tracked entries, and its arithmetic."""

    def __init__(self, system: System, tracked: int) -> None:
        self.free, self.bound = (["x", "y"], ["a", "b"]) if tracked == 2 else (["x"], ["y"])
        if tracked > 2:
            self.free, self.bound = ([f"{v}{i + 1}" for i in range(tracked)] for v in "xy")
        self.ring = Ring([*self.free, *self.bound, "z", "t", "m", "j"], system.ring.budget)
        self.value = self.ring.gen | {"0": self.ring.zero, "1": self.ring.one}

    def meaning(self, interleaving: str) -> Meaning:
        """What a transition integrates over, in the names of this form."""
        free, old, chain, untracked = iter(self.free), list[str](), ["0"], [0]
        for letter in interleaving:
            untracked[-1] += letter == "n"
            if letter != "n":
                name = next(free) if letter in "KN" else self.bound[len(old)]
                if letter != "N":
                    old.append(name)
                if letter != "x":
                    chain.append(name)
                    untracked.append(0)
        limits = []
        known = {"0", "1", *self.free}
        for row in ([*chain, "1"], ["0", *old, "1"]):
            for i, name in enumerate(row):
                if name not in known:
                    limits.append((name, row[i - 1], next(v for v in row[i:] if v in known)))
                    known.add(name)
        intervals = zip(pairwise([*chain, "1"]), untracked, strict=True)
        return Meaning(old, limits, [(*ends, j) for ends, j in intervals])

    def of_term(self, term: Term, unknown: str, tracked: int) -> tuple[Part, Polynomial]:
        """A term in normal form. `tracked` is the number of variables of its target."""
        arguments, limits, untracked = self.meaning(term.interleaving)
        order, powers = chain_order(self.free[:tracked]), []
        for limit in limits:
            order = _between(order, *limit)
        factor = term.weight.project_to_context(self.ring.context)
        factor *= self.value["z"] ** step(term.interleaving)
        for low, high, j in untracked:
            gap = self.value[high] - self.value[low]
            if j >= _LONG and len(gap) > 1:
                powers.append(f"({gap})**{j}")
            else:
                factor = self.ring.times(factor, self.ring.power(gap, j))
            factor /= factorial(j)
        if not unknown:
            return Part(powers=tuple(sorted(powers))), factor
        return Part(unknown, tuple(arguments or "z"), order, tuple(sorted(powers))), factor

    def integrated(self, term: Term, source: Polynomial, tracked: int) -> Polynomial:
        """The value of a term whose source is a polynomial."""
        arguments, limits, _ = self.meaning(term.interleaving)
        part, body = self.of_term(term, "", tracked)
        require(not part.powers, "a long power is integrated")
        values = {name: self.value[a] for name, a in zip(self.free, arguments, strict=False)}
        body = self.ring.times(body, self.ring.substituted(source, **values))
        for variable, *ends in reversed(limits):
            primitive = body.integral(variable)
            low, high = (
                self.ring.substituted(primitive, **{variable: self.value[e]}) for e in ends
            )
            body = high - low
        return body

    def side(self, node: Formula, order: Order, atom: Callable[[Formula, Order], Part]) -> Side:
        """The normal form of a formula, where the variables of `order` may be used."""
        names, side = ["z", "t", *({name for pair in order for name in pair} - {"0", "1"})], Side()
        match node:
            case Power(Sum() as base, Number(j)) if j >= _LONG and variables(base) - {"z", "t"}:
                power = f"({self.ring.polynomial(base, names)})**{j}"
                side = {Part(powers=(power,)): self.ring.one}
            case Number() | Name() | Power():
                add_to(side, Part(), self.ring.polynomial(node, names))
            case Negative(operand):
                return {part: -factor for part, factor in self.side(operand, order, atom).items()}
            case Sum(terms):
                for term in terms:
                    for part, factor in self.side(term, order, atom).items():
                        add_to(side, part, factor)
            case Product(factors, divisors):
                side = {Part(): self.ring.polynomial(Product((ONE,), divisors), ())}
                for other in factors:
                    side = self.product(side, self.side(other, order, atom))
            case Integral(body, variable, low, high) if variable in self.bound:
                side = self.side(body, _between(order, variable, _end(low), _end(high)), atom)
                require(all(variable in p.arguments for p in side), "an integral holds no unknown")
            case _:
                side = {atom(node, order): self.ring.one}
        return side

    def product(self, first: Side, second: Side) -> Side:
        """The product of two sides, of which at most one holds unknowns."""
        side: Side = {}
        for a, x in first.items():
            for b, y in second.items():
                require(not (a.unknown and b.unknown), "a formula is not linear in the unknowns")
                part = (a if a.unknown else b)._replace(powers=tuple(sorted(a.powers + b.powers)))
                add_to(side, part, self.ring.times(x, y))
        return side


def _end(node: Formula) -> str:
    match node:
        case Name(text):
            return text
        case Number(0 | 1 as value):
            return str(value)
    raise Fault("a limit or an argument is no variable")


def unknown_part(node: Formula, order: Order) -> Part:
    """The part for an unknown at variables, within the integrals that make this region."""
    if not isinstance(node, Call):
        raise Fault("a formula holds something that is not allowed there")
    return Part(node.function, tuple(map(_end, node.arguments)), order)


def check_integral(system: System, data: IntegralData) -> tuple[Integrals, dict[str, Side]]:
    """Require that the integral form is that of the system. Return the side of each unknown."""
    arities, terms = unfolded(system, data.get("cuts"))
    names, integrals = data["unknowns"], Integrals(system, max(arities, default=0))
    require(len(names) == len(arities), "there is not one name for each unknown")
    require(all(re.fullmatch("(h[0-9]*)?", name) for name in names), "a name is not h")
    expected = _expected(integrals, arities, names, terms)
    total = expected.pop("")
    printed = {read(equation["lhs"]): equation["rhs"] for equation in data["equations"]}
    require(len(data["equations"]) == len(expected), "there is not one equation for each unknown")
    for name, side in expected.items():
        own = integrals.free[: arities[names.index(name)]]
        lhs = call(name, *map(Name, own or "z"))
        require(lhs in printed, f"{name} is not on the left")
        claimed = integrals.side(read(printed[lhs]), chain_order(own), unknown_part)
        require(claimed == side, f"the equation for {name} is wrong")
    if system.cluster:
        total = {part: -factor for part, factor in total.items()}
        add_to(total, Part(), -integrals.value["z"])
    add_to(total, Part(), system.empty.project_to_context(integrals.ring.context))
    named = data["total"]["lhs"] == ("w(z)" if system.cluster else "F(z)")
    claimed = integrals.side(read(data["total"]["rhs"]), chain_order(()), unknown_part)
    require(named and claimed == total, "the total is wrong")
    return integrals, expected


def _expected(
    integrals: Integrals, arities: list[int], names: list[str], terms: list[Term]
) -> dict[str, Side]:
    """The side of each name, and under the empty name the total.

    Unknowns with one name are added up, so they must go on in the same way. One with no name must
    be a polynomial, and is substituted.
    """
    known = _polynomials(integrals, arities, names, terms)
    gives: dict[int | None, dict[str, Side]] = {i: {} for i in (None, *range(len(names)))}
    for term in terms:
        if term.target == TOTAL or names[term.target]:
            target = "" if term.target == TOTAL else names[term.target]
            count = arities[term.target] if target else 0
            if term.source is not None and term.source in known:
                part, factor = Part(), integrals.integrated(term, known[term.source], count)
            else:
                unknown = "" if term.source is None else names[term.source]
                part, factor = integrals.of_term(term, unknown, count)
            add_to(gives[term.source].setdefault(target, {}), part, factor)
    expected: dict[str, Side] = {name: {} for name in ("", *names)}
    for source, sides in gives.items():
        first = names.index(names[source]) if source is not None and names[source] else source
        alike = source is None or first is None or arities[source] == arities[first]
        require(alike and sides == gives[first], "two unknowns with one name differ")
        for target, side in sides.items() if source == first else ():
            for part, factor in side.items():
                add_to(expected[target], part, factor)
    return expected


def _polynomials(
    integrals: Integrals, arities: list[int], names: list[str], terms: Iterable[Term]
) -> dict[int, Polynomial]:
    incoming: dict[int, list[Term]] = {i: [] for i, name in enumerate(names) if not name}
    for term in terms:
        incoming.get(term.target, []).append(term)
    known: dict[int | None, Polynomial] = {None: integrals.ring.one}
    while incoming:
        ready = [i for i, row in incoming.items() if all(t.source in known for t in row)]
        require(ready, "an unknown with no name is no polynomial")
        for i in ready:
            values = (integrals.integrated(t, known[t.source], arities[i]) for t in incoming.pop(i))
            known[i] = sum(values, integrals.ring.zero)
    return {i: polynomial for i, polynomial in known.items() if i is not None}
