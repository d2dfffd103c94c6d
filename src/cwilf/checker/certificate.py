"""Read a certificate, and hand it to the check of its kind."""

import json
from collections.abc import Mapping
from typing import NamedTuple, cast

from cwilf.checker import shapes
from cwilf.checker.book import BookData, Recount, check_book
from cwilf.checker.classification import UNCHECKED, check_classification
from cwilf.checker.equivalence import check_equivalence
from cwilf.checker.families import FamilyEquivalenceData, check_family_equivalence
from cwilf.checker.faults import Steps, budget_for
from cwilf.checker.shapes import FORMAT, Unread, conformed
from cwilf.checker.theorem import check_theorem, theorem_shapes
from cwilf.errors import InputError, excerpt

# The bytes that CPython takes for the value that each of these characters announces, rounded up.
_VALUE_BYTES = {"[": 96, "{": 200, ":": 120, ",": 44, '"': 16}


class Verdict(NamedTuple):
    """What a certificate claims, once all its steps hold."""

    claim: str
    steps: tuple[str, ...]
    unchecked: tuple[str, ...]  # each is a key, perhaps with ", " and the part of it that is meant


def memory_to_load(text: str) -> int:
    """A bound on the bytes that `load` takes, which are many times those of the text.

    >>> memory_to_load("[[], []]")
    340
    """
    letters = len(text) * (1 if text.isascii() and "\\u" not in text else 4)
    return letters + sum(size * text.count(sign) for sign, size in _VALUE_BYTES.items())


def load(text: str) -> object:
    """The data of a JSON text in which no key is given twice."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        # A reader might believe the first of two values, where the check takes the last.
        if len(dict(pairs)) < len(pairs):
            raise ValueError
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError):
        raise InputError("This is no certificate: it is not plain JSON.") from None


def verify(data: object, memory: int, recount: Recount) -> Verdict:
    """Check a certificate within so many bytes of memory. Raise CheckError if a step fails."""
    if not (isinstance(data, Mapping) and isinstance(data.get("kind"), str) and "format" in data):
        raise InputError("This is no certificate: it names no format and kind.")
    if type(data["format"]) is not int or not 1 <= data["format"] <= FORMAT:
        raise InputError(
            f"The certificate has format {excerpt(data['format'])}; this cwilf reads up to "
            f"{FORMAT}."
        )
    steps = Steps()
    if data["kind"] == "classification":
        claim = _classification(data, steps, memory, recount)
    elif data["kind"] == "equivalence":
        claim = _equivalence(data, steps, memory)
    else:
        claim = _theorem(data, steps, memory)
    return Verdict(claim, tuple(steps), tuple(steps.unchecked))


def _theorem(data: Unread, steps: Steps, memory: int) -> str:
    claimed = conformed(data, theorem_shapes(data), steps)
    subject = check_theorem(claimed, steps, budget_for(claimed, memory)).description
    kind = data["kind"].replace("_", " ")
    return f"the theorem ({kind}) on the consecutive occurrences of {subject}"


def _equivalence(data: Unread, steps: Steps, memory: int) -> str:
    if "parameter" in data or "parameters" in data:
        budget = budget_for(conformed(data, [FamilyEquivalenceData], steps), memory)
        return check_family_equivalence(cast(FamilyEquivalenceData, data), steps, budget)
    budget = budget_for(conformed(data, [shapes.EquivalenceData], steps), memory)
    first, second = check_equivalence(cast(shapes.EquivalenceData, data), steps, budget)
    return f"{first} and {second} are {'strongly ' if data['strong'] else ''}c-Wilf equivalent"


def _classification(data: Unread, steps: Steps, memory: int, recount: Recount) -> str:
    classes, is_book = data.get("classes"), "theorems" in data
    if isinstance(classes, list) and all(isinstance(entry, Mapping) for entry in classes):
        data = {**data, "classes": [{k: c[k] for k in c if k not in UNCHECKED} for c in classes]}
        steps.unchecked += (f"classes.{key}" for key in UNCHECKED if any(key in c for c in classes))
    claimed = conformed(data, [BookData if is_book else shapes.ClassificationData], steps)
    if any(entry["strong"] != "proved" for entry in claimed["classes"]):
        steps.unchecked.append("classes.strong, where it is not proved")
    steps.unchecked.append("classes, their order")
    budget = budget_for(claimed, memory)
    check_classification(cast(shapes.ClassificationData, claimed), steps, budget)
    if is_book:
        check_book(cast(BookData, claimed), steps, budget, recount)
    else:
        steps.unchecked.append("classes.terms, past those that tell a class from all others")
    low, high = data["lower_bound"], data["upper_bound"]
    sets = "the" if data["size"] == 1 else f"the sets of {data['size']}"
    number = f"exactly {low}" if low == high else f"at least {low} and at most {high}"
    claim = f"{sets} consecutive patterns of length {data['length']} form {number} c-Wilf classes"
    return f"{claim}, each with its theorem" if is_book else claim
