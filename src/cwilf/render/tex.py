"""Formulas in LaTeX. Brackets have fixed sizes, so that a long formula can break inside them."""

import re

from cwilf.render.formula import Node, needs_brackets

BREAK = r"\allowbreak "  # stands only outside braces, so each piece between two is a formula
_SIGNS = {"<=": r"\le ", ">=": r"\ge ", "!=": r"\ne ", "~": r"\sim ", "->": r"\mapsto "}
_SYMBOLS = {"oo": r"\infty ", "...": r"\dots "} | {
    name: f"\\{name} " for name in ("pi", "rho", "sigma", "theta", "gamma", "kappa", "mu", "alpha")
}
_WIDE = 70  # characters of LaTeX, past which a numerator stands beside its fraction


def latex(node: Node) -> str:
    if node.kind == "number":
        return BREAK.join(re.findall(".{1,20}", node.text)) if len(node.text) > 60 else node.text
    if node.kind == "name":
        return _name(node.text)
    if node.kind == "call":
        return _call(node)
    if node.kind == "index":
        return f"{_name(node.text)}_{_braced(','.join(map(latex, node.parts)))}"
    if node.kind == "applied":
        return "".join(map(latex, node.parts))
    if node.kind == "tuple":
        return f"({_listed(node.parts)})"
    if node.kind == "power":
        return f"{_inside(node.parts[0], node)}^{_braced(_flat(node.parts[1]))}"
    if node.kind == "product":
        return _product(node)
    rest = (
        f" {_SIGNS.get(sign, sign)} {BREAK}{_inside(part, node)}"
        for sign, part in zip(node.signs[1:], node.parts[1:], strict=True)
    )
    return "-" * (node.signs[0] == "-") + _inside(node.parts[0], node) + "".join(rest)


def _braced(text: str) -> str:
    return "{" + text.replace(BREAK, "") + "}"


def _listed(parts: tuple[Node, ...]) -> str:
    return ", ".join(map(latex, parts))


def _inside(part: Node, whole: Node) -> str:
    return _enclosed(latex(part)) if needs_brackets(part, whole) else latex(part)


def _enclosed(text: str, brackets: str = "()") -> str:
    left, right = (r"\Bigl", r"\Bigr") if r"\frac" in text else ("", "")
    closing = f"{{{right}]}}" if brackets == "[]" else right + brackets[1]  # it takes a subscript
    return f"{left}{brackets[0]}{text}{closing}"


def _factors(node: Node) -> list[tuple[str, Node]]:
    """The factors and divisors of a product, with plain products among them opened up."""
    found = []
    for sign, part in zip(node.signs, node.parts, strict=True):
        plain = part.kind == "product" and "/" not in part.signs
        found += [(sign, inner) for inner in part.parts] if plain else [(sign, part)]
    return found


def _flat(node: Node) -> str:
    """For exponents, where a built fraction would be too small to read."""
    if node.kind == "product" and node.signs[-1] == "/" and node.signs.count("/") == 1:
        top = node._replace(parts=node.parts[:-1], signs=node.signs[:-1])
        return f"{_product(top)}/{_inside(node.parts[-1], node)}"
    return latex(node)


def _name(text: str) -> str:
    found = re.fullmatch(r"([A-Za-z]+|\.\.\.)_?(\w*)('*)", text)
    assert found
    stem, index, primes = found.groups()
    stem = _SYMBOLS.get(stem, stem if len(stem) == 1 else rf"\mathrm{{{stem}}}")
    return stem + (f"_{{{index.replace('_', ',')}}}" if index else "") + primes


def _product(node: Node) -> str:
    def joined(sign: str, alone: bool) -> str:
        parts = [part for s, part in _factors(node) if s == sign]
        if len(parts) == 1 and alone:
            return latex(parts[0])
        texts = [_inside(part, node) for part in parts]
        space = rf"\,{BREAK}" if len("".join(texts)) > _WIDE else r"\,"
        return texts[0] + "".join(
            (r"\cdot " if re.match(r"\d|\\mathrm|\{\}", t) else space) + t for t in texts[1:]
        )

    if "/" not in node.signs:
        return joined("*", False)
    top, bottom = (joined(sign, True).replace(BREAK, "") for sign in "*/")
    if len(bottom) > 2 * _WIDE:
        return rf"{joined('*', False)}\,{BREAK}({joined('/', True)})^{{-1}}"
    if len(top) > _WIDE:
        return rf"\frac{{1}}{{{bottom}}}\,{joined('*', False)}"
    return rf"\frac{{{top}}}{{{bottom}}}"


def _call(node: Node) -> str:
    name, parts = node.text, node.parts
    if name == "Derivative":
        variable, order = map(latex, parts[1].parts)
        if parts[0].kind == "call" and len(parts[0].parts) == 1:
            primes = "'" * int(order) if order in ("1", "2", "3") else f"^{{({order})}}"
            return f"{_name(parts[0].text)}{primes}({_listed(parts[0].parts)})"
        power = "" if order == "1" else f"^{{{order}}}"
        return rf"\partial_{{{variable}}}{power}" + _enclosed(latex(parts[0]), "[]")
    if name == "Subs":
        return f"{latex(parts[0])}_{{{latex(parts[1])}={latex(parts[2])}}}"
    if name in ("Integral", "Sum"):
        variable, low, high = (latex(part).replace(BREAK, "") for part in parts[1].parts)
        body = f"({latex(parts[0])})" if parts[0].kind == "sum" else latex(parts[0])
        if name == "Sum":
            return rf"\sum_{{{variable}={low}}}^{{{high}}} {body}"
        return rf"\int_{{{low}}}^{{{high}}} {body}\,d{variable}"
    if name == "hyper":
        top, bottom = (", ".join(map(_flat, part.parts)) or "-" for part in parts[:2])
        sizes = f"{{}}_{{{len(parts[0].parts)}}}F_{{{len(parts[1].parts)}}}"
        return f"{sizes}({top}; {BREAK}{bottom}; {BREAK}{_flat(parts[2])})"
    if name == "exp":
        return f"e^{_braced(_flat(parts[0]))}"
    if name == "factorial":
        return f"({latex(parts[0])})!" if parts[0].signs else f"{latex(parts[0])}!"
    if name == "binomial":
        return rf"\binom{_braced(latex(parts[0]))}{_braced(latex(parts[1]))}"
    if name == "sqrt":
        return rf"\sqrt{_braced(latex(parts[0]))}"
    if name == "Abs":
        return f"|{latex(parts[0])}|"
    if name in ("sin", "cos"):
        return rf"\{name}({_flat(parts[0])})"
    return _name(name) + _enclosed(", ".join(map(_flat, parts)))
