"""Find the constants of a class: certify them if possible, and estimate them if not."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property, reduce
from math import factorial
from typing import Any

from flint import arb, fmpq, fmpq_poly

from cwilf.counting.choice import avoiding
from cwilf.counting.plan import Question
from cwilf.counting.totals import Sequel
from cwilf.growth import clusters
from cwilf.growth.determinant import Automaton
from cwilf.growth.pole import Pole, Series, nearest_pole, places, precision, rounded
from cwilf.growth.result import Asymptotics
from cwilf.patterns.sets import PatternSet
from cwilf.systems.weight import Weight
from cwilf.work.runner import Runner

_STATES = 40  # of an automaton whose determinant is worth expanding
_STABLE = 6  # the fewest stable digits that make an estimate


class Constants:
    """Searches that may be futile stop after about `seconds` of counting, by the estimate."""

    def __init__(self, patterns: PatternSet, runner: Runner, seconds: float = 20) -> None:
        self.patterns, self.seconds = patterns, seconds
        self.unnested = clusters.unnested(patterns)
        self.runner = runner
        self.avoiders = Sequel(Question(avoiding(patterns)), runner)

    @cached_property
    def doubled(self) -> Sequel:
        assert self.unnested
        return Sequel(Question(dict.fromkeys(self.unnested, Weight.constant(2))), self.runner)

    def find(self, digits: int, patient: bool = True) -> Asymptotics:
        """If `patient`, a certificate that is under way gets all the terms that its digits need."""
        k = self.patterns.length
        start = max(self.avoiders.affordable(3 * k + 12, self.seconds), k + 1)
        if not (terms := self.avoiders.upto(start))[-1]:
            return self._finite(terms)
        found: list[tuple[int, Asymptotics]] = []
        for automaton in self._ways():
            if reached := self._certified(automaton, start, digits, patient):
                found.append(reached)
                if reached[0] >= digits or not patient:
                    return reached[1]
        return max([*found, self._estimated(digits)], key=lambda pair: pair[0])[1]

    def _ways(self) -> list[Automaton | None]:
        """An automaton for its determinant, and None for the bound by clusters."""
        if not self.unnested:
            return []
        if self.unnested.patterns or len(self.unnested) > 10 * _STATES:
            return [None]
        automaton = Automaton(self.unnested)
        # An entire function needs fewer terms, but a large determinant is slow.
        if len(automaton.kept) <= 12:
            return [automaton, None]
        return [None, automaton] if len(automaton.kept) <= _STATES else [None]

    def _pole(self, automaton: Automaton | None, n: int, digits: int) -> tuple[Pole | None, int]:
        """The pole as the terms up to n certify it, and to how many places."""
        assert self.unnested
        terms = self.avoiders.upto(n)
        if not terms[n]:
            return None, 0
        if automaton:
            numerator, denominator = automaton.quotient(terms)
            spare = 3 * len(automaton.kept)  # the terms of a determinant cancel
        else:
            numerator, spare = Series(fmpq_poly([1]), 1, lambda r: arb(0)), 0
            doubled = self.doubled.upto(n)
        with precision(digits + spare + 10):
            if not automaton:
                denominator = clusters.reciprocal(self.unnested, terms, doubled)
            pole = nearest_pole(numerator, denominator, fmpq(n * terms[n - 1], terms[n]))
            return pole, places(pole.growth, pole.amplitude) if pole else 0

    def _certified(
        self, automaton: Automaton | None, n: int, digits: int, patient: bool
    ) -> tuple[int, Asymptotics] | None:
        k, best = self.patterns.length, None
        searched = 8 * k + 100 + (10 * len(automaton.kept) if automaton else 0)
        longest, before = searched + 12 * digits, (0, 0)
        while True:
            pole, reached = self._pole(automaton, n, digits)
            wanted = 2 * n
            if pole and reached > 0:
                best = min(reached, digits), self._result(pole, min(reached, digits), n, automaton)
                if reached > before[1]:
                    rate = (reached - before[1]) / (n - before[0])
                    wanted = n + int((digits + 1 - reached) / rate) + k
                    wanted = wanted if before[0] else min(wanted, 2 * n)
                before = n, reached
            wanted = min(wanted, longest if best else searched)
            if reached < digits and not (best and patient):
                wanted = self.avoiders.affordable(wanted, self.seconds)
            if reached >= digits or wanted <= n:
                return best
            n = wanted

    def _result(self, pole: Pole, digits: int, n: int, automaton: Automaton | None) -> Asymptotics:
        how = (
            "$F$ is a quotient of two entire functions, whose tails Cauchy's estimate bounds"
            if automaton
            else "The tail of $w = 1/F$ is bounded by cutting long clusters in two"
        )
        radius = Decimal(f"{pole.radius * 1000}e-3")
        note = (
            f"{how}. With the terms up to $n = {n}$, Rouché's theorem shows that $F$ has a single "
            f"pole in $Abs(z) <= {radius}$, which is simple; growth is its reciprocal. Each "
            "constant errs by less than one unit of its last place."
        )
        growth, amplitude = (Decimal(rounded(ball, digits)) for ball in pole[:2])
        return Asymptotics(self.patterns, "certified", n, note, growth, amplitude, radius)

    def _finite(self, terms: Sequence[int]) -> Asymptotics:
        n = terms.index(0)
        note = (
            f"No permutation of length {n} avoids the set, and each longer one would begin with "
            f"such an avoider. So $a(n) = 0$ for all $n >= {n}$."
        )
        return Asymptotics(self.patterns, "finite", n, note)

    def _estimated(self, digits: int) -> tuple[int, Asymptotics]:
        n = self.avoiders.affordable(100, self.seconds)
        while True:
            if not (terms := self.avoiders.upto(n))[n]:
                return 0, self._finite(terms)
            # With fewer digits, rounding could pass for a plateau.
            with precision(digits + n * len(str(n))):
                growth, amplitude, stable, earlier = _ratios(terms)
                bound = rounded(
                    (arb(fmpq(terms[n], factorial(n))).root(n) + fmpq(1, 10**4)).upper(), 4
                )
            # Digits that come no faster than the logarithm of n belong to some other form.
            settles = stable >= _STABLE and 2 * stable >= 3 * earlier
            wanted = n * (digits + 2) // stable + 10 if settles else min(2 * n, 400)
            if (settles and stable >= digits) or (
                wanted := self.avoiders.affordable(min(wanted, 2000), self.seconds)
            ) <= n:
                break
            n = wanted
        why = (
            f"The terms up to $n = {n}$ give no certificate that $F$ has a simple pole alone on "
            "its circle: the tail could not be bounded there, or there is no such pole. "
        )
        proved = (
            f"Since $a(n)/factorial(n)$ is submultiplicative, it is proved to be $O({bound}**n)$."
        )
        if not settles:
            note = f"{why}The ratios of the terms do not settle at a geometric rate. {proved}"
            return 0, Asymptotics(self.patterns, "unknown", n, note)
        stable = min(stable, digits)
        note = f"{why}The digits shown are stable over the last quarter of the terms. {proved}"
        constants = (Decimal(rounded(value, stable)) for value in (growth, amplitude))
        return stable, Asymptotics(self.patterns, "estimated", n, note, *constants)


def _ratios(terms: Sequence[int]) -> tuple[Any, Any, int, int]:
    """Growth and amplitude by the last ratio, and their stable places at n and at n/2."""
    last = len(terms) - 1

    def at(n: int) -> tuple[Any, Any]:
        growth = arb(fmpq(terms[n], n * terms[n - 1]))
        return growth, terms[n] / (arb.fac_ui(n) * growth**n)

    def stable(end: int) -> int:
        columns = zip(*map(at, range(max(3 * end // 4, 1), end + 1)), strict=True)
        return places(*(reduce(arb.union, column) for column in columns))

    return *at(last), stable(last), stable(max(last // 2, 1))
