"""The parts of a book that only a web page has: the finder, the chart, and their script."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from cwilf.render.document import Markup
from cwilf.results.classification import WilfClass


def finder(classes: Sequence[WilfClass]) -> Markup:
    """A box in which the reader types a pattern, and gets a link to its class."""
    ranks = {str(member): rank for rank, c in enumerate(classes, 1) for member in c.members}
    return Markup(
        '<p><label>Find the class of a pattern: <input id="finder" autocomplete="off" '
        f'placeholder="{next(iter(ranks))}" data-ranks="{escape(json.dumps(ranks))}"></label> '
        '<output id="found" for="finder"></output></p>',
        scripted=True,
    )


def chart(classes: Sequence[WilfClass]) -> Markup:
    """The growth of each class against its rank. Each dot links to its class."""
    points = [(rank, c) for rank, c in enumerate(classes, 1) if c.growth is not None]
    if len(points) < 2:
        return Markup("")
    # Floats only place the dots.
    values = [float(c.growth or 0) for _, c in points]
    low, high = min(values), max(values)

    def y(value: float) -> float:
        return 170 - 155 * (value - low) / (high - low)

    def x(rank: int) -> float:
        return 90 + 320 * (rank - 1) / (len(classes) - 1)

    shapes = [
        f'<path d="M80 {y(value):.1f}H420" stroke="#ddd"/>'
        f'<text x="75" y="{y(value) + 4:.1f}" text-anchor="end">{value:.6f}</text>'
        for value in (low, (low + high) / 2, high)
    ]
    shapes += [
        f'<text x="{x(rank):.1f}" y="195" text-anchor="middle">{rank}</text>'
        for rank in {1, (len(classes) + 1) // 2, len(classes)}
    ]
    shapes += [
        f'<a href="#class-{rank}"><circle cx="{x(rank):.1f}" cy="{y(value):.1f}" '
        f'r="{4 if len(points) < 30 else 2}" fill="#1e3a5f">'
        f"<title>{c.members[0]}: {c.growth:f}</title></circle></a>"
        for (rank, c), value in zip(points, values, strict=True)
    ]
    return Markup(
        '<figure><svg id="chart" role="img" width="600" viewBox="0 0 430 205" font-size="12" '
        f'font-family="sans-serif">{"".join(shapes)}</svg>'
        "<figcaption>Growth by rank. Each dot leads to its class.</figcaption></figure>"
    )


def script() -> Markup:
    """What makes the finder work, and sorts the ranking when a header is clicked."""
    code = files(__package__).joinpath("book.js").read_text("utf-8")
    return Markup(f"<script>\n{code}</script>", scripted=True)
