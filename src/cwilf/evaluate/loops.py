"""Generate the code of a nest of loops: one function for each move and for each kind of step.

In a simplex, the cell (s_1, ..., s_d) comes after C(s_1, 1) + C(s_2 + 1, 2) + ... others, whatever
the bound. Whatever is the same along a row is worked out before it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import count
from typing import NamedTuple

from cwilf.evaluate.code import Code, Int, Location, Vector, Vectors
from cwilf.evaluate.nests import SMALL_WEIGHT, Gather, Scatter, Shape
from cwilf.systems.moves import Move

Coordinates = dict[int, Int]  # by axis
# Large arrays are bound by memory, so a loop fetches this many bytes ahead into the second cache.
_AHEAD = 8192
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
            (_Gathering if isinstance(step, Gather) else _Scattering)(code, step, d, numbers, n)
            for step in shape.steps
        ]
        if steps and not shape.loads:
            steps[0].begins = True
        _Loops(code, shape, steps, own).over(
            d, {d + 1: bound, 0: code.constant(0)}, skipped, slices
        )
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
    """The cells with one u_1 in a group of rows.

    In the **interior**, every row and every source has that cell. Nothing need be tested there, and
    a cell that all rows use is held in a variable from the first row to the last.
    """

    def __init__(self, code: Code, index: Int, interior: bool) -> None:
        self.code, self.index, self.interior = code, index, interior
        self._held: dict[Int, str] = {}
        self._changed: dict[str, Int] = {}

    def shared(self, row: Int, index: Int, changes: bool) -> Location:
        """A cell of a row that the whole group has in common, and that nothing else writes."""
        if not self.interior:
            return row + index
        if row not in self._held:
            self._held[row] = self.code.variable(self.code.load(row + index))
            if changes:
                self._changed[self._held[row]] = row + index
        return self._held[row]

    def write_back(self) -> None:
        for variable, cell in self._changed.items():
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

    def over(self, axis: int, u: Coordinates, skipped: Int, most: Int | None = None) -> None:
        """The loops from this axis inward."""
        if axis <= 1:
            self._group([u])
            return
        code, top, zero = self.code, u[axis + 1], self.code.constant(0)
        rows = self.shape.rows if axis == 2 else 1
        with code.when(code.less(skipped, 1)):
            for step in self.steps:
                step.begin_axis(axis, top)
        groups = (top + rows) // rows
        stop = groups if most is None else code.least(groups, (skipped + most) // rows)
        with code.loop(stop, low=skipped // rows) as group:
            # The group that is not whole has the shortest rows, and its others lie below 0.
            if self.shape.downward[axis - 1]:
                indices = [top - group * rows - i for i in range(rows)]
            else:
                indices = [top - (groups - group) * rows + (i + 1) for i in range(rows)]
            if axis == 2:
                self._group([u | {2: index} for index in indices])
            else:
                self.over(axis - 1, u | {axis: indices[0]}, zero)

    def _group(self, rows: list[Coordinates]) -> None:
        """The innermost loop, over one row or several at once. With no axis, a row is one cell."""
        code, d, downward = self.code, len(self.shape.downward), any(self.shape.downward[:1])
        sizes = [u[2] + 1 if d else code.constant(1) for u in rows]
        starts = [_row_start(self.own, u, range(1, d + 1)) for u in rows]
        actions = [[step.in_row(u) for step in self.steps] for u in rows]

        def columns(low: Int | int, stop: Int, interior: bool) -> None:
            with code.loop(stop, downward, low) as index:
                column = _Column(code, index, interior)
                if d > 1 and (interior or len(rows) == 1):
                    self._prefetch(starts, actions, sizes[0], index)
                for size, start, row in zip(sizes, starts, actions, strict=True):
                    if interior or len(rows) == 1:
                        self._cell(start, row, column)
                    else:
                        with code.when(code.less(index, size)):
                            self._cell(start, row, column)
                column.write_back()

        if len(rows) == 1:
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

    def _cell(self, start: Int, actions: list[_Action], column: _Column) -> None:
        code, cell = self.code, start + column.index
        value = code.variable(code.load(cell)) if self.shape.loads else code.variable()
        for action in actions:
            action.cell(value, column)
        if self.shape.stores:
            code.store(cell, code.load(value))

    def _prefetch(
        self, starts: list[Int], actions: list[list[_Action]], size: Int, index: Int
    ) -> None:
        code, rows = self.code, len(starts)
        cell_bytes, sign = 8 * code.lanes, -1 if self.shape.downward[-1] else 1
        streams = [starts[0], *(action.stream for action in actions[0] if action.stream)]
        if rows == 1:
            for stream in streams:
                code.prefetch(stream + index + sign * _AHEAD // cell_bytes)
            return
        # While this group is worked on, the next is fetched as one stretch of memory.
        for stream in streams[-1:]:
            following = stream + size * (rows if sign > 0 else 1 - 2 * rows) + index * rows
            for i in range(0, rows, max(_CACHE_LINE // cell_bytes, 1)):
                code.prefetch(following + i)


_Operation = Callable[[Vector, Int, _Column], Vector]  # on the value of a cell, given its s_1


def _prefix_sum(code: Code, move: Move, sums: Int, s: Coordinates, sign: int) -> _Operation:
    """Along a row the sum so far is one variable. Along another axis, each line has a cell."""
    if move.gap == 0:
        running = code.variable()
        return lambda value, *_: code.add_to(running, value, sign)
    if move.gap == 1:
        return lambda value, s_1, column: code.add_to(column.shared(sums, s_1, True), value, sign)
    row = _row_start(sums, s, range(1, move.gap + 1))
    return lambda value, s_1, _: code.add_to(row + s_1, value, sign)


def _binomial_factor(code: Code, move: Move, binomials: Int, s: Coordinates, d: int) -> _Operation:
    """Multiply by the binomial coefficient of the gap's size, which is s_(gap + 1) - s_gap."""

    def multiplied(value: Vector, s_1: Int, _: _Column) -> Vector:
        at = s | {1: s_1} if d else s
        factor = code.load(binomials + at[move.gap + 1] - at[move.gap])
        return code.multiply_small(value, factor) if move.entries else code.multiply(value, factor)

    return multiplied


class _Step:
    """What gathering and scattering share: their numbers, their moves and their weight."""

    def __init__(
        self, code: Code, step: Gather | Scatter, d: int, numbers: Iterator[Int], n: Int
    ) -> None:
        self.code, self.step, self.d = code, step, d
        self.begins = False  # the value of the cell is still 0 when this step comes
        self.axes = step.source_axes if isinstance(step, Gather) else step.target_axes
        self.start, self.bound = _array(code, numbers, n)
        self.weight, self.sign = next(numbers), step.sign
        self.offsets = [
            next(numbers) for _ in (range(d) if isinstance(step, Gather) else self.axes)
        ]
        self.move_cells = [next(numbers) for _ in step.moves]
        # A prefix sum subtracts as fast as it adds, so the first one takes over a weight of -1.
        self.move_signs = [1] * len(step.moves)
        sums = [i for i, move in enumerate(step.moves) if move.kind != "fill"]
        if self.sign == -1 and sums:
            self.move_signs[sums[0]], self.sign = -1, 1
        self.factor = code.load(self.weight)

    def begin_axis(self, axis: int, top: Int) -> None:
        """Clear the prefix sums along this axis."""
        for move, sums in zip(self.step.moves, self.move_cells, strict=True):
            if move.kind != "fill" and move.gap + 1 == axis:
                with self.code.loop(_before(move.gap, top + 1)) as line:
                    self.code.store(sums + line, self.code.splat(0))

    def operations(self, s: Coordinates) -> list[_Operation]:
        moves = zip(self.step.moves, self.move_cells, self.move_signs, strict=True)
        return [
            _binomial_factor(self.code, move, cell, s, self.d)
            if move.kind == "fill"
            else _prefix_sum(self.code, move, cell, s, sign)
            for move, cell, sign in moves
        ]

    def add_weighted(self, target: Location, value: Vector, replaces: bool = False) -> None:
        code = self.code
        if self.sign == SMALL_WEIGHT:
            value = code.multiply_small(value, self.factor)
        elif not self.sign:
            value = code.multiply(value, self.factor)
        if replaces:
            code.store(target, code.subtract(code.splat(0), value) if self.sign == -1 else value)
        else:
            code.add_to(target, value, -1 if self.sign == -1 else 1)

    def in_row(self, u: Coordinates) -> _Action:
        """Write what comes before a row, and return the rest."""
        raise NotImplementedError


class _Gathering(_Step):
    step: Gather

    def in_row(self, u: Coordinates) -> _Action:
        code, d, step = self.code, self.d, self.step
        s = {0: u[0], d + 1: self.bound} | {i: u[i] - self.offsets[i - 1] for i in range(2, d + 1)}
        # The shifted row may be shorter than the nest's, or lie outside the source altogether.
        size = code.greatest(code.choose(code.less(0, self.start), s[2] + 1 if d else 1, 0), 0)
        for axis in range(2, d + 1):
            size = code.choose(code.less(s[axis + 1], s[axis]), 0, size)
        row, operations = _row_start(self.start, s, self.axes), self.operations(s)
        offset = self.offsets[0] if d else code.constant(0)

        def gather(total: str, column: _Column) -> None:
            s_1 = column.index - offset
            if 1 not in self.axes:
                value = code.load(row)
            elif self.axes == (1,) and d > 1:
                value = code.load(column.shared(row, s_1, False))
            else:
                value = code.load(row + (size - 1 - s_1 if step.mirrored else s_1))
            if step.takes_value:
                value = code.add(value, code.load(total))
            for operation in operations:
                value = operation(value, s_1, column)
            self.add_weighted(total, value, self.begins or step.takes_value)

        def where_defined(total: str, column: _Column) -> None:
            if column.interior:
                gather(total, column)
            else:
                with code.when(code.within(column.index - offset, size)):
                    gather(total, column)

        stream = row if len(self.axes) == d else None
        return _Action(where_defined, reads=(offset, offset + size), stream=stream)


class _Scattering(_Step):
    def _cell(self, u: Coordinates, along_row: bool, start: Int) -> Int:
        """Add the parts of the target's cell number that do, or do not, change along a row."""
        for number, (axis, offset) in enumerate(zip(self.axes, self.offsets, strict=True), 1):
            if (axis == 1 and self.d > 0) == along_row:
                start += _before(number, u[axis] + offset)
        return start

    def in_row(self, u: Coordinates) -> _Action:
        code, operations, row = self.code, self.operations(u), self._cell(u, False, self.start)
        # If the whole row goes to one cell, it is summed first.
        row_sum = None if 1 in self.axes and self.d else code.variable()

        def scatter(total: str, column: _Column) -> None:
            value = code.load(total)
            for operation in operations:
                value = operation(value, column.index, column)
            if row_sum:
                code.add_to(row_sum, value)
            else:
                self.add_weighted(self._cell({1: column.index}, True, row), value)

        def end() -> None:
            if row_sum:
                self.add_weighted(row, code.load(row_sum))

        return _Action(scatter, end)
