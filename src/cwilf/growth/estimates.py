"""Estimate the growth and the amplitudes from the terms, where no pole is certified.

A recurrence is fitted to a(n)/n! (see `cwilf.growth.fitting`). Its leading root estimates the
growth, and the part of the terms that belongs to that root gives the amplitude. A decimal place is
*stable* if the first four fifths of the terms give it too.
"""

from collections.abc import Sequence
from decimal import Decimal
from math import factorial
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cwilf.counting.totals import LazySequence
from cwilf.growth import fitting
from cwilf.growth.bounds import Enclosure
from cwilf.growth.certify import counting_cost
from cwilf.growth.fixed import root_below
from cwilf.growth.pole import Interval
from cwilf.growth.trials import Admission, Trial, projected
from cwilf.work import costs

_STABLE = 6  # the fewest stable places that make an estimate
_FIRST = 48  # the first n to try
_REACH = 4  # the terms must go this many times as far as the longest pattern
_PATIENCE = 200  # the last n to try while nothing settles
_LONGEST = 2000


class Estimate(NamedTuple):
    """Constants that are not proved, to the decimal places that are stable."""

    n: int  # the last term used
    places: int = 0
    growth: Decimal | None = None
    amplitudes: tuple[Decimal, ...] = ()  # for each residue of n


def estimate(
    avoiders: LazySequence,
    enclosure: Enclosure,
    length: int,
    digits: int,
    seconds: float,
    admission: Admission,
) -> Estimate:
    """Take terms until the digits are stable, or a count would take more than about `seconds`.

    `length` is that of the longest pattern. An estimate that contradicts the bounds is dropped.
    """
    wanted, trials = max(_FIRST, _REACH * max(length, 3 * enclosure.period)), list[Trial]()
    best, digits_sought = Estimate(0), max(digits, _STABLE)
    while (n := avoiders.affordable(min(wanted, _LONGEST), seconds)) > best.n:
        n = max(n, len(avoiders.terms) - 1)
        cost = counting_cost(avoiders, n)
        if n < _REACH * length or costs.PROCESS_BYTES + cost.memory > avoiders.runner.memory:
            break
        admission.before("an estimate", cost)
        constants = _stable_constants(avoiders.upto(n), enclosure, digits_sought)
        places = min((constant.places for constant in constants), default=0)
        best = _rounded(constants, n, min(places, digits)) if places >= _STABLE else best
        best, trials = best._replace(n=n), [*trials, Trial(n, places)]
        if places >= digits_sought:
            break
        hoped = projected(trials, digits_sought) if places >= _STABLE else None
        wanted = min(hoped + 4, 2 * n) if hoped else min(3 * n // 2, _PATIENCE)
    return best


def _stable_constants(terms: Sequence[int], enclosure: Enclosure, digits: int) -> list[Interval]:
    """The growth and then the amplitudes, each widened by its change over the last terms."""
    bits, earlier = fitting.working_bits(digits, len(terms)), terms[: 4 * len(terms) // 5]
    last, before = (_constants(some, enclosure.period, bits) for some in (terms, earlier))
    if not last or not before:
        return []
    floor = fmpq(1, 2 ** (bits // 2))  # the precision of the fit
    changes = (abs(a - b) + floor for a, b in zip(last, before, strict=True))
    constants = [Interval(x - change, x + change) for x, change in zip(last, changes, strict=True)]
    growth, bounds = constants[0], enclosure.growth
    return constants if growth.low <= bounds.high and bounds.low <= growth.high else []


def _constants(terms: Sequence[int], period: int, bits: int) -> list[fmpq]:
    """The growth, and then the amplitude of each residue of n. Empty if no recurrence fits."""
    roots, leading = [], []
    for residue in range(period):
        lengths = range(residue, len(terms), period)
        chances = [fmpq(terms[n], factorial(n)) for n in lengths]
        if not chances or not chances[-1]:
            leading.append((0, fmpq(0)))
            continue
        fitted = fitting.characteristic(chances, bits)
        if not (root := fitting.leading_root(fitted, chances, bits)):
            return []
        # The other factors of the recurrence remove all but the powers of this root.
        others = fitted // fmpq_poly([-root, 1])
        first = len(chances) - len(others)
        filtered = sum((c * x for c, x in zip(others.coeffs(), chances[first:], strict=True)), 0)
        roots.append(root)
        leading.append((lengths[first], filtered / others(root)))
    if not roots:
        return []
    growth = root_below(max(roots), period, bits)
    return [growth, *(term / growth**n for n, term in leading)]


def _rounded(constants: Sequence[Interval], n: int, places: int) -> Estimate:
    """Amplitudes that agree in all their stable places are taken for one."""
    growth, *amplitudes = constants
    if max(a.low for a in amplitudes) <= min(a.high for a in amplitudes):
        amplitudes = amplitudes[:1]
    return Estimate(n, places, growth.rounded(places), tuple(a.rounded(places) for a in amplitudes))
