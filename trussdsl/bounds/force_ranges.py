"""The forces of a determinate truss, which depend on its sections only through their weight."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from trussdsl.analysis.analyse import analyse
from trussdsl.analysis.sensitivity import weight_forces
from trussdsl.arrays import Bools, Floats
from trussdsl.bounds.ledger import LEEWAY
from trussdsl.formulations.knowledge import Knowledge
from trussdsl.problem.problem import MOST_UTILISATION, Problem
from trussdsl.problem.utilisation import section_utilisation

_ROUNDING = 1e-11
_MOST_ROUNDS = 30
_CHUNK = 500_000  # bars × groups in one step


def weight_swings(problem: Problem) -> Generator[float, None, Floats]:
    """2 × bars × scenarios: the least and the most force that a unit of mass anywhere adds."""
    least, most = np.zeros((2, problem.bar_count))
    width = max(_CHUNK // problem.bar_count, 1)
    for first in range(0, problem.group_count, width) if problem.selfweight.any() else ():
        part = slice(first, first + width)
        rates = weight_forces(problem, part) / problem.group_mass[part]
        least, most = np.minimum(least, rates.min(axis=1)), np.maximum(most, rates.max(axis=1))
        yield 3e-4 + 1e-7 * rates.size
    swings = np.array([np.outer(rate, problem.selfweight) for rate in (least, most)])
    return np.asarray(np.sort(swings, axis=0) * (1 + LEEWAY))


def determinate_knowledge(
    problem: Problem, allowed: Bools, swings: Floats, ceiling: float
) -> Generator[float, None, Knowledge]:
    """The sections and forces that a feasible design no dearer than `ceiling` can have.

    Such a design is the lightest sections not yet ruled out plus some spare weight, and that
    weight changes a force most if it all lies in one group.
    """
    affordable = ceiling / float(np.min(problem.prices))
    heaviest = min(affordable, problem.weight(problem.counts - 1)) * (1 + LEEWAY)
    for _ in range(_MOST_ROUNDS):
        lightest = allowed.argmax(axis=1)
        forces = analyse(problem, problem.sizes(lightest)).forces
        least, most = forces + max(heaviest - problem.weight(lightest), 0.0) * swings
        fits = section_utilisation(problem, np.clip(0.0, least, most))
        allowed = allowed & (fits <= MOST_UTILISATION + _ROUNDING)
        if (
            not (allowed.any(axis=1).all() and swings.any())
            or (allowed.argmax(1) == lightest).all()
        ):
            break
        yield 3e-4 + 4e-6 * problem.bar_count
    return Knowledge(allowed, least, most)
