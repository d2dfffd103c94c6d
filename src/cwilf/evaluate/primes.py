"""The primes of the tuned evaluator."""

from collections.abc import Iterator
from itertools import count, islice

from flint import fmpz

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
