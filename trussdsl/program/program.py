"""A mathematical program that knows no truss and no solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints

# Names are made on demand, since only file writers read them. They may hold any text.
Names = Callable[[], Sequence[str]]


@dataclass(frozen=True)
class Products:
    """Bilinear terms: `coefficient[i] * x[first[i]] * x[second[i]]` is added to `row[i]`."""

    row: Ints
    first: Ints
    second: Ints
    coefficient: Floats

    def __len__(self) -> int:
        return len(self.row)

    def terms(self) -> Iterator[tuple[int, int, int, float]]:
        """Each one's row, two columns and coefficient."""
        tables = self.row, self.first, self.second, self.coefficient
        return zip(*(table.tolist() for table in tables), strict=True)


@dataclass(frozen=True)
class Segments:
    """Marks the parts of a program that make piecewise linear functions of a column.

    The program is complete without this. It lets a local solver do without the integer columns:
    `fill[i]` is the share of `start[i]..end[i]` that `column[i]` covers, `full[i]` is 1 if that is
    all of it, and `rows` enforce as much.
    """

    column: Ints
    start: Floats
    end: Floats
    fill: Ints
    full: Ints
    rows: Ints

    def settle(self, x: Floats) -> None:
        """Set `fill` and `full` from their columns."""
        x[self.fill] = np.clip((x[self.column] - self.start) / (self.end - self.start), 0.0, 1.0)
        x[self.full] = x[self.fill] == 1.0

    def slopes(self, x: Floats) -> sparse.csr_array:
        """Columns × columns: the derivatives of `fill`; at a corner, their mean."""
        value = x[self.column]
        inside = (self.start <= value * (1 + 1e-12)) & (value * (1 - 1e-12) <= self.end)
        sharing = np.maximum(np.bincount(self.column, inside)[self.column], 1)
        slope = inside / sharing / (self.end - self.start)
        return sparse.csr_array((slope, (self.fill, self.column)), shape=(len(x), len(x)))


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x + products <= row_upper`."""

    name: str
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    products: Products
    column_names: Names
    row_names: Names
    segments: Segments

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.offset)

    def activity(self, x: Floats) -> Floats:
        """The value of every row at `x`."""
        terms = self.products
        values = terms.coefficient * x[terms.first] * x[terms.second]
        bilinear = np.bincount(terms.row, values, minlength=len(self.row_lower))
        return np.asarray(self.matrix @ x + bilinear, dtype=np.float64)

    def violation(self, x: Floats) -> float:
        """How far `x` is from meeting its worst row, bound or integrality."""
        activity = self.activity(x)
        excesses = (
            self.row_lower - activity,
            activity - self.row_upper,
            self.lower - x,
            x - self.upper,
            np.abs(x - np.round(x))[self.integer],
        )
        return float(np.concatenate(excesses).max(initial=0.0))
