"""The plain evaluator: the definition of what a system counts, in any ring."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import comb
from operator import add

from cwilf.systems import interleavings
from cwilf.systems.moves import Move, moves
from cwilf.systems.system import System
from cwilf.systems.weight import Element

Layer = dict[tuple[int, ...], Element]  # from the sizes of the gaps to a weight


def layers(system: System, n: int, point: Sequence[Element] = ()) -> Iterator[dict[int, Layer]]:
    """For each length up to n, the layer of each state that has one, when t_i is `point[i]`."""
    ahead: dict[int, dict[int, Layer]] = defaultdict(lambda: defaultdict(dict))
    for seed in system.seeds:
        _add(ahead[seed.length][seed.state], seed.gaps, seed.weight.at(point))
    routes = [
        [_Route(t.interleaving, t.target, t.weight.at(point)) for t in outgoing]
        for outgoing in system.outgoing
    ]
    for length in range(n + 1):
        current = ahead.pop(length, {})
        yield dict(current)
        for state in list(current):
            layer = current.pop(state)  # so that its memory is free for the next ones
            views = {tuple(range(system.states[state].tracked)): layer}
            for route in routes[state]:
                if length + route.step <= n:
                    if route.kept not in views:
                        views[route.kept] = _keep(layer, route.kept)
                    route.carry(views[route.kept], ahead[length + route.step][route.target])


def evaluate(
    system: System,
    n: int,
    point: Sequence[Element] = (),
    after_layer: Callable[[int], None] | None = None,
) -> list[list[Element]]:
    """For each grade, the total weight at the lengths 0..n."""
    totals: list[list[Element]] = [[0] * (n + 1) for _ in range(system.grades)]
    for length, current in enumerate(layers(system, n, point)):
        for number in current:
            if (state := system.states[number]).counted:
                totals[state.grade][length] += sum(current[number].values())
        current.clear()  # or this loop would keep the layers alive
        if after_layer:
            after_layer(length)
    return totals


class _Route:
    """A transition, ready to be applied."""

    def __init__(self, word: str, target: int, weight: Element) -> None:
        self.kept = tuple(
            i for i, letter in enumerate(interleavings.old_letters(word)) if letter != "x"
        )
        self.moves, self.offsets, self.step = (
            moves(word),
            interleavings.offsets(word),
            interleavings.new_entries(word),
        )
        self.target, self.weight = target, weight

    def carry(self, layer: Layer, target: Layer) -> None:
        # The moves are linear, so the weight may come first, before a split adds cells.
        if self.weight != 1:
            layer = {gaps: self.weight * value for gaps, value in layer.items()}
        for move in self.moves:
            layer = _apply(move, layer)
        for gaps, value in layer.items():
            _add(target, tuple(map(add, gaps, self.offsets)), value)


def _add(layer: Layer, gaps: tuple[int, ...], value: Element) -> None:
    layer[gaps] = layer[gaps] + value if gaps in layer else value


def _keep(layer: Layer, kept: tuple[int, ...]) -> Layer:
    if layer and not kept:  # one gap remains, and the length fixes its size
        return {interleavings.keep_gaps(next(iter(layer)), kept): sum(layer.values())}
    result: Layer = {}
    for gaps, value in layer.items():
        _add(result, interleavings.keep_gaps(gaps, kept), value)
    return result


def _apply(move: Move, layer: Layer) -> Layer:
    i = move.gap
    if move.kind == "fill":
        return {g: comb(g[i] + move.entries, move.entries) * value for g, value in layer.items()}
    if move.kind == "split":
        return {
            (*g[:i], low, g[i] - low, *g[i + 1 :]): value
            for g, value in layer.items()
            for low in range(g[i] + 1)
        }
    # A line holds the cells that differ only in the place of the mark above gap i.
    lines: dict[tuple[int, ...], dict[int, Element]] = {}
    for g, value in layer.items():
        lines.setdefault((*g[:i], g[i] + g[i + 1], *g[i + 2 :]), {})[g[i]] = value
    if move.kind == "merge":
        return {g: sum(line.values()) for g, line in lines.items()}
    result: Layer = {}
    for g, line in lines.items():
        running = 0
        for low in range(min(line), g[i] + 1) if move.kind == "up" else range(max(line), -1, -1):
            if low in line:
                running = running + line[low]
            result[(*g[:i], low, g[i] - low, *g[i + 1 :])] = running
    return result
