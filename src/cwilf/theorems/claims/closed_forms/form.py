"""What all closed forms share: how one is stated, and its entry in the certificate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from cwilf.equations.steps import Euler
from cwilf.formulas import tree
from cwilf.formulas.tree import ONE, Equation, Formula, Name, Product, call
from cwilf.formulas.writer import written
from cwilf.render.document import Block, Paragraph
from cwilf.theorems import wording
from cwilf.theorems.claim import Claim, Scope


@dataclass(frozen=True, eq=False)
class ClosedForm(Claim):
    """A formula for F, or for w = 1/F. A subclass adds the proof."""

    keeps_t: bool  # or else it is for t = 0
    function: str  # "F" or "w"
    formula: Formula
    euler: Euler | None = field(default=None, kw_only=True)  # if it is made of sec z + tan z
    name = "the closed form"
    strength = "closed_form"

    @property
    def scope(self) -> Scope:
        return Scope.DISTRIBUTION if self.keeps_t else Scope.AVOIDERS

    @property
    def w(self) -> Formula:
        return self.formula if self.function == "w" else Product((ONE,), (self.formula,))

    def is_shown_with(self, leading: Claim) -> bool:
        return wording.length_when_named(self.formula) <= wording.READABLE

    def statement(self) -> Iterator[Block]:
        products = (node for node in tree.walk(self.formula) if isinstance(node, Product))
        if any("t" in tree.variables(divisor) for node in products for divisor in node.divisors):
            yield Paragraph("In closed form, and by continuity where a denominator is 0,")
        else:
            yield Paragraph("In closed form," if self.keeps_t else "For the avoiders, at $t = 0$,")
        yield from wording.with_named_sums([Equation(call(self.function, Name("z")), self.formula)])

    def equations(self) -> Sequence[Equation]:
        return [Equation(call("w" if self.keeps_t else "w0", Name("z")), self.w)]

    def witness(self) -> Mapping[str, object]:
        """What the checker needs beside the formula, as more keys of its entry."""
        return {}

    def to_json(self) -> Mapping[str, object]:
        entry = {"t": "t" if self.keeps_t else "0", "w": written(self.w), **self.witness()}
        return {"closed_forms": [entry]}
