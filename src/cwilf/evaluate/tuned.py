"""The tuned evaluator: a network, run modulo a batch of eight primes."""

from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import Any

import numpy as np

from cwilf.evaluate import kernel, polynomials
from cwilf.evaluate.cost import CELL_BYTES, LANES, operations
from cwilf.evaluate.network import ORIGIN, Network
from cwilf.evaluate.tape import Tape

_CHUNK = 3e7  # operations between two reports, which are also where a run can stop


class Cells:
    """Memory for the kernels, aligned to a cell."""

    def __init__(self, count: int) -> None:
        raw = np.empty((count + 1) * LANES, np.uint64)
        skip = -raw.ctypes.data % CELL_BYTES // 8
        self.array = raw[skip : skip + count * LANES].reshape(count, LANES)
        self.address: int = (raw.ctypes.data + 8 * skip) // CELL_BYTES


def residues(
    network: Network,
    n: int,
    degrees: Sequence[int],
    grades: int,
    invert: bool,
    primes: Sequence[int],
    report: Callable[[float], None],
) -> bytes:
    """The totals as polynomials of at most these degrees, in little-endian 64-bit words.

    They are indexed [prime, length, power of t_0, power of t_1, ..., grade]. With `invert`, the
    totals of the network are cluster numbers, and the result is P_n.
    """
    machine = _Machine(network, n, primes)
    shape, size = [degree + 1 for degree in degrees], grades * (n + 1)
    values, totals, row = Cells(prod(shape) * size), Cells(size), Cells(n + 1)
    totals.array[:] = 0
    done = 0

    def report_point(part: float) -> None:
        report((done + part) / prod(shape))

    for done, point in enumerate(product(*map(range, shape))):
        found = machine.run(point, report_point)
        totals.array[: len(found)] = found
        values.array[done * size : (done + 1) * size] = totals.array
        chunk = int(_CHUNK) // (4 * size * grades) + 1
        for start in range(0, n + 1, chunk) if invert else ():
            cells = (machine.address, totals.address, values.address + done * size, row.address)
            polynomials.from_clusters(*cells, grades, n + 1, start, min(start + chunk, n + 1))
            report_point(1.0)
    if shape:
        _interpolate(machine.address, values, shape, size, primes, report)
    return bytes(values.array.reshape(-1, n + 1, LANES).T.astype("<u8", copy=False).tobytes())


def columns(batches: Sequence[bytes], primes: int, start: int, stop: int) -> Any:
    """Some of the values in the results of `residues`, as an array with one row a prime."""
    needed = batches[: -(-primes // LANES)]
    return np.concatenate(
        [np.frombuffer(b, "<u8").reshape(LANES, -1)[:, start:stop] for b in needed]
    )


def _interpolate(
    header: int,
    values: Cells,
    shape: Sequence[int],
    size: int,
    primes: Sequence[int],
    report: Callable[[float], None],
) -> None:
    scales = Cells(max(shape))
    scales.array[0] = 1
    for j in range(1, max(shape)):
        pairs = zip(scales.array[j - 1].tolist(), primes, strict=True)
        scales.array[j] = [scale * pow(j, -1, p) % p for scale, p in pairs]
    for axis, points in enumerate(shape):
        stride = prod(shape[axis + 1 :]) * size
        for outer, inner in product(range(prod(shape[:axis])), range(stride)):
            line = values.address + outer * points * stride + inner
            polynomials.interpolate(header, line, points, stride, scales.address)
            report(1.0)


class _Machine:
    """A tape with its memory."""

    def __init__(self, network: Network, n: int, primes: Sequence[int]) -> None:
        self.tape, self.primes = Tape(network, n), primes
        self.memory = Cells(self.tape.cells)
        self.address = self.memory.address
        self.memory.array[kernel.PRIMES] = primes
        self.memory.array[self.tape.place[0, ORIGIN]] = 1
        kernel.pascal(self.address, self.tape.binomials, self.tape.fills, n + 1)
        self.coordinates = np.zeros(len(self.tape.size) + 2, np.int64)
        self.chunk = max(1, int(_CHUNK * n / (1 + operations(network, n) * len(self.tape.size))))

    def run(self, point: Sequence[int], report: Callable[[float], None]) -> Any:
        tape, cells = self.tape, self.memory.array
        for weight, cell in tape.weights.items():
            value = weight.at(point)
            cells[cell] = [value % p for p in self.primes]
        results = cells[tape.results.start : tape.results.stop]
        results[:] = 0
        power = 1 + max(node.axes for node in tape.network.nodes)
        for start in range(0, tape.n + 1, self.chunk):
            stop = min(start + self.chunk, tape.n + 1)
            kernel.run(self.address, start, stop, *tape.tables, self.coordinates)
            report((stop / (tape.n + 1)) ** power)
        return results
