"""A model with its analysed design, in the model's units, as the writers need it."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import input_error
from trussdsl.limits.base import Limit
from trussdsl.limits.judge import kinds_of
from trussdsl.limits.sections import Proportions
from trussdsl.model.items import Material, Model, Vector
from trussdsl.problem.actions import gravity, nodal_loads, selfweight_factors
from trussdsl.problem.build import build_problem
from trussdsl.results.result import Result


class SizedTruss:
    def __init__(self, model: Model, result: Result) -> None:
        self.model, self.result = model, result
        self.length, self.force = model.units.length.size, model.units.force.size
        self.stress = self.force / self.length**2
        self.positions: list[Vector] = [
            tuple(value / self.length for value in node.position) for node in model.nodes
        ]
        self.ends = np.array([(bar.start, bar.end) for bar in model.bars])
        self.joints: list[int] = np.unique(self.ends).tolist()  # the nodes that a bar meets
        self.problem = build_problem(model)
        self.verdict = "This design meets every limit."
        if not result.feasible:
            kinds = ", ".join(dict.fromkeys(limit.kind for limit in result.violations))
            self.verdict = f"THIS DESIGN FAILS ITS CHECK: {kinds}."
        if model.scenarios and not model.stability:
            self.verdict += " Its stability as a whole is NOT checked."

    def consistent_density(self, material: Material) -> float:
        """In force·s²/length⁴, as programs without units need it."""
        return material.density * self.length**4 / self.force

    def consistent_masses(self) -> dict[int, float]:
        """By node, in force·s²/length."""
        masses = (self.problem.masses * self.length / self.force).tolist()
        return {node: masses[node] for node in self.joints if masses[node]}

    def held_axes(self, program: str) -> dict[int, set[int]]:
        held: dict[int, set[int]] = {node: set() for node in self.joints}
        for support in self.model.supports:
            along = [axis for axis, value in enumerate(support.normal or ()) if value]
            if len(along) > 1:
                raise input_error(
                    f"a sloping support cannot be written for {program}", support.span
                )
            held.get(support.node, set()).update(support.axes, along)
        return {node: axes for node, axes in held.items() if axes}

    def loads(self) -> list[dict[int, Vector]]:
        """Each scenario's forces on nodes, with this design's own weight among them."""
        model = self.model
        if not model.scenarios:
            return []
        densities = np.array([bar.properties.material.density for bar in model.bars])
        volumes = np.array([bar.area * bar.length for bar in self.result.bars]) * self.length**3
        weights = gravity(model, self.ends, densities) @ volumes
        total = nodal_loads(model) + np.outer(weights, selfweight_factors(model))
        return self.by_node(total / self.force)

    def by_node(self, table: Floats) -> list[dict[int, Vector]]:
        """The vectors that are not zero, of a table with a column for each scenario."""
        columns = table.T.reshape(table.shape[1], -1, self.model.dimension).tolist()
        return [{i: tuple(column[i]) for i in self.joints if any(column[i])} for column in columns]

    def unwritten_limits(self, but: tuple[type[Limit], ...] = ()) -> list[str]:
        """A note that names them, if there are any."""
        if not self.problem.misproportion.any():
            but += (Proportions,)
        names = [kind.name for kind in kinds_of(self.problem) if not issubclass(kind, but)]
        return [f"these limits are not written: {', '.join(names)}"] * bool(names)

    def unwritten_masses(self) -> list[str]:
        count = len(self.consistent_masses())
        return [f"the masses at {count:,} node(s) are not written"] * bool(count)

    def analysis_notes(self) -> list[str]:
        notes = self.unwritten_limits()
        if self.model.scenarios:
            notes.append("the static analysis is first-order, and finds no buckling")
        if selfweight_factors(self.model).any():
            notes.append("self-weight is written as nodal forces, which hold for these sections")
        return notes
