"""Certify the pole where one entry is tracked, so that F is a quotient of two entire functions.

The integral equations are h = (seeds) + (integrals over y < x) + (integrals over y > x). Write each
of the last as the integral over all y, less that over y < x. What is left of them are d numbers,
the moments c of the unknowns, so h = V h + (seeds) + (polynomials times c), where V integrates over
y < x only. If its kernels add up to at most L, Gronwall's inequality bounds (1 - V)^-1 by e^L, for
every z. So the moments solve d linear equations whose coefficients are entire.

Let S bound the sum of all coefficients of all terms, and of 1 + z. In the determinant of these
equations, and in the one with a further row for the total, each row has a sum of at most 2 S^2 e^L.
Cauchy's estimate then bounds the tails.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from cwilf.counting import choice, series
from cwilf.growth.certify import Method, series_cost
from cwilf.growth.pole import Pole, Series, nearest_pole
from cwilf.growth.trials import Cost
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.systems import interleavings
from cwilf.systems.unfolding import TOTAL, Unfolding, unfold

_MOMENTS = 6  # with more, the bound on the tail needs too many terms
_PATTERNS = 24  # a larger set, or one of longer patterns, takes long to unfold and seldom qualifies
_LONGEST = 5
_VALUES = fmpq_mpoly_ctx.get(("x", "y"))
Forcing = dict[tuple[int, int], fmpq_poly]  # for a power of z and an unknown, a polynomial in x


class _Term(NamedTuple):
    """One integral of the equations. A seed has no source."""

    source: int | None
    target: int
    step: int
    kernel: dict[int, fmpq_poly]  # for each power of y, a polynomial in x
    largest: fmpq  # of the kernel on the unit square
    below: int  # the sign with which it is integrated over y < x
    whole: bool  # whether it is integrated over all y


def _term(source: int | None, target: int, interleaving: str, weight: int) -> _Term:
    x, y = _VALUES.gens()
    points = [0 * x, *({"N": x, "O": y}[c] for c in interleaving if c in "NO"), 1 + 0 * x]
    untracked = [piece.count("n") for piece in re.split("[NO]", interleaving)]
    scale = fmpq(weight, prod(map(factorial, untracked)))
    lengths = zip(pairwise(points), untracked, strict=True)
    kernel: dict[int, fmpq_poly] = defaultdict(fmpq_poly)
    for (i, j), c in prod(((b - a) ** j for (a, b), j in lengths), start=points[-1]).terms():
        kernel[int(j)] += fmpq_poly([c * scale]).left_shift(int(i))
    below = {"ON": 1, "NO": -1}.get(interleaving.replace("n", ""), 0)
    step = interleavings.new_entries(interleaving)
    return _Term(source, target, step, kernel, abs(scale), below, below != 1)


class ByVolterra(Method):
    """For the integral equations of a cluster system, or of a positive one."""

    name = "volterra"
    extra_terms = 400  # since Gronwall's bound is crude

    def __init__(self, unfolding: Unfolding, cluster: bool) -> None:
        self.cluster = cluster
        self.terms = [
            _term(equation.source, target, interleaving, weight.at([]))
            for equation in unfolding.separations
            for target, interleaving, weight in equation.terms
        ]
        self.moments: dict[tuple[int, int], Forcing] = defaultdict(lambda: defaultdict(fmpq_poly))
        for term in self.terms:
            if term.whole and term.source is not None and term.target != TOTAL:
                for j, part in term.kernel.items():
                    self.moments[term.source, j][term.step, term.target] += part

    @staticmethod
    def of(patterns: PatternSet) -> "ByVolterra | None":
        """For the system with the fewest moments, if any tracks one entry and never keeps it."""
        if patterns.length > _LONGEST or patterns.size > _PATTERNS:
            return None
        candidates = []
        for method in ("cluster", "positive"):
            for symmetry in SYMMETRIES:
                unfolding = unfold(choice.derive(choice.avoiding(patterns), method, symmetry))
                kept = any(
                    "K" in term[1] for equation in unfolding.separations for term in equation.terms
                )
                if unfolding.tracked == 1 and not kept:
                    candidates.append(ByVolterra(unfolding, method == "cluster"))
        best = min(candidates, key=lambda v: (len(v.moments), v._gronwall(fmpq(3))), default=None)
        return best if best and len(best.moments) <= _MOMENTS else None

    def cost(self, n: int, digits: int) -> Cost:
        return series_cost(n, digits, products=len(self.moments) * len(self.terms) + 12)

    def _gronwall(self, r: fmpq) -> fmpq:
        """L, on the circle |z| = r."""
        return sum((t.largest * r**t.step for t in self.terms if t.below), fmpq(0))

    def _column(self, forcing: Forcing, size: int) -> list[fmpq_poly]:
        """Each moment of (1 - V)^-1 applied to the forcing, as a series in z."""
        ahead: Forcing = defaultdict(fmpq_poly, forcing)
        column = [[fmpq(0)] * size for _ in self.moments]
        for n in range(size):
            for entries, (unknown, j) in zip(column, self.moments, strict=True):
                entries[n] = ahead[n, unknown].left_shift(j).integral()(1)
            for term in self.terms:
                if term.below and term.source is not None and (h := ahead[n, term.source]):
                    for j, part in term.kernel.items():
                        gained = part * h.left_shift(j).integral()
                        ahead[n + term.step, term.target] += term.below * gained
            for key in [key for key in ahead if key[0] == n]:
                del ahead[key]
        return list(map(fmpq_poly, column))

    def pole(self, counts: Sequence[int], digits: int) -> Pole | None:
        size, rows = len(counts), len(self.moments) + 1
        columns = [self._column(forcing, size) for forcing in self.moments.values()]
        matrix = [[int(i == j) - e for j, e in enumerate(c)] for i, c in enumerate(columns)]
        determinant, f = series.determinant(matrix, size), series.exponential(counts)

        def tail_by(r: fmpq, ratio: fmpq) -> fmpq:
            big = r / ratio
            sizes = (
                abs(c) * big**t.step
                for t in self.terms
                for p in t.kernel.values()
                for c in p.coeffs()
            )
            growth = 2 ** int((self._gronwall(big) * rows * 29 / 20).ceil())  # e < 2^1.45
            largest: fmpq = (2 * sum(sizes, 1 + big) ** 2) ** rows * growth
            return largest * ratio**size / (1 - ratio)

        def tail(r: fmpq) -> fmpq:
            return min(tail_by(r, fmpq(8, 8 + i)) for i in range(1, 20))

        if self.cluster:
            top, bottom = determinant, determinant.mul_low(series.inverse(f, size), size)
        else:
            top, bottom = determinant.mul_low(f, size), determinant
        start = fmpq((size - 1) * counts[-2], counts[-1])
        return nearest_pole(Series(top, size, tail), Series(bottom, size, tail), start, digits + 10)
