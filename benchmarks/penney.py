"""Penney's game for permutations: can the second player always win more often than not?

    python benchmarks/penney.py [LENGTH...]

Two players each name a pattern of one length, and values are drawn until one of them occurs
(Elizalde and Lin, arXiv 2404.06585). For each first pattern, this tries the reply that moves its
last entry to the front, and then all others, until one has a certified chance above 1/2. A pattern
and its complement fare alike, so only one of the two is played.
"""

import sys
from decimal import Decimal
from itertools import permutations

import cwilf

HALF = Decimal("0.5")
DIGITS = (4, 20)  # the second only where the first cannot tell a chance from 1/2


def chance(reply, first):
    """That the reply comes first; None if it cannot be told from 1/2."""
    for digits in DIGITS:
        value = cwilf.waiting([reply, first], digits=digits).first[reply]
        if abs(value - HALF) >= Decimal(10) ** -digits:
            return value
    return None


def play(k):
    patterns = ["".join(p) for p in permutations("123456789"[:k])]
    firsts = [p for p in patterns if p <= str(cwilf.Pattern(map(int, p)).complement())]
    wins, unbeaten = [], []
    for first in firsts:
        rotated = first[-1] + first[:-1]
        for reply in (rotated, *(p for p in patterns if p not in (first, rotated))):
            if (value := chance(reply, first)) is None:
                print(f"  {reply} against {first} cannot be told from 1/2", flush=True)
            elif value > HALF:
                wins.append((value, reply, first, reply == rotated))
                break
        else:
            unbeaten.append(first)
    print(f"length {k}: {len(wins)} of {len(firsts)} first patterns are beaten", *unbeaten)
    print(f"  by moving the last entry to the front: {sum(win[3] for win in wins)}")
    for name, (value, reply, first, _) in (("least", min(wins)), ("greatest", max(wins))):
        print(f"  the {name} winning chance is {value}, of {reply} against {first}", flush=True)


if __name__ == "__main__":
    for length in sys.argv[1:] or "3456":
        play(int(length))
