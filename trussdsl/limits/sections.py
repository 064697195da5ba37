"""What the sections must be whatever the loads: well proportioned, and not too many."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Limit, Working
from trussdsl.model.items import Units
from trussdsl.problem.capacities import FAULTS
from trussdsl.problem.problem import Problem


class _OfSections(Limit):
    exact = by_sections = True
    by_scenario = False
    notable = np.inf

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        """It changes only in steps."""
        return np.zeros((self.problem.bar_count, len(rows)))


class Proportions(_OfSections):
    name = "proportions"

    @staticmethod
    def applies(problem: Problem) -> bool:
        return True

    def _read(self) -> None:
        self.uses = self.analysis.sizes.misproportion[:, None]

    def working(self, row: int, scenario: int, units: Units) -> Working:
        name, kind = self.problem.labels.bars[row], FAULTS[self.analysis.sizes.fault[row]]
        return Working(kind, name, float(self.uses[row, 0]), 1, f"bar {name}, {kind}")


class Variety(_OfSections):
    name = "sections"

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.most_kinds is not None

    def _read(self) -> None:
        self._used, self._most = (
            len(np.unique(self.analysis.sizes.kind)),
            self.problem.most_kinds or 1,
        )
        self.uses = np.array([[self._used / self._most]])

    def working(self, row: int, scenario: int, units: Units) -> Working:
        subject = f"{self._used} different sections of {self._most}"
        return Working(self.name, "", self._used, self._most, subject)
