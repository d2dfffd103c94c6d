"""The JSON of a link between two sets, in the shape that the checker reads."""

from cwilf.checker import shapes
from cwilf.classes.arguments import Link
from cwilf.equations.functional import Functional
from cwilf.theorems import pipeline
from cwilf.theorems.certificates import equation_json as equation_json
from cwilf.theorems.certificates import system_json
from cwilf.theorems.claim import Findings, Subject
from cwilf.work.runner import Runner


def holds(findings: Findings[Subject], memory: int) -> bool:
    return pipeline.holds(findings, Runner(memory=memory))


def link_json(link: Link) -> shapes.LinkData:
    data: shapes.LinkData = {
        "to": link.to.names,
        "symmetries": list(link.symmetries),
        "argument": link.argument,
    }
    if link.argument == "systems":
        data["systems"] = [system_json(Functional(system)) for system in link.systems]
    if link.argument == "runs":
        data["cut"] = link.cut
        data["tables"] = [
            {"backward": t.backward, "rules": list(map(list, t.rules))} for t in link.tables
        ]
    return data
