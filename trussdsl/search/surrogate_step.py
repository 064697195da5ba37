"""Improves or mends a design with small surrogate programs on a MILO backend."""

from __future__ import annotations

import math

import numpy as np

from trussdsl.arrays import Ints
from trussdsl.backends.base import Backend, Options
from trussdsl.formulations.surrogate import Surrogate
from trussdsl.limits.judge import TO_DECIDE, judge
from trussdsl.problem.problem import Design, Problem
from trussdsl.search.windows import ladder

_REACH = 2  # sections up or down
_CORRECTIONS = 4
_NODES = 60


def surrogate_step(
    problem: Problem, backend: Backend, design: Design, groups: Ints, to_beat: float = math.inf
) -> Design | None:
    """A feasible design cheaper than `to_beat` that differs only in `groups`, if one is found."""
    distance = np.abs(np.arange(problem.areas.shape[1]) - design[groups, None])
    allowed = problem.stocked[groups] & (distance <= _REACH)
    slots = np.arange(len(groups))
    for rungs in ladder(problem, groups):
        section = design[groups]
        for _ in range(_REACH):
            section = rungs[slots, section]
            allowed[slots, section] = True
    for _ in range(_CORRECTIONS):
        surrogate = Surrogate(problem, design, groups, allowed)
        solution = backend.solve(surrogate.program, Options(gap=0.05, node_limit=_NODES)).solution
        if solution is None:
            return None
        design = surrogate.decode(solution)
        if problem.cost(design) >= to_beat * (1 - 1e-12):
            return None
        if judge(problem, problem.sizes(design), TO_DECIDE).feasible:
            return design
    return None
