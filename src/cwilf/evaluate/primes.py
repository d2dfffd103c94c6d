"""The primes of the tuned evaluator, and the Chinese remainder theorem."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import prod

from flint import fmpz, fmpz_poly

from cwilf.errors import CheckError
from cwilf.evaluate.renewal import BLOCKS

# A prime is 2^62 - e. The multiplication in `cwilf.evaluate.code` needs e below 2^30. Versions up
# to 1.1.0 took those with e below 2^24, so the primes of a stored unit tell which version wrote it.
_LEAST_EXCESS, _MOST_EXCESS = 2**24, 2**30


def primes(how_many: int) -> list[int]:
    """Primes just below 2^62. The first 23,869 have roots of unity for the largest transform.

    >>> [2**62 - p for p in primes(2)]
    [16840703, 16883711]
    """
    return list(islice((p for p in _candidates() if fmpz(p).is_prime()), how_many))


def _candidates() -> Iterator[int]:
    """The odd numbers in the range, from those in which p - 1 has the most factors 2."""
    top, bottom, step = 2**62 - _LEAST_EXCESS + 1, 2**62 - _MOST_EXCESS + 1, 2 * max(BLOCKS)
    yield from range(top - step, bottom, -step)
    while step > 2:
        yield from range(top - step // 2, bottom, -step)
        step //= 2


def is_of_earlier_version(prime: int) -> bool:
    """Whether this is one of the primes that cwilf took up to version 1.1.0."""
    return 0 < 2**62 - prime < _LEAST_EXCESS


def root_of_unity(order: int, prime: int) -> int:
    """One of exactly this order, which is a power of 2 that divides prime - 1.

    >>> root_of_unity(4, 13)
    8
    """
    powers = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return next(root for root in powers if pow(root, order // 2, prime) != 1)


def reconstruct(residues: Sequence[list[int]], moduli: Sequence[int]) -> list[int]:
    """The integers of least size with these residues, one row a prime. The last prime checks.

    >>> reconstruct([[2, 4], [3, 6], [6, 10]], [5, 7, 11])
    [17, -1]
    """
    combined, modulus = _combine(residues, moduli[:-1], fmpz(1))
    half = modulus // 2
    values = [(combined[i] + half) % modulus - half for i in range(len(residues[0]))]
    if [value % moduli[-1] for value in values] != residues[len(moduli) - 1]:
        raise CheckError(
            "The spare prime disagrees with the others, so no result is given; "
            "run again, and report this if it repeats."
        )
    return list(map(int, values))


def _combine(
    residues: Sequence[list[int]], moduli: Sequence[int], others: fmpz
) -> tuple[fmpz_poly, fmpz]:
    """A product tree. Polynomials serve as vectors, so that FLINT does the loops."""
    if len(moduli) == 1:
        return fmpz_poly(residues[0]) * pow(int(others), -1, moduli[0]), fmpz(moduli[0])
    half = len(moduli) // 2
    low, high = (prod(map(fmpz, part), start=fmpz(1)) for part in (moduli[:half], moduli[half:]))
    left, _ = _combine(residues[:half], moduli[:half], others * high % low)
    right, _ = _combine(residues[half:], moduli[half:], others * low % high)
    return left * high + right * low, low * high
