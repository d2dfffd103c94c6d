"""Compare the counts of patterns in a series with those of an independent series."""

from collections.abc import Sequence
from fractions import Fraction
from math import erfc, sqrt
from typing import NamedTuple

from cwilf.errors import InputError
from cwilf.ordinal import null
from cwilf.ordinal.windows import Windows
from cwilf.patterns.orders import PartialOrder, Shape
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.sets import SYMMETRIES, image
from cwilf.work.runner import Runner

EXACT_SECONDS = 3.0  # for the exact distributions of all the tests together, by the cost model
# A normal law is far from a count whose variance is smaller, in the tails that decide a test.
_LEAST_VARIANCE = 10


class CountTest(NamedTuple):
    """One count or weighted sum, beside its exact mean and variance in an independent series."""

    name: str
    observed: int | Fraction
    mean: Fraction
    variance: Fraction
    z: float
    p: float  # two-sided
    exact: bool  # p is from the exact distribution, and not from the normal law
    rough: bool  # p is from the normal law, and the series is too short for that
    pattern: tuple[int, ...] = ()  # if the count is of one pattern


class _Null(NamedTuple):
    mean: Fraction
    variance: Fraction
    distribution: null.Distribution | None


def each_count(windows: Windows, shapes: Sequence[Shape], runner: Runner) -> list[CountTest]:
    """A test of the count of each shape. One shape serves for its reverse and its complement."""
    leaders = {shape: _leader(shape) for shape in shapes}
    distinct = list(dict.fromkeys(leaders.values()))
    seconds = EXACT_SECONDS / len(distinct)
    nulls = {shape: _null({shape: Fraction(1)}, windows, seconds, runner) for shape in distinct}
    tests = (_test(str(shape), windows.count(shape), nulls[leaders[shape]], 1) for shape in shapes)
    return [
        test._replace(pattern=shape) if isinstance(shape, Pattern) else test
        for shape, test in zip(shapes, tests, strict=True)
    ]


def weighted_sum(windows: Windows, statistic: null.Sum, runner: Runner) -> CountTest:
    """The test of a weighted sum of counts."""
    if not any(statistic.values()):
        raise InputError("All the weights are 0, so there is nothing to test.")
    observed = sum(weight * windows.count(shape) for shape, weight in statistic.items())
    terms = (
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight)}*'}{shape}"
        for shape, weight in statistic.items()
    )
    return _test(
        " ".join(terms).removeprefix("+ "),
        int(observed) if observed.denominator == 1 else observed,
        _null(statistic, windows, EXACT_SECONDS, runner),
        max(map(abs, statistic.values())),
    )


def _leader(shape: Shape) -> Shape:
    if isinstance(shape, PartialOrder):
        return shape
    return min((image(shape, symmetry) for symmetry in SYMMETRIES), key=str)


def _null(statistic: null.Sum, windows: Windows, seconds: float, runner: Runner) -> _Null:
    mean, variance = null.mean_and_variance(statistic, windows.pieces, runner)
    if not variance:
        names = ", ".join(map(str, statistic))
        raise InputError(
            f"This count of {names} is the same in every order of the values, so it tests nothing."
        )
    return _Null(mean, variance, null.distribution(statistic, windows.pieces, seconds, runner))


def _test(name: str, observed: int | Fraction, law: _Null, jump: int | Fraction) -> CountTest:
    """`jump` is the most that one occurrence adds."""
    mean, variance, distribution = law
    z = float(observed - mean) / sqrt(variance)
    p = float(distribution.two_sided(observed)) if distribution else erfc(abs(z) / sqrt(2))
    rough = not distribution and variance < _LEAST_VARIANCE * jump**2
    return CountTest(name, observed, mean, variance, z, p, bool(distribution), rough)
