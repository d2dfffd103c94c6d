"""Check that a transfer system counts what it claims, for every n, and count with it.

The induction is on the length. Take any permutation or cluster with a given ending. Its children
under the definition, and its children under the system, are each given by a few rules on the
entries of that ending. If the rules are the same, so are the children, their weights and marks.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from math import comb, prod
from typing import Any, NamedTuple

from cwilf.checker.algebra import Field, require
from cwilf.patterns.pattern import Pattern, reduction
from cwilf.patterns.sets import PatternSet

Ending = tuple[tuple[int, ...], str]  # the last entries, reduced, and the last steps


class Stretch(NamedTuple):
    """What lies between two of the marks that bound new entries."""

    gaps: range  # of the source
    pieces: list[tuple[int, int]]  # the target gap of each piece, and its new unmarked entries


def stretches(word: str) -> tuple[list[Stretch], list[int]]:
    """The stretches of a word, and the letters that each target gap gains."""
    found, gains = [], [0]
    first, last, pieces = 0, 0, [(0, 0)]
    for letter in word + "$":
        last += letter == "x"
        gains[-1] += letter in "On"
        gains += [0] * (letter in "KN")
        if letter == "n":
            pieces[-1] = (pieces[-1][0], pieces[-1][1] + 1)
        elif letter in "KO$":
            found.append(Stretch(range(first, last + 1), pieces))
            first, last, pieces = last + 1, last + 1, []
        pieces += [(len(gains) - 1, 0)] * (letter in "KON")
    return found, gains


def step(word: str) -> int:
    return word.count("N") + word.count("n")


class System:
    """The system of a certificate, in which an occurrence weighs t, or with `avoidance` 0."""

    def __init__(self, data: Any, patterns: PatternSet, avoidance: bool = False) -> None:
        self.states, self.cluster = data["states"], data["method"] == "cluster"
        require(self.cluster or data["method"] == "positive", "the method is unknown")
        self.gaps: list[list[int | None]] = [state["gaps"] for state in self.states]
        require(all(0 < len(gaps) < 102 for gaps in self.gaps), "a state has too many marks")
        self.field = field = Field(max((gaps.count(None) for gaps in self.gaps), default=0))
        self.t = field.zero if avoidance else field.gen["t"]
        if self.cluster:
            field.spend(30 * (patterns.size * patterns.length) ** 2)
        self.patterns = patterns.expanded() if self.cluster else patterns.condensed()
        self.seeds = [
            (s["state"], s["gaps"], field.polynomial(s["weight"], "t")) for s in data["seeds"]
        ]
        self.transitions = [
            (t["source"], t["target"], t["word"], field.polynomial(t["weight"], "t"))
            for t in data["transitions"]
        ]
        for source, target, word, _ in self.transitions:
            old, new = (len(re.findall(letters, word)) + 1 for letters in ("[KOx]", "[KN]"))
            fits = (old, new) == (len(self.gaps[source]), len(self.gaps[target]))
            require(
                fits and step(word) and not word.strip("KOxNn"), "a word does not fit its states"
            )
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
        words = self.patterns.words
        return last, next((s for s in tails if any(w[:-1].startswith(s) for w in words)), "")

    def _weight(self, entries: Sequence[int], steps: str) -> Any:
        if self.cluster:
            return self.t - 1
        ends = sum(
            reduction(entries[-k:]) in self._members for k in self._lengths if k <= len(entries)
        )
        return self.t ** (ends + sum(map(steps.endswith, self.patterns.words)))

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

    def check_rules(self) -> None:
        if self.cluster:
            inner = sum(
                q.occurrences(p) for p, q in product(self._members, repeat=2) if len(q) < len(p)
            )
            require(not inner, "one pattern contains another, which clusters here do not allow for")
        home: dict[Ending, tuple[int, list[int]]] = {}
        for number, state in enumerate(self.states):
            for ending in state["endings"]:
                key, marked = (tuple(ending["entries"]), ending["steps"]), ending["marked"]
                sound = marked == sorted(set(marked) & set(key[0])) and key[0] == reduction(key[0])
                fits = len(marked) + 1 == len(state["gaps"]) and key not in home
                require(sound and fits, f"an ending of state {number} is malformed or repeated")
                home[key] = number, marked

        def arrival(entries: Sequence[int], steps: str) -> tuple[int, set[int]]:
            """The state of a permutation that ends so, and which of these entries it marks."""
            ending = self._ending(entries, steps)
            require(ending in home, f"no state has the ending {ending}")
            state, marked = home[ending]
            values = sorted(entries[len(entries) - len(ending[0]) :])
            return state, {values[rank - 1] for rank in marked}

        balance: dict[Any, Any] = defaultdict(int)
        for first in self.patterns.patterns if self.cluster else [Pattern([1])]:
            if weight := self._weight(first, ""):
                state, marks = arrival(first, "")
                ranks = [0, *sorted(marks), len(first) + 1]
                balance[state, *(b - a - 1 for a, b in pairwise(ranks))] += weight
        for state, gaps, weight in self.seeds:
            balance[state, *gaps] -= weight
        require(not any(balance.values()), "the seeds are not those of the patterns")
        outgoing = defaultdict(list)
        for source, *rest in self.transitions:
            outgoing[source].append(rest)
        for (last, steps), (number, marked) in home.items():
            balance.clear()
            for entries, old, longer in self._children(last, steps):
                if weight := self._weight(entries, longer):
                    target, marks = arrival(entries, longer)
                    word = "".join(
                        ("nN", "OK")[v in entries[:old]][v in marks] for v in sorted(entries)
                    )
                    for rule in rules(word, sorted(last[-old:]), len(last)):
                        balance[target, rule] += weight
            for target, word, weight in outgoing[number]:
                for rule in rules(word, marked, len(last)):
                    balance[target, rule] -= weight
            self.field.spend(1000 * len(balance))
            require(not any(balance.values()), f"state {number} has the wrong transitions")

    def check_invariants(self) -> None:
        """A constant gap has its size in each seed, and keeps it in each transition."""
        arrivals = [(state, gaps) for state, gaps, _ in self.seeds]
        for source, target, word, _ in self.transitions:
            parts, gains = stretches(word)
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

    def totals(self, n: int) -> list[Any]:
        """The total weight at each length up to n, straight from the words."""
        layers: list[dict[Any, Any]] = [defaultdict(int) for _ in range(n + 1)]
        for state, gaps, weight in self.seeds:
            if (length := sum(gaps) + len(gaps) - 1) <= n:
                layers[length][state, *gaps] += weight
        outgoing = defaultdict(list)
        for source, target, word, weight in self.transitions:
            outgoing[source].append((target, step(word), *stretches(word), weight))
        for length, layer in enumerate(layers):
            for (state, *gaps), value in layer.items():
                for target, new, parts, gains, weight in outgoing[state]:
                    if length + new <= n:
                        gained = self.field.times(value, weight)
                        for after, ways in self._placements(gaps, parts, gains):
                            layers[length + new][target, *after] += gained * ways
        return [sum(layer.values(), self.field.zero) for layer in layers]

    def _placements(
        self, gaps: list[int], parts: list[Stretch], gains: list[int]
    ) -> Iterator[tuple[list[int], int]]:
        """Each way to share out the old entries among the pieces, by stars and bars."""
        places = [sum(gaps[i] + 1 for i in part.gaps) + len(part.pieces) - 2 for part in parts]
        bars = [(size, len(part.pieces) - 1) for size, part in zip(places, parts, strict=True)]
        self.field.spend(100 * prod(comb(*pair) for pair in bars))
        for cuts in product(*(combinations(range(size), count) for size, count in bars)):
            after, ways = list(gains), 1
            for part, size, cut in zip(parts, places, cuts, strict=True):
                for (gap, fill), (a, b) in zip(
                    part.pieces, pairwise([-1, *cut, size]), strict=True
                ):
                    after[gap] += b - a - 1
                    ways *= comb(b - a - 1 + fill, fill)
            yield after, ways


def rules(word: str, ranks: Sequence[int], size: int) -> list[Any]:
    """A word in a form that does not depend on its spelling. Its old letters have these ranks.

    A rule names the old entries that stay marked, and the two old entries that each run of new
    ones lies between. A single new entry gets a rule for each place that it can take.
    """
    old = list(zip(ranks, re.findall("[KOx]", word), strict=True))
    kept = tuple(rank for rank, letter in old if letter == "K")
    bounds = pairwise([0, *(rank for rank, letter in old if letter != "x"), size + 1])
    texts = re.split("[KO]", word.replace("x", ""))
    runs = [(low, high, text) for (low, high), text in zip(bounds, texts, strict=True) if text]
    if step(word) > 1:
        return [(kept, *runs)]
    low, high, letter = runs[0]
    return [(kept, place, letter) for place in range(low, high)]
