"""Compiled loops that turn values at many points into polynomials, modulo eight primes."""

from cwilf.evaluate.lanes import add, compiled, load, multiply, one, store, subtract, zero


@compiled
def from_clusters(
    primes: int,
    clusters: int,
    counts: int,
    row: int,
    grades: int,
    width: int,
    start: int,
    stop: int,
) -> None:
    """P_n = n P_(n-1) + sum of C(n, r) C_r P_(n-r). The row of binomials carries over.

    Grades add up as powers do. Each takes `width` cells of `clusters` and of `counts`.
    """
    p = load(primes)
    for n in range(start, stop):
        store(row + n, one())
        for r in range(n - 1, 0, -1):
            store(row + r, add(load(row + r), load(row + r - 1), p))
        for grade in range(grades):
            cell = counts + grade * width + n
            total = zero() if grade else one()
            if n:
                total = multiply(load(row + 1), load(cell - 1), p)
            for part in range(0, (grade + 1) * width, width):
                for r in range(1, n + 1):
                    ways = multiply(load(row + r), load(clusters + part + r), p)
                    total = add(total, multiply(ways, load(cell - part - r), p), p)
            store(cell, total)


@compiled
def interpolate(primes: int, values: int, points: int, stride: int, scales: int) -> None:
    """Replace values at 0, 1, 2, ... by coefficients, in place. `scales` holds each 1/j!."""
    p = load(primes)
    for j in range(1, points):
        for cell in range(values + (points - 1) * stride, values + (j - 1) * stride, -stride):
            store(cell, subtract(load(cell), load(cell - stride), p))
    node = zero()
    for j in range(points):
        store(values + j * stride, multiply(load(values + j * stride), load(scales + j), p))
        node = add(node, one(), p)
    # Horner's rule in the basis of falling factorials.
    for j in range(points - 1, 0, -1):
        node = subtract(node, one(), p)
        if j < points - 1:
            for cell in range(values + j * stride, values + (points - 1) * stride, stride):
                store(cell, subtract(load(cell), multiply(node, load(cell + stride), p), p))
