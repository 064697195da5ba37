"""A truss as arrays."""

import itertools
from dataclasses import dataclass

import numpy as np

from tests.trusses import analysis, text
from tests.trusses.parts import EXPANSION


@dataclass(frozen=True)
class Truss:
    """In SI. Bars are numbered family by family."""

    positions: np.ndarray  # nodes × axes
    held: np.ndarray  # nodes × axes
    families: tuple
    loads: np.ndarray  # scenarios × nodes × axes
    limits: np.ndarray  # scenarios × nodes × axes
    selfweight: tuple = ()  # scenarios
    settlements: np.ndarray | None = None  # scenarios × nodes × axes
    heat: np.ndarray | None = None  # scenarios × families
    unchecked: tuple = ()  # scenarios with no strength check
    slope: np.ndarray | None = None  # the last node is held in this direction
    most_sections: int | None = None
    give: np.ndarray | None = None  # nodes × axes: where `held` by a spring, its flexibility
    slope_give: float = 0.0
    shortenings: np.ndarray | None = None  # scenarios × families
    # Only the hunt's oracle knows the rest.
    margins: tuple | None = None  # scenarios: `limit stability`, or 0. None for no stability
    frequencies: tuple = ()  # of a mode from 1, hertz, and whether that is an upper limit
    masses: np.ndarray | None = None  # nodes
    carried: np.ndarray | None = None  # nodes × axes: loads that count as mass
    gauges: tuple = ()
    exposed: tuple = ()  # families in wind and ice; if any, all sections are rounds or round tubes
    winds: np.ndarray | None = None  # scenarios × axes: pressures, for a drag of DRAG
    ice: np.ndarray | None = None  # scenarios: its density, where that is positive
    sleeve: float = 0.0  # the thickness of ice
    axes: str = "xyz"  # what the text calls each axis; the last in use is the vertical
    charge: float = 0.0  # for each different section; like the next two, only if `priced`
    per_bar: float = 0.0
    per_joint: float = 0.0
    crossings: bool = True

    @property
    def priced(self):
        return bool(self.families[0].rates or self.families[0].tariff)

    @property
    def bars(self):
        return [(g, a, b) for g, family in enumerate(self.families) for a, b in family.bars]

    @property
    def has_rods(self):
        return any(family.tension_only for family in self.families)

    @property
    def holds(self):
        """A row for each direction in which a node is held, rigidly or by a spring."""
        holds = np.eye(self.held.size)[self.held.ravel()]
        if self.slope is None:
            return holds
        normal = self.slope / np.linalg.norm(self.slope)
        return np.vstack([holds, np.r_[np.zeros(self.held.size - len(normal)), normal]])

    @property
    def gives(self):
        """The flexibility of each of `holds`."""
        gives = np.zeros(self.held.sum()) if self.give is None else self.give[self.held]
        return gives if self.slope is None else np.r_[gives, self.slope_give]

    def free_stretches(self, lengths):
        """Scenarios × bars."""
        owner, free = [g for g, _, _ in self.bars], np.zeros((len(self.loads), len(lengths)))
        if self.heat is not None:
            free += self.heat[:, owner] * EXPANSION * lengths
        return free if self.shortenings is None else free - self.shortenings[:, owner]

    def designs(self):
        return itertools.product(*(range(len(family.areas)) for family in self.families))

    def as_written(self, vector):
        return [value for _, value in sorted(zip(self.axes, vector, strict=False))]

    def geometry(self):
        """The bars' lengths, and their elongations per unit of each displacement component."""
        rows = np.zeros((len(self.bars), *self.positions.shape))
        lengths = np.zeros(len(self.bars))
        for i, (_, a, b) in enumerate(self.bars):
            span = self.positions[b] - self.positions[a]
            lengths[i] = np.linalg.norm(span)
            rows[i, b], rows[i, a] = span / lengths[i], -span / lengths[i]
        return lengths, rows.reshape(len(lengths), -1)

    def design_of(self, result):
        """The section indices of a result in SI units."""
        areas = {g: bar.area for (g, _, _), bar in zip(self.bars, result.bars, strict=True)}
        families = enumerate(self.families)
        return [int(np.abs(np.array(f.areas) - areas[g]).argmin()) for g, f in families]

    text = text.text
    respond = analysis.respond
    judge = analysis.judge
    optimum = analysis.optimum
