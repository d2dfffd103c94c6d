"""The integral form: a system as linear integral equations with polynomial factors.

Give each entry a value between 0 and 1, as Ehrenborg, Kitaev and Perry do (A spectral approach to
consecutive pattern-avoiding permutations, Journal of Combinatorics 2, 2011). An unknown is then the
density of its tracked entries. A transition integrates over the old ones that it forgets, and j
untracked new entries between a and b give the factor (b - a)^j / j!.

>>> from cwilf.formulas.writer import written
>>> from cwilf.patterns.pattern import Pattern
>>> from cwilf.systems.cluster import cluster_system
>>> from cwilf.systems.weight import T
>>> for equation in IntegralForm(cluster_system({Pattern((1, 2)): T})).equations:
...     print(written(equation.relation))
h(x) = (t - 1)*z**2*x + (t - 1)*z*Integral(h(y), (y, 0, x))
w(z) = 1 - z - Integral(h(y), (y, 0, 1))
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cwilf.equations.functional import weight_formula
from cwilf.formulas.polynomials import as_formula, rational
from cwilf.formulas.tree import (
    Equation,
    Formula,
    Integral,
    Name,
    Negative,
    Number,
    Sum,
    add,
    as_product,
    call,
    divide,
    multiply,
    negate,
    positive_first,
    power,
    subtract,
    terms_of,
    variables,
)
from cwilf.systems import partition
from cwilf.systems.interleavings import new_entries, normal
from cwilf.systems.system import System
from cwilf.systems.unfolding import TOTAL, unfold
from cwilf.systems.weight import Weight

LONG = 8  # a power from this on is never multiplied out; the checker has the same number
# An unknown is substituted away only within these bounds, which keep its polynomial short.
_MOST_VARIABLES = 4
_LONGEST_PATH = 16


class Term(NamedTuple):
    """A term on the right side of an equation."""

    source: int | None  # the unknown under the integrals; None for a seed
    interleaving: str
    weight: Weight

    @property
    def is_long(self) -> bool:
        """Whether it has a power that is not to be multiplied out."""
        return "n" * LONG in self.interleaving.replace("x", "")

    @property
    def region(self) -> str:
        """The interleaving of its tracked entries alone, which says what is integrated over."""
        return normal(self.interleaving.replace("n", ""))


class Limits(NamedTuple):
    variable: str
    low: str  # a variable, "0" or "1"
    high: str


class Untracked(NamedTuple):
    """So many untracked new entries lie between two values."""

    low: str
    high: str
    number: int


class Layout(NamedTuple):
    """What an interleaving means as an integral, given the names of the variables."""

    arguments: tuple[str, ...]  # of the source
    limits: tuple[Limits, ...]  # from the outermost integral
    untracked: tuple[Untracked, ...]
    chain: tuple[str, ...]  # all variables, in an order that they can have


class Variables(NamedTuple):
    free: list[str]  # those of an unknown on the left side
    bound: list[str]  # those that are integrated over


def variable_names(tracked: int) -> Variables:
    """The names for a form with at most so many tracked entries."""
    if tracked > 2:
        return Variables(*([f"{letter}{i + 1}" for i in range(tracked)] for letter in "xy"))
    return Variables(["x", "y"], ["a", "b"]) if tracked == 2 else Variables(["x"], ["y"])


def layout(interleaving: str, tracked: int) -> Layout:
    """The integral that an interleaving stands for, in a form with so many tracked entries.

    >>> shape = layout("OnnN", 1)  # (x - y)^2/2 h(y), integrated over y from 0 to x
    >>> shape.limits, shape.untracked
    ((Limits(variable='y', low='0', high='x'),), (Untracked(low='y', high='x', number=2),))
    """
    free, bound = variable_names(tracked)
    arguments: list[str] = []
    named: list[tuple[str, str]] = [("0", "N")]
    for letter in interleaving:
        targets = sum(kind in "KN" for _, kind in named) - 1
        name = free[targets] if letter in "KN" else bound[len(arguments)] if letter in "Ox" else ""
        named.append((name, letter))
        if letter in "KOx":
            arguments.append(name)
    named.append(("1", "N"))
    limits = []
    # An O lies between its neighbours in the chain, and then an x between those that are old.
    for kind, others in (("O", "KN"), ("x", "KO")):
        row = [named[0], *(pair for pair in named[1:-1] if pair[1] in kind + others), named[-1]]
        for i in reversed(range(len(row))):
            if row[i][1] == kind:
                low = next(name for name, letter in reversed(row[:i]) if letter != kind)
                limits.append(Limits(row[i][0], low, row[i + 1][0]))
    points = [i for i, (_, letter) in enumerate(named) if letter in "KON"]
    untracked = (
        Untracked(named[i][0], named[j][0], number)
        for i, j in pairwise(points)
        if (number := sum(letter == "n" for _, letter in named[i:j]))
    )
    chain = tuple(name for name, _ in named[1:-1] if name)
    return Layout(tuple(arguments), tuple(limits), tuple(untracked), chain)


def end(name: str) -> Formula:
    """An end of an interval as a formula: 0, 1 or a variable."""
    return Number(int(name)) if name.isdigit() else Name(name)


class IntegralForm:
    """The integral equations of a system. Unknowns are known by their numbers in its `unfolding`.

    Those that go on alike share a name, and one that is a polynomial is substituted away.
    """

    def __init__(self, plain: System, empty: int = 1) -> None:
        self.empty = empty  # the weight of the empty permutation
        self.plain, self.method, self.unfolding = plain, plain.method, unfold(plain)
        self.tracked = self.unfolding.tracked
        self.free, self.bound = variable_names(self.tracked)
        self.arities = [unknown.poset.tracked for unknown in self.unfolding.unknowns]
        self.incoming: dict[int, list[Term]] = {i: [] for i in range(TOTAL, len(self.arities))}
        for separation in self.unfolding.separations:
            for target, interleaving, weight in separation.terms:
                self.incoming[target].append(Term(separation.source, interleaving, weight))
        self.explicit = self._explicit()
        self.names = self._names()

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get((*self.free, *self.bound, "z", "t"))

    def value(self, name: str) -> fmpq_mpoly:
        """A variable, "0" or "1" as a polynomial."""
        if name.isdigit():
            return self.ring.constant(int(name))
        return self.ring.gen(self.ring.variable_to_index(name))

    def _explicit(self) -> list[int]:
        """The unknowns that no cycle leads to, each after its sources."""
        long = any(term.is_long for terms in self.incoming.values() for term in terms)
        explicit: list[int] = []
        for _ in range(0 if long or self.tracked > _MOST_VARIABLES else _LONGEST_PATH):
            others = (i for i in range(len(self.arities)) if i not in explicit)
            known = {None, *explicit}
            explicit += [i for i in others if all(t.source in known for t in self.incoming[i])]
        return explicit

    def _names(self) -> list[str]:
        """The name of each unknown, which is empty if it is substituted away.

        Unknowns at which the same terms begin share one name, which stands for their sum.
        """
        kept = {i: k for k, i in enumerate(sorted({*self.incoming} - {TOTAL, *self.explicit}))}
        outgoing: list[list[tuple[int, str, Weight]]] = [[] for _ in kept]
        for target, terms in self.incoming.items():
            for source, interleaving, weight in terms:
                if source in kept:
                    way = kept.get(target, TOTAL), normal(interleaving), weight
                    outgoing[kept[source]].append(way)
        blocks = partition.alike(
            (self.arities[i] for i in kept),
            [[j for j, _, _ in row if j != TOTAL] for row in outgoing],
            lambda k, of: tuple(sorted((j if j == TOTAL else of[j], *w) for j, *w in outgoing[k])),
        )
        names = {i: f"h{blocks[k] + 1}" if any(blocks) else "h" for i, k in kept.items()}
        return [names.get(i, "") for i in range(len(self.arities))]

    def factor(self, term: Term) -> fmpq_mpoly:
        """The polynomial by which a term multiplies its source."""
        value, untracked = self.value, layout(term.interleaving, self.tracked).untracked
        start = value("z") ** new_entries(term.interleaving) * term.weight.at([value("t")])
        volumes = ((value(high) - value(low)) ** j / factorial(j) for low, high, j in untracked)
        return prod(volumes, start=start)

    def integrated(self, term: Term, known: dict[int, fmpq_mpoly]) -> fmpq_mpoly:
        """The value of a term that is a seed, or whose source is a `known` polynomial."""
        body, shape = self.factor(term), layout(term.interleaving, self.tracked)
        if term.source is not None:
            body *= self.at(known[term.source], dict(zip(self.free, shape.arguments, strict=False)))
        for variable, low, high in reversed(shape.limits):
            primitive = body.integral(variable)
            body = self.at(primitive, {variable: high}) - self.at(primitive, {variable: low})
        return body

    def at(self, polynomial: fmpq_mpoly, values: dict[str, str]) -> fmpq_mpoly:
        """With some variables replaced by others, or by "0" or "1"."""
        return polynomial.compose(*(self.value(values.get(v, v)) for v in self.ring.names()))

    def polynomials(self) -> dict[int, fmpq_mpoly]:
        """The value of each unknown that is substituted away."""
        known: dict[int, fmpq_mpoly] = {}
        for i in self.explicit:
            known[i] = sum((self.integrated(t, known) for t in self.incoming[i]), self.value("0"))
        return known

    def unknown(self, number: int, name: str = "") -> Formula:
        """An unknown with its variables, under its own name or a given one."""
        variables = self.free[: self.arities[number]] or ["z"]
        return call(name or self.names[number], *map(Name, variables))

    def sides(self) -> dict[int, list[Term]]:
        """For the first unknown of each name, the terms of all that share it. Last, the total's."""
        first = {name: i for i, name in reversed(list(enumerate(self.names))) if name}
        sources = {None, *first.values(), *self.explicit}
        sides: dict[int, list[Term]] = {i: [] for i in (*sorted(first.values()), TOTAL)}
        for target, terms in self.incoming.items():
            if target == TOTAL or self.names[target]:
                number = TOTAL if target == TOTAL else first[self.names[target]]
                sides[number] += [term for term in terms if term.source in sources]
        return sides

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """One for each name, and last the one for w or F."""
        known, z = self.polynomials(), Name("z")
        sides = {i: list(self.formulas(t, self.names, known)) for i, t in self.sides().items()}
        parts = sides.pop(TOTAL)
        total = Equation(call("F", z), add(self.empty, *parts))
        if self.method == "cluster":
            total = Equation(call("w", z), add(1, negate(z), *map(negate, parts)))
        return (*(Equation(self.unknown(i), add(*side)) for i, side in sides.items()), total)

    def formulas(
        self, terms: Iterable[Term], names: Sequence[str], known: dict[int, fmpq_mpoly]
    ) -> Iterator[Formula]:
        """The terms as formulas, with those over one region added up and factored."""
        sums: dict[tuple[str, str, int], fmpq_mpoly] = defaultdict(lambda: self.value("0"))
        for term in terms:
            name = "" if term.source is None else names[term.source]
            new = new_entries(term.interleaving)
            if term.is_long:
                shape = layout(term.interleaving, self.tracked)
                volumes = (
                    divide(power(subtract(end(high), end(low)), j), factorial(j))
                    for low, high, j in shape.untracked
                )
                factor = multiply(weight_formula(term.weight), power(Name("z"), new), *volumes)
                yield applied(factor, name, shape)
            elif term.source is None or term.source in known:
                sums["", "N" * sum(map(term.region.count, "KN")), 0] += self.integrated(term, known)
            else:
                sums[name, term.region, new] += self.factor(term)
        for (name, region, _), polynomial in sorted(sums.items(), key=lambda item: item[0][0]):
            shape = layout(region, self.tracked)
            if polynomial:
                yield applied(self.factored(polynomial, shape.chain), name, shape)

    def factored(self, polynomial: fmpq_mpoly, chain: Sequence[str]) -> Formula:
        """With each factor turned so that it is positive where the variables are in this order."""
        inside: dict[str | int, fmpq] = {"t": fmpq(2), "z": fmpq(1, 9)}  # t - 1 > 0, and z small
        inside.update((name, fmpq(i + 1, len(chain) + 1)) for i, name in enumerate(chain))
        constant, irreducible = polynomial.factor()
        factors = []
        for factor, exponent in irreducible:
            if sum(factor.subs(inside).coeffs(), fmpq(0)) < 0:
                factor, constant = -factor, constant * (-1) ** int(exponent)
            factors.append(
                _short_power(positive_first(terms_of(as_formula(factor))), int(exponent))
            )
        factors.sort(
            key=lambda f: (variables(f) != {"t"}, variables(f) != {"z"}, isinstance(f, Sum))
        )
        return multiply(rational(constant), *factors)


def _short_power(base: Formula, exponent: int) -> Formula:
    """A long power of a sum would be taken for one that is never multiplied out."""
    if isinstance(base, Sum) and exponent >= LONG and variables(base) != {"t"}:
        return multiply(power(base, LONG - 1), _short_power(base, exponent - LONG + 1))
    return power(base, exponent)


def applied(factor: Formula, name: str, shape: Layout) -> Formula:
    """The integral of a factor times the unknown of this name, or with no name the factor alone.

    What is constant in the integral stands outside it.
    """
    if not name:
        return factor
    if isinstance(factor, Negative):
        return negate(applied(factor.operand, name, shape))
    product = as_product(factor)
    bound = {variable for variable, _, _ in shape.limits}
    inner = [part for part in product.factors if variables(part) & bound]
    body = multiply(*inner, call(name, *map(Name, shape.arguments or "z")))
    for variable, low, high in reversed(shape.limits):
        body = Integral(body, variable, end(low), end(high))
    outer = (part for part in product.factors if not variables(part) & bound)
    return multiply(divide(multiply(*outer), *product.divisors), body)
