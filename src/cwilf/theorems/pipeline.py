"""Derive the claims about a subject, and gather them into a certificate.

>>> from cwilf.patterns.parse import parse
>>> from cwilf.theorems.subjects.patterns import PatternSubject
>>> findings = derive(PatternSubject.of(parse("2413")), Request(Runner()))
>>> findings.claims[0].name, certificate(findings)["integral"]["unknowns"]
('the transfer system', ['h'])
"""

from importlib import import_module
from typing import TypeVar

from cwilf.checker.kinds import KINDS
from cwilf.checker.shapes import earliest_format
from cwilf.errors import CheckError, LimitError
from cwilf.theorems.claim import Findings, Request, Subject
from cwilf.work.runner import Runner

_About = TypeVar("_About", bound=Subject)


def derive(subject: _About, request: Request, until: str = "") -> Findings[_About]:
    """Ask each kind of claim in turn what it can say, and stop after the kind `until`.

    A kind is a file in `claims` with `derive(findings, request)`, which yields its claims.
    """
    findings = Findings(subject)
    for kind in KINDS[subject.name]:
        module = import_module(f"cwilf.theorems.claims.{kind}")
        findings = findings.with_claims(*module.derive(findings, request))
        if kind == until:
            break
    return findings


def certificate(findings: Findings[Subject]) -> dict[str, object]:
    """The JSON of a theorem: the keys of its subject, and those of all its claims."""
    data: dict[str, object] = {"kind": findings.strength, "status": findings.status}
    for keys in (findings.subject.to_json(), *(claim.to_json() for claim in findings.claims)):
        for key, value in keys.items():
            if isinstance(earlier := data.get(key), list) and isinstance(value, list):
                value = earlier + value
            data[key] = value
    return {"format": earliest_format(data), **data}


def holds(findings: Findings[Subject], runner: Runner) -> bool:
    """Whether the checker accepts the claims. That is what turns a fitted formula into a proof."""
    from cwilf.checker.faults import Steps, budget_for
    from cwilf.checker.theorem import check_theorem

    data = certificate(findings)
    try:
        check_theorem(data, Steps(), budget_for(data, runner.memory))
    except (CheckError, LimitError):
        return False
    return True
