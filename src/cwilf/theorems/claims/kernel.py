"""The algebraic equation that the kernel method gives for the series c of the cluster numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.checker import shapes
from cwilf.equations.kernel import KernelMethod
from cwilf.formulas.tree import ZERO, Equation, Name, call
from cwilf.formulas.writer import written
from cwilf.render.document import Block, Display, Paragraph, Text
from cwilf.theorems import wording
from cwilf.theorems.certificates import ode_json
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.functional import FunctionalEquations
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.patterns import PatternSubject


def derive(findings: Findings[PatternSubject], request: Request) -> Iterator[Claim]:
    if method := findings.subject.kernel:
        yield AlgebraicEquation(method, findings.the(FunctionalEquations))


@dataclass(frozen=True, eq=False)
class AlgebraicEquation(Claim):
    method: KernelMethod
    functional: FunctionalEquations
    name = "the algebraic equation"
    scope = Scope.DISTRIBUTION
    strength = "algebraic"

    def statement(self) -> Iterator[Block]:
        yield Paragraph(
            f"We have {wording.W_FROM_CLUSTERS}, where $C_n(t)$ is the coefficient of $z**n$ in a "
            "series $c$ that satisfies"
        )
        yield Display(self.method.algebraic.equation(Name("c")).relation)
        root = Equation(self.method.vanishing_factor, ZERO).relation
        yield Paragraph(
            ["It is ", self.method.ratio, " at the power series $x1 = 1 + ...$ with ", root, "."]
        )

    def equations(self) -> Sequence[Equation]:
        return [self.method.algebraic.equation(call("c", Name("z")))]

    def proof(self) -> Iterator[Step]:
        method = self.method
        name = "K" if method.kernel_is_irreducible else "L"
        factor: Text = [
            "The factor ",
            Equation(Name("L"), method.vanishing_factor).relation,
            " of $K$",
        ]
        text: Text = [
            "$K$" if method.kernel_is_irreducible else factor,
            " is irreducible, and has the simple root $x1 = 1$ at $z = 0$. So it has just one root "
            "$X$ that is a power series in $z$ with $X(0) = 1$. The coefficients of $g$ are "
            "polynomials in $x1$, so we may put $x1 = X$, which makes the left side 0. As "
            f"${name}$ does not divide $B$, we get $c(z) = -A/B$ at $x1 = X$. The resultant in "
            f"$x1$ of ${name}$ and $A + B*c$ eliminates $X$. Without its factors that are free of "
            "$c$, and without repeats, it gives",
        ]
        definitions = map(Equation, map(Name, "KAB"), (method.kernel, method.a, method.b))
        parts = [
            Paragraph("Clear the denominators to get $K*g(x1, z) = A + B*c(z)$, where"),
            *wording.displays(list(definitions)),
            Paragraph(text),
            Display(method.algebraic.equation(Name("c")).relation),
        ]
        yield Step("The kernel method", parts)

    def to_json(self) -> Mapping[str, object]:
        method = self.method
        data: shapes.KernelData = {
            "K": written(method.kernel),
            "A": written(method.a),
            "B": written(method.b),
            "kernel": written(method.vanishing_factor),
            "algebraic": written(method.algebraic.equation(Name("c")).lhs),
        }
        if method.ode:
            data["ode"] = ode_json(method.ode)
        return {"kernel": data}
