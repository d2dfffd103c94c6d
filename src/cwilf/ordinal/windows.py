"""Count the ordinal patterns in the windows of a series.

They are those of Bandt and Pompe, "Permutation entropy: a natural complexity measure for time
series", Physical Review Letters 88 (2002), but named by ranks: 6, 11, 3 has the pattern 231.
"""

from collections.abc import Mapping
from hashlib import sha256
from math import factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwilf import limits
from cwilf.ordinal.series import Series
from cwilf.patterns.orders import Shape, relations_of
from cwilf.patterns.pattern import Pattern

Flags = NDArray[np.bool_]
Pieces = Mapping[int, int]  # from a length to the number of pieces that have it


class Census(NamedTuple):
    """The windows of one length."""

    length: int
    windows: int
    tied: int  # those that hold two equal values


class Windows:
    """The windows of a series that hold no missing value.

    A `delay` d parts the series into d series, of every d-th value. A missing value parts those
    further, into pieces. Equal values are ordered by a random key, one for each value.

    >>> from cwilf.ordinal.series import from_values
    >>> windows = Windows(from_values([4, 7, 9, 10, None, 6, 11, 3]), delay=1, seed=0)
    >>> windows.pieces, windows.count(Pattern([1, 2, 3])), windows.count(Pattern([2, 3, 1]))
    ({3: 1, 4: 1}, 2, 1)
    """

    def __init__(self, series: Series, delay: int, seed: int) -> None:
        size = len(series.present)
        # The d series stand one after another, with a missing value at the end of each.
        shape = (-(-size // delay) + 1, delay)
        self.levels, self.present = (
            np.pad(array, (0, shape[0] * delay - size)).reshape(shape).ravel("F")
            for array in series
        )
        lengths = np.diff(np.flatnonzero(~self.present), prepend=-1) - 1
        distinct, counts = np.unique(lengths[lengths > 0], return_counts=True)
        self.pieces: Pieces = dict(zip(distinct.tolist(), counts.tolist(), strict=True))
        # NumPy promises that this stream is the same in all its versions.
        self.keys = np.random.PCG64([seed, self._digest()]).random_raw(len(self.levels))
        self._rises_by_distance: dict[int, Flags] = {}
        self._counts_by_length: dict[int, NDArray[np.intp]] = {}

    def _digest(self) -> int:
        """A number that tells series apart by their steps, however their values were written.

        Without it, all series would get the same keys from the default seed. Whatever pattern those
        keys happened to favour would then bias every test of rounded data.
        """
        early, late = self.levels[:-1], self.levels[1:]
        both = self.present[:-1] & self.present[1:]
        steps = np.packbits([both & (early <= late), both & (early >= late)])
        return int.from_bytes(sha256(steps.tobytes()).digest())

    def _rises(self, distance: int) -> Flags:
        """At each position, whether the value is below the one so much later."""
        if distance not in self._rises_by_distance:
            early, late = self.levels[:-distance], self.levels[distance:]
            by_key = self.keys[:-distance] < self.keys[distance:]
            self._rises_by_distance[distance] = (early < late) | ((early == late) & by_key)
        return self._rises_by_distance[distance]

    def _whole(self, length: int) -> Flags:
        """At each position, whether a window of this length begins there."""
        whole = np.ones(max(len(self.present) - length + 1, 0), np.bool_)
        for offset in range(length):
            whole &= self.present[offset : offset + len(whole)]
        return whole

    def census(self, length: int) -> Census:
        """How many windows of this length there are, and how many hold a tie."""
        whole, tied = self._whole(length), np.zeros(len(self.levels), np.bool_)
        # A window holds a tie if a shorter one within it does, or if its two ends are equal.
        for distance in range(1, length):
            tied = tied[:-1] | tied[1:] | (self.levels[:-distance] == self.levels[distance:])
        return Census(length, int(whole.sum()), int((tied & whole).sum()))

    def counts(self, length: int) -> NDArray[np.intp]:
        """The occurrences of all patterns of one length, in lexicographic order."""
        if length in self._counts_by_length:
            return self._counts_by_length[length]
        whole = self._whole(length)
        codes = np.zeros(len(whole), np.min_scalar_type(factorial(length)))
        for first in range(length - 1):
            codes *= length - first
            for later in range(first + 1, length):
                codes += ~self._rises(later - first)[first : first + len(whole)]
        self._counts_by_length[length] = np.bincount(codes[whole], minlength=factorial(length))
        return self._counts_by_length[length]

    def count(self, shape: Shape) -> int:
        """The occurrences of a pattern, a step word or a partial order."""
        if isinstance(shape, Pattern) and len(shape) <= limits.JOINT_LENGTH:
            return int(self.counts(len(shape))[_lehmer_code(shape)])
        occurs = self._whole(shape.length)
        for low, high in relations_of(shape):
            rises = self._rises(abs(high - low))[min(low, high) :][: len(occurs)]
            occurs &= rises if low < high else ~rises
        return int(occurs.sum())


def _lehmer_code(pattern: Pattern) -> int:
    """The position of a pattern in lexicographic order, as `counts` finds it for each window."""
    code = 0
    for first, entry in enumerate(pattern):
        code = code * (len(pattern) - first) + sum(later < entry for later in pattern[first:])
    return code
