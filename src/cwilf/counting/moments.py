"""Exact moments of the number of occurrences in a uniformly random permutation.

The count is a sum of indicators of windows. Windows with no entry in common are independent, so
a joint cumulant of r of them is 0 unless they hang together, over s <= r(k - 1) + 1 entries. Its
value depends on their relative places alone, which fit in max(n - s + 1, 0) ways. So the r-th
cumulant is linear in n from n = r(k - 1) on: two exact values fix it, and the values below
tell from which n it holds.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise
from math import comb, factorial, prod
from types import MappingProxyType
from typing import Any

from flint import fmpq, fmpq_poly

from cwilf import limits
from cwilf.counting.plan import Question
from cwilf.counting.results import named, weight_name
from cwilf.counting.totals import totals
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import Member, PatternSet
from cwilf.render import polynomial
from cwilf.render.document import Block, Document, Paragraph, Table
from cwilf.render.programs import LANGUAGES
from cwilf.render.report import DOCUMENTS, Report
from cwilf.systems.weight import T
from cwilf.work.runner import Runner


@dataclass(frozen=True)
class Moment:
    """A polynomial in n that holds from `from_n` on, and not at the n before."""

    formula: str
    from_n: int
    before: tuple[str, ...]  # the exact values at n = 0, ..., from_n - 1

    def to_sympy(self) -> Any:
        from cwilf.render.symbolic import expression

        return expression(self.formula)

    def to_json(self) -> dict[str, Any]:
        return {"formula": self.formula, "from_n": self.from_n, "before": list(self.before)}


@dataclass(frozen=True, repr=False)
class Moments(Report):
    """Of the number of occurrences in all. `central[r]` is the r-th central moment, from r = 2."""

    patterns: PatternSet
    mean: Moment
    central: Mapping[int, Moment]
    covariances: Mapping[tuple[str, str], Moment]  # of two members, in either order
    formats = (*DOCUMENTS, "csv", *LANGUAGES)

    @property
    def variance(self) -> Moment:
        return self.central[2]

    def _pairs(self) -> list[tuple[str, str]]:
        return list(
            combinations_with_replacement(self.patterns.names, 2) if self.covariances else ()
        )

    def _records(self) -> Table:
        rows = [("mean", self.mean), ("variance", self.variance)]
        rows += [(f"central moment {r}", moment) for r, moment in self.central.items() if r > 2]
        rows += [(f"covariance of {a} and {b}", self.covariances[a, b]) for a, b in self._pairs()]
        cells = [(name, str(moment.from_n), f"${moment.formula}$") for name, moment in rows]
        return Table(("moment", "from $n$", "formula"), cells)

    def _document(self) -> Document:
        blocks: list[Block] = [
            self._records(),
            Paragraph(
                "The permutation is uniformly random, of length $n$. Windows that share no entry "
                "are independent, so the cumulant of order $r$ is linear in $n$ from "
                f"$n = {polynomial.product(str(self.patterns.length - 1), 'r')}$ on. Two exact "
                "values fix it, and the exact values below give the least $n$ for each formula.",
                "Proved.",
            ),
        ]
        if len(self.patterns) > limits.COVARIANCE_SET_SIZE:
            note = f"Covariances are given for at most {limits.COVARIANCE_SET_SIZE} patterns."
            blocks.append(Paragraph(note))
        return Document(f"Moments of the number of occurrences of {named(self.patterns)}", blocks)

    def _equations(self) -> Sequence[tuple[str, str]]:
        short = {str(member): weight_name(member)[1:] for member in self.patterns}
        rows = [("mean", self.mean), *((f"mu{r}", m) for r, m in self.central.items())]
        rows += [(f"cov{short[a]}and{short[b]}", self.covariances[a, b]) for a, b in self._pairs()]
        return [(f"{name}(n)", moment.formula) for name, moment in rows]

    def _title(self) -> str:
        start = max(
            m.from_n for m in (self.mean, *self.central.values(), *self.covariances.values())
        )
        return f"{self._document().title}; all hold from $n = {start}$"

    def to_json(self) -> dict[str, Any]:
        return {
            "patterns": self.patterns.names,
            "status": "proved",
            "mean": self.mean.to_json(),
            "variance": self.variance.to_json(),
            "central": {str(r): moment.to_json() for r, moment in self.central.items()},
            "covariances": [
                {"patterns": list(pair), **self.covariances[pair].to_json()}
                for pair in self._pairs()
            ],
        }


def moments(patterns: PatternSet, order: int, runner: Runner) -> Moments:
    rows = _cumulants(patterns.condensed().members, order, runner)
    lines = [_line([row[r] for row in rows]) for r in range(order + 1)]
    formulas, values = _central(lines), [_central(row) for row in rows]
    covariances = {}
    if 1 < len(patterns) <= limits.COVARIANCE_SET_SIZE:
        for a, b in combinations_with_replacement(patterns, 2):
            found = _covariances(a, b, runner.quiet())
            covariances[str(a), str(b)] = covariances[str(b), str(a)] = _moment(_line(found), found)
    central = {r: _moment(formulas[r], [row[r] for row in values]) for r in range(2, order + 1)}
    mean = _moment(lines[1], [row[1] for row in rows])
    return Moments(patterns, mean, MappingProxyType(central), MappingProxyType(covariances))


def _cumulants(
    members: Sequence[Member], order: int, runner: Runner, n: int = 0
) -> list[list[Any]]:
    """By length and order, up to n or to the second length at which all are linear."""
    n = n or order * (max(member.length for member in members) - 1) + 1
    question = Question(dict.fromkeys(members, T), expansion=(1, order))
    exponential = fmpq_poly([0, *(fmpq(1, factorial(j)) for j in range(1, order + 1))])
    found = []
    for length, row in enumerate(totals(question, n, runner).rows):
        # The moment generating function is P_n(e^s) / n!.
        series = fmpq_poly([row.get((r,), 0) for r in range(order + 1)])(exponential)
        raw = [series[r] * factorial(r) / factorial(length) for r in range(order + 1)]
        kappa = [fmpq(0)]
        for r in range(1, order + 1):
            kappa.append(
                raw[r] - sum(comb(r - 1, j - 1) * kappa[j] * raw[r - j] for j in range(1, r))
            )
        found.append(kappa)
    return found


def _central(kappa: Sequence[Any]) -> list[Any]:
    found = [kappa[0] + 1, kappa[0]]
    for r in range(2, len(kappa)):
        found.append(sum(comb(r - 1, j - 1) * kappa[j] * found[r - j] for j in range(2, r + 1)))
    return found


def _covariances(a: Member, b: Member, runner: Runner) -> list[Any]:
    """By length, up to the second one at which the covariance is linear."""
    n = a.length + b.length - 1
    if isinstance(a, Pattern) and isinstance(b, Pattern):
        by_span: Counter[int] = Counter()
        for shift in range(1 - len(b), len(a)):
            span, chance = _together(a, b, shift) if shift >= 0 else _together(b, a, -shift)
            by_span[span] += chance - fmpq(1, factorial(len(a)) * factorial(len(b)))
        return [sum(c * max(m - s + 1, 0) for s, c in by_span.items()) for m in range(n + 1)]
    first, second, both = (
        [row[2] for row in _cumulants(members, 2, runner, n)] for members in ([a], [b], [a, b])
    )
    return (
        first if a == b else [(s - x - y) / 2 for s, x, y in zip(both, first, second, strict=True)]
    )


def _together(first: Pattern, second: Pattern, shift: int) -> tuple[int, Any]:
    """The span of two windows, the second `shift` places on, and the chance that both occur."""
    span = max(len(first), shift + len(second))
    left, right = first[shift : shift + len(second)], second[: len(first) - shift]
    if reduction(left) != reduction(right):
        return span, 0
    gaps = [
        [high - low - 1 for low, high in pairwise([0, *sorted(shared), len(whole) + 1])]
        for shared, whole in ((left, first), (right, second))
    ]
    return span, fmpq(prod(comb(g + h, g) for g, h in zip(*gaps, strict=True)), factorial(span))


def _line(values: Sequence[Any]) -> Any:
    """The line through the last two values."""
    slope = values[-1] - values[-2]
    return fmpq_poly([values[-1] - slope * (len(values) - 1), slope])


def _moment(formula: Any, values: Sequence[Any]) -> Moment:
    start = 1 + max((n for n, value in enumerate(values) if formula(n) != value), default=-1)
    terms = [((r,), c) for r, c in enumerate(formula.numer().coeffs()) if c][::-1]
    text = polynomial.expanded(terms, ["n"])
    if formula.denom() != 1:
        text = f"({text})/{formula.denom()}" if len(terms) > 1 else f"{text}/{formula.denom()}"
    return Moment(text, start, tuple(map(str, values[:start])))
