import json
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, pairwise
from math import comb, factorial

import pytest
from helpers import every, mixed_sets
from hypothesis import given

import cwilf
from cwilf.checker import posets
from cwilf.classes import stages
from cwilf.classes.classification import RankedClass, _ranked
from cwilf.classes.comparison import compare
from cwilf.counting import occurrences
from cwilf.growth.facts import Bounds, Growth
from cwilf.work.runner import DryRun, Runner
from cwilf.work.storage import Checkpoint


@pytest.mark.parametrize(("k", "number"), [(1, 1), (2, 1), (3, 2), (4, 7), (5, 25), (6, 92)])
def test_the_published_numbers_of_classes(k, number):  # OEIS A262480
    result = cwilf.classify(k)
    assert result.lower_bound == result.upper_bound == number
    assert sorted(str(m) for c in result.classes for m in c.members) == every(k)
    for first, second in pairwise(result.classes):
        assert first.growth > second.growth and first.ranked_by == "growth"
        n = first.differs_at
        assert first.terms[:n] == second.terms[:n] and first.terms[n] != second.terms[n]
    for wilf_class in result.classes:
        assert wilf_class.strong == "proved"
        for member in wilf_class.members:
            assert cwilf.compare(wilf_class.members[0], member, n=0).strong


@pytest.mark.slow
@pytest.mark.parametrize(("k", "number"), [(7, 329), (8, 1330)])
def test_the_bounds_meet_and_verify_past_the_published_lengths(k, number):
    result = cwilf.classify(k)
    assert result.lower_bound == result.upper_bound == number
    assert {c.strong for c in result.classes} == {"proved"}
    assert f"exactly {number}" in cwilf.verify(result).claim


@pytest.mark.parametrize(
    "pair", [("123546", "124536"), ("123645", "124635"), ("132465", "142365"), ("154263", "165243")]
)
def test_what_the_overlap_criterion_misses(pair):
    result = cwilf.compare(*pair)
    assert result.status == "proved" and "strongly" in cwilf.verify(result).claim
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
    result = cwilf.classify(k, size=size, n=14)
    assert sum(len(c.members) for c in result.classes) == comb(factorial(k), size)
    assert len({c.terms for c in result.classes}) == result.lower_bound <= result.upper_bound
    for wilf_class in result.classes:
        assert {tuple(cwilf.count(m, n=14)) for m in wilf_class.members} == {wilf_class.terms}
        rows = {cwilf.distribution(m, n=14).rows for m in wilf_class.members}
        assert (wilf_class.strong == "refuted") == (len(rows) > 1)
        assert wilf_class.growth or wilf_class.ranked_by == "terms"
        for part in wilf_class.parts:
            if (comparison := cwilf.compare(part[0], part[-1], n=10)).status == "proved":
                cwilf.verify(comparison)


def test_too_few_terms_leave_the_bounds_apart():
    result = cwilf.classify(4, n=5)
    assert (result.lower_bound, result.upper_bound) == (2, 7)
    text = " ".join(str(result).split())
    assert "at least 2 and at most 7" in text and "that of the first one named" in text


def test_a_class_that_parts_in_distribution_comes_first():
    result = cwilf.classify(3)
    odd = replace(result, classes=(replace(result.classes[0], strong="refuted"),))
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
    result = cwilf.compare(first, second, n=9)
    equal = cwilf.count(first, n=9) == cwilf.count(second, n=9)
    assert equal == (result.status != "different")
    assert result.status != "proved" or cwilf.verify(result)


def test_sets_with_no_certified_law_are_ranked_by_proved_bounds():
    classification = cwilf.classify(3, size=2)
    positive = [c for c in classification.classes if c.growth]
    assert len(positive) == 4 and {c.ranked_by for c in positive} == {"growth"}
    for higher, lower in pairwise(positive):
        assert lower.asymptotics.growth_bounds[1] < higher.asymptotics.growth_bounds[0]
    low, high = map(float, classification.to_json()["classes"][1]["growth_bounds"])
    assert low <= 0.67638822810 and high >= 0.67638822809  # {132, 213}, by the ratios of terms
    assert "estimate" not in str(classification)
    assert "classes.growth_bounds" in cwilf.verify(classification).unchecked


def test_wide_bounds_rank_a_class_only_if_they_meet_no_others():
    def ranked(terms, low, high, narrow=False):
        bounds = Bounds(Decimal(low), Decimal(high))
        growth = Growth("estimated", 9, growth=bounds.low, bounds=bounds, has_digits=narrow)
        return RankedClass([], "proved", (terms,), growth)

    classes = [ranked(4, "0.50", "0.51", True), ranked(3, "0.4", "0.7"), ranked(2, "0.8", "0.9")]
    order = [
        (c.terms[0], c.ranked_by) for c in _ranked([*classes, ranked(1, "0.60", "0.61", True)])
    ]
    assert order == [(2, "growth"), (3, "terms"), (1, "growth"), (4, "growth")]


@pytest.mark.parametrize(("k", "size"), [(5, 1), (3, 3)])
def test_a_classification_fits_80_columns_and_splits_no_member(k, size):
    classification = cwilf.classify(k, size=size)
    text = classification.render(width=80)
    assert max(map(len, text.splitlines())) <= 80
    names = {str(m).replace(" ", "") for c in classification.classes for m in c.members}
    assert names <= set(text.split())


def test_a_notebook_shows_the_first_classes_and_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr("cwilf.results.classification._PREVIEWED_CLASSES", 6)
    monkeypatch.setattr("cwilf.results.classification._PREVIEWED_MEMBERS", 5)
    html = cwilf.classify(4)._repr_html_()
    assert "<table" in html and "and 3 more" in html and "the first 6" in html
    assert "1243" not in html


def test_terms_that_come_with_the_growth_are_stored_and_resumed(tmp_path):
    first = cwilf.classify(4, checkpoint=tmp_path)
    with pytest.warns(UserWarning, match="7 of 7 sets come from the checkpoint"):
        assert cwilf.classify(4, checkpoint=tmp_path).to_json() == first.to_json()
    assert all(c.terms == tuple(cwilf.count(c.members[0], n=20)) for c in first.classes)


def foreseen(first, second, n):
    with pytest.raises(DryRun) as dry:
        compare(cwilf.parse(first), cwilf.parse(second), n, Runner(dry_run=True))
    return dry.value.estimate


def test_a_dry_run_of_compare_counts_only_the_jobs_that_are_left():
    assert "first terms" in foreseen("2413", "1324", 2000).method
    assert "first terms" in foreseen("1342", "1432", 2000).method


def test_a_dry_run_of_compare_adds_the_distributions_of_an_unproved_pair(monkeypatch):
    monkeypatch.setattr("cwilf.classes.comparison.link", lambda first, second: None)
    with pytest.raises(DryRun) as one:
        occurrences.distribution(cwilf.parse("2413"), 400, "auto", Runner(dry_run=True))
    assert foreseen("2413", "3142", 400).seconds > 2 * one.value.estimate.total_seconds(1)


@pytest.mark.parametrize(
    ("names", "n", "kept"),
    [
        ("1,9,3,8,4,2,10,5,7,6", 18, False),
        ("132 213", 40, False),
        ("132 213", 9, True),
        ("132", 40, True),
    ],
)
def test_stored_terms_that_may_be_wrong_are_counted_again(tmp_path, names, n, kept):
    patterns, notes = cwilf.parse(names), []
    store = Checkpoint(tmp_path, {"classify": "terms", "up to": n}, notes.append)
    store.save([patterns.names], json.dumps([["7"] * (n + 1)]).encode())
    (counted,) = stages.terms([patterns], n, Runner(checkpoint=tmp_path, note=notes.append))
    assert counted.terms == ((7,) * (n + 1) if kept else tuple(cwilf.count(patterns, n=n)))
    assert any("computed again" in note for note in notes) != kept
