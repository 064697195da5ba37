"""Sparse Cholesky factorisation by the multifrontal method, with LAPACK on each dense front."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from trussdsl.arrays import Floats, Ints
from trussdsl.problem.problem import Sparse

_RUN_COST = 200  # adding a block takes as long as adding so many scattered entries


class _Front(NamedTuple):
    """Its rows are its own unknowns, which it eliminates, and then its border."""

    own: slice
    border: Ints  # the later unknowns that its own are tied to, once the earlier ones are gone
    children: list[_Share]


class _Share(NamedTuple):
    """Where a child's border lies among its parent's rows."""

    rows: Ints
    runs: list[tuple[slice, slice]]  # the same as ranges, in the child and in the parent; or none


class _Factor(NamedTuple):
    front: _Front
    triangle: Floats  # packed
    below: Floats


class Fronts:
    """For matrices within one pattern, whose unknowns are numbered piece by piece.

    `sizes` and `parents` are by piece of a `Dissection`.
    """

    def __init__(self, pattern: Sparse, sizes: Ints, parents: Ints) -> None:
        self._fronts: list[_Front] = []
        self.work = 0.0  # of one factorisation, in about seconds
        self._starts = starts = np.concatenate([[0], np.cumsum(sizes)])
        handed: list[list[Ints]] = [[] for _ in range(len(sizes) + 1)]
        keys = []
        for piece, parent in enumerate(parents.tolist()):
            start, stop = starts[piece : piece + 2].tolist()
            tied = pattern.indices[pattern.indptr[start] : pattern.indptr[stop]]
            tied = np.sort(np.concatenate([tied[tied >= stop], *handed[piece], [stop - 1]]))
            border = tied[1:][(tied[1:] >= stop) & (tied[1:] != tied[:-1])]
            rows = np.concatenate([np.arange(start, stop), border])
            shares = [_share(rows.searchsorted(each)) for each in reversed(handed[piece])]
            self._fronts.append(_Front(slice(start, stop), border, shares))
            handed[parent].append(border)
            keys.append(piece * starts[-1] + rows)
            self.work += 1e-4 + 2e-11 * (len(rows) ** 3 - len(border) ** 3)
        self._keys = np.concatenate(keys)
        self._heights = np.array([len(each) for each in keys])

    def is_definite(self, matrix: Sparse) -> bool:
        """It keeps no factor, and so needs little memory."""
        return all(factor is not None for factor in self._eliminate(matrix))

    def factorise(self, matrix: Sparse) -> Factors | None:
        """None unless it is positive definite."""
        factors = list(self._eliminate(matrix))
        return None if None in factors else Factors([each for each in factors if each])

    def _eliminate(self, matrix: Sparse) -> Iterator[_Factor | None]:
        """It ends with None at a pivot that is not positive."""
        cells, values, firsts = self._scattered(matrix)
        updates: list[Floats] = []
        space = np.empty(self._heights.max() ** 2)
        for index, front in enumerate(self._fronts):
            size, entries = front.own.stop - front.own.start, slice(*firsts[index : index + 2])
            height = size + len(front.border)
            space[: height**2] = 0.0
            space[cells[entries]] = values[entries]
            dense = space[: height**2].reshape(height, height).T  # only its lower half is read
            for share in front.children:
                _add(dense, updates.pop(), share)
            below, rest = dense[size:, :size].copy("F"), dense[size:, size:].copy("F")
            if size:
                triangle, failed = lapack.dpotrf(dense[:size, :size], lower=1, clean=0)
                if failed or not np.isfinite(triangle[-1, -1]):
                    yield None
                    return
                if len(rest):
                    below = blas.dtrsm(1, triangle, below, 1, 1, 1, overwrite_b=1)  # × L⁻ᵀ
                    rest = blas.dsyrk(-1, below, 1, rest, lower=1, overwrite_c=1)
                yield _Factor(front, lapack.dtrttf(triangle, uplo="L")[0], below)
            updates.append(rest)

    def _scattered(self, matrix: Sparse) -> tuple[Ints, Floats, list[int]]:
        """One half's entries: their cells in their fronts, their values, and each front's first."""
        half = sparse.triu(matrix, format="coo")
        piece = np.arange(len(self._fronts)).repeat(np.diff(self._starts))[half.row]
        offsets = np.cumsum(self._heights) - self._heights
        rows = self._keys.searchsorted(piece * self._starts[-1] + half.col) - offsets[piece]
        cells = (half.row - self._starts[piece]) * self._heights[piece] + rows
        return cells, half.data, piece.searchsorted(np.arange(len(self._fronts) + 1)).tolist()


class Factors:
    def __init__(self, factors: list[_Factor]) -> None:
        self._factors = factors

    def solve(self, loads: Floats) -> Floats:
        # All by SciPy's BLAS: NumPy has another, and their idle threads would hold each other up.
        values = np.array(loads.reshape(len(loads), -1), float, order="C")
        if not values.size:
            return values
        for (own, border, _), triangle, below in self._factors:
            values[own] = found = lapack.dtfsm(1, triangle, values[own], uplo="L")
            if len(border):
                values[border] -= blas.dgemm(1, below, found)
        for (own, border, _), triangle, below in reversed(self._factors):
            left = values[own]
            if len(border):
                left = blas.dgemm(-1, below, values[border], 1, left, trans_a=1)
            values[own] = lapack.dtfsm(1, triangle, left, uplo="L", trans="T")
        return values.reshape(loads.shape)


def _share(rows: Ints) -> _Share:
    breaks = (np.flatnonzero(rows[1:] != rows[:-1] + 1) + 1).tolist()
    if _RUN_COST * (len(breaks) + 1) ** 2 > 2 * len(rows) ** 2:
        return _Share(rows, [])
    starts, stops = [0, *breaks], [*breaks, len(rows)]
    runs = zip(starts, stops, rows[starts].tolist(), strict=True)
    return _Share(rows, [(slice(a, b), slice(first, first + b - a)) for a, b, first in runs])


def _add(dense: Floats, update: Floats, share: _Share) -> None:
    if not share.runs:
        cells = share.rows[:, None] * len(dense) + share.rows
        np.add.at(dense.T.reshape(-1), cells.ravel(), update.T.ravel())
    for index, (columns, to_columns) in enumerate(share.runs):
        for rows, to_rows in share.runs[index:]:
            block = dense[to_rows, to_columns]
            block += update[rows, columns]
