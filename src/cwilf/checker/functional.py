"""Check printed functional equations against a system.

An entry in a gap weighs z times the catalytic variables of the tracked entries above it. A
transition shares out the S old entries of a stretch among M slots with the weights V_1, ..., V_M,
which gives the complete homogeneous polynomial h_S(V_1, ..., V_M). That is the sum of the residues
of v^(S + M - 1) / ((v - V_1) ... (v - V_M)), and summing v^S over all permutations puts v into the
unknown. So each transition is an operator, which raises the power of z, and equations made of such
operators have just one solution. The printed sides must have the same normal form as these.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import factorial

from cwilf.checker.algebra import Polynomial
from cwilf.checker.faults import require
from cwilf.checker.operators import Exponents, Image, Operators, Quotient, Side, shifted
from cwilf.checker.shapes import EquationData
from cwilf.checker.system import Stretch, System, Transition, stretches
from cwilf.formulas.reader import read
from cwilf.formulas.tree import Call, Name

Slots = Counter[Exponents]  # the weight of each slot, and how many slots have it


class Equations:
    """The unknowns of a checked system, and the equations that they must have."""

    def __init__(self, system: System) -> None:
        self.system, self.ring = system, system.ring
        self.names = [state["name"] for state in system.states]
        require(len(set(self.names)) == len(self.names), "two states have one name")
        require(all(re.fullmatch("[fg][0-9]*", n) for n in self.names), "a name is not f or g")
        self.varying = [[i for i, g in enumerate(gaps) if g is None] for gaps in system.gaps]
        arities = {name: len(self.variables(state)) for state, name in enumerate(self.names)}
        self.operators = Operators(self.ring, arities)

    def variables(self, state: int) -> list[str]:
        """Those of a state's unknown: one for each varying gap, of which the last is z."""
        return [*(f"x{a}" for a in range(1, len(self.varying[state]))), "z"]

    def first_variable(self, state: int, gap: int) -> int:
        """An entry in the gap raises the power of this variable, and of each later one."""
        return sum(i < gap for i in self.varying[state][:-1])

    def _entry(self, state: int, gap: int) -> Exponents:
        return self.operators.exponents(*self.variables(state)[self.first_variable(state, gap) :])

    def _weight(
        self, state: int, gaps: Sequence[int | None], entries: Sequence[Exponents] = ()
    ) -> Exponents:
        """The weight of these gaps, where a tracked entry counts with the gap below it."""
        monomial = self.operators.unit
        for i, gap in enumerate(gaps):
            entry = entries[self.first_variable(state, i)] if entries else self._entry(state, i)
            monomial = shifted(monomial, entry, (gap or 0) + (i < len(gaps) - 1))
        return monomial

    def check(self, equations: Sequence[EquationData], total: EquationData) -> None:
        """Require that the printed equations and their total are those of the system."""
        operators, system = self.operators, self.system
        expected: list[Side] = [{} for _ in self.names]
        for state, gaps, weight in system.seeds:
            seed = Quotient(weight, self._weight(state, gaps), Counter())
            operators.add(expected[state], None, seed)
        for transition in system.transitions:
            for image, quotient in self._images(transition):
                operators.add(expected[transition.target], image, quotient)
        require(len(equations) == len(expected), "there is not one equation for each state")
        everything: Side = {}
        for state, (equation, name) in enumerate(zip(equations, self.names, strict=True)):
            lhs = Call(name, tuple(map(Name, self.variables(state))))
            require(read(equation["lhs"]) == lhs, f"{name} is not on the left")
            side = operators.side(read(equation["rhs"]))
            require(operators.equal(side, expected[state]), f"the one for {name} is wrong")
            ends = (*[operators.unit] * (len(lhs.arguments) - 1), operators.exponents("z"))
            everything[Image(name, ends)] = operators.quotient(self.ring.one)
        named = total["lhs"] == ("c(z)" if system.cluster else "p(z)")
        right = operators.equal(operators.side(read(total["rhs"])), everything)
        require(named and right, "the total is wrong")

    def _images(self, transition: Transition) -> Iterator[tuple[Image, Quotient]]:
        """The terms of one transition: one for each choice of a pole in each varying stretch."""
        source, target, interleaving, factor = transition
        parts, gains = stretches(interleaving)
        free: list[tuple[Stretch, Slots]] = []
        for part in parts:
            slots: Slots = Counter()
            for gap, untracked in part.pieces:
                slots[self._entry(target, gap)] += untracked + 1
            if any(i in self.varying[source] for i in part.gaps):
                free.append((part, slots))
            else:
                factor = self.ring.times(factor, self._complete(self._fixed(source, part), slots))
        start = Quotient(factor, self._weight(target, gains), Counter())
        for poles in product(*(slots for _, slots in free)):
            yield self._residue(source, start, free, poles)

    def _fixed(self, source: int, part: Stretch) -> int:
        """The old entries of a stretch that lie in no varying gap."""
        return sum((self.system.gaps[source][i] or 0) + 1 for i in part.gaps) - 1

    def _complete(self, size: int, slots: Slots) -> Polynomial:
        by_degree = [self.ring.one, *[self.ring.zero] * size]
        for slot in map(self.operators.term, slots.elements()):
            for degree in range(1, size + 1):
                by_degree[degree] += slot * by_degree[degree - 1]
            self.ring.budget.spend(sum(map(len, by_degree)))
        return by_degree[size]

    def _residue(
        self,
        source: int,
        quotient: Quotient,
        free: Sequence[tuple[Stretch, Slots]],
        poles: Sequence[Exponents],
    ) -> tuple[Image, Quotient]:
        """At a pole V of order k + 1, put v = V y: the residue is a k-th derivative over k! V^k."""
        operators = self.operators
        orders = [slots[pole] - 1 for (_, slots), pole in zip(free, poles, strict=True)]
        repeated = sum(map(bool, orders))
        derivatives: list[tuple[str, int]] = []
        entries: list[Exponents] = []
        for (part, slots), pole, order in zip(free, poles, orders, strict=True):
            v = pole
            if order:
                derivatives.append((f"y{len(derivatives) + 1}" if repeated > 1 else "y", order))
                v = shifted(pole, operators.exponents(derivatives[-1][0]))
            monomial = shifted(quotient.monomial, v, self._fixed(source, part) + slots.total() - 1)
            top = quotient.top / factorial(order)
            quotient = Quotient(top, shifted(monomial, pole, -order), quotient.differences)
            for other, times in slots.items():
                if other != pole:
                    divisor = operators.term(v) - operators.term(other)
                    quotient = operators.times(quotient, operators.reciprocal(divisor, times))
            entries += [v for i in part.gaps if i in self.varying[source]]
        entries = entries or [operators.exponents("z")]
        arguments = (*(shifted(a, b, -1) for a, b in pairwise(entries)), entries[-1])
        # The unknown also weighs the tracked entries and constant gaps, which are counted already.
        counted = self._weight(source, self.system.gaps[source], entries)
        quotient = quotient._replace(monomial=shifted(quotient.monomial, counted, -1))
        image = Image(self.names[source], arguments)
        for y, order in derivatives:
            image, quotient = operators.differentiated(image, quotient, y, order)
        return image, quotient
