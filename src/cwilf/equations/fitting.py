"""Find linear relations among sequences or series. What a fit finds is a guess until checked."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from flint import fmpq, fmpq_mat, fmpq_mpoly

Key = TypeVar("Key", bound=Hashable)


def relations(columns: Sequence[Mapping[Key, fmpq]]) -> list[list[fmpq]]:
    """A basis of the combinations of the columns that are 0 at every key. A missing value is 0.

    >>> relations([{0: 1, 1: 2}, {0: 2, 1: 4}])
    [[2, -1]]
    """
    keys = list({key: None for column in columns for key in column})
    entries = [column.get(key, 0) for key in keys for column in columns]
    basis, nullity = fmpq_mat(len(keys), len(columns), entries).numer_denom()[0].nullspace()
    return [[fmpq(basis[i, j]) for i in range(len(columns))] for j in range(nullity)]


def combination(numbers: Sequence[fmpq], basis: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """The sum of the polynomials of a basis, each times its number in a relation."""
    return sum((a * f for a, f in zip(numbers, basis, strict=True)), 0 * basis[0])
