"""The unit of a theorem, the claim; what it is about, the subject; and the two together."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import ClassVar, Generic, NamedTuple, TypeVar

from cwilf.formulas.tree import Equation
from cwilf.render.document import Block
from cwilf.theorems.proofs.steps import Step
from cwilf.theorems.wording import length
from cwilf.work.runner import Runner


class Scope(IntEnum):
    """What a claim determines. Statements are printed in this order."""

    DISTRIBUTION = 1  # all P_n(t), so it can lead the theorem
    REMARK = 2  # nothing by itself
    AVOIDERS = 3  # all a(n) = P_n(0)
    COROLLARY = 4  # a(n) again, read off a claim above
    TERMS = 5  # the first few a(n)
    CONJECTURE = 6  # it has no proof, and is printed after the proof of the rest
    PREMISE = 7  # it appears only in the proofs of the claims that rest on it


class Claim(ABC):
    """One statement with its proof and its part of the certificate.

    A result can be pickled, so a claim holds formula trees, and no polynomial of FLINT's.
    """

    name: ClassVar[str]  # completes "The option --full also states ..."

    @property
    @abstractmethod
    def scope(self) -> Scope: ...

    @abstractmethod
    def statement(self) -> Iterator[Block]:
        """What is claimed. It begins with a Paragraph, and needs no other claim beside it."""

    @abstractmethod
    def to_json(self) -> Mapping[str, object]:
        """The keys that it adds to the certificate. Several claims may add to one list."""

    @property
    def strength(self) -> str:
        """One of the `STRENGTHS`. The greatest in a theorem is the `kind` of its JSON."""
        return "functional"

    @property
    def status(self) -> str:
        """Either proved or conjectured."""
        return "proved"

    @property
    def premises(self) -> Sequence["Claim"]:
        """The claims on which it rests: those in its fields. Their proofs come before its own."""
        return [value for value in vars(self).values() if isinstance(value, Claim)]

    def proof(self) -> Iterator[Step]:
        """The steps that lead from the premises to the statement."""
        return iter(())

    def equations(self) -> Sequence[Equation]:
        """The statement for SymPy and the other algebra systems."""
        return ()

    def size(self) -> int:
        """The length of the statement, in characters."""
        return length(self.statement())

    def is_shown_with(self, leading: "Claim") -> bool:
        """Whether it is printed after the `leading` claim. If not, only `--full` prints it."""
        return False


STRENGTHS = ("functional", "algebraic", "ode", "closed_form")


class Subject(ABC):
    """What a theorem is about, with the system that counts it."""

    name: ClassVar[str]  # its row in `cwilf.checker.kinds.KINDS`

    @abstractmethod
    def to_json(self) -> Mapping[str, object]:
        """The keys of the certificate that name it."""

    def is_worth_stating(self, claim: Claim) -> bool:
        """False for a mere premise, or a claim that repeats another in the case at hand."""
        return claim.scope != Scope.PREMISE


class Request(NamedTuple):
    """What the user allows and asks of the derivations."""

    runner: Runner
    guess: bool = False


About = TypeVar("About", bound=Subject, covariant=True)
_Wanted = TypeVar("_Wanted", bound=Claim)


@dataclass(frozen=True)
class Findings(Generic[About]):
    """A subject and its claims, in the order of their derivation."""

    subject: About
    claims: tuple[Claim, ...] = ()

    def with_claims(self, *claims: Claim) -> "Findings[About]":
        return replace(self, claims=(*self.claims, *claims))

    def all(self, wanted: type[_Wanted]) -> list[_Wanted]:
        """The claims of this class."""
        return [claim for claim in self.claims if isinstance(claim, wanted)]

    def first(self, wanted: type[_Wanted]) -> _Wanted | None:
        """The first claim of this class, or None if there is none."""
        return next(iter(self.all(wanted)), None)

    def the(self, wanted: type[_Wanted]) -> _Wanted:
        """The claim of this class, where every such subject has one."""
        return self.all(wanted)[0]

    @property
    def status(self) -> str:
        return "proved" if all(c.status == "proved" for c in self.claims) else "conjectured"

    @property
    def strength(self) -> str:
        """That of the conjecture if there is one, and else the greatest that is proved."""
        strengths = (claim.strength for claim in self.claims if claim.status == self.status)
        return max(strengths, key=STRENGTHS.index)
