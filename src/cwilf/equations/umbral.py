"""The umbral operator of a transition, as a sum of substitutions and derivatives.

A catalytic variable x_i records the rank of a tracked entry, and z the length. So an entry in a gap
weighs z times the variables of the tracked entries above it. A transition puts new entries into a
span, which part it into M **slots**. If the slots have the weights V_1, ..., V_M, then the S old
entries of the span are shared out among them with the total weight h_S(V_1, ..., V_M), the complete
homogeneous polynomial. That is the sum of the residues of

    y^(S + M - 1) / ((y - V_1) ... (y - V_M)),

and summing y^S over all permutations puts y into the unknown. Slots of equal weight make a multiple
pole, and so a derivative. Such operators are those of Zeilberger's umbral transfer-matrix method,
as Baxter, Nakamura and Zeilberger apply it to consecutive patterns (arXiv 1101.3949).
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import comb, factorial, prod
from typing import NamedTuple

from cwilf.systems.interleavings import Span, offsets, spans
from cwilf.systems.system import Gaps, span_size


@dataclass(frozen=True)
class Monomial:
    """A product of named variables, whose powers may be negative.

    >>> Monomial.of("z", "x1", "z") / Monomial.of("x2")
    Monomial(powers=(('x1', 1), ('x2', -1), ('z', 2)))
    """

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
        """The greatest common divisor."""
        own, others = dict(self.powers), dict(other.powers)
        return Monomial.collected((v, min(own.get(v, 0), others.get(v, 0))) for v in own | others)


class Difference(NamedTuple):
    """(first - second)^exponent"""

    first: Monomial
    second: Monomial
    exponent: int


@dataclass(frozen=True)
class Unknown:
    """The generating function of a state. A constant gap needs no variable.

    >>> Unknown("g", (0, None, None)).variables
    ['x1', 'z']
    """

    name: str
    gaps: Gaps

    @cached_property
    def varying(self) -> list[int]:
        """The indices of the gaps whose size is not constant."""
        return [i for i, gap in enumerate(self.gaps) if gap is None]

    @cached_property
    def variables(self) -> list[str]:
        """x_a records the rank of the tracked entry just above the a-th varying gap."""
        return [*(f"x{a}" for a in range(1, len(self.varying))), "z"]

    @cached_property
    def entries(self) -> list[Monomial]:
        """For each gap, the weight of an entry in it, and of the tracked entry just above it."""
        below = (sum(i < gap for i in self.varying[:-1]) for gap in range(len(self.gaps)))
        return [Monomial.of(*self.variables[first:]) for first in below]

    @cached_property
    def least(self) -> Monomial:
        """The weight of a permutation whose varying gaps are empty."""
        return self.monomial(self.gaps)

    def fixed_in(self, span: Span) -> int:
        """The number of old entries of a span that lie in no varying gap."""
        return sum(self.gaps[i] or 0 for i in span.gaps) + len(span.gaps) - 1

    def monomial(self, gaps: Sequence[int | None]) -> Monomial:
        """The weight of a permutation with these gaps, where None counts as empty."""
        sizes = [(gap or 0) + (i < len(gaps) - 1) for i, gap in enumerate(gaps)]
        pairs = zip(self.entries, sizes, strict=True)
        return Monomial.collected((name, size) for entry, size in pairs for name, _ in entry.powers)


class Share(NamedTuple):
    """The old entries of one span, and the slots among which they are shared out."""

    span: Span
    size: int | None  # their number, if it is constant
    slots: Counter[Monomial]  # how many have each weight


class Term(NamedTuple):
    """sign / scale * monomial * source(arguments) / differences, then derivatives at y = 1."""

    sign: int
    scale: int
    monomial: Monomial
    arguments: tuple[Monomial, ...]
    differences: tuple[Difference, ...]
    derivatives: tuple[tuple[str, int], ...]  # each variable y with its order


class Size(NamedTuple):
    terms: int
    letters: int  # in each: the unknown, its arguments and the divisors


def shares(interleaving: str, source: Unknown, target: Unknown) -> Iterator[Share]:
    """What a transition does to each of its spans."""
    for span in spans(interleaving):
        slots: Counter[Monomial] = Counter()
        for gap, untracked in enumerate(span.untracked, span.first):
            slots[target.entries[gap]] += untracked + 1
        yield Share(span, span_size(span, source.gaps), slots)


def complete(degree: int, slots: Counter[Monomial]) -> Counter[Monomial]:
    """The terms of the complete homogeneous polynomial of this degree in the slots' weights.

    >>> list(complete(2, Counter({Monomial.of("z"): 2})).values())  # h_2(z, z) = 3 z^2
    [3]
    """
    by_degree: list[Counter[Monomial]] = [Counter() for _ in range(degree + 1)]
    by_degree[0][Monomial()] = 1
    for weight, times in slots.items():
        for d in range(degree, 0, -1):
            for j in range(1, d + 1):
                for monomial, count in by_degree[d - j].items():
                    by_degree[d][monomial * weight**j] += count * comb(j + times - 1, j)
    return by_degree[degree]


def letters(interleaving: str, target: Unknown) -> Monomial:
    """The weight of the new entries, and of the tracked ones that bound them."""
    return target.monomial(offsets(interleaving))


def size(interleaving: str, source: Unknown) -> Size:
    """Bounds on the `terms` of a transition, found without making them."""
    poles = [len(s.untracked) for s in spans(interleaving) if span_size(s, source.gaps) is None]
    return Size(prod(poles), 1 + len(source.variables) + sum(poles) - len(poles))


def terms(interleaving: str, source: Unknown, target: Unknown) -> Iterator[Term]:
    """The image of the source, but for the weight and for the spans of constant size.

    There is one term for each choice of a pole in each span whose size varies. A new last entry
    above the old one gives x1 z (g(x1, z) - g(1, x1 z))/(1 - x1):

    >>> g = Unknown("g", (None, None))
    >>> [term.sign for term in terms("ON", g, g)]
    [-1, 1]
    """
    free = [share for share in shares(interleaving, source, target) if share.size is None]
    start = letters(interleaving, target)
    for poles in product(*(share.slots for share in free)):
        sign, scale, monomial = 1, 1, start
        derivatives: list[tuple[str, int]] = []
        differences, values = [], []
        repeated = sum(share.slots[pole] > 1 for share, pole in zip(free, poles, strict=True))
        for (span, _, slots), pole in zip(free, poles, strict=True):
            y = pole
            if order := slots[pole] - 1:
                name = f"y{len(derivatives) + 1}" if repeated > 1 else "y"
                derivatives.append((name, order))
                y, scale = pole * Monomial.of(name), scale * factorial(order)
            monomial *= y ** (source.fixed_in(span) + slots.total() - 1) / pole**order
            values += [y] * sum(source.gaps[i] is None for i in span.gaps)
            for other, times in slots.items():
                if other != pole:
                    common = y.common(other)
                    a, b = y / common, other / common
                    if a.part("x").powers:
                        a, b, sign = b, a, sign * (-1) ** times
                    monomial /= common**times
                    differences.append(Difference(a, b, times))
        values = values or [Monomial.of("z")]
        arguments = (*(a / b for a, b in pairwise(values)), values[-1])
        # The unknown itself weighs the tracked entries and the constant gaps, so take those out.
        for name, argument in zip(source.variables, arguments, strict=True):
            monomial /= argument ** source.least.degree(name)
        yield Term(sign, scale, monomial, arguments, tuple(differences), tuple(derivatives))
