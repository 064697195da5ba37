"""The immutable arrays of a sizing problem, in SI."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.codes.imperfections import Imperfections
from trussdsl.model.items import Rule
from trussdsl.problem.capacities import Curve
from trussdsl.problem.members import Members
from trussdsl.problem.patterns import Patterns
from trussdsl.problem.sharing import Skeleton, for_pickling

if TYPE_CHECKING:
    from trussdsl.problem.joints import Welds

Sparse: TypeAlias = sparse.csr_array


class Springs(NamedTuple):
    """A row is one direction of a support that gives."""

    directions: Sparse  # springs × components
    stiffness: Floats
    shifts: Floats  # springs × scenarios: the movement of the freedoms that leaves each unstrained
    rigid_basis: Sparse  # a Problem's `basis`, were they rigid


class Exposure(NamedTuple):
    """Wind and ice on the bars themselves."""

    breadths: Floats  # by kind of section
    loads: Sparse  # each bar's axes × scenarios: its whole load, for a unit of breadth


@dataclass(frozen=True)
class Labels:
    title: str
    nodes: tuple[str, ...]
    bars: tuple[str, ...]
    groups: tuple[str, ...]
    sections: tuple[tuple[str, ...], ...]  # by group
    scenarios: tuple[str, ...]  # a model that has none gets one with no name and no loads
    notices: tuple[str, ...]  # about the capacities


@dataclass(frozen=True, eq=False)
class Tables:
    """A "component" is one axis at one node; a "freedom" is a way a node is free to move.

    Tables by section are padded with copies of a group's last section. What is minimised is
    `costs`, which are positive and in no order; "weight" is always the mass.
    """

    labels: Labels
    positions: Floats  # nodes × axes
    vertical: int  # the axis that points up
    ends: Ints  # bars × 2
    incidence: Sparse  # components × bars: the nodal forces that a unit tension balances
    basis: Sparse  # components × freedoms, orthonormal columns
    stiffness: Floats  # bars: E / L, to be multiplied by the area
    mass: Floats  # bars: density × L, likewise
    group: Ints  # bars
    counts: Ints  # groups: how many sections each may take
    areas: Floats  # groups × sections, rising
    kinds: Ints  # groups × sections: numbers the different sections, by rising area
    most_kinds: int | None
    tension: Floats  # bars × sections
    compression: Floats  # bars × sections
    buckles: Bools  # bars × sections: buckling, not yield, sets the compression capacity
    misproportion: Floats  # bars × sections: over 1, the section fails whatever the force
    fault: Ints  # bars × sections: which limit on proportions that is
    squash: Floats  # bars: with `euler`, compression capacity = min(squash·A, euler·A²)
    euler: Floats  # bars: NaN where that formula does not hold
    curves: tuple[Curve, ...]  # for those of the others that have a section at every area
    nodal_loads: Floats  # components × scenarios
    settlements: Floats  # components × scenarios
    expansion: Floats  # bars × scenarios: free thermal stretch
    gravity: Sparse  # components × bars: the weight of a unit of area
    selfweight: Floats  # scenarios: its factor
    strength: Bools  # scenarios: whether the bars are checked
    origin: Ints  # scenarios: their places in the model
    shares: Sparse  # the model's scenarios × these: what each is made of
    drifts: Ints  # any number × 2: a component, and the one that it is measured from
    nodal_limits: Floats  # components, then drifts × scenarios: infinite if there is none
    allowed: Floats  # bars: the share of the true capacities that the tables hold
    coded: Bools  # bars: whether a design code checks it
    imperfections: Imperfections | None  # what those codes ask of the whole
    stability: bool
    rules: tuple[Rule, ...]
    masses: Floats  # nodes: for vibration only
    members: Members
    prices: Floats | float = 1.0  # of a unit of mass: groups × sections, or one for all
    charge: float = 0.0  # for each different section; `costs` leaves it out
    ignored: frozenset[str] = frozenset()  # limits that a search leaves out until one fails
    patterns: Patterns | None = None
    springs: Springs | None = None
    exposure: Exposure | None = None
    rods: Bools | None = None  # bars that cannot push; their `compression` is a mere copy
    joints: Welds | None = None
    skeleton: Skeleton = field(default_factory=Skeleton, repr=False)  # sets itself

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        springs = self.springs[:2] if self.springs else ()
        parts = self.positions, self.ends, self.incidence, self.basis, *springs
        vars(self)["skeleton"] = self.skeleton.of(parts)

    def __getstate__(self) -> dict[str, Any]:
        """Without what is derived, which is quicker to make again than to send."""
        names = (each.name for each in fields(self) if each.name != "skeleton")
        return {name: for_pickling(getattr(self, name)) for name in names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, skeleton=Skeleton())
        self.__post_init__()

    @property
    def bar_count(self) -> int:
        return len(self.group)

    @property
    def group_count(self) -> int:
        return len(self.counts)

    @property
    def scenario_count(self) -> int:
        return len(self.labels.scenarios)

    @property
    def freedom_count(self) -> int:
        return int(self.basis.shape[1])

    @property
    def redundancy(self) -> int:
        """The degree of static indeterminacy, given that the truss is stable."""
        return self.bar_count + len(self.spring_stiffness) - self.freedom_count

    @property
    def classical(self) -> bool:
        """Whether it has none of the features for which most bounds are not derived."""
        plain = self.springs is None and self.exposure is None and self.rods is None
        return plain and not self.charge

    @property
    def loaded(self) -> bool:
        """Whether the model has any scenario."""
        return bool(self.labels.scenarios[0])

    @property
    def spring_stiffness(self) -> Floats:
        return self.springs.stiffness if self.springs else np.zeros(0)

    @property
    def tabulated(self) -> Bools:
        """The bars whose capacities are known only at their catalogue's sections."""
        tabulated = np.isnan(self.euler)
        for curve in self.curves:
            tabulated[curve.bars] = False
        return np.asarray(tabulated)

    def among(self, scenarios: tuple[int, ...] | None) -> Bools:
        """Which scenarios are among these of the model; None means all."""
        return np.isin(self.origin, self.origin if scenarios is None else scenarios)
