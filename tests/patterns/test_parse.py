from itertools import permutations

import pytest
from helpers import patterns
from hypothesis import given
from hypothesis import strategies as st

import cwilf
from cwilf.patterns.parse import join_arguments

TEN = "1,3,2,5,4,7,6,9,8,10"


@pytest.mark.parametrize(
    ("forms", "names"),
    [
        (["1324", "1,3,2,4", "1 3 2 4", "[1,3,2,4]", "(1, 3, 2, 4)", "{1,3,2,4}"], ["1324"]),
        (["0213", "Perm((0, 2, 1, 3))", "1324 1324", "１３２４"], ["1324"]),
        (["132547698(10)", TEN, TEN.replace(",", " ")], [TEN]),
        (["1..4", "0..3"], ["1234"]),
        (["4..1"], ["4321"]),
        (["123 321", "123,321", "123, 321", "{123,321}", "{[1,2,3],[3,2,1]}"], ["123", "321"]),
        (["[[1,2,3],[3,2,1]]", "{{1,2,3},{3,2,1}}", "1,2,3 3,2,1"], ["123", "321"]),
        (["UUD", "uud", "up,up,down"], ["UUD"]),
        (["<><", "+-+", "IDI", "< > <", "'UDU'"], ["UDU"]),
        (["U^4D", "<^4>"], ["UUUUD"]),
        (["1.0,3.0,2.0", "1e0 3e0 2e0", "[1. 3. 2.]", "132.0", "c(1, 3, 2)", "'021"], ["132"]),
        (["(np.int64(0), np.int64(2), np.int64(1))", "array([1, 3, 2], dtype=int8)"], ["132"]),
        (["UD 123"], ["UD", "123"]),
        (["12 21"], ["12", "21"]),
        (["1"], ["1"]),
    ],
)
def test_each_form_is_read_whether_quoted_or_split_by_the_shell(forms, names):
    for form in forms:
        assert cwilf.parse(form).names == names
        if form != "< > <":  # apart, these are three words
            assert cwilf.parse(join_arguments(form.split())).names == names


def test_python_values_are_read():
    assert cwilf.parse([0, 2, 1, 3]) == cwilf.parse(1324) == cwilf.parse([(1, 3, 2, 4)])
    assert cwilf.parse(range(3)).names == ["123"]
    assert cwilf.parse("0,2,3,1", argsort=True).names == ["1423"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1-3-2", "dashes"),
        ("13-2", "dashes"),
        ("1224", "repeats"),
        ("101", "repeats"),
        ("1325", "reduction is 1324"),
        ("[1,2", "brackets"),
        ("", "No pattern"),
        ("abc", "no pattern"),
        ("1..101", "limit"),
        ("1..99999999999", "limit"),
        ([1.5, 0.2], "reduction is 21"),
        ([1.0, float("nan"), 2.0], "no pattern"),
        ("[10,-2,1]", "reduction is 312"),
        ([10, -2, 1], "reduction is 312"),
        ([10, 30, 20], "reduction is 132"),
        ("1324 1325", "'1325' .* reduction is 1324"),
        ("A113228", "OEIS.*--check"),
        ("12'3", "partially ordered"),
        ("123'", "partially ordered"),
        ("1'2'3", "partially ordered"),
        ("12\u20323", "partially ordered"),
        ("13\u00b2", "raised"),
        ("1.32E+03", "no pattern"),
        ("U^999999999", "limit"),
        ("U<D", "no pattern"),
        ({1, 2, 3}, "no order"),
    ],
)
def test_refusals_name_the_cause(typed, cause):
    with pytest.raises(cwilf.InputError, match=cause):
        cwilf.parse(typed)


@given(st.text("0123456789UDud,;.-()[]{} \n\x00é", max_size=14))
def test_any_text_is_read_back_or_refused(text):
    try:
        found = cwilf.parse(text)
    except cwilf.InputError as error:
        assert "\n" not in str(error)
    else:
        assert cwilf.parse(str(found)) == found == cwilf.parse(found.names)


@given(patterns(1, 6))
def test_symmetries_are_involutions_and_keep_overlaps(name):
    (p,) = cwilf.parse(name)
    assert p.reverse().reverse() == p.complement().complement() == p.inverse().inverse() == p
    assert p.overlaps() == p.reverse().overlaps() == p.complement().overlaps()


def test_arrays_and_tables_give_their_values():
    import numpy as np

    class Table(list):  # like pandas, it iterates over the names of its columns
        def to_numpy(self):
            return np.array([[1, 3, 2], [2, 1, 3]])

    assert cwilf.parse(np.array([1.0, 3.0, 2.0])).names == ["132"]
    assert cwilf.parse(Table([0, 1, 2])).names == ["132", "213"]


@pytest.mark.parametrize("name", ["132", "UD"])
def test_a_series_with_nan_is_refused_and_one_with_ties_warns(name):
    (member,) = cwilf.parse(name)
    for missing in (float("nan"), None):
        with pytest.raises(cwilf.InputError, match="index 1"):
            member.occurrences([1, missing, 2])
    with pytest.warns(UserWarning, match="ties"):
        assert member.occurrences([1, 1, 3, 2]) == 1


@given(st.lists(st.sampled_from([0, 1, 2, 3, 4, 12, 21, 132]), min_size=2, max_size=5))
def test_bare_entries_mean_what_they_mean_in_brackets(entries):
    def meaning(text):
        try:
            return cwilf.parse(text)
        except cwilf.InputError as error:
            return str(error)

    assert meaning(",".join(map(str, entries))) == meaning(str(entries))


@pytest.mark.parametrize("steps", ["U", "DDD", "UD", "UUUD", "DUUU", "UDUD"])
def test_all_the_patterns_of_a_step_word_condense_to_it(steps):
    orders = map(cwilf.Pattern, permutations(range(len(steps) + 1)))
    members = [pattern for pattern in orders if pattern.steps == steps]
    assert list(cwilf.parse(members).condensed()) == [steps]
