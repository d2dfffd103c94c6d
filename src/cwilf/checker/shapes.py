"""The shapes of JSON that several checks read, and the test that data have a shape.

A shape is a TypedDict. The keys that a kind of claim adds to a theorem are beside its check, in
`cwilf.checker.claims`.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from types import UnionType
from typing import (
    Any,
    NotRequired,
    TypeAlias,
    TypedDict,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from cwilf.checker.faults import Steps, require

FORMAT = 3  # the latest; a certificate names the earliest that can hold it
_LARGEST = 10**6  # of a number outside a formula

Unread: TypeAlias = Mapping[str, Any]  # a JSON object, with keys that are yet to be looked at


class EndingData(TypedDict):
    entries: list[int]
    steps: str
    marked: list[int]


class StateData(TypedDict):
    name: str
    gaps: list[int | None]
    endings: list[EndingData]


class SeedData(TypedDict):
    state: int
    gaps: list[int]
    weight: str


class TransitionData(TypedDict):
    source: int
    target: int
    word: str
    weight: str


class SystemData(TypedDict):
    method: str
    states: list[StateData]
    seeds: list[SeedData]
    transitions: list[TransitionData]


class EquationData(TypedDict):
    lhs: str
    rhs: str


class OdeData(TypedDict):
    coefficients: list[str]
    rhs: str


class InitialValueProblemData(OdeData):
    initial: list[str]


class KernelData(TypedDict):
    K: str
    A: str
    B: str
    kernel: str
    algebraic: str
    ode: NotRequired[OdeData]


class CutData(TypedDict):
    marks: list[int]
    pending: list[int]


class BoundaryData(TypedDict):
    equations: list[EquationData]
    conditions: list[EquationData]


class IntegralData(TypedDict):
    equations: list[EquationData]
    total: EquationData
    unknowns: list[str]
    cuts: NotRequired[list[CutData]]
    boundary: NotRequired[BoundaryData]


class MatricesData(TypedDict):
    t: str
    up: list[list[str]]
    down: list[list[str]]
    accepts: list[int]


class TermFormulaData(TypedDict):
    period: int
    residue: int
    start: int
    value: str


class AlgebraicSolutionData(TypedDict):
    equations: list[EquationData]
    total: EquationData
    radicand: str
    numerators: list[str]
    denominators: list[str]


class ProofData(TypedDict):
    method: str
    integral: NotRequired[list[list[str]]]  # for the method `matrices`
    symmetry: NotRequired[str]  # for `recurrence` and `densities`
    system: NotRequired[SystemData]
    recurrence: NotRequired[list[str]]
    start: NotRequired[int]
    solution: NotRequired[AlgebraicSolutionData]
    denominator: NotRequired[str]
    numerators: NotRequired[list[str]]
    theorem: NotRequired[Unread]  # for `subset`


class ClosedFormData(TypedDict):
    t: str
    w: str
    a: NotRequired[list[TermFormulaData]]
    proof: NotRequired[ProofData]  # with none, the form must solve the ODE


class TableData(TypedDict):
    backward: bool
    rules: list[list[int]]


class LinkData(TypedDict):
    to: list[str]
    symmetries: list[str]
    argument: str
    systems: NotRequired[list[SystemData]]
    cut: NotRequired[int]
    tables: NotRequired[list[TableData]]


class EquivalenceData(TypedDict):
    format: int
    kind: str
    status: str
    strong: bool
    patterns: list[list[str]]
    links: list[LinkData]


class JoinData(TypedDict):
    start: list[str]
    strong: bool
    link: LinkData


class ClassData(TypedDict):
    members: list[list[str]]
    proved: bool
    parts: list[list[str]]
    strong: str
    terms: list[str]
    joins: list[JoinData]


class ClassificationData(TypedDict):
    format: int
    kind: str
    length: int
    size: int
    n: int
    lower_bound: int
    upper_bound: int
    separated_by: int
    classes: list[ClassData]


@cache
def keys_of(shape: type) -> Mapping[str, object]:
    """The keys of a shape, each with the shape of its value."""
    return get_type_hints(shape)


def earliest_format(data: Unread) -> int:
    """The first format that can hold a certificate. An earlier checker would misread it.

    >>> earliest_format({"kind": "equivalence", "links": [{"argument": "runs"}]})
    2
    """
    if "parameters" in data:
        return 3
    has_runs = any(link["argument"] == "runs" for link in data.get("links", ()))
    has_proof = any("proof" in form for form in data.get("closed_forms", ()))
    return 2 if has_runs or has_proof or data.keys() & {"classes", "parameter", "steps"} else 1


def conformed(data: Unread, shapes: Sequence[type], steps: Steps) -> Unread:
    """The step `form`: the keys of a certificate that these shapes name. It lists the others."""
    claimed: dict[str, object] = {}
    with steps.of("form"):
        for shape in shapes:
            own = {key: data[key] for key in keys_of(shape) if key in data}
            conform(own, shape, "the certificate")
            claimed |= own
        needed = earliest_format(claimed)
        require(needed <= data["format"], f"what it holds needs format {needed}")
        require(data["format"] <= FORMAT, "its format is later than this release")
    steps.unchecked += (str(key) for key in data if key not in claimed and data[key] is not None)
    return claimed


def conform(value: object, shape: object, name: str) -> None:
    """Require that a value has a shape, or is a list or a plain value of the type given."""
    if isinstance(shape, type) and is_typeddict(shape):
        require(isinstance(value, Mapping), f"{name} is malformed")
        assert isinstance(value, Mapping)
        require(set(value) <= set(keys_of(shape)), f"{name} has a stray key")
        for key, inner in keys_of(shape).items():
            if key in value or key in vars(shape)["__required_keys__"]:
                conform(value.get(key, ...), inner, f"'{key}'")
    elif get_origin(shape) is list:
        require(isinstance(value, list), f"{name} is malformed")
        assert isinstance(value, list)
        for item in value:
            conform(item, get_args(shape)[0], name)
    elif shape == Unread:
        require(isinstance(value, Mapping), f"{name} is malformed")
    else:
        kinds = get_args(shape) if isinstance(shape, UnionType) else (shape,)
        in_range = not isinstance(value, int) or 0 <= value < _LARGEST
        require(type(value) in kinds and in_range, f"{name} is malformed")
