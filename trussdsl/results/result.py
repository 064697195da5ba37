"""What `solve` and `check` return. Numbers are in the model's units."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from trussdsl.diagnostics import Diagnostic
from trussdsl.display import painters
from trussdsl.files import StrPath, atomic_text
from trussdsl.model.items import Model
from trussdsl.model.joints import JointResult
from trussdsl.model.prices import Quantity

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from trussdsl.limits.base import Shape

FORMAT = 1
_SCALARS = frozenset([str, float, type(None)])  # most fields, which need no call to convert

Status = Literal["optimal", "feasible", "infeasible", "no_design", "violated", "valid"]

UNCHECKED = "not checked"  # `governs`, where no scenario checks strength
FIXED = "no choice"  # `sized_by`, for a catalogue of one section
WORST_PATTERN = ", worst pattern"  # after a scenario's name, if no listed placing is as bad


@dataclass(frozen=True, kw_only=True)
class Envelope:
    """Of a first-order force, with the scenarios that cause its extremes."""

    greatest: float
    greatest_under: str
    least: float
    least_under: str


@dataclass(frozen=True, kw_only=True)
class Range:
    """Of a vector, by axis, over the placings of a case."""

    least: list[float]
    greatest: list[float]


@dataclass(frozen=True, kw_only=True)
class CaseResult:
    """One case alone, unfactored."""

    name: str
    placings: int
    total: Range  # of its loads
    complete: bool  # if not, the total lacks what depends on the sections
    reactions: dict[str, Range] | None  # by node; None without a design, or with slack bars


@dataclass(frozen=True, kw_only=True)
class CombinationResult:
    """A scenario, once for all its placings."""

    name: str
    factors: dict[str, float]  # by case
    source: str  # the rule that generated it, or empty
    strength: bool
    placings: int


@dataclass(frozen=True, kw_only=True)
class BarResult:
    name: str
    group: str | None
    section: str | None  # None in a continuous design
    area: float
    length: float
    utilisation: float
    governs: str  # "tension", "compression", "buckling", another limit on it, or "not checked"
    scenario: str  # the one that governs
    forces: dict[str, float]
    stresses: dict[str, float]
    with_bracing: float | None = None  # the utilisation, if a code's bracing force raises it
    sized_by: str | None = None  # why no better section; None unless a stock design passes
    envelope: Envelope | None = None  # over the strength scenarios; over all, if there is none
    slack: tuple[str, ...] | None = None  # if it is tension-only: in which of those of `forces`


@dataclass(frozen=True, kw_only=True)
class NodeResult:
    name: str
    displacements: dict[str, list[float]]
    reactions: dict[str, list[float]] | None  # at supports
    envelope: tuple[Envelope, ...] | None = None  # of the reaction by axis, in strength scenarios
    service_envelope: tuple[Envelope, ...] | None = None  # in the other scenarios


@dataclass(frozen=True, kw_only=True)
class LimitResult:
    """One check, in its worst scenario."""

    kind: str  # "tension", "compression", "buckling", "displacement x", "slenderness" and so on
    name: str
    scenario: str | None  # None for a limit that holds whatever the loads
    value: float
    limit: float
    utilisation: float
    text: str = ""  # all of the above in words
    basis: str = ""  # the clause, and the analysis that it used


@dataclass(frozen=True, kw_only=True)
class BillLine:
    section: str
    material: str
    count: int
    length: float  # in all, like the mass
    mass: float
    cost: float | None = None  # without the prices for each section, bar and joint


@dataclass(frozen=True, kw_only=True)
class ConflictResult:
    """What is responsible for there being no design."""

    bars: tuple[str, ...]
    displacements: tuple[str, ...]  # each a node and an axis
    scenarios: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class NoteResult:
    """A further place of a message, such as the `use` or the `place` that led to it."""

    message: str
    file: str
    line: int
    column: int


@dataclass(frozen=True, kw_only=True)
class WarningResult:
    topic: str | None  # None if a model cannot accept it
    message: str
    hint: str | None
    file: str | None
    line: int | None
    column: int | None
    notes: tuple[NoteResult, ...] = ()
    _diagnostic: Diagnostic = field(default=Diagnostic(""), compare=False, repr=False)

    @classmethod
    def of(cls, diagnostic: Diagnostic) -> WarningResult:
        span = diagnostic.span
        return cls(
            topic=diagnostic.topic,
            message=diagnostic.message,
            hint=diagnostic.hint,
            file=span.source.name if span else None,
            line=span.line if span else None,
            column=span.column if span else None,
            notes=tuple(
                NoteResult(message=label, file=at.source.name, line=at.line, column=at.column)
                for label, at in diagnostic.notes
            ),
            _diagnostic=diagnostic,
        )

    def to_dict(self) -> dict[str, Any]:
        return dict(_plain(self))


@dataclass(frozen=True, kw_only=True)
class PrunedScenario:
    name: str
    combination: dict[str, float]  # of the scenarios that were kept


@dataclass(frozen=True, kw_only=True)
class SubproblemResult:
    kind: str
    seconds: float
    weight: float | None
    stop: str


@dataclass(frozen=True, kw_only=True)
class Progress:
    seconds: float
    weight: float | None
    lower_bound: float | None
    cost: float | None = None  # only where it is minimised; the bound is then a cost


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    status: Status
    weight: float | None = None
    cost: float | None = None  # if the design's sections have prices
    objective: Quantity = "weight"  # which of the two the bounds and the gap are about
    lower_bound: float | None = None
    gap: float | None = None
    shape_bound: float | None = None  # a bound that holds for the chosen shape alone
    parameters: dict[str, float] = field(default_factory=dict)  # the varied ones
    seconds: float
    units: dict[str, str]
    title: str
    fingerprint: str | None = None  # of the model that the bound is for
    method: str | None = None
    backend: str | None = None
    continuous: bool = False  # the areas are not those of stock sections
    governing: tuple[LimitResult, ...] = ()  # the most used check of each kind of limit
    violations: tuple[LimitResult, ...] = ()  # of the design, or else of the closest attempt
    imbalance: float | None = None  # of loads and reactions, as a share of their size
    not_checked: tuple[str, ...] = ()
    stability: dict[str, float | None] | None = None  # by scenario; None if it is not checked
    frequencies: tuple[float, ...] = ()  # in Hz, rising
    joints: tuple[JointResult, ...] = ()  # those that are checked
    conflict: ConflictResult | None = None
    warnings: tuple[WarningResult, ...] = ()
    notices: tuple[str, ...] = ()
    pruned: tuple[PrunedScenario, ...] = ()
    subproblems: tuple[SubproblemResult, ...] = ()
    history: tuple[Progress, ...] = ()
    bill: tuple[BillLine, ...] = ()
    combinations: tuple[CombinationResult, ...] = ()
    cases: tuple[CaseResult, ...] = ()
    scenarios_left_out: int = 0  # of the tables by scenario, as they govern nothing
    removed: tuple[str, ...] = ()  # optional bars that are left out
    bars: tuple[BarResult, ...] = ()
    nodes: tuple[NodeResult, ...] = ()
    _model: Model | None = field(default=None, compare=False)  # for drawing, like the next
    _shapes: tuple[Shape, ...] = field(default=(), compare=False)
    _charges: tuple[tuple[str, float], ...] = field(default=(), compare=False)  # beside the bill
    _crashes: tuple[str, ...] = field(default=(), compare=False)  # a notice for each lost worker
    _compiling: tuple[str, ...] = field(default=(), compare=False)  # the notices about that

    @property
    def feasible(self) -> bool:
        """Whether this holds a design that meets every limit."""
        return self.status in ("optimal", "feasible")

    @property
    def minimised(self) -> float | None:
        """The weight or the cost, whichever is the objective."""
        return self.cost if self.objective == "cost" else self.weight

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {"format": FORMAT, **_plain(self)}

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """The design's numbers by bar or node, then scenario, then axis."""
        import numpy as np

        bars, nodes = self.bars, self.nodes
        still = [[0.0] * len(moved) for node in nodes[:1] for moved in node.displacements.values()]
        tables = {
            "bars": [bar.name for bar in bars],
            "nodes": [node.name for node in nodes],
            "scenarios": list(bars[0].forces) if bars else [],
            "areas": [bar.area for bar in bars],
            "utilisations": [bar.utilisation for bar in bars],
            "forces": [list(bar.forces.values()) for bar in bars],
            "stresses": [list(bar.stresses.values()) for bar in bars],
            "displacements": [list(node.displacements.values()) for node in nodes],
            "reactions": [list((node.reactions or {}).values()) or still for node in nodes],
        }
        return {name: np.array(table) for name, table in tables.items()}

    def save(self, path: StrPath) -> None:
        """Write `to_dict` as JSON, atomically."""
        with atomic_text(path) as stream:
            stream.write(json_text(self.to_dict()))

    def _repr_html_(self) -> str | None:
        return painters["result"](self)

    def __repr__(self) -> str:
        weight = "" if self.weight is None else f", {self.weight:.7g} {self.units['mass']}"
        cost = "" if self.cost is None else f", cost {self.cost:.7g}"
        return f"<Result {self.title!r}: {self.status}{weight}{cost}>"


def json_text(record: dict[str, Any]) -> str:
    """JSON with a line for each key, and for each item of a list."""
    encode = json.JSONEncoder(allow_nan=False).encode

    def entry(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return "{\n" + ",\n".join(f"  {encode(k)}: {entry(v)}" for k, v in record.items()) + "\n}\n"


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict) and is_dataclass(next(iter(value.values()), None)):
        return {key: _plain(item) for key, item in value.items()}
    if names := _public_fields(value.__class__):
        return {
            name: _plain(item) if type(item := getattr(value, name)) not in _SCALARS else item
            for name in names
        }
    return value


@cache
def _public_fields(kind: type) -> list[str]:
    parts = fields(kind) if is_dataclass(kind) else ()
    return [part.name for part in parts if not part.name.startswith("_")]
