"""The functions that state and check results for every n."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from itertools import permutations
from math import factorial
from typing import TYPE_CHECKING

from cwilf import limits
from cwilf.api.options import NOBODY, Monitor, Path, checked_method
from cwilf.errors import InputError
from cwilf.limits import whole_number
from cwilf.patterns.family import Family, is_family, read_family
from cwilf.patterns.parse import PatternsLike
from cwilf.patterns.pattern import Pattern
from cwilf.patterns.query import Query, plain_set
from cwilf.patterns.sets import PatternSet
from cwilf.work import costs
from cwilf.work.runner import Runner

if TYPE_CHECKING:
    from cwilf.results.equations import Equations
    from cwilf.results.families import FamilyTheorem
    from cwilf.results.report import Report
    from cwilf.results.steps import StepTheorem
    from cwilf.results.theorem import Theorem
    from cwilf.results.verification import Verification


def equation(
    patterns: PatternsLike | None = None,
    *,
    method: str = "auto",
    full: bool = False,
    all: int | None = None,
    only: bool = False,
    max_memory: int | str | None = None,
    monitor: Monitor = NOBODY,
) -> Equations:
    """The functional equations: reduced, or `full`; or those in `all` weights of that length.

    >>> equation("321").equations
    (('g(z)', '(t - 1)*z**3 + (t - 1)*z*g(z) + (t - 1)*z**2*g(z)'),)
    """
    from cwilf.equations import simplest
    from cwilf.results.equations import Equations

    runner = monitor.runner(max_memory=max_memory)
    if (patterns is None) == (all is None):
        raise InputError("Give either patterns, or a length whose patterns all get a weight.")
    if patterns is not None:
        members = plain_set(patterns, "equation", only)
        symmetry, functional = simplest.chosen(members, checked_method(method), full)
        simplest.admit(functional.letters, runner)
        return monitor.show(Equations(members, symmetry, functional))
    if only:
        raise InputError("--only needs patterns, so it does not go with --all.")
    if checked_method(method) == "cluster":
        raise InputError("The equations in all weights are those of the positive method.")
    length = whole_number("The length", all, 2, limits.FULL_POSITIVE_LENGTH)
    # Each pattern is one transition, with two terms.
    simplest.admit(2 * length * factorial(length), runner)
    members = PatternSet(map(Pattern, permutations(range(length))))
    return monitor.show(Equations(members, "identity", simplest.in_all_weights(members)))


def theorem(
    patterns: PatternsLike = (),
    *,
    proof: bool = False,
    guess: bool = False,
    steps: str | None = None,
    only: bool = False,
    jobs: int | None = None,
    max_memory: int | str | None = None,
    checkpoint: Path | None = None,
    scheduler: object = None,
    monitor: Monitor = NOBODY,
) -> Theorem | FamilyTheorem | StepTheorem:
    """The strongest theorem found. With `guess`, search the terms where only equations are known.

    A family, such as "1,m,2..m-1", gets one theorem for every m.

    >>> theorem("132").ode.coefficients
    ('0', '-z*(t - 1)', '1')
    """
    from cwilf.results.certificates import holds
    from cwilf.results.theorem import Theorem
    from cwilf.theorems.findings import find

    runner = monitor.runner(jobs, max_memory, checkpoint, scheduler)
    if is_family(patterns):
        if steps is not None or only:
            raise InputError(f"A family does not go with {'--only' if only else '--steps'}.")
        return monitor.show(_family_theorem(read_family(str(patterns)), proof, guess, runner))
    if (query := Query.of(patterns, steps, only)).steps or query.anchored:
        return monitor.show(_step_theorem(query.in_steps("theorem"), proof, guess, runner))
    found = find(query.as_set("theorem"), guess, runner, partial(holds, memory=runner.memory))
    runner.admit_step("a derivation")  # a dry run that met no large count ends here
    return monitor.show(Theorem(found, proof))


def _step_theorem(query: Query, proof: bool, guess: bool, runner: Runner) -> StepTheorem:
    from cwilf.results.steps import StepTheorem
    from cwilf.theorems.steps import find

    if guess:
        raise InputError("--guess does not go with --steps or an anchor.")
    return StepTheorem(query, find(query, runner), proof)


def _family_theorem(family: Family, proof: bool, guess: bool, runner: Runner) -> FamilyTheorem:
    from cwilf.results.families import FamilyTheorem
    from cwilf.theorems.families import options

    if guess:
        raise InputError("--guess searches the terms of one pattern, so it takes no family.")
    runner.admit_step("a derivation")
    runner.without_units()
    return FamilyTheorem(options(family)[0], proof)


def verify(
    certificate: Report | Mapping[str, object] | Path,
    *,
    max_memory: int | str | None = None,
    monitor: Monitor = NOBODY,
) -> Verification:
    """Check a certificate: a result, its JSON data, or a file. Raise CheckError if it fails.

    >>> verify(theorem("2413")).steps[-1]
    'status'
    """
    from cwilf.checker.certificate import load, verify
    from cwilf.patterns.files import read_text
    from cwilf.results.verification import Verification

    runner = monitor.runner(max_memory=max_memory)
    data: object = certificate.to_json() if hasattr(certificate, "to_json") else certificate
    text = (
        read_text(data, limits.CERTIFICATE_BYTES) if isinstance(data, str | os.PathLike) else None
    )
    size = len(text or "")
    runner.admit_step("the checker", costs.CHECK_BYTE * size, costs.CHECK_BYTE_BYTES * size)
    return monitor.show(Verification(verify(data if text is None else load(text), runner.memory)))
