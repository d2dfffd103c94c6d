"""The functional equations of a system, written as formulas.

Each state has an unknown generating function. It is the sum of its seeds and of the images, under
the operators of `cwilf.equations.umbral`, of the transitions that lead to it.

>>> from cwilf.formulas.writer import written
>>> from cwilf.patterns.pattern import Pattern
>>> from cwilf.systems.cluster import cluster_system
>>> from cwilf.systems.weight import T
>>> written(Functional(cluster_system({Pattern((2, 1)): T})).equations[0].relation)
'g(z) = (t - 1)*z**2 + (t - 1)*z*g(z)'
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf import limits
from cwilf.equations import umbral
from cwilf.equations.umbral import Difference, Monomial, Term, Unknown
from cwilf.errors import LimitError
from cwilf.formulas.polynomials import factored_in, rational
from cwilf.formulas.tree import (
    ONE,
    ZERO,
    Equation,
    Formula,
    Indexed,
    Name,
    Relation,
    Subs,
    add,
    call,
    derivative,
    divide,
    multiply,
    positive_first,
    power,
    subtract,
)
from cwilf.systems.interleavings import Span
from cwilf.systems.system import System, Transition
from cwilf.systems.weight import Weight


class Functional:
    """The equations of one system. `weights` names the variables in its weights.

    With `full`, every tracked entry keeps its variable, and states are named by their last entries.
    """

    def __init__(self, system: System, full: bool = False, weights: Sequence[str] = ("t",)) -> None:
        self.system, self.full, self.weights = system, full, weights
        letter = "f" if system.method == "positive" else "g"
        names = [str(i + 1) for i in range(len(system.states))]
        if full:
            names = [str(state.endings[0].pattern).replace(",", "x") for state in system.states]
        if len(names) == 1 and not (full and letter == "f"):
            names = [""]
        self.unknowns = [
            Unknown(letter + name, (None,) * len(gaps) if full else gaps)
            for name, gaps in zip(names, system.invariants, strict=True)
        ]

    @cached_property
    def _sizes(self) -> list[umbral.Size]:
        transitions = self.system.transitions
        return [umbral.size(t.interleaving, self.unknowns[t.source]) for t in transitions]

    @property
    def size(self) -> int:
        """A bound on the number of terms on the right sides."""
        return sum(size.terms for size in self._sizes)

    @property
    def letters(self) -> int:
        """The unknowns, arguments and divisors in those terms: a measure of the work of writing."""
        return sum(size.terms * size.letters for size in self._sizes)

    def within_limit(self) -> "Functional":
        """Itself, unless the equations are too long to be written."""
        if self.size > limits.EQUATION_TERMS:
            raise LimitError(
                f"The equations have {self.size} terms, past the limit of {limits.EQUATION_TERMS}."
            )
        return self

    @cached_property
    def equations(self) -> list[Equation]:
        """One for each state, with its unknown on the left."""
        self.within_limit()
        sides: list[list[Formula]] = [[] for _ in self.unknowns]
        for seed in self.system.seeds:
            monomial = self.unknowns[seed.state].monomial(seed.gaps)
            sides[seed.state].append(multiply(self.weight(seed.weight), _monomial(monomial)))
        for transition in self.system.transitions:
            sides[transition.target].append(self.image(transition))
        pairs = zip(self.unknowns, sides, strict=True)
        return [Equation(_itself(unknown), add(*side)) for unknown, side in pairs]

    @property
    def total(self) -> Equation:
        """The ordinary generating function of the totals."""
        z = Name("z")
        ends = (call(u.name, *[1] * (len(u.variables) - 1), z) for u in self.unknowns)
        return Equation(call("p" if self.system.method == "positive" else "c", z), add(*ends))

    def weight(self, weight: Weight) -> Formula:
        """A weight of the system, in the names of its variables."""
        return weight_formula(weight, self.weights)

    def image(self, transition: Transition) -> Formula:
        """What one transition adds to the right side of its target, with common factors outside."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        factors, outer = [self.weight(transition.weight)], Monomial()
        for _, size, slots in umbral.shares(transition.interleaving, source, target):
            if size is not None:
                common = reduce(Monomial.common, slots) ** size
                ways = umbral.complete(size, slots).items()
                factors.append(
                    positive_first([multiply(c, _monomial(m / common)) for m, c in ways])
                )
                outer *= common
        terms = [_term(t, source) for t in umbral.terms(transition.interleaving, source, target)]
        common = reduce(Monomial.common, (term.monomial for term in terms))
        groups: dict[tuple[Difference, ...], list[Formula]] = defaultdict(list)
        for number, monomial, body, below in terms:
            groups[below].append(multiply(rational(number), _monomial(monomial / common), body))
        quotients = [
            divide(positive_first(parts), *_differences(below)) for below, parts in groups.items()
        ]
        return multiply(*factors, _monomial(outer * common), positive_first(quotients))

    def action(self, transition: Transition) -> Formula:
        """The umbral evolution of one permutation, whose varying gaps hold m0, m1, ... entries."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        before, least = [], source.least
        for name in source.variables:
            gaps = (Name(f"m{i}") for i in source.varying if source.entries[i].degree(name))
            before.append(power(Name(name), add(*gaps, least.degree(name))))
        letters = umbral.letters(transition.interleaving, target)
        after = [self.weight(transition.weight), _monomial(letters)]
        for span, _, slots in umbral.shares(transition.interleaving, source, target):
            size, weights = span_formula(span, source), tuple(map(_monomial, slots.elements()))
            if len(weights) == 1:
                after.append(power(weights[0], size))
            elif size != ZERO:
                after.append(Indexed("h", (size,), weights))
        return Relation((multiply(*before), multiply(*after)), ("->",))


def weight_formula(weight: Weight, names: Sequence[str] = ("t",)) -> Formula:
    """A monomial in any of the variables, or else a factored polynomial in the first."""
    if len(weight.terms) == 1:
        ((numbers, coefficient),) = weight.terms
        powers = (power(Name(names[i]), e) for i, e in Counter(numbers).items())
        return multiply(coefficient, *powers)
    return factored_in(Name(names[0]), fmpq_poly(weight.taylor(0)))


def span_formula(span: Span, source: Unknown) -> Formula:
    """The number of old entries in a span, when the i-th gap holds m_i unless it is constant."""
    varying = (Name(f"m{i}") for i in span.gaps if source.gaps[i] is None)
    return add(*varying, source.fixed_in(span))


def _itself(unknown: Unknown) -> Formula:
    return call(unknown.name, *map(Name, unknown.variables))


class _Written(NamedTuple):
    """number * monomial * body / below, where only the body has derivatives."""

    number: fmpq
    monomial: Monomial
    body: Formula
    below: tuple[Difference, ...]


def _term(term: Term, source: Unknown) -> _Written:
    inner = term.monomial.part("y")
    outer = term.monomial / inner
    inside = [d for d in term.differences if (d.first * d.second).part("y").powers]
    body: Formula
    if term.derivatives and not inside and term.arguments == (Monomial.of("y", "z"),):
        # With no catalytic variable, a derivative in y at 1 is one in z.
        shift, order = Monomial.of("z") ** inner.degree("y"), term.derivatives[0][1]
        body = derivative(multiply(_monomial(shift), _itself(source)), "z", order)
        outer *= Monomial.of("z") ** order / shift
    else:
        body = multiply(_monomial(inner), call(source.name, *map(_monomial, term.arguments)))
        body = divide(body, *_differences(inside))
        for name, order in term.derivatives:
            body = Subs(derivative(body, name, order), name, ONE)
    below = tuple(d for d in term.differences if d not in inside)
    return _Written(fmpq(term.sign, term.scale), outer, body, below)


def _monomial(monomial: Monomial) -> Formula:
    above = multiply(*(power(Name(v), e) for v, e in monomial.powers if e > 0))
    below = [power(Name(v), -e) for v, e in monomial.powers if e < 0]
    return divide(above, *below) if below else above


def _differences(differences: Sequence[Difference]) -> list[Formula]:
    return [power(subtract(_monomial(a), _monomial(b)), e) for a, b, e in differences]
