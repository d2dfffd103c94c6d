"""One equation in the series c of the cluster numbers, from a rational root of the kernel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations import cluster_equation
from cwilf.equations.cluster_equation import ClusterEquation
from cwilf.equations.kernel import has_kernel
from cwilf.formulas.reader import read
from cwilf.formulas.tree import ONE, ZERO, Derivative, Equation, Name, contains, multiply, power
from cwilf.formulas.writer import written
from cwilf.render.document import Block, Display, Paragraph
from cwilf.theorems import wording
from cwilf.theorems.certificates import equation_json
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.functional import FunctionalEquations
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.patterns import PatternSubject


def derive(findings: Findings[PatternSubject], request: Request) -> Iterator[Claim]:
    functional = findings.subject.functional
    if has_kernel(functional) and (result := cluster_equation.derive(functional.equations[0])):
        yield EquationOfClusters(result, findings.the(FunctionalEquations))


@dataclass(frozen=True, eq=False)
class EquationOfClusters(Claim):
    """It serves a family too: the formulas may hold m."""

    result: ClusterEquation
    functional: Claim  # its proof ends with the equation of g(x1, z), and says that c(z) = g(1, z)
    name = "the equation of the cluster series"
    scope = Scope.DISTRIBUTION

    def statement(self) -> Iterator[Block]:
        yield from self._equation()
        yield from self._solution()

    def size(self) -> int:
        """The solution is left out, since the equation alone determines the counts."""
        return wording.length(self._equation())

    def _equation(self) -> Iterator[Block]:
        yield Paragraph(
            f"We have {wording.W_FROM_CLUSTERS}, where $C_n(t)$ is the coefficient of $z**n$ in "
            "the only power series $c$, with polynomials in $t$ as coefficients, such that"
        )
        yield Display(self.result.equation.relation)

    def _solution(self) -> Iterator[Block]:
        if not (iteration := self.result.iteration):
            return
        if iteration.b == ZERO:
            yield Paragraph(
                "Let $R(z)$ be the argument of $c$, and $A(z)$ the right side. Then for $n >= 1$, "
                "$n*C_n(t)$ is the coefficient of $z**(n - 1)$ in $A'(z)*(z/R(z))**n$."
            )
            return
        form, points = "c(z) = A(z) + B(z)*c(R(z))", "$z[i + 1] = R(z_i)$"
        series = "A(z_0) + B(z_0)*A(z_1) + B(z_0)*B(z_1)*A(z_2)"
        if iteration.inverse:
            form, points = "c(R(z)) = A(z) + B(z)*c(z)", "$R(z[i + 1]) = z_i$"
            series = "A(z_1) + B(z_1)*A(z_2) + B(z_1)*B(z_2)*A(z_3)"
        b = Equation(read("B(z)"), iteration.b).relation
        r = Equation(read("R(z)"), iteration.r).relation
        opening = f"This is ${form}$, where $A(z)$ is the term without $c$, "
        yield Paragraph([opening, b, " and ", r, f". With $z_0 = z$ and {points},"])
        yield Display(read(f"c(z) = {series} + ..."))

    def equations(self) -> Sequence[Equation]:
        return [self.result.equation]

    def to_json(self) -> Mapping[str, object]:
        data: dict[str, object] = {"cluster_equation": equation_json(self.result.equation)}
        if iteration := self.result.iteration:
            a, b, r, inverse = iteration
            way = "inverse" if inverse else "R"
            data["cluster_series"] = {
                "A": written(a),
                "B": written(b),
                "R": written(r),
                "iterate": way,
            }
        return data

    def proof(self) -> Iterator[Step]:
        yield Step("The root of the kernel", [*self._root()])
        yield Step("The solution", [*self._uniqueness(), *self._iteration()])

    def _root(self) -> Iterator[Block]:
        result = self.result
        prime = ", and $c'$ for its derivative" if contains(result.cleared.rhs, Derivative) else ""
        yield Paragraph(
            f"Write $c(z)$ for $g(1, z)$, the series of the cluster numbers{prime}. We show that "
            "it is the $c$ of the theorem. Collect the terms in $g(x1, z)$ on the left, and clear "
            "the denominators:"
        )
        yield Display(result.cleared.relation)
        yield Paragraph(
            "The factor of $g$ is called the kernel. Both sides are power series in $z$ whose "
            "coefficients are polynomials in $x1$ and $t$. So we may put for $x1$ any power series "
            "in a new variable $q$, and for $z$ any with no constant term. We take"
        )
        yield from wording.displays([Equation(Name("x1"), result.x), Equation(Name("z"), result.z)])
        product = "" if result.z == Name("q") else "$x1*z = q$, and "
        yield Paragraph(
            f"Then {product}the kernel is 0. So the right side is 0 too, and it is an expression "
            "in $c$ alone. Divide it by the following, which is not 0:"
        )
        yield Display(result.divisor)
        yield Paragraph("With $z$ written for $q$, that gives the equation of the theorem.")

    def _uniqueness(self) -> Iterator[Block]:
        first = multiply(self.result.leading, power(Name("z"), Name("n")))
        reason = "So"
        if self.result.leading != ONE:
            reason = "This term is not 0, with $t$ as an indeterminate or at $t = 0$. So"
        yield Paragraph(
            [
                "Move all terms in $c$ to the left side. If $z**n$ is put for $c$, that side is a "
                "power series in $z$ whose first term is ",
                first,
                f", for every $n >= 0$. {reason} two solutions cannot first differ at $z**n$. "
                "Hence the series of the cluster numbers is the only solution, and $w = 1 - z - G$ "
                "is the formula of the theorem.",
            ]
        )

    def _iteration(self) -> Iterator[Block]:
        if not (iteration := self.result.iteration):
            return
        inverse = "As $R(z) = z + ...$, it has an inverse $S$ among the power series. "
        if iteration.b == ZERO:
            yield Paragraph(
                f"{inverse}So $c(z) = A(S(z))$, and Lagrange's inversion formula gives the "
                "coefficients of that."
            )
            return
        step = "c(z_i) = A(z_i) + B(z_i)*c(z[i + 1])"
        opening = f"The equation at $z_i$ reads ${step}$. "
        if iteration.inverse:
            step = "c(z_i) = A(z[i + 1]) + B(z[i + 1])*c(z[i + 1])"
            opening = f"{inverse}So $z[i + 1] = S(z_i)$, and the equation there reads ${step}$. "
        yield Paragraph(
            f"{opening}Using this $i$ times gives the first $i$ terms of the series, and a rest "
            "with $i$ factors $B$. Each of these is a multiple of $z$, so the rest is a multiple "
            "of $z**i$, and the sum converges to $c$ as a power series."
        )
