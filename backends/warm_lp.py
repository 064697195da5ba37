"""A linear program that HiGHS solves again and again, from its last basis, as it changes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats
from trussdsl.backends.highs import load, start
from trussdsl.program.program import Program

_SETTINGS = {"output_flag": False, "threads": 1, "presolve": "off", "solver": "simplex"}
_ROUNDING = 1e-10  # of the terms that a bound is summed from
_SLICE = 0.1  # of counted work


class Solved(NamedTuple):
    """The bound is worked out from the duals, so it holds however inexact they are.

    It is infinite for a program proven infeasible. Moving a column away from the bound that
    its reduced cost favours raises the bound at that rate.
    """

    bound: float
    solution: Floats | None
    duals: Floats
    reduced: Floats
    finished: bool = True


class WarmLp:
    """Integrality is ignored. Every column needs finite bounds."""

    def __init__(self, program: Program) -> None:
        import highspy

        self.cost, self.lower, self.upper = program.cost, program.lower, program.upper
        self._transposed = sparse.csc_array(program.matrix.T)
        self._row_lower, self._row_upper = program.row_lower, program.row_upper
        self._columns = np.arange(len(self.cost), dtype=np.int32)
        self._highs = highspy.Highs()
        for key, value in _SETTINGS.items():
            self._highs.setOptionValue(key, value)
        load(self._highs, program, np.zeros(len(self.cost), bool))
        self.work = 0.0  # counted, in about seconds

    def set_cost(self, cost: Floats) -> None:
        self.cost = cost
        self._highs.changeColsCost(len(cost), self._columns, cost)
        self._highs.setOptionValue("simplex_strategy", 4)  # primal: the basis is still feasible

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        self._highs.changeColsBounds(len(lower), self._columns, lower, upper)

    def add_rows(self, matrix: sparse.csr_array, upper: Floats) -> None:
        lower = np.full(len(upper), -np.inf)
        self._highs.addRows(
            len(upper), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        self._transposed = sparse.hstack([self._transposed, matrix.T], "csc")
        self._row_lower = np.concatenate([self._row_lower, lower])
        self._row_upper = np.concatenate([self._row_upper, upper])

    def keep_rows(self, kept: Bools) -> None:
        dropped = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self._transposed = self._transposed[:, kept]
        self._row_lower, self._row_upper = self._row_lower[kept], self._row_upper[kept]

    def solve_in_slices(self) -> Iterator[Solved]:
        """So that a large program does not hold up its caller. Only the last one is finished."""
        while not (solved := self.solve(_SLICE)).finished:
            yield solved
        yield solved

    def solve(self, most_work: float = math.inf) -> Solved:
        highs, each = self._highs, 3e-6 + 1.5e-9 * self._transposed.nnz
        highs.setOptionValue("simplex_iteration_limit", int(min(most_work / each + 50, 2**31 - 1)))
        start(highs)
        iterations = highs.getInfoValue("simplex_iteration_count")[1]
        self.work += 2e-4 + (iterations + 30) * each
        status = highs.getModelStatus().name
        if status == "kOptimal":
            solution = highs.getSolution()
            bound, duals, reduced = self._dual_bound(self.cost, np.array(solution.row_dual))
            return Solved(bound, np.array(solution.col_value), duals, reduced)
        if status == "kInfeasible":
            _, exists, ray = highs.getDualRay()
            for sign in (1, -1) if exists else ():
                excess, duals, reduced = self._dual_bound(0 * self.cost, sign * np.array(ray))
                if excess > 0:
                    return Solved(math.inf, None, duals, reduced)
        finished = status != "kIterationLimit"
        return Solved(-math.inf, None, np.zeros(len(self._row_upper)), 0 * self.cost, finished)

    def _dual_bound(self, cost: Floats, duals: Floats) -> tuple[float, Floats, Floats]:
        limit = np.where(duals > 0, self._row_lower, self._row_upper)
        usable = np.isfinite(limit)
        duals = duals * usable
        reduced = cost - self._transposed @ duals
        terms = np.concatenate(
            [duals[usable] * limit[usable], reduced * np.where(reduced > 0, self.lower, self.upper)]
        )
        return float(terms.sum() - _ROUNDING * np.abs(terms).sum()), duals, reduced
