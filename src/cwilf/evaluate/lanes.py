"""Vectors of eight residues, one for each of eight primes, as a type that Numba knows.

The arithmetic is written as portable LLVM vector code: one instruction with AVX-512, and two or
four with AVX2 or NEON. Each prime is 2^62 - e with e < 2^24, and each residue is below its prime.
Addresses count cells of 64 bytes.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic, models, register_model

from cwilf.evaluate.cost import LANES

Vector = Any
_F = TypeVar("_F", bound=Callable[..., Any])
_LLVM = ir.VectorType(ir.IntType(64), LANES)


class _VectorType(numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="cwilf_lanes")


_VECTOR, _INT = _VectorType(), numba.types.int64
register_model(_VectorType)(lambda dmm, kind: models.PrimitiveModel(dmm, kind, _LLVM))


def compiled(function: _F) -> _F:
    """Compile on first call, and keep the code on disk if there is a place to write it."""
    try:
        return cast(_F, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(_F, numba.njit(nogil=True, error_model="numpy")(function))


def _operation(signature: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return emit(builder, *arguments) or context.get_dummy_value()

    # Numba reads the number of arguments from the function that types them.
    typers = (
        lambda context: (signature, generate),
        lambda context, a: (signature, generate),
        lambda context, a, b: (signature, generate),
        lambda context, a, b, c: (signature, generate),
    )
    return cast(Callable[..., Any], intrinsic(typers[len(signature.args)]))


def _all(value: int) -> Any:
    return ir.Constant(_LLVM, [value] * LANES)


def _pointer(b: Any, cell: Any) -> Any:
    return b.inttoptr(b.shl(cell, ir.Constant(cell.type, 6)), _LLVM.as_pointer())


def _store(b: Any, cell: Any, value: Any) -> None:
    b.store(value, _pointer(b, cell), align=64)


def _prefetch(b: Any, cell: Any) -> None:
    byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
    hint = b.module.declare_intrinsic(
        "llvm.prefetch", [byte], ir.FunctionType(ir.VoidType(), [byte, word, word, word])
    )
    b.call(hint, [b.bitcast(_pointer(b, cell), byte), word(0), word(2), word(1)])


def _least(b: Any, x: Any, y: Any) -> Any:
    return b.select(b.icmp_unsigned("<", x, y), x, y)


def _add(b: Any, x: Any, y: Any, p: Any) -> Any:
    total = b.add(x, y)
    return _least(b, total, b.sub(total, p))


def _subtract(b: Any, x: Any, y: Any, p: Any) -> Any:
    difference = b.sub(x, y)
    return _least(b, difference, b.add(difference, p))


def _halves(b: Any, x: Any) -> tuple[Any, Any]:
    return b.lshr(x, _all(31)), b.and_(x, _all(2**31 - 1))


def _times(b: Any, x: Any, y: Any) -> Any:
    """The masks tell LLVM that a product of 32-bit numbers is enough."""
    return b.mul(b.and_(x, _all(2**32 - 1)), b.and_(y, _all(2**32 - 1)))


def _multiply_small(b: Any, x: Any, y: Any, p: Any) -> Any:
    """For y < 2^30. The sum is below 2^61 + 2^62 + 2^54, which is less than 2p."""
    x1, x0 = _halves(b, x)
    h1, h0 = _halves(b, _times(b, x1, y))
    total = b.add(_times(b, x0, y), b.shl(h0, _all(31)))
    return _add(b, total, _times(b, h1, b.sub(_all(2**62), p)), p)


def _multiply(b: Any, x: Any, y: Any, p: Any) -> Any:
    """Multiply by 31-bit halves, and fold the top back with 2^62 = e. No sum reaches 2^64."""
    halves, times = partial(_halves, b), partial(_times, b)
    e = b.sub(_all(2**62), p)
    (x1, x0), (y1, y0) = halves(x), halves(y)
    m1, m0 = halves(b.add(times(x1, y0), times(x0, y1)))
    h1, h0 = halves(b.add(times(x1, y1), m1))
    k1, k0 = halves(times(h1, e))
    total = b.add(times(x0, y0), b.shl(b.add(m0, k0), _all(31)))
    total = b.add(total, times(b.add(h0, k1), e))
    return _add(b, b.and_(total, _all(2**62 - 1)), times(b.lshr(total, _all(62)), e), p)


_ARITHMETIC = _VECTOR(_VECTOR, _VECTOR, _VECTOR)
zero = _operation(_VECTOR(), lambda b: _all(0))
one = _operation(_VECTOR(), lambda b: _all(1))
load = _operation(_VECTOR(_INT), lambda b, cell: b.load(_pointer(b, cell), align=64))
store = _operation(numba.types.void(_INT, _VECTOR), _store)
prefetch = _operation(numba.types.void(_INT), _prefetch)
add = _operation(_ARITHMETIC, _add)
subtract = _operation(_ARITHMETIC, _subtract)
multiply = _operation(_ARITHMETIC, _multiply)
multiply_small = _operation(_ARITHMETIC, _multiply_small)
