"""Partition refinement: find the states of a system or an automaton that behave alike.

States begin in blocks by their labels. A block is split whenever its states differ in their
**signatures**, which say where their transitions lead, by block. As in Hopcroft's algorithm (An
n log n algorithm for minimizing states in a finite automaton, 1971), the largest part keeps the
number of the block, and only states that lead into the other parts are looked at again. So a chain
of n states takes about n signatures, and not n^2.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from cwilf.systems.graphs import grouped

# A value that can be hashed and sorted, such as a tuple of numbers, strings and weights.
Sortable: TypeAlias = Any
# From a state and the block of each state. It may read the blocks of the state's successors only.
Signature = Callable[[int, Sequence[int]], Sortable]


def numbered(labels: Iterable[Hashable]) -> list[int]:
    """Number the different labels in the order in which they first appear.

    >>> numbered("abac")
    [0, 1, 0, 2]
    """
    number: dict[Hashable, int] = {}
    return [number.setdefault(label, len(number)) for label in labels]


def alike(
    labels: Iterable[Hashable], successors: Sequence[Iterable[int]], signature: Signature
) -> list[int]:
    """The block of each state, in the coarsest partition that keeps labels and signatures apart.

    Blocks are numbered in the order of their first states. Here four states form a cycle, and
    every other one has the label "b":

    >>> successors = [[1], [2], [3], [0]]
    >>> alike("abab", successors, lambda state, blocks: blocks[successors[state][0]])
    [0, 1, 0, 1]
    """
    return numbered(refined(numbered(labels), successors, signature))


def refined(
    labels: Sequence[Sortable], successors: Sequence[Iterable[int]], signature: Signature
) -> list[int]:
    """As `alike`, but the numbers of the blocks do not depend on the order of the states."""
    rank = {label: number for number, label in enumerate(sorted(set(labels)))}
    blocks = [rank[label] for label in labels]
    members: list[set[int]] = [set() for _ in rank]
    for state, block in enumerate(blocks):
        members[block].add(state)
    predecessors = grouped((other, state) for state, row in enumerate(successors) for other in row)
    shared: dict[int, Sortable] = {}  # by block, the signature of its states that are not stale
    stale = set(range(len(labels)))
    while stale:
        splits: dict[int, dict[Sortable, set[int]]] = defaultdict(lambda: defaultdict(set))
        for state in stale:
            if len(members[blocks[state]]) > 1:
                splits[blocks[state]][signature(state, blocks)].add(state)
        stale = set()
        for block, parts in sorted(splits.items()):
            unchanged = members[block]
            for part in parts.values():
                unchanged -= part
            if unchanged:
                unchanged |= parts[shared[block]]
                parts[shared[block]] = unchanged
            largest, *others = sorted(parts, key=lambda key: (-len(parts[key]), key))
            members[block], shared[block] = parts[largest], largest
            for key in others:
                shared[len(members)] = key
                for state in parts[key]:
                    blocks[state] = len(members)
                    stale.update(predecessors[state])
                members.append(parts[key])
    return blocks
