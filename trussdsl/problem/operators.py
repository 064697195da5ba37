"""The matrices and vectors that follow from a problem's arrays, each made when first needed."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.model.items import AXES
from trussdsl.problem.sharing import by_skeleton
from trussdsl.problem.tables import Sparse, Tables


class Operators(Tables):
    @by_skeleton
    def differences(self) -> Sparse:
        """Bars × nodes: a bar's end minus its start."""
        bars = self.bar_count
        entries = np.tile([-1.0, 1.0], bars), (np.repeat(np.arange(bars), 2), self.ends.ravel())
        return sparse.csr_array(entries, shape=(bars, len(self.positions)))

    @by_skeleton
    def spans(self) -> Floats:
        """Bars × axes."""
        return self.positions[self.ends[:, 1]] - self.positions[self.ends[:, 0]]

    @by_skeleton
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.spans, axis=1))

    @by_skeleton
    def directions(self) -> Floats:
        return self.spans / self.lengths[:, None]

    @by_skeleton
    def relative(self) -> Sparse:
        """Each bar's axes × freedoms: how displacements move its end from its start."""
        axes = sparse.eye_array(self.positions.shape[1])
        return sparse.csr_array(sparse.kron(self.differences, axes, "csr") @ self.basis)

    @by_skeleton
    def gathering(self) -> Sparse:
        return sparse.csr_array(self.relative.T)

    @by_skeleton
    def equilibrium(self) -> Sparse:
        """Freedoms × bars: `equilibrium @ forces == loads`."""
        return sparse.csr_array(self.basis.T @ self.incidence)

    @by_skeleton
    def elongation(self) -> Sparse:
        """Bars × freedoms: how displacements lengthen the bars."""
        return sparse.csr_array(self.equilibrium.T)

    @by_skeleton
    def halves(self) -> Sparse:
        """Components × each bar's axes: half of a bar's load goes to either end."""
        axes = sparse.eye_array(self.positions.shape[1])
        return sparse.csr_array(sparse.kron(abs(self.differences).T / 2, axes, "csr"))

    @by_skeleton
    def spring_stretch(self) -> Sparse:
        """Springs × freedoms."""
        rows = (
            self.springs.directions if self.springs else sparse.csr_array((0, self.basis.shape[0]))
        )
        return sparse.csr_array(rows @ self.basis)

    @by_skeleton
    def grounding(self) -> Sparse:
        """Freedoms × freedoms: the springs' part of the stiffness matrix."""
        stretch = self.spring_stretch
        return sparse.csr_array(stretch.T @ (stretch * self.spring_stiffness[:, None]))

    @cached_property
    def elastic(self) -> tuple[Sparse, Sparse, Floats]:
        """`elongation`, `equilibrium` and `misfit`, with the springs after the bars."""
        if self.springs is None:
            return self.elongation, self.equilibrium, self.misfit
        stretch = sparse.csr_array(sparse.vstack([self.elongation, self.spring_stretch]))
        return stretch, sparse.csr_array(stretch.T), np.vstack([self.misfit, self.springs.shifts])

    def stiffnesses(self, area: Floats) -> Floats:
        """Of the bars, then the springs."""
        axial = self.stiffness * area
        return np.concatenate([axial, self.springs.stiffness]) if self.springs else axial

    @cached_property
    def loads(self) -> Floats:
        """Freedoms × scenarios."""
        return np.asarray(self.basis.T @ self.nodal_loads)

    @cached_property
    def group_gravity(self) -> Sparse:
        """Freedoms × groups: the weight of a unit of area."""
        return sparse.csr_array(self.basis.T @ self.gravity @ self.membership.T)

    @cached_property
    def misfit(self) -> Floats:
        """Bars × scenarios: a bar's force is its stiffness times its elongation less this."""
        return np.asarray(self.expansion - self.incidence.T @ self.settlements)

    @cached_property
    def _readings(self) -> Sparse:
        """The rows of `nodal_limits` × components."""
        own = sparse.eye_array(self.positions.size, format="csr")
        return sparse.vstack([own, own[self.drifts[:, 0]] - own[self.drifts[:, 1]]], "csr")

    @cached_property
    def gauged(self) -> Ints:
        """The "gauges": the rows of `nodal_limits` that can move, and have a limit."""
        limited = np.flatnonzero(np.isfinite(self.nodal_limits).any(axis=1))
        moves = (np.diff(self.basis.indptr) > 0) | self.settlements.any(axis=1)
        return np.asarray(limited[abs(self._readings[limited]) @ moves > 0])

    @cached_property
    def gauges(self) -> Sparse:
        """Gauges × freedoms."""
        return sparse.csr_array(self._readings[self.gauged] @ self.basis)

    @cached_property
    def offsets(self) -> Floats:
        """Gauges × scenarios: the part of their displacement that is settlement."""
        return np.asarray(self._readings[self.gauged] @ self.settlements)

    @cached_property
    def limits(self) -> Floats:
        """Gauges × scenarios."""
        return self.nodal_limits[self.gauged]

    def gauge_label(self, gauge: int) -> tuple[str, str]:
        """Its node, or its two nodes, and its axis."""
        row, dimension = int(self.gauged[gauge]), self.positions.shape[1]
        components = [row] if row < self.positions.size else self.drifts[row - self.positions.size]
        nodes = (self.labels.nodes[component // dimension] for component in components)
        return " from ".join(nodes), AXES[components[0] % dimension]

    def at_least_as_strict(self, scenario: int, others: Ints) -> Bools:
        """Which of the others have every limit of this one, or tighter ones."""
        tighter = (self.limits[:, others] <= self.limits[:, [scenario]]).all(axis=0)
        return np.asarray(tighter & (self.strength[others] >= self.strength[scenario]))

    @property
    def actions(self) -> Floats:
        """All that acts on the truss, by scenario. Without rods, any response is linear in it."""
        exposed = [self.exposure.loads.toarray()] if self.exposure else []
        return np.vstack([self.loads, self.selfweight, self.elastic[2], self.offsets, *exposed])

    @property
    def plain(self) -> Bools:
        """The scenarios that are only loads, and those independent of the design."""
        return np.asarray(~self.actions[self.freedom_count :].any(axis=0))

    @cached_property
    def membership(self) -> Sparse:
        """Groups × bars: sums a quantity over each group's bars."""
        bars = np.arange(self.bar_count)
        return sparse.csr_array((np.ones(self.bar_count), (self.group, bars)))

    @cached_property
    def ungrouped(self) -> bool:
        """Whether a table by bar is one by group."""
        return np.array_equal(self.group, np.arange(self.bar_count))

    @cached_property
    def group_mass(self) -> Floats:
        """Each group's mass per unit of area."""
        return np.asarray(self.membership @ self.mass)

    def group_maximum(self, values: Floats) -> Floats:
        """The largest of a quantity by bar (first axis) over each group."""
        members = self.membership
        if self.group_count == self.bar_count:
            return np.asarray(values[members.indices])
        return np.asarray(np.maximum.reduceat(values[members.indices], members.indptr[:-1]))
