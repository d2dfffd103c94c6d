import random
from math import factorial

import pytest
from flint import fmpq, fmpq_poly
from helpers import every
from hypothesis import given, settings
from hypothesis import strategies as st

import cwilf
from cwilf.growth import clusters
from cwilf.growth.fixed import Fixed, rounding

SETS = ["21", "123", "132", "1234", "2413", "1324", "12345", "214365", "13254", "UDU", "123 2143"]
SETS += ["1342", "132 231", "14253", "132 1423"]
SETS += [" ".join(random.Random(i).sample(every(4) + every(5)[::9], 3)) for i in range(12)]


@pytest.mark.parametrize("names", SETS)
def test_the_bound_exceeds_the_next_clusters_wherever_it_splits(names):
    patterns, far = clusters.unnested(cwilf.parse(names)), 26
    rows = cwilf.distribution(patterns, n=14).rows
    avoiders, doubled = ([sum(c * t**r for r, c in enumerate(row)) for row in rows] for t in (0, 2))
    every_cluster = list(map(sum, cwilf.clusters(patterns, n=far).rows))
    bounded = 0
    for size in range(2, 16):
        w = clusters.reciprocal(patterns, avoiders[:size], doubled[:size], 200)
        if clusters.has_one_sign(patterns):
            alone = clusters.reciprocal(patterns, avoiders[:size], None, 200)
            assert alone.tail(fmpq(1, 2)) == w.tail(fmpq(1, 2))
        for r in (fmpq(1, 10), fmpq(1, 2), fmpq(1), fmpq(3, 2)):
            if (bound := w.tail(r)) is not None:
                bounded += 1
                rest = range(size, far + 1)
                assert sum(every_cluster[n] * r**n / factorial(n) for n in rest) <= bound
    assert bounded


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.integers(-99, 99), min_size=1, max_size=9), st.integers(1, 40))
def test_fixed_point_stays_within_its_stated_rounding(numerators, sixteenths):
    exact, r = fmpq_poly(numerators) / 7, fmpq(sixteenths, 16)
    fixed, slack = Fixed.near(exact, 8), rounding(len(numerators), r, 8)
    assert 0 <= exact(r) - fixed.at(r) <= 2 * slack
    absolute = sum(abs(c) * r**n for n, c in enumerate(fixed.scaled.coeffs())) / fmpq(2**8)
    assert 0 <= fixed.majorant(r) - absolute < fmpq(1, 2**8)
