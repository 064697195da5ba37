"""A model with its analysed design, in the model's units, as the writers need it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import Span, input_error
from trussdsl.limits.base import Limit
from trussdsl.limits.judge import kinds_of
from trussdsl.limits.sections import Proportions
from trussdsl.model.items import Case, Material, Model, Scenario, Vector
from trussdsl.model.queries import cases_in, directions_of
from trussdsl.problem.actions import free_stretches, gravity, nodal_loads, selfweight_factors
from trussdsl.problem.build import build_problem
from trussdsl.results.result import Result


class Spring(NamedTuple):
    node: int
    direction: Vector  # of unit length
    stiffness: float
    span: Span | None


def recipe(scenario: Scenario) -> str:
    """What a generated scenario is made of, which its name does not say."""
    return " + ".join(
        f"{factor:g} * {case.name}" + f" ({case.placing})" * bool(case.placing)
        for factor, case in scenario.terms
    )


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
        self.cases = cases_in(model.scenarios)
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
        """Those that are held rigidly."""
        held: dict[int, set[int]] = {node: set() for node in self.joints}
        for support in self.model.supports:
            if support.spring is not None:
                continue
            along = [axis for axis, value in enumerate(support.normal or ()) if value]
            if len(along) > 1:
                raise input_error(
                    f"a sloping support cannot be written for {program}", support.span
                )
            held.get(support.node, set()).update(support.axes, along)
        return {node: axes for node, axes in held.items() if axes}

    def springs(self) -> list[Spring]:
        """One for each direction of each elastic support."""
        springs, joints = [], set(self.joints)
        for support in self.model.supports:
            if support.spring is None or support.node not in joints:
                continue
            directions = directions_of(self.model, support)
            stiffness = support.spring * self.length / self.force
            springs += [Spring(support.node, d, stiffness, support.span) for d in directions]
        return springs

    def settlements(self) -> list[dict[int, Vector]]:
        """Each scenario's, as given. A support follows only in the directions that it holds."""
        model = self.model
        table = np.zeros((len(model.nodes), model.dimension, len(model.scenarios)))
        for h, scenario in enumerate(model.scenarios):
            for factor, case in scenario.terms:
                for settlement in case.settlements:
                    table[settlement.node, :, h] += np.multiply(factor, settlement.shift)
        return self.by_node(table.reshape(-1, len(model.scenarios)) / self.length)

    def free_strains(self) -> list[dict[int, float]]:
        """Each scenario's by bar, from heat and lack of fit."""
        lengths = self.problem.lengths
        table = (free_stretches(self.model, lengths).T / lengths).tolist()
        return [{bar: strain for bar, strain in enumerate(row) if strain} for row in table]

    def loads(self) -> list[dict[int, Vector]]:
        """Each scenario's forces on nodes, with those that depend on this design among them."""
        model = self.model
        if not model.scenarios:
            return []
        densities = np.array([bar.properties.material.density for bar in model.bars])
        volumes = np.array([bar.area * bar.length for bar in self.result.bars]) * self.length**3
        weights = gravity(model, self.ends, densities) @ volumes
        total = nodal_loads(model) + np.outer(weights, selfweight_factors(model))
        by_case = {id(case): self._width_forces(case) for case in self.cases if case.width_loads}
        for h, scenario in enumerate(model.scenarios if by_case else ()):
            total[:, h] += sum(factor * by_case.get(id(case), 0) for factor, case in scenario.terms)
        return self.by_node(total / self.force)

    def _width_forces(self, case: Case) -> Floats:
        """By component, in SI. Half of the wind or ice on a bar goes to either end."""
        forces = np.zeros((len(self.model.nodes), self.model.dimension))
        for load in case.width_loads:
            sized = self.result.bars[load.bar]
            stock = self.model.bars[load.bar].properties.catalogue
            shape = next((s.shape for s in stock.sections if s.name == sized.section), None)
            if shape is None:
                message = f"the load on the width of {sized.name} cannot be written"
                raise input_error(message, load.span, "give that bar a section of its catalogue")
            exposed = shape.breadth * sized.length * self.length
            forces[self.ends[load.bar]] += np.multiply(exposed / 2, load.pressure)
        return forces.ravel()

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
        if names := ", ".join(dict.fromkeys(case.name for case in self.cases if case.parts)):
            notes.append(f"{names}: only the listed placings are written, and not every pattern")
        if self.model.scenarios:
            notes.append("the static analysis is first-order, and finds no buckling")
        if selfweight_factors(self.model).any():
            notes.append("self-weight is written as nodal forces, which hold for these sections")
        if any(case.width_loads for case in self.cases):
            notes.append("loads on bars' widths are written for these sections only")
        if any(case.bar_loads or case.width_loads for case in self.cases):
            notes.append("loads on bars are written as nodal forces, so their bending is left out")
        return notes
