"""One cluster system for all members of a family that is not monotone.

With f fixed entries, no overlap has more than f entries. So once the run has 2f + 1 entries, its
middle one is neither shared nor tracked. To lengthen the run there changes no overlap, and only
adds a letter n to each word. A word of the family holds a * at that place.
"""

from os.path import commonprefix
from typing import NamedTuple

from cwilf.patterns.family import Family
from cwilf.patterns.sets import image
from cwilf.systems import interleavings
from cwilf.systems.cluster import cluster_system
from cwilf.systems.posets import seed_interleaving
from cwilf.systems.reduction import reduce_system
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import MINUS_ONE, T


class FamilySystem(NamedTuple):
    start: int  # the least m; a * stands for m - start letters n
    state: State
    words: tuple[str, ...]  # of the seed, and then of the overlaps from the least

    def interleavings_at(self, m: int) -> list[str]:
        return [word.replace("*", "n" * (m - self.start)) for word in self.words]

    def at(self, m: int) -> System:
        seed, *others = self.interleavings_at(m)
        transitions = tuple(Transition(0, 0, word, T + MINUS_ONE) for word in others)
        seeds = (Seed(0, interleavings.offsets(seed), T + MINUS_ONE),)
        return System("cluster", (self.state,), seeds, transitions)

    def starting_at(self, m: int) -> "FamilySystem":
        longer = (word.replace("*", "n" * (m - self.start) + "*") for word in self.words)
        return FamilySystem(m, self.state, tuple(longer))


def member_system(family: Family, symmetry: str, m: int) -> System:
    return reduce_system(cluster_system({image(family.member(m), symmetry): T}))


def _words(system: System) -> list[str]:
    by_overlap = sorted(
        (t.interleaving for t in system.transitions), key=interleavings.new_entries, reverse=True
    )
    return [seed_interleaving(system.seeds[0].gaps), *by_overlap]


def family_system(family: Family, symmetry: str) -> FamilySystem:
    """It starts at the least m down to which the members have just these words."""
    m = family.with_run_of(2 * family.fixed + 1)
    system, longer = (member_system(family, symmetry, m + more) for more in (0, 1))
    starred = []
    for word, other in zip(_words(system), _words(longer), strict=True):
        place = len(commonprefix([word, other]))
        starred.append(f"{word[:place]}*{word[place:]}")
    found = FamilySystem(m, system.states[0], tuple(starred))
    while found.start > family.least and all("n*" in word for word in found.words):
        shorter = tuple(word.replace("n*", "*") for word in found.words)
        lower = found._replace(start=found.start - 1, words=shorter)
        true = member_system(family, symmetry, lower.start)
        if (true.states, _words(true)) != ((lower.state,), lower.interleavings_at(lower.start)):
            break
        found = lower
    return found
