"""The consistent mass matrix."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem, Sparse

_operators: WeakKeyDictionary[Problem, tuple[Sparse, Sparse]] = WeakKeyDictionary()


def mass_matrix(problem: Problem, area: Floats) -> Sparse:
    """Freedoms × freedoms. A bar's [[2I, I], [I, 2I]] is I at each end, and I for their sum."""
    sixths = problem.mass * area / 6
    lumps = problem.masses + np.bincount(
        problem.ends.ravel(), sixths.repeat(2), len(problem.masses)
    )
    weights = np.concatenate([lumps, sixths]).repeat(problem.positions.shape[1])
    operator, transposed = _nodes_and_sums(problem)
    weighted = transposed.copy()
    weighted.data *= weights[weighted.indices]
    return sparse.csr_array(weighted @ operator)


def modal_masses(problem: Problem, shapes: Floats) -> tuple[Floats, Floats]:
    """φᵀMφ of each shape: by bar, for a unit of area; and of the masses at the nodes."""
    moved = _nodes_and_sums(problem)[0] @ shapes
    squares = (moved**2).reshape(-1, problem.positions.shape[1], shapes.shape[1]).sum(axis=1)
    nodes, sums = np.split(squares, [len(problem.masses)])
    by_bar = problem.mass[:, None] / 6 * (nodes[problem.ends].sum(axis=1) + sums)
    return by_bar, problem.masses @ nodes


def _nodes_and_sums(problem: Problem) -> tuple[Sparse, Sparse]:
    """The motion of each node, then of each bar's two ends added up; and the transpose."""
    if problem not in _operators:
        axes = sparse.eye_array(problem.positions.shape[1])
        sums = sparse.kron(abs(problem.differences), axes, "csr") @ problem.basis
        operator = sparse.csr_array(sparse.vstack([problem.basis, sums]))
        _operators[problem] = operator, sparse.csr_array(operator.T)
    return _operators[problem]
