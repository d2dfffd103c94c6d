"""Read patterns as people type them."""

import operator
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns.pattern import Pattern, check_length
from cwilf.patterns.sets import Member, PatternSet
from cwilf.patterns.steps import StepWord

PatternsLike = str | int | Iterable[Any]

_DEPTH = 8
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# A run such as 132547698(10) is one token, and so is a list with commas and no spaces in it.
_RUN = r"(?:\(\d+\))*\d+(?:\(\d+\)\d*)*(?![\w.])"
_TOKEN = re.compile(rf"[\[\]{{}};]|{_RUN}|[()]|,\s*|\s+(?![\s,])|[^\s,;()\[\]{{}}]+", re.ASCII)
_BARE = re.compile(r"\d+,?|,|up,?|down,?|[ud],?", re.ASCII | re.IGNORECASE)


def parse(source: PatternsLike, *, argsort: bool = False) -> PatternSet:
    """Read one pattern or a set. With `argsort`, each is the inverse, as ordpy writes it.

    >>> print(parse("[0, 2, 1, 3]"), parse(["123", "up,down"]), parse("0,2,3,1", argsort=True))
    1324 {123, UD} 1423
    """
    members = _read(source, _DEPTH)
    return PatternSet(m.inverse() if argsort and isinstance(m, Pattern) else m for m in members)


def join_arguments(arguments: Sequence[str]) -> list[str]:
    """Put back together what a shell has split at spaces: 1 3 2 4, or [1, 3, 2, 4]."""
    split_bracket = any(
        sum(map(text.count, _CLOSERS)) != sum(map(text.count, _CLOSERS.values()))
        for text in arguments
    )
    if arguments and (split_bracket or all(map(_BARE.fullmatch, arguments))):
        return [" ".join(arguments)]
    return list(arguments)


def _read(source: Any, depth: int) -> list[Member]:
    if isinstance(source, Pattern | StepWord):
        return [source]
    if isinstance(source, str):
        return _read_text(source)
    if _is_integer(source):
        return _read_tokens([_digits(source)])
    if not isinstance(source, Iterable) or isinstance(source, bytes | Mapping) or not depth:
        raise InputError(f"{excerpt(source)} is no pattern: give text or a sequence of integers.")
    items = list(islice(source, limits.CLASSIFIED_SETS))
    if items and all(map(_is_integer, items)):
        members = _read_tokens([_digits(item) for item in items])
        if isinstance(source, Set) and len(members) < len(items):
            raise InputError("A Python set keeps no order: give a pattern as a list or a tuple.")
    else:
        members = [member for item in items for member in _read(item, depth - 1)]
    return sorted(members, key=str) if isinstance(source, Set) else members


def _is_integer(value: Any) -> bool:
    return hasattr(value, "__index__") and not isinstance(value, bool | Iterable)


def _digits(value: Any) -> str:
    if not 0 <= operator.index(value) < 10**limits.PATTERN_LENGTH:
        raise InputError("The entries of a pattern must be small whole numbers, from 0 or from 1.")
    return str(operator.index(value))


def _read_text(typed: str) -> list[Member]:
    text = unicodedata.normalize("NFKC", typed)
    if re.search(r"\d\s*[-\u2010-\u2015\u2212]\s*\d", text):
        raise InputError(
            f"{excerpt(typed)} has dashes, which mean a classical or vincular pattern; "
            "cwilf counts consecutive patterns only."
        )
    text = re.sub(r"\b(?:Perm|Pattern)(?=\()|[\"'\u2018\u2019\u201c\u201d\u200b\ufeff]", "", text)
    stack: list[tuple[str, list[Any]]] = [("", [])]
    for token in _TOKEN.findall(text):
        if token in _CLOSERS:
            stack.append((_CLOSERS[token], []))
            if len(stack) > _DEPTH:
                raise LimitError(f"{excerpt(typed)} nests brackets more than {_DEPTH} deep.")
        elif token in _CLOSERS.values():
            closer, items = stack.pop()
            if closer != token:
                raise InputError(f"The brackets in {excerpt(typed)} do not match.")
            stack[-1][1].append(_read_items(items))
        else:
            stack[-1][1].append(token.strip() or " ")
    if len(stack) > 1:
        raise InputError(f"The brackets in {excerpt(typed)} do not match.")
    return _read_items(stack[0][1])


def _read_items(items: list[Any]) -> list[Member]:
    """Read what stands between two brackets; inner brackets are lists, already read."""
    # Where commas part the entries, spaces part the patterns: "1,3,2 2,3,1".
    breaks = {";", " "} if "," in items else {";"}
    members: list[Member] = []
    tokens: list[str] = []
    for item in [*items, ";"]:
        if isinstance(item, list) or item in breaks:
            members += _read_tokens(tokens) + (item if isinstance(item, list) else [])
            tokens = []
        elif item not in (",", " "):
            tokens.append(item)
    return members


def _read_tokens(tokens: list[str]) -> list[Member]:
    """Read a flat list: the entries or steps of one pattern, or else a pattern each."""
    lowered = {token.lower() for token in tokens}
    if not tokens:
        return []
    if lowered <= {"up", "down"} or (lowered <= {"u", "d"} and len(tokens) > 2):
        return [StepWord("".join(token[0] for token in tokens).upper())]
    if len(tokens) > 1 and all(re.fullmatch(r"0|[1-9][0-9]{0,8}", token) for token in tokens):
        entries = [int(token) for token in tokens]
        # No set of patterns holds one of 2..9, but nearly every list of entries does.
        if max(entries) < 10 or any(1 < entry < 10 for entry in entries):
            return [Pattern(entries)]
    return [_read_token(token) for token in tokens]


def _read_token(token: str) -> Member:
    if re.fullmatch("[UDud]+", token):
        return StepWord(token.upper())
    if ends := re.fullmatch(r"([0-9]{1,18})\.{2,3}([0-9]{1,18})", token):
        first, last = map(int, ends.groups())
        check_length(abs(last - first) + 1)
        return Pattern(range(first, last + 1) if first <= last else range(first, last - 1, -1))
    if re.fullmatch(r"(?:[0-9]|\([0-9]{1,9}\))+", token):
        return Pattern(int(part.strip("()")) for part in re.findall(r"\(\d+\)|\d", token))
    raise InputError(f"{excerpt(token)} is no pattern: write one as 1324, 1,3,2,4 or UDU.")
