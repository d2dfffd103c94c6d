"""The differential equation of a family, with the parameters as symbols, and its initial values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cwilf.equations.families import affine_formula
from cwilf.equations.family_ode import Derivation, FamilyOde, Lag, family_ode, monotone_ode, n_less
from cwilf.formulas.tree import Equation, Name, call
from cwilf.formulas.writer import written
from cwilf.patterns.affine import Affine
from cwilf.render.document import Block, Display, Paragraph, Text, joined, listed
from cwilf.systems.families import FamilySystem, GrowingInterleaving
from cwilf.theorems.certificates import equation_json
from cwilf.theorems.claim import Claim, Findings, Request, Scope
from cwilf.theorems.claims.family_system import (
    GrowthOfClusters,
    constant_gaps,
    increasing,
    overlap_name,
    span_names,
)
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.subjects.family import FamilySubject, for_all


def derive(findings: Findings[FamilySubject], request: Request) -> Iterator[Claim]:
    subject = findings.subject
    system, length = subject.system, subject.family.length
    ode = family_ode(system) if system else monotone_ode(length, subject.region)
    if ode:
        yield FamilyDifferentialEquation(ode, findings.the(GrowthOfClusters))


@dataclass(frozen=True, eq=False)
class FamilyDifferentialEquation(Claim):
    ode: FamilyOde
    growth: GrowthOfClusters
    name = "the differential equation"
    strength = "ode"

    @property
    def scope(self) -> Scope:
        return Scope.DISTRIBUTION if self.ode.starts_as_line else Scope.REMARK

    def is_shown_with(self, leading: Claim) -> bool:
        return True

    def statement(self) -> Iterator[Block]:
        verb = "is the only power series that satisfies" if self.ode.starts_as_line else "satisfies"
        yield Paragraph(["For ", for_all(self.ode.region), f", the function $w$ {verb}"])
        yield Display(self.ode.equation.relation)
        if self.ode.starts_as_line:
            order = self.ode.order
            others: Text = [", and 0 for any other derivative at 0 of an order below "]
            others = [others, affine_formula(order)] if order.varies or order.constant > 2 else ""
            comma = ", " if others else " and "
            yield Paragraph([f"with $w(0) = 1${comma}$Derivative(w(0), (z, 1)) = -1$", others, "."])

    def equations(self) -> Sequence[Equation]:
        return [self.ode.equation]

    def to_json(self) -> Mapping[str, object]:
        data: dict[str, object] = {"statement": equation_json(self.ode.equation)}
        if self.ode.starts_as_line:
            order = written(affine_formula(self.ode.order))
            data["initial"] = {"values": ["1", "-1"], "others": "0", "below": order}
        return data

    def proof(self) -> Iterator[Step]:
        system, derivation = self.growth.subject.system, self.ode.derivation
        if system and derivation:
            yield Step("The recurrence", [*self._recurrence(system, derivation)])
            yield Step("The differential equation", [*self._summed(derivation)])
        else:
            yield Step("The differential equation", [self._monotone()])

    def _recurrence(self, system: FamilySystem, derivation: Derivation) -> Iterator[Block]:
        yield Paragraph(
            [
                constant_gaps(system),
                "So the length of a cluster tells the size of every gap. Now let an overlap make a "
                "cluster of length $n$. The old values of its chain part the other entries into "
                "stretches, and in each of these $j$ new entries in a given order "
                "go among $g$ old ones in $binomial(g + j, j)$ ways.",
            ]
        )
        for interleaving, lag in zip(system.interleavings[1:], derivation.lags, strict=True):
            counts = joined(_placements(system, interleaving, lag), " ")
            text = ["The shorter cluster has the length ", n_less(lag.new), ". ", counts]
            yield Paragraph(text, f"{overlap_name(system, interleaving)}.")
        yield Paragraph(
            [
                "Each occurrence gains the factor $t - 1$. Hence $C_n$ is 0 below the length ",
                affine_formula(system.family.length),
                " of the pattern, for negative $n$ too. At that length it is $t - 1$, and beyond",
            ]
        )
        yield Display(derivation.recurrence.relation)

    def _summed(self, derivation: Derivation) -> Iterator[Block]:
        rules: Iterator[Text] = ([term, " into ", image] for term, image in derivation.sums)
        single = "With the term of the single occurrence, this gives"
        if not self.ode.starts_as_line:
            single = "A single occurrence is shorter than $q$, so this gives"
        yield Paragraph(
            [
                "Up to the length of the pattern, the right side of the recurrence is 0. Let ",
                Equation(Name("q"), affine_formula(self.ode.order)).relation,
                ", multiply each term by $z**(n - q)/factorial(n - q)$, and sum over $n >= q$. "
                "That turns ",
                listed(["$C_n$ into $Derivative(G(z), (z, q))$", *rules]),
                ", as the coefficients of $z**(n - q)$ show. ",
                single,
            ]
        )
        yield Display(derivation.of_clusters.relation)
        uniqueness = (
            " The initial values are those of $1 - z$, since $G$ has no term below the length of "
            "the pattern. They determine $w$: the equation gives each coefficient from $z**q$ on "
            "by earlier ones."
        )
        yield Paragraph(
            "Putting in $G = 1 - z - w$ gives the differential equation."
            + (uniqueness if self.ode.starts_as_line else "")
        )

    def _monotone(self) -> Block:
        return Paragraph(
            [
                increasing(self.growth.subject.family),
                ". So a cluster is the increasing permutation, and a further occurrence adds from "
                "1 to $L - 1$ entries. Hence $C_n = 0$ for $n < L$, $C_L = t - 1$, and $C_n = (t - "
                "1)*Sum(C[n - j], (j, 1, L - 1))$ for $n > L$. Let $w_n$ be the derivative of $w$ "
                "of order $n$ at 0, so $w_0 = 1$, $w_1 = -1$, and $w_n = -C_n$ for $n >= 2$. We "
                "claim that $w_n = (t - 1)*Sum(w[n - j], (j, 1, L - 1))$ for all $n >= L - 1$. For "
                "$n > L$ that is the recurrence. At $n = L$ the sum is $w_1 = -1$, and at $n = L - "
                "1$ it is $w_0 + w_1 = 0$, as it must be since $L >= 3$. The claim is the "
                "differential equation, coefficient by coefficient, and it determines each $w_n$ "
                "from the initial values.",
            ]
        )


def _placements(
    system: FamilySystem, interleaving: GrowingInterleaving, lag: Lag
) -> Iterator[Text]:
    """A sentence for each span that takes new entries."""
    for place, (old, new) in zip(span_names(system, interleaving), lag.spans, strict=True):
        if not new:
            continue
        among = n_less(lag.outside + new) if old is None else affine_formula(old)
        both = n_less(lag.outside) if old is None else affine_formula(old + new)
        binomial = call("binomial", both, affine_formula(new))
        ways: Text = "one way." if old == Affine() else [binomial, " ways."]
        counts: Text = [affine_formula(new), " new and ", among, " old entries"]
        yield [f"{place} there are ", counts, ", which gives ", ways]
