"""Growth 0 against a search for cycles that shares nothing with it."""

import random
from itertools import combinations, permutations

import pytest
from helpers import every, mixed_sets, slow
from hypothesis import given, settings

import cwilf
from cwilf.counting.choice import avoiding, derive
from cwilf.growth.recurrent import has_growth_zero


def reduced(values):
    return tuple(sorted(values).index(value) + 1 for value in values)


def some_cycle_avoids(members):
    """Search the relative orders of the first k - 1 and the last k - 1 entries of an avoider."""
    forbidden = set(cwilf.parse(members).expanded())
    lengths = {len(pattern) for pattern in forbidden}
    m = max(lengths) - 1

    def avoids(values):
        windows = (values[i : i + k] for k in lengths for i in range(len(values) - k + 1))
        return not any(reduced(window) in forbidden for window in windows)

    seen = set(filter(avoids, permutations(range(1, 2 * m + 1))))
    pending = list(seen)
    while pending:
        ends = pending.pop()
        first, last = ends[:m], ends[m:]
        if avoids(last + first):
            return True
        for new in (rank + 0.5 for rank in range(2 * m + 1)):
            if avoids((*last, new)) and (later := reduced((*first, *last[1:], new))) not in seen:
                seen.add(later)
                pending.append(later)
    return False


def agree(members):
    systems = (
        derive(avoiding(cwilf.parse(members)), "positive", s) for s in ("identity", "reverse")
    )
    assert set(map(has_growth_zero, systems)) == {not some_cycle_avoids(members)}, members


def test_all_sets_of_length_3():
    for size in range(1, 7):
        for members in combinations(every(3), size):
            agree(members)


@pytest.mark.parametrize("trials", [20, pytest.param(1000, marks=slow)])
def test_random_sets_of_length_4(trials):
    draw = random.Random(trials)
    for _ in range(trials):
        agree(draw.sample(every(4), draw.randint(8, 18)))


@slow
def test_random_sets_of_length_5():
    draw = random.Random(5)
    for _ in range(12):
        agree(draw.sample(every(5), draw.randint(65, 85)))


@settings(max_examples=8)
@given(mixed_sets.filter(lambda members: cwilf.parse(members).length <= 4))
def test_mixed_sets(members):
    agree(members)


def test_a_set_with_no_monotone_chain_in_its_single_windows():
    members = "3214 2314 4231 3421 4132 1234 3124 3412 1423 4312 4213 4321"
    law = cwilf.asymptotics(members).to_json()
    assert (law["status"], law["growth_status"], law["growth_bounds"]) == (
        "subfactorial",
        "zero",
        ["0", "0"],
    )


@pytest.mark.parametrize(
    ("members", "steps", "status"),
    [
        ("132", "U*", "subfactorial"),
        ("132", "(UD)*", "subfactorial"),  # the valleys must fall
        ("132", "(UD)*|.*UUD", "estimated"),
        ("2413", "U*D*U*", "subfactorial"),
        ("pop(4: 1<4)", None, "subfactorial"),
        ("^12 ^21 132", None, "finite"),
        ("U$ D$", None, "finite"),  # though every cycle avoids these
        ("231 132", ".*UD.*", "finite"),
        ("2413", "UDUUD|U", "finite"),
    ],
)
def test_restrictions(members, steps, status):
    law = cwilf.asymptotics(members, steps=steps, digits=4)
    assert law.status == status
    if status == "finite":
        counts = list(cwilf.count(members, steps=steps, n=12))
        assert law.n == max((n + 1 for n, a in enumerate(counts) if a), default=0)
        assert law.growth_bounds is None
