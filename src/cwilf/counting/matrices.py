"""Count by step words with no catalytic variable, from the matrices of their automaton.

Let A and B be the matrices of the weights of an ascent and of a descent. A descent is any step less
an ascent. So a permutation falls into increasing runs, within which a step weighs A - B and between
which it weighs B and is free. Runs that are free of each other multiply their exponential series,
and a run of m entries has the series z^m/m!. With the start v and the accepting states e,

    F = v e + v (1 - M B)^(-1) M e,   where M = z + (A - B) z^2/2! + (A - B)^2 z^3/3! + ...

This is a form of the run theorem (Zhuang, Counting permutations by runs, 2016). It is
a system of renewal equations, with one unknown for each state that a descent leads to.
"""

from collections import defaultdict
from typing import NamedTuple

from cwilf.evaluate import cost, renewal
from cwilf.evaluate.network import ORIGIN, Edge, Network, Node
from cwilf.evaluate.renewal import Link, Renewal
from cwilf.systems.system import System
from cwilf.systems.weight import MINUS_ONE, ONE, ZERO, Weight
from cwilf.work import costs

_Matrix = dict[int, dict[int, Weight]]  # by source and target


class Route(NamedTuple):
    """What the tuned evaluator does: a network, and perhaps equations in its totals."""

    network: Network
    renewal: Renewal | None = None


class _Piece(NamedTuple):
    """The runs that one node of the network holds."""

    start: int | None  # the unknown that they follow, or None for the first run
    end: int  # the state that they have reached, or if they are whole, the unknown that they add to
    is_whole: bool


class Matrices(NamedTuple):
    """The steps of a system in which only the last entry is ever compared."""

    system: System
    within: _Matrix  # a run
    between: _Matrix  # runs
    restarts: list[int]  # the states in which a run after the first can begin

    @staticmethod
    def of(system: System) -> "Matrices | None":
        """With increasing or with decreasing runs, whichever makes fewer unknowns."""
        if system.method != "positive" or any(seed.length != 1 for seed in system.seeds):
            return None
        kinds = [t.interleaving.replace("x", "").upper() for t in system.transitions]
        if not {"ON", "NO", "N"}.issuperset(kinds):
            return None
        both = (_with_runs_along(step, system, kinds) for step in ("ON", "NO"))
        return min(both, key=lambda matrices: len(matrices.restarts))

    def visits(self, n: int) -> int:
        """About the work of `route` up to length n, without building it."""
        starts, unknowns = len(self.restarts) + 1, len(self.restarts) + self.system.grades
        products = renewal.products(n, unknowns, starts * unknowns, (starts - 1) * unknowns)
        edges = starts * (len(self.system.transitions) + len(self.system.states))
        return products * cost.FULL_PRODUCT + int(edges * n * costs.NEST_CALL / costs.VISIT)

    def cells(self, n: int) -> int:
        """About its memory. Each node has a row of the table, which is a fraction of n cells."""
        starts, unknowns = len(self.restarts) + 1, len(self.restarts) + self.system.grades
        solving = renewal.cells(n, unknowns, starts * unknowns, renewal.blocks_for(n))
        return solving + starts * (2 * unknowns + len(self.system.states) // 2) * (n + 1)

    def route(self) -> Route:
        """A network with no axis, whose totals are the entries of M B and of M e."""
        system, sources = self.system, len(self.restarts)
        unknown_of = {state: number for number, state in enumerate(self.restarts)}
        nodes, edges, runs = {_Piece(None, -1, False): ORIGIN}, list[Edge](), list[_Piece]()

        def connect(source: int, piece: _Piece, weight: Weight) -> None:
            if piece not in nodes:
                nodes[piece] = len(nodes)
                runs.extend([] if piece.is_whole else [piece])
            edges.append(Edge(source, nodes[piece], int(not piece.is_whole), (), (), weight))

        for seed in system.seeds:
            connect(ORIGIN, _Piece(None, seed.state, False), seed.weight)
        for state, unknown in unknown_of.items():
            connect(ORIGIN, _Piece(unknown, state, False), ONE)
        for run in runs:  # it grows as it is read
            for target, weight in self.within[run.end].items():
                connect(nodes[run], _Piece(run.start, target, False), weight)
            for target, weight in self.between[run.end].items():
                connect(nodes[run], _Piece(run.start, unknown_of[target], True), weight)
            if (last := system.states[run.end]).counted:
                connect(nodes[run], _Piece(run.start, sources + last.grade, True), ONE)
        totals = [piece for piece in nodes if piece.is_whole]
        starts = [(end, row) for row, (start, end, _) in enumerate(totals) if start is None]
        links = [Link(a, b, row) for row, (a, b, _) in enumerate(totals) if a is not None]
        answers = range(sources, sources + system.grades)
        return Route(
            Network.of([Node(0, 0)] * len(nodes), edges, [nodes[piece] for piece in totals]),
            Renewal(answers.stop, sources, answers, tuple(starts), tuple(links)),
        )


def _with_runs_along(step: str, system: System, kinds: list[str]) -> Matrices:
    """`step` is the interleaving of a step along a run, and N is that of a free one."""
    within: _Matrix = defaultdict(dict)
    between: _Matrix = defaultdict(dict)

    def add(row: dict[int, Weight], target: int, weight: Weight) -> None:
        if total := row.pop(target, ZERO) + weight:
            row[target] = total

    for (source, target, _, weight), kind in zip(system.transitions, kinds, strict=True):
        if kind != step:
            add(between[source], target, weight)
        if kind != "N":
            add(within[source], target, weight if kind == step else MINUS_ONE * weight)
    return Matrices(system, within, between, sorted(set().union(*between.values())))
