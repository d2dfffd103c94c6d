"""Documents as Markdown, with formulas in LaTeX and pictures embedded as SVG."""

import re
from base64 import b64encode

from cwilf.formulas.tree import Formula
from cwilf.render import pictures
from cwilf.render.document import (
    Display,
    Document,
    Figure,
    Heading,
    Paragraph,
    Table,
    Text,
    Verbatim,
    inline,
    one_below_another,
)
from cwilf.render.tex import BREAK, latex


def _formula(formula: Formula) -> str:
    # Markdown would take a bar for a column, \, for an escaped comma, and < for a tag.
    tex = latex(formula).replace(BREAK, "").replace("|", r"\vert ").replace(r"\,", " ")
    return tex.replace("<", r"\lt ").replace(">", r"\gt ").strip()


def _line(text: Text) -> str:
    def escaped(wording: str) -> str:
        return re.sub(r"([\\`*_<>\[\]|&#$])", r"\\\1", wording)

    return inline(text, escaped, lambda formula: f"${_formula(formula)}$")


def source(document: Document) -> str:
    """The text of a Markdown file."""
    parts = [f"# {_line(document.title)}"]
    if document.chapters:
        links = (f"- [{_line(heading.text)}](#{heading.anchor})" for heading in document.chapters)
        parts += ["**Contents**", "\n".join(links)]
    for block in one_below_another(document.blocks):
        if isinstance(block, Heading):
            parts += [f'<a id="{block.anchor}"></a>'] if block.anchor else []
            parts.append(f"{'#' * (block.level + 1)} {_line(block.text)}")
        elif isinstance(block, Paragraph):
            parts.append((f"**{_line(block.lead)}** " if block.lead else "") + _line(block.text))
        elif isinstance(block, Display):
            parts.append(f"$$\n{_formula(block.formula)}\n$$")
        elif isinstance(block, Table):
            rows = (block.header, ["---"] * len(block.header), *block.rows)
            parts.append("\n".join(f"| {' | '.join(map(_line, row))} |" for row in rows))
        elif isinstance(block, Figure):
            images = (
                f"![{_line(Verbatim(drawing.title))}](data:image/svg+xml;base64,"
                f"{b64encode(pictures.svg(drawing).encode()).decode()})"
                for drawing in block.drawings
            )
            parts += filter(None, [" ".join(images), _line(block.caption)])
    return "\n\n".join(parts) + "\n"
