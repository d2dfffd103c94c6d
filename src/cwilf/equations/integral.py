"""The integral form: a system as linear integral equations with polynomial factors.

Give each entry a value between 0 and 1. An unknown is then the density of its marks. A word
integrates over the old marks that it forgets, and j unmarked new entries between a and b give the
factor (b - a)^j / j!.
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
    Product,
    Sum,
    add,
    call,
    divide,
    multiply,
    negate,
    power,
    subtract,
    terms_of,
    variables,
)
from cwilf.systems import interleavings
from cwilf.systems.system import System
from cwilf.systems.unfolding import TOTAL, unfold
from cwilf.systems.weight import Weight

LONG = 8  # a power from this on is never multiplied out
Limits = tuple[tuple[str, str, str], ...]  # a variable and its two ends, from the outermost


class Term(NamedTuple):
    source: int | None
    interleaving: str
    weight: Weight


class Layout(NamedTuple):
    """What a word means, given the names of the variables."""

    arguments: tuple[str, ...]  # of the source
    limits: Limits
    untracked: tuple[
        tuple[str, str, int], ...
    ]  # so many unmarked new entries lie between two values
    chain: tuple[str, ...]  # all variables, in an order that they can have


def variable_names(marks: int) -> tuple[list[str], list[str]]:
    """For a form with at most so many marks: the variables of an unknown, and those integrated."""
    if marks > 2:
        return [f"x{i + 1}" for i in range(marks)], [f"y{i + 1}" for i in range(marks)]
    return (["x", "y"], ["a", "b"]) if marks == 2 else (["x"], ["y"])


def layout(word: str, marks: int) -> Layout:
    free, bound = variable_names(marks)
    arguments: list[str] = []
    named: list[tuple[str, str]] = [("0", "N")]
    for letter in word:
        targets = sum(kind in "KN" for _, kind in named) - 1
        name = free[targets] if letter in "KN" else bound[len(arguments)] if letter in "Ox" else ""
        named.append((name, letter))
        if letter in "KOx":
            arguments.append(name)
    named.append(("1", "N"))
    limits = []
    # An O lies between its neighbours in the chain, and then an x between those among old marks.
    for kind, others in (("O", "KN"), ("x", "KO")):
        row = [named[0], *(pair for pair in named[1:-1] if pair[1] in kind + others), named[-1]]
        for i in reversed(range(len(row))):
            if row[i][1] == kind:
                low = next(name for name, letter in reversed(row[:i]) if letter != kind)
                limits.append((row[i][0], low, row[i + 1][0]))
    points = [i for i, (_, letter) in enumerate(named) if letter in "KON"]
    fills = [
        (named[i][0], named[j][0], sum(c == "n" for _, c in named[i:j]))
        for i, j in pairwise(points)
    ]
    chain = tuple(name for name, _ in named[1:-1] if name)
    return Layout(tuple(arguments), tuple(limits), tuple(f for f in fills if f[2]), chain)


def end(name: str) -> Formula:
    return Number(int(name)) if name.isdigit() else Name(name)


class IntegralForm:
    """Places that go on alike share a name, and one that is a polynomial is substituted away."""

    def __init__(self, plain: System, empty: int = 1) -> None:
        self.empty = empty  # the weight of the empty permutation
        self.plain, self.method, self.unfolding = plain, plain.method, unfold(plain)
        self.tracked = self.unfolding.tracked
        self.free, self.bound = variable_names(self.tracked)
        self.incoming: dict[int, list[Term]] = {
            i: [] for i in range(TOTAL, len(self.unfolding.places))
        }
        for cut in self.unfolding.cuts:
            for target, word, weight in cut.terms:
                self.incoming[target].append(Term(cut.source, word, weight))
        self.explicit = self._explicit()
        self.names = self._names()

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get((*self.free, *self.bound, "z", "t"))

    def gen(self, name: str) -> fmpq_mpoly:
        ring = self.ring
        return (
            ring.constant(int(name)) if name.isdigit() else ring.gen(ring.variable_to_index(name))
        )

    def _explicit(self) -> list[int]:
        """The places that no cycle leads to, each after its sources."""
        long = any(
            "n" * LONG in t.interleaving.replace("x", "")
            for row in self.incoming.values()
            for t in row
        )
        found: list[int] = []
        for _ in range(0 if long or self.tracked > 4 else 2 * LONG):
            found += [
                i
                for i in range(len(self.unfolding.places))
                if i not in found
                and all(t.source is None or t.source in found for t in self.incoming[i])
            ]
        return found

    def _names(self) -> list[str]:
        """For each place; empty if it is substituted away.

        Places at which the same terms begin share one unknown, their sum. They are found as the
        states of a least automaton are: split the places until their terms tell no more apart.
        """
        outgoing: dict[int | None, list[tuple[int, str, Weight]]] = defaultdict(list)
        for target, terms in self.incoming.items():
            for source, word, weight in terms:
                outgoing[source].append((target, interleavings.normal(word), weight))
        kept = [i for i in range(len(self.unfolding.places)) if i not in self.explicit]
        colours, count = {i: self.unfolding.places[i].poset.tracked for i in kept}, -1
        while len(set(colours.values())) > count:
            count, number = len(set(colours.values())), dict[object, int]()
            futures = (
                (colours[i], *sorted((colours.get(j, TOTAL), *way) for j, *way in outgoing[i]))
                for i in kept
            )
            colours = {
                i: number.setdefault(f, len(number)) for i, f in zip(kept, futures, strict=True)
            }
        names = {i: f"h{colour + 1}" if count > 1 else "h" for i, colour in colours.items()}
        return [names.get(i, "") for i in range(len(self.unfolding.places))]

    def factor(self, term: Term) -> fmpq_mpoly:
        gen, fills = self.gen, layout(term.interleaving, self.tracked).untracked
        start = gen("z") ** interleavings.new_entries(term.interleaving) * term.weight.at(
            [gen("t")]
        )
        return prod(
            ((gen(high) - gen(low)) ** j / factorial(j) for low, high, j in fills), start=start
        )

    def integrated(self, term: Term, known: dict[int, fmpq_mpoly]) -> fmpq_mpoly:
        """The value of a term whose source is a known polynomial, or nothing."""
        found, shape = self.factor(term), layout(term.interleaving, self.tracked)
        if term.source is not None:
            found *= self.at(
                known[term.source], dict(zip(self.free, shape.arguments, strict=False))
            )
        for variable, low, high in reversed(shape.limits):
            primitive = found.integral(variable)
            found = self.at(primitive, {variable: high}) - self.at(primitive, {variable: low})
        return found

    def at(self, polynomial: fmpq_mpoly, values: dict[str, str]) -> fmpq_mpoly:
        return polynomial.compose(*(self.gen(values.get(name, name)) for name in self.ring.names()))

    def polynomials(self) -> dict[int, fmpq_mpoly]:
        """The value of each place that is substituted away."""
        known: dict[int, fmpq_mpoly] = {}
        for place in self.explicit:
            known[place] = sum(
                (self.integrated(t, known) for t in self.incoming[place]), self.gen("0")
            )
        return known

    def unknown(self, place: int, name: str = "") -> Formula:
        variables = self.free[: self.unfolding.places[place].poset.tracked] or ["z"]
        return call(name or self.names[place], *map(Name, variables))

    def sides(self) -> Iterator[tuple[int, list[Term]]]:
        """The first place of each name with the terms of all that share it, and last the total."""
        first = {name: i for i, name in reversed(list(enumerate(self.names))) if name}
        speaking = {None, *first.values(), *self.explicit}
        gathered: dict[int, list[Term]] = {i: [] for i in (*sorted(first.values()), TOTAL)}
        for target, terms in self.incoming.items():
            if target == TOTAL or self.names[target]:
                place = TOTAL if target == TOTAL else first[self.names[target]]
                gathered[place] += [term for term in terms if term.source in speaking]
        return iter(gathered.items())

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """One for each unknown, and last the total."""
        known, found = self.polynomials(), []
        for place, terms in self.sides():
            parts = list(self.formulas(terms, self.names, known))
            if place != TOTAL:
                found.append(Equation(self.unknown(place), add(*parts)))
            elif self.method == "cluster":
                found.append(
                    Equation(call("w", Name("z")), add(1, negate(Name("z")), *map(negate, parts)))
                )
            else:
                found.append(Equation(call("F", Name("z")), add(self.empty, *parts)))
        return tuple(found)

    def formulas(
        self, terms: Iterable[Term], names: Sequence[str], known: dict[int, fmpq_mpoly]
    ) -> Iterator[Formula]:
        """The terms, with those over one region added up and factored."""
        sums: dict[tuple[str, str, int], fmpq_mpoly] = defaultdict(lambda: self.gen("0"))
        for term in terms:
            bare = interleavings.normal(term.interleaving.replace("n", ""))
            name = "" if term.source is None else names[term.source]
            if "n" * LONG in term.interleaving.replace("x", ""):
                shape = layout(term.interleaving, self.tracked)
                factors = [
                    weight_formula(term.weight),
                    power(Name("z"), interleavings.new_entries(term.interleaving)),
                ]
                factors += [
                    divide(power(subtract(end(b), end(a)), j), factorial(j))
                    for a, b, j in shape.untracked
                ]
                yield applied(multiply(*factors), name, shape)
            elif term.source is None or term.source in known:
                sums["", "N" * sum(map(bare.count, "KN")), 0] += self.integrated(term, known)
            else:
                sums[name, bare, interleavings.new_entries(term.interleaving)] += self.factor(term)
        for (name, bare, _), polynomial in sorted(sums.items(), key=lambda item: item[0][0]):
            shape = layout(bare, self.tracked)
            if polynomial:
                yield applied(self.factored(polynomial, shape.chain), name, shape)

    def factored(self, polynomial: fmpq_mpoly, chain: Sequence[str]) -> Formula:
        """Each factor in the variables is turned so that it is positive where they are in order."""
        inside: dict[str | int, fmpq] = {"t": fmpq(2), "z": fmpq(1, 9)}
        inside.update((name, fmpq(i + 1, len(chain) + 1)) for i, name in enumerate(chain))
        constant, found = polynomial.factor()
        factors = []
        for factor, exponent in found:
            if sum(factor.subs(inside).coeffs(), fmpq(0)) < 0:
                factor, constant = -factor, constant * (-1) ** int(exponent)
            terms = sorted(
                terms_of(as_formula(factor)), key=lambda term: isinstance(term, Negative)
            )
            factors.append(_short_power(add(*terms), int(exponent)))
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
    """The integral of a factor times an unknown. What is constant in it stands outside."""
    if not name:
        return factor
    if isinstance(factor, Negative):
        return negate(applied(factor.operand, name, shape))
    product = factor if isinstance(factor, Product) else Product((factor,))
    bound = {variable for variable, _, _ in shape.limits}
    inner = [part for part in product.factors if variables(part) & bound]
    body = multiply(*inner, call(name, *map(Name, shape.arguments or "z")))
    for variable, low, high in reversed(shape.limits):
        body = Integral(body, variable, end(low), end(high))
    outer = (part for part in product.factors if not variables(part) & bound)
    return multiply(divide(multiply(*outer), *product.divisors), body)
