"""Count permutations by consecutive patterns: terms, theorems, asymptotics and c-Wilf classes."""

from cwilf.api import (
    asymptotics,
    book,
    classify,
    clusters,
    compare,
    count,
    distribution,
    enumerator,
    equation,
    moments,
    theorem,
    verify,
)
from cwilf.errors import CheckError, CwilfError, InputError, LimitError
from cwilf.patterns.parse import parse
from cwilf.patterns.pattern import Pattern

__version__ = "1.0.0"
__all__ = [
    "CheckError",
    "CwilfError",
    "InputError",
    "LimitError",
    "Pattern",
    "asymptotics",
    "book",
    "classify",
    "clusters",
    "compare",
    "count",
    "distribution",
    "enumerator",
    "equation",
    "moments",
    "parse",
    "theorem",
    "verify",
]
