"""The parts of a model. Every number is in SI; nodes are referred to by position."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from trussdsl.diagnostics import Diagnostic, Span
from trussdsl.display import painters

AXES = "xyz"
WEAK, STRONG = range(2)  # a section's principal axes, in the order of every table by them

Vector = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    size: float  # in SI


@dataclass(frozen=True, slots=True)
class Units:
    """The units of bare numbers and of results."""

    length: Unit = Unit("m", 1.0)
    force: Unit = Unit("N", 1.0)
    mass: Unit = Unit("kg", 1.0)


@dataclass(frozen=True, slots=True)
class Display:
    """Units for people to read. None means those of the model, which JSON always has."""

    length: Unit | None = None
    displacement: Unit | None = None
    force: Unit | None = None
    mass: Unit | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Located:
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Material(Located):
    name: str
    modulus: float
    density: float
    tension: float  # allowed stresses, both positive
    compression: float
    expansion: float | None = None  # strain for each kelvin
    # A grade's (greatest thickness, yield stress), rising; it is not made any thicker.
    by_thickness: tuple[tuple[float, float], ...] = ()
    grade: str | None = field(default=None, compare=False)  # the built-in one that it starts from


@dataclass(frozen=True, slots=True)
class Shape:
    """What a design code needs to know of a section besides its area and inertia."""

    kind: Literal["chs", "rhs", "angle", "round"]  # a square tube is an "rhs"
    height: float  # a diameter, the longer side, or a leg
    width: float
    thickness: float  # the design wall thickness; a solid round's diameter
    radius: float = 0.0  # a tube's outer corners, or an angle's root
    cold_formed: bool = False
    reduced_wall: bool = field(default=False, compare=False)  # under the wall as sold


@dataclass(frozen=True, slots=True)
class Section:
    name: str
    area: float
    inertia: float  # about the weakest axis
    shape: Shape | None = None
    strong_inertia: float | None = field(default=None, metadata={"follows": "shape"})
    notices: tuple[str, ...] = field(default=(), compare=False, repr=False)  # of its stock list

    @property
    def inertias(self) -> tuple[float, float]:
        """About both principal axes. The weak one stands in for a strong one that is not known."""
        return self.inertia, self.strong_inertia or self.inertia


@dataclass(frozen=True, slots=True)
class Catalogue(Located):
    name: str
    sections: tuple[Section, ...]  # by rising area, with distinct names
    inertia_ratio: float | None = None  # c, where I = c·A² holds for any area


@dataclass(frozen=True, slots=True)
class Node(Located):
    name: str
    position: Vector


@dataclass(frozen=True, slots=True)
class BarProperties:
    material: Material
    catalogue: Catalogue
    buckling: Literal["euler", "none"] = "euler"
    length_factor: float = 1.0
    code: Literal["none", "en1993", "aisc360"] = "none"
    curve: Literal["a0", "a", "b", "c", "d"] | None = None  # None: each section's shape decides
    gamma_m0: float = 1.0
    gamma_m1: float = 1.0
    max_slenderness: float | None = None  # buckling length over radius of gyration
    max_utilisation: float = 1.0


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


@dataclass(frozen=True, slots=True)
class Load(Located):
    node: int
    force: Vector


@dataclass(frozen=True, slots=True)
class Settlement(Located):
    node: int  # a supported one
    shift: Vector


@dataclass(frozen=True, slots=True)
class Heating(Located):
    bars: tuple[int, ...]  # their materials have an `expansion`
    kelvin: float


@dataclass(frozen=True, slots=True)
class Case(Located):
    name: str
    loads: tuple[Load, ...]
    selfweight: bool = False
    settlements: tuple[Settlement, ...] = ()
    heatings: tuple[Heating, ...] = ()


@dataclass(frozen=True, slots=True)
class Scenario(Located):
    """A factored sum of cases. Loads written in the scenario form a case of its name."""

    name: str
    terms: tuple[tuple[float, Case], ...]
    strength: bool = True  # if not, only the limits that hold under it are checked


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
