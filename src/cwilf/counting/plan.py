"""The cheapest system for a question, the way through it, and bounds on the size of its answer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import lgamma, log, log2, prod

from cwilf.counting import sizes
from cwilf.counting.choice import Choice, Recipe, cheaper_matrices, cheapest, follow
from cwilf.counting.matrices import Matrices, Route
from cwilf.counting.question import Question
from cwilf.evaluate import cost, renewal
from cwilf.evaluate.extrapolation import Extrapolation
from cwilf.evaluate.forced import BY_SIZE, Forced, decide
from cwilf.evaluate.layout import network
from cwilf.systems import interleavings
from cwilf.systems.system import graded, reweighted
from cwilf.systems.weight import Weight
from cwilf.work import costs

# Past this n, one call of FLINT takes too long to wait for after Ctrl-C, and too much memory.
LONGEST_SERIES = 2_500
_SHORT_SERIES = 500  # up to this n, FLINT is done before the loops of a transform are compiled
_WORTH_EXTRAPOLATING = 60  # up to this n, a point takes less time than the calls that spare it
_SAMPLE = 100  # the length from which sizes are extrapolated, for estimates only
_LENGTHS_A_BATCH = 60  # about so many more lengths need one more batch of primes
BATCH_BITS = 8 * 62


class Plan:
    """How to answer a question for the lengths up to about n.

    It searches for the cheapest system, unless it is given a recipe, or a choice that is ready. A
    job that is `alone` in its process must pay for the start of LLVM by itself.
    """

    def __init__(
        self,
        question: Question,
        n: int,
        given: Recipe | Choice | None = None,
        alone: bool = True,
        forced: Forced = BY_SIZE,
    ) -> None:
        self.question, self.forced, self._sample = question, forced, min(n, _SAMPLE)
        choice = given if isinstance(given, Choice) else _chosen(question, n, given, alone)
        self.recipe, self.plain, self.system, self.network = choice
        self.inverts = self.system.method == "cluster" and not question.clusters

    def at(self, t: int) -> "Plan":
        """The plan for one value of t, from a plan in which every occurrence weighs t."""

        def value(weight: Weight) -> Weight:
            return Weight.constant(weight.at([t]))

        weights = {member: value(weight) for member, weight in self.question.weights.items()}
        plain, system = (reweighted(each, value) for each in (self.plain, self.system))
        edges = tuple(edge._replace(weight=value(edge.weight)) for edge in self.network.edges)
        choice = Choice(self.recipe, plain, system, replace(self.network, edges=edges))
        return Plan(
            replace(self.question, weights=weights), self._sample, choice, forced=self.forced
        )

    def inverts_residues(self, n: int) -> bool:
        """Whether P_n comes from the cluster numbers modulo each prime, or after they are joined.

        The first is the faster step, but the network then needs the primes for P_n, which are more.
        """
        if not self.inverts or self.question.variables:
            return self.inverts
        cheaper = n > LONGEST_SERIES
        if _SHORT_SERIES < n <= LONGEST_SERIES:
            grades, batches = self.question.grades, self.likely_bits(n) / BATCH_BITS
            products = renewal.products(n, grades, grades, grades * (grades + 1) // 2)
            more = min(cost.visits(self.network, n), costs.FOREVER) * (1 - self._part_of_bits)
            visits = batches * (more + products * cost.FULL_PRODUCT)
            cheaper = visits * costs.VISIT < self.series_seconds(n)
        return decide(self.forced.invert_residues, cheaper)

    def matrices(self, n: int) -> Matrices | None:
        """The matrices of step words, if the tuned evaluator is to count by them."""
        if self.forced.matrices is not None:
            return Matrices.of(self.system) if self.forced.matrices else None
        return cheaper_matrices(self.system, cost.visits(self.network, n), n)

    def route(self, n: int, clusters: bool) -> Route:
        """The tuned evaluator's way to the cluster numbers, or else to P_n."""
        if clusters:
            return Route(self.network)
        if self.system.method == "positive":
            return matrices.route() if (matrices := self.matrices(n)) else Route(self.network)
        rows = len(self.network.totals)
        return Route(self.network, renewal.Renewal.of_clusters(rows, self.question.grades))

    def cluster_bits(self, n: int) -> int:
        """A proved bound on the bits of the cluster numbers up to length n."""
        return sizes.bits_by_transitions(self.plain, n, [1] * self.question.variables)

    def degrees(self, n: int) -> list[int]:
        """Proved bounds on the degree in each variable, from the heaviest paths of the system."""
        return [self._degrees_by_length(i, n)[n] for i in range(self.question.variables)]

    def extrapolation(self, n: int, degrees: Sequence[int]) -> Extrapolation | None:
        """How the clusters up to length n follow from a part of the points, if that saves work."""
        if not (
            self._common_factor and decide(self.forced.extrapolation, self._extrapolating_pays(n))
        ):
            return None
        root, span = self._common_factor
        highest = enumerate(self._degrees_by_length(0, n))
        known = Extrapolation(root, span, 1 + max(degree - m // span for m, degree in highest))
        return known if known.points <= degrees[0] else None

    def likely_points(self, n: int) -> int:
        """About how many times the network is evaluated for each batch of primes."""
        points = prod(self.likely_shape(n))
        if self._common_factor and self._extrapolating_pays(n):
            return min(points, max(points - n // self._common_factor[1], 0) + 3)
        return points

    def _extrapolating_pays(self, n: int) -> bool:
        """To extrapolate takes some n^2 products a point, as a network with one axis does."""
        return self.network.axes > 0 and n > _WORTH_EXTRAPOLATING

    @cached_property
    def _common_factor(self) -> tuple[int, int] | None:
        """The root and the span of an `Extrapolation`, if every weight has that root.

        A path with v weights then has at most v * span + 1 entries, so v >= length // span.
        """
        seeds, transitions = self.plain.seeds, self.plain.transitions
        if (
            self.question.variables != 1
            or self.question.rationals
            or self.plain.method != "cluster"
        ):
            return None
        weights = {each.weight for each in seeds} | {each.weight for each in transitions}
        steps = (interleavings.new_entries(t.interleaving) for t in transitions)
        span = max([2, *steps, *(seed.length - 1 for seed in seeds)])
        return next(((t, span) for t in (0, 1) if not any(w.at([t]) for w in weights)), None)

    def _degrees_by_length(self, variable: int, n: int) -> list[int]:
        paths = {
            (source, target, interleavings.new_entries(interleaving), weight.degree(variable))
            for source, target, interleaving, weight in self.plain.transitions
        }
        ahead: list[dict[int, int]] = [{} for _ in range(n + 1)]
        best, degrees = 0, []

        def reach(length: int, state: int, degree: int) -> None:
            if length <= n:
                ahead[length][state] = max(ahead[length].get(state, 0), degree)

        for length, layer in enumerate(ahead):
            best = max([best, *layer.values()])
            degrees.append(best)
            # A permutation may hold one cluster after another.
            for seed in self.plain.seeds if self.inverts or not length else ():
                reach(length + seed.length, seed.state, best + seed.weight.degree(variable))
            for source, target, step, degree in paths:
                if source in layer:
                    reach(length + step, target, layer[source] + degree)
        return degrees

    def likely_shape(self, n: int) -> list[int]:
        """About the number of powers of each variable."""
        return [1 + degree * n // max(self._sample, 1) for degree in self._sample_degrees]

    def likely_bits(self, n: int) -> int:
        """About the bits of P_n."""
        return int(lgamma(n + 1) / log(2) + n * log2(self.question.gain)) + 1

    def likely_residue_bits(self, n: int) -> int:
        """About the bits of the numbers that the primes are to find."""
        if self.system.method == "positive" or n < _SAMPLE or self.inverts_residues(n):
            return self.likely_bits(n)
        return int(self.likely_bits(n) * self._part_of_bits)

    def series_seconds(self, n: int) -> float:
        """About the time that FLINT takes from the cluster numbers to P_n."""
        return n * self.likely_bits(n) * costs.SERIES_BIT * (4 + self.question.grades**2)

    @cached_property
    def _sample_degrees(self) -> list[int]:
        return self.degrees(self._sample)

    @cached_property
    def _part_of_bits(self) -> float:
        return self.cluster_bits(_SAMPLE) / self.likely_bits(_SAMPLE)


def _chosen(question: Question, n: int, recipe: Recipe | None, alone: bool) -> Choice:
    points = question.grades * (n + 1) ** min(question.variables, 2)
    repeats = points * (1 + n // _LENGTHS_A_BATCH)
    method = "cluster" if question.clusters else question.method
    if question.restriction:
        from cwilf.counting.restricted import cheapest_restricted

        choice = cheapest_restricted(question.restriction, method, n, repeats, alone)
    elif recipe:
        choice = follow(question.weights, recipe)
    else:
        choice = cheapest(question.weights, method, n, repeats, alone)
    if not question.expansion:
        return choice
    plain, system = (graded(each, *question.expansion) for each in (choice.plain, choice.system))
    return Choice(choice.recipe, plain, system, network(system))
