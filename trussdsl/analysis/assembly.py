"""Assembles and factorises symmetric matrices that are sums over bars."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph
from scipy.sparse.linalg import SuperLU, splu

from trussdsl.analysis.dissection import dissect
from trussdsl.analysis.fronts import Fronts
from trussdsl.arrays import Floats, Ints
from trussdsl.problem.problem import Problem, Sparse

# Displacements from loads, both freedoms × right-hand sides.
Solver = Callable[[Floats], Floats]

_MOST_BAND_ENTRIES = 4_000_000  # beyond this, nested dissection is as quick and leaner


def assembly_of(problem: Problem, turning: bool) -> Assembly:
    """Of the bars' stretches alone or, with `turning`, of their ends' relative movements."""
    return problem.skeleton.once(
        ("assembly", turning),
        lambda: Assembly(problem, problem.relative if turning else problem.elongation),
    )


class Assembly:
    """Of the matrices Σ Oᵢᵀ Wᵢ Oᵢ, where Oᵢ is bar i's rows of one operator, and the springs.

    The ordering and the assembly map are shared by every design of a problem.
    """

    def __init__(self, problem: Problem, operator: Sparse) -> None:
        self._size = size = operator.shape[0] // problem.bar_count
        # A spring is one more bar, with all its rows empty but the first.
        self._springs = np.kron(problem.spring_stiffness, np.eye(1, size**2)).ravel()
        if problem.springs:
            padded = sparse.kron(problem.spring_stretch, sparse.eye_array(size, 1), "csr")
            operator = sparse.csr_array(sparse.vstack([operator, padded]))
        self._operator, self._fronts = operator, None
        if wide := problem.skeleton.once("fronts", lambda: _fronts_if_wide(problem)):
            self._order, self._fronts = wide
            self._place = np.argsort(self._order)
            self.work = 2e-7 * operator.nnz + self._fronts.work  # of one factorisation
            return
        starts = operator.indptr[::size]
        by_bar = sparse.csr_array(
            (np.ones(operator.nnz), operator.indices, starts),
            shape=(len(starts) - 1, problem.freedom_count),
        )
        self._order = csgraph.reverse_cuthill_mckee(
            sparse.csr_array(by_bar.T @ by_bar), symmetric_mode=True
        )
        self._place = np.argsort(self._order)
        places, counts = self._place[operator.indices], np.diff(starts)
        first = starts[:-1][counts > 0]
        reach = np.maximum.reduceat(places, first) - np.minimum.reduceat(places, first)
        self._band = int(reach.max(initial=0)) + 1
        self.work = 4e-5 + 2e-7 * operator.nnz + 5e-11 * problem.freedom_count * self._band**2
        # Every pair of entries of one bar.
        within = np.arange(counts.max()) < counts[:, None]
        bar, i, j = np.nonzero(within[:, :, None] & within[:, None, :])
        one, other = starts[bar] + i, starts[bar] + j
        lower = places[one] >= places[other]
        bar, one, other = bar[lower], one[lower], other[lower]
        axis = np.repeat(np.arange(operator.shape[0]) % size, np.diff(operator.indptr))
        self._source = (bar * size + axis[one]) * size + axis[other]
        self._cell = places[other] * self._band + places[one] - places[other]
        self._factor = operator.data[one] * operator.data[other]

    def matrix(self, weights: Floats, springs: bool = True) -> Sparse:
        """`weights` holds each bar's Wᵢ."""
        return self._sum(self._operator, np.append(weights, springs * self._springs))

    def _sum(self, operator: Sparse, weights: Floats) -> Sparse:
        blocks = weights.reshape(-1, self._size, self._size)
        places = np.arange(len(blocks) + 1, dtype=operator.indices.dtype)
        diagonal = sparse.bsr_array((blocks, places[:-1], places)).tocsr()
        return sparse.csr_array(operator.T @ (diagonal @ operator))

    def _in_order(self, weights: Floats, margin: float) -> Sparse:
        own = self._operator
        columns, starts = self._place[own.indices].astype(np.int32), own.indptr.astype(np.int32)
        operator = sparse.csr_array((own.data, columns, starts), shape=own.shape)
        matrix = self._sum(operator, np.append(weights, self._springs))
        return matrix - sparse.diags_array(margin * matrix.diagonal()) if margin else matrix

    def is_definite(self, weights: Floats, margin: float = 0.0) -> bool:
        """Whether the matrix is positive definite, with this share off its diagonal."""
        if self._fronts:
            return self._fronts.is_definite(self._in_order(weights, margin))
        return self._banded(weights, margin) is not None

    def factorise(self, weights: Floats) -> Solver | None:
        """None unless the matrix is positive definite."""
        order, place = self._order, self._place
        if self._fronts:
            factors = self._fronts.factorise(self._in_order(weights, 0.0))
            return None if factors is None else lambda loads: factors.solve(loads[order])[place]
        if (cholesky := self._banded(weights, 0.0)) is None:
            return None
        return lambda loads: lapack.dpbtrs(cholesky, loads[order], lower=1)[0][place]

    def _banded(self, weights: Floats, margin: float) -> Floats | None:
        if len(self._springs):
            weights = np.append(weights, self._springs)
        entries = self._factor * weights.ravel()[self._source]
        band = np.asarray(np.bincount(self._cell, entries, len(self._order) * self._band), float)
        if margin:
            band[:: self._band] *= 1 - margin
        cholesky, failed = lapack.dpbtrf(band.reshape(-1, self._band).T, lower=1, overwrite_ab=1)
        return None if failed or not np.isfinite(cholesky[0, -1]) else cholesky


def _fronts_if_wide(problem: Problem) -> tuple[Ints, Fronts] | None:
    """And the order of the freedoms in them. None if a band will do."""
    if problem.freedom_count**2 <= _MOST_BAND_ENTRIES:
        return None
    entries, dimension = problem.basis.tocoo(), problem.positions.shape[1]
    node = np.empty(problem.freedom_count, np.int64)
    node[entries.col] = entries.row // dimension
    moving, node = np.unique(node, return_inverse=True)
    ends = moving.searchsorted(problem.ends[np.isin(problem.ends, moving).all(axis=1)])
    joined = sparse.csr_array((np.ones(len(ends), bool), ends.T), shape=(len(moving),) * 2)
    joined = joined + joined.T + sparse.eye_array(len(moving), dtype=bool, format="csr")
    sequence = np.argsort(csgraph.reverse_cuthill_mckee(joined, symmetric_mode=True))
    band = dimension * (1 + np.abs(np.diff(sequence[ends])).max(initial=0))
    if problem.freedom_count * band <= _MOST_BAND_ENTRIES:
        return None
    piece, parents, along = dissect(problem.positions[moving], ends, sequence.astype(float))
    order = np.lexsort((node, along[node], piece[node]))
    sizes = np.bincount(piece[node], minlength=len(parents))
    return order, Fronts(joined[node[order]][:, node[order]], sizes, parents)


def node_blocks(problem: Problem) -> Sparse:
    """Freedoms × freedoms: every pair at one node or at the two ends of a bar."""
    nodes, dimension = problem.positions.shape
    meets = sparse.csr_array(
        (np.ones(problem.ends.size), (np.arange(problem.ends.size) // 2, problem.ends.ravel())),
        shape=(problem.bar_count, nodes),
    )
    touched = sparse.kron(meets, np.ones((1, dimension)), "csr") @ abs(problem.basis)
    return sparse.coo_array(touched.T @ touched)


def factorise_symmetric(matrix: Sparse, blocks: Sparse) -> SuperLU:
    """For a matrix that may be indefinite.

    `node_blocks` are stored as zeros: on a regular grid, the ordering is far worse without.
    """
    own = matrix.tocoo()
    places = np.r_[own.row, blocks.row], np.r_[own.col, blocks.col]
    matrix = sparse.coo_array((np.r_[own.data, np.zeros(blocks.nnz)], places), shape=own.shape)
    try:
        return splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
