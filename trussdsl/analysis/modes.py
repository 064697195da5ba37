"""The lowest modes of buckling or vibration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from trussdsl.analysis.assembly import Solver
from trussdsl.arrays import Floats
from trussdsl.problem.problem import Sparse

_MOST_DENSE = 200  # freedoms
_MOST_RESTARTS = 300


class Modes(NamedTuple):
    values: Floats  # rising
    shapes: Floats  # freedoms × modes, each with a strain energy of ½


def lowest_modes(
    stiffness: Sparse, solve: Solver, other: Sparse, count: int, tolerance: float = 1e-8
) -> Modes:
    """Up to `count` of the least positive λ with stiffness·φ = λ·other·φ."""
    size = stiffness.shape[0]
    if size <= max(_MOST_DENSE, 4 * count):
        wanted = max(size - count, 0), size - 1
        inverses, shapes = linalg.eigh(
            other.toarray(), stiffness.toarray(), subset_by_index=wanted, check_finite=False
        )
    else:
        try:
            inverses, shapes = eigsh(
                other,
                count,
                stiffness,
                Minv=LinearOperator(stiffness.shape, solve, dtype=float),
                which="LA",
                v0=np.random.default_rng(0).standard_normal(size),
                tol=tolerance,
                maxiter=_MOST_RESTARTS,
            )
        except ArpackNoConvergence as failure:  # the rest are crowded near infinity
            inverses, shapes = failure.eigenvalues, failure.eigenvectors
    order = np.argsort(-inverses)[: np.count_nonzero(inverses > 0)]
    return Modes(1 / inverses[order], shapes[:, order])
