"""The functions that count."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.api.options import (
    NOBODY,
    TERMS,
    Monitor,
    Path,
    checked_from,
    checked_method,
    checked_n,
    exact_weights,
    one_argument,
)
from cwilf.errors import InputError
from cwilf.frozen import FrozenMap
from cwilf.limits import whole_number
from cwilf.patterns.orders import AnyMember
from cwilf.patterns.parse import PatternsLike, parse
from cwilf.patterns.query import Query
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.counting.occurrences import Counted
    from cwilf.formulas.symbolic import Expression
    from cwilf.results.counts import Clusters, Distribution, JointDistribution
    from cwilf.results.moments import Moments


@one_argument
def count(
    patterns: PatternsLike = (),
    *,
    n: int | None = None,
    exactly: int | None = None,
    at_least: int | None = None,
    at_most: int | None = None,
    avoiding: PatternsLike | None = None,
    from_n: int | None = None,
    check: Path | Iterable[int] | None = None,
    max_digits: int | None = None,
    steps: str | None = None,
    only: bool = False,
    cyclic: bool = False,
    up_to_rotation: bool = False,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> list[int]:
    """a(0), ..., a(n): the permutations that avoid the patterns, or have `exactly` so many.

    `method` is "auto", "cluster", "positive" or "brute". The list begins at `from_n`, and n is 20
    unless it is given.

    >>> count("1324", n=8)
    [1, 1, 2, 6, 23, 110, 632, 4229, 32337]

    `check` is a b-file or a list of terms, and CheckError is raised if one differs from the count.
    The result then begins and ends where they do, unless `from_n` or `n` says otherwise.

    >>> count("1324", check=[1, 2, 6, 23, 110], n=6)
    [1, 2, 6, 23, 110, 632]

    With `max_digits`, the list stops before the first term that is longer.

    >>> count("1324", max_digits=3)
    [1, 1, 2, 6, 23, 110, 632]
    """
    from cwilf.counting import entries, occurrences
    from cwilf.results.counts import Counts

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler, n_is_asked=True)
    least, most = _occurrences(exactly, at_least, at_most)
    query = Query.of(patterns, steps, only, cyclic, up_to_rotation, avoiding)
    method = checked_method(method, "brute")
    if n is None and check is None and max_digits is None:
        n = TERMS
    last = None if n is None else checked_n(n)
    first = None if from_n is None else checked_from(from_n, limits.TERMS if last is None else last)
    if max_digits is not None:
        max_digits = whole_number("--max-digits", max_digits, 1, limits.TERM_DIGITS)
    known = None
    if check is not None:
        from cwilf.patterns.terms import read_terms

        known = read_terms(check)

    def counter(n: int, runner: Runner) -> Counted:
        return occurrences.count_between(query, n, least, most, method, runner)

    entry = entries.entry(counter, first, last, max_digits, known, runner)
    return list(monitor.show(Counts(query, least, most, entry)).terms)


def _occurrences(
    exactly: int | None, at_least: int | None, at_most: int | None
) -> tuple[int, int | None]:
    """The least and the most that are counted."""
    exactly, least, most = (
        None
        if bound is None
        else whole_number("The number of occurrences", bound, 0, limits.OCCURRENCES)
        for bound in (exactly, at_least, at_most)
    )
    if least is None and most is None:
        return exactly or 0, exactly or 0
    if exactly is not None:
        raise InputError("--exactly does not go with --at-least or --at-most.")
    if least is not None and most is not None and least > most:
        raise InputError("--at-least is more than --at-most.")
    return least or 0, most


@one_argument
def distribution(
    patterns: PatternsLike = (),
    *,
    n: int = TERMS,
    joint: bool = False,
    avoiding: PatternsLike | None = None,
    from_n: int = 0,
    steps: str | None = None,
    only: bool = False,
    cyclic: bool = False,
    up_to_rotation: bool = False,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> Distribution | JointDistribution:
    """The permutations of each length up to n by their occurrences: in all, or with `joint` each.

    >>> distribution("132", n=5).to_sympy()
    3*t**2 + 54*t + 63
    >>> distribution("321", avoiding=["123", "231"], n=5).rows[5]
    (11, 20, 7, 1)
    """
    from cwilf.counting import occurrences
    from cwilf.results.counts import Distribution, JointDistribution

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler, n_is_asked=True)
    query, n = Query.of(patterns, steps, only, cyclic, up_to_rotation, avoiding), checked_n(n)
    first, method = checked_from(from_n, n), checked_method(method)
    if joint:
        rows = occurrences.joint(query, n, method, runner, first)
        return monitor.show(JointDistribution(query, first, tuple(map(FrozenMap, rows))))
    triangle = occurrences.distribution(query, n, method, runner, first)
    return monitor.show(Distribution(query, first, triangle))


def enumerator(
    weights: Mapping[PatternsLike, object] | Mapping[str, object],
    *,
    n: int = TERMS,
    method: str = "auto",
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> list[Expression]:
    """P_0, ..., P_n in SymPy, where each occurrence of a key is weighted by its value.

    A value is an integer, a Fraction, the name of a symbol or a SymPy expression.

    >>> enumerator({"123": 2, "321": "q"}, n=4)[4]
    q**2 + 6*q + 26
    """
    from cwilf.counting import occurrences

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler, n_is_asked=True)
    if not isinstance(weights, Mapping):
        raise InputError("The weights must be a mapping from patterns to their weights.")
    values: dict[AnyMember, object] = {}
    for key, value in weights.items():
        for member in parse(key):
            if member in values:
                raise InputError(f"{member} is given two weights.")
            values[member] = value
    return occurrences.enumerator(values, checked_n(n), checked_method(method), runner)


@one_argument
def clusters(
    patterns: PatternsLike,
    *,
    n: int = TERMS,
    from_n: int = 0,
    only: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> Clusters:
    """The cluster numbers C_0(t), ..., C_n(t), by powers of t - 1.

    >>> clusters("1324", n=8).rows[8]
    (0, 0, 0, 5)
    """
    from cwilf.counting import occurrences
    from cwilf.results.counts import Clusters

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler, n_is_asked=True)
    query, n = Query.of(patterns, only=only), checked_n(n)
    first = checked_from(from_n, n)
    rows = occurrences.clusters(query.as_set("clusters"), n, runner)
    return monitor.show(Clusters(query, first, rows[first:]))


@one_argument
def moments(
    patterns: PatternsLike,
    *,
    order: int = 4,
    weights: str | Iterable[object] | None = None,
    n: int | None = None,
    only: bool = False,
    cyclic: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> Moments:
    """Proved formulas in n for the mean, the central moments up to `order`, and covariances.

    With `weights`, one for each pattern, the moments are those of that sum of occurrences. With
    `n`, the result also has the `values` and the `matrix` of covariances at that length.

    >>> moments(["UD", "DU"]).variance.formula
    '(16*n - 29)/90'
    """
    from cwilf.counting.moments import moments
    from cwilf.results.moments import Moments

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler)
    query = Query.of(patterns, only=only, cyclic=cyclic)
    order = max(whole_number("The order", order, 1, limits.MOMENT_ORDER), 2)
    n = None if n is None else whole_number("n", n, 0, limits.MOMENT_LENGTH)
    factors = None if weights is None else exact_weights(weights, len(query.members))
    pairs = not only and (1 if n is None else 0) < len(query.members) <= limits.COVARIANCE_SET_SIZE
    laws = moments(query, order, factors, pairs, runner)
    return monitor.show(Moments.of(query, laws, factors, n))
