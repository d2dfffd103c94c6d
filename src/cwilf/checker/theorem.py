"""Check the certificate of a theorem: read its subject, then check each claim in turn."""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import TypedDict

from cwilf.checker.binding import check_bindings
from cwilf.checker.faults import Budget, Fault, Steps, require
from cwilf.checker.kinds import KINDS
from cwilf.checker.shapes import conformed, keys_of
from cwilf.checker.subjects import StatedSubject
from cwilf.errors import CheckError

# The `kind` of a theorem is named after the first of these keys that it has. Earlier releases check
# that too, so a new claim adds nothing here.
_KIND_OF_KEY = {
    "closed_forms": "closed_form",
    "ode": "ode",
    "statement": "ode",
    "kernel": "algebraic",
}


class Keys(TypedDict):
    format: int
    kind: str
    status: str


def _modules(data: Mapping[str, object]) -> list[ModuleType]:
    """The file that reads the subject of this certificate, and those that check its claims."""
    is_family = "parameter" in data or "parameters" in data
    subject = "family" if is_family else "steps" if "steps" in data else "patterns"
    names = [f"subjects.{subject}", *(f"claims.{kind}" for kind in KINDS[subject])]
    return [import_module(f"cwilf.checker.{name}") for name in names]


def theorem_shapes(data: Mapping[str, object]) -> list[type]:
    """The shapes of all keys that are checked in a theorem on this subject."""
    return [Keys, *(module.Keys for module in _modules(data))]


def check_theorem(data: Mapping[str, object], steps: Steps, budget: Budget) -> StatedSubject:
    """Check a theorem whose keys have the `theorem_shapes`, and return what it is about."""
    with steps.of("bound names"):
        check_bindings(data)
    reader, *kinds = _modules(data)
    subject: StatedSubject = reader.read(data, steps, budget)
    for kind in kinds if data["status"] == "proved" else ():
        if any(key in data for key in keys_of(kind.Keys)):
            kind.check(data, subject, steps)
    with steps.of("status"):
        require(data["status"] == "proved", "the theorem is conjectured, so it has no proof")
        named = next((name for key, name in _KIND_OF_KEY.items() if data.get(key)), "functional")
        require(data["kind"] == named, "the kind is not that of the statement")
    return subject


def check_inner_theorem(data: Mapping[str, object], name: str, budget: Budget) -> StatedSubject:
    """Within a step, check a theorem that is part of a certificate. All its keys must be read."""
    steps = Steps()
    try:
        subject = check_theorem(conformed(data, theorem_shapes(data), steps), steps, budget)
    except CheckError as error:
        raise Fault(f"in {name}, t{str(error)[1:]}") from None
    require(not steps.unchecked, f"{name} has a stray key")
    return subject
