"""How a count is named in a checkpoint, and which of the units that are there can be used."""

import json
from typing import NamedTuple

from cwilf.counting.question import Question
from cwilf.work import storage
from cwilf.work.runner import Runner

UNIT_PRIMES = 8  # in a unit of a checkpoint, whatever the width of a batch


class Target(NamedTuple):
    """Which numbers the residues are of."""

    clusters: bool  # or else P_n
    degrees: list[int]


def identity(question: Question, n: int, target: Target) -> dict[str, object]:
    """It names the numbers and not the way to them, so it outlives any change of method."""
    names: dict[str, object] = {
        "weights": sorted((str(m), weight.terms) for m, weight in question.weights.items()),
        "totals": "clusters" if target.clusters else "permutations",
        "n": n,
        "degrees": target.degrees,
        "expansion": question.expansion,
    }
    if question.restriction:
        windows, steps, *cycle = question.restriction
        weights = sorted((str(window), weight.terms) for window, weight in windows.items())
        names |= {"windows": weights, "steps": steps and str(steps), "cycle": cycle}
    return names | ({"from": question.first} if question.first else {})


def stored_target(question: Question, n: int, runner: Runner) -> Target | None:
    """What the checkpoint holds for this question; another release may have chosen otherwise."""
    kinds = [question.clusters]
    if not (question.clusters or question.variables or question.method == "positive"):
        kinds.append(True)
    for job, _ in storage.headers(runner.checkpoint) if runner.checkpoint else ():
        degrees = job.get("degrees") if isinstance(job, dict) else None
        if isinstance(degrees, list) and len(degrees) == question.variables:
            for target in (Target(clusters, degrees) for clusters in kinds):
                if job == _as_stored(identity(question, n, target)):
                    return target
    return None


def earlier_units(job: object, runner: Runner) -> list[tuple[list[int], bytes]]:
    """The primes and the residues of each whole unit that a version up to 1.1.0 has stored."""
    from cwilf.evaluate.primes import is_of_earlier_version

    if not runner.checkpoint:
        return []
    store, wanted = storage.Checkpoint(runner.checkpoint, job, runner.note), _as_stored(job)
    units = [
        unit
        for stored_job, unit in storage.headers(runner.checkpoint)
        if stored_job == wanted and isinstance(unit, list) and is_of_earlier_version(unit[0])
    ]
    loaded = ((unit, store.load(unit)) for unit in sorted(units, reverse=True))
    return [(unit, residues) for unit, residues in loaded if residues is not None]


def _as_stored(job: object) -> object:
    return json.loads(json.dumps(job))
