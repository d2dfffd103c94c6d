import pytest
from helpers import mixed_sets
from hypothesis import given

import cwilf
from cwilf.counting import sizes
from cwilf.counting.choice import avoiding, derive
from cwilf.evaluate import exact


@given(mixed_sets)
def test_the_bound_by_transitions_holds(members):
    system = derive(avoiding(cwilf.parse(members)), "cluster")
    largest = max(map(abs, exact.evaluate(system, 16)[0]))
    assert largest.bit_length() <= sizes.bits_by_transitions(system, 16, [])


@pytest.mark.parametrize("members", ["2413", "2143", "1234", "25314", "1243 2413"])
def test_the_bound_by_splitting_holds_and_is_close_where_clusters_are_many(members):
    clusters = list(map(sum, cwilf.clusters(members, n=90).rows))
    bits, true = (
        sizes.bits_by_splitting(cwilf.parse(members), clusters[:31], 90),
        max(clusters).bit_length(),
    )
    assert true <= bits
    assert bits < true + 60 or members in ("2143", "1234")
