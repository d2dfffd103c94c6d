"""The functional equations of a system, written as formulas."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from flint import fmpq, fmpz_poly

from cwilf import limits
from cwilf.equations import umbral
from cwilf.equations.umbral import Difference, Monomial, Term, Unknown
from cwilf.errors import LimitError
from cwilf.formulas.polynomials import expanded, rational
from cwilf.formulas.tree import (
    ONE,
    ZERO,
    Equation,
    Formula,
    Indexed,
    Name,
    Negative,
    Relation,
    Subs,
    add,
    call,
    derivative,
    divide,
    multiply,
    power,
    subtract,
)
from cwilf.systems import interleavings
from cwilf.systems.system import System, Transition
from cwilf.systems.weight import Weight


class Functional:
    """With `full`, every mark keeps its variable, and states are named by their last entries."""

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
    def size(self) -> int:
        """The number of terms on the right sides."""
        return sum(
            umbral.term_count(t.interleaving, self.unknowns[t.source])
            for t in self.system.transitions
        )

    @property
    def letters(self) -> int:
        """A measure of the work of writing the equations: the terms, times the longest word."""
        return self.size * max((len(t.interleaving) for t in self.system.transitions), default=0)

    @cached_property
    def equations(self) -> list[Equation]:
        if self.size > limits.EQUATION_TERMS:
            raise LimitError(
                f"The equations have {self.size} terms, past the limit of {limits.EQUATION_TERMS}."
            )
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
        return weight_formula(weight, self.weights)

    def image(self, transition: Transition) -> Formula:
        """What one transition adds to the right side of its target, with common factors outside."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        factors, outer = [self.weight(transition.weight)], Monomial()
        for _, size, places in umbral.shares(transition.interleaving, source, target):
            if size is not None:
                common = reduce(Monomial.common, places) ** size
                ways = umbral.complete(size, places).items()
                factors.append(_sum([multiply(c, _monomial(m / common)) for m, c in ways]))
                outer *= common
        terms = [
            _term(term, source) for term in umbral.terms(transition.interleaving, source, target)
        ]
        common = reduce(Monomial.common, (term.monomial for term in terms))
        groups: dict[tuple[Difference, ...], list[Formula]] = defaultdict(list)
        for number, monomial, body, below in terms:
            groups[below].append(multiply(rational(number), _monomial(monomial / common), body))
        quotients = [divide(_sum(parts), *_differences(below)) for below, parts in groups.items()]
        return multiply(*factors, _monomial(outer * common), _sum(quotients))

    def action(self, transition: Transition) -> Formula:
        """The umbral evolution of one permutation, whose varying gaps hold m0, m1, ... entries."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        before, least = [], source.monomial(source.gaps)
        for name in source.variables:
            gaps = (Name(f"m{i}") for i in source.varying if source.entry(i).degree(name))
            before.append(power(Name(name), add(*gaps, least.degree(name))))
        after = [
            self.weight(transition.weight),
            _monomial(umbral.letters(transition.interleaving, target)),
        ]
        for span, _, places in umbral.shares(transition.interleaving, source, target):
            size, weights = span_formula(span, source), tuple(map(_monomial, places.elements()))
            if len(weights) == 1:
                after.append(power(weights[0], size))
            elif size != ZERO:
                after.append(Indexed("h", (size,), weights))
        return Relation((multiply(*before), multiply(*after)), ("->",))


def weight_formula(weight: Weight, names: Sequence[str] = ("t",)) -> Formula:
    """A monomial in any of the variables, or else a factored polynomial in the first."""
    if len(weight.terms) == 1:
        ((numbers, coefficient),) = weight.terms
        return multiply(
            coefficient, *(power(Name(names[i]), e) for i, e in Counter(numbers).items())
        )
    constant, factors = fmpz_poly(weight.taylor(0)).factor()
    falling = [([((r,), c) for r, c in enumerate(f.coeffs())][::-1], e) for f, e in factors]
    return multiply(int(constant), *(power(expanded(f, [Name(names[0])]), e) for f, e in falling))


def span_formula(span: interleavings.Span, source: Unknown) -> Formula:
    """The number of old entries in a span."""
    fixed = sum(source.gaps[i] or 0 for i in span.gaps) + len(span.gaps) - 1
    return add(*(Name(f"m{i}") for i in span.gaps if source.gaps[i] is None), fixed)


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
    inside = [d for d in term.differences if (d[0] * d[1]).part("y").powers]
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


def _sum(terms: Sequence[Formula]) -> Formula:
    """With the negative terms last."""
    return add(*sorted(terms, key=lambda term: isinstance(term, Negative)))
