"""Generate the few routines that every job shares. Their arguments are numbers of cells.

Each takes six arguments, whether it needs them or not, so that `perform` can call any of them.
"""

import ctypes

from cwilf.evaluate.code import Code, Vectors

ARGUMENTS = 6
# A compiled routine, by its address. The addresses of the memory and the table come first.
Function = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * (2 + ARGUMENTS))
_ALL_SLICES = 2**40


def perform(vectors: Vectors) -> Code:
    """Make the calls that the table lists from `first` on, each as an address and its arguments."""
    code = Code(vectors, ARGUMENTS)
    first, calls, *_ = code.arguments
    with code.loop(calls) as i:
        address, *arguments = (
            code.table(first + i * (ARGUMENTS + 1) + j) for j in range(ARGUMENTS + 1)
        )
        code.call(address, arguments)
    return code


def program(vectors: Vectors) -> Code:
    """For each length that the table lists, call each nest that it lists by address and record."""
    code = Code(vectors, ARGUMENTS)
    lengths, length_count, nests, nest_count, *_ = code.arguments
    with code.loop(length_count) as step, code.loop(nest_count) as i:
        entry, n = nests + i * 2, code.table(lengths + step)
        code.call(code.table(entry), [code.table(entry + 1), n, 0, _ALL_SLICES])
    return code


def tandem(vectors: Vectors) -> Code:
    """It is called as a nest is, and lets two nests take turns. Its record names them."""
    code = Code(vectors, 4)
    record, n, *_ = code.arguments
    address, first, second, slices, lag = (code.table(record + i) for i in range(5))
    with code.loop((n + lag) // slices + 1) as turn:
        for nest in (first, second):
            code.call(address, [nest, n, turn * slices, slices])
    return code


def pascal(vectors: Vectors) -> Code:
    """Write C(g + j, j) at table + j * width + g, for each j below `rows`."""
    code = Code(vectors, ARGUMENTS)
    table, rows, width, *_ = code.arguments
    with code.loop(width) as g:
        code.store(table + g, code.splat(1))
    with code.loop(rows - 1) as j:
        above, running = table + j * width, code.variable()
        with code.loop(width) as g:
            code.store(above + width + g, code.add_to(running, code.load(above + g)))
    return code


def scale(vectors: Vectors) -> Code:
    """target[i * stride] = source[i] * factors[i * factor_stride]"""
    code = Code(vectors, ARGUMENTS)
    target, stride, source, factors, factor_stride, count = code.arguments
    with code.loop(count) as i:
        factor = code.load(factors + i * factor_stride)
        code.store(target + i * stride, code.multiply(code.load(source + i), factor))
    return code


def products(vectors: Vectors) -> Code:
    """Turn `count` cells, which lie `stride` apart, into their running products."""
    code = Code(vectors, ARGUMENTS)
    first, stride, count, *_ = code.arguments
    with code.loop(count - 1) as i:
        cell = first + i * stride
        code.store(cell + stride, code.multiply(code.load(cell), code.load(cell + stride)))
    return code


def clear(vectors: Vectors) -> Code:
    """Set `count` cells to 0."""
    code = Code(vectors, ARGUMENTS)
    first, count, *_ = code.arguments
    with code.loop(count) as i:
        code.store(first + i, code.splat(0))
    return code


def add_rows(vectors: Vectors) -> Code:
    """Add the first `count` cells of so many rows to those of other rows."""
    code = Code(vectors, ARGUMENTS)
    target, target_width, source, source_width, rows, count = code.arguments
    with code.loop(rows) as row, code.loop(count) as i:
        code.add_to(target + row * target_width + i, code.load(source + row * source_width + i))
    return code


def combine_rows(vectors: Vectors) -> Code:
    """Add to a row each of so many rows times its factor."""
    code = Code(vectors, ARGUMENTS)
    target, source, factors, rows, width, _ = code.arguments
    with code.loop(rows) as row:
        factor = code.load(factors + row)
        with code.loop(width) as i:
            code.add_to(target + i, code.multiply(code.load(source + row * width + i), factor))
    return code


def interpolate(vectors: Vectors) -> Code:
    """Replace values at 0, 1, 2, ... by coefficients, in `lines` neighbouring lines of cells.

    This is Newton's interpolation. Repeated differences over j! are the coefficients in the basis
    of falling factorials, and Horner's rule multiplies those out. `inverses` holds each 1/j!, and
    `integers` each j.
    """
    code = Code(vectors, ARGUMENTS)
    first, lines, stride, points, inverses, integers = code.arguments
    with code.loop(lines) as line:
        values = first + line
        with code.loop(points) as j:
            with code.loop(points - j - 1, downward=True) as i:
                cell = values + (j + i) * stride
                code.add_to(cell + stride, code.load(cell), -1)
            cell = values + j * stride
            code.store(cell, code.multiply(code.load(cell), code.load(inverses + j)))
        with code.loop(points - 1, downward=True) as j, code.loop(points - j - 1) as i:
            cell = values + (j + i) * stride
            product = code.multiply_small(code.load(cell + stride), code.load(integers + j))
            code.add_to(cell, product, -1)
    return code
