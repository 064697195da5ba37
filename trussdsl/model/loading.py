"""What acts on a truss. Every number is in SI; nodes and bars are referred to by position."""

from __future__ import annotations

from dataclasses import dataclass, field

from trussdsl.model.basics import Located, Vector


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
class Shortening(Located):
    """Lack of fit: each bar is made this much too short."""

    bars: tuple[int, ...]
    length: float


@dataclass(frozen=True, slots=True)
class LineLoad(Located):
    """On a stretch of a bar, changing linearly. Places are shares of its length from its start."""

    bar: int
    intensities: tuple[Vector, Vector]  # for each length of bar, at the two places
    places: tuple[float, float] = (0.0, 1.0)


@dataclass(frozen=True, slots=True)
class PointLoad(Located):
    bar: int
    force: Vector
    place: float  # as a share of the bar's length, from its start


@dataclass(frozen=True, slots=True)
class WidthLoad(Located):
    """Wind or ice on a bar itself: a uniform load of this times its section's `breadth`."""

    bar: int  # every section of its catalogue has a shape
    pressure: Vector


@dataclass(frozen=True, slots=True)
class Case(Located):
    name: str
    loads: tuple[Load, ...]  # with what `bar_loads` pass to their nodes
    selfweight: bool = False
    settlements: tuple[Settlement, ...] = ()
    heatings: tuple[Heating, ...] = ()
    shortenings: tuple[Shortening, ...] = ()
    bar_loads: tuple[LineLoad | PointLoad, ...] = ()  # kept for bending and for drawings
    width_loads: tuple[WidthLoad, ...] = ()  # not in `loads`, as they depend on the design
    # One placing of a moving or patterned case has that case's name, and says where it stands.
    placing: str = ""
    # A patterned case's parts, each of which may be there or not, whatever this placing has.
    parts: tuple[Load, ...] = ()
    # A sum of cases has only these, of which none is a sum. A scenario has them in its stead.
    terms: tuple[tuple[float, Case], ...] = ()


@dataclass(frozen=True, slots=True)
class Scenario(Located):
    """A factored sum of cases. Loads written in the scenario form a case of its name."""

    name: str
    terms: tuple[tuple[float, Case], ...]
    strength: bool = True  # if not, only the limits that hold under it are checked
    combination: str | None = None  # if it is generated: the name that all its placings share
    source: str = field(default="", compare=False)  # the rule that generated it
