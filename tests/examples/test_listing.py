import json

import pytest
from helpers import CWILF, slow, started
from questions import by_definition, occurrences, random_question

import cwilf
from cwilf.examples import listing


@pytest.mark.parametrize(
    "seed", [*range(60), *(pytest.param(s, marks=slow) for s in range(60, 400))]
)
def test_the_avoiders_are_those_of_brute_force_in_order(seed):
    members, options = random_question(seed)
    for n in (0, 1, 2, 4, 6):
        expected = [p for p, r in by_definition(members, options, n).items() if not r]
        assert list(cwilf.avoiders(members, n=n, **options)) == expected


@pytest.mark.parametrize(
    "members", ["123 132 213", "132 231", "123 132 312 321", "2413", "UU DD 1324"]
)
def test_the_search_meets_no_dead_end_in_a_long_permutation(members):
    result = list(cwilf.avoiders(members, n=100, limit=2))
    assert result == sorted(set(result)) and len(result) == 2
    assert all(
        sorted(p) == list(range(1, 101)) and not occurrences(members.split(), p) for p in result
    )
    assert sum(1 for _ in cwilf.avoiders(members, n=8)) == cwilf.count(members, n=8)[8]


@pytest.mark.parametrize("members", ["2413", "321", "123 132", "132 213 321", "UUU DD"])
def test_cycles_come_at_once_too(members):
    result = list(cwilf.avoiders(members, n=60, cyclic=True, limit=3))
    assert len(result) == min(3, cwilf.count(members, n=60, cyclic=True)[60])
    assert not any(occurrences(members.split(), p, cyclic=True) for p in result)


@pytest.mark.parametrize("seed", range(20))
def test_capped_demands_lose_no_avoider(seed, monkeypatch):
    monkeypatch.setattr(
        listing._Search,
        "_tabulate",
        lambda s, system, n, cap, real=listing._Search._tabulate: (
            cap < 2 and real(s, system, n, cap)
        ),
    )
    members, options = random_question(seed)
    expected = [p for p, r in by_definition(members, options, 6).items() if not r]
    assert list(cwilf.avoiders(members, n=6, **options)) == expected


def test_the_command_streams():
    with started(*CWILF, "avoiders", "2413", "-n", "100", "--format", "csv") as process:
        assert process.stdout.readline().decode().strip() == ",".join(map(str, range(1, 101)))


def test_each_format_holds_the_avoiders_and_an_empty_class_gets_a_sentence(command):
    data = json.loads(command("avoiders", "UD", "-n", 3, "--limit", 2, "--format", "json")[1])
    assert data["permutations"] == [[1, 2, 3], [2, 1, 3]]
    assert "2 1 3" in command("avoiders", "UD", "-n", 3, "--format", "html")[1]
    assert "No permutation of length 90" in command("avoiders", "12", "21", "-n", 90)[1]
    _, output, message = command("avoiders", "12", "21", "-n", 9, "--format", "json")
    assert json.loads(output)["permutations"] == [] and "No permutation" in message
