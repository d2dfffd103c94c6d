"""Find the constants of a class: prove what can be proved, and estimate the rest.

1. The graph of the positive system tells whether the class is finite, or has the growth 0.
2. If the nearest poles of F can be certified, they give the growth and the amplitudes.
3. If not, two-sided bounds still enclose the growth, and the amplitudes are estimated.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import factorial

from flint import fmpq

from cwilf import limits
from cwilf.counting import queries
from cwilf.counting.choice import avoiding, derive
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.counting.totals import LazySequence
from cwilf.errors import InputError, LimitError
from cwilf.formulas.tree import Formula
from cwilf.growth import clusters
from cwilf.growth.certify import BySplitting, Certified, Method, certify, counting_cost
from cwilf.growth.determinant import ByDeterminant
from cwilf.growth.facts import Bounds, Growth
from cwilf.growth.fixed import root_below
from cwilf.growth.pole import Interval
from cwilf.growth.recurrent import Component, cyclic_components, is_recurrent, longest_avoider
from cwilf.growth.trials import Admission
from cwilf.patterns.query import Query
from cwilf.patterns.sets import PatternSet
from cwilf.systems.automata import of_windows
from cwilf.systems.restricted import Restriction, restricted_system
from cwilf.systems.system import System
from cwilf.systems.weight import ZERO, T, Weight
from cwilf.work import costs
from cwilf.work.runner import Runner

_STATES = 40  # of an automaton, with mirror images folded, whose determinant is worth expanding
_FEW_STATES = 12  # of one that is tried before the splitting bound
# With a positive growth, a(n)/n! falls by about the same factor over any two equal stretches of n.
# It is taken to do so if the later factor is at least this part of the earlier one.
_STEADY = fmpq(9, 10)
_BOUNDS_SHARE = 0.5  # of the seconds, for the bounds
_ESTIMATE_SHARE = 0.25  # and for one count of the estimate
_KEPT_BY_BOUNDS = 45 * costs.MEGABYTE  # NumPy, and a heap that Python does not give back


class Constants:
    """The search for the constants of one class.

    Each search that may be futile stops after about `seconds`, as estimated for any machine.

    >>> from cwilf import parse
    >>> law = Constants(parse("132 213"), Runner()).find(6)
    >>> law.status, law.growth_status, law.growth
    ('estimated', 'certified', Decimal('0.676388'))
    """

    def __init__(
        self, asked: PatternSet | Query, runner: Runner, seconds: float = 20, digits: int = 20
    ) -> None:
        self.query = asked if isinstance(asked, Query) else Query(asked)
        self.admission, self.seconds = Admission(runner), seconds
        self.runner, self.patterns = self.admission.runner, as_set(self.query)
        self._shared_plan: Plan | None = None
        if self.patterns and len(self.patterns) == len(self.patterns.patterns) == 1:
            # One derivation serves both series. Longer patterns need fewer terms for each digit.
            k = self.patterns.length
            question = Question(dict.fromkeys(self.patterns, T), "cluster")
            self._shared_plan = Plan(
                question, max(3 * k + 12, 15 * digits // k), alone=not runner.one_of_many
            )

    @cached_property
    def avoiders(self) -> LazySequence:
        """The terms a(n)."""
        if self._shared_plan:
            return LazySequence(self._shared_plan.at(0), self.runner)
        return LazySequence.of(queries.in_all(self.query, ZERO), self.runner)

    @cached_property
    def system(self) -> System | None:
        """A positive system of the avoiders, or None for a set whose system is past the limits."""
        if self.query.plain is None:
            windows = dict.fromkeys(self.query.windows, ZERO)
            return restricted_system(Restriction(windows, self.query.steps))
        weights, systems = avoiding(self.query.plain), []
        for symmetry in ("identity", "reverse"):  # one of the two may track fewer entries
            with suppress(LimitError):
                systems.append(derive(weights, "positive", symmetry))
        return min(systems, key=_tracked, default=None)

    def find(
        self, digits: int, patient: bool = True, closed_forms: Iterable[Formula] = ()
    ) -> Growth:
        """If `patient`, a pole that has some certified digits gets the terms to certify them all.

        `closed_forms` are proved formulas for F in sines and cosines. They are the last resort.
        """
        # The positive system of long patterns is slow to derive, and a pole needs none.
        if not self._looks_exponential(digits) and (trivial := self._without_growth(digits)):
            return trivial
        certified = self._certified(digits, patient, closed_forms)
        if certified and (certified.law.has_digits or not patient):
            return certified.law
        if trivial := self._without_growth(digits):
            return trivial
        if not self.system:
            return certified.law if certified else self._upper_bound_only()
        return _better(certified, self._bounded(digits)) if certified else self._bounded(digits)

    def _first_trial(self, digits: int) -> int:
        """The n at which a search for a pole begins."""
        k = self.query.length
        # Most single patterns have 20 places by n = 42, and from the length 8 on by 38. One trial
        # that is long enough costs less than two.
        enough = min(2 * digits + 2, 42 if k < 8 else 38)
        likely = max(3 * k + 12, enough if self._shared_plan else 0)
        if not self.patterns:
            return likely + 6
        return max(self.avoiders.affordable(likely, self.seconds), k + 2)

    def _looks_exponential(self, digits: int) -> bool:
        """Whether the first a(n)/n! fall at a steady rate. It only decides what is tried first."""
        if not self.patterns:
            return False
        n = self._first_trial(digits)
        self.admission.before("the first terms", counting_cost(self.avoiders, n))
        terms, span = self.avoiders.upto(n), 2 * (n // 6)
        early, middle, last = (fmpq(terms[m], factorial(m)) for m in (n - 2 * span, n - span, n))
        return bool(last) and bool(last * early > middle**2 * _STEADY)

    @cached_property
    def _recurrent(self) -> list[Component]:
        assert self.system
        return list(filter(is_recurrent, cyclic_components(self.system)))

    def _without_growth(self, digits: int) -> Growth | None:
        """The answer for a finite class, or for the growth 0."""
        if self.patterns and 0 in self.avoiders.terms:
            return Growth("finite", self.avoiders.terms.index(0))
        if not self.system or self._recurrent:
            return None
        if cyclic_components(self.system):
            return Growth.zero(self._first_trial(digits))
        admits_empty = not self.query.steps or self.query.steps.matches("")
        longest = longest_avoider(self.system)
        return Growth("finite", longest + 1 if longest or admits_empty else 0, "graph")

    def _certified(
        self, digits: int, patient: bool, closed_forms: Iterable[Formula]
    ) -> Certified | None:
        """The law from the first method that certifies all the digits, or else the most digits."""
        partial: list[Certified] = []
        for method in self._methods(patient, closed_forms):
            n = self._first_trial(digits)
            result = certify(
                method, self.avoiders, n, digits, self.seconds, patient, self.admission
            )
            if not result:
                continue
            amplitudes = result.law.amplitudes
            if not patient:
                return result
            if len(amplitudes) > 1 and len(set(amplitudes)) == 1:
                # Another method may prove that they are equal.
                result = result._replace(places=result.places - 1)
            if result.places >= digits:
                return result
            partial.append(result)
        return max(partial, key=lambda result: result.places, default=None)

    def _methods(self, patient: bool, closed_forms: Iterable[Formula]) -> Iterator[Method]:
        """The methods that apply, in the order in which they are tried.

        For step words, the determinant gives more digits for each term than the splitting bound
        does. But it is slow to expand for many states, so then it comes second.
        """
        determinant = self.by_determinant()
        if determinant and determinant.size <= _FEW_STATES:
            yield determinant
        if splitting := self.by_splitting():
            yield splitting
        if determinant and _FEW_STATES < determinant.size <= _STATES:
            yield determinant
        if patient and self.patterns and not determinant:
            from cwilf.growth.trigonometric import ByClosedForm  # most sets never come this far
            from cwilf.growth.volterra import ByVolterra

            yield from filter(None, [ByVolterra.of(self.patterns)])
            yield from map(ByClosedForm, closed_forms)

    def by_splitting(self) -> BySplitting | None:
        """The method of clusters, for a set that is not too large."""
        if not self.patterns or not (unnested := clusters.unnested(self.patterns)):
            return None
        if clusters.has_one_sign(unnested):
            return BySplitting(unnested, None)
        if self._shared_plan:
            return BySplitting(unnested, LazySequence(self._shared_plan.at(2), self.runner))
        weights = dict.fromkeys(unnested, Weight.constant(2))
        return BySplitting(unnested, LazySequence.of(Question(weights), self.runner))

    def by_determinant(self) -> ByDeterminant | None:
        """The method for step words, if they decide everything and their automaton is small."""
        query = Query(PatternSet(avoiding(self.patterns))) if self.patterns else self.query
        if self.patterns and query.as_set("asymptotics").patterns:
            return None
        with suppress(InputError):  # a member is no step word, or the automaton is past its limit
            query = query.in_steps("asymptotics")
            automaton = of_windows(dict.fromkeys(query.windows, ZERO), query.steps)
            if len(automaton.arrows) <= 2 * _STATES:
                return ByDeterminant(automaton)
        return None

    def _bounded(self, digits: int) -> Growth:
        """Proved bounds on a positive growth, and an estimate of the whole law."""
        from cwilf.growth.bounds import enclose  # with NumPy, which is slow to import
        from cwilf.growth.estimates import estimate

        enclosure = enclose(self._recurrent, digits, self.seconds * _BOUNDS_SHARE, self.admission)
        if not self.runner.one_of_many:
            self.avoiders.runner = replace(self.runner, memory=self.runner.memory - _KEPT_BY_BOUNDS)
        seconds, length = self.seconds * _ESTIMATE_SHARE, self.query.length
        guess = estimate(self.avoiders, enclosure, length, digits, seconds, self.admission)
        interval = enclosure.growth
        if self.patterns:
            interval = Interval(interval.low, min(interval.high, self._root_bound()))
        places, growth = min(interval.places, digits), guess.growth
        if places >= max(guess.places, 1):
            growth = interval.rounded(places)
        return Growth(
            "estimated",
            max(enclosure.n, guess.n),
            "ratios",
            growth,
            bounds=Bounds.around(interval, digits),
            amplitudes=guess.amplitudes,
            has_digits=places >= digits,
        )

    def _root_bound(self) -> fmpq:
        """For a set, a(n)/n! is submultiplicative, so its n-th root bounds the growth."""
        n, bits = len(self.avoiders.terms) - 1, 20
        return root_below(fmpq(self.avoiders.terms[n], factorial(n)), n, bits) + fmpq(1, 2**bits)

    def _upper_bound_only(self) -> Growth:
        """For a set whose positive system is past the limits."""
        bounds = Bounds.around(Interval(fmpq(0), self._root_bound()), 1)
        return Growth("unknown", len(self.avoiders.terms) - 1, bounds=bounds)


def as_set(query: Query) -> PatternSet | None:
    """The set with the same avoiders, if there is one and it is given or of moderate size."""
    if query.plain is not None or query.steps or query.anchored:
        return query.plain
    with suppress(LimitError):
        members = [m for window in query.windows for m in window.members(limits.CLUSTER_SET_SIZE)]
        return PatternSet(members) if members else None
    return None


def _tracked(system: System) -> list[int]:
    return sorted((state.tracked for state in system.states), reverse=True)


def _better(certified: Certified, bounded: Growth) -> Growth:
    """A law that is certified to few places gives way to an estimate with more, if it is simple."""
    law = certified.law
    places = -int(bounded.amplitudes[0].as_tuple().exponent) if bounded.amplitudes else 0
    if places > certified.places and not (law.power or law.amplitudes[1:]):
        law = bounded
    elif bounded.has_digits:
        law = law._replace(growth=bounded.growth, has_digits=True)
    assert certified.law.bounds and bounded.bounds
    lows, highs = zip(certified.law.bounds, bounded.bounds, strict=True)
    return law._replace(bounds=Bounds(max(lows), min(highs)))
