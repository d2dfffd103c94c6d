"""Take a set of patterns as far as it goes: equations, kernel method, ODE, closed forms."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from cwilf.counting import choice, occurrences, series
from cwilf.counting.plan import Question
from cwilf.counting.totals import Sequel
from cwilf.equations import guess, kernel, recurrence
from cwilf.equations.functional import Functional
from cwilf.equations.simplest import by_simplicity
from cwilf.patterns.sets import PatternSet
from cwilf.render.polynomial import factored
from cwilf.work.runner import Runner

_GUESS_TERMS = 300
_GUESS_SECONDS = 20


class Ode(NamedTuple):
    """The sum of coefficients[i] times the i-th derivative is rhs. All are formulas."""

    coefficients: tuple[str, ...]
    rhs: str
    initial: tuple[str, ...] = ()

    @staticmethod
    def of(coefficients: list[Any], rhs: Any, initial: Any = ()) -> "Ode":
        return Ode(tuple(map(factored, coefficients)), factored(rhs), tuple(map(factored, initial)))

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"coefficients": list(self.coefficients), "rhs": self.rhs}
        return data | {"initial": list(self.initial)}


class Guesses(NamedTuple):
    """Searches at t = 0, in the terms up to n."""

    n: int
    clusters: guess.Search
    avoiders: guess.Search
    algebraic: guess.Search
    ode: Ode | None


@dataclass(frozen=True)
class Findings:
    patterns: PatternSet
    symmetry: str
    functional: Functional
    terms: tuple[int, ...]
    solved: kernel.Kernel | None = None
    ordinary: Ode | None = None  # for c(z)
    relation: recurrence.Recurrence | None = None
    offset: int = 0  # the b of `recurrence.differential`
    ode: Ode | None = None
    closed_forms: tuple[tuple[str, str], ...] = ()  # the value of t, and w
    guesses: Guesses | None = None

    @property
    def thing(self) -> str:
        """What the system counts."""
        return "cluster" if self.functional.system.method == "cluster" else "permutation"

    @property
    def turned(self) -> PatternSet:
        """The set that the system is for."""
        turned = self.patterns.image(self.symmetry).condensed()
        return turned.expanded() if self.functional.system.method == "cluster" else turned


def provable_methods(patterns: PatternSet) -> list[str]:
    """The proof by clusters is written for sets in which no pattern contains another."""
    found = choice.methods(patterns.condensed(), "auto")
    if "cluster" in found and len((whole := patterns.expanded()).minimal()) < len(whole):
        return ["positive"]
    return found


def find(patterns: PatternSet, guessing: bool, runner: Runner) -> Findings:
    options = by_simplicity(patterns, provable_methods(patterns))
    n = max(12, min(patterns.length + 2, 30))
    terms = occurrences.count(patterns, n, 0, "auto", runner.quiet()).terms
    found = Findings(patterns, *options[0], terms)
    system = found.functional.system
    if system.method == "cluster" and not system.axes:
        found = replace(found, relation=recurrence.from_system(system))
    for symmetry, functional in options if system.axes else ():
        if solved := kernel.solve(functional):
            found = Findings(patterns, symmetry, functional, terms, solved)
            if ordinary := kernel.differential(solved):
                relation = recurrence.from_ordinary(*ordinary)
                found = replace(found, ordinary=Ode.of(*ordinary), relation=relation)
            break
    if found.relation:
        from cwilf.equations.closed import closed_form

        values = partial(recurrence.derivatives_at_zero, found.functional.system)
        equation, offset = recurrence.differential(found.relation, values)
        ode = Ode.of(*equation)
        forms = tuple((t, w) for t in ("t", "0") if (w := closed_form(*ode, t)))
        return replace(found, offset=offset, ode=ode, closed_forms=forms)
    if guessing and not found.solved:
        return replace(found, guesses=_guesses(patterns, runner))
    return found


def _guesses(patterns: PatternSet, runner: Runner) -> Guesses:
    avoiders = Sequel(Question(choice.avoiding(patterns)), runner)
    terms = avoiders.upto(n := avoiders.affordable(_GUESS_TERMS, _GUESS_SECONDS))
    w = series.reciprocal(terms)
    clusters = [0, -w[1] - 1, *(-value for value in w[2:])]
    search, ode = guess.recurrence(clusters), None
    if search.found:
        values = [recurrence.ONE * value for value in w]
        ode = Ode.of(*recurrence.differential(search.found, lambda _: values)[0])
    return Guesses(n, search, guess.recurrence(terms), guess.algebraic(clusters), ode)
