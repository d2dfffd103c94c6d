"""Check each closed form, by the differential equation or by the proof that comes with it."""

from typing import TypedDict

from cwilf.checker.avoidance import check_by_proof
from cwilf.checker.closed import check_by_ode
from cwilf.checker.faults import Fault, Steps, require
from cwilf.checker.series import Constants
from cwilf.checker.shapes import ClosedFormData
from cwilf.checker.subjects import StatedSystem
from cwilf.checker.theorem import check_inner_theorem
from cwilf.formulas.reader import read


class Keys(TypedDict):
    closed_forms: list[ClosedFormData]


def check(data: Keys, subject: StatedSystem, steps: Steps) -> None:
    """A form with no `proof` must solve the ODE, which is checked already, as the matrices are."""
    for form in data["closed_forms"]:
        with steps.of("closed form for avoidance" if form["t"] == "0" else "closed form"):
            require(form["t"] in ("t", "0"), "t must be kept or set to 0")
            constants = Constants(form["t"] == "t", subject.budget)
            if "proof" in form and form["proof"]["method"] == "subset":
                _check_by_subset(form, subject)
            elif "proof" in form:
                tables = subject.data.get("matrices", ())
                check_by_proof(subject.system, subject.patterns, tables, constants, form)
            elif "ode" in subject.data and "a" not in form:
                check_by_ode(subject.system, constants, subject.data["ode"], read(form["w"]))
            else:
                raise Fault("it has no proof")
        if constants.has_exceptions:
            steps[-1] += ", by continuity in t where it divides by 0"


def _check_by_subset(form: ClosedFormData, subject: StatedSystem) -> None:
    """Patterns that contain another do not change the avoiders. The rest have their own theorem."""
    keys = form.keys() == {"t", "w", "proof"} and form["proof"].keys() == {"method", "theorem"}
    require(keys and form["t"] == "0", "its proof has the wrong keys")
    minimal, inner = subject.patterns.condensed().minimal(), form["proof"]["theorem"]
    is_smaller = inner["patterns"] == minimal.names and minimal != subject.patterns
    require(is_smaller, "it is about other patterns")
    require({"t": "0", "w": form["w"]} in inner["closed_forms"], "it has another closed form")
    check_inner_theorem(inner, "the theorem of the subset", subject.budget)
