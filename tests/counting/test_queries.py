import json
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest
from helpers import slow
from questions import by_definition, occurrences, random_question

import cwilf

SEEDS = [*range(60), *(pytest.param(seed, marks=slow) for seed in range(60, 500))]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_combinations_of_the_options_equal_brute_force(seed):
    members, options = random_question(seed)
    rows = [Counter(by_definition(members, options, n).values()) for n in range(7)]
    expected = tuple(tuple(row[r] for r in range(max(row, default=-1) + 1)) for row in rows)
    assert cwilf.distribution(members, n=6, **options).rows == expected
    for keywords, wanted in (
        ({}, [0]),
        ({"method": "brute"}, [0]),
        ({"exactly": 1}, [1]),
        ({"at_most": 2}, range(3)),
        ({"at_least": 2}, range(2, 99)),
        ({"at_least": 1, "at_most": 2}, [1, 2]),
    ):
        counts = cwilf.count(members, n=6, **options, **keywords)
        assert counts == [sum(row[r] for r in wanted) for row in rows]


@pytest.mark.parametrize("seed", range(25))
def test_the_tuned_evaluator_agrees_and_resumes(seed, tmp_path):
    members, options = random_question(seed)
    exact = cwilf.distribution(members, n=11, **options).rows
    assert (
        cwilf.distribution(members, n=11, from_n=4, checkpoint=tmp_path, **options).rows
        == exact[4:]
    )
    avoiders = [row[0] if row else 0 for row in exact]
    assert cwilf.count(members, n=11, checkpoint=tmp_path, **options) == avoiders
    with pytest.warns(UserWarning, match="from the checkpoint"):
        assert cwilf.count(members, n=11, checkpoint=tmp_path, **options) == avoiders


@pytest.mark.parametrize(
    ("members", "options", "terms"),  # from the OEIS (oeis.org, CC BY-SA 4.0)
    [
        ((), {"steps": "(UUD)*U{0,2}"}, [1, 1, 1, 1, 3, 9, 19]),  # A178963
        ("DD ^D", {}, [1, 1, 1, 3, 9, 39, 189]),  # A080635
        ("123", {"cyclic": True}, [1, 1, 2, 3, 12, 45, 234]),  # A232864
        ("UDU", {"cyclic": True, "from_n": 2}, [0, 3, 12, 35, 144]),  # A232899
        ("pop(4: 4<1)", {}, [1, 1, 2, 6, 12, 30, 90]),  # A022916
        ("123 132 213", {"only": True}, [1, 1, 2, 3, 6, 10, 20]),  # A001405
    ],
)
def test_published_values(members, options, terms):
    assert cwilf.count(members, n=6, **options) == terms


def test_a_partial_order_is_counted_by_its_own_comparisons():
    # It stands for 119,750,400 patterns.
    assert cwilf.count("pop(12: 1<2, 11<12)", n=30) == cwilf.count(
        [f"U{''.join(w)}U" for w in product("UD", repeat=9)], n=30
    )
    assert cwilf.count("pop(4: 1<3, 2<3)", n=25, method="cluster") == cwilf.count(
        "pop(4: 1<3, 2<3)", n=25, method="positive"
    )


def test_joint_occurrences_keep_anchored_members_apart():
    members = ["^U", "D$", "pop(3: 1<3)"]
    expected = Counter(tuple(occurrences([m], p) for m in members) for p in permutations(range(5)))
    assert dict(cwilf.distribution(members, n=5, joint=True).rows[5]) == expected


def test_an_offset_reaches_every_format(command):
    assert command("count", "132", "-n", 4, "--from", 3, "--format", "bfile")[1] == "3 5\n4 16\n"
    data = json.loads(command("distribution", "132", "-n", 4, "--from", 4, "--format", "json")[1])
    assert (data["offset"], data["rows"]) == (4, [["16", "8"]])
    assert str(cwilf.distribution("132", n=4, from_n=3).to_sympy(4)) == "8*t + 16"


@pytest.mark.parametrize(
    ("members", "options"),
    [
        (["123", "321"], {"weights": "1,-1"}),
        (["132", "UD", "21"], {"weights": [Fraction(1, 3), -2, 0.5]}),
        (["^12", "UD", "D$"], {}),
        (["pop(3: 1<3)", "DD"], {"cyclic": True, "weights": [2, 1]}),
        (["123", "213"], {"only": True}),
    ],
)
def test_moments_at_a_length_equal_brute_force(members, options):
    weights = options.get("weights", "1")
    weights = [
        Fraction(str(w)) for w in (weights.split(",") if isinstance(weights, str) else weights)
    ]
    for n in (2, 5, 8):
        found = cwilf.moments(members, n=n, order=3, **options)
        groups = [[member] for member in members] if "weights" in options else [members]
        rows = Counter(
            tuple(occurrences(g, p, **options) for g in groups) for p in permutations(range(n))
        )

        def mean(function, rows=rows):
            return Fraction(sum(function(row) * count for row, count in rows.items()), rows.total())

        def total(row):
            return sum(w * r for w, r in zip(weights, row, strict=True))

        centre = mean(total)
        central = [mean(lambda row, r=r, c=centre: (total(row) - c) ** r) for r in (2, 3)]
        assert list(found.values.values()) == [centre, *central]
        if "weights" in options:
            product_of_means = mean(lambda row: row[0]) * mean(lambda row: row[1])
            assert found.matrix[0][1] == mean(lambda row: row[0] * row[1]) - product_of_means


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["count", "--steps", "(UD*"], "never closed at character 1"),
        (["count", "--steps", "UD)"], "never opened at character 3"),
        (["count", "--steps", "UX"], "at character 2"),
        (["count", "--steps", "U+?"], "at character 3"),
        (["count", "--steps", "U{3,2}"], "wrong way round"),
        (["count", "--steps", "(U{999}){99}"], "limit of 10000 letters"),
        (["count", "--steps", ".*U.{30}"], "limit of 20000 states"),
        (["count", "pop(3: 1<2, 2<3, 3<1)"], "has a cycle"),
        (["count", "pop(3: 1<4)"], "from 1 to 3"),
        (["count", "pop(40: 1<40)"], "limit of 20000 states"),
        (["count", "1^32"], "must begin a pattern"),
        (["count", "^12", "--cyclic"], "--cyclic does not go with"),
        (["count", "12", "--cyclic", "--steps", "U*"], "--cyclic does not go with --steps"),
        (["count", "12", "--up-to-rotation"], "needs --cyclic"),
        (["count", "12", "--cyclic", "--method", "cluster"], "cluster method does not take"),
        (["count", "12", "--exactly", "0", "--at-most", "1"], "--exactly does not go with"),
        (["count", "12", "--from", "21"], "past the last length"),
        (["count", "--only", "--steps", "U*"], "No pattern"),
        (["distribution", "12", "--only", "--joint"], "With --only"),
        (["theorem", "12", "--cyclic"], "theorem does not take --cyclic"),
        (["theorem", "132", "--steps", "U*"], "only with step words"),
        (["theorem", "U$"], "takes ^ but not $"),
        (["clusters", "^12"], "clusters does not take an anchored"),
        (["moments", "12", "--steps", "U*"], "moments does not take --steps"),
        (["moments", "12", "21", "--weights", "-1,1,2"], "one weight for each"),
        (["waiting", "12$"], "no end"),
        (["waiting", "^12"], "may never come"),
        (["sample", "12", "21", "-n", "500"], "none to draw"),
        (["sample", "12"], "with -n"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(command, arguments, cause):
    code, output, message = command(*arguments)
    assert (code, output) == (2, "") and cause in message


@pytest.mark.parametrize(
    "typed", ["{123, 321, ^21}", "123,321,^21", "123 321 ^2,1", "['123', '321', '^21']"]
)
def test_anchored_members_are_read_among_others(typed):
    assert cwilf.parse(typed).names == ["123", "321", "^21"]


def test_files_and_documents_keep_the_new_members(command, tmp_path):
    (tmp_path / "f.txt").write_text("pattern\n^1,3,2\nU^2D$\npop(3: 1<3, 2<3)\n")
    code, output, _ = command("count", "--file", tmp_path / "f.txt", "--format", "json")
    assert (code, json.loads(output)["patterns"]) == (0, ["^132", "UUD$", "pop(3: 1<3, 2<3)"])
    result = cwilf.distribution(["^12", "UD$", "pop(3: 1<3)"], n=3, steps="U.*|D{2}", joint=True)
    assert all(result.render(format) for format in result.formats)
    assert "but only at the start" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("spellings", "term"),
    [
        (["UDU", "<><", "IDI", "up,down,up", "u d u", "'UDU'", "ＵＤＵ"], 5),
        (["U^3D^2", "<^3>^2", "I{3}D ^ 2", "(U)^3(D{0})*D^2"], 10),
    ],
)
def test_steps_take_the_spellings_of_a_step_word(spellings, term):
    assert {max(cwilf.count(steps=spelling, n=7)) for spelling in spellings} == {term}
