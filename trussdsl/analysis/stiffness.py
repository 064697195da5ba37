"""Factorises the stiffness matrix."""

from __future__ import annotations

from weakref import WeakValueDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from trussdsl.analysis.assembly import Solver, assembly_of
from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem

MOST_CONTRAST = 1e10  # of two bars' stiffnesses, for the stiffness matrix to keep enough digits


def factorise(problem: Problem, area: Floats) -> Solver:
    """Raises `LinAlgError` if the truss is a mechanism to working precision.

    A bar of no area is absent.
    """
    if problem.freedom_count == 0:
        return np.copy
    stiffness = problem.stiffnesses(area)
    if contrast(stiffness) <= MOST_CONTRAST:
        # A design that is offered has as a rule just been analysed, and its factors still exist.
        in_use = problem.skeleton.once("solvers", WeakValueDictionary[bytes, Solver])
        if solve := in_use.get(key := stiffness.tobytes()):
            return solve
        if solve := assembly_of(problem, turning=False).factorise(stiffness[: len(area)]):
            in_use[key] = solve
            return solve
    return _factorise_mixed(problem, stiffness)


def contrast(stiffness: Floats) -> float:
    """Of those that are there."""
    return float(
        stiffness.max() / (stiffness.min() or stiffness[stiffness > 0].min(initial=np.inf))
    )


def _factorise_mixed(problem: Problem, stiffness: Floats) -> Solver:
    """With the forces as unknowns too, so that no stiffness is lost in a sum with a far greater."""
    stretch, stiffness = problem.elastic[0][stiffness > 0], stiffness[stiffness > 0]
    unit, bars = float(np.exp(np.log(stiffness).mean())), len(stiffness)
    blocks = [[sparse.diags_array(-unit / stiffness), stretch], [stretch.T, None]]
    try:
        factors = splu(sparse.block_array(blocks, format="csc"))
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error

    def solve(loads: Floats) -> Floats:
        fitting = np.zeros((bars, *loads.shape[1:]))
        return np.asarray(factors.solve(np.concatenate([fitting, loads]))[bars:] / unit)

    return solve
