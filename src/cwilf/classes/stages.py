"""The stages of a classification, in units that can be stored and shared out.

A unit is a list of sets, each given by the names of its patterns. Its result is JSON, with one
record for each set, so a checkpoint serves any later job that meets the same sets.
"""

import json
import pickle
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from flint import fmpz

from cwilf.classes.arguments import Linked, linked
from cwilf.counting import occurrences
from cwilf.formulas.writer import decimal
from cwilf.growth.constants import Constants
from cwilf.growth.facts import Growth
from cwilf.patterns.query import plain_set
from cwilf.patterns.sets import PatternSet
from cwilf.work import costs, machine
from cwilf.work.jobs import Job, Progress
from cwilf.work.runner import Runner

Item = TypeVar("Item")
Terms = tuple[int, ...]
_Names = list[str]
_Record: TypeAlias = Any  # the JSON of one set: its terms, the fields of its growth, or both
_Records = dict[tuple[str, ...], _Record]  # by the names of the set
_UNITS = 256  # of a stage: enough to share out evenly, and few enough to store quickly
_LEAST_UNSAFE = 36  # below this n, no array of a set of short patterns was large enough to go wrong
_SECONDS = 0.3  # of counting for each search for the constants of a set that may have none


class Counted(NamedTuple):
    """The terms of a set, and its growth if that came with them."""

    terms: Terms
    growth: Growth | None = None


def terms(sets: Sequence[PatternSet], n: int, runner: Runner, digits: int = 0) -> list[Counted]:
    """The terms of each set up to n.

    With `digits`, the sets are single patterns, and their growth is certified too. That takes
    more terms anyway, and so saves counting the first ones twice.
    """
    old = _stored({"classify": "terms", "up to": n}, runner)
    earlier = _trusted(old, lambda _: n, runner)
    if not digits:
        identity = {"classify": "checked terms", "up to": n}
        rows = _stage("Classes, terms", identity, partial(_terms, n), sets, runner, earlier)
        return [Counted(_numbers(row)) for row in rows]
    earlier = {names: [row, None] for names, row in earlier.items()}
    both = {"classify": "terms and constants", "up to": [n, digits]}
    compute = partial(_terms_and_growth, n, digits)
    pairs = _stage("Classes, terms and growth", both, compute, sets, runner, earlier)
    return [Counted(_numbers(row), growth and Growth.from_stored(growth)) for row, growth in pairs]


def growths(sets: Sequence[PatternSet], digits: int, runner: Runner) -> list[Growth]:
    """The growth of each set, to so many decimal places if it can be certified."""
    oldest = _stored({"classify": "growth", "up to": digits}, runner)
    earlier = {names: _from_version_1(record) for names, record in oldest.items()}
    old = _stored({"classify": "constants", "up to": digits}, runner)
    earlier |= _trusted(old, lambda record: int(record[1]), runner)
    # Up to cwilf 1.1 a growth with no certificate had no bounds either, so it is sought again.
    earlier = {names: r for names, r in earlier.items() if r[0] not in ("estimated", "unknown")}
    identity = {"classify": "constants and bounds", "up to": digits}
    records = _stage("Classes, growth", identity, partial(_growth, digits), sets, runner, earlier)
    return list(map(Growth.from_stored, records))


def links(lists: Sequence[Sequence[PatternSet]], strong: bool, runner: Runner) -> list[Linked]:
    """The proofs within each list of sets. A search for them is quick, so none is stored."""
    units = _units([[s.names for s in sets] for sets in lists if len(sets) > 1])
    job = Job("Classes, proofs", None, units, partial(_linked, strong))
    results = replace(runner, checkpoint=None).run(job)
    searched = (value for result in results for value in pickle.loads(result))
    return [next(searched) if len(sets) > 1 else Linked([[0]], []) for sets in lists]


def _units(items: list[Item]) -> list[list[Item]]:
    size = max(len(items) // _UNITS, 1)
    return [items[i : i + size] for i in range(0, len(items), size)]


def _numbers(row: list[str]) -> Terms:
    return tuple(int(fmpz(term)) for term in row)  # Python itself refuses very long numbers


def _share(runner: Runner) -> int | None:
    """The memory for one unit. A worker of a cluster has its own limits."""
    if runner.scheduler is not None:
        return None
    return max(
        (runner.memory - costs.PROCESS_BYTES) // runner.jobs,
        min(runner.memory, 2 * costs.PROCESS_BYTES),
    )


def _stored(identity: object, runner: Runner) -> _Records:
    return {
        tuple(names): record
        for unit, result in runner.stored(identity)
        for names, record in zip(json.loads(unit), json.loads(result), strict=True)
    }


def _trusted(records: _Records, n_of: Callable[[_Record], int], runner: Runner) -> _Records:
    """Those records of cwilf 1.1.0 that cannot come from its loops that could count wrongly."""

    def is_safe(names: tuple[str, ...], record: _Record) -> bool:
        if len(names) == 1:
            return "," not in names[0]  # only patterns of length 10 and more have commas
        return n_of(record) < _LEAST_UNSAFE

    safe = {names: record for names, record in records.items() if is_safe(names, record)}
    if len(safe) < len(records):
        runner.note(
            f"Classes: {len(records) - len(safe)} stored results are of a kind that cwilf 1.1.0 "
            "could get wrong, so they are computed again."
        )
    return safe


def _stage(
    label: str,
    identity: object,
    compute: Callable[[PatternSet, Runner], _Record],
    sets: Sequence[PatternSet],
    runner: Runner,
    earlier: _Records,
) -> list[_Record]:
    """The record of each set. A stored one is used, whichever unit it was a part of."""
    known = earlier | _stored(identity, runner)
    missing = [s.names for s in sets if tuple(s.names) not in known]
    if stored := len(sets) - len(missing):
        runner.note(f"{label}: {stored} of {len(sets)} sets come from the checkpoint.")
    job = Job(label, identity, _units(missing), partial(_each, compute, _share(runner)))
    records = (record for result in runner.run(job) for record in json.loads(result))
    known.update(zip(map(tuple, missing), records, strict=True))
    return [known[tuple(s.names)] for s in sets]


def _each(
    compute: Callable[[PatternSet, Runner], _Record],
    memory: int | None,
    unit: list[_Names],
    report: Progress,
) -> bytes:
    records: list[_Record] = []
    runner = Runner(
        memory=memory or machine.memory(),
        listener=lambda part: report((len(records) + part) / len(unit)),
        one_of_many=True,
    )
    for names in unit:
        records.append(compute(plain_set(names, "classify"), runner))
    return json.dumps(records).encode()


def _terms(n: int, patterns: PatternSet, runner: Runner) -> _Record:
    return list(map(decimal, occurrences.count(patterns, n, 0, "auto", runner).terms))


def _growth(digits: int, patterns: PatternSet, runner: Runner) -> _Record:
    if len(patterns) == 1:
        return Constants(patterns, runner, digits=digits).find(digits).stored()
    return Constants(patterns, runner, _SECONDS).find(digits, patient=False).stored()


def _terms_and_growth(n: int, digits: int, pattern: PatternSet, runner: Runner) -> _Record:
    constants = Constants(pattern, runner, digits=digits)
    growth = constants.find(digits)
    return list(map(decimal, constants.avoiders.upto(n))), growth.stored()


def _from_version_1(data: dict[str, str]) -> _Record:
    """cwilf 1.0 stored the JSON of `asymptotics`, with the method and the bound in its note."""
    method = "determinant" if "entire" in data["note"] else "clusters"
    bound = re.search(r"O\(([0-9.]+)\*\*n\)", data["note"])
    numbers = [data["growth"], data["radius"], bound[1] if bound else "", data["amplitude"]]
    return [data["status"], data["n"], method if data["certified"] else "", "0", *numbers]


def _linked(strong: bool, unit: list[list[_Names]], report: Progress) -> bytes:
    lists = ([plain_set(names, "classify") for names in sets] for sets in unit)
    return pickle.dumps([linked(sets, strong) for sets in lists])
