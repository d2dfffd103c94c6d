"""Bring the many spellings of entries and steps to one, before a pattern is read."""

import re
import unicodedata
from decimal import Decimal

from cwilf.errors import InputError, excerpt
from cwilf.patterns.pattern import check_length

NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{0,30})?(?:[eE][+-]?[0-9]{1,2})?")
_STEP_ALPHABETS = ("UD", "ID", "<>", "+-")  # an ascent, then a descent
_QUOTES = str.maketrans("\u2018\u2019\u2032\u201c\u201d", "'''\"\"", "\u200b\ufeff")
_WRAPPED_NUMBER = re.compile(r"\b(?:np|numpy)\.(?:u?int|float)[0-9]*\(([^()]*)\)")
_CONSTRUCTOR = re.compile(r"\b(?:Perm|Pattern|(?:np\.|numpy\.)?array|c)(?=\()|,\s*dtype=\w+")


def normal_letters(typed: str) -> str:
    """The text with plain letters and quotes for the wide and the curly ones."""
    if any(unicodedata.decomposition(c).startswith(("<su", "<frac")) for c in set(typed)):
        raise InputError(f"{excerpt(typed)} has a raised or lowered sign; write a power as U^4.")
    return unicodedata.normalize("NFKC", typed).translate(_QUOTES)


def plain(typed: str) -> str:
    """The text without quotes, wide digits and the wrappers that Python and R print.

    >>> plain("Perm((0, 2, 1))"), plain("'1324'")
    ('((0, 2, 1))', '1324')
    """
    text = normal_letters(typed)
    if re.search(r"\d\s*[-\u2010-\u2015\u2212]\s*\d", text):
        raise InputError(
            f"{excerpt(typed)} has dashes, which mean a classical or vincular pattern; "
            "cwilf counts consecutive patterns only."
        )
    text = _without_quotes(text, typed).replace("\u2212", "-")
    return _CONSTRUCTOR.sub("", _WRAPPED_NUMBER.sub(r"\1", text))


def _without_quotes(text: str, typed: str) -> str:
    for quote in "\"'":
        text = re.sub(rf"(?<!\w){quote}([^{quote}]*){quote}(?!\w)", r"\1", text)
    if re.search(r"\w[\"']", text):
        raise InputError(
            f"{excerpt(typed)} has a prime, which marks a partially ordered pattern; "
            "write its relations, as in pop(4: 1<3, 2<3)."
        )
    # What is left stands before a pattern, where a spreadsheet puts it to keep a leading 0.
    return re.sub("[\"']", "", text)


def steps(token: str) -> str | None:
    """The token as a word in U and D, if it is a step word in any alphabet.

    >>> steps("<><"), steps("IDI"), steps("u^3d"), steps("123")
    ('UDU', 'UDU', 'UUUD', None)
    """
    if not re.fullmatch(r"(?:[^0-9^](?:\^[1-9][0-9]{0,8})?)+", token):
        return None
    runs = re.findall(r"([^0-9^])(?:\^([0-9]+))?", token.replace("u", "U").replace("d", "D"))
    for alphabet in _STEP_ALPHABETS:
        if all(letter in alphabet for letter, _ in runs):
            check_length(1 + sum(int(power or 1) for _, power in runs))
            return "".join("UD"[alphabet.index(letter)] * int(power or 1) for letter, power in runs)
    return None


def whole(token: str) -> str:
    """A whole number that is written as a float, as 3.0 or 3e0, without its point.

    >>> whole("3.0"), whole("3.5")
    ('3', '3.5')
    """
    if not NUMBER.fullmatch(token) or token.isdigit():
        return token
    value = Decimal(token)
    # A positive exponent may hide digits: a spreadsheet shows 1324 as 1.32E+03.
    hides_digits = int(value.as_tuple().exponent) > 0 and value >= 100
    return token if value != int(value) or hides_digits else str(int(value))
