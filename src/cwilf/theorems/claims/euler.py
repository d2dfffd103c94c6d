"""A formula for a(n) in Euler numbers, where F is a multiple of sec z + tan z plus a polynomial."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cwilf.equations.steps import Euler
from cwilf.formulas.tree import Equation, Formula, Indexed, Name, call, multiply, subtract
from cwilf.formulas.writer import written
from cwilf.render.document import Block, Paragraph
from cwilf.theorems.claim import Claim, Findings, Request, Scope, Subject
from cwilf.theorems.claims.closed_forms.form import ClosedForm
from cwilf.theorems.proofs.steps import Step

_N = Name("n")


def derive(findings: Findings[Subject], request: Request) -> Iterator[Claim]:
    """The formula, if the closed form at t = 0 has that shape."""
    # The first such form keeps t if t plays no part, and is then the one that is stated.
    forms = [form for form in findings.all(ClosedForm) if form.euler]
    if forms and forms[-1].euler and not forms[-1].keeps_t:
        yield EulerFormula(forms[-1].euler, forms[0])


@dataclass(frozen=True, eq=False)
class EulerFormula(Claim):
    euler: Euler
    form: ClosedForm
    name = "the formula in Euler numbers"
    scope = Scope.COROLLARY

    def is_shown_with(self, leading: Claim) -> bool:
        return True

    def _value(self, number: Formula) -> Formula:
        falling = (subtract(_N, i) for i in range(self.euler.shift))
        return multiply(self.euler.factor, *falling, number)

    def statement(self) -> Iterator[Block]:
        value = self._value(Indexed("E", (subtract(_N, self.euler.shift),)))
        meaning = "where the Euler numbers $E_n$ are the derivatives of $sec(z) + tan(z)$ at 0."
        term = Equation(call("a", _N), value).relation
        yield Paragraph(["So ", term, f" for $n >= {self.euler.start}$, {meaning}"])

    def proof(self) -> Iterator[Step]:
        text = "Compare the coefficients of $z**n/factorial(n)$ in the closed form of $F$."
        yield Step("The Euler numbers", [Paragraph(text)])

    def to_json(self) -> Mapping[str, object]:
        value = self._value(call("andre", subtract(_N, self.euler.shift)))  # SymPy's name for E_n
        return {"euler": {"value": written(value), "start": self.euler.start}}
