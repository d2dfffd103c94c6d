"""The time and memory of a test, as `benchmarks/series.py` measures them. No result uses them."""

import os
from typing import NamedTuple

_NUMPY_SECONDS, _NUMPY_BYTES = 0.2, 20 * 2**20
_VALUE_SECONDS, _VALUE_BYTES = 8e-7, 40
_TEXT_SECONDS, _TEXT_BYTES = 2e-8, 2  # for each byte of a file
_MATRIX_SECONDS, _MATRIX_BYTES = 4e-7, 24  # for each pair of patterns in the joint test
_PATTERN_SECONDS = 5e-4
# So few values may get exact distributions, which take up to 3 s. This time is between the two.
_SHORT, _EXACT_SECONDS = 20_000, 0.8
_SAMPLE_BYTES = 2**16


class Size(NamedTuple):
    values: int
    text: int  # the bytes of the file


def size_of_file(path: str | os.PathLike[str]) -> Size | None:
    """By the lengths of its first lines. A pipe cannot be read twice, so it has none."""
    if path == "-" or not os.path.isfile(path) or not os.access(path, os.R_OK):
        return None
    with open(path, "rb") as file:
        sample, size = file.read(_SAMPLE_BYTES), os.path.getsize(path)
    return Size(len(sample.splitlines()) * size // max(len(sample), 1), size)


def seconds_and_bytes(size: Size, patterns: int) -> tuple[float, int]:
    """To read a series of this size, and test so many patterns jointly."""
    seconds = size.values * _VALUE_SECONDS + size.text * _TEXT_SECONDS
    seconds += patterns * _PATTERN_SECONDS + patterns**2 * _MATRIX_SECONDS
    memory = size.values * _VALUE_BYTES + size.text * _TEXT_BYTES + patterns**2 * _MATRIX_BYTES
    return _NUMPY_SECONDS + seconds + _EXACT_SECONDS * (size.values < _SHORT), _NUMPY_BYTES + memory
