"""The word of a transition: where the new entries go among the old marks.

A word lists entries from the least to the greatest:

    K   an old mark that stays marked
    O   an old mark that bounds the new entries, and is then forgotten
    x   an old mark that is forgotten first, so new entries may pass it
    N   a new entry that is marked
    n   a new entry that is not

Unmarked old entries lie in the gaps, and interleave freely with the new ones.
"""

import re
from collections.abc import Container, Sequence
from functools import lru_cache
from typing import NamedTuple


class Span(NamedTuple):
    """The stretch between two bounding marks. Each N in it cuts off one more piece."""

    gaps: range  # the source gaps, joined by the x marks between them
    first: int  # the target gap that the lowest piece falls in
    untracked: tuple[int, ...]  # the number of n in each piece


@lru_cache(10_000)
def spans(word: str) -> tuple[Span, ...]:
    found = []
    source = target = 0
    for run, mark in zip(re.split("[KO]", word), [*re.findall("[KO]", word), ""], strict=True):
        fills = tuple(piece.count("n") for piece in run.split("N"))
        found.append(Span(range(source, source + run.count("x") + 1), target, fills))
        source += run.count("x") + 1
        target += run.count("N") + (mark == "K")
    return tuple(found)


@lru_cache(10_000)
def offsets(word: str) -> tuple[int, ...]:
    """For each target gap, the number of letters O and n that end up in it."""
    return tuple(len(run) for run in re.split("[KN]", word.replace("x", "")))


def new_entries(word: str) -> int:
    """The number of new entries."""
    return word.count("N") + word.count("n")


def old_letters(word: str) -> str:
    """The letter of each source mark."""
    return word.replace("N", "").replace("n", "")


@lru_cache(10_000)
def normal(word: str) -> str:
    """The one spelling of a transition: an O that bounds nothing is x, and x precedes new ones."""
    parts = re.split("([KO])", word)
    for i in range(1, len(parts), 2):
        if parts[i] == "O" and not (parts[i - 1].strip("x") or parts[i + 1].strip("x")):
            parts[i] = "x"
    parts = re.split("([KO])", "".join(parts))
    return "".join("x" * part.count("x") + part.replace("x", "") for part in parts)


def keep_target_entries(word: str, kept: Container[int]) -> str:
    """The same transition into a state that keeps only the marks numbered in `kept`."""
    letters = list(word)
    for mark, place in enumerate(i for i, letter in enumerate(word) if letter in "KN"):
        if mark not in kept:
            letters[place] = "O" if word[place] == "K" else "n"
    return "".join(letters)


def keep_source_entries(word: str, kept: Container[int]) -> str:
    """The same transition out of a state that keeps only `kept`. The others must be x."""
    places = [i for i, letter in enumerate(word) if letter in "KOx"]
    dropped = {place for mark, place in enumerate(places) if mark not in kept}
    return "".join(letter for i, letter in enumerate(word) if i not in dropped)


def keep_gaps(gaps: Sequence[int], kept: Container[int]) -> tuple[int, ...]:
    """The gaps that remain when only the marks numbered in `kept` do."""
    joined = [gaps[0]]
    for mark, gap in enumerate(gaps[1:]):
        if mark in kept:
            joined.append(gap)
        else:
            joined[-1] += gap + 1
    return tuple(joined)


def appended(pattern: Sequence[int], old: int, marked: int) -> str:
    """The word that turns the first `old` entries into `pattern`, with the last `marked` marked."""
    places = sorted(range(len(pattern)), key=pattern.__getitem__)
    return "".join(("OK" if i < old else "nN")[i >= len(pattern) - marked] for i in places)


def lead_in(word: str, then: str) -> str | None:
    """A word with new entries that, followed by `then`, makes `word`. Neither may have an x."""
    parts = {"KK": "K", "OO": "K", "NK": "N", "nO": "N", "NN": "", "nn": ""}
    if len(word) != len(then) or any(a + b not in parts for a, b in zip(word, then, strict=True)):
        return None
    first = "".join(parts[a + b] for a, b in zip(word, then, strict=True))
    return first if "N" in first else None
