"""One equation in the series c of the cluster numbers, from a rational root of the kernel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations import cluster_equation
from cwilf.equations.cluster_equation import ClusterEquation
from cwilf.equations.kernel import has_kernel
from cwilf.formulas.reader import read
from cwilf.formulas.tree import ZERO, Derivative, Equation, Name, contains, multiply, power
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

    @property
    def premises(self) -> Sequence[Claim]:
        return [self.functional]

    def statement(self) -> Iterator[Block]:
        yield from self._equation()
        yield from self._solution()

    def size(self) -> int:
        """The solution is left out, since the equation alone determines the counts."""
        return wording.length(self._equation())

    def _equation(self) -> Iterator[Block]:
        yield Paragraph(
            f"We have {wording.W_FROM_CLUSTERS}, where $C_n(t)$ is the coefficient of $z**n$ in "
            "the only power series $c$ such that"
        )
        yield Display(self.result.equation.relation)

    def _solution(self) -> Iterator[Block]:
        if not (iteration := self.result.iteration):
            return
        if iteration.b == ZERO:
            yield Paragraph(
                "Write this as $c(R(z)) = A(z)$. Then $n*C_n(t)$ is the coefficient of "
                "$z**(n - 1)$ in $A'(z)*(z/R(z))**n$."
            )
        elif iteration.inverse:
            yield Paragraph(
                "Write this as $c(R(z)) = A(z) + B(z)*c(z)$. With $z_0 = z$, and the power series "
                "$z[k + 1]$ such that $R(z[k + 1]) = z_k$,"
            )
            yield Display(read("c(z) = A(z_1) + B(z_1)*A(z_2) + B(z_1)*B(z_2)*A(z_3) + ..."))
        else:
            yield Paragraph(
                "Write this as $c(z) = A(z) + B(z)*c(R(z))$. With $z_0 = z$ and "
                "$z[k + 1] = R(z_k)$,"
            )
            yield Display(read("c(z) = A(z_0) + B(z_0)*A(z_1) + B(z_0)*B(z_1)*A(z_2) + ..."))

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
            f"Write $c(z)$ for $g(1, z)${prime}. Collect the terms in $g(x1, z)$ on the left, and "
            "clear the denominators:"
        )
        yield Display(result.cleared.relation)
        yield Paragraph(
            "The factor of $g$ is called the kernel. Both sides are power series in $z$ whose "
            "coefficients are polynomials in $x1$ and $t$. So we may put for $x1$ any power series "
            "in a new variable $s$, and for $z$ any with no constant term. We take"
        )
        yield from wording.displays([Equation(Name("x1"), result.x), Equation(Name("z"), result.z)])
        product = "" if result.z == Name("s") else "$x1*z = s$, and "
        yield Paragraph(
            f"Then {product}the kernel is 0. So the right side is 0 too, and it is an expression "
            "in $c$ alone. Divide it by the following, which is not 0:"
        )
        yield Display(result.divisor)
        yield Paragraph("With $z$ written for $s$, that gives the equation of the theorem.")

    def _uniqueness(self) -> Iterator[Block]:
        first = multiply(self.result.leading, power(Name("z"), Name("n")))
        yield Paragraph(
            [
                "Move all terms in $c$ to the left side. If $z**n$ is put for $c$, that side is a "
                "power series in $z$ whose first term is ",
                first,
                ", for every $n >= 0$. So the equation gives each $C_n(t)$ from the earlier ones, "
                "and it has only one solution. The same holds at $t = 0$.",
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
        step = "c(z_k) = A(z_k) + B(z_k)*c(z[k + 1])"
        opening = f"The equation at $z_k$ reads ${step}$. "
        if iteration.inverse:
            step = "c(z_k) = A(z[k + 1]) + B(z[k + 1])*c(z[k + 1])"
            opening = f"{inverse}So $z[k + 1] = S(z_k)$, and the equation there reads ${step}$. "
        yield Paragraph(
            f"{opening}Using this $k$ times gives the first $k$ terms of the series, and a rest "
            "with $k$ factors $B$. Each of these is a multiple of $z$, so the rest is a multiple "
            "of $z**k$, and the sum converges to $c$ as a power series."
        )
