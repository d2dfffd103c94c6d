"""Renewal equations X = V + X K in power series, and what it costs to solve them.

A permutation is a sequence of independent pieces: single entries and clusters, or increasing runs.
So exponential generating functions multiply. For clusters with the series G, the counts are
F = 1/(1 - K) with K = z + G, and X = F - 1 satisfies X = K + X K.

Coefficient m of X needs all the earlier ones, which takes n^2/2 products if done directly. Instead
the coefficients go in blocks. What the finished blocks add to the next one is a product of
polynomials, done by a number-theoretic transform, and within a block the same is done with smaller
blocks. This is relaxed multiplication (van der Hoeven, Relax, but don't be too lazy, 2002).
`cwilf.evaluate.solver` does it modulo a batch of primes.
"""

from collections.abc import Sequence
from typing import NamedTuple

# Each is 8 times the next, which about balances the transforms against the products.
BLOCKS = (1024, 128, 16)
_LEAST_BLOCKS = 4  # with fewer than so many, a size of block does not pay for its transforms


class Link(NamedTuple):
    """The unknown `target` gains the unknown `source` times the series in this row of totals."""

    source: int
    target: int
    row: int


class Renewal(NamedTuple):
    """The equations. A row of totals stands for its exponential series, which is 0 at z = 0."""

    unknowns: int
    sources: int  # links lead only from the first so many unknowns
    answers: range  # the unknown of each grade
    starts: tuple[tuple[int, int], ...]  # V, as pairs of an unknown and a row
    links: tuple[Link, ...]  # K
    adds_z: bool = False  # to the series of row 0

    @staticmethod
    def of_clusters(rows: int, grades: int) -> "Renewal":
        """From the cluster numbers of the first grades to the counts. Grades add, as powers do."""
        pairs = ((grade, row) for row in range(rows) for grade in range(grades - row))
        links = tuple(Link(grade, grade + row, row) for grade, row in pairs)
        starts = tuple((row, row) for row in range(rows))
        return Renewal(grades, grades, range(grades), starts, links, adds_z=True)


def blocks_for(n: int) -> tuple[int, ...]:
    """The sizes of the blocks for the coefficients up to n, from the largest.

    >>> blocks_for(1000)
    (128, 16)
    """
    return tuple(block for block in BLOCKS if n > _LEAST_BLOCKS * block)


def products(n: int, unknowns: int, rows: int, links: int) -> int:
    """About how many multiplications solve equations of this size."""
    count, span = (unknowns + rows) * n, n
    for block in blocks_for(n):
        transform = (2 * block).bit_length()  # for each coefficient of a block
        count += (2 * unknowns * n + rows * span) * transform + links * n * (span // block)
        span = block
    return count + links * n * span // 2


def cells(n: int, unknowns: int, rows: int, blocks: Sequence[int]) -> int:
    """About how many cells that takes."""
    return (unknowns + rows) * (n + 1 + (2 * n + 5 * max(blocks) if blocks else 0))
