"""Cuts and narrower ranges for the exact model, which keep every design as cheap as a given one."""

from __future__ import annotations

import math
from dataclasses import dataclass

from trussdsl.bounds.ledger import Conflict
from trussdsl.bounds.tree import Tree, fits_a_tree
from trussdsl.formulations.knowledge import Cut, Knowledge
from trussdsl.limits.judge import TO_DECIDE, judge
from trussdsl.problem.problem import Design, Problem


def strengthen(problem: Problem, design: Design) -> Knowledge:
    if not fits_a_tree(problem):
        return Knowledge.plain(problem)
    feasible = judge(problem, problem.sizes(design), TO_DECIDE).feasible
    ceiling = problem.cost(design) * (1 + 1e-6) if feasible else math.inf
    return Tree(_Private(problem, design, ceiling)).knowledge()


@dataclass
class _Private:
    """A ledger that reports to nobody."""

    problem: Problem
    design: Design
    ceiling: float
    cuts: tuple[Cut, ...] = ()

    @property
    def cost_to_beat(self) -> float:
        return self.ceiling

    def offer(self, design: Design) -> bool:
        return judge(self.problem, self.problem.sizes(design), TO_DECIDE).feasible

    def bound(self, cost: float, source: str, conflict: Conflict | None = None) -> None:
        """The solver will find the bound again."""
