"""Assembles a Program from blocks of columns, rows and coefficients."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy import sparse

from trussdsl.arrays import Floats, Ints
from trussdsl.program.program import Names, Products, Program, Segments

_Block = tuple[NDArray[Any], ...]


class Builder:
    """All arguments broadcast against each other, and indices come back in their shape."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.offset = 0.0
        self._columns: list[_Block] = []
        self._rows: list[_Block] = []
        self._entries: list[_Block] = []
        self._products: list[_Block] = []
        self._segments: list[_Block] = []
        self._segment_rows: list[_Block] = []
        self._column_names: list[Names] = []
        self._row_names: list[Names] = []
        self._column_count = 0
        self._row_count = 0

    def columns(
        self,
        names: Names,
        lower: ArrayLike,
        upper: ArrayLike,
        cost: ArrayLike = 0.0,
        *,
        integer: bool = False,
    ) -> Ints:
        block = np.broadcast_arrays(lower, upper, cost, integer)
        self._columns.append(block)
        self._column_names.append(names)
        first, self._column_count = self._column_count, self._column_count + block[0].size
        return np.arange(first, self._column_count).reshape(block[0].shape)

    def rows(self, names: Names, lower: ArrayLike, upper: ArrayLike) -> Ints:
        block = np.broadcast_arrays(lower, upper)
        self._rows.append(block)
        self._row_names.append(names)
        first, self._row_count = self._row_count, self._row_count + block[0].size
        return np.arange(first, self._row_count).reshape(block[0].shape)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        """Add linear terms; those at one place add up."""
        self._entries.append(np.broadcast_arrays(rows, columns, coefficients))

    def add_products(
        self, rows: ArrayLike, first: ArrayLike, second: ArrayLike, coefficients: ArrayLike
    ) -> None:
        self._products.append(np.broadcast_arrays(rows, first, second, coefficients))

    def segments(self, items: Names, column: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """`fill` and `full` of `Segments`. A column's segments are adjacent and rising."""

        def names(stem: str, chosen: Ints) -> Names:
            return lambda: [f"{stem}({item})" for item in np.array(items(), object)[chosen]]

        every, zero = np.arange(len(column)), np.zeros(len(column))
        fill = self.columns(names("fill", every), zero, 1.0)
        full = self.columns(names("full", every), zero, 1.0, integer=True)
        _, first, owner = np.unique(column, return_index=True, return_inverse=True)
        later = np.setdiff1d(every, first)
        total = self.rows(names("filled", first), start[first], start[first])
        self.add(total, column[first], 1.0)
        self.add(total[owner], fill, start - end)
        topped = self.rows(names("topped", every), zero, np.inf)
        self.add(topped, fill, 1.0)
        self.add(topped, full, -1.0)
        in_turn = self.rows(names("in_turn", later), zero[later], np.inf)
        self.add(in_turn, full[later - 1], 1.0)
        self.add(in_turn, fill[later], -1.0)
        self._segments.append((column, start, end, fill, full))
        self._segment_rows.append((np.concatenate([total, topped, in_turn]),))
        return fill, full

    def build(self) -> Program:
        lower, upper, cost, integer = _joined(self._columns, float, float, float, bool)
        row_lower, row_upper = _joined(self._rows, float, float)
        rows, columns, values = _joined(self._entries, np.int64, np.int64, float)
        shape = (self._row_count, self._column_count)
        matrix = sparse.csr_array((values, (rows, columns)), shape=shape)
        matrix.eliminate_zeros()
        return Program(
            name=self.name,
            cost=cost,
            offset=self.offset,
            lower=lower,
            upper=upper,
            integer=integer,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            products=Products(*_joined(self._products, np.int64, np.int64, np.int64, float)),
            column_names=_chained(self._column_names),
            row_names=_chained(self._row_names),
            segments=Segments(
                *_joined(self._segments, np.int64, float, float, np.int64, np.int64),
                *_joined(self._segment_rows, np.int64),
            ),
        )


def _joined(blocks: list[_Block], *types: DTypeLike) -> list[NDArray[Any]]:
    return [
        np.concatenate([np.empty(0, kind), *(block[i].ravel() for block in blocks)]).astype(kind)
        for i, kind in enumerate(types)
    ]


def _chained(parts: list[Names]) -> Names:
    fixed = tuple(parts)
    return lambda: [name for part in fixed for name in part()]
