"""What is known of the growth of a class."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple


class Growth(NamedTuple):
    """a(n) ~ amplitudes[n mod their number] * n^power * growth^n * n!"""

    status: str  # certified, estimated, subfactorial, finite or unknown
    n: int  # the last term used
    method: str = ""  # of the proof
    growth: Decimal | None = None
    radius: Decimal | None = None  # with no power of n, the error in a(n)/n! is O(radius^-n)
    bound: Decimal | None = None  # a(n)/n! is proved to be O(bound^n)
    power: int = 0
    amplitudes: tuple[Decimal, ...] = ()

    def stored(self) -> list[str]:
        """The fields as text, for a checkpoint."""
        numbers = self.growth, self.radius, self.bound, *self.amplitudes
        fields = self.status, self.n, self.method, self.power, *numbers
        return ["" if field is None else str(field) for field in fields]

    @staticmethod
    def from_stored(fields: Sequence[str]) -> "Growth":
        """The inverse of `stored`."""
        status, n, method, power, *numbers = fields
        growth, radius, bound = (Decimal(text) if text else None for text in numbers[:3])
        amplitudes = tuple(Decimal(text) for text in numbers[3:] if text)
        return Growth(status, int(n), method, growth, radius, bound, int(power), amplitudes)
