"""The result of `asymptotics`."""

from dataclasses import dataclass
from decimal import Decimal

from flint import arb, fmpz

from cwilf.formulas.reader import read
from cwilf.growth.facts import Bounds, Growth
from cwilf.render.document import Block, Display, Document, Paragraph, Table, Text
from cwilf.results import restated
from cwilf.results.report import DOCUMENTS, Json, named

_TAILS = {
    "determinant": (
        "$F$ is a quotient of two entire functions, whose tails Cauchy's estimate bounds"
    ),
    "clusters": "The tail of $w = 1/F$ is bounded by splitting long clusters in two",
    "volterra": (
        "The integral equations have one tracked entry, so $F$ is a quotient of two entire "
        "functions, whose tails the estimates of Gronwall and Cauchy bound"
    ),
    "closed form": "The closed form of the theorem is a quotient of two entire functions",
}
_ZERO = (
    "Every long avoider has a monotone chain through a fixed share of its entries, as a search of "
    "the transfer system shows. The positions of a chain of $m$ entries can be chosen in at most "
    "$2**n$ ways, and each choice is monotone with the chance $1/factorial(m)$. So "
    "$a(n)/factorial(n)$ falls faster than any exponential: the growth is 0."
)
_RATIOS = (
    "The growth is positive, since a search of the transfer system finds a cycle. Let $T$ be the "
    "operator that appends one entry to an avoider, and $g$ a density of the last entries. Then "
    "the growth lies between the least and the greatest ratio of $T*g$ to $g$, which were "
    "compared exactly."
)


def constant_text(value: Decimal | None) -> str | None:
    """All the digits of a constant, and never an exponent."""
    return None if value is None else format(value, "f")


def _ball(value: Decimal) -> arb:
    """All within one unit of the last place. It is built exactly, so at no precision of FLINT's."""
    whole, _, fraction = format(value, "f").partition(".")
    scale, bits = fmpz(10) ** len(fraction), 4 * len(fraction) + 40
    return arb(
        ((fmpz(whole + fraction) << bits) // scale, -bits), ((fmpz(1) << bits) // scale + 2, -bits)
    )


@dataclass(frozen=True, repr=False)
class Asymptotics(restated.Answer):
    """a(n) ~ amplitude * growth^n * n!, or else see `amplitudes`.

    A certified constant errs by less than one unit of its last place. `status` speaks of the whole
    law, and `growth_status` of the growth alone.
    """

    _facts: Growth
    formats = (*DOCUMENTS, "csv")

    @property
    def status(self) -> str:
        """One of certified, estimated, subfactorial, finite and unknown."""
        return self._facts.status

    @property
    def certified(self) -> bool:
        """Whether the whole law is certified, with its amplitudes."""
        return self.status == "certified"

    @property
    def n(self) -> int:
        """The last term used."""
        return self._facts.n

    @property
    def growth(self) -> Decimal | None:
        """An estimate, unless `status` or `growth_status` says that it is certified or zero."""
        return self._facts.growth

    @property
    def growth_bounds(self) -> Bounds | None:
        """A pair of numbers that are proved to enclose the growth. None for a finite class."""
        return self._facts.bounds

    @property
    def growth_status(self) -> str:
        """One of certified (the bounds give all the digits asked for), bounded, zero and finite."""
        return self._facts.growth_status

    def growth_text(self, places: int | None = None) -> str:
        """What is proved of the growth, for a cell of a table: a number, or else an interval."""
        if not self.growth_bounds:
            return "none"
        if not self._growth_is_proved:
            return "{:f} to {:f}".format(*self.growth_bounds)
        assert self.growth is not None
        known = -int(self.growth.as_tuple().exponent)
        return f"{self.growth:.{min(known, places or known)}f}"

    @property
    def _growth_is_proved(self) -> bool:
        return self.certified or self.growth_status in ("certified", "zero")

    @property
    def amplitude(self) -> Decimal | None:
        """None if the terms oscillate, or have a power of n."""
        return self.amplitudes[0] if len(self.amplitudes) == 1 and not self.power else None

    @property
    def amplitudes(self) -> tuple[Decimal, ...]:
        """a(n) ~ amplitudes[n mod their number] * n^power * growth^n * n!"""
        return self._facts.amplitudes

    @property
    def power(self) -> int:
        """Of n in the law; it is positive where F has a multiple pole."""
        return self._facts.power

    @property
    def radius(self) -> Decimal | None:
        """F has no other pole up to this modulus. With no power of n, the error is O(radius^-n)."""
        return self._facts.radius

    @property
    def note(self) -> str:
        """How the result is proved, or why it is not."""
        return " ".join(text for _, text in self._explanations())

    def _explanations(self) -> list[tuple[str, str]]:
        """Each paragraph, after the words that say how sure it is."""
        match self.status:
            case "finite":
                return [("Proved.", self._why_finite())]
            case "subfactorial":
                return [("Proved.", _ZERO)]
            case "certified":
                return [("Certified.", self._why_certified())]
        if self._facts.method != "ratios":
            proved = "The share $a(n)/factorial(n)$ is at most 1, and for a set submultiplicative."
        elif self._growth_is_proved:
            proved = f"{_RATIOS} The growth errs by less than one unit of its last place."
        else:
            proved = f"{_RATIOS} More digits would take too much time or memory."
        no_law = (
            f"The terms up to $n = {self.n}$ give no certificate of the nearest poles of $F$, so "
            "the amplitude is not proved."
        )
        if not self.amplitudes:
            unsettled = "Nor do they settle into a law $amplitude*growth**n*factorial(n)$."
            return [("Proved.", proved), ("No amplitude.", f"{no_law} {unsettled}")]
        stable = "Each estimated digit stays the same over the last fifth of the terms."
        return [("Proved.", proved), ("Estimate, not proved.", f"{no_law} {stable}")]

    def _why_finite(self) -> str:
        why = (
            f"No permutation of length {self.n} avoids the set, and each longer one would begin "
            "with such an avoider"
        )
        if self._facts.method:
            why = "The transfer system has no cycle, so it counts only short permutations"
        return f"{why}. So $a(n) = 0$ for all $n >= {self.n}$."

    def _why_certified(self) -> str:
        disc = f"$Abs(z) <= {self.radius}$"
        poles = f"a single pole in {disc}, which is simple; growth is its reciprocal"
        shown_by = "Rouché's theorem shows"
        if self.amplitude is None:
            shown_by = (
                "Rouché's theorem for each component of the automaton, with its period and its "
                "symmetries, shows"
            )
            where = "a single pole, at $1/growth$"
            if (period := len(self.amplitudes)) > 1:
                where = f"poles only where $(growth*z)**{period} = 1$"
            poles = f"in {disc} {where}. The highest order of a pole is {self.power + 1}"
        return (
            f"{_TAILS[self._facts.method]}. With the terms up to $n = {self.n}$, {shown_by} that "
            f"$F$ has {poles}. Each constant errs by less than one unit of its last place."
        )

    def balls(self) -> tuple[arb, arb] | None:
        """Growth and amplitude as python-flint balls, if they are certified and there is one."""
        if not self.certified or self.growth is None or self.amplitude is None:
            return None
        return _ball(self.growth), _ball(self.amplitude)

    def _records(self) -> Table:
        rows = []
        if self.growth_bounds and not self._growth_is_proved:
            low, high = self.growth_bounds
            rows += [("growth at least", "proved", low), ("growth at most", "proved", high)]
        growth_status = "certified" if self.growth_status == "certified" else self.status
        constants: list[tuple[str, str, Decimal | None]] = [("growth", growth_status, self.growth)]
        period = len(self.amplitudes)
        for residue, amplitude in enumerate(self.amplitudes or [None]):
            name = f"amplitude, n = {residue} mod {period}" if period > 1 else "amplitude"
            constants.append((name, self.status, amplitude))
        if self.power:
            constants.append(("power of n", self.status, Decimal(self.power)))
        cells = [(name, how, constant_text(value) or "") for name, how, value in rows + constants]
        return Table(("constant", "status", "value"), cells)

    def _constants(self) -> list[Block]:
        if self.status in ("finite", "subfactorial"):
            return []
        law = "a(n) ~ amplitude*growth**n*factorial(n)"
        if self.power:
            factor = "n" if self.power == 1 else f"n**{self.power}"
            law = f"a(n)/factorial(n) = (amplitude + O(1/n))*{factor}*growth**n"
        elif self.certified:
            law = f"a(n)/factorial(n) = amplitude*growth**n + O({self.radius}**(-n))"
        records = self._records()
        table = Table(records.header, [row for row in records.rows if row[-1]])
        if not self.amplitudes:
            return [
                Paragraph("The growth is the limit superior of $(a(n)/factorial(n))**(1/n)$."),
                table,
            ]
        return [Display(read(law)), table]

    def _blocks(self) -> list[Block]:
        return [*self._constants(), *(Paragraph(text, lead) for lead, text in self._explanations())]

    def _document(self) -> Document:
        title: Text = ["Asymptotics of the permutations that avoid ", named(self.patterns)]
        if self._query.plain is None:
            title = [restated.avoiders(self._query), ": asymptotics"]
        return Document(title, [*restated.legend(self._query), *self._blocks()])

    def to_json(self) -> Json:
        return restated.to_json(self._query) | {
            "growth": constant_text(self.growth),
            "growth_bounds": self.growth_bounds and list(map(constant_text, self.growth_bounds)),
            "growth_status": self.growth_status,
            "amplitude": constant_text(self.amplitude),
            "amplitudes": list(map(constant_text, self.amplitudes)),
            "power": self.power,
            "certified": self.certified,
            "status": self.status,
            "radius": constant_text(self.radius),
            "n": self.n,
            "note": self.note,
        }
