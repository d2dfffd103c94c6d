"""Proved bounds on the size of cluster numbers. Each prime that they save is work saved."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb, factorial, prod

from cwilf.patterns.sets import PatternSet
from cwilf.systems import interleavings
from cwilf.systems.system import System, span_size

_COMPARED = 30  # the most patterns whose overlaps are worth comparing


def bits_by_transitions(system: System, n: int, norms: Sequence[int]) -> int:
    """A proved bound on the bits of all totals up to length n, where |t_i| <= norms[i].

    It bounds the sum of the absolute values in each state. A transition multiplies that sum by
    its weight and by its number of placements, the product of C(g + j, j) over the spans with g
    old entries and j new ones. Over spans that vary, the means inequality bounds the product.
    """
    rules: dict[tuple[int, int, int, int, int, int], int] = {}
    for t in system.transitions:
        gaps = system.invariants[t.source]
        new = [
            (span_size(s, gaps), sum(s.untracked) + len(s.untracked) - 1)
            for s in interleavings.spans(t.interleaving)
        ]
        free = [j for size, j in new if size is None and j]
        factor = t.weight.norm(norms) * prod(comb(g + j, j) for g, j in new if g is not None)
        scale = 2 * sum(free)  # the bound is ((2n + slack) / scale)^J times the product of j^j/j!
        factor = -(-(factor * prod(j**j for j in free) << 64) // prod(map(factorial, free)))
        slack = sum(j + 1 for j in free) - 2 * (len(new) - 1)
        key = (
            t.source,
            t.target,
            interleavings.new_entries(t.interleaving),
            sum(free),
            slack,
            max(scale, 1),
        )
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


def straddling(patterns: PatternSet) -> int:
    """s: the most occurrences that can hold two given neighbouring entries."""
    spacing = 1
    if patterns.size <= _COMPARED:
        members = patterns.expanded().patterns
        spacing = min(len(p) - max(p.overlaps(q), default=0) for p in members for q in members)
    return -(-(patterns.length - 1) // spacing)


def bits_by_cutting(patterns: PatternSet, clusters: Sequence[int], n: int) -> int | None:
    """A bound on the bits of the numbers of clusters up to length n, from the first of them.

    No pattern may contain another. By the argument in `cwilf.growth.clusters`, if H(r) <= 1/2 then
    the sum of all (clusters of length m) r^m / m! is at most 1 + 2 V(r). That bounds each term.
    """
    k, last = patterns.length, len(clusters) - 1
    volumes = [Fraction(count, factorial(m)) for m, count in enumerate(clusters)]
    ways = 2 ** straddling(patterns)

    def small(r: Fraction) -> bool:
        ends = sum(volumes[m] * r**m for m in range(last - k + 2, last + 1))
        return bool(2 * ways * ends * sum(r**i for i in range(k)) <= 1)

    r, step = Fraction(1), Fraction(8)
    if last < 2 * k or not small(r):
        return None
    while step > Fraction(1, 512):
        r, step = r + step if small(r + step) else r, step / 2
    total = 1 + 2 * sum(volume * r**m for m, volume in enumerate(volumes))
    # m!/r^m falls and then rises, so it is largest at 0 or at n.
    return int(total * max(factorial(n) / r**n, Fraction(1))).bit_length()
