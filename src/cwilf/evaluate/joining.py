"""Join residues to integers by the Chinese remainder theorem, and check them by a spare prime.

If M is the product of the primes, then x is the sum of r_i e_i modulo M, where e_i is 1 modulo the
i-th prime and 0 modulo the others. Within a group of primes, a compiled loop takes that sum word by
word. Above the groups, FLINT takes it along a product tree, which keeps the time near-linear in the
length of a number (von zur Gathen and Gerhard, Modern Computer Algebra, chapter 10).
"""

import sys
from array import array
from collections.abc import Sequence
from math import prod

from flint import fmpz, fmpz_poly

from cwilf.errors import CheckError
from cwilf.evaluate.code import Code, Vectors
from cwilf.evaluate.compiler import compiler
from cwilf.evaluate.routines import ARGUMENTS, Function

# Primes. FLINT's products are faster for longer numbers, but it does not let other threads run.
_GROUP = 256
_WORD = 8  # bytes
_SPARE_WORDS = 2  # for the factor r_i, and for the carries of the sum


class Joiner:
    """For these primes, of which the last is the spare one.

    >>> residues = [memoryview(array("Q", row)) for row in ([2, 4], [3, 6], [6, 10])]
    >>> Joiner([5, 7, 11]).join(residues)
    [17, -1]
    """

    def __init__(self, moduli: Sequence[int], group: int = _GROUP) -> None:
        self.moduli = moduli
        self._root = _Branch(moduli[:-1], fmpz(1), group)

    def join(self, residues: Sequence[memoryview]) -> list[int]:
        """The integers of least size with these residues, which are one row for each prime."""
        # Python's own integers are the faster while they are short.
        modulus = self._root.modulus if self._root.halves else int(self._root.modulus)
        spare = self.moduli[-1]
        half = modulus // 2
        values = [(total + half) % modulus - half for total in self._root.sums(residues[:-1])]
        if [value % spare for value in values] != residues[-1].tolist():
            raise CheckError(
                "The spare prime disagrees with the others, so no result is given; "
                "run again, and report this if it repeats."
            )
        return list(map(int, values))


class _Branch:
    """Some of the primes. `others` is the product of the rest, modulo the product of these."""

    def __init__(self, moduli: Sequence[int], others: fmpz, group: int) -> None:
        self.size, self.halves = len(moduli), list[_Branch]()
        self.modulus = _product(moduli)
        if self.size > group:
            for part in (moduli[: self.size // 2], moduli[self.size // 2 :]):
                own = _product(part)
                self.halves.append(_Branch(part, others * (self.modulus // own) % own, group))
            return
        # The e_i, but for the factor that the branches above will supply.
        modulus, rest, self.words = int(self.modulus), int(others), self.size + _SPARE_WORDS
        cofactors = ((modulus // p, p) for p in moduli)
        factors = (c * pow(c % p * (rest % p), -1, p) for c, p in cofactors)
        self.factors = _words(b"".join(f.to_bytes(_WORD * self.words, "little") for f in factors))

    def sums(self, residues: Sequence[memoryview]) -> Sequence[int | fmpz]:
        """For each number, the sum of its r_i e_i over these primes."""
        count = len(residues[0])
        if self.halves:
            low, high = self.halves
            # Polynomials serve as vectors, so that FLINT does the loops.
            total = fmpz_poly(list(low.sums(residues[: low.size]))) * high.modulus
            total += fmpz_poly(list(high.sums(residues[low.size :]))) * low.modulus
            return [total[i] for i in range(count)]
        table = array("Q", b"".join(residues)) + self.factors
        size = _WORD * self.words
        totals = array("Q", bytes(size * count))
        function = Function(compiler().address(dot_products, Vectors(1, False)))
        function(
            totals.buffer_info()[0], table.buffer_info()[0], count, self.size, self.words, 0, 0, 0
        )
        data = _words(totals.tobytes()).tobytes()
        return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]


def _product(moduli: Sequence[int]) -> fmpz:
    return prod(map(fmpz, moduli), start=fmpz(1))


def _words(data: bytes) -> "array[int]":
    """Between little-endian bytes and this processor's words, either way."""
    words = array("Q", data)
    if sys.byteorder == "big":
        words.byteswap()
    return words


def dot_products(vectors: Vectors) -> Code:
    """For each number, the sum of its residues times long factors, from the lowest word up.

    The table holds the residues by prime, and then the factors. A cell is one word here.
    """
    code = Code(vectors, ARGUMENTS)
    count, primes, words, *_ = code.arguments
    carry, factors = code.allocate("i192"), count * primes
    with code.loop(count) as number:
        code.line(f"store i192 0, ptr {carry}")
        with code.loop(words) as word:
            with code.loop(primes) as i:
                pair = code.table(i * count + number), code.table(factors + i * words + word)
                x, y = (code.value(f"zext i64 {each} to i192") for each in pair)
                product, before = (
                    code.value(f"mul i192 {x}, {y}"),
                    code.value(f"load i192, ptr {carry}"),
                )
                code.line(f"store i192 {code.value(f'add i192 {before}, {product}')}, ptr {carry}")
            total = code.value(f"load i192, ptr {carry}")
            lowest = code.value(f"trunc i192 {total} to i64")
            code.line(f"store i64 {lowest}, ptr {code.pointer(number * words + word)}")
            code.line(f"store i192 {code.value(f'lshr i192 {total}, 64')}, ptr {carry}")
    return code
