"""One cluster system for all members of a family whose overlaps are bounded.

The next occurrence of a cluster meets only the first and the last few entries of the pattern. To
lengthen a run between those changes no overlap: it only adds letters n to each interleaving. So
the members share one system, in which the numbers of these letters are affine in the parameters.
"""

import re
from functools import cache
from typing import NamedTuple

from cwilf.patterns.affine import Affine, Point
from cwilf.patterns.family import Family
from cwilf.systems import interleavings
from cwilf.systems.borders import Overlaps, overlaps
from cwilf.systems.cluster import cluster_system
from cwilf.systems.posets import seed_interleaving
from cwilf.systems.reduction import reduce_system
from cwilf.systems.region import Region, domain
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import MINUS_ONE, T


class GrowingInterleaving(NamedTuple):
    """An interleaving in which the numbers of letters n depend on the parameters."""

    letters: str  # all but the n
    untracked: tuple[Affine, ...]  # the number of n before each of them, and after the last

    @property
    def new_entries(self) -> Affine:
        """By how much it lengthens a cluster."""
        return sum(self.untracked, Affine(constant=self.letters.count("N")))

    def new_by_span(self) -> list[Affine]:
        """The number of new entries below the first O, between any two, and above the last."""
        counts = [self.untracked[0]]
        for letter, untracked in zip(self.letters, self.untracked[1:], strict=True):
            counts += [Affine()] * (letter == "O")
            counts[-1] += untracked + (letter == "N")
        return counts

    def at(self, point: Point) -> str:
        """The interleaving of one member."""
        return self._with(["n" * count.at(point) for count in self.untracked])

    def spelling(self, region: Region) -> str:
        """For certificates: * and # stand for as many n as the first and the second slack."""

        def spelt(count: Affine) -> str:
            signs = (sign * slope for sign, slope in zip("*#", region.slopes(count), strict=False))
            return "n" * count.at(region.corner) + "".join(signs)

        return self._with(list(map(spelt, self.untracked)))

    def _with(self, between: list[str]) -> str:
        return "".join(a + b for a, b in zip(between, [*self.letters, ""], strict=True))


class FamilySystem(NamedTuple):
    """It has one state, and each occurrence weighs t - 1."""

    family: Family
    region: Region  # where it counts the clusters; it may begin before `overlaps.region`
    overlaps: Overlaps
    state: State
    interleavings: tuple[GrowingInterleaving, ...]  # the seed, and the overlaps from the least

    @property
    def gaps(self) -> list[Affine | None]:
        """The size of each gap that is the same in all clusters of a member, and None elsewhere."""
        (constant,) = self.at(self.overlaps.region.inner).invariants
        sizes = zip(self.interleavings[0].untracked, constant, strict=True)
        return [None if gap is None else size for size, gap in sizes]

    def at(self, point: Point) -> System:
        """The system of one member."""
        seed, *others = (interleaving.at(point) for interleaving in self.interleavings)
        transitions = tuple(Transition(0, 0, other, T + MINUS_ONE) for other in others)
        seeds = (Seed(0, interleavings.offsets(seed), T + MINUS_ONE),)
        return System("cluster", (self.state,), seeds, transitions)


def family_system(family: Family, symmetry: str = "identity") -> FamilySystem:
    """The system of the image of a family that is not monotone.

    >>> from cwilf.patterns.family import read_family
    >>> system = family_system(read_family("1,m,2..m-1"))
    >>> system.region.conditions, [i.spelling(system.region) for i in system.interleavings]
    (['m >= 4'], ['n*NNn', 'xO*NNn', 'O*NNO'])
    """
    overlaps(family)  # a refusal should name the family that was typed
    family = family.image(symmetry)
    bounded = overlaps(family)
    region = bounded.region

    @cache
    def member(point: Point) -> tuple[State, list[str]]:
        system = reduce_system(cluster_system({family.member(*point): T}))
        others = [transition.interleaving for transition in system.transitions]
        others.sort(key=interleavings.new_entries, reverse=True)
        return system.states[0], [seed_interleaving(system.seeds[0].gaps), *others]

    def growing(i: int, sample: str) -> GrowingInterleaving:
        counts = region.fit(lambda point: list(map(len, re.split("[^n]", member(point)[1][i]))))
        return GrowingInterleaving(sample.replace("n", ""), tuple(counts))

    state, samples = member(region.inner)
    shared = tuple(growing(i, sample) for i, sample in enumerate(samples))
    # With one parameter only a few members are smaller, so they can be tried one by one.
    while len(region.slacks) == 1 and region != domain(family):
        lower = region.lowered()
        counted = all(lower.always(count) for each in shared for count in each.untracked)
        if not counted or member(lower.corner) != (state, [i.at(lower.corner) for i in shared]):
            break
        region = lower
    return FamilySystem(family, region, bounded, state, shared)
