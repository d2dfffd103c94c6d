"""A series of data as an array that keeps the order of its values exactly.

Only the order matters to a test. A float keeps it, except that two different numbers may round to
the same float, as 2**53 and 2**53 + 1 do. Where that happens, ranks take the place of the floats.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import compress, groupby
from numbers import Integral, Rational, Real
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from cwilf.errors import InputError, excerpt

Exact = int | float | Fraction | Decimal  # Python compares any two of these exactly
Item = TypeVar("Item")


class Series(NamedTuple):
    levels: NDArray[np.number]  # in the same order as the values; anything where one is missing
    present: NDArray[np.bool_]


def from_values(values: object) -> Series:
    """The series of a sequence, an array or a pandas Series. NaN, None and NA are missing.

    >>> series = from_values([2**53 + 1, None, 2**53])
    >>> series.present.tolist(), bool(series.levels[0] > series.levels[2])
    ([True, False, True], True)
    """
    shape = getattr(values, "shape", ())
    if len(shape) > 1:
        if math.prod(shape) != max(shape):
            raise InputError(f"The values form a table of shape {shape}: give one column of it.")
        table = values.to_numpy(dtype=object) if hasattr(values, "to_numpy") else values
        values = np.ravel(np.asanyarray(table))
    if not isinstance(values, Iterable) or isinstance(values, bytes | Set | Mapping):
        raise InputError(
            f"The values must be a sequence of numbers, in their order, not {excerpt(values)}."
        )
    if isinstance(dtype := getattr(values, "dtype", None), np.dtype) and dtype.kind in "biuf":
        levels = np.asarray(values).ravel()
        return Series(levels, (levels == levels) & ~np.ma.getmaskarray(np.asanyarray(values)))
    numbers = [
        value if type(value) in (float, int) else _exact(value, index)
        for index, value in enumerate(values)
    ]
    floats = np.fromiter(map(_rounded, numbers), np.float64, len(numbers))
    return from_rounded(floats, numbers, lambda number: number)


def _exact(value: object, index: int) -> Exact:
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":  # of pandas
        return math.nan
    if isinstance(value, Decimal):
        return math.nan if value.is_nan() else value
    # NumPy files a span of time among the integers.
    if not isinstance(value, Real | np.bool_) or isinstance(value, np.timedelta64):
        kind = "text" if isinstance(value, str) else "no real number"
        raise InputError(f"The value at index {index} is {excerpt(value)}, which is {kind}.")
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.longdouble) and np.isfinite(value):
        return Fraction(*value.as_integer_ratio())
    if isinstance(value, float | np.floating):
        return float(value)
    return Decimal(str(value))  # as of mpmath or SymPy, which hold more digits than a float


def _rounded(number: Exact) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def from_rounded(
    floats: NDArray[np.float64], items: Iterable[Item], exact: Callable[[Item], Exact]
) -> Series:
    """The series of some items, given the float nearest to each, or NaN if it is missing.

    The `exact` value is asked only of an item that shares its float with another.
    """
    present, in_order = ~np.isnan(floats), np.sort(floats)
    repeated = np.unique(in_order[1:][in_order[1:] == in_order[:-1]])
    if not len(repeated):
        return Series(floats, present)
    in_doubt = repeated.take(np.searchsorted(repeated, floats), mode="clip") == floats
    doubtful: Collection[Item] = set(compress(items, in_doubt.data))
    if len(doubtful) == len(repeated):
        return Series(floats, present)
    # A float that is shared by m items has m ranks to give out, from its first among the floats.
    values = {item: exact(item) for item in doubtful}
    groups = groupby(sorted(set(values.values())), _rounded)
    offsets = {value: offset for _, group in groups for offset, value in enumerate(group)}
    ranks = np.searchsorted(in_order, floats)
    ranks[in_doubt] += [offsets[values[item]] for item in compress(items, in_doubt.data)]
    return Series(ranks, present)
