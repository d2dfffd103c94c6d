import copy

import pytest

import cwilf


@pytest.fixture(scope="module")
def data():
    return cwilf.classify(6).to_json()


def test_a_classification_verifies_and_says_what_it_does_not_check(data):
    result = cwilf.verify(data)
    assert "exactly 92" in result.claim and "classes.growth" in result.unchecked


@pytest.mark.parametrize(
    ("k", "size", "n"), [(1, 1, 9), (2, 1, 9), (4, 1, 5), (3, 2, 12), (3, 3, 12)]
)
def test_sets_and_open_bounds_verify(k, size, n):
    result = cwilf.classify(k, size=size, n=n)
    assert str(result.upper_bound) in cwilf.verify(result).claim


def lose_a_member(classes):
    classes[5]["members"].pop()


def move_a_member(classes):
    classes[6]["members"].append(classes[5]["members"].pop())


def lose_a_join(classes):
    next(c for c in classes if c["joins"])["joins"].pop()


def split_a_class(classes):
    member = classes[5]["members"].pop()
    terms = [*classes[5]["terms"][:-1], "1"]
    classes.append(
        classes[5] | {"members": [member], "parts": [member], "joins": [], "terms": terms}
    )


def add_an_empty_class(classes):
    classes.append(classes[5] | {"members": [], "parts": [], "joins": [], "terms": ["7"] * 25})


def repeat_a_part(classes):
    classes[5] |= {"parts": classes[5]["parts"] * 2, "proved": False, "strong": "conjectured"}


def swap_terms(classes):
    classes[5]["terms"], classes[6]["terms"] = classes[6]["terms"], classes[5]["terms"]


@pytest.mark.parametrize(
    ("damage", "step"),
    [
        (lose_a_member, "cover"),
        (move_a_member, "join"),
        (lose_a_join, "join"),
        (add_an_empty_class, "join"),
        (repeat_a_part, "join"),
        (split_a_class, "terms"),
        (swap_terms, "terms"),
    ],
)
def test_a_false_classification_fails_at_the_right_step(data, damage, step):
    data = copy.deepcopy(data)
    damage(data["classes"])
    with pytest.raises(cwilf.CheckError, match=f"The step '[^']*{step}"):
        cwilf.verify(data)


def test_false_bounds_fail(data):
    with pytest.raises(cwilf.CheckError, match="bounds"):
        cwilf.verify(data | {"upper_bound": 91})
