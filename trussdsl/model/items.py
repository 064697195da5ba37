"""The parts of a model. Every number is in SI; nodes are referred to by position."""

from __future__ import annotations

from dataclasses import dataclass, field

from trussdsl.diagnostics import Diagnostic, Source
from trussdsl.display import painters
from trussdsl.model.basics import AXES, Display, Located, Unit, Units, Vector
from trussdsl.model.joints import Welding
from trussdsl.model.loading import Case, Heating, Load, Scenario, Settlement
from trussdsl.model.members import BarProperties
from trussdsl.model.prices import Objective
from trussdsl.model.sections import STRONG, WEAK, Catalogue, Material, Section, Shape
from trussdsl.model.variation import Variation

__all__ = [
    "AXES",
    "STRONG",
    "WEAK",
    "Bar",
    "BarProperties",
    "Case",
    "Catalogue",
    "DisplacementLimit",
    "Display",
    "FrequencyLimit",
    "Heating",
    "Load",
    "Located",
    "Mass",
    "Material",
    "Model",
    "Node",
    "Rule",
    "Scenario",
    "Section",
    "Settlement",
    "Shape",
    "StabilityLimit",
    "Support",
    "TotalDisplacementLimit",
    "Unit",
    "Units",
    "Vector",
]


@dataclass(frozen=True, slots=True)
class Node(Located):
    name: str
    position: Vector


@dataclass(frozen=True, slots=True)
class Bar(Located):
    name: str
    start: int
    end: int
    properties: BarProperties  # one object for all bars of a block
    group: str | None = None  # the bars of a group have one catalogue


@dataclass(frozen=True, slots=True)
class Support(Located):
    node: int
    axes: tuple[int, ...]  # held; several supports of one node add up
    normal: Vector | None = None  # a further direction that is held; not of zero length
    spring: float | None = None  # each of its directions is held by a spring this stiff


@dataclass(frozen=True, slots=True)
class DisplacementLimit(Located):
    value: float
    axes: tuple[int, ...] | None = None  # None means all
    nodes: tuple[int, ...] | None = None
    scenarios: tuple[int, ...] | None = None
    origin: int | None = None  # the node that displacements are measured from


@dataclass(frozen=True, slots=True)
class StabilityLimit(Located):
    factor: float
    scenarios: tuple[int, ...] | None = None  # None means all


@dataclass(frozen=True, slots=True)
class FrequencyLimit(Located):
    mode: int  # 1 is the lowest
    hertz: float
    upper: bool = False


@dataclass(frozen=True, slots=True)
class TotalDisplacementLimit(Located):
    value: float  # of the vector's length
    nodes: tuple[int, ...] | None = None
    scenarios: tuple[int, ...] | None = None
    origin: int | None = None


# A statement that only its own module of `trussdsl.limits` reads.
Rule = StabilityLimit | FrequencyLimit | TotalDisplacementLimit


@dataclass(frozen=True, slots=True)
class Mass(Located):
    """It counts for vibration only."""

    node: int
    mass: float


@dataclass(frozen=True, slots=True)
class Layout(Located):
    """The bars that the optimiser may leave out."""

    optional: tuple[int, ...]  # whole groups, none of whose bars has a load along it
    crossings: bool = True  # whether an optional bar may cross another bar


@dataclass(frozen=True, slots=True, repr=False)
class Model:
    """A truss, its catalogues, loads and limits. Nodes that no bar meets bear no load."""

    title: str
    units: Units
    nodes: tuple[Node, ...]
    bars: tuple[Bar, ...]
    supports: tuple[Support, ...]
    scenarios: tuple[Scenario, ...]
    limits: tuple[DisplacementLimit, ...] = ()
    most_sections: int | None = None  # different ones in a design
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)
    rules: tuple[Rule, ...] = ()
    masses: tuple[Mass, ...] = ()
    stability: bool = True  # whether the truss must stand as a whole
    up: int | None = None  # the vertical axis, if it is not the last
    display: Display = field(default=Display(), compare=False)
    accepted: frozenset[str] = field(default=frozenset(), compare=False)  # topics of warnings
    cases: tuple[Case, ...] = field(default=(), compare=False)  # the named ones, and their placings
    braced: tuple[int, ...] | None = None  # a plane truss's nodes held sideways; None means all
    project: tuple[tuple[str, str], ...] = field(default=(), compare=False)  # for a title block
    joints: Welding | None = None  # None leaves them unchecked
    objective: Objective = field(default=Objective())
    variation: Variation[Model] | None = None
    layout: Layout | None = None
    sources: tuple[Source, ...] = field(default=(), compare=False)  # its text, then those it uses

    def __post_init__(self) -> None:
        if self.objective.quantity == "cost":
            blocks = (bar.properties for bar in self.bars)
            object.__setattr__(self, "objective", self.objective.with_prices(blocks))

    @property
    def vertical(self) -> int:
        return self.dimension - 1 if self.up is None else self.up

    @property
    def dimension(self) -> int:
        return len(self.nodes[0].position)

    def _repr_svg_(self) -> str | None:
        return painters["model"](self)

    def __repr__(self) -> str:
        counts = f"{len(self.nodes)} nodes, {len(self.bars)} bars, {len(self.scenarios)} scenarios"
        return f"<Model {self.title!r}: {counts}>"
