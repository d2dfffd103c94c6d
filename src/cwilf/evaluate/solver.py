"""Solve renewal equations modulo a batch of primes, by the method that `renewal` explains.

The recursion over the blocks is done once, in Python, and leaves a list of calls to the routines
below. The transform of size 2B needs a root of unity of that order, which `primes` provides for.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cwilf.evaluate import routines
from cwilf.evaluate.code import Code, Int, Vector, Vectors
from cwilf.evaluate.renewal import Renewal
from cwilf.evaluate.routines import ARGUMENTS

_DIRECT = 16  # coefficients in one call of `direct`, so that no call takes long


class Call(NamedTuple):
    routine: Callable[[Vectors], Code]
    arguments: tuple[int, ...]


class _Level(NamedTuple):
    """The transforms for one size of block. Each has twice as many cells as a block."""

    block: int
    most: int  # blocks in the range that they divide
    kernel: int  # for each distance d from 1: of each row's coefficients (d - 1)B to (d + 1)B
    finished: int  # for each finished block: of each source
    divisor: int  # the cell of 1/(2B)


class Solver:
    """The cells and the calls that take the rows of totals to the unknowns, as ordinary series.

    `header` is where the table is to hold `table()`.
    """

    def __init__(
        self,
        renewal: Renewal,
        rows: int,
        width: int,
        blocks: Sequence[int],
        allot: Callable[[int], int],
        header: int,
    ) -> None:
        self.renewal, self.rows, self.width, self.header = renewal, rows, width, header
        self.series, self.unknowns = allot(rows * width), allot(renewal.unknowns * width)
        self.order = 2 * max(blocks, default=0)  # of the root of unity
        self.roots, self.sums = allot(self.order + 1), allot(renewal.unknowns * self.order)
        self.levels = []
        for span, block in zip((width, *blocks), blocks, strict=False):
            count = -(-span // block)
            kernel, finished = (allot(count * each * 2 * block) for each in (rows, renewal.sources))
            self.levels.append(_Level(block, count, kernel, finished, allot(1)))

    def table(self) -> list[int]:
        """What the routines need to know of the equations."""
        links = self.renewal.links
        head = [len(links), self.renewal.sources, self.rows, self.width]
        return head + [number for link in links for number in link]

    def calls(self, totals: int, inverse_factorials: int, one: int) -> Iterator[Call]:
        """The whole solution, given the first cell of the totals and of two tables."""
        width = self.width
        for row in range(0, self.rows * width, width):
            yield Call(
                routines.scale, (self.series + row, 1, totals + row, inverse_factorials, 1, width)
            )
        if self.renewal.adds_z and width > 1:
            yield Call(routines.add_rows, (self.series + 1, 0, one, 0, 1, 1))
        yield Call(routines.clear, (self.unknowns, self.renewal.unknowns * width))
        for unknown, row in self.renewal.starts:
            target, source = self.unknowns + unknown * width, self.series + row * width
            yield Call(routines.add_rows, (target, 0, source, 0, 1, width))
        for block, count, kernel, _, divisor in self.levels:
            cells = self.rows * 2 * block
            for distance in range(1, min(count, -(-width // block))):
                target, start = kernel + distance * cells, (distance - 1) * block
                yield from self._transformed(
                    target, self.series, self.rows, start, 2 * block, block
                )
                yield Call(routines.scale, (target, 1, target, divisor, 0, cells))
        yield from self._solve(0, 0, width)

    def _transformed(
        self, target: int, series: int, rows: int, start: int, count: int, block: int
    ) -> Iterator[Call]:
        """Transform `count` coefficients of each of so many series, from `start` on."""
        size, count = 2 * block, min(count, self.width - start)
        yield Call(routines.clear, (target, rows * size))
        yield Call(routines.add_rows, (target, size, series + start, self.width, rows, count))
        yield Call(forward, (target, rows * size, size.bit_length() - 1, self.roots, self.order))

    def _solve(self, depth: int, start: int, stop: int) -> Iterator[Call]:
        """Finish these coefficients, which hold already what the earlier ones add to them."""
        if depth == len(self.levels):
            for low in range(start, stop, _DIRECT):
                high = min(low + _DIRECT, stop)
                yield Call(direct, (self.header, self.unknowns, self.series, start, low, high))
            return
        block, _, kernel, finished, _ = self.levels[depth]
        size, unknowns, sources = 2 * block, self.renewal.unknowns, self.renewal.sources
        for number, low in enumerate(range(start, stop, block)):
            high = min(low + block, stop)
            if number:
                cells, stages = unknowns * size, size.bit_length() - 1
                yield Call(routines.clear, (self.sums, cells))
                yield Call(convolve, (self.header, self.sums, finished, kernel, number, size))
                yield Call(backward, (self.sums, cells, stages, self.roots, self.order))
                # The cyclic product wraps round into its lower half, and its upper half is right.
                target, upper = self.unknowns + low, self.sums + block
                yield Call(
                    routines.add_rows, (target, self.width, upper, size, unknowns, high - low)
                )
            yield from self._solve(depth + 1, low, high)
            if high < stop:
                target = finished + number * sources * size
                yield from self._transformed(target, self.unknowns, sources, low, block, block)


def _links(code: Code, header: Int, index: Int) -> Iterator[Int]:
    """The source, the target and the row of one link."""
    return (code.table(header + 4 + index * 3 + i) for i in range(3))


def direct(vectors: Vectors) -> Code:
    """To each coefficient from `low` to `high`, add the part of those from `start` up to it."""
    code = Code(vectors, ARGUMENTS)
    header, unknowns, series, start, low, high = code.arguments
    width = code.table(header + 3)
    with code.loop(high, low=low) as m, code.loop(code.table(header)) as link:
        source, target, row = (number * width for number in _links(code, header, link))
        total = code.variable()
        with code.loop(m, low=start) as i:
            factors = code.load(unknowns + source + i), code.load(series + row + m - i)
            code.add_to(total, code.multiply(*factors))
        code.add_to(unknowns + target + m, code.load(total))
    return code


def convolve(vectors: Vectors) -> Code:
    """Add up the transforms of what the finished blocks add to the block with this number."""
    code = Code(vectors, ARGUMENTS)
    header, sums, finished, kernel, number, size = code.arguments
    links, sources, rows = (code.table(header + i) for i in range(3))
    with code.loop(links) as link, code.loop(number) as earlier:
        source, target, row = _links(code, header, link)
        left = finished + (earlier * sources + source) * size
        right = kernel + ((number - earlier) * rows + row) * size
        with code.loop(size) as i:
            product = code.multiply(code.load(left + i), code.load(right + i))
            code.add_to(sums + target * size + i, product)
    return code


def forward(vectors: Vectors) -> Code:
    """The transform, by decimation in frequency. It leaves the values in bit-reversed order."""
    code = Code(vectors, ARGUMENTS)

    def butterfly(a: Vector, b: Vector, root: Vector | None) -> tuple[Vector, Vector]:
        difference = code.subtract(a, b)
        return code.add(a, b), code.multiply(difference, root) if root else difference

    return _butterflies(code, butterfly, undoes=False)


def backward(vectors: Vectors) -> Code:
    """Undo each stage of `forward`, but for a factor 2."""
    code = Code(vectors, ARGUMENTS)

    def butterfly(a: Vector, b: Vector, root: Vector | None) -> tuple[Vector, Vector]:
        b = code.multiply(b, root) if root else b
        return code.add(a, b), code.subtract(a, b)

    return _butterflies(code, butterfly, undoes=True)


def _butterflies(
    code: Code,
    butterfly: Callable[[Vector, Vector, Vector | None], tuple[Vector, Vector]],
    undoes: bool,
) -> Code:
    """Transform each 2^stages of the cells. `roots` has the powers 0 to `order` of the root."""
    first, cells, stages, roots, order, _ = code.arguments

    def apply(cell: Int, half: Int, root: Vector | None) -> None:
        a, b = butterfly(code.load(cell), code.load(cell + half), root)
        code.store(cell, a)
        code.store(cell + half, b)

    with code.loop(stages, downward=not undoes) as stage:
        half = code.constant(1) << stage
        step = order // (half * 2)
        with code.loop(cells // (half * 2)) as pair:
            low = first + pair * half * 2
            apply(low, half, None)  # the power 0 of the root
            with code.loop(half, low=1) as i:
                apply(low + i, half, code.load(roots + (order - i * step if undoes else i * step)))
    return code
