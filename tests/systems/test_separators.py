import random

import pytest
from helpers import every, slow

import cwilf
from cwilf.counting.choice import avoiding, derive
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.evaluate.exact import evaluate
from cwilf.systems.separators import with_fewest_tracked
from cwilf.systems.weight import T

FEWEST = {
    1: "2143 21354 21453 21543 156234 213465 214365 231645 326154 315264 321654 3214765",
    2: "2413 25314 251463 256134 261453 356124 362514 2516473 2514736",
    3: "246135",
}


def has_the_same_totals(members, method, n):
    plain = derive(dict.fromkeys(cwilf.parse(members), T), method)
    smaller = with_fewest_tracked(plain)
    assert not smaller or (
        smaller.axes < plain.axes and evaluate(smaller, n, [5]) == evaluate(plain, n, [5])
    )
    return bool(smaller)


@pytest.mark.parametrize("k", [4, 5, pytest.param(6, marks=slow)])
def test_fewer_tracked_entries_give_the_same_totals_for_every_pattern(k):
    assert sum(has_the_same_totals(name, "cluster", 4 * k - 3) for name in every(k))


@pytest.mark.parametrize("method", ["cluster", "positive"])
def test_fewer_tracked_entries_give_the_same_totals_for_random_sets(method):
    draw = random.Random(method)
    sets = [
        draw.sample(every(3) + every(4) + every(5)[::5], draw.choice([2, 3])) for _ in range(40)
    ]
    assert sum(has_the_same_totals(members, method, 13) for members in sets)


@pytest.mark.parametrize(("axes", "names"), FEWEST.items())
def test_a_large_count_takes_the_fewest_axes(axes, names):
    for pattern in cwilf.parse(names):
        assert Plan(Question(avoiding(cwilf.parse(pattern))), 200).system.axes == axes
