"""Compare two patterns or sets: by a proof where one turns up, and otherwise by their terms."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from cwilf.classes.arguments import Candidate, Link, link
from cwilf.counting import occurrences
from cwilf.patterns.sets import PatternSet
from cwilf.work.runner import DryRun, Runner

_EARLY = 6  # entries past the longest pattern, by which most pairs differ


class Compared(NamedTuple):
    """What is known of two sets."""

    link: Link | None = None  # the proof of equivalence
    strong: bool = False  # it is for the whole distribution
    n: int | None = None  # to which the terms were compared
    differs_at: int | None = None
    values: tuple[int, ...] = ()  # the two terms there
    distribution_differs_at: int | None = None


def default_length(k: int) -> int:
    """How far to compare patterns of length k. At length 9, some classes agree up to n = 26."""
    return max(20, 4 * k)


def first_difference(a: Sequence[object], b: Sequence[object]) -> int | None:
    """The least index at which two sequences differ, as far as both go.

    >>> first_difference([1, 1, 2, 5], [1, 1, 2, 6])
    3
    """
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)


def compare(first: PatternSet, second: PatternSet, n: int, runner: Runner) -> Compared:
    """Prove two sets equivalent, or else compare their terms and distributions up to n."""
    pair, k = (first, second), max(first.length, second.length)
    if runner.dry_run:
        _foresee(pair, n, min(n, default_length(k)), runner)
    # Short lengths come first, since a difference there saves all further work.
    early = min(n, k + _EARLY)
    lengths = sorted({early, min(n, default_length(k)), n})
    runners = {length: runner if length == n else runner.quiet() for length in lengths}
    proof = None
    for length, own in runners.items():
        a, b = (occurrences.count(patterns, length, 0, "auto", own).terms for patterns in pair)
        if (at := first_difference(a, b)) is not None:
            return Compared(n=early if at <= early else n, differs_at=at, values=(a[at], b[at]))
        if length == early:
            if proof := link(Candidate(first, True), Candidate(second, True)):
                return Compared(proof, strong=True)
            if proof := link(Candidate(first, False), Candidate(second, False)):
                break
    for length, own in runners.items():
        rows = (occurrences.distribution(patterns, length, "auto", own) for patterns in pair)
        if (at := first_difference(*rows)) is not None:
            break
    return Compared(proof, n=n, distribution_differs_at=at)


def _foresee(pair: tuple[PatternSet, PatternSet], n: int, usual: int, runner: Runner) -> None:
    """End a dry run. What is left to do depends on the first terms, so those are compared."""
    started = time.process_time()
    compared = compare(*pair, usual, runner.quiet())
    seconds, memory = time.process_time() - started, 0
    jobs: list[Callable[[], object]] = []
    if n > usual and not compared.strong and compared.differs_at is None:
        if not compared.link:
            jobs += [partial(occurrences.count, each, n, 0, "auto", runner) for each in pair]
        if compared.distribution_differs_at is None:
            jobs += [partial(occurrences.distribution, each, n, "auto", runner) for each in pair]
    for job in jobs:
        try:
            job()
        except DryRun as foreseen:
            seconds += foreseen.estimate.total_seconds(foreseen.threads)
            memory = max(memory, foreseen.estimate.total_memory(foreseen.threads))
    method = f"the terms up to n = {n}" if jobs else "the first terms, and a search for a proof"
    runner.admit_step(method, seconds, memory)
