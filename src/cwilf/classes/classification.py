"""Classify all sets of one size: group by proof, part by terms, and rank by growth.

Proofs of equivalence give an upper bound on the number of classes, and different terms a lower
bound. The sets are first grouped at sight, by symmetry and by their overlaps. One of each group is
counted, and further proofs are sought only between groups with the same terms.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb, factorial
from typing import NamedTuple

from cwilf import limits
from cwilf.classes import groups, stages
from cwilf.classes.arguments import Join
from cwilf.classes.comparison import default_length, first_difference
from cwilf.classes.stages import Terms
from cwilf.counting import occurrences
from cwilf.counting.choice import avoiding
from cwilf.counting.estimates import by_tuned_evaluator
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.errors import InputError, LimitError
from cwilf.growth.facts import Growth
from cwilf.patterns.sets import PatternSet
from cwilf.work import costs
from cwilf.work.jobs import Estimate
from cwilf.work.runner import Runner

_DIGITS, _DIGITS_OF_SETS = 20, 12  # decimal places; sets are more, and each of them costs more
_MANY = 30  # to choose more patterns than this, and to leave out more, is past any limit
_SAMPLE = 24  # sets whose cost stands for that of all
_CERTIFYING = 42  # about the n that the growth of a single pattern needs


class Part(NamedTuple):
    """Sets that are proved equivalent: by symmetry, the overlap criterion and the `joins`."""

    members: groups.Group
    leaders: list[PatternSet]  # one for each subset with a proved common distribution
    joins: list[Join]
    growth: Growth | None = None  # if it is known yet


class RankedClass(NamedTuple):
    """Parts with the same terms."""

    parts: list[Part]
    strong: str  # agreement of the whole distribution: proved, conjectured or refuted
    terms: Terms
    growth: Growth  # of the first part
    ranked_by: str = "terms"  # growth, if proved bounds place it among the others that have such


def classify(length: int, size: int, n: int, runner: Runner, digits: int = 0) -> list[RankedClass]:
    """The classes of all sets of `size` patterns of a length, with the most avoided first.

    Their growth is certified to so many decimal places, or to more where neighbours need them.
    """
    _check_size(factorial(length), size)
    digits = digits or (_DIGITS if size == 1 else _DIGITS_OF_SETS)
    estimate = _estimator(length, size, n)
    runner = runner.admit(estimate, n)
    with runner.in_processes(estimate(n)) as runner:
        parts = [Part(group, [PatternSet(group[0])], []) for group in groups.groups(length, size)]
        short = min(n, default_length(length))
        by_terms = _by_terms(parts, short, runner, digits if size == 1 else 0)
        by_terms = _joined(by_terms, True, runner)
        if size > 1:
            by_terms = _joined(by_terms, False, runner)
        if n > short:
            # A part is proved to share its terms, so only one member of it is counted far.
            by_terms = _by_terms([part for same in by_terms.values() for part in same], n, runner)
        lacking = [same[0].leaders[0] for same in by_terms.values() if not same[0].growth]
        growths = iter(stages.growths(lacking, digits, runner))
        classes = [
            RankedClass(
                same, _strength(same, short, runner), terms, same[0].growth or next(growths)
            )
            for terms, same in by_terms.items()
        ]
        classes = _ranked(classes)
        for more in (digits + 6, digits + 15, 3 * digits) if size == 1 else (2 * digits,):
            classes = _refined(classes, more, runner)
    return classes


def separated_by(terms: Sequence[Terms]) -> int:
    """The least n by which any two of the sequences differ.

    >>> separated_by([(1, 2, 5), (1, 2, 6), (1, 3, 5)])
    2
    """
    return max((first_difference(a, b) or 0 for a, b in pairwise(sorted(terms))), default=0)


def _check_size(patterns: int, size: int) -> None:
    if size > patterns:
        raise InputError(f"The size is more than the number of patterns, {patterns}.")
    if _MANY < size < patterns - _MANY or comb(patterns, size) * size > limits.CLASSIFIED_SETS:
        raise LimitError(
            f"These sets hold more than the limit of {limits.CLASSIFIED_SETS} patterns in all."
        )


def _estimator(length: int, size: int, n: int) -> Callable[[int], Estimate]:
    sets = comb(factorial(length), size)
    count, sample = groups.sample(length, size, max(min(_SAMPLE // size, sets // 4), 1))
    plans = [Plan(Question(avoiding(patterns)), n, alone=False) for patterns in sample]

    def estimate(n: int) -> Estimate:
        each = [
            by_tuned_evaluator(plan, max(n, _CERTIFYING if size == 1 else 0), 4, True)
            for plan in plans
        ]
        counting = sum(e.total_seconds(1) - costs.START for e in each) / len(each)
        deriving = costs.CLASSIFY_LETTER * length**2 * (1 if size == 1 else 10)
        held = count * (n + 1) * (200 + n * n.bit_length() // 3) + costs.CLASSIFY_SET_BYTES * sets
        return Estimate(
            f"about {count} groups, each by its cheapest system",
            costs.START + costs.LLVM_START + sets * costs.CLASSIFY_SET,
            costs.PROCESS_BYTES + held,
            count,
            counting + deriving,
            max(e.total_memory(1) for e in each),
        )

    return estimate


def _by_terms(
    parts: list[Part], n: int, runner: Runner, digits: int = 0
) -> dict[Terms, list[Part]]:
    by_terms: dict[Terms, list[Part]] = defaultdict(list)
    counts = stages.terms([part.leaders[0] for part in parts], n, runner, digits)
    for part, (terms, growth) in zip(parts, counts, strict=True):
        by_terms[terms].append(part._replace(growth=growth or part.growth))
    return by_terms


def _joined(
    by_terms: dict[Terms, list[Part]], strong: bool, runner: Runner
) -> dict[Terms, list[Part]]:
    """Merge the parts with equal terms between which a link turns up."""

    def merged(parts: list[Part], joins: list[Join]) -> Part:
        leaders = [leader for part in parts for leader in part.leaders]
        joins = [join for join in joins if join.start in leaders]
        return Part(
            [member for part in parts for member in part.members],
            leaders[:1] if strong else leaders,
            [join for part in parts for join in part.joins] + joins,
            parts[0].growth,
        )

    lists = [[part.leaders[0] for part in same] for same in by_terms.values()]
    linked = zip(by_terms.items(), stages.links(lists, strong, runner), strict=True)
    return {
        terms: [merged([same[i] for i in numbers], joins) for numbers in components]
        for (terms, same), (components, joins) in linked
    }


def _strength(parts: list[Part], n: int, runner: Runner) -> str:
    leaders = [leader for part in parts for leader in part.leaders]
    if len(leaders) == 1:
        return "proved"
    rows = {occurrences.distribution(leader, n, "auto", runner.quiet()) for leader in leaders}
    return "conjectured" if len(rows) == 1 else "refuted"


def _refined(classes: list[RankedClass], digits: int, runner: Runner) -> list[RankedClass]:
    """Ranked again with more digits, where the certified ones do not yet order neighbours."""
    close = [
        i
        for i, c in enumerate(classes)
        if c.ranked_by == "terms" and c.growth.status == "certified"
    ]
    if not close:
        return classes
    growths = stages.growths([classes[i].parts[0].leaders[0] for i in close], digits, runner)
    better = {i: g for i, g in zip(close, growths, strict=True) if g.status == "certified"}
    return _ranked([c._replace(growth=better.get(i, c.growth)) for i, c in enumerate(classes)])


def _intervals(growths: Sequence[Growth]) -> dict[int, tuple[Fraction, Fraction]]:
    """Proved bounds on the growth of those classes that can be ranked by them.

    A wide interval is left out if it meets another, or it would tie classes that are told apart.
    """
    narrow, wide = {}, {}
    for i, growth in enumerate(growths):
        if growth.growth and "certified" in (growth.status, growth.growth_status):
            unit = Fraction(10) ** int(growth.growth.as_tuple().exponent)
            narrow[i] = Fraction(growth.growth) - unit, Fraction(growth.growth) + unit
        elif growth.bounds and growth.growth_status == "bounded":
            wide[i] = Fraction(growth.bounds.low), Fraction(growth.bounds.high)
    every = narrow | wide
    apart = (
        i
        for i, (low, high) in wide.items()
        if all(b < low or high < a for j, (a, b) in every.items() if j != i)
    )
    return {i: every[i] for i in sorted([*narrow, *apart])}


def _ranked(classes: Sequence[RankedClass]) -> list[RankedClass]:
    """Order by the last terms; then classes with proved bounds are swapped to follow those."""
    ranking = sorted(classes, key=lambda c: c.terms[::-1], reverse=True)
    intervals = _intervals([c.growth for c in ranking])
    # A tie holds classes whose intervals overlap in a chain.
    ties: list[list[int]] = []
    floor = Fraction(2)
    for i, (low, high) in sorted(intervals.items(), key=lambda item: -item[1][1]):
        if high < floor:
            ties.append([])
        ties[-1].append(i)
        floor = min(floor, low)
    by_growth = [
        ranking[i]._replace(ranked_by="growth" if len(tie) == 1 else "terms")
        for tie in ties
        for i in sorted(tie)
    ]
    for rank, c in zip(intervals, by_growth, strict=True):
        ranking[rank] = c
    return ranking
