"""Sizes and costs, known before any work is done."""

from collections.abc import Sequence
from math import comb, factorial, prod

from cwilf.evaluate.network import Network
from cwilf.systems import words
from cwilf.systems.system import System, span_size

LANES = 8
CELL_BYTES = 8 * LANES


def operations(network: Network, n: int) -> int:
    """The number of cells that all moves visit up to length n. A product counts as four."""
    total = 0
    for edge in network.edges:
        if lengths := network.lengths(edge.source, n - edge.lag):
            bound, sizes = lengths[-1] - network.nodes[edge.source].base, network.dimensions(edge)
            visits = [
                (4 if move.kind == "fill" else 1, max(sizes[i : i + 2]))
                for i, move in enumerate(edge.moves)
            ]
            for times, d in [*visits, (2, sizes[-1])]:
                whole = comb(bound + d + 1, d + 1) // network.period
                total += times * min(whole, len(lengths) * comb(bound + d, d))
    return total


def cells(network: Network, n: int) -> int:
    """The number of cells that one batch of primes keeps in memory."""
    arrays = sum(
        min(depth, len(network.lengths(node, n))) * network.cells(node, n)
        for node, depth in enumerate(network.depths())
    )
    fills = max((move.entries for edge in network.edges for move in edge.moves), default=0)
    return arrays + (n + 1) * (fills + len(network.totals) + len(network.nodes) // LANES + 1)


def size_bits(system: System, n: int, norms: Sequence[int]) -> int:
    """A proved bound on the bits of all totals up to length n, where |t_i| <= norms[i].

    It bounds the sum of the absolute values in each state. A transition multiplies that sum by
    its weight and by its number of placements, the product of C(g + j, j) over the spans with g
    old entries and j new ones. Over spans that vary, the means inequality bounds the product.
    """
    rules: dict[tuple[int, int, int, int, int, int], int] = {}
    for t in system.transitions:
        gaps = system.invariants[t.source]
        new = [(span_size(s, gaps), sum(s.fills) + len(s.fills) - 1) for s in words.spans(t.word)]
        free = [j for size, j in new if size is None and j]
        factor = t.weight.norm(norms) * prod(comb(g + j, j) for g, j in new if g is not None)
        scale = 2 * sum(free)  # the bound is ((2n + slack) / scale)^J times the product of j^j/j!
        factor = -(-(factor * prod(j**j for j in free) << 64) // prod(map(factorial, free)))
        slack = sum(j + 1 for j in free) - 2 * (len(new) - 1)
        key = (t.source, t.target, words.step(t.word), sum(free), slack, max(scale, 1))
        rules[key] = rules.get(key, 0) + factor
    mass: dict[int, list[int]] = {}
    for seed in system.seeds:
        mass.setdefault(seed.length, [0] * len(system.states))[seed.state] += seed.weight.norm(
            norms
        )
    bits = dropped = 0
    for length in range(n + 1):
        if not (layer := mass.pop(length, None)):
            continue
        bits = max(bits, sum(layer).bit_length() + dropped)
        for (source, target, step, power, slack, scale), factor in rules.items():
            if layer[source] and length + step <= n:
                gain = layer[source] * factor * (2 * length + slack) ** power
                ahead = mass.setdefault(length + step, [0] * len(layer))
                ahead[target] += -(-gain // scale**power >> 64)
        # Round up to keep the numbers short.
        if (extra := max(map(max, mass.values()), default=0).bit_length() - 1024) > 1024:
            mass = {m: [-(-value >> extra) for value in row] for m, row in mass.items()}
            dropped += extra
    return bits


def batches(bits: int) -> int:
    """The batches of primes for signed numbers of so many bits, with one prime to spare."""
    return -(-(primes_needed(bits) + 1) // LANES)


def primes_needed(bits: int) -> int:
    """Each prime exceeds 2^61.99."""
    return (bits + 1) * 100 // 6199 + 1
