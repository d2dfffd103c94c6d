"""Step words with `--steps`, or with anchors at the start, as the subject of a theorem."""

from collections.abc import Mapping

from cwilf.errors import InputError, LimitError
from cwilf.patterns.query import Query
from cwilf.systems.automata import StepAutomaton, of_windows
from cwilf.systems.system import Seed, State, System, Transition
from cwilf.systems.weight import ONE, ZERO, T
from cwilf.theorems.claim import Claim, Scope
from cwilf.theorems.subjects import MOST_STATES, CountedSubject


class StepSubject(CountedSubject):
    """One automaton reads the steps, finds the occurrences and matches the expression."""

    name = "steps"

    def __init__(self, query: Query) -> None:
        if ending := [member for member in query.anchored if member.end]:
            raise InputError(
                f"theorem takes ^ but not $, as in {ending[0]}; asymptotics takes both."
            )
        self._query = query
        self._automata = {
            keeps_t: of_windows(dict.fromkeys(query.windows, T if keeps_t else ZERO), query.steps)
            for keeps_t in (True, False)
        }
        if (size := len(self.automaton(True).arrows)) > MOST_STATES:
            raise LimitError(
                f"The automaton has {size} states; a theorem is written for at most {MOST_STATES}."
            )
        self.empty = int(self.automaton(True).accepts[0])

    @property
    def query(self) -> Query:
        return self._query

    @property
    def system(self) -> System:
        """The automaton as a transfer system, which tracks the last entry."""
        automaton = self.automaton(True)
        states = tuple(State(1, (), counted=accepts) for accepts in automaton.accepts)
        transitions = (
            Transition(source, target, "ON" if letter == "U" else "NO", weight)
            for source, row in enumerate(automaton.arrows)
            for letter, target, weight in row
        )
        return System("positive", states, (Seed(0, (0, 0), ONE),), tuple(transitions))

    def automaton(self, keeps_t: bool) -> StepAutomaton:
        return self._automata[keeps_t]

    def memory(self, keeps_t: bool) -> str:
        return (
            "Let the automaton remember the last steps as far as they begin a word, all steps as "
            "far as they begin an anchored one, and what is left of the expression."
        )

    def is_worth_stating(self, claim: Claim) -> bool:
        """With no pattern t plays no part, so the claims at t = 0 repeat the others."""
        return bool(self.query.members) or claim.scope != Scope.AVOIDERS

    def to_json(self) -> Mapping[str, object]:
        steps = str(self.query.steps or ".*")
        return {"patterns": self.query.members.names, "steps": steps, "closed_forms": []}
