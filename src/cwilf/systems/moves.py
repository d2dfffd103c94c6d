"""Break a transition into moves, each of which visits every cell of an array once."""

from functools import lru_cache
from typing import Literal, NamedTuple

from cwilf.systems import interleavings


class Move(NamedTuple):
    """A move on the numbers of untracked old entries in the gaps.

    merge   gaps `gap` and `gap + 1` become one
    split   `gap` becomes two, in every way
    up      a prefix sum: any part of `gap + 1` passes to `gap`, so the entry between them rises
    down    the other prefix sum: any part of `gap` passes to `gap + 1`
    fill    a binomial factor: multiply by C(g + entries, entries), where g is the size of `gap`
    """

    kind: Literal["merge", "split", "up", "down", "fill"]
    gap: int
    entries: int = 0


@lru_cache(interleavings.REMEMBERED)
def moves(interleaving: str) -> tuple[Move, ...]:
    """The moves of a transition, once its letters x are summed out. Its offsets are added after.

    Merges come first and splits last, so no array on the way has more axes than the larger of the
    two ends. The overlap of 2413 in two entries is two prefix sums:

    >>> [(move.kind, move.gap) for move in moves("NONO")]
    [('down', 1), ('down', 0)]
    """
    # For each gap, the letters n in each of the pieces that it has yet to be split into.
    pieces = [list(span.untracked) for span in interleavings.spans(interleaving)]
    forgotten = [letter == "O" for letter in interleaving if letter in "KO"]
    result: list[Move] = []

    def multiply(gap: int) -> None:
        if pieces[gap][0]:
            result.append(Move("fill", gap, pieces[gap][0]))
            pieces[gap] = [0]

    def unsplit_sides(entry: int) -> int:
        return (len(pieces[entry]) > 1) + (len(pieces[entry + 1]) > 1)

    def split(gap: int) -> None:
        result.append(Move("split", gap))
        pieces[gap : gap + 1] = [pieces[gap][:-1], pieces[gap][-1:]]
        forgotten.insert(gap, False)

    while any(forgotten):
        entry = min((i for i, gone in enumerate(forgotten) if gone), key=unsplit_sides)
        below, above = pieces[entry], pieces[entry + 1]
        if unsplit_sides(entry) == 2:
            split(entry)
        elif len(below) > 1:
            multiply(entry + 1)
            result += [Move("down", entry)] * (below.pop() + 1)
            forgotten[entry] = False
        elif len(above) > 1:
            multiply(entry)
            result += [Move("up", entry)] * (above.pop(0) + 1)
            forgotten[entry] = False
        else:
            multiply(entry)
            multiply(entry + 1)
            result.append(Move("merge", entry))
            del pieces[entry], forgotten[entry]
    for gap, untracked in enumerate(pieces):
        if len(untracked) == 1:
            multiply(gap)
    for gap in reversed(range(len(pieces))):
        while len(pieces[gap]) > 1:
            split(gap)
            multiply(gap + 1)
        multiply(gap)
    return tuple(result)
