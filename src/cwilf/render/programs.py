"""Equations as input for SymPy, Maple, Mathematica and PARI/GP."""

from collections.abc import Sequence

from cwilf.render.formula import Node, names, needs_brackets, read

LANGUAGES = ("sympy", "maple", "mathematica", "gp")
_COMMENT = {"sympy": "# {}", "maple": "# {}", "mathematica": "(* {} *)", "gp": "\\\\ {}"}
# For each function, its form in Maple, Mathematica and GP. Tuples are spread into the fields.
_FUNCTIONS = {
    "Derivative": ("diff({0}, {1}${2})", "D[{0}, {{{1}, {2}}}]", "derivn({0}, {2}, '{1})"),
    "Subs": ("eval({0}, {1} = {2})", "({0} /. {1} -> {2})", "subst({0}, '{1}, {2})"),
    "Integral": (
        "int({0}, {1} = {2} .. {3})",
        "Integrate[{0}, {{{1}, {2}, {3}}}]",
        "subst(intformal({0}, '{1}), '{1}, {3})",
    ),
    "hyper": (
        "hypergeom([{0}], [{1}], {2})",
        "HypergeometricPFQ[{{{0}}}, {{{1}}}, {2}]",
        # GP's own hypergeom takes no parameter in the argument of a series.
        "(sum(k = 0, default(seriesprecision), vecprod([prod(j = 0, k - 1, a + j) | a <- [{0}]])"
        " / vecprod([prod(j = 0, k - 1, b + j) | b <- [{1}]]) * ({2})^k / k!)"
        " + O('z^default(seriesprecision)))",
    ),
}
_BUILT_IN = ("exp", "sin", "cos", "sqrt", "factorial")


def script(title: str, equations: Sequence[tuple[str, str]], language: str) -> str:
    """One statement for each equation.

    GP has no equations. There an explicit one defines a function, and any other becomes a
    function eqN() that returns the difference of its sides.
    """
    lines = [_COMMENT[language].format(title)]
    lines += ["from sympy import sympify"] * (language == "sympy")
    used: set[str] = set()
    for number, (lhs, rhs) in enumerate(equations, 1):
        if language == "sympy":
            # As text, since Python would turn 1/3 into a float.
            lines.append(f'eq{number} = sympify("Eq({lhs}, {rhs})")')
            continue
        left, right = read(lhs), read(rhs)
        a, b = code(left, language), code(right, language)
        used |= names(right)
        plain = left.kind in ("call", "name") and all(part.kind == "name" for part in left.parts)
        if language == "maple":
            lines.append(f"eq{number} := {a} = {b};")
        elif language == "mathematica":
            lines.append(f"eq{number} = ({a} == {b});")
        elif plain and left.text not in used:
            lines.append(f"{a} = {b};")
        else:
            lines.append(f"eq{number}() = {a} - ({b});")
        used |= names(left)
    return "\n".join(lines) + "\n"


def code(node: Node, language: str) -> str:
    """A formula in one of the languages other than SymPy, or as "text" for people."""
    parts = [code(part, language) for part in node.parts]
    if node.kind in ("number", "name"):
        return "infinity" if node.text == "oo" else node.text
    if node.kind == "call":
        return _call(node, parts, language)
    if node.kind == "index":
        index = ",".join(parts).replace(" ", "")
        return f"{node.text}_{index if index.isalnum() else f'({index})'}"
    if node.kind == "applied":
        return "".join(parts)
    if node.kind == "tuple":
        return f"({', '.join(parts)})"
    parts = [
        f"({text})" if needs_brackets(part, node) else text
        for part, text in zip(node.parts, parts, strict=True)
    ]
    if node.kind == "power":
        return "^".join(parts)
    space = "" if node.kind == "product" else " "
    rest = (f"{space}{s}{space}{part}" for s, part in zip(node.signs[1:], parts[1:], strict=True))
    return "-" * (node.signs[0] == "-") + parts[0] + "".join(rest)


def _call(node: Node, parts: list[str], language: str) -> str:
    name = node.text
    if language == "text":
        if name == "Derivative" and node.parts[0].text and node.parts[1].parts[0].text == "z":
            order, inner = code(node.parts[1].parts[1], language), node.parts[0].text
            primes = "'" * int(order) if order in ("1", "2", "3") else f"^({order})"
            return inner + primes + parts[0].removeprefix(inner)
        if name == "factorial":
            return f"({parts[0]})!" if node.parts[0].parts else f"{parts[0]}!"
        if name == "Abs":
            return f"|{parts[0]}|"
    elif name in _FUNCTIONS:
        inside = [[code(p, language) for p in part.parts] for part in node.parts]
        if name == "hyper":
            parts[:2] = map(", ".join, inside[:2])
        elif name != "Subs":
            parts[1:] = inside[1]
        return _FUNCTIONS[name][LANGUAGES.index(language) - 1].format(*parts)
    elif language == "mathematica":
        return f"{name.title() if name in _BUILT_IN else name}[{', '.join(parts)}]"
    return f"{name}({', '.join(parts)})"
