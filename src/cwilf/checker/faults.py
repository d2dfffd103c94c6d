"""How a check ends early: a step fails, or its work or memory runs out."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from cwilf.errors import CheckError, InputError, LimitError
from cwilf.work import machine

# Work is counted in products of machine words. A small file must not keep the checker busy for
# hours, but a large one has a right to more.
_WORK = 2 * 10**9
_WORK_FOR_A_BYTE = 10**5
_WORK_BETWEEN_LOOKS = 10**6  # at the memory in use
_FORMULA_BYTES = 120  # for each character of a formula: its token, and its node in the tree
PROCESS_BYTES = 45 * 2**20  # what Python and FLINT take before any check


class Fault(Exception):
    """Why a step fails."""


def require(condition: object, otherwise: str) -> None:
    """Fail the current step, for the reason `otherwise`, unless the condition holds."""
    if not condition:
        raise Fault(otherwise)


class Budget:
    """The work and the memory that one certificate of `size` bytes may take."""

    def __init__(self, size: int, memory: int) -> None:
        self.work_left, self.memory = _WORK + _WORK_FOR_A_BYTE * size, memory
        self._next_look, self._resident = self.work_left, machine.resident()

    def spend(self, work: int, memory: int = 0) -> None:
        """Call this before doing so much work, whose result may take so many bytes."""
        self.work_left -= work
        if self.work_left < 0:
            raise LimitError("The certificate is past the limit of the work that a check may take.")
        if self.work_left <= self._next_look or memory > _WORK_BETWEEN_LOOKS:
            self._next_look = self.work_left - _WORK_BETWEEN_LOOKS
            if PROCESS_BYTES + machine.resident() - self._resident + memory > self.memory:
                raise LimitError(
                    f"This check needs more than the {machine.size_text(self.memory)} of memory "
                    "that is allowed."
                )


def budget_for(claimed: Mapping[str, object], memory: int) -> Budget:
    """The budget for these data. Refuse them if their longest formula cannot be read within it."""
    size = longest = 0
    try:
        for piece in json.JSONEncoder(default=dict).iterencode(claimed):
            size, longest = size + len(piece), max(longest, len(piece))
    except (TypeError, ValueError, RecursionError):
        raise InputError("This is no certificate: it is not plain JSON.") from None
    budget = Budget(size, memory)
    budget.spend(0, _FORMULA_BYTES * longest)
    return budget


class Steps(list[str]):
    """The names of the steps that hold, and in `unchecked` the keys that no step reads."""

    def __init__(self) -> None:
        super().__init__()
        self.unchecked: list[str] = []

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        """Run one step. Whatever goes wrong in it becomes a CheckError that names the step."""
        try:
            yield
        except (LimitError, MemoryError):
            raise
        except (Fault, InputError) as fault:
            raise CheckError(f"The step '{name}' fails: {str(fault).rstrip('.')}.") from None
        except Exception as error:
            raise CheckError(f"The step '{name}' fails: its data are malformed.") from error
        self.append(name)
