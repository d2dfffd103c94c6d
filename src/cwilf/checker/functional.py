"""Check printed functional equations against a system.

Both are linear, so it is enough to apply them to the weight of one permutation whose varying gaps
have the symbolic sizes m0, m1, ... The results are sums of rational functions times powers, and
are compared exactly.
"""

import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod
from typing import Any

from cwilf.checker.algebra import Linear, Ratio, add, evaluate, require
from cwilf.checker.system import System, stretches
from cwilf.render.formula import Node, names, read


class Equations:
    def __init__(self, system: System) -> None:
        self.system, self.field = system, system.field
        self.names = [state["name"] for state in system.states]
        require(len(set(self.names)) == len(self.names), "two states have one name")
        require(
            all(re.fullmatch("[fg][0-9]*", name) for name in self.names), "a name is not f or g"
        )
        self.varying = [[i for i, g in enumerate(gaps) if g is None] for gaps in system.gaps]

    def variables(self, state: int) -> list[str]:
        return [*(f"x{a}" for a in range(1, len(self.varying[state]))), "z"]

    def _entry(self, state: int, gap: int, values: Sequence[Ratio] = ()) -> Ratio:
        """An entry in a gap adds 1 to the length, and to each recorded rank above it."""
        values = values or [self.field(self.field.gen[name]) for name in self.variables(state)]
        above = (x for x, i in zip(values, self.varying[state][:-1], strict=False) if i >= gap)
        return prod(above, start=values[-1])

    def _weight(
        self, state: int, gaps: Sequence[int | None], values: Sequence[Ratio] = ()
    ) -> Ratio:
        """The monomial of a permutation with these gaps; a mark counts with the gap below it."""
        counts = [(gap or 0) + (i < len(gaps) - 1) for i, gap in enumerate(gaps)]
        factors = (self._entry(state, i, values) ** count for i, count in enumerate(counts))
        return prod(factors, start=self.field(1))

    def _unknown(self, name: str, values: Sequence[Ratio]) -> Linear:
        state = self.names.index(name)
        # Otherwise the substitution would not give a power series in z.
        degrees = [value.powers()[self.field.ring.variable_to_index("z")] for value in values]
        require(
            degrees == [0] * (len(self.variables(state)) - 1) + [1], f"{name} has bad arguments"
        )
        bases = tuple(self._entry(state, i, values).powers() for i in self.varying[state])
        return {(state, bases): self._weight(state, self.system.gaps[state], values)}

    def value(self, formula: str) -> Linear:
        node = read(formula)
        strange = names(node) - {*self.names, "z", "t", "Derivative", "Subs"}
        require(all(re.fullmatch("[xy][0-9]*", name) for name in strange), "it has a stray name")
        return evaluate(self.field, node, self._unknown)

    def check(self, equations: Any, total: Any) -> None:
        system = self.system
        expected: list[Linear] = [{} for _ in self.names]
        for state, gaps, weight in system.seeds:
            add(expected[state], None, self.field(weight) * self._weight(state, gaps))
        for source, target, word, weight in system.transitions:
            parts, gains = stretches(word)
            start = self.field(weight) * self._weight(target, gains)
            for choice in product(*(self._shared(source, target, *part) for part in parts)):
                bases = tuple(base for chosen, _ in choice for base in chosen)
                add(expected[target], (source, bases), prod((r for _, r in choice), start=start))
        require(len(equations) == len(expected), "there is not one equation for each state")
        everything: Linear = {}
        for state, (equation, name) in enumerate(zip(equations, self.names, strict=True)):
            variables = tuple(Node("name", v) for v in self.variables(state))
            require(
                read(equation["lhs"]) == Node("call", name, variables), f"{name} is not on the left"
            )
            require(self.value(equation["rhs"]) == expected[state], f"the one for {name} is wrong")
            ends = [self.field(1)] * (len(variables) - 1) + [self.field(self.field.gen["z"])]
            everything |= self._unknown(name, ends)
        named = total["lhs"] == ("c(z)" if system.cluster else "p(z)")
        require(named and self.value(total["rhs"]) == everything, "the total is wrong")

    def _shared(
        self, source: int, target: int, gaps: range, pieces: list[tuple[int, int]]
    ) -> list[tuple[list[tuple[int, ...]], Ratio]]:
        """The weight of all ways to share out a stretch's old entries, as bases and factors."""
        field, sizes = self.field, [self.system.gaps[source][i] for i in gaps]
        fixed = sum(size or 0 for size in sizes) + len(sizes) - 1
        symbols = [field.gen[f"m{a}"] for a, i in enumerate(self.varying[source]) if i in gaps]
        places: dict[tuple[int, ...], tuple[Ratio, int]] = {}
        for gap, fill in pieces:
            place = self._entry(target, gap)
            places[place.powers()] = place, places.get(place.powers(), (0, 0))[1] + fill + 1
        weights, counts = zip(*places.values(), strict=True)

        @cache
        def complete(counts: tuple[int, ...]) -> list[Ratio]:
            """h_S is the sum of these factors times weight^S."""
            present = [i for i, count in enumerate(counts) if count]
            if len(present) == 1:
                size = sum(symbols, field.zero) + fixed
                ways = prod((field(size + j, j) for j in range(1, sum(counts))), start=field(1))
                return [ways if count else field(0) for count in counts]
            # (u - v) h_S(u, v, ...) = u h_S(u, ...) - v h_S(v, ...)
            u, v = present[:2]
            with_u, with_v = (
                complete(tuple(c - (j == i) for j, c in enumerate(counts))) for i in (v, u)
            )
            scale = (weights[u] + -weights[v]) ** -1
            return [
                (weights[u] * a + -weights[v] * b) * scale
                for a, b in zip(with_u, with_v, strict=True)
            ]

        terms = [(w.powers(), r * w**fixed) for w, r in zip(weights, complete(counts), strict=True)]
        if not symbols:
            return [([], sum((r for _, r in terms), field(0)))]
        return [([base] * len(symbols), r) for base, r in terms]
