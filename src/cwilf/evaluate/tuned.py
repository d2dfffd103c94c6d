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
    primes: Sequence[int],
    point: Sequence[int],
    report: Callable[[float], None],
) -> Any:
    """The totals at one point, as an array [prime, grade, length]."""
    machine = _Machine(network, n, primes)
    return machine.run(point, report).T.reshape(LANES, -1, n + 1).copy()


def coefficients(
    network: Network,
    n: int,
    primes: Sequence[int],
    degrees: Sequence[int],
    clusters: bool,
    report: Callable[[float], None],
) -> Any:
    """The totals as polynomials of at most these degrees: [prime, power, power, ..., length].

    With `clusters`, the totals are cluster numbers, and the result is P_n.
    """
    machine = _Machine(network, n, primes)
    shape = [degree + 1 for degree in degrees]
    values, row = Cells(prod(shape) * (n + 1)), Cells(n + 1)
    for i, point in enumerate(product(*map(range, shape))):
        totals = machine.run(point, lambda part, i=i: report((i + part) / prod(shape)))  # type: ignore[misc]
        if not clusters:
            values.array[i * (n + 1) : (i + 1) * (n + 1)] = totals
            continue
        source, target = machine.address + machine.tape.totals[0], values.address + i * (n + 1)
        chunk = int(_CHUNK) // (8 * n + 8) + 1
        for start in range(0, n + 1, chunk):
            stop = min(start + chunk, n + 1)
            polynomials.from_clusters(machine.address, source, target, row.address, start, stop)
            report((i + 1) / prod(shape))
    scales = Cells(max(shape))
    scales.array[0] = 1
    for j in range(1, max(shape)):
        pairs = zip(scales.array[j - 1].tolist(), primes, strict=True)
        scales.array[j] = [scale * pow(j, -1, p) % p for scale, p in pairs]
    for axis, points in enumerate(shape):
        stride = prod(shape[axis + 1 :]) * (n + 1)
        for outer, inner in product(range(prod(shape[:axis])), range(stride)):
            line = values.address + outer * points * stride + inner
            polynomials.interpolate(machine.address, line, points, stride, scales.address)
            report(1.0)
    return values.array.T.reshape(LANES, *shape, n + 1).copy()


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
