"""Classify all sets of one size: group by proof, part by terms, and rank by growth."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from itertools import combinations, pairwise, permutations
from math import comb, factorial
from typing import Any

from flint import fmpz

from cwilf import limits
from cwilf.checker.equivalence import overlap_profile
from cwilf.classes.arguments import components
from cwilf.classes.comparison import default_length, first_difference
from cwilf.classes.result import Classification, WilfClass
from cwilf.counting import occurrences
from cwilf.counting.choice import avoiding
from cwilf.counting.plan import Plan, Question
from cwilf.errors import InputError, LimitError
from cwilf.growth.constants import Constants
from cwilf.growth.result import Asymptotics
from cwilf.patterns.parse import parse
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES, PatternSet, image
from cwilf.render.report import decimal
from cwilf.work.runner import Estimate, Job, Progress, Runner

Group = list[PatternSet]  # sets proved equivalent
_UNITS = 256  # a stage has about this many units, or one for each set
_SAMPLE = 400
_FEW = 20
_PROCESS = 145 * 2**20  # bytes that all threads share
_SECONDS = 0.3  # of counting for each search for the constants of a set that may have none


def classify(length: int, size: int, n: int, runner: Runner, digits: int = 0) -> Classification:
    _check_size(factorial(length), size)
    groups = _by_symmetry_and_overlaps(length, size)
    runner = runner.admit(_estimator(groups, n), n)
    short = min(n, default_length(length))
    leaders: set[PatternSet] = set()  # one for each group with a proved common distribution
    parts, keys = [], []
    for terms, alike in _equal(groups, _stage(runner, "terms", groups, short)).items():
        alike = _joined(alike, strong=True)
        leaders |= {group[0] for group in alike}
        alike = _joined(alike, strong=False) if size > 1 else alike
        parts += alike
        keys += [terms] * len(alike)
    # A part is proved to share its terms, so a long run counts one member of it.
    by_terms = _equal(parts, keys if n == short else _stage(runner, "terms", parts, n))
    digits = digits or (20 if size == 1 else 12)
    constants = _stage(runner, "growth", [same[0] for same in by_terms.values()], digits)
    classes = [
        WilfClass(
            tuple(tuple(sorted(part, key=lambda m: m.members)) for part in same),
            _strength([m for part in same for m in part if m in leaders], short, runner),
            tuple(int(fmpz(term)) for term in terms),
            Asymptotics._from_json(same[0][0], data),
        )
        for (terms, same), data in zip(by_terms.items(), constants, strict=True)
    ]
    for more in (digits + 6, digits + 15, 3 * digits) if size == 1 else (2 * digits,):
        classes = _refined(_ranked(classes), more, runner)
    ordered = sorted(c.terms for c in classes)
    latest = max((first_difference(a, b) or 0 for a, b in pairwise(ordered)), default=0)
    return Classification(length, size, n, tuple(_ranked(classes)), latest)


def _check_size(patterns: int, size: int) -> None:
    if size > patterns:
        raise InputError(f"The size is more than the number of patterns, {patterns}.")
    if 30 < size < patterns - 30 or comb(patterns, size) * size > limits.CLASSIFIED_SETS:
        raise LimitError(
            f"These sets hold more than the limit of {limits.CLASSIFIED_SETS} patterns in all."
        )


def _refined(classes: list[WilfClass], digits: int, runner: Runner) -> list[WilfClass]:
    """With more digits where the certified ones do not yet order neighbours."""
    close = [i for i, c in enumerate(classes) if c.ranked_by == "terms" and c.asymptotics.certified]
    sets = [[classes[i].asymptotics.patterns] for i in close]
    better = {
        i: replace(classes[i], asymptotics=Asymptotics._from_json(patterns, data))
        for i, (patterns,), data in zip(
            close, sets, _stage(runner, "growth", sets, digits), strict=True
        )
        if data["certified"]
    }
    return [better.get(i, c) for i, c in enumerate(classes)]


def _by_symmetry_and_overlaps(length: int, size: int) -> list[Group]:
    found: dict[Hashable, Group] = defaultdict(list)
    for members in combinations(map(Pattern, permutations(range(length))), size):
        orbit = {tuple(sorted(image(p, s) for p in members)) for s in SYMMETRIES}
        if members == min(orbit):
            key = min(overlap_profile(p) for (p,) in orbit) if size == 1 else members  # type: ignore[type-var,arg-type]
            found[key] += map(PatternSet, sorted(orbit))
    return list(found.values())


def _estimator(groups: Sequence[Group], n: int) -> Callable[[int], Estimate]:
    sample = groups[:: -(-len(groups) // _SAMPLE)]
    plans = [Plan(Question(avoiding(group[0])), n) for group in sample]
    size, sets = len(groups[0][0]), sum(map(len, groups))
    certifying = 60 if size == 1 else 0  # about the n that growth needs

    def estimate(n: int) -> Estimate:
        each = [plan.tuned(max(n, certifying)) for plan in plans]
        # Threads share out the counting, but not the derivations and the certificates.
        serial = len(groups) * (0.02 if size == 1 else 0.06) + sets * 1e-4 + 1
        counting = sum(e.units * e.unit_seconds for e in each) / len(each)
        stored = len(groups) * (n + 1) * (200 + n * n.bit_length() // 3) + 1000 * sets
        worst = max(e.total_memory(1) for e in each) - _PROCESS
        worst += worst // 2 * (len(sample) < len(groups))  # a sample misses the very largest
        method = f"{len(groups)} groups, each by its cheapest system"
        return Estimate(
            method, serial, _PROCESS + 30 * 2**20 + stored, len(groups), counting, worst
        )

    return estimate


def _stage(runner: Runner, quantity: str, groups: Sequence[Group], number: int) -> list[Any]:
    """The terms up to `number`, or the growth to so many digits, of each group."""
    sets = [group[0] for group in groups]
    size = max(len(sets) // _UNITS, 1)
    units = [[s.names for s in sets[i : i + size]] for i in range(0, len(sets), size)]
    share = _PROCESS + (runner.memory - _PROCESS) // runner.jobs
    compute = partial(_compute, quantity, number, share, len(sets) > _FEW)
    job = Job(f"Classes, {quantity}", {"classify": quantity, "up to": number}, units, compute)
    found = [value for result in runner.run(job) for value in json.loads(result)]
    return [tuple(value) for value in found] if quantity == "terms" else found


def _compute(
    quantity: str, number: int, memory: int, many: bool, unit: list[list[str]], report: Progress
) -> bytes:
    if many:
        # No one set would repay the start of Numba, but all together do.
        import_module("cwilf.evaluate.tuned")
    found: list[Any] = []
    runner = Runner(memory=memory, listener=lambda part: report((len(found) + part) / len(unit)))
    for patterns in map(parse, unit):
        if quantity == "terms":
            found.append(
                list(map(decimal, occurrences.count(patterns, number, 0, "auto", runner).terms))
            )
        else:
            single = len(patterns) == 1
            constants = Constants(patterns, runner, 20 if single else _SECONDS)
            found.append(constants.find(number, patient=single).to_json())
    return json.dumps(found).encode()


def _equal(groups: Sequence[Group], keys: Sequence[Any]) -> dict[Any, list[Group]]:
    found: dict[Any, list[Group]] = defaultdict(list)
    for group, key in zip(groups, keys, strict=True):
        found[key].append(group)
    return found


def _joined(groups: list[Group], strong: bool) -> list[Group]:
    linked = components([group[0] for group in groups], strong)
    return [[member for i in numbers for member in groups[i]] for numbers in linked]


def _strength(leaders: list[PatternSet], n: int, runner: Runner) -> str:
    if len(leaders) == 1:
        return "proved"
    rows = {occurrences.distribution(p, n, "auto", runner.quiet()).rows for p in leaders}
    return "conjectured" if len(rows) == 1 else "refuted"


def _interval(c: WilfClass) -> tuple[Fraction, Fraction]:
    assert c.growth is not None
    unit = Fraction(10) ** int(c.growth.as_tuple().exponent)
    return Fraction(c.growth) - unit, Fraction(c.growth) + unit


def _ranked(classes: Sequence[WilfClass]) -> list[WilfClass]:
    """Order by the last terms; then the certified classes change places to follow their growth."""
    ranking = sorted(classes, key=lambda c: c.terms[::-1], reverse=True)
    places = [i for i, c in enumerate(ranking) if c.asymptotics.certified]
    # A run holds classes whose intervals overlap in a chain.
    runs: list[list[int]] = []
    floor = Fraction(2)
    for i in sorted(places, key=lambda i: -_interval(ranking[i])[1]):
        low, high = _interval(ranking[i])
        if high < floor:
            runs.append([])
        runs[-1].append(i)
        floor = min(floor, low)
    by_growth = [
        replace(ranking[i], ranked_by="growth" if len(run) == 1 else "terms")
        for run in runs
        for i in sorted(run)
    ]
    for place, c in zip(places, by_growth, strict=True):
        ranking[place] = c
    parting = [first_difference(a.terms, b.terms) for a, b in pairwise(ranking)] + [None]
    return [replace(c, differs_at=at) for c, at in zip(ranking, parting, strict=False)]
