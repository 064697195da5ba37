"""How much work a group's own weight can do, in any design that meets the limits."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from scipy import sparse

from trussdsl.analysis.stiffness import factorise
from trussdsl.arrays import Floats, Ints
from trussdsl.problem.problem import Problem

_MOST_ENTRIES = 40_000_000  # bars × freedoms that bear weight
_BATCH = 500_000  # entries
_MOST_IMBALANCE = 1e-8  # of a unit load, over all freedoms
_WIDENING = 1 + 1e-5


def greatest_sag(problem: Problem, area: Floats) -> Generator[float, None, Floats]:
    """Groups × scenarios, for a unit of area; infinite if unknown. Any bars' areas will do."""
    weights = abs(problem.group_gravity)
    weights.eliminate_zeros()
    moves = _by_limits(problem)
    bearing = np.flatnonzero(np.diff(weights.indptr))
    if len(bearing) * problem.bar_count <= _MOST_ENTRIES and problem.strength.any():
        moves[bearing] = np.minimum(moves[bearing], (yield from _by_strain(problem, area, bearing)))
    return np.asarray(weights.T @ moves * _WIDENING)


def _by_limits(problem: Problem) -> Floats:
    """Freedoms × scenarios."""
    moves = np.full(problem.loads.shape, np.inf)
    direct = np.diff(problem.gauges.indptr) == 1
    gauges = sparse.coo_array(problem.gauges[direct])
    most = (problem.limits + np.abs(problem.offsets))[direct][gauges.row]
    with np.errstate(divide="ignore"):
        np.minimum.at(moves, gauges.col, most / np.abs(gauges.data)[:, None])
    return moves


def _by_strain(problem: Problem, area: Floats, freedoms: Ints) -> Generator[float, None, Floats]:
    """By virtual work, with each bar stretched as far as any of its sections can be."""
    stress = np.maximum(problem.tension, problem.compression) / problem.areas[problem.group]
    stretch = (stress.max(axis=1) / problem.stiffness)[:, None] + np.abs(problem.misfit)
    solve, stiffness = factorise(problem, area), (problem.stiffness * area)[:, None]
    moves = np.full((len(freedoms), problem.scenario_count), np.inf)
    batches = 1 + len(freedoms) * problem.bar_count // _BATCH
    for batch in np.array_split(np.arange(len(freedoms)), batches):
        loads = np.zeros((problem.freedom_count, len(batch)))
        loads[freedoms[batch], np.arange(len(batch))] = 1.0
        forces = stiffness * (problem.elongation @ solve(loads))
        balanced = np.abs(problem.equilibrium @ forces - loads).sum(axis=0) <= _MOST_IMBALANCE
        moves[batch[balanced]] = np.abs(forces[:, balanced]).T @ stretch
        yield 5e-4 + 1.5e-7 * forces.size
    return np.where(problem.strength, moves, np.inf)
