"""Displacements along an axis, of a node or of one node from another."""

from __future__ import annotations

import numpy as np

from trussdsl.analysis.sensitivity import area_slopes
from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Limit, Working, share_of, tidy
from trussdsl.model.items import Units
from trussdsl.problem.problem import Problem


class Displacement(Limit):
    name = "displacement"
    exact = True
    values: Floats

    @staticmethod
    def applies(problem: Problem) -> bool:
        return len(problem.gauged) > 0

    def _read(self) -> None:
        self.uses, self.values = self.analysis.gauge_utilisation, self.analysis.gauge_values

    def worst_scenarios(self, rows: Ints) -> Ints:
        limited = np.isfinite(self.problem.limits[rows])
        return np.asarray(np.where(limited, self.uses[rows], -1.0).argmax(axis=1))

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        problem = self.problem
        sense = np.sign(self.values[rows, scenarios]) / problem.limits[rows, scenarios]
        by_motion = problem.gauges[rows].toarray().T * sense
        return area_slopes(problem, self.analysis, self.specimen.solve, scenarios, None, by_motion)

    def working(self, row: int, scenario: int, units: Units) -> Working:
        name, axis = self.problem.gauge_label(row)
        moved = float(self.values[row, scenario]) / units.length.size
        most = tidy(self.problem.limits[row, scenario] / units.length.size)
        kind, numbers = f"displacement {axis}", share_of(moved, most, units.length.name)
        return Working(kind, name, moved, most, f"node {name}, {kind}", numbers)
