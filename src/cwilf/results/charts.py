"""A chart of observed values against their expectations. Floats only place the ink."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, floor, log10
from typing import NamedTuple

from cwilf.render.document import Dot, Drawing, Label, Rectangle

# In the units of a drawing. A panel is as wide as the text of a paper.
_LEFT, _WIDTH = 3.0, 24.0  # of the plot, which has the scale to its left
_BOTTOM, _HEIGHT = 3.2, 9.0  # of the plot, which has the patterns and their names below it
_PATTERN = 1.2  # the side of a small picture
_LETTER = 0.4  # the width of a letter of a name
_STEPS = 6  # of the scale, at most


class Observation(NamedTuple):
    name: str
    observed: float
    expected: float
    bands: Sequence[tuple[float, float]]  # the low and the high end of each
    pattern: Sequence[int] = ()  # its entries, if it is to be drawn


def observed_against_expected(observations: Sequence[Observation], axis: str) -> list[Drawing]:
    """Panels on one scale, named `axis`, with a column for each observation.

    A column has a dot at the observed value, a line at the expected one, and shaded bands. A dot
    outside all its bands is red.
    """
    values = [
        value
        for each in observations
        for value in (each.observed, each.expected, *(end for band in each.bands for end in band))
    ]
    ticks = _ticks(min(values), max(values))
    least_pitch = max(2, _LETTER * max(len(each.name) for each in observations) + 0.3)
    across = max(1, int(_WIDTH / least_pitch))
    across = ceil(len(observations) / ceil(len(observations) / across))  # panels of equal size
    pitch = min(_WIDTH / across, max(least_pitch, 6))
    return [
        _panel(observations[start : start + across], pitch, ticks, axis)
        for start in range(0, len(observations), across)
    ]


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers at equal steps, from below `low` to above `high`.

    >>> _ticks(3, 47)
    [0, 10, 20, 30, 40, 50]
    """
    least = (high - low or 1) / _STEPS
    decade = 10 ** floor(log10(least))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= least)
    first = floor(low / step)
    return [i * step for i in range(first, max(ceil(high / step), first + 1) + 1)]


def _panel(
    observations: Sequence[Observation], pitch: float, ticks: Sequence[float], axis: str
) -> Drawing:
    def y(value: float) -> float:
        return _BOTTOM + _HEIGHT * (value - ticks[0]) / (ticks[-1] - ticks[0])

    right, top, half = _LEFT + pitch * len(observations), _BOTTOM + _HEIGHT, min(0.36 * pitch, 1.2)
    strokes = [Rectangle(_LEFT, _BOTTOM, _LEFT, top), Rectangle(_LEFT, _BOTTOM, right, _BOTTOM)]
    strokes += [Rectangle(_LEFT - 0.15, y(tick), _LEFT, y(tick)) for tick in ticks]
    labels = [Label(_LEFT - 0.3, y(tick), f"{tick:.8g}", centred=False) for tick in ticks]
    labels.append(Label(max(_LEFT, _LETTER * len(axis) / 2), top + 0.85, axis))
    dots: list[Dot] = []
    lines: list[tuple[int, int]] = []
    shades = []
    for column, (name, observed, expected, bands, pattern) in enumerate(observations):
        x = _LEFT + pitch * (column + 0.5)
        shades += [Rectangle(x - half, y(low), x + half, y(high)) for low, high in bands]
        strokes.append(Rectangle(x - half, y(expected), x + half, y(expected)))
        is_outside = bool(bands) and not any(low <= observed <= high for low, high in bands)
        dots.append(Dot(x, y(observed), alarming=is_outside))
        shown = name if _LETTER * len(name) <= _WIDTH else name[: int(_WIDTH / _LETTER) - 3] + "..."
        labels.append(Label(x, 0.6 if pattern else _BOTTOM - 0.7, shown))
        lines += pairwise(range(len(dots), len(dots) + len(pattern)))
        step = _PATTERN / max(len(pattern) - 1, 1)
        dots += [
            Dot(x - _PATTERN / 2 + step * i, 1.4 + step * (entry - min(pattern)), small=True)
            for i, entry in enumerate(pattern)
        ]
    return Drawing("", dots, lines, shades=shades, strokes=strokes, labels=labels)
