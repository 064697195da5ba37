"""Assembles and factorises the stiffness matrix."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem, Sparse

# Displacements from loads, both freedoms × right-hand sides.
Solver = Callable[[Floats], Floats]

_MOST_BAND_ENTRIES = 8_000_000  # beyond this a general sparse factorisation is leaner
_MOST_CONTRAST = 1e10  # of two bars' stiffnesses, for the stiffness matrix to keep enough digits


def factorise(problem: Problem, area: Floats) -> Solver:
    """Raises `LinAlgError` if the truss is a mechanism to working precision."""
    if problem.freedom_count == 0:
        return np.copy
    stiffness = problem.stiffness * area
    if stiffness.max() <= _MOST_CONTRAST * stiffness.min():
        if problem not in _patterns:
            _patterns[problem] = _Pattern(problem)
        with contextlib.suppress(np.linalg.LinAlgError):
            return _patterns[problem].factorise(stiffness)
    return _factorise_mixed(problem, stiffness)


def _factorise_mixed(problem: Problem, stiffness: Floats) -> Solver:
    """With the forces as unknowns too, so that no stiffness is lost in a sum with a far greater."""
    unit, bars = float(np.exp(np.log(stiffness).mean())), problem.bar_count
    blocks = [
        [sparse.diags_array(-unit / stiffness), problem.elongation],
        [problem.equilibrium, None],
    ]
    try:
        factors = splu(sparse.block_array(blocks, format="csc"))
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error

    def solve(loads: Floats) -> Floats:
        fitting = np.zeros((bars, *loads.shape[1:]))
        return np.asarray(factors.solve(np.concatenate([fitting, loads]))[bars:] / unit)

    return solve


def node_blocks(problem: Problem) -> Sparse:
    """Freedoms × freedoms: every pair at one node or at the two ends of a bar."""
    nodes, dimension = problem.positions.shape
    meets = sparse.csr_array(
        (np.ones(problem.ends.size), (np.arange(problem.ends.size) // 2, problem.ends.ravel())),
        shape=(problem.bar_count, nodes),
    )
    touched = sparse.kron(meets, np.ones((1, dimension)), "csr") @ abs(problem.basis)
    return sparse.coo_array(touched.T @ touched)


def factorise_symmetric(matrix: Sparse, blocks: Sparse) -> Solver:
    """With `node_blocks` stored as zeros: on a regular grid, the ordering is far worse without."""
    own = matrix.tocoo()
    places = np.r_[own.row, blocks.row], np.r_[own.col, blocks.col]
    matrix = sparse.coo_array((np.r_[own.data, np.zeros(blocks.nnz)], places), shape=own.shape)
    try:
        factors = splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
    solve: Solver = factors.solve
    return solve


class _Pattern:
    """The ordering and assembly map, which every design of a problem shares."""

    def __init__(self, problem: Problem) -> None:
        self.elongation = elongation = problem.elongation
        coupled = sparse.csr_array(abs(elongation).T @ abs(elongation))
        self.order = csgraph.reverse_cuthill_mckee(coupled, symmetric_mode=True)
        self.place = np.argsort(self.order)
        # Every pair of freedoms that one bar couples.
        counts = np.diff(elongation.indptr)
        within = np.arange(counts.max()) < counts[:, None]
        bar, i, j = np.nonzero(within[:, :, None] & within[:, None, :])
        first, second = elongation.indptr[bar] + i, elongation.indptr[bar] + j
        row, column = self.place[elongation.indices[first]], self.place[elongation.indices[second]]
        lower = row >= column
        self.band = int((row - column).max(initial=0)) + 1
        self.banded = len(self.order) * self.band <= _MOST_BAND_ENTRIES
        self.blocks = None if self.banded else node_blocks(problem)
        self.bar = bar[lower]
        self.cell = (column * self.band + row - column)[lower]
        self.factor = (elongation.data[first] * elongation.data[second])[lower]

    def factorise(self, stiffness: Floats) -> Solver:
        size = len(self.order) * self.band
        if not self.banded:
            scaled = sparse.diags_array(stiffness) @ self.elongation
            return factorise_symmetric(self.elongation.T @ scaled, self.blocks)
        band = np.bincount(self.cell, self.factor * stiffness[self.bar], minlength=size)
        cholesky, failed = lapack.dpbtrf(band.reshape(-1, self.band).T, lower=1, overwrite_ab=1)
        if failed:
            raise np.linalg.LinAlgError("the stiffness matrix is not positive definite")

        def solve(loads: Floats) -> Floats:
            solution: Floats = lapack.dpbtrs(cholesky, loads[self.order], lower=1)[0]
            return solution[self.place]

        return solve


_patterns: WeakKeyDictionary[Problem, _Pattern] = WeakKeyDictionary()
