"""The terms for an OEIS entry: how far to count, if a b-file or a number of digits decides."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import log10
from typing import TYPE_CHECKING, NamedTuple

from cwilf import limits
from cwilf.counting.occurrences import Counted
from cwilf.errors import InputError
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.patterns.terms import Terms

Counter = Callable[[int, Runner], Counted]  # it gives a(0), ..., a(n)

_OFFSET_TRIAL = 10  # the n of the count that finds where a list begins; brute force reaches it
_GROWTH_TRIAL = 48  # the n of the first count that shows how the terms grow
_TRIAL_RATIO = 4  # so all the trials together cost a small part of the count itself
_PERIOD = 12  # terms that are fitted lie a multiple of this apart, as a(n) may be periodic
_MARGIN = 1.02  # on a predicted n, since one that falls short costs a second count


class Agreement(NamedTuple):
    """The known terms, of which the first `compared` were counted, and found to be right."""

    known: Terms
    offset: int  # the n of the first
    compared: int


class Entry(NamedTuple):
    method: str
    offset: int  # the n of the first term
    terms: tuple[int, ...]
    agreement: Agreement | None = None


def entry(
    counter: Counter,
    first: int | None,
    last: int | None,
    digits: int | None,
    known: Terms | None,
    runner: Runner,
) -> Entry:
    """The terms from n = `first` to `last`, but none from the first with more than so many digits.

    The `known` terms are checked, and they set the ends that nothing else does.
    """
    offset = _offset(known, first, counter, runner) if known else 0
    start = offset if first is None else first
    end_of_known = offset + len(known.values) - 1 if known else 0
    if digits is None:
        counted = counter(max(end_of_known, start) if last is None else last, runner)
    else:
        counted = _up_to_digits(counter, digits, start, last, runner)
    stop = None if digits is None else _first_too_long(counted.terms, digits, start)
    agreement = _agreement(known, offset, counted.terms, runner) if known else None
    if not (terms := counted.terms[start:stop]):
        raise InputError(f"No term is left from n = {start} on; raise -n or --max-digits.")
    return Entry(counted.method, start, terms, agreement)


def _agreement(known: Terms, offset: int, counts: Sequence[int], runner: Runner) -> Agreement:
    from cwilf.counting.known_terms import check

    compared = check(known, offset, counts)
    if unchecked := len(known.values) - compared:
        runner.note(
            f"The count ends at n = {len(counts) - 1}, so the last {unchecked} of the terms in "
            f"{known.name} are not checked."
        )
    return Agreement(known, offset, compared)


def _offset(known: Terms, first: int | None, counter: Counter, runner: Runner) -> int:
    """The n of the first known term. A list does not tell it, so a short count must."""
    from cwilf.counting.known_terms import likely_offset

    if known.offset is not None:
        return known.offset
    if first is not None:
        return first
    return likely_offset(known, counter(_OFFSET_TRIAL, runner.quiet()).terms)


def _first_too_long(counts: Sequence[int], digits: int, start: int) -> int | None:
    bound = 10**digits
    return next((n for n in range(start, len(counts)) if counts[n] >= bound), None)


def _up_to_digits(
    counter: Counter, digits: int, start: int, last: int | None, runner: Runner
) -> Counted:
    """Count to a term of more than so many digits from n = `start` on, or else to n = `last`.

    Short trials predict how far to go. A prediction decides what is counted, but no result.
    """
    end = limits.TERMS if last is None else last
    n = min(max(min(digits + 6, _GROWTH_TRIAL), start), end)  # n! has about n digits up to there
    is_trial = n == _GROWTH_TRIAL < end
    while True:
        counted = counter(n, runner.quiet() if is_trial else runner)
        if n == end or _first_too_long(counted.terms, digits, start) is not None:
            # A dry run or a checkpoint waits for a count that is no trial.
            return counter(n, runner) if is_trial else counted
        wanted = _predicted_length(counted.terms, digits) if n >= _GROWTH_TRIAL else 2 * n
        if wanted > end and last is None and n > _GROWTH_TRIAL:
            raise InputError(
                f"Up to n = {n} the terms grow too slowly to tell where they pass {digits} digits; "
                "give the last length with -n."
            )
        wanted = min(wanted, end)
        # A short count predicts a long one poorly, so another trial may come between them.
        is_trial = wanted > 2 * _TRIAL_RATIO * n
        n = min(_TRIAL_RATIO * n, wanted // _TRIAL_RATIO) if is_trial else wanted


def _predicted_length(counts: Sequence[int], digits: int) -> int:
    """Fit log a(n) = p n log n + q n + r to three terms, and go on until it has so many digits."""
    sizes = [log10(max(largest, 1)) for largest in accumulate(counts, max)]
    last = len(counts) - 1
    gap = max(last // 4 // _PERIOD, 1) * _PERIOD
    early, middle = last - 2 * gap, last - gap

    def bend(function: Callable[[int], float]) -> float:
        return function(last) - 2 * function(middle) + function(early)

    def factorial_like(n: int) -> float:
        return n * log10(n)

    p = min(max(bend(sizes.__getitem__) / bend(factorial_like), 0), 1)
    q = (sizes[last] - sizes[middle] - p * (factorial_like(last) - factorial_like(middle))) / gap
    for n in range(last + 1, limits.TERMS + 1):
        if sizes[last] + p * (factorial_like(n) - factorial_like(last)) + q * (n - last) > digits:
            return int(n * _MARGIN) + 2
    return limits.TERMS + 1
