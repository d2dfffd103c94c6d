"""The positive system of a restricted question: windows of any kind, an expression, or a cycle.

It is the product of two automata. One reads the steps, for the expression and for the windows that
steps decide. The other holds the matches of all further windows. The marks are the entries that
either still needs.

In a cycle the first entry stays marked. The automaton of steps guesses the state that the last step
will leave it in, and the guess is tested by the step that closes the cycle. Only the last few steps
fix that state, so just one guess is right, even for a word that goes round more than once.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.expression import StepExpression
from cwilf.patterns.query import Window
from cwilf.systems.automata import StepAutomaton, of_windows
from cwilf.systems.graphs import reached
from cwilf.systems.matches import Match, advanced, beginnings
from cwilf.systems.reduction import reduce_system
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import ONE, ZERO, Weight

_MATCHES = 500_000  # that are advanced in all; it keeps a refusal quick
_REDUCED = 300  # states of an automaton alone, past which a reduction takes long and gains nothing


class Restriction(NamedTuple):
    windows: Mapping[Window, Weight]
    steps: StepExpression | None = None
    cyclic: bool = False
    least_first: bool = False  # so each cycle is counted once, and not once for each rotation

    @property
    def admits_empty(self) -> bool:
        return not self.steps or self.steps.matches("")

    def image(self, symmetry: str) -> "Restriction":
        return self._replace(windows={w.image(symmetry): x for w, x in self.windows.items()})


class _Memory(NamedTuple):
    """Entries are given by their number among the marks, or by None if they are not needed."""

    tracked: int
    matches: frozenset[Match]
    first: int | None
    last: int | None
    reading: tuple[int, int] | None  # the guess, and the state; None before a cycle has a step
    counted: bool


# A last state, for the weights that only the end brings. No other has this reading.
_END = _Memory(0, frozenset(), None, None, (-1, -1), True)


class _Builder:
    def __init__(self, restriction: Restriction) -> None:
        self.weights, steps, self.cyclic, self.least_first = restriction
        weighty = {window: weight for window, weight in self.weights.items() if weight != ONE}
        by_steps = {w: x for w, x in weighty.items() if w.in_steps and not (w.end and x)}
        self.automaton: StepAutomaton | None = None
        if steps or by_steps:
            self.automaton = of_windows(by_steps, steps, self.cyclic)
        others = [window for window in weighty if window not in by_steps]
        self.matches, self.work = beginnings(others, self.cyclic, self.least_first), 0

    def _read(
        self, memory: _Memory, letter: str
    ) -> Iterator[tuple[tuple[int, int] | None, Weight]]:
        if not self.automaton or memory.last is None:
            yield memory.reading, ONE
            return
        states = range(len(self.automaton.arrows))
        for guess, state in (
            [memory.reading] if memory.reading else zip(states, states, strict=True)
        ):
            for own, target, weight in self.automaton.arrows[state]:
                if own == letter:
                    yield (guess, target), weight

    def _closing(self, reading: tuple[int, int] | None, rises: bool) -> Weight:
        """What the automaton of steps adds if the permutation ends here."""
        if not self.automaton or not reading:
            return ONE
        if not self.cyclic:
            return ONE if self.automaton.accepts[reading[1]] else ZERO
        arrows = self.automaton.arrows[reading[1]]
        closing = "U" if rises else "D", reading[0]
        return next((weight for *way, weight in arrows if tuple(way) == closing), ZERO)

    def grown(self, memory: _Memory, rank: int) -> Iterator[tuple[_Memory, str, Weight]]:
        """Append an entry above so many marks. It gets an even value, and the marks odd ones."""
        value, self.work = 2 * rank, self.work + len(memory.matches)
        doubled = ((node, tuple(2 * i + 1 for i in marks)) for node, marks in memory.matches)
        matches, occurrences = advanced(doubled, value)
        now = final = ONE
        for window, wrapped in occurrences:
            if window.end or wrapped:
                final *= self.weights[window]
            else:
                now *= self.weights[window]
        first = value if memory.first is None else 2 * memory.first + 1
        ends = [first if self.cyclic else None, value if self.automaton else None]
        kept = sorted(
            {*(v for _, marks in matches for v in marks), *(v for v in ends if v is not None)}
        )
        old = ["K" if 2 * i + 1 in kept else "O" for i in range(memory.tracked)]
        word = "".join([*old[:rank], "N" if value in kept else "n", *old[rank:]])
        renamed = frozenset((node, tuple(map(kept.index, marks))) for node, marks in matches)
        first_mark, last_mark = (None if v is None else kept.index(v) for v in ends)
        letter = "D" if memory.last is not None and rank <= memory.last else "U"
        for reading, factor in self._read(memory, letter) if now else ():
            last = final * self._closing(reading, value < first)
            yield (
                _Memory(len(kept), renamed, first_mark, last_mark, reading, last == ONE),
                word,
                now * factor,
            )
            if last not in (ZERO, ONE):
                yield _END, word.replace("K", "O").replace("N", "n"), now * factor * last

    def system(self) -> System:
        nothing = _Memory(0, self.matches, None, None, None if self.cyclic else (0, 0), False)
        found, number, ways = [nothing, _END], {_END: 1}, list[Transition]()
        for source, memory in enumerate(found):  # it grows as it is read
            lowest = 1 if self.least_first and memory is not nothing else 0
            for rank in () if memory is _END else range(lowest, memory.tracked + 1):
                for later, word, weight in self.grown(memory, rank):
                    if number.setdefault(later, len(found)) == len(found):
                        found.append(later)
                    ways.append(Transition(source, number[later], word, weight))
            if len(found) > limits.AUTOMATON_STATES or self.work > _MATCHES:
                raise LimitError(
                    f"The system of this question is past the limit of {limits.AUTOMATON_STATES} "
                    "states, or takes as long to build."
                )
        return _trimmed(
            [State(memory.tracked, (), counted=memory.counted) for memory in found], ways
        )


def _trimmed(states: list[State], ways: list[Transition]) -> System:
    """State 0 is the empty permutation. Keep the others that lie between it and a counted one."""
    later: dict[int, list[int]] = defaultdict(list)
    earlier: dict[int, list[int]] = defaultdict(list)
    for source, target, _, _ in ways:
        later[source].append(target)
        earlier[target].append(source)
    useful = reached(later, [0]) & reached(earlier, (i for i, s in enumerate(states) if s.counted))
    number = {old: new for new, old in enumerate(sorted(useful - {0}))}
    seeds = [
        Seed(number[target], (0, 0) if word == "N" else (1,), weight)
        for source, target, word, weight in ways
        if source == 0 and target in number
    ]
    transitions = [
        way._replace(source=number[way.source], target=number[way.target])
        for way in ways
        if way.source in number and way.target in number
    ]
    return System(
        "positive", tuple(states[old] for old in number), tuple(seeds), tuple(transitions)
    )


def restricted_system(restriction: Restriction) -> System:
    builder = _Builder(restriction)
    system = builder.system()
    return reduce_system(system) if builder.matches or len(system.states) <= _REDUCED else system
