"""Names that have moved to `cwilf.theorems`."""

from cwilf.theorems import pipeline
from cwilf.theorems.certificates import equation_json as equation_json
from cwilf.theorems.claim import Findings, Subject
from cwilf.work.runner import Runner


def holds(findings: Findings[Subject], memory: int) -> bool:
    return pipeline.holds(findings, Runner(memory=memory))
