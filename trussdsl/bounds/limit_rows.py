"""Cuts from the inexact limits that can prove a row which is linear in the areas."""

from __future__ import annotations

from trussdsl.arrays import Floats
from trussdsl.bounds.energy import Derived
from trussdsl.bounds.ledger import Conflict
from trussdsl.formulations.limit_cuts import cut_of
from trussdsl.limits.judge import TO_DECIDE, judge, kinds_of
from trussdsl.problem.problem import Problem


class LimitCuts:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._kinds = [kind for kind in kinds_of(problem) if kind.proves_rows(problem)]
        self.work = len(self._kinds) * (2e-3 + 2e-5 * problem.bar_count)

    def separate(self, shares: Floats) -> list[Derived]:
        """Those that a mix of sections breaks at its mean areas."""
        if not self._kinds:
            return []
        problem = self._problem
        area = (shares * problem.areas).sum(axis=1)[problem.group]
        sizes = problem.sizes(shares.argmax(axis=1))._replace(area=area)
        specimen = judge(problem, sizes, TO_DECIDE).specimen
        rows = [row for kind in self._kinds for row in kind(specimen).area_rows()]
        return [Derived(cut_of(problem, row), Conflict([], [])) for row in rows]
