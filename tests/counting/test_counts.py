from collections import Counter
from itertools import combinations, permutations
from math import factorial

import pytest
from helpers import every, mixed_sets, slow, up_to
from hypothesis import given
from hypothesis import strategies as st

import cwilf
from cwilf.counting.choice import avoiding
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question

# From the OEIS (oeis.org, CC BY-SA 4.0): entry, patterns, occurrences, n and a(n).
PUBLISHED = [
    ("A049774", "123", 0, 23, 495583804405888997218),
    ("A111004", "132", 0, 23, 169463659008217238055),
    ("A113228", "1324", 0, 22, 479111084084119883217),
    ("A201692", "1423", 0, 22, 470259350616967829363),
    ("A201693", "2413", 0, 22, 494290181112325561351),
    ("A117226", "1243", 0, 22, 454758269790599361968),
    ("A202236", "35241", 0, 22, 969465861672912148324),
    ("A231166", "1243 1342 1324", 0, 22, 42355105188617740229),
    ("A173938", "123 231", 0, 23, 11878134680411900928),
    ("A177477", "UDU", 0, 23, 187860338952519968538),
    ("A001250", "UU DD", 0, 24, 31029068327114173810),
    ("A263885", "132", 1, 23, 1318999546575572747265),
    ("A000431", "DU", 1, 26, 562949517213696),
    ("A231228", "UU UDD", 1, 23, 47646333262275943521),
]


@pytest.mark.parametrize("method", ["auto", "cluster", "positive"])
@pytest.mark.parametrize(("entry", "members", "exactly", "n", "value"), PUBLISHED)
def test_counts_equal_published_values(entry, members, exactly, n, value, method):
    assert cwilf.count(members, n=n, exactly=exactly, method=method)[n] == value


def methods_agree(members, brute_to, n, **options):
    cluster, positive = (
        cwilf.count(members, n=n, method=method, **options) for method in ("cluster", "positive")
    )
    assert cluster == positive
    assert cluster[: brute_to + 1] == cwilf.count(members, n=brute_to, method="brute", **options)
    return cluster


def test_both_methods_equal_brute_force_on_every_set_of_length_3():
    for size in range(1, 7):
        for members in combinations(every(3), size):
            methods_agree(members, 7, 14)


@pytest.mark.parametrize(
    "k", [1, 2, 3, 4, pytest.param(5, marks=slow), pytest.param(6, marks=slow)]
)
def test_both_methods_equal_brute_force_on_every_pattern(k):
    # One pass over the permutations of length 9 serves all patterns at once.
    names = {}
    for values in combinations(range(9), k):
        for order, name in zip(permutations(values), every(k), strict=True):
            names[order] = name
    containing = Counter()
    for entries in permutations(range(9)):
        containing.update({names[entries[i : i + k]] for i in range(10 - k)})
    for name in every(k):
        assert methods_agree(name, 7, 13)[9] == factorial(9) - containing[name]


@given(mixed_sets, st.integers(0, 2))
def test_both_methods_equal_brute_force_on_mixed_sets(members, exactly):
    methods_agree(members, 7, 11, exactly=exactly)


def test_degenerate_questions_have_their_obvious_answers():
    assert cwilf.count("1324", n=0) == [1]
    assert cwilf.count("1", n=3) == [1, 0, 0, 0]
    assert cwilf.count("12 21", n=3) == [1, 1, 0, 0]
    assert cwilf.count("132 231", n=60)[60] == 2**59
    assert cwilf.count("1..20", n=21)[20:] == [factorial(20) - 1, factorial(21) - 41]
    assert cwilf.count("123", n=5, exactly=9) == [0] * 6
    assert {type(term) for term in cwilf.count("2413", n=150)} == {int}


def test_the_cheapest_system_is_chosen():
    def axes(members):
        return Plan(Question(avoiding(cwilf.parse(members))), 500).system.axes

    assert axes("1423") == axes("UDUUDUDDUUDUDUUDDUDU") == axes("1324 1423 2314 2413 3412") == 1
    assert axes("2413") == 2
    assert max(map(axes, up_to(5))) == 2


def test_an_array_is_not_cleared_before_the_loop_that_writes_over_it_has_read_it():
    terms = cwilf.count("1,9,3,8,4,2,10,5,7,6", n=90)
    assert terms[17] == 355686643955092
    assert terms[:26] == cwilf.count("1,9,3,8,4,2,10,5,7,6", n=25)
