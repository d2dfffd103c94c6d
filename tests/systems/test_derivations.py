import random

import pytest
from helpers import mixed_sets
from hypothesis import given, settings

import cwilf
from cwilf import limits
from cwilf.evaluate.exact import evaluate
from cwilf.systems.cluster import cluster_system
from cwilf.systems.positive import full_positive_system, positive_system
from cwilf.systems.reduction import reduce_system
from cwilf.systems.weight import ZERO, T


def random_patterns(length, count):
    draw = random.Random(0)
    return cwilf.parse([draw.sample(range(1, length + 1), length) for _ in range(count)])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(mixed_sets)
def test_the_positive_system_has_the_totals_of_the_full_one(members):
    weights = dict.fromkeys(cwilf.parse(members).condensed(), T)
    small, full = reduce_system(positive_system(weights)), full_positive_system(weights)
    start = full.seeds[0].length
    assert evaluate(small, 8, [3])[0][start:] == evaluate(full, 8, [3])[0][start:]
    assert all(len(e.ranks) == state.tracked for state in small.states for e in state.endings)


@pytest.mark.parametrize("derive", [cluster_system, positive_system])
def test_the_letters_of_a_system_are_foretold_within_a_factor_of_two(derive, monkeypatch):
    weights = dict.fromkeys(random_patterns(12, 20), T)
    true = sum(len(t.interleaving) for t in derive(weights).transitions)
    monkeypatch.setattr(limits, "SYSTEM_LETTERS", true)
    assert derive(weights).transitions
    monkeypatch.setattr(limits, "SYSTEM_LETTERS", (true - 1) // 2)
    with pytest.raises(cwilf.LimitError, match="letters"):
        derive(weights)


@pytest.mark.parametrize("derive", [cluster_system, positive_system])
def test_a_system_that_would_take_hours_is_refused_before_it_is_derived(derive):
    with pytest.raises(cwilf.LimitError, match="letters"):
        derive(dict.fromkeys(random_patterns(100, 500), ZERO))
