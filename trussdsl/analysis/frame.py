"""An analysed design as something that may buckle: its bars turn, and stay straight."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from trussdsl.analysis.analyse import SAFE_CONTRAST, Analysis
from trussdsl.analysis.assembly import Assembly, Solver, assembly_of
from trussdsl.analysis.modes import Modes, lowest_modes
from trussdsl.analysis.stiffness import MOST_CONTRAST, contrast, factorise
from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.problem import Problem, Sparse

_RIGID = 1e9  # times the greatest force over length: a stiffer bar would only add rounding
_ROUNDING = 1e-13  # of the stiffness matrix's diagonal
_MOST_TURN = 1.0  # radians, to which a first-order rotation may be scaled up
_RUNAWAY = 100.0  # the weight of a second-order compression that rivals the first-order force
_CHUNK = 200_000  # bars × scenarios


def tangent_blocks(stiffness: Floats, directions: Floats, tautness: Floats) -> Floats:
    """Each bar's stiffness against moving one end: along it, and across it by force over length."""
    # With the bars along the last axis in memory, NumPy's loops are long, and twice as quick.
    axes = np.ascontiguousarray(directions.swapaxes(-1, -2))
    blocks = (stiffness - tautness)[..., None, None, :] * (
        axes[..., None, :] * axes[..., None, :, :]
    )
    for axis in range(directions.shape[-1]):
        blocks[..., axis, axis, :] += tautness
    return np.asarray(blocks.swapaxes(-1, -3))


def dot(first: Floats, second: Floats) -> Floats:
    """Over the last axis, which is that of space."""
    return np.asarray(np.einsum("...a,...a->...", first, second))


def across(vectors: Floats, directions: Floats) -> Floats:
    return vectors - dot(vectors, directions)[..., None] * directions


class Frame:
    """A "shift" is the movement of a bar's end from its start; the axes are bars × space.

    `area` is zero for the bars that are left out as slack.
    """

    def __init__(
        self, problem: Problem, analysis: Analysis, solve: Solver, slack: Bools | None = None
    ) -> None:
        self.problem, self.analysis, self.solve = problem, analysis, solve
        self.area = analysis.sizes.area if slack is None else analysis.sizes.area * ~slack
        self._slack = analysis.slack if slack is None else None
        self._states: dict[bytes, Frame] = {}
        self.stiffness = stiffness = problem.stiffness * self.area
        self._contrast = contrast(problem.stiffnesses(self.area))
        if self._contrast > SAFE_CONTRAST:
            tautness = np.abs(analysis.forces).max(axis=1) / problem.lengths
            softest = np.min(problem.stiffness * analysis.sizes.area)
            self.stiffness = np.minimum(stiffness, max(_RIGID * tautness.max(), softest))
        self._calm = np.zeros(problem.scenario_count)  # factors known to be far from trouble
        self._troubled = np.full(problem.scenario_count, np.inf)

    def under(self, scenario: int) -> Frame:
        """Without the bars that are slack in this scenario."""
        if self._slack is None:
            return self
        slack = self._slack.bars[:, scenario]
        if (key := slack.tobytes()) not in self._states:
            solve = factorise(self.problem, self.area * ~slack)
            self._states[key] = Frame(self.problem, self.analysis, solve, slack)
        return self._states[key]

    @cached_property
    def assembly(self) -> Assembly:
        return assembly_of(self.problem, turning=True)

    @cached_property
    def accurate(self) -> bool:
        """Whether a failed factorisation means buckling, and not rounding."""
        if self._contrast <= MOST_CONTRAST or not self.problem.freedom_count:
            return True
        return self.assembly.is_definite(self._blocks(0 * self.stiffness), _ROUNDING)

    def shifts(self, motions: Floats) -> Floats:
        """Of freedoms × any number; that number's axis comes first."""
        shifts = (self.problem.relative @ motions).T
        return np.reshape(shifts, (*motions.shape[1:], *self.problem.spans.shape))

    def gathered(self, pulls: Floats) -> Floats:
        """The loads that balance these forces on the bars' ends; the reverse of `shifts`."""
        return np.asarray(self.problem.gathering @ pulls.reshape(*pulls.shape[:-2], -1).T)

    def settled(self, scenarios: Ints | int) -> Floats:
        """The shifts that the supports' movements alone would make."""
        problem = self.problem
        moved = problem.settlements[:, scenarios].T
        if not moved.any():
            return np.zeros((*moved.shape[:-1], *problem.spans.shape))
        moved = moved.reshape(*moved.shape[:-1], *problem.positions.shape)
        return np.asarray(moved[..., problem.ends[:, 1], :] - moved[..., problem.ends[:, 0], :])

    def first_order(self, scenarios: Ints | int) -> Floats:
        return self.shifts(self.analysis.displacements[:, scenarios]) + self.settled(scenarios)

    def buckles_under(self, scenario: int, factor: float) -> bool:
        """By linear theory."""
        forces = factor * self.analysis.forces[:, scenario]
        return not self.assembly.is_definite(self.under(scenario)._blocks(forces))

    def buckling_modes(self, scenario: int, count: int, tolerance: float = 1e-8) -> Modes:
        tautness = self.analysis.forces[:, scenario] / self.problem.lengths
        loosening = tangent_blocks(0 * tautness, self.problem.directions, -tautness)
        stiffness, solve = self.under(scenario)._elastic
        matrix = self.assembly.matrix(loosening, springs=False)
        return lowest_modes(stiffness, solve, matrix, count, tolerance)

    def is_calm(self, factors: Floats) -> Bools:
        """By scenario: whether, so many times over, it seems nowhere near giving way.

        The truss must not buckle by linear theory, nor with its bars turned as first-order
        analysis says and bearing the worse of first- and second-order forces. A shallow arch
        that passes snaps through at no less than half the factor.
        """
        if not self.problem.freedom_count:
            return np.ones(len(factors), bool)
        unknown = np.flatnonzero((factors > self._calm) & (factors < self._troubled))
        parts = np.array_split(unknown, 1 + len(unknown) * len(self.stiffness) // _CHUNK)
        if self._slack:
            parts = [part[places] for part in parts for _, places in self._slack.states(part)]
        for part in parts:
            if len(part):
                calm = self.under(int(part[0]))._test(part, factors[part, None])
                self._calm[part[calm]] = factors[part[calm]]
                self._troubled[part[~calm]] = factors[part[~calm]]
        return np.asarray(factors <= self._calm)

    def _test(self, scenarios: Ints, factors: Floats) -> Bools:
        problem, assembly, stiffness = self.problem, self.assembly, self.stiffness
        turns = across(self.first_order(scenarios), problem.directions) / problem.lengths[:, None]
        first = self.analysis.forces[:, scenarios].T
        added = np.minimum(factors * self._next_order(first, turns), 0.0)
        forces = factors * (first + added)
        turns = turns * factors[:, :, None]
        squares = dot(turns, turns)
        calm: Bools = squares.max(axis=1) <= _MOST_TURN**2
        # One matrix that is less stiff than those of all the scenarios often settles it.
        softening = 2 * (np.maximum(-forces, 0) / problem.lengths + stiffness * squares).max(axis=0)
        if calm.all() and assembly.is_definite(
            tangent_blocks(stiffness - softening, problem.directions, -softening)
        ):
            return calm
        turned = (problem.directions + turns) / np.sqrt(1 + squares)[:, :, None]
        # An arch that is turned right through is stiff again. Only its forces give it away.
        runaway = np.where(-added > np.abs(first) / 2, _RUNAWAY * added, 0.0)
        for blocks in (
            tangent_blocks(stiffness, turned, forces / problem.lengths),
            self._blocks(factors * (first + runaway)),
        ):
            for h in np.flatnonzero(calm):
                calm[h] = assembly.is_definite(blocks[h])
        return calm

    def _next_order(self, forces: Floats, turns: Floats) -> Floats:
        """The forces that go with the square of the load."""
        problem, stiffness = self.problem, self.problem.stiffness * self.area
        taut = self.stiffness * problem.lengths * dot(turns, turns) / 2
        pulls = forces[:, :, None] * turns + taut[:, :, None] * problem.directions
        for _ in range(1 if self._contrast <= SAFE_CONTRAST else 3):
            change = stiffness * (problem.elongation @ self.solve(-self.gathered(pulls))).T
            taut, pulls = taut + change, pulls + change[:, :, None] * problem.directions
        return taut

    def _blocks(self, forces: Floats) -> Floats:
        return tangent_blocks(
            self.stiffness, self.problem.directions, forces / self.problem.lengths
        )

    @cached_property
    def _elastic(self) -> tuple[Sparse, Solver]:
        blocks = self._blocks(0 * self.stiffness)
        capped = self.assembly.factorise(blocks) if self._contrast > SAFE_CONTRAST else None
        return self.assembly.matrix(blocks), capped or self.solve
