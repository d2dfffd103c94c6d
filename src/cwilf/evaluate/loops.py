"""Generate the code of a nest of loops: one function for each move and for each kind of step.

In a simplex, the cell (s_1, ..., s_d) comes after C(s_1, 1) + C(s_2 + 1, 2) + ... others, whatever
the bound. Whatever is the same along a row is worked out before it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import count, product
from typing import NamedTuple

from cwilf.evaluate.code import Code, Int, Location, Vector, Vectors
from cwilf.evaluate.nests import SMALL_WEIGHT, Gather, Scatter, Shape

Coordinates = dict[int, Int]  # by axis
# Large arrays are bound by memory, so a loop fetches this many bytes ahead into the second cache.
_AHEAD = 4096
_CACHE_LINE = 64  # bytes


def nest(shape: Shape, vectors: Vectors) -> Code:
    """A function of the index of the nest's record in the table, and of the length n.

    With two axes or more, it skips `skipped` slices and then does at most `slices` of them.
    """
    code = Code(vectors, 4)
    record, n, skipped, slices = code.arguments
    numbers = (code.table(record + i) for i in count())
    own, bound = _array(code, numbers, n)
    with code.when(code.less(0, own)):
        d = len(shape.downward)
        steps = [
            (_Gathering if isinstance(step, Gather) else _Scattering)(
                code, step, d, numbers, n, bound
            )
            for step in shape.steps
        ]
        if steps and not shape.loads:
            steps[0].begins = True
        loops, u = _Loops(code, shape, steps, own), {d + 1: bound, 0: code.constant(0)}
        if d < 2:
            loops.innermost([u])
        else:
            loops.outermost(u, skipped, slices)
    return code


def _array(code: Code, numbers: Iterator[Int], n: Int) -> tuple[Int, Int]:
    """The first cell and the bound of an array."""
    row, base = next(numbers), next(numbers)
    return code.table(row + n), n - base


def _before(axis: int, s: Int) -> Int:
    """The cells of a simplex with so many axes whose last coordinate is below s."""
    cells = s
    for i in range(1, axis):
        cells = cells * (s + i) // (i + 1)
    return cells


def _row_start(start: Int, s: Coordinates, axes: Sequence[int]) -> Int:
    """Where a row begins, in an array that is indexed by these axes."""
    for number, axis in enumerate(axes, 1):
        if axis != 1:
            start += _before(number, s[axis])
    return start


class _Column:
    """The cells with one u_1 in a group of rows. A row is given by the pointer to its u_1 = 0.

    In the **interior**, every row and every source has that cell. Nothing need be tested there, and
    a cell that all rows use is held in a variable from the first row to the last.
    """

    def __init__(self, code: Code, index: Int, interior: bool) -> None:
        self.code, self.index, self.interior = code, index, interior
        self.offset = code.offset(index)
        self._held: dict[object, tuple[str, str]] = {}  # the cell, and its variable

    def of(self, row: str, backward: bool = False) -> str:
        """The cell of a row, or of one that runs the other way."""
        return self.code.past(row, self.offset * -1 if backward else self.offset)

    def shared(self, owner: object, row: str) -> str:
        """The cell of a row that the whole group has in common, and that only its owner uses."""
        if not self.interior:
            return self.of(row)
        if owner not in self._held:
            cell = self.of(row)
            self._held[owner] = cell, self.code.variable(self.code.load(cell))
        return self._held[owner][1]

    def write_back(self) -> None:
        for cell, variable in self._held.values():
            self.code.store(cell, self.code.load(variable))


class _Action(NamedTuple):
    """What one step does in one row."""

    cell: Callable[[str, _Column], None]  # writes the code of a cell, given its value's variable
    end: Callable[[], None] = lambda: None  # writes what is left to do after the row
    reads: tuple[Int, Int] | None = None  # from which u_1 to which its source has cells
    stream: Int | None = None  # the row that it reads, if that array is as large as the nest


class _Loops(NamedTuple):
    code: Code
    shape: Shape
    steps: Sequence["_Step"]
    own: Int

    def outermost(self, u: Coordinates, skipped: Int, slices: Int) -> None:
        """The loop over the slices, a group of them at a time."""
        code, d, size = self.code, len(self.shape.downward), self.shape.rows
        with code.when(code.less(skipped, 1)):
            for step in self.steps:
                step.clear_sums(d, u[d + 1], 0)
        groups = (u[d + 1] + size) // size
        with code.loop(
            code.least(groups, (skipped + slices) // size), low=skipped // size
        ) as group:
            # The group that is not whole has the smallest slices, and its others lie below 0.
            if self.shape.downward[-1]:
                indices = [u[d + 1] - group * size - i for i in range(size)]
            else:
                indices = [u[d + 1] - (groups - group) * size + (i + 1) for i in range(size)]
            top = code.greatest(indices[0], indices[-1])
            self._middle(d - 1, [u | {d: index} for index in indices], top)

    def _middle(self, axis: int, group: list[Coordinates], top: Int) -> None:
        """The loops from this axis inward, which the slices of a group go through together."""
        if axis == 1:
            self.innermost(group)
            return
        for step, member in product(self.steps, range(len(group))):
            step.clear_sums(axis, top, member)
        with self.code.loop(top + 1, self.shape.downward[axis - 1]) as index:
            self._middle(axis - 1, [u | {axis: index} for u in group], index)

    def innermost(self, rows: list[Coordinates]) -> None:
        """The loop over one row from each slice of a group. With no axis, a row is one cell."""
        code, d, downward = self.code, len(self.shape.downward), any(self.shape.downward[:1])
        sizes = [u[2] + 1 if d else code.constant(1) for u in rows]
        if d > 2 and len(rows) > 1:  # only the largest slice has all the rows
            pairs = zip(rows, sizes, strict=True)
            sizes = [code.choose(code.less(u[d], u[d - 1]), 0, size) for u, size in pairs]
        starts = [_row_start(self.own, u, range(1, d + 1)) for u in rows]
        actions = [[step.in_row(u, i) for step in self.steps] for i, u in enumerate(rows)]
        ahead = self._ahead(starts, actions, sizes[0])
        pointers = [code.pointer(start) for start in starts]

        def columns(low: Int | int, stop: Int, interior: bool) -> None:
            with code.loop(stop, downward, low) as index:
                column = _Column(code, index, interior)
                for pointer, pace in ahead if interior or not self.shape.margins else ():
                    code.prefetch(code.past(pointer, column.offset * pace))
                for size, start, row in zip(sizes, pointers, actions, strict=True):
                    if interior or not self.shape.margins:
                        self._cell(start, row, column)
                    else:
                        with code.when(code.less(index, size)):
                            self._cell(start, row, column)
                column.write_back()

        if not self.shape.margins:
            columns(0, sizes[0], False)
        else:
            reads = [action.reads for row in actions for action in row if action.reads]
            longest = code.greatest(sizes[0], sizes[-1])
            stop = code.greatest(reduce(code.least, [*sizes, *(stop for _, stop in reads)]), 0)
            low = code.least(
                reduce(code.greatest, [low for low, _ in reads], code.constant(0)), stop
            )
            # The interior lies between two margins, which share their code.
            with code.loop(code.constant(2)) as turn:
                first = code.less(turn, 1)
                is_upper = first if downward else code.less(0, turn)
                columns(code.choose(is_upper, stop, 0), code.choose(is_upper, longest, low), False)
                with code.when(first):
                    columns(low, stop, True)
        for size, row in zip(sizes, actions, strict=True):
            with code.when(code.less(0, size)):
                for action in row:
                    action.end()

    def _cell(self, row: str, actions: list[_Action], column: _Column) -> None:
        code, cell = self.code, column.of(row)
        value = code.variable(code.load(cell)) if self.shape.loads else code.variable()
        for action in actions:
            action.cell(value, column)
        if self.shape.stores:
            code.store(cell, code.load(value))

    def _ahead(
        self, starts: list[Int], actions: list[list[_Action]], size: Int
    ) -> list[tuple[str, int]]:
        """What to fetch: pointers that move with the column, each at so many times its pace."""
        code, d, rows = self.code, len(self.shape.downward), len(starts)
        if d < 2:
            return []
        sign, cell_bytes = -1 if self.shape.downward[1] else 1, 8 * code.lanes
        read = [action.stream for row in actions for action in row if action.stream]
        if d == 2 and rows > 1:  # the next group is one stretch of memory
            group = code.pointer(
                [*read, starts[0]][0] + size * (rows if sign > 0 else 1 - 2 * rows)
            )
            lines = range(0, rows * cell_bytes, _CACHE_LINE)
            return [(code.past(group, line), rows) for line in lines]
        streams = read if read and rows > 1 else [*starts, *read]
        return [(code.pointer(each + sign * _AHEAD // cell_bytes), 1) for each in streams]


_Operation = Callable[[Vector, _Column], Vector]  # on the value of a cell


class _Step:
    """What gathering and scattering share: their numbers, their moves and their weight."""

    def __init__(
        self, code: Code, step: Gather | Scatter, d: int, numbers: Iterator[Int], n: Int, bound: Int
    ) -> None:
        self.code, self.step, self.d, self.own_bound = code, step, d, bound
        self.begins = False  # the value of the cell is still 0 when this step comes
        self.axes = step.source_axes if isinstance(step, Gather) else step.target_axes
        self.start, self.bound = _array(code, numbers, n)
        self.weight, self.sign = code.load(next(numbers)), step.sign
        gathers = isinstance(step, Gather)
        self.offsets = [next(numbers) for _ in range(d if gathers else len(self.axes))]
        self.shift = self.offsets[0] if gathers and d else code.constant(0)  # u_1 - s_1
        self.move_cells = [next(numbers) for _ in step.moves]
        # A prefix sum subtracts as fast as it adds, so the first one takes over a weight of -1.
        self.move_signs = [1] * len(step.moves)
        sums = [i for i, move in enumerate(step.moves) if move.kind != "fill"]
        if self.sign == -1 and sums:
            self.move_signs[sums[0]], self.sign = -1, 1
        # The shorter multiplication takes any value below 2p. If it is the first product, the sums
        # before it may be that loose.
        small = [move.entries for move in step.moves if move.kind == "fill"]
        self.loose = bool([*small, self.sign == SMALL_WEIGHT][0])

    def clear_sums(self, axis: int, top: Int, member: int) -> None:
        """Clear the prefix sums along this axis, for one member of the group of slices."""
        for i, move in enumerate(self.step.moves):
            if move.kind != "fill" and move.gap + 1 == axis:
                sums = self._sums(i, member)
                with self.code.loop(_before(move.gap, top + 1)) as line:
                    self.code.store(sums + line, self.code.splat(0))

    def _sums(self, i: int, member: int) -> Int:
        """The cells of a move's prefix sums. Those within a slice are each member's own."""
        gap = self.step.moves[i].gap
        if gap == self.d - 1 or not member:
            return self.move_cells[i]
        return self.move_cells[i] + _before(gap, self.own_bound + 1) * member

    def operations(self, s: Coordinates, member: int) -> list[_Operation]:
        """The moves, for the row with these coordinates."""
        operations, loose = [], self.loose
        for i, move in enumerate(self.step.moves):
            if move.kind == "fill":
                operations.append(self._binomial_factor(i, s))
                loose = False
            else:
                operations.append(self._prefix_sum(i, s, member, loose))
        return operations

    def _prefix_sum(self, i: int, s: Coordinates, member: int, loose: bool) -> _Operation:
        """Along a row the sum so far is one variable. Along another axis, each line has a cell."""
        code, gap, sign = self.code, self.step.moves[i].gap, self.move_signs[i]
        if gap == 0:
            running = code.variable()
            return lambda value, _: code.add_to(running, value, sign, loose)
        row = code.pointer(_row_start(self._sums(i, member) - self.shift, s, range(1, gap + 1)))
        if gap == self.d - 1:
            return lambda value, column: code.add_to(
                column.shared((self, i), row), value, sign, loose
            )
        return lambda value, column: code.add_to(column.of(row), value, sign, loose)

    def _binomial_factor(self, i: int, s: Coordinates) -> _Operation:
        """Multiply by the binomial coefficient of the gap's size, which is s_(gap + 1) - s_gap."""
        code, (_, gap, small) = self.code, self.step.moves[i]
        multiply = code.multiply_small if small else code.multiply
        if gap > 1 or not self.d:
            factor = code.load(self.move_cells[i] + s[gap + 1] - s[gap])
            return lambda value, _: multiply(value, factor)
        row = code.pointer(self.move_cells[i] + (s[2] + self.shift if gap else self.shift * -1))
        return lambda value, column: multiply(value, code.load(column.of(row, backward=gap == 1)))

    def add_weighted(self, target: Location, value: Vector, replaces: bool = False) -> None:
        """Add the value times the weight to the target, or put it in the target's place."""
        code = self.code
        if self.sign == SMALL_WEIGHT:
            value = code.multiply_small(value, self.weight)
        elif not self.sign:
            value = code.multiply(value, self.weight)
        if replaces:
            code.store(target, code.subtract(code.splat(0), value) if self.sign == -1 else value)
        else:
            code.add_to(target, value, -1 if self.sign == -1 else 1)

    def in_row(self, u: Coordinates, member: int) -> _Action:
        """Write what comes before a row of one member of the group, and return the rest."""
        raise NotImplementedError


class _Gathering(_Step):
    step: Gather

    def in_row(self, u: Coordinates, member: int) -> _Action:
        code, d, step, shift = self.code, self.d, self.step, self.shift
        s = {0: u[0], d + 1: self.bound} | {i: u[i] - self.offsets[i - 1] for i in range(2, d + 1)}
        # The shifted row may be shorter than the nest's, or lie outside the source altogether.
        size = code.greatest(code.choose(code.less(0, self.start), s[2] + 1 if d else 1, 0), 0)
        for axis in range(2, d + 1):
            size = code.choose(code.less(s[axis + 1], s[axis]), 0, size)
        start, operations = _row_start(self.start, s, self.axes), self.operations(s, member)
        row = code.pointer(start + size - 1 + shift if step.mirrored else start - shift)

        def gather(total: str, column: _Column) -> None:
            value = code.load(column.of(row, step.mirrored) if 1 in self.axes else start)
            if step.takes_value:
                value = (code.add_loosely if self.loose else code.add)(value, code.load(total))
            for operation in operations:
                value = operation(value, column)
            self.add_weighted(total, value, self.begins or step.takes_value)

        def where_defined(total: str, column: _Column) -> None:
            if column.interior:
                gather(total, column)
            else:
                with code.when(code.within(column.index - shift, size)):
                    gather(total, column)

        stream = start if len(self.axes) == d else None
        return _Action(where_defined, reads=(shift, shift + size), stream=stream)


class _Scattering(_Step):
    def _cell(self, u: Coordinates, along_row: bool, start: Int) -> Int:
        """Add the parts of the target's cell number that do, or do not, change along a row."""
        for number, (axis, offset) in enumerate(zip(self.axes, self.offsets, strict=True), 1):
            if (axis == 1 and self.d > 0) == along_row:
                start += _before(number, u[axis] + offset)
        return start

    def in_row(self, u: Coordinates, member: int) -> _Action:
        code, operations, row = (
            self.code,
            self.operations(u, member),
            self._cell(u, False, self.start),
        )
        # If the whole row goes to one cell, it is summed first.
        row_sum = None if 1 in self.axes and self.d else code.variable()
        loose = self.loose and all(move.kind != "fill" for move in self.step.moves)

        def scatter(total: str, column: _Column) -> None:
            value = code.load(total)
            for operation in operations:
                value = operation(value, column)
            if row_sum:
                code.add_to(row_sum, value, loose=loose)
            else:
                self.add_weighted(self._cell({1: column.index}, True, row), value)

        def end() -> None:
            if row_sum:
                self.add_weighted(row, code.load(row_sum))

        return _Action(scatter, end)
