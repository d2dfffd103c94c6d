"""How work is described: what it will take, and the units that it consists of."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple

Progress = Callable[[float], None]  # takes the part of the work that is done
Outcomes = Generator[tuple[int, bytes], None, None]  # the number of a unit, and its result


class Estimate(NamedTuple):
    """What a job will take: a part that is done once, and units that can run side by side."""

    method: str
    seconds: float
    memory: int
    units: int = 0
    unit_seconds: float = 0.0
    unit_memory: int = 0

    @staticmethod
    def unknown(method: str) -> "Estimate":
        """Of work whose time and memory nothing foretells, such as a search."""
        return Estimate(method, math.nan, 0)

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.seconds)

    def total_seconds(self, threads: int) -> float:
        """The time from start to end, if so many units run side by side."""
        return self.seconds + -(-self.units // threads) * self.unit_seconds

    def total_memory(self, threads: int) -> int:
        """The most bytes held at once, if so many units run side by side."""
        return self.memory + min(threads, self.units) * self.unit_memory


class Job(NamedTuple):
    """The one description of work. The identity and a unit, both JSON, fix a result for ever."""

    label: str
    identity: object
    units: Sequence[object]
    compute: Callable[[Any, Progress], bytes]  # of a unit; must pickle, to reach another process
    unit_memory: int = 0


def ignore(part: float) -> None:
    """Progress that nobody watches."""
