r"""Formulas in LaTeX, with amsmath alone.

A long formula must be able to break anywhere but within a fraction, an exponent or a root. So
brackets have fixed sizes, and a fraction, exponential or root that would be too wide for a line is
written in another way.

>>> from cwilf.formulas.reader import read
>>> print(latex(read("Integral(exp(-s**2/2), (s, 0, z))")))
\int_{0}^{z} e^{-s^{2}/2}\,ds
"""

import re
from collections.abc import Iterable
from math import ceil

from cwilf.formulas.tree import (
    ONE,
    TRIGONOMETRIC,
    Call,
    Derivative,
    Digits,
    Formula,
    Group,
    Hypergeometric,
    Indexed,
    Integral,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Relation,
    RootSum,
    Subs,
    Sum,
    Summation,
    call,
    rewritten,
)
from cwilf.formulas.writer import decimal
from cwilf.render.notation import GREEK, is_grouped, name_parts

BREAK = r"\allowbreak "  # stands only outside braces, so each piece between two is a formula
_SIGNS = {"<=": r"\le ", ">=": r"\ge ", "!=": r"\ne ", "~": r"\sim ", "->": r"\mapsto "}
_SYMBOLS = {"oo": r"\infty ", "...": r"\dots "} | {name: f"\\{name} " for name in GREEK}
# In digits. A line of a paper holds about 64.
_WIDEST_PIECE = 44  # of what cannot break; it leaves room for an indentation and brackets
_WIDEST_DENOMINATOR = 54  # a fraction has no brackets, and its other form is far less clear
_WIDEST_PRODUCT = 20  # of one that has no break between its factors
_UNSEEN = re.compile(r"\\(allowbreak|mathrm|Big[lr]|substack)|[{}^_ ]")
_SCRIPT = re.compile(r"[_^]\{([^{}]*)\}")
_FRACTION = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}")
# How much wider than a digit these characters are; a sign has space on both sides.
_EXTRAS = {"[-+=<>]": 1.6, "[A-Zmw]": 0.8, "[a-ln-vx-z]": 0.15, "[.,!'()]": -0.2}


def width(tex: str) -> float:
    r"""An estimate from above of the width of a formula, in digits.

    >>> width("1234"), width(r"\frac{1}{1234}")
    (4.0, 5.0)
    """
    tex = re.sub(r"\\sqrt\{([^{}]*)\}", r"V\1", tex)
    tex = _SCRIPT.sub(lambda script: "0" * ceil(0.85 * width(script[1])), tex)
    tex = _FRACTION.sub(lambda parts: "0" * ceil(1 + max(map(width, parts.groups()))), tex)
    commands = re.sub(r"\\[a-z]+", "=", _UNSEEN.sub(" ", tex))  # each is as wide as a sign
    seen = commands.replace(" ", "").replace(r"\,", ".")
    return len(seen) + sum(more * len(re.findall(signs, seen)) for signs, more in _EXTRAS.items())


def latex(node: Formula) -> str:
    """The formula without dollar signs, and with `BREAK` wherever a line may end."""
    match node:
        case Number(value):
            return _digits(decimal(value))
        case Digits(text):
            return _digits(text)
        case Name(text):
            return _name(text)
        case Negative(operand):
            return "-" + _inside(operand, node)
        case Sum((first, *others)):
            return latex(first) + "".join(_later_term(term, node) for term in others)
        case Product():
            return _product(node)
        case Power(base, exponent):
            return f"{_inside(base, node)}^{_braced(_flat(exponent))}"
        case Call():
            return _call(node)
        case Indexed(name, indices, arguments):
            applied = f"({_listed(arguments)})" if arguments else ""
            symbol = _name(name)
            symbol = f"({symbol})" if "_" in symbol else symbol  # g1 has an index of its own
            return f"{symbol}_{_braced(','.join(map(latex, indices)))}{applied}"
        case Group(items):
            return f"({_listed(items)})"
        case Derivative():
            return _derivative(node)
        case Subs(Derivative(Call(name, (Name(),)), variable, order), _, point):
            return _derivative(Derivative(call(name, point), variable, order))
        case Subs(body, variable, point):
            closed = latex(body) if isinstance(body, Derivative) else _enclosed(latex(body), "[]")
            return f"{closed}_{_braced(f'{_name(variable)}={latex(point)}')}"
        case RootSum(polynomial, _, body):
            return rf"\sum_{_stacked(latex(polynomial) + '=0')} {_inside(body, Sum(()))}"
        case Integral() | Summation():
            return _ranged(node)
        case Hypergeometric(upper, lower, argument):
            top, bottom = (f", {BREAK}".join(map(_flat, items)) or "-" for items in (upper, lower))
            sizes = f"{{}}_{{{len(upper)}}}F_{{{len(lower)}}}"
            return f"{sizes}({top}; {BREAK}{bottom}; {BREAK}{_flat(argument)})"
        case Relation((first, *others), signs):
            pairs = zip(signs, map(latex, others), strict=True)
            return latex(first) + "".join(f" {_SIGNS.get(s, s)} {BREAK}{o}" for s, o in pairs)
    raise TypeError(node)


def in_text(node: Formula) -> str:
    """As `latex`, for running text. Its outermost fractions have a slash, or they would be tiny.

    >>> from cwilf.formulas.reader import read
    >>> in_text(read("1/(1 - z)")).replace(BREAK, "")
    '1/(1 - z)'
    """

    def slashed(part: Formula) -> Formula | None:
        if isinstance(part, Product) and len(part.divisors) == 1:
            return Call("/", (part,))
        return None if isinstance(part, Relation | Sum | Negative | Summation) else part

    return latex(rewritten(node, slashed))


def _digits(text: str) -> str:
    return BREAK.join(re.findall(".{1,10}", text)) if len(text) > _WIDEST_PIECE else text


def _later_term(term: Formula, whole: Formula) -> str:
    if isinstance(term, Negative):
        return f" - {BREAK}{_inside(term.operand, whole)}"
    return f" + {BREAK}{_inside(term, whole)}"


def _braced(text: str) -> str:
    return "{" + text.replace(BREAK, "") + "}"


def _stacked(text: str) -> str:
    """What stands below a sum sign, in several lines if it is wide."""
    rows = [""]
    for piece in text.split(BREAK):
        if rows[-1] and width(rows[-1] + piece) > _WIDEST_PIECE:
            rows.append("")
        rows[-1] += piece
    return _braced(r"\substack{" + r"\\ ".join(rows) + "}" if rows[1:] else text)


def _listed(parts: Iterable[Formula]) -> str:
    return _joined([latex(part) for part in parts], ", ")


def _joined(texts: list[str], separator: str) -> str:
    is_wide = width(separator.join(texts)) > _WIDEST_PRODUCT
    return (separator + BREAK if is_wide else separator).join(texts)


def _inside(part: Formula, whole: Formula) -> str:
    return _enclosed(latex(part)) if is_grouped(part, whole) else latex(part)


def _enclosed(text: str, brackets: str = "()") -> str:
    is_tall = any(command in text for command in (r"\frac", r"\int", r"\sum"))
    left, right = (r"\Bigl", r"\Bigr") if is_tall else ("", "")
    closing = f"{{{right}]}}" if brackets == "[]" else right + brackets[1]  # it takes a subscript
    return f"{left}{brackets[0]}{text}{closing}"


def _flat(node: Formula) -> str:
    """For exponents and arguments, where a built fraction would be too small to read."""
    if isinstance(node, Negative):
        return "-" + _flat(node.operand) if isinstance(node.operand, Product) else latex(node)
    if isinstance(node, Product) and len(node.divisors) == 1:
        top = _times(*(_inside(factor, node) for factor in node.factors))
        return _joined([top, _inside(node.divisors[0], node)], "/")
    return latex(node)


def _name(text: str) -> str:
    letters, index, primes = name_parts(text)
    letters = _SYMBOLS.get(letters, letters if len(letters) == 1 else rf"\mathrm{{{letters}}}")
    return letters + (f"_{{{index.replace('_', ',')}}}" if index else "") + primes


def _factors(factors: tuple[Formula, ...]) -> str:
    return _times(*(_inside(factor, Product(factors)) for factor in factors))


def _times(first: str, *others: str) -> str:
    """Factors side by side, with a dot before one that begins with a digit or is a word."""
    space = rf"\,{BREAK}" if width(first + "".join(others)) > _WIDEST_PRODUCT else r"\,"
    dot = space.replace(r"\,", r"\cdot ")
    return first + "".join((dot if re.match(r"\d|\\mathrm|\{\}", t) else space) + t for t in others)


def _product(node: Product) -> str:
    if not node.divisors:
        return _factors(node.factors)
    # Above or below the bar of a fraction, a lone sum needs no brackets.
    top, bottom = (
        _factors(side) if side[1:] else latex(side[0]) for side in (node.factors, node.divisors)
    )
    if width(bottom) > _WIDEST_DENOMINATOR:
        reciprocal = _enclosed(bottom) + "^{-1}"
        return _times(*(_inside(f, node) for f in node.factors if f != ONE), reciprocal)
    if width(top) > _WIDEST_PIECE or r"\int" in top:
        return _times(rf"\frac{{1}}{_braced(bottom)}", _factors(node.factors))
    return rf"\frac{_braced(top)}{_braced(bottom)}"


def _derivative(node: Derivative) -> str:
    body, order = node.body, latex(node.order).replace(BREAK, "")
    if isinstance(body, Call) and len(body.arguments) == 1:
        primes = "'" * int(order) if order in ("1", "2", "3") else f"^{{({order})}}"
        return f"{_name(body.function)}{primes}({_listed(body.arguments)})"
    exponent = "" if order == "1" else f"^{{{order}}}"
    return rf"\partial_{{{_name(node.variable)}}}{exponent}" + _enclosed(latex(body), "[]")


def _ranged(node: Integral | Summation) -> str:
    low, high = (latex(end).replace(BREAK, "") for end in (node.low, node.high))
    body, variable = _inside(node.body, Sum(())), _name(node.variable)
    if isinstance(node, Summation):
        return _joined([rf"\sum_{{{variable}={low}}}^{{{high}}}", body], " ")
    return _joined([_joined([rf"\int_{{{low}}}^{{{high}}}", body], " "), f"d{variable}"], r"\,")


def _call(node: Call) -> str:
    match node.function, node.arguments:
        case "/", (fraction,):
            return _flat(fraction)
        case "exp", (argument,):
            text = _flat(argument)
            is_wide = width(text) > _WIDEST_PIECE or r"\int" in text
            return r"\exp" + _enclosed(text) if is_wide else f"e^{_braced(text)}"
        case "sqrt", (argument,):
            text = latex(argument)
            is_wide = width(text) > _WIDEST_PIECE
            return _enclosed(text) + "^{1/2}" if is_wide else rf"\sqrt{_braced(text)}"
        case "factorial", (argument,):
            return _inside(argument, Power(ONE, ONE)) + "!"
        case "binomial", (top, bottom):
            return rf"\binom{_braced(latex(top))}{_braced(latex(bottom))}"
        case "Abs", (argument,):
            return f"|{latex(argument)}|"
        case function, (argument,) if function in TRIGONOMETRIC:
            return rf"\{function}({_flat(argument)})"
    return _name(node.function) + _enclosed(_joined(list(map(_flat, node.arguments)), ", "))
