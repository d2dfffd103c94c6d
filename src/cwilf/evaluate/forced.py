"""The choices that depend on the size of a job, and the one way to make them by hand.

Some code runs only on large jobs, whose answers nothing else can check. So each such choice has a
field here, and the tests force it on for jobs small enough for the exact evaluator. No choice may
change a result. Which system is taken is forced apart, by the `Recipe` of a `Plan`.
"""

from typing import Literal, NamedTuple, TypeVar

_Choice = TypeVar("_Choice")


class Forced(NamedTuple):
    """A field that is None leaves its choice to the size of the job, or to the processor."""

    evaluator: Literal["exact", "tuned"] | None = None
    matrices: bool | None = None  # count step words by their increasing runs, with no axis
    splitting_bound: bool | None = None  # take fewer primes, by the splitting bound on clusters
    invert_residues: bool | None = None  # go from clusters to counts modulo each prime
    extrapolation: bool | None = None  # get the clusters at most points from those at a few
    blocks: tuple[int, ...] | None = None  # the sizes of the blocks of that step, from the largest
    lanes: int | None = None  # the primes of a batch
    has_minimum: bool | None = None  # reduce a sum by a minimum, as with AVX-512
    own_nests: bool | None = None  # compile a nest for each edge, and not for each move
    fusing: bool | None = None  # take all the edges of an array in one nest
    small_factors: bool | None = None  # take the shorter multiplication where a factor allows it
    in_place: bool | None = None  # write an array over its source, where that is valid
    rows: int | None = None  # how many rows the innermost loop takes at once, where that is valid
    two_lengths: bool | None = None  # compute two lengths in one pass, where that is valid
    groups: int | None = None  # by how many groups of slices those two take turns
    checked_to: int | None = None  # the last length that the self-check compares


BY_SIZE = Forced()


def decide(forced: _Choice | None, by_size: _Choice) -> _Choice:
    """The forced choice if there is one, and else the one that the size of the job suggests."""
    return by_size if forced is None else forced
