"""The scaled columns and rows of equilibrium and displacement that formulations share."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.model.items import AXES
from trussdsl.problem.problem import Problem, Sparse
from trussdsl.program.builder import Builder
from trussdsl.program.program import Names

_STIFFEST = 100.0  # times the typical bar


class Statics:
    """Forces count in `force_unit` and displacements in `length_unit`, both near their size."""

    def __init__(self, builder: Builder, problem: Problem) -> None:
        self.builder, self.problem = builder, problem
        # A bar too strong for its load must not put huge numbers into the matrix.
        weakest = float(np.median(problem.tension[:, 0]))
        self.force_unit = max(float(np.abs(problem.loads).max(initial=0.0)), 0.01 * weakest)
        self.stress_unit = problem.tension[:, -1] / problem.areas[problem.group, -1]  # by bar
        self.length_unit = float(np.median(self.stress_unit / problem.stiffness))

    def names(self, stem: str, items: Callable[[], Sequence[str]]) -> Names:
        """Names for a table of items × scenarios."""
        scenarios = self.problem.labels.scenarios
        return lambda: [f"{stem}({item},{scenario})" for item in items() for scenario in scenarios]

    def bar_names(self, stem: str, bars: Ints | None = None) -> Names:
        labels = self.problem.labels.bars
        return self.names(stem, lambda: labels if bars is None else [labels[i] for i in bars])

    def equalities(self, names: Names, values: Floats) -> Ints:
        return self.builder.rows(names, values, values)

    def forces(self, lower: Floats | float = -np.inf, upper: Floats | float = np.inf) -> Ints:
        """Columns, bars × scenarios, held in equilibrium with the loads."""
        problem, unit = self.problem, self.force_unit
        zero = np.zeros((problem.bar_count, problem.scenario_count))
        q = self.builder.columns(self.bar_names("q"), (zero + lower) / unit, (zero + upper) / unit)
        self._balance = self.equalities(self.names("balance", self._freedoms), problem.loads / unit)
        self._add_product(self._balance, problem.equilibrium, q, np.ones(problem.freedom_count))
        return q

    def carry_weight(self, areas: Ints, area_unit: Floats) -> None:
        """Adds the groups' weight to the loads of `forces`, given the columns of their areas."""
        entries = self.problem.group_gravity.tocoo()
        weight = entries.data * area_unit[entries.col] / self.force_unit
        rows, columns = self._balance[entries.row], areas[entries.col, None]
        self.builder.add(rows, columns, -np.outer(weight, self.problem.selfweight))

    def displacements(self) -> Ints:
        """Columns, freedoms × scenarios, within the displacement limits."""
        problem = self.problem
        gauges = problem.gauges
        least, most = ((s * problem.limits - problem.offsets) / self.length_unit for s in (-1, 1))
        # A component that is a freedom itself needs only bounds; at a support it needs a row.
        direct = (np.diff(gauges.indptr) == 1) & (gauges.sum(axis=1) == 1)
        direct &= problem.gauged < problem.positions.size
        lower, upper = np.full(problem.loads.shape, -np.inf), np.full(problem.loads.shape, np.inf)
        lower[gauges[direct].indices], upper[gauges[direct].indices] = least[direct], most[direct]
        u = self.builder.columns(self.names("u", self._freedoms), lower, upper)
        others = np.flatnonzero(~direct).tolist()
        names = self.names("limit", lambda: [",".join(problem.gauge_label(j)) for j in others])
        rows = self.builder.rows(names, least[~direct], most[~direct])
        self._add_product(rows, gauges[~direct], u, np.ones(len(rows)))
        return u

    def hooke(self, u: Ints, stresses: Ints, bars: Ints) -> None:
        """Rows that make each bar's stress, the sum of its rows of `stresses`, fit `u`."""
        problem = self.problem
        scale = problem.stiffness * self.length_unit / self.stress_unit
        # A rigid link's row says that it does not stretch, not that its stress is huge.
        damping = np.minimum(_STIFFEST / scale, 1.0)
        imposed = problem.misfit * (damping * scale / self.length_unit)[:, None]
        rows = self.equalities(self.bar_names("hooke"), imposed)
        self._add_product(rows, problem.elongation, u, damping * scale)
        self.builder.add(rows[bars], stresses, -damping[bars, None])

    def _add_product(self, rows: Ints, matrix: Sparse, columns: Ints, row_scale: Floats) -> None:
        entries = matrix.tocoo()
        values = entries.data * row_scale[entries.row]
        self.builder.add(rows[entries.row], columns[entries.col], values[:, None])

    def _freedoms(self) -> list[str]:
        by_freedom = self.problem.basis.tocsc()
        components = by_freedom.indices[by_freedom.indptr[:-1]]
        nodes, axes = np.divmod(components, self.problem.positions.shape[1])
        names = self.problem.labels.nodes
        return [f"{names[node]},{AXES[axis]}" for node, axis in zip(nodes, axes, strict=True)]
