import random
from array import array
from math import prod

import pytest
from helpers import mixed_sets, patterns, slow
from hypothesis import given, settings
from hypothesis import strategies as st
from sweep import LARGE, sweep

import cwilf
from cwilf.counting.choice import Recipe, avoiding
from cwilf.counting.plan import Plan
from cwilf.counting.question import Question
from cwilf.counting.totals import SystemTotals, carry_out
from cwilf.evaluate import cost, exact, primes
from cwilf.evaluate.forced import Forced
from cwilf.evaluate.joining import Joiner
from cwilf.systems.system import graded
from cwilf.systems.weight import ONE, T
from cwilf.work.runner import Runner

TUNED = Forced(evaluator="tuned", checked_to=-1)


def evaluators_agree(question, n, forced=TUNED, planned_for=None, recipe=None):
    plans = [Plan(question, planned_for or n, recipe, forced=f) for f in (forced, Forced("exact"))]
    tuned, plain = (carry_out(plan, n, Runner(jobs=2)).rows[question.first :] for plan in plans)
    assert tuned == plain
    return plans[0]


@pytest.mark.parametrize(
    ("members", "n"),
    [("1423", 400), ("132", 700), ("UDDU", 200), ("2413", 110), ("25314", 100), ("362514", 52)],
)
def test_the_evaluators_agree_with_many_primes(members, n):
    plan = evaluators_agree(Question(avoiding(cwilf.parse(members))), n)
    assert cost.primes_needed(plan.likely_residue_bits(n)) > 3


@settings(max_examples=25)
@given(
    st.one_of(mixed_sets, st.lists(patterns(5, 7), min_size=1, max_size=2)),
    st.sampled_from(["cluster", "positive"]),
    st.sampled_from([{"variables": 1}, {"expansion": (0, 2)}, {"expansion": (1, 2)}]),
    st.integers(0, 15),
)
def test_the_evaluators_agree_on_any_question(members, method, options, n):
    evaluators_agree(Question(dict.fromkeys(cwilf.parse(members), T), method, **options), n)


@pytest.mark.parametrize("members", ["UD DU", "UU DD", "UUD DDU UDUD DUDU", "UUUU DDDD UDU DUD"])
@pytest.mark.parametrize("forced", [TUNED, LARGE, LARGE._replace(matrices=False)])
def test_the_evaluators_agree_where_states_are_mirror_images(members, forced):
    question = Question(dict.fromkeys(cwilf.parse(members), T), "positive", variables=1, first=20)
    plan = evaluators_agree(question, 23, forced)
    assert any(edge.mirrored for edge in plan.network.edges)


def test_the_evaluators_agree_with_many_tracked_entries():
    draw = random.Random(1)
    axes = set()
    for k in [7, 8, 9] * 6:
        weights = avoiding(cwilf.parse(draw.sample(range(k), k)))
        plan = evaluators_agree(Question(weights), k + 7, recipe=Recipe("positive", "identity"))
        axes.add(plan.system.axes)
    assert max(axes) >= 5


@pytest.mark.parametrize("expansion", [None, (0, 2)])
@pytest.mark.parametrize("blocks", [(), (16,), (128, 16), (1024, 128, 16), (32, 8, 1)])
def test_inversion_modulo_the_primes_equals_that_after_them(blocks, expansion):
    members = cwilf.parse("1342")
    weights = dict.fromkeys(members, T) if expansion else avoiding(members)
    forced = TUNED._replace(invert_residues=True, blocks=blocks)
    assert evaluators_agree(Question(weights, expansion=expansion), 141, forced).inverts_residues(9)


@pytest.mark.parametrize("members", ["132", "1324", "2413", "25314", "1423 2143", "1342 21543"])
@pytest.mark.parametrize("clusters", [False, True])
def test_extrapolated_clusters_give_the_same_polynomials(members, clusters):
    weights = dict.fromkeys(cwilf.parse(members), T + ONE if clusters else T)
    question = Question(weights, "cluster", variables=1, clusters=clusters)
    plan = evaluators_agree(question, 38, TUNED._replace(extrapolation=True))
    assert plan.extrapolation(38, plan.degrees(38))


def test_the_largest_transform_gives_the_alternating_permutations():
    from flint import fmpz

    question = Question(avoiding(cwilf.parse("UU DD")), "positive")
    plan = Plan(question, 2100, forced=TUNED._replace(matrices=True, blocks=(1024, 128, 16)))
    assert carry_out(plan, 2100, Runner(jobs=2)).rows[2100][()] == 2 * fmpz.euler_number(2100)


@pytest.mark.parametrize("members", ["2413", "25314", "236145", "1,9,3,8,4,2,10,5,7,6"])
@pytest.mark.parametrize(("lanes", "has_minimum"), [(4, False), (8, True)])
def test_blocked_loops_agree_with_the_vectors_of_each_processor(members, lanes, has_minimum):
    forced = LARGE._replace(lanes=lanes, has_minimum=has_minimum, invert_residues=False)
    evaluators_agree(Question(avoiding(cwilf.parse(members))), 31, forced, planned_for=300)


@pytest.mark.parametrize(
    ("kind", "size"),
    [
        *[(kind, 4) for kind in ("overlapping", "sets", "restrictions")],
        pytest.param("classes", 10**6, marks=slow),
        pytest.param("overlapping", 200, marks=slow),
        pytest.param("sets", 100, marks=slow),
        pytest.param("restrictions", 40, marks=slow),
    ],
)
def test_the_forced_sweep(kind, size):
    tally = sweep(kind, size)
    assert tally["systems"] == size or kind == "classes"
    assert tally["lengths"] >= 10 * tally["systems"]


def test_the_totals_of_a_given_system_are_those_of_the_exact_evaluator():
    for method in ("cluster", "positive"):
        plan = Plan(Question(dict.fromkeys(cwilf.parse("2413"), T), method, variables=1), 50)
        system = graded(plan.plain, 3, 1)
        totals = SystemTotals(system, system, Runner())
        totals.plan.forced = TUNED
        assert totals.upto(25) == exact.evaluate(system, 25)


def test_the_primes_are_distinct_and_within_the_bounds_of_the_multiplication():
    moduli = primes.primes(300)
    assert len(set(moduli)) == 300 and not any(map(primes.is_of_earlier_version, moduli))
    assert all(2**62 - p < 2**30 and p % 2048 == 1 for p in moduli)


def test_the_loops_are_right_for_the_prime_that_is_furthest_below_the_power_of_2(monkeypatch):
    from flint import fmpz

    furthest = (p for p in range(2**62 - 2**30 + 1, 2**62, 2048) if fmpz(p).is_prime())
    moduli = [next(furthest) for _ in range(24)]
    monkeypatch.setattr(primes, "primes", lambda how_many: moduli[:how_many])
    evaluators_agree(Question(dict.fromkeys(cwilf.parse("25314"), T), variables=1), 45, LARGE)


@pytest.mark.parametrize("group", [1, 3, 128])
@pytest.mark.parametrize("size", [2, 8, 300])
def test_residues_are_joined_and_the_spare_prime_catches_a_wrong_one(size, group):
    moduli, draw = primes.primes(size), random.Random(size)
    most = prod(moduli[:-1]) // 2
    numbers = [0, 1, -1, most, -most, *(draw.randint(-most, most) for _ in range(5))]
    residues = [array("Q", [number % p for number in numbers]) for p in moduli]
    joiner = Joiner(moduli, group)
    assert joiner.join(list(map(memoryview, residues))) == numbers
    residues[draw.randrange(size)][7] ^= 1
    with pytest.raises(cwilf.CheckError):
        joiner.join(list(map(memoryview, residues)))
