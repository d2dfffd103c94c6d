"""Read a certificate, and take it through its steps."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from typing import Any

from cwilf.checker.algebra import Fault, require
from cwilf.checker.differential import check_kernel, check_ode
from cwilf.checker.equivalence import check_link
from cwilf.checker.functional import Equations
from cwilf.checker.system import System
from cwilf.errors import CheckError, InputError, LimitError, excerpt
from cwilf.patterns import brute
from cwilf.patterns.parse import parse
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.render.document import Document, Table
from cwilf.render.report import Report

FORMAT = 1
_LARGEST = 10**6  # of a number outside a formula
_ODE = {"coefficients": [str], "rhs": str}
_EQUATION = {"lhs": str, "rhs": str}
_ENDING = {"entries": [int], "steps": str, "marked": [int]}
_SYSTEM = {
    "method": str,
    "states": [{"name": str, "gaps": [int | None], "endings": [_ENDING]}],
    "seeds": [{"state": int, "gaps": [int], "weight": str}],
    "transitions": [{"source": int, "target": int, "word": str, "weight": str}],
}
# A key that ends in ? may be missing.
_HEAD = {"format": int, "kind": str}
_THEOREM = _HEAD | {
    "status": str,
    "patterns": [str],
    "symmetry": str,
    "overlaps": [{"first": str, "second": str, "sizes": [int]}],
    "system": _SYSTEM,
    "equations": [_EQUATION],
    "total": _EQUATION,
    "kernel?": dict.fromkeys(("K", "A", "B", "kernel", "algebraic"), str) | {"ode?": _ODE},
    "ode?": _ODE | {"initial": [str]},
    "closed_forms": [{"t": str, "w": str}],
    "terms": [str],
}
_EQUIVALENCE = _HEAD | {
    "status": str,
    "strong": bool,
    "patterns": [[str]],
    "links": [{"to": [str], "symmetries": [str], "argument": str, "systems?": [_SYSTEM]}],
}


@dataclass(frozen=True, repr=False)
class Verification(Report):
    """The steps of a certificate, all of which hold."""

    claim: str
    steps: tuple[str, ...]
    unchecked: tuple[str, ...]  # keys of the certificate that are no part of the claim

    def _document(self) -> Document:
        rows = [("holds", step) for step in self.steps]
        rows += [
            ("not checked", f"the key {excerpt(key).replace('$', '?')}") for key in self.unchecked
        ]
        return Document(f"Verified for every n: {self.claim}", [Table(("result", "step"), rows)])

    def to_json(self) -> dict[str, Any]:
        data = {"verified": True, "claim": self.claim}
        return data | {"steps": list(self.steps), "unchecked": list(self.unchecked)}


def load(text: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # A reader might believe the first of two values, where the check takes the last.
        if len(dict(pairs)) < len(pairs):
            raise ValueError
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError):
        raise InputError("This is no certificate: it is not plain JSON.") from None


class _Steps(list[str]):
    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        try:
            yield
        except LimitError:
            raise
        except (Fault, InputError) as fault:
            raise CheckError(f"The step '{name}' fails: {str(fault).rstrip('.')}.") from None
        except Exception as error:
            raise CheckError(f"The step '{name}' fails: its data are malformed.") from error
        self.append(name)


def verify(data: Any) -> Verification:
    if (
        not isinstance(data, Mapping)
        or not isinstance(data.get("kind"), str)
        or "format" not in data
    ):
        raise InputError("This is no certificate: it names no format and kind.")
    if data["format"] != FORMAT or type(data["format"]) is not int:
        raise InputError(
            f"The certificate has format {excerpt(data['format'])}; this cwilf reads 1."
        )
    steps, equivalence = _Steps(), data["kind"] == "equivalence"
    shape = _EQUIVALENCE if equivalence else _THEOREM
    rest = [key for key in data if key not in shape and f"{key}?" not in shape]
    with steps.of("form"):
        _conform({key: data[key] for key in data if key not in rest}, shape, "the certificate")
    claim = (_equivalence if equivalence else _theorem)(data, steps)
    return Verification(claim, tuple(steps), tuple(key for key in rest if data[key] is not None))


def _conform(value: Any, shape: Any, name: str) -> None:
    kind = Mapping if isinstance(shape, dict) else list if isinstance(shape, list) else shape
    fits = isinstance(value, kind) and isinstance(value, bool) == (shape is bool)
    require(
        fits and not (isinstance(value, int) and not 0 <= value < _LARGEST), f"{name} is malformed"
    )
    if kind is list:
        for item in value:
            _conform(item, shape[0], name)
    elif kind is Mapping:
        require(all(key in shape or f"{key}?" in shape for key in value), f"{name} has a stray key")
        for key, inner in shape.items():
            if not key.endswith("?") or key[:-1] in value:
                _conform(value.get(key.rstrip("?"), ...), inner, f"'{key.rstrip('?')}'")


def _turned(names: list[str], symmetry: str) -> PatternSet:
    require(symmetry in SYMMETRIES, "the symmetry is unknown")
    return parse(names).image(symmetry)


def _by_brute_force(patterns: PatternSet) -> list[Counter[int]]:
    found: list[Counter[int]] = []
    for n in range(9 if patterns.length in (7, 8) else 8):
        found.append(Counter())
        for occurrences, count in brute.joint(patterns.condensed().members, n).items():
            found[n][sum(occurrences)] += count
    return found


def _theorem(data: Any, steps: _Steps) -> str:
    with steps.of("patterns"):
        patterns = parse(data["patterns"])
        system = System(data["system"], _turned(data["patterns"], data["symmetry"]))
    with steps.of("overlaps"):
        members = system.patterns.patterns if system.cluster else []
        actual = [(str(p), str(q), list(p.overlaps(q))) for p in members for q in members]
        claimed = [(row["first"], row["second"], row["sizes"]) for row in data["overlaps"]]
        require(sorted(claimed) == sorted(actual), "they are not those of the patterns")
    with steps.of("seeds and transitions"):
        system.check_rules()
    with steps.of("invariants"):
        system.check_invariants()
    with steps.of("functional equations"):
        equations = Equations(system)
        equations.check(data["equations"], data["total"])
    if data["status"] == "proved":
        _consequences(data, equations, steps)
    with steps.of("terms"):
        known = _by_brute_force(patterns)
        require(len(data["terms"]) < 200, "there are too many")
        counts = system.totals(max(len(known), len(data["terms"])) - 1)
        if system.cluster:
            clusters, counts = counts, [system.field.one]
            for n in range(1, len(clusters)):
                joined = (comb(n, r) * clusters[r] * counts[n - r] for r in range(1, n + 1))
                counts.append(sum(joined, n * counts[n - 1]))
        counts[0] = system.field.one
        for n, term in enumerate(data["terms"]):
            require(term == str(counts[n].subs({"t": 0})), f"a({n}) is wrong")
    with steps.of(f"brute force to n = {len(known) - 1}"):
        for n, row in enumerate(known):
            require(counts[n] == sum(c * system.t**r for r, c in row.items()), f"P_{n} differs")
    with steps.of("status"):
        require(
            data["status"] == "proved", "the functional equations hold, but the rest is conjectured"
        )
        present = {"closed_form": "closed_forms", "ode": "ode", "algebraic": "kernel"}
        kind = next((kind for kind, key in present.items() if data.get(key)), "functional")
        require(data["kind"] == kind, "the kind is not that of the statement")
    return f"the theorem ({kind.replace('_', ' ')}) on the consecutive occurrences of {patterns}"


def _consequences(data: Any, equations: Equations, steps: _Steps) -> None:
    if "kernel" in data:
        with steps.of("kernel method"):
            check_kernel(equations, data["equations"][0], data["kernel"])
    if "ode" in data:
        with steps.of("differential equation"):
            check_ode(equations.system, data["ode"], data.get("kernel"))
    for form in data["closed_forms"]:
        from cwilf.checker.closed import check_closed_form

        with steps.of("closed form" + " for avoidance" * (form["t"] == "0")):
            check_closed_form(data["ode"], form)


def _equivalence(data: Any, steps: _Steps) -> str:
    with steps.of("patterns"):
        first, second = map(parse, data["patterns"])
        require(data["status"] == "proved", "the certificate proves no equivalence")
        differing = ("differs_at", *["distribution_differs_at"] * data["strong"])
        require(all(data.get(key) is None for key in differing), "it also says that they differ")
        require(0 < len(data["links"]) < 1000, "the chain is empty or too long")
        require(parse(data["links"][-1]["to"]) == second, "the chain ends elsewhere")
    chain = pairwise([data["patterns"][0], *(link["to"] for link in data["links"])])
    for number, (link, ends) in enumerate(zip(data["links"], chain, strict=True), 1):
        with steps.of(f"link {number}"):
            a, b = (_turned(*pair) for pair in zip(ends, link["symmetries"], strict=True))
            check_link(link, a, b, data["strong"])
    with steps.of("brute force"):
        for n, (x, y) in enumerate(
            zip(_by_brute_force(first), _by_brute_force(second), strict=False)
        ):
            require(x == y if data["strong"] else x[0] == y[0], f"they differ at n = {n}")
    return f"{first} and {second} are {'strongly ' * data['strong']}c-Wilf equivalent"
