"""Continuous designs: a local optimum, and the small scaling that makes one strictly feasible."""

from __future__ import annotations

import math
import time

import numpy as np

from trussdsl.analysis.analyse import analyse
from trussdsl.arrays import Floats
from trussdsl.backends.base import Options
from trussdsl.backends.registry import get_backend
from trussdsl.formulations.milo import solver_mass_unit
from trussdsl.formulations.nlp import Nlp
from trussdsl.limits.judge import TO_DECIDE, inexact_names, judge
from trussdsl.problem.continuous import continuous_sizes
from trussdsl.problem.problem import MOST_UTILISATION, Problem
from trussdsl.search.descent import descend

_TOLERANCE = 1e-3  # on a utilisation, for a design that is only a start
_MOST_SCALINGS = 8
_MOST_ROUNDINGS = 50


def local_optimum(
    problem: Problem, start: Floats, smallest: Floats | None = None, seconds: float = math.inf
) -> Floats | None:
    """Group areas that are feasible to a solver's tolerance, if the search finds any."""
    if inexact_names(problem):
        return _descended(problem, start, smallest, seconds)
    nlp = Nlp(problem, solver_mass_unit(float(problem.group_mass @ start)), smallest, smooth=True)
    options = Options(time_limit=seconds, start=nlp.encode(np.maximum(start, nlp.smallest)))
    solution = get_backend("scipy").solve(nlp.program, options).solution
    return None if solution is None else nlp.decode(solution)


def _descended(
    problem: Problem, start: Floats, smallest: Floats | None, seconds: float
) -> Floats | None:
    deadline, best = time.monotonic() + seconds, None
    for point in descend(problem, start, least=smallest):
        if point.excess <= _TOLERANCE and (best is None or point.weight < best.weight):
            best = point
        if time.monotonic() > deadline:
            break
    return best.areas if best else None


def made_feasible(problem: Problem, areas: Floats) -> Floats:
    """Raises the areas that rest on an interpolated capacity to a section, then scales all."""
    for _ in range(_MOST_ROUNDINGS if problem.tabulated.any() else 0):
        analysis = analyse(problem, continuous_sizes(problem, areas))
        pushed = np.max(-analysis.forces * problem.strength, axis=1) / analysis.sizes.compression
        weak = problem.group_maximum(pushed * problem.tabulated) > MOST_UTILISATION
        larger = problem.areas > areas[:, None]
        if not (weak := weak & larger.any(axis=1)).any():
            break
        areas = np.where(weak, problem.group_areas(larger.argmax(axis=1)), areas)
    return _along_the_ray(problem, areas)


def _along_the_ray(problem: Problem, areas: Floats) -> Floats:
    """Theorem 1: scaling all areas by the worst utilisation mends a design.

    Areas at their upper bound cannot follow, so the outcome must still be checked.
    """
    for attempt in range(_MOST_SCALINGS):
        excess = judge(problem, continuous_sizes(problem, areas), TO_DECIDE).utilisation - 1
        if excess <= 1e-12:
            break
        areas = np.minimum(areas * (1 + excess * 2**attempt), problem.areas[:, -1])
    return areas
