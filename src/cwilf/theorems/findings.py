"""The earlier entry points to the pipeline."""

from types import SimpleNamespace

from cwilf.equations.functional import Functional
from cwilf.patterns.sets import PatternSet
from cwilf.theorems.claim import Findings, Request
from cwilf.theorems.pipeline import derive
from cwilf.theorems.subjects.patterns import PatternSubject
from cwilf.work.runner import Runner


def find(
    patterns: PatternSet, guess: bool, runner: Runner, _: object, own: list[tuple[str, Functional]]
) -> Findings[PatternSubject]:
    return derive(PatternSubject(patterns, *own[0]), Request(runner, guess))


def bare(patterns: PatternSet, runner: Runner) -> SimpleNamespace:
    least = derive(PatternSubject.of(patterns), Request(runner), until="terms")
    return SimpleNamespace(with_form=lambda form: least.with_claims(form.claim))
