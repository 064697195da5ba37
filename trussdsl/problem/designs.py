"""What a choice of sections weighs, costs and can bear."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.operators import Operators

# A section index for each group. A bar outside any group is a group of its own.
Design: TypeAlias = Ints

BY_BAR = ("tension", "compression", "buckles", "misproportion", "fault")


class Sizes(NamedTuple):
    """Each bar's area and the forces it can bear, both positive."""

    area: Floats
    tension: Floats
    compression: Floats
    buckles: Bools
    misproportion: Floats
    fault: Ints
    kind: Ints  # equal for equal sections
    price: Floats | float = 1.0  # of a unit of mass
    breadth: Floats | None = None  # if any load depends on it


class Designs(Operators):
    @cached_property
    def costs(self) -> Floats:
        """Groups × sections."""
        costs: Floats = self.group_mass[:, None] * self.areas
        costs *= self.prices
        return costs

    @cached_property
    def highest_cost(self) -> float:
        """No design costs more."""
        return self._cost_of_bars(self.costs.argmax(axis=1)) + self.charge * self.group_count

    @cached_property
    def _costs_rise(self) -> bool:
        return np.ndim(self.prices) == 0 or bool((self.costs[:, 1:] >= self.costs[:, :-1]).all())

    @cached_property
    def stocked(self) -> Bools:
        """Groups × sections: false in the padding."""
        return np.arange(self.areas.shape[1]) < self.counts[:, None]

    def group_areas(self, design: Design) -> Floats:
        return self.areas[np.arange(self.group_count), design]

    def weight(self, design: Design) -> float:
        return float(self.group_mass @ self.group_areas(design))

    def group_costs(self, design: Design) -> Floats:
        return self.costs[np.arange(self.group_count), design]

    def cost(self, design: Design) -> float:
        if not self.charge:
            return self._cost_of_bars(design)
        kinds = np.unique(self.kinds[np.arange(self.group_count), design])
        return self._cost_of_bars(design) + self.charge * len(kinds)

    def _cost_of_bars(self, design: Design) -> float:
        return float(self.group_mass @ (self.group_areas(design) * self._group_prices(design)))

    def _group_prices(self, design: Design) -> Floats:
        return np.broadcast_to(self.prices, self.areas.shape)[np.arange(self.group_count), design]

    def cheapest(self, allowed: Bools) -> Design:
        """Of each group's allowed sections; its first, if it has none."""
        if self._costs_rise:  # several times as fast
            return np.asarray(allowed.argmax(axis=1))
        return np.asarray(np.where(allowed, self.costs, np.inf).argmin(axis=1))

    def sizes(self, design: Design) -> Sizes:
        chosen = np.arange(self.bar_count), design[self.group]
        area, kind = self.areas[self.group, chosen[1]], self.kinds[self.group, chosen[1]]
        tables = {name: getattr(self, name)[chosen] for name in BY_BAR}
        breadth = self.exposure.breadths[kind] if self.exposure else None
        price = self._group_prices(design)[self.group]
        return Sizes(area, kind=kind, price=price, breadth=breadth, **tables)
