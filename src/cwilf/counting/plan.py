"""The cheapest system for a question, and proved bounds on the size of its answer."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from math import lgamma, log, log2

from cwilf.counting import sizes
from cwilf.counting.choice import Recipe, cheapest, follow
from cwilf.counting.question import Question
from cwilf.evaluate.layout import network
from cwilf.systems import interleavings
from cwilf.systems.system import graded, reweighted
from cwilf.systems.weight import Weight

# Past this n, one call of FLINT takes too long to wait for after Ctrl-C, and too much memory.
_LONGEST_SERIES = 2_500
_SAMPLE = 100  # the length from which sizes are extrapolated, for estimates only


class Plan:
    """For the lengths up to about n. With a `recipe`, there is no search."""

    def __init__(
        self, question: Question, n: int, recipe: Recipe | None = None, alone: bool = True
    ) -> None:
        self.question = question
        runs = question.grades * (n + 1) ** min(question.variables, 2) * (1 + n // 60)
        method = "cluster" if question.clusters else question.method
        if question.restriction:
            from cwilf.counting.restricted import cheapest_restricted

            choice = cheapest_restricted(question.restriction, method, n, runs, alone)
        elif recipe:
            choice = follow(question.weights, recipe)
        else:
            choice = cheapest(question.weights, method, n, runs, alone)
        self.recipe, self.plain, self.system, self.network = choice
        if question.expansion:
            self.plain, self.system = (
                graded(s, *question.expansion) for s in (self.plain, self.system)
            )
            self.network = network(self.system)
        self.inverts = self.system.method == "cluster" and not question.clusters
        self._sample = min(n, _SAMPLE)

    def at(self, t: int) -> "Plan":
        """The plan for one value of t, from a plan in which every occurrence weighs t."""

        def value(weight: Weight) -> Weight:
            return Weight.constant(weight.at([t]))

        found = copy(self)
        weights = {member: value(weight) for member, weight in self.question.weights.items()}
        found.question = replace(self.question, weights=weights)
        found.plain, found.system = (
            reweighted(system, value) for system in (self.plain, self.system)
        )
        edges = tuple(edge._replace(weight=value(edge.weight)) for edge in self.network.edges)
        found.network = replace(self.network, edges=edges)
        return found

    def inverts_residues(self, n: int) -> bool:
        """Whether P_n comes from the cluster numbers modulo each prime, or after the primes."""
        return self.inverts and (self.question.variables > 0 or n > _LONGEST_SERIES)

    def cluster_bits(self, n: int) -> int:
        return sizes.bits_by_transitions(self.plain, n, [1] * self.question.variables)

    def degrees(self, n: int) -> list[int]:
        """Proved bounds on the degree in each variable, from the heaviest paths of the system."""
        return [self._degree(i, n) for i in range(self.question.variables)]

    def _degree(self, variable: int, n: int) -> int:
        system = self.plain
        paths = {
            (
                t.source,
                t.target,
                interleavings.new_entries(t.interleaving),
                t.weight.degree(variable),
            )
            for t in system.transitions
        }
        ahead: list[dict[int, int]] = [{} for _ in range(n + 1)]
        best = 0

        def reach(length: int, state: int, degree: int) -> None:
            if length <= n:
                ahead[length][state] = max(ahead[length].get(state, 0), degree)

        for length, layer in enumerate(ahead):
            best = max([best, *layer.values()])
            # A permutation may hold one cluster after another.
            for seed in system.seeds if self.inverts or not length else ():
                reach(length + seed.length, seed.state, best + seed.weight.degree(variable))
            for source, target, step, degree in paths:
                if source in layer:
                    reach(length + step, target, layer[source] + degree)
        return best

    def likely_shape(self, n: int) -> list[int]:
        """About the number of powers of each variable."""
        return [1 + degree * n // max(self._sample, 1) for degree in self._sample_degrees]

    def likely_bits(self, n: int) -> int:
        """About the bits of P_n."""
        return int(lgamma(n + 1) / log(2) + n * log2(self.question.gain)) + 1

    def likely_residue_bits(self, n: int) -> int:
        """About the bits of the numbers that the primes are to find."""
        if self.system.method == "positive" or self.inverts_residues(n) or n < _SAMPLE:
            return self.likely_bits(n)
        return int(self.likely_bits(n) * self._part_of_bits)

    @cached_property
    def _sample_degrees(self) -> list[int]:
        return self.degrees(self._sample)

    @cached_property
    def _part_of_bits(self) -> float:
        return self.cluster_bits(_SAMPLE) / self.likely_bits(_SAMPLE)
