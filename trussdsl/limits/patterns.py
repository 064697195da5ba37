"""A patterned load acts wherever it is worst, which need not be where any scenario lists it."""

from __future__ import annotations

from abc import abstractmethod
from weakref import WeakKeyDictionary

import numpy as np

from trussdsl.analysis.patterns import Influence
from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Findings, Limit, Specimen, Working, share_of, tidy
from trussdsl.limits.members import ForceLimit
from trussdsl.model.items import TotalDisplacementLimit, Units
from trussdsl.phrases import some
from trussdsl.problem.problem import MOST_UTILISATION, Problem

_ROUNDING = 1e-10  # of a utilisation
_MOST_NAMED = 12  # nodes
# Placings of one combination tie for the worst pattern. A trace of its own value picks one.
LIKENESS = 1e-12

_shared: WeakKeyDictionary[Specimen, Influence] = WeakKeyDictionary()


def influence_on(specimen: Specimen) -> Influence:
    if specimen not in _shared:
        _shared[specimen] = Influence(specimen.problem, specimen.analysis, specimen.solve)
    return _shared[specimen]


class PatternLimit(Limit):
    """The rows are each response at its greatest, and then each at its least."""

    values: Floats

    @abstractmethod
    def _responses(self) -> tuple[Floats, Floats, Floats]:
        """By scenario and by part; and, by row, the utilisation for a unit of response."""

    def _read(self) -> None:
        self._influence = influence_on(self.specimen)
        self.accurate = self._influence.analysis.accurate
        listed, by_part, self._rates = self._responses()
        greatest, least = self._influence.extremes(listed, by_part)
        self._listed, self._by_part = listed, np.vstack([by_part, -by_part])
        self.values = np.vstack([np.maximum(greatest, 0.0), np.minimum(least, 0.0)])
        self.uses = self.values * self._rates

    def worst_scenarios(self, rows: Ints) -> Ints:
        rates, listed = self._rates[rows], self._listed[rows % len(self._listed)]
        ranks = self.uses[rows] + LIKENESS * listed * rates
        return np.asarray(np.where(rates != 0, ranks, -np.inf).argmax(axis=1))

    def checks(self, least: float) -> tuple[Ints, Ints]:
        """Only where the pattern is worse than every listed placing, or it alone fails."""
        rows, scenarios = super().checks(least)
        listed = (np.vstack([self._listed] * 2) * self._rates).max(axis=1, initial=0.0)[rows]
        uses = self.uses[rows, scenarios]
        alone = (uses > MOST_UTILISATION) & (listed <= MOST_UTILISATION)
        worse = (uses > listed + _ROUNDING) | alone
        return rows[worse], scenarios[worse]

    def most_used(self, count: int) -> tuple[Ints, Ints]:
        """Each row once, since all placings of one combination have the same worst pattern."""
        rows, scenarios = super().checks(0.0)
        return rows[:count], scenarios[:count]

    def _changes(self, rows: Ints, scenarios: Ints) -> Floats:
        return self._influence.changes(self._by_part[rows], scenarios)

    def _pattern(self, row: int, scenario: int) -> str:
        assert self.problem.patterns
        nodes: dict[str, dict[str, None]] = {}
        for part in self._influence.acting(self._by_part[row], scenario).tolist():
            case, node = self.problem.patterns.labels[part]
            nodes.setdefault(case, {})[node] = None
        places = [f"{case} at {some([*at], _MOST_NAMED)}" for case, at in nodes.items()]
        return f"in place of the listed pattern: {'; '.join(places) or 'no patterned load'}"


class PatternForces(PatternLimit, ForceLimit):
    name = "pattern"

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.patterns is not None

    def _responses(self) -> tuple[Floats, Floats, Floats]:
        sizes = self.analysis.sizes
        self.bars = np.tile(np.arange(self.problem.bar_count), 2)
        rates = self.problem.strength / np.r_[sizes.tension, -sizes.compression][:, None]
        return self.analysis.forces, self._influence.analysis.forces, rates

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        by_force = np.zeros((self.problem.bar_count, len(rows)))
        by_force[self.bars[rows], np.arange(len(rows))] = self._rates[rows, scenarios]
        return self._influence.area_slopes(scenarios, self._changes(rows, scenarios), by_force)

    def working(self, row: int, scenario: int, units: Units) -> Working:
        working = super().working(row, scenario, units)
        sense = "tension" if working.value > 0 else "compression"
        return working._replace(
            subject=f"bar {working.name}, {sense} by the worst pattern",
            basis="; ".join(filter(None, [self._pattern(row, scenario), working.basis])),
        )

    def findings(self, units: Units) -> Findings:
        problem = self.problem
        listed_only = [
            *["stability"] * problem.stability,
            *["second-order and bracing forces"] * bool(problem.imperfections),
            *["total displacements"]
            * any(isinstance(rule, TotalDisplacementLimit) for rule in problem.rules),
            "joints",
            "bending",
        ]
        return Findings(
            unchecked=(f"patterns beyond the listed placings ({'; '.join(listed_only)})",)
        )


class PatternDisplacement(PatternLimit):
    name = "pattern displacement"

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.patterns is not None and len(problem.gauged) > 0

    def _responses(self) -> tuple[Floats, Floats, Floats]:
        problem = self.problem
        by_part = problem.gauges @ self._influence.analysis.displacements
        return self.analysis.gauge_values, by_part, 1 / np.vstack([problem.limits, -problem.limits])

    def slopes(self, rows: Ints, scenarios: Ints) -> Floats:
        gauges = self.problem.gauges[rows % len(self._listed)].toarray().T
        by_motion, changes = gauges * self._rates[rows, scenarios], self._changes(rows, scenarios)
        return self._influence.area_slopes(scenarios, changes, None, by_motion)

    def working(self, row: int, scenario: int, units: Units) -> Working:
        gauge = row % len(self._listed)
        name, axis = self.problem.gauge_label(gauge)
        moved = float(self.values[row, scenario]) / units.length.size
        most = tidy(self.problem.limits[gauge, scenario] / units.length.size)
        kind, numbers = f"displacement {axis}", share_of(moved, most, units.length.name)
        subject = f"node {name}, {kind} by the worst pattern"
        return Working(kind, name, moved, most, subject, numbers, self._pattern(row, scenario))
