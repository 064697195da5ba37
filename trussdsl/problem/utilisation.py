"""How well each section would bear given forces."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem


def section_utilisation(problem: Problem, forces: Floats) -> Floats:
    """Groups × sections, for forces by bar and scenario."""
    forces = forces * problem.strength
    return demand_utilisation(problem, np.array([forces.max(axis=1), -forces.min(axis=1)]))


def demand_utilisation(problem: Problem, demands: Floats) -> Floats:
    """Likewise for each bar's greatest tension, and each bar's greatest compression."""
    pulled, pushed = (
        demands[0, :, None] / problem.tension,
        demands[1, :, None] / problem.compression,
    )
    return problem.group_maximum(np.maximum(pulled, pushed))
