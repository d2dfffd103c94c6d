"""What the fitted closed forms share: a system for the avoiders alone, and their confirmation.

Such a form is guessed from terms. It is stated only once the checker has put it into the equations
of that system, and this check is its proof.
"""

from collections.abc import Iterable, Iterator

from cwilf.counting import choice
from cwilf.equations.functional import Functional
from cwilf.patterns.sets import SYMMETRIES, PatternSet
from cwilf.render.document import Paragraph
from cwilf.theorems import pipeline
from cwilf.theorems.certificates import system_json
from cwilf.theorems.claim import Request
from cwilf.theorems.claims.closed_forms.form import ClosedForm
from cwilf.theorems.claims.system import TransferSystem
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.patterns import PatternSubject
from cwilf.work.runner import Runner

# The fits have too few unknowns for longer patterns, or for systems with more states.
_LONGEST = 5
_MOST_STATES = 12


def small_systems(patterns: PatternSet) -> list[PatternSubject]:
    """The positive systems at t = 0 of each image of the set, the simplest first."""
    weights = choice.avoiding(patterns)
    if (minimal := PatternSet(weights)).length > _LONGEST:
        return []
    systems = {symmetry: choice.derive(weights, "positive", symmetry) for symmetry in SYMMETRIES}
    subjects = (
        PatternSubject(minimal, symmetry, Functional(system))
        for symmetry, system in systems.items()
        if len(system.states) <= _MOST_STATES
    )
    return sorted(subjects, key=lambda subject: (subject.system.axes, len(subject.system.states)))


def first_confirmed(
    forms: Iterable[ClosedForm], patterns: PatternSet, runner: Runner
) -> ClosedForm | None:
    """The first of these guesses that the checker accepts."""
    for form in forms:
        least = pipeline.derive(PatternSubject.of(patterns), Request(runner), until="terms")
        if pipeline.holds(least.with_claims(form), runner):
            return form
    return None


def new_beginning(avoiders: PatternSubject) -> Iterator[Step]:
    """The steps that set up the system at t = 0."""
    text = (
        "Now let $t = 0$, so that $P_n(t)$ is $a(n)$, and begin again with new unknowns. The "
        f"avoiders are those of {avoiders.patterns}. A transition whose factor is 0 is left out."
    )
    yield Step("The avoiders", [Paragraph(text)])
    yield from TransferSystem(avoiders).proof()


def proof_json(method: str, avoiders: PatternSubject) -> dict[str, object]:
    """The keys that begin such a proof in a certificate."""
    system = system_json(avoiders.functional)
    return {"method": method, "symmetry": avoiders.symmetry, "system": system}
