"""The umbral operator of a transition, as a sum of substitutions and derivatives.

A catalytic variable x_i records the rank of a mark, and z the length. So an entry in a gap
weighs z times the variables of the marks above it. If S old entries are shared out among places
with the weights V_1, ..., V_M, they give the complete homogeneous polynomial h_S(V_1, ..., V_M),
which is the sum of the residues of y^(S + M - 1) / ((y - V_1) ... (y - V_M)).
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import comb, factorial, prod
from typing import NamedTuple

from cwilf.systems import interleavings
from cwilf.systems.system import Gaps, span_size


@dataclass(frozen=True)
class Monomial:
    """Its powers may be negative."""

    powers: tuple[tuple[str, int], ...] = ()

    @staticmethod
    def of(*names: str) -> "Monomial":
        return Monomial.collected((name, 1) for name in names)

    @staticmethod
    def collected(powers: Iterable[tuple[str, int]]) -> "Monomial":
        total: dict[str, int] = {}
        for name, exponent in powers:
            total[name] = total.get(name, 0) + exponent
        names = sorted(total, key=lambda name: (name[0], len(name), name))
        return Monomial(tuple((name, total[name]) for name in names if total[name]))

    def __mul__(self, other: "Monomial") -> "Monomial":
        return Monomial.collected(self.powers + other.powers)

    def __pow__(self, exponent: int) -> "Monomial":
        return Monomial(tuple((name, e * exponent) for name, e in self.powers if exponent))

    def __truediv__(self, other: "Monomial") -> "Monomial":
        return self * other**-1

    def degree(self, name: str) -> int:
        return dict(self.powers).get(name, 0)

    def part(self, letter: str) -> "Monomial":
        """The factor in the variables that begin with this letter."""
        return Monomial(tuple(item for item in self.powers if item[0][0] == letter))

    def common(self, other: "Monomial") -> "Monomial":
        names = dict(self.powers) | dict(other.powers)
        return Monomial.collected((v, min(self.degree(v), other.degree(v))) for v in names)


Difference = tuple[Monomial, Monomial, int]  # (a - b)^power


@dataclass(frozen=True)
class Unknown:
    """The generating function of a state. A constant gap needs no variable."""

    name: str
    gaps: Gaps

    @cached_property
    def varying(self) -> list[int]:
        return [i for i, gap in enumerate(self.gaps) if gap is None]

    @cached_property
    def variables(self) -> list[str]:
        """x_a records the rank of the mark just above the a-th varying gap."""
        return [*(f"x{a}" for a in range(1, len(self.varying))), "z"]

    def entry(self, gap: int) -> Monomial:
        """The weight of an entry in this gap, or of the mark just above it."""
        return Monomial.of(*self.variables[sum(i < gap for i in self.varying[:-1]) :])

    def monomial(self, gaps: Sequence[int | None]) -> Monomial:
        """The weight of a permutation with these gaps, where None counts as empty."""
        last = len(gaps) - 1
        return Monomial.collected(
            (name, (gap or 0) + (i < last))
            for i, gap in enumerate(gaps)
            for name, _ in self.entry(i).powers
        )


class Share(NamedTuple):
    """The old entries of one span, and the weights of the places that they can take."""

    span: interleavings.Span
    size: int | None
    places: Counter[Monomial]


class Term(NamedTuple):
    """sign / scale * monomial * source(arguments) / differences, then derivatives at y = 1."""

    sign: int
    scale: int
    monomial: Monomial
    arguments: tuple[Monomial, ...]
    differences: tuple[Difference, ...]
    derivatives: tuple[tuple[str, int], ...]


def shares(word: str, source: Unknown, target: Unknown) -> list[Share]:
    found = []
    for span in interleavings.spans(word):
        places: Counter[Monomial] = Counter()
        for piece, fill in enumerate(span.untracked):
            places[target.entry(span.first + piece)] += fill + 1
        found.append(Share(span, span_size(span, source.gaps), places))
    return found


def complete(size: int, places: Counter[Monomial]) -> Counter[Monomial]:
    """h_size of the places."""
    by_degree: list[Counter[Monomial]] = [Counter() for _ in range(size + 1)]
    by_degree[0][Monomial()] = 1
    for place, times in places.items():
        for degree in range(size, 0, -1):
            for j in range(1, degree + 1):
                for monomial, count in by_degree[degree - j].items():
                    by_degree[degree][monomial * place**j] += count * comb(j + times - 1, j)
    return by_degree[size]


def letters(word: str, target: Unknown) -> Monomial:
    """The weight of the bounding marks and the new entries."""
    return target.monomial(interleavings.offsets(word))


def term_count(word: str, source: Unknown) -> int:
    return prod(
        len(s.untracked) for s in interleavings.spans(word) if span_size(s, source.gaps) is None
    )


def terms(word: str, source: Unknown, target: Unknown) -> Iterator[Term]:
    """The image of the source, but for the weight and for the spans of constant size."""
    free = [share for share in shares(word, source, target) if share.size is None]
    for poles in product(*(share.places for share in free)):
        sign, scale, monomial = 1, 1, letters(word, target)
        derivatives: list[tuple[str, int]] = []
        differences, values = [], []
        repeated = sum(share.places[pole] > 1 for share, pole in zip(free, poles, strict=True))
        for (span, _, places), pole in zip(free, poles, strict=True):
            y = pole
            if order := places[pole] - 1:
                name = f"y{len(derivatives) + 1}" if repeated > 1 else "y"
                derivatives.append((name, order))
                y, scale = pole * Monomial.of(name), scale * factorial(order)
            fixed = sum(source.gaps[i] or 0 for i in span.gaps) + len(span.gaps) - 1
            monomial *= y ** (fixed + places.total() - 1) / pole**order
            values += [y] * sum(source.gaps[i] is None for i in span.gaps)
            for other, times in places.items():
                if other != pole:
                    common = y.common(other)
                    a, b = y / common, other / common
                    if a.part("x").powers:
                        a, b, sign = b, a, sign * (-1) ** times
                    monomial /= common**times
                    differences.append((a, b, times))
        values = values or [Monomial.of("z")]
        arguments = (*(a / b for a, b in pairwise(values)), values[-1])
        least = source.monomial(source.gaps)
        for name, argument in zip(source.variables, arguments, strict=True):
            monomial /= argument ** least.degree(name)
        yield Term(sign, scale, monomial, arguments, tuple(differences), tuple(derivatives))
