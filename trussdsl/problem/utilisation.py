"""How well each section would bear given forces."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem

_CHUNK = 50_000  # entries, so that a huge table has no huge temporaries


def section_utilisation(problem: Problem, forces: Floats) -> Floats:
    """Groups × sections, for forces by bar and scenario."""
    forces = forces * problem.strength
    return demand_utilisation(problem, np.array([forces.max(axis=1), -forces.min(axis=1)]))


def demand_utilisation(problem: Problem, demands: Floats) -> Floats:
    """Likewise for each bar's greatest tension, and each bar's greatest compression."""
    uses = np.empty(problem.tension.shape)
    rows = max(_CHUNK // problem.tension.shape[1], 1)
    for first in range(0, len(uses), rows):
        bars = slice(first, first + rows)
        pulled = demands[0, bars, None] / problem.tension[bars]
        np.maximum(pulled, demands[1, bars, None] / problem.compression[bars], out=uses[bars])
    return uses if problem.ungrouped else problem.group_maximum(uses)
