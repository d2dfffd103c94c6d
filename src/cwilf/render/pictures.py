"""Drawings as SVG and as TikZ."""

import re
from collections.abc import Callable, Sequence
from html import escape
from math import ceil, sqrt
from textwrap import wrap

from cwilf.render.document import Drawing, Label, Rectangle

_PIXELS = 20  # to one unit of a drawing
_CENTIMETRES = 0.4  # to one unit, unless the drawing must shrink
_LETTER = 7  # the pixels of an average letter of a title
_LEADING, _TEXT_WIDTH = 16, 560  # the pixels from one line of text to the next, and along one
_INK, _BOXES, _ALARM = "#1e3a5f", "#b45309", "#c81e1e"
_HALO = 'stroke="white" stroke-width="3" paint-order="stroke"'  # keeps lines off a label
_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{0}" height="{1}" '
    'viewBox="0 0 {0} {1}"'
)


def _pixels(drawing: Drawing) -> tuple[int, int]:
    """The width and the height, with the title."""
    width, height = drawing.size
    return round(max(width * _PIXELS, _LETTER * len(drawing.title))), round((height + 1) * _PIXELS)


def _speck(drawing: Drawing) -> float:
    """The size of a speck, in pixels."""
    return 5.0 if len(drawing.dots) < 200 else 2.4


def svg(drawing: Drawing) -> str:
    """One svg element, on white so that it shows on a dark page too."""
    (width, height), (wide, tall) = drawing.size, _pixels(drawing)

    def at(x: float, y: float) -> tuple[str, str]:
        return f"{(x - width / 2) * _PIXELS + wide / 2:.1f}", f"{(height - y) * _PIXELS:.1f}"

    def rectangle(box: Rectangle, style: str) -> str:
        x, y = at(box.left, box.top)
        across, down = (box.right - box.left) * _PIXELS, (box.top - box.bottom) * _PIXELS
        return f'<rect x="{x}" y="{y}" width="{across:.1f}" height="{down:.1f}" {style}/>'

    def line(x0: float, y0: float, x1: float, y1: float, style: str = "") -> str:
        return '<line x1="{}" y1="{}" x2="{}" y2="{}"{}/>'.format(*at(x0, y0), *at(x1, y1), style)

    def label(x: float, y: float, words: str, anchor: str) -> str:
        return '<text x="{}" y="{}" text-anchor="{}" {}>{}</text>'.format(
            *at(x, y - 0.2), anchor, _HALO, escape(words)
        )

    dots, dashed = drawing.dots, f'rx="4" fill="none" stroke="{_BOXES}" stroke-dasharray="4 3"'
    shapes = ['<rect width="100%" height="100%" fill="white" stroke="none"/>']
    shapes += [rectangle(box, dashed) for box in drawing.boxes]
    shapes += [rectangle(box, 'stroke="none" opacity="0.15"') for box in drawing.shades]
    shapes += [line(*stroke, ' stroke="#666"') for stroke in drawing.strokes]
    shapes += [line(dots[a].x, dots[a].y, dots[b].x, dots[b].y) for a, b in drawing.lines]
    if drawing.specks:
        path = "".join("M{} {}h0".format(*at(dot.x, dot.y)) for dot in dots)
        shapes.append(f'<path d="{path}" stroke-width="{_speck(drawing)}" stroke-linecap="round"/>')
    for dot in () if drawing.specks else dots:
        paint = f' fill="{_ALARM}" stroke="{_ALARM}"' if dot.alarming else ""
        shapes.append(
            '<circle cx="{}" cy="{}" r="{}"{}/>'.format(
                *at(dot.x, dot.y), 1.6 if dot.small else 4, paint if dot.filled else ' fill="white"'
            )
        )
        if dot.label:
            shapes.append(label(dot.x + 0.3, dot.y - 0.1, dot.label, "start"))
    for x, y, words, centred in (*drawing.labels, Label(width / 2, -0.4, drawing.title)):
        shapes.append(label(x, y, words, "middle" if centred else "end"))
    style = f'fill="{_INK}" stroke="{_INK}" font-size="12" font-family="sans-serif"'
    return f"{_SVG.format(wide, tall)} {style}>{''.join(shapes)}</svg>"


def sheet(title: str, drawings: Sequence[Drawing], paragraphs: Sequence[str] = ()) -> str:
    """An SVG file that holds the drawings in a grid, above its title and paragraphs, if any."""
    wide, tall = map(max, zip(*map(_pixels, drawings), strict=True))
    across = ceil(sqrt(len(drawings)))
    cells = (
        f'<g transform="translate({i % across * wide} {i // across * tall})">{svg(drawing)}</g>\n'
        for i, drawing in enumerate(drawings)
    )
    width, height, words = across * wide, ceil(len(drawings) / across) * tall, ""
    if paragraphs:
        width = max(width, _TEXT_WIDTH)
        columns = (width - 2 * _PIXELS) // _LETTER
        lines = [line for text in (title, *paragraphs) for line in (*wrap(text, columns), "")]
        words = "".join(
            f'<text x="{_PIXELS}" y="{height + _LEADING * row}">{escape(line)}</text>'
            for row, line in enumerate(lines, 1)
        )
        words = f'<g fill="{_INK}" font-size="12" font-family="sans-serif">{words}</g>\n'
        height += _LEADING * len(lines)
    heading = f'<title>{escape(title)}</title>\n<rect width="100%" height="100%" fill="white"/>'
    return f"{_SVG.format(width, height)}>\n{heading}\n{''.join(cells)}{words}</svg>\n"


def tikz(drawing: Drawing, escaped: Callable[[str], str], widest: float, tallest: float) -> str:
    """A picture for LaTeX, within so many centimetres. `escaped` turns words into LaTeX."""
    (width, height), dots = drawing.size, drawing.dots
    scale = min(_CENTIMETRES, widest / width, tallest / height)
    if drawing.specks:  # TikZ would run out of memory for so many
        side = f"{{{_speck(drawing) / 2}pt}}"
        specks = "%\n".join(rf"\put({d.x:.2f},{d.y:.2f}){{\rule{side}{side}}}" for d in dots)
        unit = rf"\setlength{{\unitlength}}{{{scale:.3f}cm}}"
        opening = rf"{unit}\begin{{picture}}({width:.1f},{height:.1f})"
        return f"\\fbox{{{opening}%\n{specks}%\n\\end{{picture}}}}"

    def path(style: str, kind: str, corners: Sequence[float]) -> str:
        x0, y0, x1, y1 = corners
        return rf"\path[{style}] ({x0:.2f},{y0:.2f}) {kind} ({x1:.2f},{y1:.2f});"

    shapes = [path("draw=gray,dashed", "rectangle", box) for box in drawing.boxes]
    shapes += [path("fill,opacity=0.15", "rectangle", box) for box in drawing.shades]
    shapes += [path("draw=gray", "--", stroke) for stroke in drawing.strokes]
    shapes += [path("draw", "--", (*dots[a][:2], *dots[b][:2])) for a, b in drawing.lines]
    for dot in dots:
        paint = "red,fill" if dot.alarming else "fill" if dot.filled else "fill=white"
        # A name such as e1 is a variable of the text beside the picture.
        variable = re.fullmatch("([a-z])([0-9]*)", dot.label)
        name = f"${variable[1]}_{{{variable[2]}}}$" if variable else escaped(dot.label)
        label = rf" node[right=3pt,fill=white,inner sep=0.7pt] {{\scriptsize {name}}}"
        circle = f"({dot.x:.2f},{dot.y:.2f}) circle ({2 if dot.small else 4}pt)"
        shapes.append(rf"\draw[{paint}] {circle}{label if dot.label else ''};")
    for x, y, words, centred in drawing.labels:
        place = f"[inner sep=0pt{'' if centred else ',left'}] at ({x:.2f},{y:.2f})"
        shapes.append(rf"\node{place} {{\scriptsize {escaped(words)}}};")
    shapes.append(rf"\node at ({width / 2:.2f},-0.4) {{\small {escaped(drawing.title)}}};")
    return "\n".join([rf"\begin{{tikzpicture}}[scale={scale:.3f}]", *shapes, r"\end{tikzpicture}"])
