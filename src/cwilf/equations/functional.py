"""The functional equations of a system, written as formulas."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

from flint import fmpq, fmpz_poly

from cwilf import limits
from cwilf.equations import umbral
from cwilf.equations.umbral import Difference, Monomial, Term, Unknown
from cwilf.errors import LimitError
from cwilf.render.polynomial import expanded, power, product, scaled, total
from cwilf.systems import words
from cwilf.systems.system import System, Transition
from cwilf.systems.weight import Weight

Equation = tuple[str, str]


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
            umbral.term_count(t.word, self.unknowns[t.source]) for t in self.system.transitions
        )

    @cached_property
    def equations(self) -> list[Equation]:
        if self.size > limits.EQUATION_TERMS:
            raise LimitError(
                f"The equations have {self.size} terms, past the limit of {limits.EQUATION_TERMS}."
            )
        sides: list[list[str]] = [[] for _ in self.unknowns]
        for seed in self.system.seeds:
            monomial = self.unknowns[seed.state].monomial(seed.gaps)
            sides[seed.state].append(_times(monomial, self.weight(seed.weight)))
        for transition in self.system.transitions:
            sides[transition.target].append(self.image(transition))
        return [(call(u), total(side)) for u, side in zip(self.unknowns, sides, strict=True)]

    @property
    def total(self) -> Equation:
        """The ordinary generating function of the totals."""
        ends = (call(u, ["1"] * (len(u.variables) - 1) + ["z"]) for u in self.unknowns)
        return "p(z)" if self.system.method == "positive" else "c(z)", total(ends)

    def weight(self, weight: Weight) -> str:
        """A weight as a factor of a product."""
        if len(weight.terms) == 1:
            ((variables, number),) = weight.terms
            return product(
                str(number), *(power(self.weights[i], e) for i, e in Counter(variables).items())
            )
        number, factors = fmpz_poly(weight.taylor(0)).factor()
        texts = [
            (expanded([((r,), c) for r, c in enumerate(f.coeffs())][::-1], self.weights), e)
            for f, e in factors
        ]
        return product(str(number), *(power(f"({t})" if " " in t else t, e) for t, e in texts))

    def image(self, transition: Transition) -> str:
        """What one transition adds to the right side of its target."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        factors, outer = [self.weight(transition.weight)], Monomial()
        for _, size, places in umbral.shares(transition.word, source, target):
            if size is not None:
                common = reduce(Monomial.common, places) ** size
                parts = [
                    _times(m / common, str(c)) for m, c in umbral.complete(size, places).items()
                ]
                factors.append(_bracketed(parts))
                outer *= common
        terms = [_term(term, source) for term in umbral.terms(transition.word, source, target)]
        common = reduce(Monomial.common, (term.monomial for term in terms))
        groups: dict[tuple[Difference, ...], list[str]] = defaultdict(list)
        for number, monomial, body, below in terms:
            groups[below].append(scaled(number, _times(monomial / common, last=body)))
        if len(groups) == 1:
            ((below, parts),) = groups.items()
            return _times(outer * common, *factors, last=_bracketed(parts), below=below)
        parts = [_times(Monomial(), last=_bracketed(p), below=below) for below, p in groups.items()]
        return _times(outer * common, *factors, last=_bracketed(parts))

    def action(self, transition: Transition) -> str:
        """The umbral evolution of one permutation, whose varying gaps hold m0, m1, ... entries."""
        source, target = self.unknowns[transition.source], self.unknowns[transition.target]
        factors, least = [], source.monomial(source.gaps)
        for name in source.variables:
            gaps = (f"m{i}" for i in source.varying if source.entry(i).degree(name))
            factors.append(_raised(name, total([*gaps, str(least.degree(name))])))
        gains = []
        for span, _, places in umbral.shares(transition.word, source, target):
            size, weights = span_text(span, source), [_times(m) for m in places.elements()]
            if size != "0" and len(weights) == 1:
                gains.append(_raised(weights[0], size))
            elif size != "0":
                gains.append(f"h[{size}]({', '.join(weights)})")
        outer = _times(umbral.letters(transition.word, target), self.weight(transition.weight))
        return f"{product(*factors)} -> {product(outer, *gains)}"


def call(unknown: Unknown, arguments: Sequence[str] = ()) -> str:
    return f"{unknown.name}({', '.join(arguments or unknown.variables)})"


def span_text(span: words.Span, source: Unknown) -> str:
    """The number of old entries in a span."""
    fixed = sum(source.gaps[i] or 0 for i in span.gaps) + len(span.gaps) - 1
    return total([*(f"m{i}" for i in span.gaps if source.gaps[i] is None), str(fixed)])


def _raised(base: str, exponent: str) -> str:
    if exponent in ("0", "1"):
        return power(base, int(exponent))
    return "**".join(text if text.isalnum() else f"({text})" for text in (base, exponent))


class _Written(NamedTuple):
    """number * monomial * body / below, where only the body has derivatives."""

    number: Any
    monomial: Monomial
    body: str
    below: tuple[Difference, ...]


def _term(term: Term, source: Unknown) -> _Written:
    inner = term.monomial.part("y")
    outer = term.monomial / inner
    inside = [d for d in term.differences if (d[0] * d[1]).part("y").powers]
    if term.derivatives and not inside and term.arguments == (Monomial.of("y", "z"),):
        # With no catalytic variable, a derivative in y at 1 is one in z.
        shift, order = Monomial.of("z") ** inner.degree("y"), term.derivatives[0][1]
        body = f"Derivative({_times(shift, last=call(source))}, (z, {order}))"
        outer *= Monomial.of("z") ** order / shift
    else:
        body = call(source, [_times(argument) for argument in term.arguments])
        body = _times(inner, last=body, below=inside)
        for name, order in term.derivatives:
            body = f"Subs(Derivative({body}, ({name}, {order})), {name}, 1)"
    below = tuple(d for d in term.differences if d not in inside)
    return _Written(fmpq(term.sign, term.scale), outer, body, below)


def _times(
    monomial: Monomial, *first: str, last: str = "", below: Sequence[Difference] = ()
) -> str:
    top = product(*first, *(power(v, e) for v, e in monomial.powers if e > 0), last)
    bottom = [power(v, -e) for v, e in monomial.powers if e < 0]
    bottom += [power(f"({_times(a)} - {_times(b)})", e) for a, b, e in below]
    if len(bottom) > 1:
        return f"{top}/({product(*bottom)})"
    return "/".join([top, *bottom])


def _bracketed(terms: Sequence[str]) -> str:
    ordered = sorted(terms, key=lambda text: text.startswith("-"))
    return f"({total(ordered)})" if len(terms) > 1 else terms[0]
