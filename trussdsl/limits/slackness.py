"""What is left of the truss once its tension-only bars go slack must be no mechanism."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Findings, Limit, Working
from trussdsl.model.items import Units
from trussdsl.phrases import some
from trussdsl.problem.problem import Problem

_FAILED = 1000.0  # a mechanism has no utilisation, but is worse than any usual overload
_MOST_NAMED = 6


class Slackness(Limit):
    name = "mechanism"
    exact = True  # the analysis has found it out already, so no search leaves it aside
    notable = np.inf

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.rods is not None

    @staticmethod
    def survives_mixing(problem: Problem) -> bool:
        return False

    def _read(self) -> None:
        assert self.analysis.slack
        self._loose = self.analysis.slack.loose
        self.uses = np.where(self._loose.any(axis=0, keepdims=True), _FAILED, 0.0)

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        return np.zeros((self.problem.bar_count, len(rows)))

    def checks(self, least: float) -> tuple[Ints, Ints]:
        """Each scenario that fails."""
        scenarios = np.flatnonzero(self.uses[0] > max(least, 0.0))
        return 0 * scenarios, scenarios

    def working(self, row: int, scenario: int, units: Units) -> Working:
        names = [self.problem.labels.bars[bar] for bar in np.flatnonzero(self._loose[:, scenario])]
        listed = some(names, _MOST_NAMED)
        basis = (
            "add a bar that stays taut, prestress the rods with `shorten`, or add the sideways "
            "load that stands for imperfections"
        )
        numbers = f"nothing holds the truss with {listed} slack"
        return Working(self.name, names[0], _FAILED, 1.0, "a mechanism", numbers, basis)

    def findings(self, units: Units) -> Findings:
        notices = (
            "a scenario that leaves a mechanism has no forces: "
            "those shown for it are of tension-only bars that can push",
        )
        unchecked = (
            "sag of tension-only bars, and their going slack or taut by second-order effects",
        )
        return Findings(notices=notices if self._loose.any() else (), unchecked=unchecked)
