import json
from itertools import permutations

import cwilf


def test_a_dry_run_counts_the_covariances(command):
    def seconds(*arguments):
        return json.loads(command("moments", *arguments, "--dry-run", "--format", "json")[1])[
            "seconds"
        ]

    assert seconds(*map("".join, permutations("123456"))) - seconds("123456") > 10
    assert seconds("UD", "DU") is None


def test_a_covariance_by_shifts_equals_that_by_systems():
    """A chain of relations is a pattern too, but takes the other way."""
    by_shifts = cwilf.moments("1423 231", order=2).covariances["1423", "231"]
    chain = "pop(3: 3<1<2)"
    assert cwilf.moments(["1423", chain], order=2).covariances["1423", chain] == by_shifts
