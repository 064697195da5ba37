"""The length of a node's displacement, or of its displacement from another node."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from trussdsl.analysis.analyse import nodal_displacements
from trussdsl.analysis.sensitivity import area_slopes
from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Limit, Working, share_of, tidy
from trussdsl.model.items import TotalDisplacementLimit, Units
from trussdsl.problem.problem import Problem

_GROUND = -1  # in place of a node to measure from


class TotalDisplacement(Limit):
    """A row is a node, and the node that it is measured from."""

    name = "displacement total"

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.loaded and any(isinstance(r, TotalDisplacementLimit) for r in problem.rules)

    @staticmethod
    def with_implied(problem: Problem) -> Problem:
        """No component is longer than its vector."""
        limits, dimension = problem.nodal_limits.copy(), problem.positions.shape[1]
        by_node = limits[: problem.positions.size].reshape(-1, dimension, problem.scenario_count)
        for (node, origin), most in _limits(problem).items():
            if origin == _GROUND:
                by_node[node] = np.minimum(by_node[node], most)
        return replace(problem, nodal_limits=limits)

    def _read(self) -> None:
        problem = self.problem
        limits = _limits(problem)
        self._pairs, self._limits = np.array(list(limits)), np.array(list(limits.values()))
        moved = nodal_displacements(problem, self.analysis)
        moved = np.concatenate([moved, 0 * moved[:1]])  # the ground comes last
        self._vectors = moved[self._pairs[:, 0]] - moved[self._pairs[:, 1]]
        self._lengths = np.linalg.norm(self._vectors, axis=1)
        self.uses = self._lengths / self._limits

    def worst_scenarios(self, rows: Ints) -> Ints:
        limited = np.isfinite(self._limits[rows])
        return np.asarray(np.where(limited, self.uses[rows], -1.0).argmax(axis=1))

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        problem, checks = self.problem, np.arange(len(rows))
        scale = np.maximum(self._lengths[rows, scenarios], 1e-300) * self._limits[rows, scenarios]
        along = self._vectors[rows, :, scenarios] / scale[:, None]
        loads = np.zeros((len(problem.positions) + 1, along.shape[1], len(rows)))
        loads[self._pairs[rows, 0], :, checks] += along
        loads[self._pairs[rows, 1], :, checks] -= along
        by_motion = problem.basis.T @ loads[:-1].reshape(-1, len(rows))
        return area_slopes(problem, self.analysis, self.specimen.solve, scenarios, None, by_motion)

    def working(self, row: int, scenario: int, units: Units) -> Working:
        nodes = self.problem.labels.nodes
        name = " from ".join(nodes[node] for node in self._pairs[row] if node != _GROUND)
        moved = float(self._lengths[row, scenario]) / units.length.size
        most = tidy(self._limits[row, scenario] / units.length.size)
        numbers = share_of(moved, most, units.length.name)
        return Working(self.name, name, moved, most, f"node {name}, {self.name}", numbers)


def _limits(problem: Problem) -> dict[tuple[int, int], Floats]:
    """By scenario, for each node and the node that it is measured from."""
    limits: dict[tuple[int, int], Floats] = {}
    for rule in problem.rules:
        if isinstance(rule, TotalDisplacementLimit):
            most = np.where(problem.among(rule.scenarios), rule.value, np.inf)
            origin = _GROUND if rule.origin is None else rule.origin
            for node in rule.nodes or np.unique(problem.ends).tolist():
                limits[node, origin] = np.minimum(limits.get((node, origin), most), most)
    return limits
