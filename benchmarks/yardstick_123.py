"""A yardstick for the last stage: the avoiders of 123 with python-flint alone, one term a line.

python benchmarks/yardstick_123.py N

It inverts the series 1 - z + z^3/3! - z^4/4! + ... over the rationals (David and Barton, 1962).
"""

import sys
from math import factorial

from flint import ctx, fmpq_series, fmpz


def avoiders(n):
    ctx.cap = n + 1
    scale, numerators = fmpz(1), []
    for m in range(n, -1, -1):
        numerators.append(scale * (1, -1, 0)[m % 3])
        scale *= m
    inverse = 1 / fmpq_series(numerators[::-1], factorial(n), prec=n + 1)
    numerator, denominator, scale = inverse.numer().coeffs(), inverse.denom(), fmpz(1)
    for m in range(n + 1):
        common = denominator.gcd(m or 1)
        denominator, scale = denominator // common, scale * ((m or 1) // common)
        yield numerator[m] * scale // denominator


if __name__ == "__main__":
    for term in avoiders(int(sys.argv[1])):
        print(term)
