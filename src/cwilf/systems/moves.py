"""Break a transition into moves, each of which visits every cell of an array once."""

from typing import Literal, NamedTuple

from cwilf.systems import interleavings


class Move(NamedTuple):
    """A move on the numbers of unmarked old entries in the gaps.

    merge   gaps `gap` and `gap + 1` become one
    split   `gap` becomes two, in every way
    up      any part of `gap + 1` passes to `gap`: the mark between them slides up
    down    any part of `gap` passes to `gap + 1`
    fill    multiply by C(g + entries, entries), where g is the size of `gap`
    """

    kind: Literal["merge", "split", "up", "down", "fill"]
    gap: int
    entries: int = 0


def moves(word: str) -> list[Move]:
    """The moves of a word whose x marks are gone. Its offsets are to be added after them.

    Merges come first and splits last, so no step has more marks than the larger of the two ends.
    """
    # For each gap, the fills of the pieces that it has yet to be cut into.
    pieces = [list(span.untracked) for span in interleavings.spans(word)]
    doomed = [letter == "O" for letter in word if letter in "KO"]
    found: list[Move] = []

    def fill(gap: int) -> None:
        if pieces[gap][0]:
            found.append(Move("fill", gap, pieces[gap][0]))
            pieces[gap] = [0]

    def uncut_sides(mark: int) -> int:
        return (len(pieces[mark]) > 1) + (len(pieces[mark + 1]) > 1)

    def split(gap: int) -> None:
        found.append(Move("split", gap))
        pieces[gap : gap + 1] = [pieces[gap][:-1], pieces[gap][-1:]]
        doomed.insert(gap, False)

    while any(doomed):
        mark = min((i for i, gone in enumerate(doomed) if gone), key=uncut_sides)
        below, above = pieces[mark], pieces[mark + 1]
        if uncut_sides(mark) == 2:
            split(mark)
        elif len(below) > 1:
            fill(mark + 1)
            found += [Move("down", mark)] * (below.pop() + 1)
            doomed[mark] = False
        elif len(above) > 1:
            fill(mark)
            found += [Move("up", mark)] * (above.pop(0) + 1)
            doomed[mark] = False
        else:
            fill(mark)
            fill(mark + 1)
            found.append(Move("merge", mark))
            del pieces[mark], doomed[mark]
    for gap, fills in enumerate(pieces):
        if len(fills) == 1:
            fill(gap)
    for gap in reversed(range(len(pieces))):
        while len(pieces[gap]) > 1:
            split(gap)
            fill(gap + 1)
        fill(gap)
    return found
