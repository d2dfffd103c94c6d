"""Fit a table to a width: which columns stand together, and how wide each is.

A cell may wrap between its words, but a word, such as a number, is split only if it is longer than
a whole line. Terminal text and LaTeX both use this, each with its own measure of width.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

GAP = 2  # between two columns, in digits
_NUMBER = re.compile(r"(\$-\$|[-+−])?[0-9]+(\.[0-9]+)?")
ROW_NUMBERS = -1  # the index of a column that is added to tie the parts of a table together


class Need(NamedTuple):
    """The widths that a column asks for."""

    least: int  # of its longest word
    most: int  # of its longest cell


class Column(NamedTuple):
    source: int  # its index in the table, or ROW_NUMBERS
    width: int


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether a column is to stand to the right: it has numbers, with equally many decimals.

    >>> is_numeric(["-0.64", "11.20"]), is_numeric(["0.5", "0.25"])
    (True, False)
    """
    shapes = {_NUMBER.fullmatch(cell) and len(cell.partition(".")[2]) for cell in cells}
    return len(shapes) <= 1 and None not in shapes


def arrange(needs: Sequence[Need], keys: Sequence[str], room: int) -> list[list[Column]]:
    """The parts in which a table is set, one below another. `keys` is its first column.

    Each part repeats the first column, unless that is too wide. Where the parts could not be
    matched by it, the rows are numbered.

    >>> parts = arrange([Need(2, 2), Need(20, 20), Need(5, 50), Need(30, 30)], ["1", "2"], 40)
    >>> [[tuple(column) for column in part] for part in parts]
    [[(0, 2), (1, 20), (2, 14)], [(0, 2), (3, 30)]]
    """
    by_index = dict(enumerate(needs))

    def fits(part: Sequence[int]) -> bool:
        return sum(by_index[index].least + GAP for index in part) - GAP <= room

    # The last column may be too wide if those before it are narrow, or if it fits no line anyway.
    before_last = sum(need.least + GAP for need in needs[:-1])
    allowance = room // 2 if needs[-1].least > room else room // 3 if len(needs) == 2 else 0
    if before_last <= allowance or fits(range(len(needs))):
        return [_shared(by_index, room)]
    repeated = [0] if needs[0].least <= room // 3 else []
    if not repeated or len(set(keys)) < len(keys):
        digits = max(len("row"), len(str(len(keys)))) + 1
        by_index[ROW_NUMBERS] = Need(digits, digits)
        repeated.insert(0, ROW_NUMBERS)
    parts = [repeated]
    for index in range(0 in repeated, len(needs)):
        if parts[-1] != repeated and not fits([*parts[-1], index]):
            parts.append(repeated)
        parts[-1] = [*parts[-1], index]
    return [_shared({index: by_index[index] for index in part}, room) for part in parts]


def _shared(needs: dict[int, Need], room: int) -> list[Column]:
    """Narrow columns get all that they ask for, and the others equal shares of what is left."""
    room -= GAP * (len(needs) - 1)

    def widths(share: int) -> list[int]:
        return [max(need.least, min(need.most, share)) for need in needs.values()]

    share = min(room, max(need.most for need in needs.values()))
    while share > 0 and sum(widths(share)) > room:
        share -= 1
    *others, last = widths(share)
    return list(map(Column, needs, [*others, min(last, room - sum(others))]))
