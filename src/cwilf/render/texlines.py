"""Running text in LaTeX: wording is escaped, and formulas are told where they had best break."""

import re
import unicodedata
from itertools import pairwise

from cwilf.formulas.tree import Formula
from cwilf.render import tex
from cwilf.render.document import Text, inline

GOES_ON = r"\textbackslash{}"  # ends a line whose number goes on in the next
LINE = 62  # the digits that fit on a line of amsart at 12 points, the narrowest of the usual pages
_WIDEST_TERM = 40  # in digits; it fits even beside a drawing
_SIGN = re.compile(r" ([-+=<>]|\\(le|ge|ne|sim|mapsto) ) ")
_LONG_WORD = re.compile(r"\S{58,}|(?=\S*[^\d\s.,])\S{30,}")  # letters are wider than digits
# A number in the wording. The group takes what is to stay: an escaped sign, or a formula.
_WORDED_DIGITS = re.compile(r"(\\.|\$[^$]*\$)|[0-9]+(?:[,.][0-9]+)*")
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_ESCAPES = {sign: f"\\{sign}" for sign in "{}#%&_$"} | {
    "\\": GOES_ON,
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "ß": r"\ss{}",
    "°": r"$^\circ$",
    "±": r"$\pm$",
    "−": "$-$",
}


def escaped(wording: str) -> str:
    r"""LaTeX that prints these very characters. One that pdflatex lacks is spelt by its code.

    >>> print(escaped("Rouché_1 < 5%"))
    Rouch\'{e}\_1 \textless{} 5\%
    """
    wording = re.sub(r'(?<=\s)"', "``", wording)  # a quotation opens
    text = re.sub(r"[^-\w ,.()]|[^ -^a-z]", lambda letter: _letter(letter[0]), wording)
    return re.sub(r"(?<!\S)-(?=\d)", "$-$", re.sub("-(?=-)", "-{}", text))


def _letter(letter: str) -> str:
    if letter in _ESCAPES or " " <= letter <= "~":
        return _ESCAPES.get(letter, letter)
    parts = unicodedata.normalize("NFD", letter)
    if parts[0].isascii() and (accent := _ACCENTS.get(parts[1:])):
        return f"\\{accent}{{{parts[0]}}}"
    return " " if letter.isspace() else ascii(letter)[1:-1].replace("\\", GOES_ON)


def line(text: Text) -> str:
    """A text for a paragraph. A word or number that no line would hold may break anywhere."""

    def wording(words: str) -> str:
        pieces, start = [], 0
        for word in _LONG_WORD.finditer(words):
            cuts = range(word.start() + 5, word.end() - 2, 5)
            pieces += [words[low:high] for low, high in pairwise([start, *cuts])]
            start = cuts[-1]
        return rf"\discretionary{{{GOES_ON}}}{{}}{{}}".join(map(escaped, [*pieces, words[start:]]))

    def formula(node: Formula) -> str:
        source = tex.in_text(node)
        is_short = tex.width(source) <= _WIDEST_TERM  # TeX's own breaks, after signs, will do
        return f"${source.replace(tex.BREAK, '') if is_short else _with_penalties(source)}$"

    return inline(text, wording, formula)


def with_upright_digits(source: str) -> str:
    r"""A `line` for the italics of a theorem, where digits are to look like those of formulas.

    >>> print(with_upright_digits("the pattern 132, for $n > 2$"))
    the pattern \textup{132}, for $n > 2$
    """
    return _WORDED_DIGITS.sub(lambda part: part[1] or rf"\textup{{{part[0]}}}", source)


def _with_penalties(formula: str) -> str:
    """The LaTeX of a formula, such that TeX breaks it before its outermost terms if it can.

    Only a term that is too wide for a line gets further breaks, at a higher penalty.
    """
    terms: list[list[str]] = [[]]
    depth, sign = 0, ""
    for piece in formula.split(tex.BREAK):
        # A sign that ends a piece moves to the start of the next.
        ending = re.search(_SIGN.pattern + "$", piece)
        body = piece[: ending.start()] if ending else piece
        if sign and depth == 0:
            terms.append([])
        terms[-1].append(sign + body)
        depth += len(re.findall(r"[(\[]", body)) - len(re.findall(r"[)\]]", body))
        sign = piece[len(body) :]
    return r" \allowbreak".join(map(_breakable, terms))


def _breakable(pieces: list[str]) -> str:
    if tex.width("".join(pieces)) <= _WIDEST_TERM:
        return "".join(pieces)
    parts = pieces[:1]
    for before, after in pairwise(pieces):
        if before[-1] in "0123456789." and after[0] in "0123456789.":
            parts.append(r"\discretionary{\hbox{$\backslash$}}{}{}")
        else:  # TeX itself would break after a sign, at a penalty of 700
            parts.append(r" \penalty300" if _SIGN.match(after) else r"\penalty1500 ")
        parts.append(after)
    return "".join(parts)


def display(formula: Formula, room: float = LINE) -> str:
    """A formula on lines of its own. One that may be wider than `room` digits breaks by itself."""
    source = tex.latex(formula)
    if tex.width(source) <= room:
        return f"\\[ {source.replace(tex.BREAK, '')} \\]"
    # The estimate is high, so up to about twice the room it may yet be one line, or two.
    is_long = tex.width(source) > 2 * room
    shape, hanging = ("flushleft", r"\hangindent=2em ") if is_long else ("center", "")
    return (
        f"\\begin{{{shape}}}{hanging}\\lineskip=5pt \\lineskiplimit=4pt\n"
        f"$\\displaystyle {_with_penalties(source)}$\n\\end{{{shape}}}"
    )
