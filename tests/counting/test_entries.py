"""The jobs of an OEIS contributor: --check, --max-digits and --avoiding."""

import json
import random
from collections import Counter
from itertools import permutations

import pytest
from questions import by_definition, occurrences, random_member, random_question

import cwilf

A113228 = [1, 1, 2, 6, 23, 110, 632, 4229, 32337, 278204]


def bfile(terms, offset=0):
    return "".join(f"{n} {term}\n" for n, term in enumerate(terms, offset))


@pytest.fixture
def check(command, tmp_path):
    def call(text, *more):
        (tmp_path / "b.txt").write_text(text, "utf-8")
        return command("count", 1324, "--check", tmp_path / "b.txt", *more)

    return call


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        (bfile(A113228), 0),
        ("# avoiders\r\n\r\n" + bfile(A113228[1:], 1).replace(" ", "\t") + "\n\n", 1),
        ("n,a(n)\n" + bfile(A113228[3:], 3).replace(" ", ","), 3),
        (", ".join(map(str, A113228)) + ", ...", 0),
        (str(A113228[1:]), 1),
        ("%S A113228 1,1,2,6,23,110,\n%T A113228 632,4229,32337,278204", 0),
        ("\n".join(map(str, A113228[4:])), 4),
    ],
)
def test_right_terms_pass_and_set_the_lengths(check, text, offset):
    code, output, message = check(text, "--format", "json")
    data = json.loads(output)
    assert (code, data["offset"], data["checked"]) == (0, offset, [offset, 9])
    assert data["terms"] == list(map(str, A113228[offset:])) and f"n = {offset} to 9" in message


@pytest.mark.parametrize("n", range(10))
def test_a_wrong_term_is_named_wherever_it_is(check, n):
    terms = [*A113228[:n], A113228[n] + 36, *A113228[n + 1 :]]
    for text in (bfile(terms), str(terms)):
        code, output, message = check(text)
        assert (code, output) == (1, "") and f"n = {n} " in message
        assert f"has {terms[n]}, and the count is {A113228[n]}." in message


@pytest.mark.parametrize(("start", "offset"), [(0, 1), (1, 0), (2, 0), (1, 3)])
def test_a_shifted_offset_is_recognised(check, start, offset):
    code, _, message = check(bfile(A113228[start:], offset))
    assert code == 1 and f"offset, {start} in place of {offset}" in message


@pytest.mark.parametrize(
    "line", ["3", "3 6 7", "3 six", "3 6.0", "4 23", "2 2", "n a(n)", "3 1,000"]
)
def test_a_malformed_line_is_named(check, line):
    code, _, message = check(f"# c\n0 1\n1 1\n2 2\n{line}\n4 23\n")
    assert code == 2 and "Line 5 " in message


@pytest.mark.parametrize("text", ["1, 1, 2,, 23", "1, 1, 2, x, 23", "1, 1, ..., 23", "# only this"])
def test_a_malformed_list_is_refused(check, text):
    assert check(text)[0] == 2


def test_a_file_is_extended_in_place_and_loses_nothing(check, tmp_path):
    text, file = "# By somebody\n" + bfile(A113228[1:6], 1), tmp_path / "b.txt"
    assert "extends it to n = 9" in check(text, "-n", 9, "-o", file)[2]
    assert file.read_text() == "# By somebody\n" + bfile(A113228[1:], 1)
    code, _, message = check(text, "-n", 3, "-o", file)
    assert (code, file.read_text()) == (2, text) and "last 2 of the terms" in message


def test_every_difference_and_every_comment_that_is_left_behind_is_named(check, tmp_path):
    assert "too at n = 4, 6." in check(bfile([1, 1, 3, 6, 24, 110, 633]))[2]
    assert "not copied" in check("# By somebody\n" + bfile(A113228), "-o", tmp_path / "new.txt")[2]


def test_long_terms_are_compared_in_full(command, tmp_path):
    file = tmp_path / "b000000.txt"
    command("count", 132, "-n", 1700, "--from", 1698, "-o", file)
    assert command("count", 132, "--check", file)[0] == 0
    file.write_text(file.read_text()[:-2] + ("1" if file.read_text()[-2] != "1" else "2"))
    code, _, message = command("count", 132, "--check", file)
    assert code == 1 and "n = 1700" in message and len(message) < 300


@pytest.mark.parametrize("digits", [1, 5, 40, 61, 300])
@pytest.mark.parametrize(
    ("patterns", "options"),
    [("132", {}), ("123 132", {}), ((), {"steps": "(UUD)*"}), ("132", {"exactly": 2})],
)
def test_the_terms_stop_just_before_the_first_long_one(patterns, options, digits):
    terms = cwilf.count(patterns, max_digits=digits, **options)
    *same, following = cwilf.count(patterns, n=len(terms), **options)
    assert terms == same and max(terms) < 10**digits <= following


def test_terms_that_stay_short_need_a_last_length():
    assert cwilf.count("12", max_digits=5, n=300) == [1] * 301
    with pytest.raises(cwilf.InputError, match="-n"):
        cwilf.count("12", max_digits=5)


def test_occurrences_among_avoiders_add_up():
    row = cwilf.distribution("321", avoiding="123 231", n=8).rows[8]
    assert sum(r * count for r, count in enumerate(row)) == 8704


@pytest.mark.parametrize("seed", range(40))
def test_avoiding_agrees_with_the_definition(seed):
    draw, n = random.Random(seed), 6
    members, options = random_question(seed)
    if seed % 2:
        members, options = [random_member(draw)], {}
    avoided = [random_member(draw), draw.choice(members).strip("^$")][: 1 + (seed % 5 == 0)]
    cyclic = options.get("cyclic", False)
    expected = Counter(
        count
        for values, count in by_definition(members, options, n).items()
        if not occurrences(avoided, values, cyclic=cyclic)
    )
    options |= {"avoiding": avoided, "n": n}
    row = cwilf.distribution(members, **options).rows[n]
    assert {r: count for r, count in enumerate(row) if count} == expected
    for method in ("auto", "brute"):
        assert cwilf.count(members, method=method, **options)[n] == expected[0]
        assert cwilf.count(members, exactly=1, method=method, **options)[n] == expected[1]
    assert cwilf.count(members, at_least=1, **options)[n] == expected.total() - expected[0]


@pytest.mark.parametrize("method", ["cluster", "positive"])
def test_joint_occurrences_among_avoiders(method):
    expected = Counter(
        (occurrences(["132"], values), occurrences(["UD"], values))
        for values in permutations(range(7))
        if not occurrences(["1243", "UUU"], values)
    )
    result = cwilf.distribution("132 UD", avoiding="1243 UUU", n=7, joint=True, method=method)
    assert dict(result.rows[7]) == expected
