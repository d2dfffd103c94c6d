"""Fit a recurrence with constant coefficients to a sequence that is nearly a sum of powers.

The integrals of T^n f are sums of the n-th powers of the eigenvalues of T. So the characteristic
polynomial Q of a fitted recurrence has roots close to the largest eigenvalues, and Q(T) f is small.
This is Prony's method; Q is also the reversed denominator of a Padé approximant. Nothing here
is proved, and nothing needs to be: what is built from Q is checked exactly, or called an estimate.
"""

from collections.abc import Sequence
from math import exp, log

from flint import fmpq, fmpq_poly, fmpz_mat

_ORDER = 64  # the most roots
_SOLVED_BITS = 40_000  # the order times the precision; it keeps the linear algebra under a second
_SMALL_ORDER = 8  # allowed at any precision
_SPAN = 12  # terms over which a first ratio is averaged; most periods divide it
_NEWTON_STEPS = 40
_DIGITS_PER_TERM = 3  # no fit gains more


def working_bits(digits: int, terms: int) -> int:
    """Twice the bits of the digits, since the equations are ill-conditioned, and some to spare."""
    return 7 * min(digits, _DIGITS_PER_TERM * terms) + 200


def characteristic(terms: Sequence[fmpq], bits: int) -> fmpq_poly:
    """The monic Q of a recurrence that the last terms satisfy, to about so many bits.

    >>> characteristic([fmpq(n) for n in (1, 1, 2, 3, 5, 8)], 20)
    x^2 + (-1)*x + (-1)
    """
    scale = fmpq(2**bits) / (max(map(abs, terms[-2:])) or 1)
    highest = min(len(terms) // 2, _ORDER, max(_SOLVED_BITS // bits, _SMALL_ORDER))
    last = [(term * scale).floor() for term in terms[len(terms) - 2 * highest :]]
    for order in range(highest, 0, -1):
        used = last[-2 * order :]
        matrix = fmpz_mat([used[i : i + order] for i in range(order)])
        if matrix.rank() == order:
            solution = matrix.solve(fmpz_mat(order, 1, used[order:])).entries()
            return fmpq_poly([-_rounded(c, bits) for c in solution] + [1])
    return fmpq_poly([1])


def leading_root(polynomial: fmpq_poly, terms: Sequence[fmpq], bits: int) -> fmpq | None:
    """The positive root near the ratio of the last terms, if Newton's method finds one."""
    span = min(_SPAN, len(terms) // 2)
    if not span or terms[-1] * terms[-1 - span] <= 0:
        return None
    gain, slope = terms[-1] / terms[-1 - span], polynomial.derivative()
    root = fmpq(*exp((log(int(gain.p)) - log(int(gain.q))) / span).as_integer_ratio())
    for _ in range(_NEWTON_STEPS):
        if root <= 0 or not slope(root):
            return None
        step = polynomial(root) / slope(root)
        root = _rounded(root - step, bits)
        if abs(step) * 2 ** (bits // 2) < 1:
            return root if root > 0 else None
    return None


def in_integers(polynomial: fmpq_poly, bits: int) -> list[int]:
    """The coefficients times 2^bits, rounded down."""
    return [int((c * 2**bits).floor()) for c in polynomial.coeffs()]


def _rounded(x: fmpq, bits: int) -> fmpq:
    return fmpq((x * 2**bits).floor(), 2**bits)
