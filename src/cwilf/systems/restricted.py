"""Build the positive system of any question: windows of any kind, an expression, or a cycle.

A transition appends one entry. The system is the product of two automata. One reads the steps, for
the expression and for the windows that steps decide (`cwilf.systems.automata`). The other holds the
matches of all further windows (`cwilf.systems.matches`). A state tracks the entries that either
still needs.

In a cycle the first entry stays tracked. The automaton of steps guesses the state that the last
step will leave it in, and the guess is tested by the step that closes the cycle. Only the last few
steps fix that state, so just one guess is right, even for a word that goes round more than once.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from cwilf import limits
from cwilf.errors import LimitError
from cwilf.patterns.expression import StepExpression
from cwilf.patterns.query import Window
from cwilf.systems.automata import StepAutomaton, of_windows
from cwilf.systems.graphs import Numbering
from cwilf.systems.matches import NEW, Match, Occurrence, advanced, beginnings
from cwilf.systems.reduction import reduce_system
from cwilf.systems.system import Ending, Seed, State, System, Transition, trimmed
from cwilf.systems.weight import ONE, ZERO, Weight

_MOST_MATCHES = 500_000  # that are advanced in all; it keeps a refusal quick
_WORTH_REDUCING = 300  # states of an automaton alone; a larger one takes long and gains nothing

Reading = tuple[int, int]  # the state that the automaton of steps has guessed, and its own state


class Restriction(NamedTuple):
    """Which permutations are counted, and what an occurrence of each window weighs."""

    windows: Mapping[Window, Weight]
    steps: StepExpression | None = None
    cyclic: bool = False
    least_first: bool = False  # so each cycle is counted once, and not once for each rotation

    @property
    def admits_empty(self) -> bool:
        """Whether the permutation of length 0 is counted."""
        return not self.steps or self.steps.matches("")

    def image(self, symmetry: str) -> "Restriction":
        """With each window reversed or complemented. The expression is not turned."""
        return self._replace(windows={w.image(symmetry): x for w, x in self.windows.items()})


class Memory(NamedTuple):
    """What a state knows. Entries are given by their numbers among the tracked ones."""

    tracked: int
    matches: frozenset[Match]
    first: int | None  # the first entry of a cycle
    last: int | None  # the last entry, if the steps are read
    reading: Reading | None  # None before a cycle has a step
    counted: bool


# A last state, for the weights that only the end brings. No other has this reading.
_END = Memory(0, frozenset(), None, None, (-1, -1), True)


def restricted_system(restriction: Restriction) -> System:
    """The reduced positive system of a question. Its states record no endings.

    The alternating permutations need two states, and the last entry:

    >>> system = restricted_system(Restriction({}, StepExpression("(UD)*U?")))
    >>> [(t.source, t.target, t.interleaving) for t in system.transitions]
    [(0, 1, 'ON'), (1, 0, 'NO')]
    """
    weights = {window: x for window, x in restriction.windows.items() if x != ONE}
    by_steps = {w: x for w, x in weights.items() if w.in_steps and not (w.end and x)}
    others = {window: x for window, x in weights.items() if window not in by_steps}
    automaton = None
    if restriction.steps or by_steps:
        automaton = of_windows(by_steps, restriction.steps, restriction.cyclic)
    system = Product(others, automaton, restriction.cyclic, restriction.least_first).system()
    return reduce_system(system) if others or len(system.states) <= _WORTH_REDUCING else system


class Product:
    """The product of the matches of some windows with an automaton of steps."""

    def __init__(
        self,
        windows: Mapping[Window, Weight],
        automaton: StepAutomaton | None,
        cyclic: bool = False,
        least_first: bool = False,
    ) -> None:
        self.windows, self.automaton = list(windows.items()), automaton
        self.cyclic, self.least_first = cyclic, least_first
        matches = beginnings(list(windows), cyclic, least_first)
        self.empty = Memory(0, matches, None, None, None if cyclic else (0, 0), False)

    def system(
        self, endings: Callable[[Memory], tuple[Ending, ...]] = lambda _: (), limited: bool = True
    ) -> System:
        """The system, not yet reduced. If `limited`, one that is too large is soon refused."""
        memories, transitions, work = Numbering([_END]), [], 0
        seeds = [
            Seed(memories.number(later), (0, 0) if letter == "N" else (1,), weight)
            for later, letter, weight in self._successors(self.empty)
        ]
        for source, memory in enumerate(memories):
            for later, interleaving, weight in self._successors(memory) if source else ():
                transitions.append(Transition(source, memories.number(later), interleaving, weight))
            work += len(memory.matches) * (memory.tracked + 1)
            if limited and (len(memories) > limits.AUTOMATON_STATES or work > _MOST_MATCHES):
                raise LimitError(
                    f"The system of this question is past the limit of {limits.AUTOMATON_STATES} "
                    "states, or takes as long to build."
                )
        states = [State(m.tracked, endings(m), counted=m.counted) for m in memories]
        return trimmed("positive", states, seeds, transitions)

    def _successors(self, memory: Memory) -> Iterator[tuple[Memory, str, Weight]]:
        """Append an entry in each gap: the memory after it, the interleaving and the weight."""
        old = range(memory.tracked)
        first = (NEW if memory.first is None else memory.first) if self.cyclic else None
        last = NEW if self.automaton else None
        for gap, (matches, occurrences) in enumerate(advanced(memory.matches, memory.tracked)):
            now, final = self._weights(occurrences)
            if not now or (self.least_first and not gap and memory is not self.empty):
                continue
            needed = {first, last}.union(*[entries for _, entries in matches])
            letters = ["K" if entry in needed else "O" for entry in old]
            letters.insert(gap, "N" if NEW in needed else "n")
            interleaving = "".join(letters)
            kept = [entry for entry in (*old[:gap], NEW, *old[gap:]) if entry in needed]
            number = {entry: i for i, entry in enumerate(kept)}
            renamed = frozenset([(n, tuple(map(number.__getitem__, e))) for n, e in matches])
            ends = [None if entry is None else number[entry] for entry in (first, last)]
            for reading, factor in self._read(memory, gap):
                closing = final * self._closing(reading, first is not None and gap <= first)
                later = Memory(len(kept), renamed, ends[0], ends[1], reading, closing == ONE)
                yield later, interleaving, now * factor
                if closing and not later.counted:
                    forgetting = interleaving.replace("K", "O").replace("N", "n")
                    yield _END, forgetting, now * factor * closing

    def _weights(self, occurrences: set[Occurrence]) -> tuple[Weight, Weight]:
        """What the occurrences weigh in any case, and what more if the permutation ends here."""
        now = final = ONE
        for number, wrapped in occurrences:
            window, weight = self.windows[number]
            if window.end or wrapped:
                final *= weight
            else:
                now *= weight
        return now, final

    def _read(self, memory: Memory, gap: int) -> Iterator[tuple[Reading | None, Weight]]:
        """What the automaton of steps does when the new entry goes into this gap."""
        if not self.automaton or memory.last is None:
            yield memory.reading, ONE
            return
        letter = "D" if gap <= memory.last else "U"
        guesses = ((state, state) for state in range(len(self.automaton.arrows)))
        for guess, state in [memory.reading] if memory.reading else guesses:
            for arrow in self.automaton.arrows[state]:
                if arrow.letter == letter:
                    yield (guess, arrow.target), arrow.weight

    def _closing(self, reading: Reading | None, rises: bool) -> Weight:
        """What the automaton of steps adds if the permutation ends here."""
        if not self.automaton or not reading:
            return ONE
        guess, state = reading
        if not self.cyclic:
            return ONE if self.automaton.accepts[state] else ZERO
        closing = "U" if rises else "D", guess
        return next((a.weight for a in self.automaton.arrows[state] if a[:2] == closing), ZERO)
