"""A sizing problem, and the narrower ones that can be made of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.designs import BY_BAR, Design, Designs, Sizes
from trussdsl.problem.sharing import shared_rows
from trussdsl.problem.tables import Exposure, Labels, Sparse, Springs

__all__ = [
    "MOST_UTILISATION", "Design", "Exposure", "Labels", "Problem", "Sizes", "Sparse", "Springs",
]  # fmt: skip

MOST_UTILISATION = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Problem(Designs):
    """Its fields are those of `Tables`."""

    @cached_property
    def on_rigid_supports(self) -> Problem:
        """Forces in equilibrium on the springs are in equilibrium in this problem too."""
        if self.springs is None:
            return self
        return replace(self, basis=self.springs.rigid_basis, springs=None)

    def combined(self, shares: Floats | Sparse, like: Ints) -> Problem:
        """Each column of `shares` combines the scenarios into one with the limits of `like`."""
        names = tuple(self.labels.scenarios[h] for h in like)
        springs, exposure = self.springs, self.exposure
        return replace(
            self,
            springs=springs and springs._replace(shifts=springs.shifts @ shares),
            exposure=exposure
            and exposure._replace(loads=sparse.csr_array(exposure.loads @ shares)),
            labels=replace(self.labels, scenarios=names),
            nodal_loads=self.nodal_loads @ shares,
            settlements=self.settlements @ shares,
            expansion=self.expansion @ shares,
            selfweight=self.selfweight @ shares,
            strength=self.strength[like],
            origin=self.origin[like],
            shares=sparse.csr_array(self.shares @ shares),
            nodal_limits=self.nodal_limits[:, like],
        )

    def with_scenarios(self, kept: Ints) -> Problem:
        if len(kept) == self.scenario_count:
            return self
        picked = np.ones(len(kept)), (kept, np.arange(len(kept)))
        shape = self.scenario_count, len(kept)
        return self.combined(sparse.csr_array(picked, shape=shape), kept)

    def restricted(self, allowed: Bools) -> tuple[Problem, Ints]:
        """With only some sections, at least one a group; and where those were in the tables."""
        counts = allowed.sum(axis=1)
        places = np.minimum(np.arange(counts.max()), counts[:, None] - 1)
        old = np.take_along_axis(np.argsort(~allowed, axis=1, kind="stable"), places, axis=1)
        by_group = ("areas", "kinds", "prices") if np.ndim(self.prices) else ("areas", "kinds")
        tables: dict[str, Any] = {
            name: shared_rows(np.take_along_axis(getattr(self, name), places, axis=1))
            for names, places in ((by_group, old), (BY_BAR, old[self.group]))
            for name in names
        }
        sections = tuple(
            tuple(names[k] for k in row[:count])
            for names, row, count in zip(self.labels.sections, old.tolist(), counts, strict=True)
        )
        labels = replace(self.labels, sections=sections)
        return replace(self, labels=labels, counts=counts, **tables), old

    def tightened(self, margin: float) -> Problem:
        """With every capacity and limit smaller by this share."""
        names = ("tension", "compression", "squash", "euler", "nodal_limits")
        curves = tuple(curve._replace(share=curve.share * (1 - margin)) for curve in self.curves)
        tables: dict[str, Any] = {name: getattr(self, name) * (1 - margin) for name in names}
        return replace(self, curves=curves, **tables)
