"""The compiled loops that run a tape, modulo eight primes at once.

A block is a simplex of cells: e coordinates s_1 <= ... <= s_e <= bound, with s_1 innermost. It
has size[e, bound] cells, and a block with a lower bound is a prefix of it. Row j of `size` is
shifted by one, so that size[j, s] cells precede the first one with s_j = s.
"""

from typing import Any

from cwilf.evaluate.lanes import (
    Vector,
    add,
    compiled,
    load,
    multiply,
    multiply_small,
    one,
    prefetch,
    store,
    subtract,
    zero,
)

# Moves within a slab, and those across slabs: a slide, a slide left to the last pass, a fill.
MERGE, SPLIT, UP, DOWN, FILL, CARRY, LAST_CARRY, SCALE = range(8)
# How an edge reads its source.
WHOLE, SLAB, PREFIX = range(3)
# The cells at the start of memory.
PRIMES, HEADER = 0, 1
# Large arrays are bound by memory, so loops fetch `ahead`: the next row, or else this many cells.
_AHEAD = 96


@compiled
def _clear(target: int, cells: int, ahead: int) -> None:
    for i in range(cells):
        prefetch(target + i + ahead)
        store(target + i, zero())


@compiled
def _accumulate(
    target: int, source: int, cells: int, ahead: int, sign: int, weight: int, p: Vector
) -> None:
    """Add `sign` times the source, or with sign 0 the cell `weight` times the source."""
    if sign > 0:
        for i in range(cells):
            prefetch(source + i + ahead)
            store(target + i, add(load(target + i), load(source + i), p))
    elif sign < 0:
        for i in range(cells):
            prefetch(source + i + ahead)
            store(target + i, subtract(load(target + i), load(source + i), p))
    else:
        factor = load(weight)
        for i in range(cells):
            store(target + i, add(load(target + i), multiply(load(source + i), factor, p), p))


@compiled
def _row(kind: int, target: int, source: int, cells: int, ahead: int, p: Vector) -> None:
    """A move along s_1. Cells are paired first, to shorten the chain of dependent additions."""
    total = zero()
    if kind == SPLIT:
        total = load(source)
        for i in range(cells):
            store(target + i, total)
    elif kind == MERGE:
        for i in range(source, source + cells - 3, 4):
            pairs = add(add(load(i), load(i + 1), p), add(load(i + 2), load(i + 3), p), p)
            total = add(total, pairs, p)
        for i in range(source + cells - cells % 4, source + cells):
            total = add(total, load(i), p)
        store(target, total)
    else:
        i, way = (0, 1) if kind == UP else (cells - 1, -1)
        for _ in range(cells // 2):
            prefetch(source + i + ahead)
            prefetch(source + i + way + ahead)
            first, second = load(source + i), load(source + i + way)
            store(target + i, add(total, first, p))
            total = add(total, add(first, second, p), p)
            store(target + i + way, total)
            i += 2 * way
        if cells % 2:
            store(target + i, add(total, load(source + i), p))


@compiled
def _line(kind: int, target: int, source: int, axis: int, top: int, size: Any, p: Vector) -> None:
    """A move along a higher axis, for s_axis from 0 to `top`. Each step is a block of cells."""
    if kind == MERGE:
        _clear(target, size[axis - 1, top + 1], 0)
    for step in range(top + 1):
        s = top - step if kind == DOWN else step
        start, cells = size[axis, s], size[axis - 1, s + 1]
        if kind == MERGE:
            for i in range(cells):
                store(target + i, add(load(target + i), load(source + start + i), p))
            continue
        shared, neighbour = 0, 0
        if kind == UP and step:
            shared, neighbour = size[axis - 1, s], target + size[axis, s - 1]
        elif kind == DOWN and step:
            shared, neighbour = cells, target + start + cells
        cell, into = source if kind == SPLIT else source + start, target + start
        for i in range(shared):
            store(into + i, add(load(cell + i), load(neighbour + i), p))
        for i in range(shared, cells):
            store(into + i, load(cell + i))


@compiled
def _scale(
    target: int, source: int, cells: int, table: int, way: int, small: int, p: Vector
) -> None:
    """Multiply cell i by the cell table + way * i."""
    if small:
        for i in range(cells):
            store(target + i, multiply_small(load(source + i), load(table + way * i), p))
    else:
        for i in range(cells):
            store(target + i, multiply(load(source + i), load(table + way * i), p))


@compiled
def _slide_into(
    target: int, source: int, carry: int, cells: int, ahead: int, way: int, sign: int, p: Vector
) -> None:
    """Three passes in one: a carry if there is one, a slide along s_1, and adding to the target."""
    total, i = zero(), 0 if way > 0 else cells - 1
    for _ in range(cells):
        prefetch(source + i + ahead)
        value = load(source + i)
        if carry:
            value = add(value, load(carry + i), p)
            store(carry + i, value)
        total = add(total, value, p)
        if sign > 0:
            store(target + i, add(load(target + i), total, p))
        else:
            store(target + i, subtract(load(target + i), total, p))
        i += way


@compiled
def _advance(s: Any, low: int, high: int) -> bool:
    """Step s[low] <= ... <= s[high] <= s[high + 1] to the next cell, if there is one."""
    for j in range(low, high + 1):
        if s[j] < s[j + 1]:
            s[j] += 1
            return True
        s[j] = 0
    return False


@compiled
def run(
    memory: int,
    start: int,
    stop: int,
    place: Any,
    size: Any,
    sweeps: Any,
    edges: Any,
    steps: Any,
    placements: Any,
    scratch: Any,
    s: Any,
) -> None:
    """Compute the lengths from `start` up to `stop`. `cwilf.evaluate.tape` explains the tables."""
    p = load(memory + PRIMES)
    for n in range(start, stop):
        for k in range(len(sweeps)):
            node, d, base = sweeps[k, 0], sweeps[k, 1], sweeps[k, 2]
            if place[n, node] < 0:
                continue
            way, clears, slabs = sweeps[k, 3], sweeps[k, 4], n - base + 1 if sweeps[k, 3] else 1
            if clears == WHOLE:
                _clear(memory + place[n, node], size[d, n - base + 1], _AHEAD)
            for turn in range(slabs):
                top_gap = slabs - 1 - turn if way > 0 else turn
                if clears == SLAB:
                    outer = n - base - top_gap
                    ahead = way * (outer + 1) if d == 2 else _AHEAD
                    _clear(memory + place[n, node] + size[d, outer], size[d - 1, outer + 1], ahead)
                for j in range(sweeps[k, 5], sweeps[k, 6]):
                    length = n - edges[j, 2]
                    if length < 0 or place[length, edges[j, 0]] < 0:
                        continue
                    reads, e, total = edges[j, 3], edges[j, 4], length - edges[j, 5]
                    gap = top_gap - edges[j, 6]
                    bound = total - gap
                    if gap < 0 or bound < 0:
                        continue
                    block = memory + place[length, edges[j, 0]]
                    ahead = 0
                    if reads == SLAB:
                        block += size[e + 1, bound]
                        ahead = way * (bound + 1) if e == 1 else _AHEAD

                    side = carry = 0
                    for m in range(edges[j, 7], edges[j, 8]):
                        kind, i, cell = steps[m, 0], steps[m, 1], memory + steps[m, 2]
                        cells = size[e, bound + 1]
                        if kind in (CARRY, LAST_CARRY):
                            if way > 0:
                                _clear(cell + size[e, bound], cells - size[e, bound], 0)
                            elif gap == 0:
                                _clear(cell, cells, 0)
                            if kind == CARRY:
                                _accumulate(cell, block, cells, ahead, 1, cell, p)
                                block, ahead = cell, 0
                            else:
                                carry = cell
                            continue
                        result = into = memory + scratch[side]
                        side = 1 - side
                        if kind == SCALE:
                            _scale(into, block, cells, cell + gap, 0, steps[m, 3], p)
                            block, ahead = result, 0
                            continue
                        # The lines of the move are numbered by the coordinates above it.
                        before = i if kind in (SPLIT, FILL) else i + 1
                        after = i if kind in (MERGE, FILL) else i + 1
                        if kind == FILL and i == 0:
                            before = after = min(e, 1)
                        for c in range(before + 1, e + 1):
                            s[c] = 0
                        s[e + 1] = bound
                        while True:
                            top = s[before + 1]
                            if kind == FILL and i == 0:
                                # Gap 0 is s_1, so this takes a whole row.
                                at, cells = (0, top + 1) if e else (bound, 1)
                                _scale(into, block, cells, cell + at, 1, steps[m, 3], p)
                            elif kind == FILL and i == 1:
                                _scale(into, block, top + 1, cell + top, -1, steps[m, 3], p)
                            elif kind == FILL:
                                for c in range(top + 1):
                                    at, cells = size[i, c], size[i - 1, c + 1]
                                    table = cell + top - c
                                    _scale(into + at, block + at, cells, table, 0, steps[m, 3], p)
                            elif i == 0:
                                _row(kind, into, block, top + 1, ahead, p)
                            else:
                                _line(kind, into, block, i + 1, top, size, p)
                            block += size[before, top + 1]
                            into += size[after, top + 1]
                            if not _advance(s, before + 1, e):
                                break
                        block, ahead, e = result, 0, e + after - before

                    # Add the block to the target, a row at a time if rows stay rows.
                    by_rows, sign = edges[j, 11], edges[j, 12]
                    weight, slide = memory + edges[j, 13], edges[j, 14]
                    for c in range(e + 1):
                        s[c] = 0
                    s[e + 1], s[e + 2] = bound, total
                    while True:
                        cell = memory + place[n, edges[j, 1]]
                        for c in range(edges[j, 10]):
                            row = edges[j, 9] + c
                            cell += size[c + 1, s[placements[row, 0]] + placements[row, 1]]
                        cells = s[2] + 1 if by_rows else 1
                        if slide:
                            _slide_into(cell, block, carry, cells, ahead, slide, sign, p)
                            carry += cells if carry else 0
                        else:
                            _accumulate(cell, block, cells, ahead, sign, weight, p)
                        block += cells
                        if not _advance(s, 1 + by_rows, e):
                            break


@compiled
def pascal(memory: int, table: int, rows: int, width: int) -> None:
    """Write C(g + j, j) at table + (j - 1) * width + g, for j from 1 to `rows`."""
    p = load(memory + PRIMES)
    for j in range(rows):
        total = zero()
        for cell in range(memory + table + j * width, memory + table + (j + 1) * width):
            total = add(total, load(cell - width) if j else one(), p)
            store(cell, total)
