from dataclasses import replace
from itertools import combinations, pairwise
from math import comb, factorial

import pytest
from helpers import every, mixed_sets
from hypothesis import given

import cwilf
from cwilf.checker import posets


@pytest.mark.parametrize(("k", "number"), [(1, 1), (2, 1), (3, 2), (4, 7), (5, 25), (6, 92)])
def test_the_published_numbers_of_classes(k, number):  # OEIS A262480
    found = cwilf.classify(k)
    assert found.lower_bound == found.upper_bound == number
    assert sorted(str(m) for c in found.classes for m in c.members) == every(k)
    for first, second in pairwise(found.classes):
        assert first.growth > second.growth and first.ranked_by == "growth"
        n = first.differs_at
        assert first.terms[:n] == second.terms[:n] and first.terms[n] != second.terms[n]
    for wilf_class in found.classes:
        assert wilf_class.strong == "proved"
        for member in wilf_class.members:
            assert cwilf.compare(wilf_class.members[0], member, n=0).strong


@pytest.mark.slow
@pytest.mark.parametrize(("k", "number"), [(7, 329), (8, 1330)])
def test_the_bounds_meet_and_verify_past_the_published_lengths(k, number):
    found = cwilf.classify(k)
    assert found.lower_bound == found.upper_bound == number
    assert {c.strong for c in found.classes} == {"proved"}
    assert f"exactly {number}" in cwilf.verify(found).claim


@pytest.mark.parametrize(
    "pair", [("123546", "124536"), ("123645", "124635"), ("132465", "142365"), ("154263", "165243")]
)
def test_what_the_overlap_criterion_misses(pair):
    found = cwilf.compare(*pair)
    assert found.status == "proved" and "strongly" in cwilf.verify(found).claim
    assert cwilf.clusters(pair[0], n=30).rows == cwilf.clusters(pair[1], n=30).rows


@pytest.mark.slow
def test_the_poset_induction_never_joins_different_cluster_numbers():
    members = [p for p in cwilf.parse(every(6)) if len(p.overlaps()) > 1]
    rows = {p: cwilf.clusters(p, n=17).rows for p in members}
    joined = [(p, q) for p, q in combinations(members, 2) if posets.isomorphic(p, q)]
    assert joined and all(rows[p] == rows[q] for p, q in joined)


@pytest.mark.parametrize(
    ("k", "size"), [(3, 2), (3, 3), (3, 6), pytest.param(4, 2, marks=pytest.mark.slow)]
)
def test_classes_of_sets_agree_with_their_counts_and_distributions(k, size):
    found = cwilf.classify(k, size=size, n=14)
    assert sum(len(c.members) for c in found.classes) == comb(factorial(k), size)
    assert len({c.terms for c in found.classes}) == found.lower_bound <= found.upper_bound
    for wilf_class in found.classes:
        assert {tuple(cwilf.count(m, n=14)) for m in wilf_class.members} == {wilf_class.terms}
        rows = {cwilf.distribution(m, n=14).rows for m in wilf_class.members}
        assert (wilf_class.strong == "refuted") == (len(rows) > 1)
        assert wilf_class.asymptotics.certified or wilf_class.ranked_by == "terms"
        for part in wilf_class.parts:
            if (comparison := cwilf.compare(part[0], part[-1], n=10)).status == "proved":
                cwilf.verify(comparison)


def test_too_few_terms_leave_the_bounds_apart():
    found = cwilf.classify(4, n=5)
    assert (found.lower_bound, found.upper_bound) == (2, 7)
    text = " ".join(str(found).split())
    assert "at least 2 and at most 7" in text and "that of the first one named" in text


def test_a_class_that_parts_in_distribution_comes_first():
    found = cwilf.classify(3)
    odd = replace(found, classes=(replace(found.classes[0], strong="refuted"),))
    assert "DISAGREE" in str(odd).split("\n\n")[1]


def test_compare_tells_different_unproved_and_weak_apart():
    assert cwilf.compare("1423", "1342").differs_at == 6
    unproved = cwilf.compare("1423", "1342", n=5)
    assert unproved.status == "unproved" and "Equal up to n = 5, unproved" in str(unproved)
    with pytest.raises(cwilf.CheckError):
        cwilf.verify(unproved)
    weak = cwilf.compare("132", "132 1324")
    assert (weak.status, weak.strong, weak.distribution_differs_at) == ("proved", False, 4)
    assert "strongly" not in cwilf.verify(weak).claim


@given(mixed_sets, mixed_sets)
def test_compare_tells_the_truth(first, second):
    found = cwilf.compare(first, second, n=9)
    equal = cwilf.count(first, n=9) == cwilf.count(second, n=9)
    assert equal == (found.status != "different")
    assert found.status != "proved" or cwilf.verify(found)
