"""How a design bears its scenarios, bar by bar, in the model's units."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.limits.judge import TO_DECIDE, judge
from trussdsl.limits.members import ForceLimit
from trussdsl.model.items import Model
from trussdsl.problem.build import build_problem
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.designs import match_design
from trussdsl.results.result import Result

_DEFORMED_SHARE = 0.05  # of the truss's size


class Response(NamedTuple):
    """Arrays are by bar first, but for the last."""

    areas: Floats
    tension: Floats  # the true capacity, positive, like the next
    compression: Floats
    buckles: Bools
    tabulated: Bools  # its capacities are known only at its catalogue's sections
    allowed: Floats  # the highest utilisation that passes
    forces: Floats  # bars × scenarios, first-order
    uses: Floats  # bars × scenarios, by whatever force is checked
    worst_utilisation: Floats
    demands: Floats  # the force of the governing check
    bases: dict[int, str]  # where that force comes from, if it is not first-order
    displacements: Floats  # nodes × scenarios × axes

    def force(self, scenario: int | None) -> Floats:
        """The envelope is each bar's force of greatest size."""
        if not self.forces.size:
            return np.zeros(len(self.areas))
        columns = np.abs(self.forces).argmax(axis=1) if scenario is None else scenario
        return np.asarray(self.forces[np.arange(len(self.forces)), columns])

    def utilisation(self, scenario: int | None) -> Floats:
        return self.worst_utilisation if scenario is None else self.uses[:, scenario]

    def failing(self, scenario: int | None) -> Bools:
        return self.utilisation(scenario) > self.allowed * MOST_UTILISATION

    def most_deformed(self) -> int:
        return int(np.linalg.norm(self.displacements, axis=2).max(axis=0).argmax())

    def magnification(self, positions: Floats, scenario: int) -> float:
        """A round factor that makes the displacements visible."""
        most = np.linalg.norm(self.displacements[:, scenario], axis=1).max()
        size = np.ptp(positions, axis=0).max()
        return float(f"{_DEFORMED_SHARE * size / most:.1g}") if most > 1e-12 * size else 1.0


def response_of(model: Model, result: Result) -> Response:
    """It judges the design again, since a result holds only first-order forces."""
    problem = build_problem(model)
    sizes = match_design(model, problem, result).sizes
    arrays, unit = result.to_arrays(), model.units.force.size
    tension, compression = (
        capacity / problem.allowed / unit for capacity in (sizes.tension, sizes.compression)
    )
    forces = arrays["forces"]
    uses = np.maximum(forces / tension[:, None], -forces / compression[:, None]) + 0.0
    demands = np.array([bar.forces.get(bar.scenario, 0.0) for bar in result.bars])
    bases: dict[int, str] = {}
    further = judge(problem, sizes, TO_DECIDE).limits(exact=False) if problem.coded.any() else ()
    for limit in further:
        if isinstance(limit, ForceLimit):
            rows, scenarios = limit.checks(0.0)
            counted = limit.defines_the_bar(rows, scenarios)
            for row, h in zip(rows[counted].tolist(), scenarios[counted].tolist(), strict=True):
                bar = int(limit.bars[row])
                uses[bar] = np.maximum(uses[bar], limit.uses[row] * problem.allowed[bar])
                if result.bars[bar].governs == limit.name and bar not in bases:
                    working = limit.working(row, h, model.units)
                    demands[bar], bases[bar] = working.value, working.basis
    return Response(
        areas=arrays["areas"],
        tension=tension,
        compression=compression,
        buckles=sizes.buckles,
        tabulated=problem.tabulated,
        allowed=problem.allowed,
        forces=forces,
        uses=uses,
        worst_utilisation=arrays["utilisations"],
        demands=demands,
        bases=bases,
        displacements=arrays["displacements"],
    )
