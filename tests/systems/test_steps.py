import random
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cwilf
from cwilf.evaluate import exact
from cwilf.patterns.expression import StepExpression
from cwilf.patterns.query import Query
from cwilf.systems import automata, triangle
from cwilf.systems.restricted import Restriction, restricted_system
from cwilf.systems.system import graded
from cwilf.systems.weight import T

EXPRESSIONS = [None, "(UD)*U?", ".*UU.?", "U{3}D{2}", ".{2}(U|DD)*", "U*.D*"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sets(st.text("UD", min_size=1, max_size=4), min_size=1, max_size=3), st.data())
def test_lists_give_the_totals_of_the_exact_evaluator(words, data):
    query = Query.of(sorted(words), data.draw(st.sampled_from(EXPRESSIONS)))
    system = restricted_system(Restriction(dict.fromkeys(query.windows, T), query.steps))
    system = graded(system, data.draw(st.integers(-1, 2)), 2)
    assert triangle.applies(system)
    assert triangle.evaluate(system, 11, lambda _: None) == exact.evaluate(system, 11)


def test_lists_do_not_apply_where_an_earlier_entry_is_tracked():
    for query in (Query.of("132"), Query.of("UDU", cyclic=True)):
        windows = dict.fromkeys(query.windows, T)
        assert not triangle.applies(restricted_system(Restriction(windows, None, query.cyclic)))


def test_a_long_signature_has_a_binomial_number_of_permutations():
    system = restricted_system(Restriction({}, StepExpression("U{999}D{1000}")))
    assert triangle.evaluate(system, 2000, lambda _: None)[0] == [0] * 2000 + [comb(1999, 999)]


def test_a_signature_of_3000_steps_is_a_chain_of_states():
    signature = "".join(random.Random(0).choices("UD", k=3000))
    assert len(automata.of_windows({}, StepExpression(signature)).arrows) == 3001


def test_an_expression_with_too_many_states_is_refused():
    with pytest.raises(cwilf.LimitError, match="states"):
        cwilf.count(steps=".*U(.(U{0}){1000}){20}")


def test_an_expression_that_takes_too_long_to_follow_is_refused(monkeypatch):
    monkeypatch.setattr(automata, "_MOST_FOLLOWED", 10_000)
    with pytest.raises(cwilf.LimitError, match="limit of work"):
        cwilf.count(steps="(.?){200}")
