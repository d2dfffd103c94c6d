"""The tuned evaluator: run a schedule modulo a batch of primes, and interpolate its totals."""

import ctypes
import mmap
from array import array
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from itertools import product
from math import prod

from cwilf.evaluate import loops, routines
from cwilf.evaluate.code import PRIMES, Code, Vectors
from cwilf.evaluate.compiler import compiler
from cwilf.evaluate.extrapolation import Extrapolation
from cwilf.evaluate.forced import decide
from cwilf.evaluate.nests import Nest, Tandem
from cwilf.evaluate.primes import root_of_unity
from cwilf.evaluate.renewal import Renewal
from cwilf.evaluate.schedule import Schedule
from cwilf.evaluate.solver import Call, Solver
from cwilf.work.jobs import Progress

_CHUNK = 30_000_000  # visits of cells between two reports, which are also where a job can stop


@dataclass(frozen=True)
class Task:
    """The totals of a schedule, as polynomials of at most these degrees."""

    schedule: Schedule
    degrees: Sequence[int]
    grades: int
    lanes: int  # the most primes that are taken at once
    lengths: Sequence[range]  # whose totals are kept
    renewal: Renewal | None = None  # if the totals of the schedule are the pieces of what is wanted
    blocks: Sequence[int] = ()  # for solving that
    extrapolation: Extrapolation | None = None  # of its one row of totals, in one variable
    has_minimum: bool | None = None
    # A batch that is done waits here for the next primes, since fresh memory is slow to get.
    idle: list["_Batch"] = field(default_factory=list, compare=False, repr=False)

    def __reduce__(self) -> tuple[object, ...]:
        """Another process gets the task without this one's batches."""
        return Task, tuple(getattr(self, each.name) for each in fields(self) if each.name != "idle")


def residues(task: Task, primes: Sequence[int], report: Progress) -> list[bytes]:
    """For each prime, 64-bit words indexed [length, power of t_0, power of t_1, ..., grade]."""
    rows: list[bytes] = []

    def report_batch(part: float) -> None:
        report(min((len(rows) + part * task.lanes) / len(primes), 1))

    # A transform needs a root of unity, which the primes of earlier versions lack.
    blocks = [block for block in task.blocks if all((p - 1) % (2 * block) == 0 for p in primes)]
    batch = None
    with suppress(IndexError):
        batch = task.idle.pop()
    if batch is None or batch.blocks != blocks:
        batch = _Batch(task, blocks)
    for start in range(0, len(primes), task.lanes):
        rows += batch.run(primes[start : start + task.lanes], report_batch)
    task.idle.append(batch)
    return rows


class _Batch:
    """The memory and the table for one batch of primes after another.

    No loop relies on what an earlier batch left, so the memory is never cleared as a whole.
    """

    def __init__(self, task: Task, blocks: Sequence[int]) -> None:
        # It keeps no reference to the task, so that its memory goes when the task does.
        self.schedule, self.lanes, self.grades = task.schedule, task.lanes, task.grades
        self.blocks, self.primes = blocks, list[int]()
        self.compiler = compiler()  # which owns the code that the table points to
        vectors = self.compiler.vectors(self.lanes)
        self.vectors = vectors._replace(has_minimum=decide(task.has_minimum, vectors.has_minimum))
        self.width, self.shape = self.schedule.n + 1, [degree + 1 for degree in task.degrees]
        self.stride = prod(self.shape) * task.grades  # the values of one length
        self.cells, self.table = self.schedule.cells, array("q", self.schedule.starts)
        self.longest = max([self.width, *self.shape])
        self.ones, self.integers, self.factorials, self.inverses = (
            self._allot(self.longest) for _ in range(4)
        )
        self.extrapolation = task.extrapolation
        if task.extrapolation:  # a row of powers, the factors, and a row of q_m for each point
            self.powers, self.differences = self._allot(self.width), self._allot(self.longest)
            self.quotients = self._allot(self.shape[0] * self.width)
        self.programs = [
            (self._list(program.lengths), self._list(self._entries(program.nests)))
            for program in self.schedule.programs
        ]
        self.solver, self.solution = None, range(0)
        answers, factors = range(self.schedule.total_rows), self.ones
        source = self.schedule.totals
        if task.renewal:
            rows, header = self.schedule.total_rows, len(self.table)
            self.solver = Solver(task.renewal, rows, self.width, blocks, self._allot, header)
            self._list(self.solver.table())
            self.solution = self._script(self.solver.calls(source, self.inverses, self.ones))
            answers, source, factors = task.renewal.answers, self.solver.unknowns, self.factorials
        self.kept, self.values = sum(map(len, task.lengths)), self.cells
        self.keeping = []  # the arguments of `scale` that move the answers among the values
        for lengths in task.lengths:
            target = self._allot(len(lengths) * self.stride)
            for grade, row in enumerate(answers):
                cell, factor = source + row * self.width + lengths.start, factors + lengths.start
                self.keeping.append((target + grade, self.stride, cell, factor, 1, len(lengths)))
        self.memory = _zeroed(self.cells * 8 * self.lanes)
        self.words = memoryview(self.memory).cast("Q")
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self.memory))
        self.functions: dict[Callable[[Vectors], Code], Callable[..., None]] = {}

    def _allot(self, cells: int) -> int:
        self.cells += cells
        return self.cells - cells

    def _list(self, numbers: Iterable[int]) -> int:
        """Add numbers to the table, and return where they begin."""
        start = len(self.table)
        self.table.extend(numbers)
        return start

    def _entries(self, nests: Sequence[Nest | Tandem]) -> list[int]:
        """For each nest, the address of its code and the index of its record."""
        entries = []
        for nest in nests:
            if isinstance(nest, Tandem):
                address, first, _, second = self._entries([nest.first, nest.second])
                lag = nest.first.own.base - nest.second.own.base
                record = self._list([address, first, second, nest.slices, lag])
                entries += [self.compiler.address(routines.tandem, self.vectors), record]
            else:
                address = self.compiler.address(loops.nest, nest.shape, self.vectors)
                entries += [address, self._list(nest.record())]
        return entries

    def _script(self, calls: Iterable[Call]) -> range:
        """List the calls for `routines.perform`, and return where each begins."""
        start = len(self.table)
        for routine, arguments in calls:
            unused = [0] * (routines.ARGUMENTS - len(arguments))
            self._list([self.compiler.address(routine, self.vectors), *arguments, *unused])
        return range(start, len(self.table), routines.ARGUMENTS + 1)

    def _call(self, routine: Callable[[Vectors], Code], *arguments: int) -> None:
        """ctypes lets other threads run during a call."""
        if routine not in self.functions:
            self.functions[routine] = routines.Function(
                self.compiler.address(routine, self.vectors)
            )
        unused = [0] * (routines.ARGUMENTS - len(arguments))
        self.functions[routine](self.address, self.table.buffer_info()[0], *arguments, *unused)

    def _row(self, cell: int, count: int = 1) -> memoryview:
        return self.words[cell * self.lanes : (cell + count) * self.lanes]

    def _put(self, cell: int, values: Iterable[int], copies: int = 1) -> None:
        words = array("Q", values) * copies
        self._row(cell, len(words) // self.lanes)[:] = words

    def _put_integer(self, cell: int, value: int) -> None:
        self._put(cell, [value % p for p in self.primes])

    def run(self, primes: Sequence[int], report: Progress) -> list[bytes]:
        """The residues for each prime. If there are too few, the last takes the spare lanes."""
        self.primes = [*primes, *[primes[-1]] * (self.lanes - len(primes))]
        self._tables()
        done, points = 0, prod(self.shape)

        def report_point(part: float = 1.0) -> None:
            report((done + part) / points)

        for done, point in enumerate(product(*map(range, self.shape))):
            if not self.extrapolation or done < self.extrapolation.points:
                self._totals(point, report_point)
            if self.extrapolation and done > self.extrapolation.root:
                self._extrapolate(self.extrapolation, done)
            self._solve(report_point)
            for target, *others in self.keeping:
                self._call(routines.scale, target + done * self.grades, *others)
        self._interpolate(report_point)
        values = self._row(self.values, self.kept * self.stride)
        return [values[lane :: self.lanes].tobytes() for lane in range(len(primes))]

    def _tables(self) -> None:
        """The primes, the binomial coefficients, j, j!, 1/j! and the roots of unity."""
        schedule, primes, size = self.schedule, self.primes, self.longest
        self._put(PRIMES, primes)
        self._put_integer(schedule.origin, 1)
        self._call(routines.pascal, schedule.binomials, schedule.binomial_rows, self.width)
        self._call(routines.pascal, self.ones, 2, size)  # which puts j + 1 among the integers
        if self.solver or self.shape:
            self._row(self.inverses, size)[:] = self._row(self.integers, size)
            for row, first in ((self.factorials, 1), (self.integers, 0)):
                self._row(row + 1, size - 1)[:] = self._row(self.inverses, size - 1)
                self._put_integer(row, first)
            self._call(routines.products, self.factorials, 1, size)
            last = zip(self._row(self.factorials + size - 1), primes, strict=True)
            self._put(self.inverses + size - 1, [pow(value, -1, p) for value, p in last])
            self._call(routines.products, self.inverses + size - 1, -1, size)
        for j, factor in enumerate(self.extrapolation.factors() if self.extrapolation else ()):
            self._put_integer(self.differences + j, factor)
        if self.solver and (order := self.solver.order):
            self._put_integer(self.solver.roots, 1)
            self._put(self.solver.roots + 1, [root_of_unity(order, p) for p in primes], order)
            self._call(routines.products, self.solver.roots, 1, order + 1)
            for level in self.solver.levels:
                self._put(level.divisor, [pow(2 * level.block, -1, p) for p in primes])

    def _totals(self, point: Sequence[int], report: Progress) -> None:
        schedule = self.schedule
        for weight, cell in schedule.weights.items():
            self._put_integer(cell, weight.at(point))
        chunk = 1 + _CHUNK * self.width // (1 + schedule.visits * (schedule.axes + 1))
        for (lengths, nests), (listed, entries) in zip(
            schedule.programs, self.programs, strict=True
        ):
            for start in range(0, len(lengths), chunk):
                count = min(chunk, len(lengths) - start)
                self._call(routines.program, listed + start, count, entries, len(nests))
                report(((lengths[start + count - 1] + 1) / self.width) ** (schedule.axes + 1))

    def _extrapolate(self, known: Extrapolation, t: int) -> None:
        """Keep each q_m(t) of the totals. Past the evaluated points, go the other way."""
        width, totals, evaluated = self.width, self.schedule.totals, t < known.points
        base = [pow(t - known.root, -1 if evaluated else 1, p) for p in self.primes]
        period = array("Q", [1] * (known.span - 1) * self.lanes + base)
        self._put_integer(self.powers, 1)
        self._put(self.powers + 1, (period * width)[: (width - 1) * self.lanes])
        self._call(routines.products, self.powers, 1, width)
        row = self.quotients + t * width
        if evaluated:
            self._call(routines.scale, row, 1, totals, self.powers, 1, width)
            return
        before = row - known.terms * width
        self._call(routines.clear, row, width)
        self._call(routines.combine_rows, row, before, self.differences, known.terms, width)
        self._call(routines.scale, totals, 1, row, self.powers, 1, width)

    def _solve(self, pause: Callable[[], None]) -> None:
        if self.solver:
            # No call does more than all the links for one block, over the whole width.
            work = len(self.solver.renewal.links) * (self.solver.order or self.width) * 16
            chunk = 1 + _CHUNK // (1 + work)
            for start in range(0, len(self.solution), chunk):
                calls = self.solution[start : start + chunk]
                self._call(routines.perform, calls.start, len(calls))
                pause()

    def _interpolate(self, pause: Callable[[], None]) -> None:
        for axis, points in enumerate(self.shape):
            inner = prod(self.shape[axis + 1 :]) * self.grades
            for first in range(self.values, self.values + self.kept * self.stride, points * inner):
                tables = self.inverses, self.integers
                self._call(routines.interpolate, first, inner, inner, points, *tables)
                pause()


def _zeroed(size: int) -> mmap.mmap:
    """Private memory, in large pages where the system has them."""
    try:
        memory = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except (OSError, OverflowError):
        raise MemoryError from None
    with suppress(AttributeError, OSError):
        memory.madvise(mmap.MADV_HUGEPAGE)
    return memory
