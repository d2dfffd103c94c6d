"""What a theorem can be about. Each file takes one kind of query to its transfer system."""

from abc import abstractmethod

from cwilf.patterns.query import Query
from cwilf.patterns.sets import PatternSet
from cwilf.systems.automata import StepAutomaton
from cwilf.systems.system import System
from cwilf.theorems.claim import Subject

MOST_STATES = 128  # of an automaton; a certificate writes out every entry of its matrices


class CountedSubject(Subject):
    """A subject with one transfer system, and so with one sequence of counts."""

    empty = 1  # the count at n = 0

    @property
    @abstractmethod
    def query(self) -> Query | PatternSet:
        """What `count` would be asked."""

    @property
    @abstractmethod
    def system(self) -> System: ...

    @abstractmethod
    def automaton(self, keeps_t: bool) -> StepAutomaton | None:
        """The automaton that finds the occurrences in the word of steps, if that shows them."""

    @abstractmethod
    def memory(self, keeps_t: bool) -> str:
        """For a proof: sentences on what the states of that automaton are."""
