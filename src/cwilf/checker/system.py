"""Check that a transfer system counts what it claims, for every n, and count with it.

The induction is on the length. Take any permutation or cluster with a given ending. Its children
under the definition, and its children under the system, are each described by where their new
entries go among those of that ending. If the descriptions are the same, so are the children, their
weights and their tracked entries.

The letters of an interleaving are those of `cwilf.systems.interleavings`. This module reads them
again on its own, so that a fault in a prover cannot hide in both.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise, product
from math import comb, prod
from typing import NamedTuple

from cwilf.checker.algebra import Polynomial, Ring
from cwilf.checker.faults import Budget, require
from cwilf.checker.shapes import SystemData
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet

Ending = tuple[tuple[int, ...], str]  # the last entries, reduced, and the last steps
Layer = dict[tuple[int, ...], Polynomial]  # from a state and its gaps to a weight


class Transition(NamedTuple):
    """A transition of a certificate, with its weight read."""

    source: int
    target: int
    interleaving: str
    weight: Polynomial


class Stretch(NamedTuple):
    """What lies between two of the old entries that bound new entries."""

    gaps: range  # of the source
    pieces: list[tuple[int, int]]  # the target gap of each piece, and its new untracked entries


def stretches(interleaving: str) -> tuple[list[Stretch], list[int]]:
    """The stretches of an interleaving, and the letters that each target gap gains."""
    parts, gains = [], [0]
    first, last, pieces = 0, 0, [(0, 0)]
    for letter in interleaving + "$":
        last += letter == "x"
        gains[-1] += letter in "On"
        if letter in "KN":
            gains.append(0)
        if letter == "n":
            pieces[-1] = (pieces[-1][0], pieces[-1][1] + 1)
        elif letter in "KO$":
            parts.append(Stretch(range(first, last + 1), pieces))
            first, last, pieces = last + 1, last + 1, []
        if letter in "KON":
            pieces.append((len(gains) - 1, 0))
    return parts, gains


def step(interleaving: str) -> int:
    """The number of new entries of an interleaving."""
    return interleaving.count("N") + interleaving.count("n")


class System:
    """The system of a certificate, in which an occurrence weighs t, or with `avoidance` 0."""

    def __init__(
        self, data: SystemData, patterns: PatternSet, budget: Budget, avoidance: bool = False
    ) -> None:
        self.states, self.cluster = data["states"], data["method"] == "cluster"
        require(self.cluster or data["method"] == "positive", "the method is unknown")
        self.gaps = [state["gaps"] for state in self.states]
        require(
            all(0 < len(gaps) < 102 for gaps in self.gaps), "a state has too many tracked entries"
        )
        most = max((gaps.count(None) for gaps in self.gaps), default=0)
        numbered = [f"{letter}{i}" for letter in "xym" for i in range(most + 2)]
        self.ring = ring = Ring(["n", "c", "z", "t", "y", *numbered], budget)
        self.t = ring.zero if avoidance else ring.gen["t"]
        if self.cluster:
            budget.spend(60 * (patterns.size * patterns.length) ** 2)
        self.patterns = patterns.expanded() if self.cluster else patterns.condensed()
        self.seeds = [(s["state"], s["gaps"], ring.read(s["weight"], "t")) for s in data["seeds"]]
        self.transitions = [
            Transition(t["source"], t["target"], t["word"], ring.read(t["weight"], "t"))
            for t in data["transitions"]
        ]
        self._layers: list[Layer] = []
        self.counted = set(range(len(self.states)))  # the states whose weight is in the totals
        self.empty = ring.one  # the weight of the empty permutation
        for source, target, interleaving, _ in self.transitions:
            old, new = (len(re.findall(letters, interleaving)) + 1 for letters in ("[KOx]", "[KN]"))
            fits = (old, new) == (len(self.gaps[source]), len(self.gaps[target]))
            require(
                fits and step(interleaving) and not interleaving.strip("KOxNn"),
                "an interleaving does not fit its states",
            )
        self._outgoing: list[list[Transition]] = [[] for _ in self.states]
        for transition in self.transitions:
            self._outgoing[transition.source].append(transition)
        self._members = set(self.patterns.patterns)
        self._lengths = {len(p) for p in self._members}
        self._starting: dict[tuple[int, ...], list[Pattern]] = defaultdict(list)
        for pattern in self.patterns.patterns:
            for size in range(1, len(pattern)):
                self._starting[reduction(pattern[:size])].append(pattern)

    def _ending(self, entries: Sequence[int], steps: str = "") -> Ending:
        """The longest last entries, and steps, that are a proper beginning of a member."""
        suffixes = (reduction(entries[i:]) for i in range(self.cluster, len(entries)))
        last = next((s for s in suffixes if s in self._starting), () if self.cluster else (1,))
        tails = (steps[i:] for i in range(len(steps)))
        words = self.patterns.step_words
        return last, next((s for s in tails if any(w[:-1].startswith(s) for w in words)), "")

    def _weight(self, entries: Sequence[int], steps: str) -> Polynomial:
        if self.cluster:
            return self.t - 1
        ends = sum(
            reduction(entries[-k:]) in self._members for k in self._lengths if k <= len(entries)
        )
        return self.t ** (ends + sum(map(steps.endswith, self.patterns.step_words)))

    def _children(
        self, last: Sequence[int], steps: str
    ) -> Iterator[tuple[Sequence[int], int, str]]:
        """The last entries of each kind of child, how many of them are old, and its last steps."""
        if self.cluster:
            for size in range(1, len(last) + 1):
                for pattern in self._starting.get(reduction(last[-size:]), ()):
                    yield pattern, size, ""
        else:
            for rank in range(len(last) + 1):
                entries = reduction([*(2 * value for value in last), 2 * rank + 1])
                yield entries, len(last), steps + "DU"[rank >= last[-1]]

    def _homes(self) -> dict[Ending, tuple[int, list[int]]]:
        """The state of each ending, and the values that it tracks there."""
        home: dict[Ending, tuple[int, list[int]]] = {}
        for number, state in enumerate(self.states):
            require(state["endings"], f"state {number} has no ending")
            for ending in state["endings"]:
                key, ranks = (tuple(ending["entries"]), ending["steps"]), ending["marked"]
                short = max(len(key[0]), len(key[1])) <= self.patterns.length
                require(short, f"an ending of state {number} is longer than the patterns")
                sound = ranks == sorted(set(ranks) & set(key[0])) and key[0] == reduction(key[0])
                fits = len(ranks) + 1 == len(state["gaps"]) and key not in home
                require(sound and fits, f"an ending of state {number} is malformed or repeated")
                home[key] = number, ranks
        return home

    def check_transitions(self) -> None:
        """Fail unless the seeds and the transitions are those that the patterns define."""
        if self.cluster:
            pairs = product(self._members, repeat=2)
            inner = sum(q.occurrences(p) for p, q in pairs if len(q) < len(p))
            require(not inner, "one pattern contains another, which clusters here do not allow for")
        home = self._homes()

        def arrival(entries: Sequence[int], steps: str) -> tuple[int, set[int]]:
            """The state of a permutation that ends so, and which of these entries it tracks."""
            ending = self._ending(entries, steps)
            require(ending in home, f"no state has the ending {ending}")
            state, ranks = home[ending]
            values = sorted(entries[len(entries) - len(ending[0]) :])
            return state, {values[rank - 1] for rank in ranks}

        balance: dict[Hashable, Polynomial] = defaultdict(lambda: self.ring.zero)
        for first in self.patterns.patterns if self.cluster else [Pattern([1])]:
            if weight := self._weight(first, ""):
                state, tracked = arrival(first, "")
                bounds = [0, *sorted(tracked), len(first) + 1]
                balance[state, *(b - a - 1 for a, b in pairwise(bounds))] += weight
        for state, gaps, weight in self.seeds:
            require(len(gaps) == len(self.gaps[state]), "a seed does not fit its state")
            balance[state, *gaps] -= weight
        require(not any(balance.values()), "the seeds are not those of the patterns")
        for (last, steps), (number, ranks) in home.items():
            balance.clear()
            self.ring.budget.spend(len(last) ** (3 if self.cluster else 4))
            for entries, old, longer in self._children(last, steps):
                if weight := self._weight(entries, longer):
                    target, tracked = arrival(entries, longer)
                    letters = (
                        ("nN", "OK")[v in entries[:old]][v in tracked] for v in sorted(entries)
                    )
                    for description in _descriptions(
                        "".join(letters), sorted(last[-old:]), len(last)
                    ):
                        balance[target, description] += weight
            for _, target, interleaving, weight in self._outgoing[number]:
                for description in _descriptions(interleaving, ranks, len(last)):
                    balance[target, description] -= weight
            self.ring.budget.spend(1000 * len(balance))
            require(not any(balance.values()), f"state {number} has the wrong transitions")

    def check_invariants(self) -> None:
        """A constant gap has its size in each seed, and keeps it in each transition."""
        arrivals: list[tuple[int, Sequence[int | None]]] = [seed[:2] for seed in self.seeds]
        for source, target, interleaving, _ in self.transitions:
            parts, gains = stretches(interleaving)
            varying = set()
            for part in parts:
                sizes = [self.gaps[source][i] for i in part.gaps]
                size = sum(s or 0 for s in sizes) + len(sizes) - 1
                gains[part.pieces[0][0]] += size
                if None in sizes or (size and len(part.pieces) > 1):
                    varying |= {gap for gap, _ in part.pieces}
            arrivals.append((target, [None if i in varying else g for i, g in enumerate(gains)]))
        for state, gaps in arrivals:
            kept = all(c in (None, g) for c, g in zip(self.gaps[state], gaps, strict=True))
            require(kept, f"a constant gap of state {state} does not keep its size")

    def layers(self, n: int) -> list[Layer]:
        """The weights at each length up to n, straight from the interleavings."""
        if n >= len(self._layers):
            layers: list[Layer] = [defaultdict(lambda: self.ring.zero) for _ in range(n + 1)]
            for state, sizes, weight in self.seeds:
                if (length := sum(sizes) + len(sizes) - 1) <= n:
                    layers[length][state, *sizes] += weight
            shapes = {
                t.interleaving: (step(t.interleaving), *stretches(t.interleaving))
                for t in self.transitions
            }
            for length, layer in enumerate(layers):
                for (state, *gaps), value in layer.items():
                    for _, target, interleaving, weight in self._outgoing[state]:
                        new, parts, gains = shapes[interleaving]
                        if length + new <= n:
                            gained = self.ring.times(value, weight)
                            for after, ways in self._placements(gaps, parts, gains):
                                layers[length + new][target, *after] += gained * ways
            self._layers = layers
        return self._layers[: n + 1]

    def totals(self, n: int) -> list[Polynomial]:
        """The weight of all counted states, at each length up to n."""
        cells = (layer.items() for layer in self.layers(n))
        return [
            sum((w for (s, *_), w in row if s in self.counted), self.ring.zero) for row in cells
        ]

    def counts(self, n: int) -> list[Polynomial]:
        """P_0, ..., P_n."""
        totals, counts = self.totals(n), [self.empty]
        for m in range(1, n + 1):
            joined = (comb(m, r) * totals[r] * counts[m - r] for r in range(1, m + 1))
            counts.append(sum(joined, m * counts[m - 1]) if self.cluster else totals[m])
        return counts

    def derivatives_of_w(self, n: int) -> list[Polynomial]:
        """w(0), w'(0), ... for a cluster system, where w = 1 - z - G."""
        totals = self.totals(max(n, 1))
        return [self.ring.one, -totals[1] - 1, *(-total for total in totals[2:])][: n + 1]

    def _placements(
        self, gaps: list[int], parts: list[Stretch], gains: list[int]
    ) -> Iterator[tuple[list[int], int]]:
        """Each way to share out the old entries among the pieces, by stars and bars."""
        slots = [sum(gaps[i] + 1 for i in part.gaps) + len(part.pieces) - 2 for part in parts]
        bars = [(size, len(part.pieces) - 1) for size, part in zip(slots, parts, strict=True)]
        self.ring.budget.spend(100 * prod(comb(*pair) for pair in bars))
        for choices in product(*(combinations(range(size), count) for size, count in bars)):
            after, ways = list(gains), 1
            for part, size, chosen in zip(parts, slots, choices, strict=True):
                for (gap, new), (a, b) in zip(
                    part.pieces, pairwise([-1, *chosen, size]), strict=True
                ):
                    after[gap] += b - a - 1
                    ways *= comb(b - a - 1 + new, new)
            yield after, ways


def _descriptions(interleaving: str, ranks: Sequence[int], size: int) -> list[Hashable]:
    """An interleaving in a form that does not depend on its spelling. Old letters have these ranks.

    It names the old entries that stay tracked, and the two old entries that each group of new ones
    lies between. A single new entry gets one description for each gap that it can take.
    """
    old = list(zip(ranks, re.findall("[KOx]", interleaving), strict=True))
    kept = tuple(rank for rank, letter in old if letter == "K")
    bounds = pairwise([0, *(rank for rank, letter in old if letter != "x"), size + 1])
    texts = re.split("[KO]", interleaving.replace("x", ""))
    groups = [(low, high, text) for (low, high), text in zip(bounds, texts, strict=True) if text]
    if step(interleaving) > 1:
        return [(kept, *groups)]
    low, high, letter = groups[0]
    return [(kept, gap, letter) for gap in range(low, high)]
