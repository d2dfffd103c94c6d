"""F in sines and cosines, proved by the densities of the tracked entries of an avoider."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cwilf.equations import densities
from cwilf.equations.integral import applied, end, layout, variable_names
from cwilf.evaluate import exact
from cwilf.formulas import tree
from cwilf.formulas.tree import ONE, Equation, Formula, Name, call
from cwilf.formulas.writer import written
from cwilf.patterns.sets import PatternSet
from cwilf.render.document import Block, Display, Paragraph
from cwilf.systems.posets import seed_interleaving
from cwilf.systems.system import System
from cwilf.theorems import wording
from cwilf.theorems.claims.closed_forms import avoiders
from cwilf.theorems.claims.closed_forms.form import ClosedForm
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.patterns import PatternSubject
from cwilf.work.runner import Runner


def by_densities(patterns: PatternSet, runner: Runner) -> ClosedForm | None:
    """A confirmed trigonometric form of F at t = 0.

    >>> from cwilf.patterns.parse import parse
    >>> written(by_densities(parse("123 231 312"), Runner()).formula)
    'z*(sec(z) + tan(z)) + 1'
    """
    return avoiders.first_confirmed(_guesses(patterns), patterns, runner)


def _guesses(patterns: PatternSet) -> Iterator[ClosedForm]:
    for subject in avoiders.small_systems(patterns):
        system = subject.system
        if (
            system.states
            and max(state.tracked for state in system.states) <= densities.MOST_TRACKED
        ):
            counts = [1, *exact.evaluate(system, densities.TERMS)[0][1:]]
            for solution in densities.solutions(system, counts):
                yield ByDensities(False, "F", solution.f, subject, solution, euler=solution.euler)


@dataclass(frozen=True, eq=False)
class ByDensities(ClosedForm):
    subject: PatternSubject  # with the system at t = 0
    solution: densities.Densities

    def proof(self) -> Iterator[Step]:
        yield from avoiders.new_beginning(self.subject)
        yield Step("Their densities", [*self._densities()])

    def _densities(self) -> Iterator[Block]:
        yield Paragraph(
            "Give the entries values between 0 and $z$, so that $a(n)*z**n/factorial(n)$ is the "
            "volume of the avoiders. Let $d_k$ be the sum over $n$ of the volumes of the other "
            "values, as a function of the tracked values in the $k$-th state. The start gives 1, "
            "and each transition integrates its source over the values that it drops. So the "
            "power series $d_k$ are determined by"
        )
        system, bottom = self.subject.system, self.solution.denominator
        variables = variable_names(max(state.tracked for state in system.states))[0]
        unknowns = [
            call(f"d{k}", *map(Name, variables[: state.tracked] or "z"))
            for k, state in enumerate(system.states, 1)
        ]
        yield from wording.displays(list(map(Equation, unknowns, _right_sides(system))))
        yield Paragraph("Substituting shows that the solution is")
        # The certificate writes c and s for cos z and sin z, c1 and s1 for cos x and sin x, ...
        functions: dict[Formula, Formula] = {
            Name(f"{name[0]}{suffix}"): call(name, Name(value))
            for name in ("cos", "sin")
            for suffix, value in [("", "z"), *enumerate(variables, 1)]
        }
        for unknown, top in zip(unknowns, self.solution.numerators, strict=True):
            density = ONE if top == bottom else tree.divide(top, bottom)
            yield Display(Equation(unknown, tree.rewritten(density, functions.get)).relation)
        yield Paragraph("Integrating each over its tracked values, and adding 1, gives $F$.")

    def witness(self) -> Mapping[str, object]:
        proof = avoiders.proof_json("densities", self.subject)
        proof["denominator"] = written(self.solution.denominator)
        proof["numerators"] = list(map(written, self.solution.numerators))
        return {"proof": proof}


def _right_sides(system: System) -> list[Formula]:
    """Of the equations for the densities, with the values between 0 and z."""
    tracked = max(state.tracked for state in system.states)
    starts = [(None, s.state, seed_interleaving(s.gaps), s.weight) for s in system.seeds]
    sides: list[list[Formula]] = [[] for _ in system.states]
    for source, target, interleaving, weight in [*starts, *system.transitions]:
        shape = layout(interleaving, tracked)
        limits = tuple(own._replace(high="z") if own.high == "1" else own for own in shape.limits)
        gaps = (
            tree.subtract(Name("z") if high == "1" else end(high), end(low))
            for low, high, _ in shape.untracked
        )
        factor = tree.multiply(weight.at([]), *gaps)
        name = "" if source is None else f"d{source + 1}"
        sides[target].append(applied(factor, name, shape._replace(limits=limits)))
    return [tree.add(*side) for side in sides]
