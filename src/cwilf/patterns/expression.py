"""A regular expression for all the steps of a permutation, such as (UD)*U?.

It is read here, and not by a library, so that an error names its position, and so that the
automaton can be made one state at a time and given up at its limit. The construction is that of
K. Thompson, "Regular expression search algorithm", Communications of the ACM 11 (1968).
"""

import re
from functools import reduce
from typing import NamedTuple, NoReturn

from cwilf import limits
from cwilf.errors import InputError, LimitError, excerpt
from cwilf.patterns import spelling

_DEPTH = 40  # of brackets, well within Python's limit on recursion
_STATES_PER_LETTER = 5  # an expression with more has brackets and repeats that add nothing
_ACCEPT = 0
# The spellings of a step. + and - are not among them, since + is an operator.
_STEPS = {"UP": "U", "DOWN": "D", "U": "U", "I": "U", "<": "U", "D": "D", ">": "D", ".": "."}
_TOKEN = re.compile(r"UP|DOWN|\{[^{}]*\}|\^\s*[0-9]+|[^\s,\"']", re.IGNORECASE)
States = frozenset[int]


class _Choice(NamedTuple):
    options: "list[list[_Part]]"


class _Repeat(NamedTuple):
    body: "_Part"
    least: int
    most: int | None


_Part = str | _Choice | _Repeat  # a string holds the letters that one step may be
_NOTHING = _Choice([[]])  # it matches only the word with no steps


class _Reader:
    """It reads by recursive descent, and keeps what it has read in the usual spelling."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(_TOKEN.finditer(spelling.normal_letters(text)))
        self.spelt: list[str] = []

    def refuse(self, cause: str, token: int | None = None) -> NoReturn:
        position = self.tokens[len(self.spelt) if token is None else token].start() + 1
        raise InputError(
            f"The expression {excerpt(self.text)} has {cause} at character {position}."
        )

    def peek(self) -> str:
        done = len(self.spelt)
        return self.tokens[done][0].upper() if done < len(self.tokens) else ""

    def choice(self, depth: int) -> _Choice:
        options: list[list[_Part]] = [[]]
        while (token := self.peek()) not in ("", ")"):
            if token == "|":
                self.spelt.append(token)
                options.append([])
            elif (part := self.repeated(self.atom(depth))) != _NOTHING:
                options[-1].append(part)
        filled = [parts for parts in options if parts]
        return _Choice(filled if filled == options else [*filled, []])

    def atom(self, depth: int) -> _Part:
        token, number = self.peek(), len(self.spelt)
        if token in _STEPS:
            self.spelt.append(_STEPS[token])
            return "UD" if token == "." else _STEPS[token]
        if token in ("^", "$"):
            self.refuse(f"a needless {token}, since the whole word must match,")
        if token == "-" or token == "+" and "-" in self.text:
            self.refuse("steps written as + and -, where + is a repeat and U and D are the steps,")
        if token[0] in "*+?{^":
            self.refuse("a repeat that follows no letter or bracket")
        if token != "(":
            self.refuse(f"{excerpt(token)}, which is none of U D . ( ) | * + ? {{a,b}},")
        if depth == _DEPTH:
            self.refuse(f"more than {_DEPTH} brackets open")
        self.spelt.append("(")
        inside = self.choice(depth + 1)
        if not self.peek():
            self.refuse("a bracket that is never closed", number)
        self.spelt.append(")")
        return inside

    def repeated(self, body: _Part) -> _Part:
        token = re.sub(r"\s", "", self.peek())
        if token[:1] == "^" and token != "^":
            token = f"{{{token[1:]}}}"
        if token in ("*", "+", "?"):
            least, most = int(token == "+"), 1 if token == "?" else None
        elif token.startswith("{"):
            least, most = self.bounds(token)
        else:
            return body
        self.spelt.append(token)
        return _NOTHING if most == 0 or body == _NOTHING else _Repeat(body, least, most)

    def bounds(self, token: str) -> tuple[int, int | None]:
        bounds = re.fullmatch(r"\{([0-9]{0,9})(,?)([0-9]{0,9})\}", token)
        if not bounds or not (bounds[1] or bounds[3]) or (bounds[3] and not bounds[2]):
            self.refuse("a repeat that is not written as {a}, {a,} or {a,b}")
        least = int(bounds[1] or 0)
        most = int(bounds[3]) if bounds[3] else None if bounds[2] else least
        if most is not None and most < least:
            self.refuse("a repeat whose bounds are the wrong way round")
        return least, most


class StepExpression:
    """Thompson's automaton. A state reads one step, or passes on without reading.

    >>> [StepExpression("(UD)*U?").matches(word) for word in ("", "UDU", "UU")]
    [True, True, False]
    >>> print(StepExpression("<^3 (down, up)*"))
    U{3}(DU)*
    """

    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"The steps must be text such as '(UD)*U?', not {excerpt(text)}.")
        reader = _Reader(text)
        whole = reader.choice(0)
        if reader.peek():
            reader.refuse("a bracket that was never opened")
        self.text = "".join(reader.spelt)
        self._letters, self._next = [""], [list[int]()]
        self._size = 0
        self.start = self._closure([self._built(whole, _ACCEPT)])

    def __str__(self) -> str:
        return self.text

    def _state(self, letters: str, following: list[int]) -> int:
        self._letters.append(letters)
        self._next.append(following)
        return len(self._next) - 1

    def _built(self, part: _Part, then: int) -> int:
        """The state at which this part begins, if it ends at `then`."""
        self._size += isinstance(part, str)
        if (
            self._size > limits.EXPRESSION_LETTERS
            or len(self._next) > _STATES_PER_LETTER * limits.EXPRESSION_LETTERS
        ):
            raise LimitError(
                "With its repeats written out, the expression is past the limit of "
                f"{limits.EXPRESSION_LETTERS} letters."
            )
        if isinstance(part, str):
            return self._state(part, [then])
        if isinstance(part, _Choice):
            starts = (
                reduce(lambda later, earlier: self._built(earlier, later), parts[::-1], then)
                for parts in part.options
            )
            return self._state("", list(starts))
        start = self._state("", [then])
        if part.most is None:
            self._next[start].append(self._built(part.body, start))
        for _ in range(0 if part.most is None else part.most - part.least):
            start = self._state("", [self._built(part.body, start), then])
        for _ in range(part.least):
            start = self._built(part.body, start)
        return start

    def _closure(self, states: list[int]) -> States:
        """The states that these pass on to, as far as they read a step or accept."""
        seen = set(states)
        while states:
            if not self._letters[state := states.pop()]:
                fresh = set(self._next[state]) - seen
                seen |= fresh
                states += fresh
        return frozenset(state for state in seen if self._letters[state] or state == _ACCEPT)

    def follow(self, states: States, letter: str) -> States:
        """The states that reading one more step, U or D, leads to."""
        return self._closure([self._next[s][0] for s in states if letter in self._letters[s]])

    def accepts(self, states: States) -> bool:
        """Whether the steps that led to these states match."""
        return _ACCEPT in states

    def matches(self, word: str) -> bool:
        """Whether the whole of a word in U and D matches."""
        return self.accepts(reduce(self.follow, word, self.start))
