"""What the file writers share: a program restated in the terms that all formats have."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.program.names import legal_names
from trussdsl.program.program import Products, Program


def portable(program: Program, split: Bools) -> Program:
    """The same program with legal names, without free rows, and with each product once.

    Where a row marked in `split` has two different limits, it becomes `~low` and `~high` rows.
    """
    has_lower, has_upper = np.isfinite(program.row_lower), np.isfinite(program.row_upper)
    split = split & has_lower & has_upper & (program.row_lower != program.row_upper)
    copies = (has_lower | has_upper).astype(np.int64) + split
    source = np.repeat(np.arange(len(copies)), copies)
    low_halves = (np.cumsum(copies) - copies)[split]

    row_lower, row_upper = program.row_lower[source], program.row_upper[source]
    row_upper[low_halves] = np.inf
    row_lower[low_halves + 1] = -np.inf
    source_names = legal_names(program.row_names())
    row_names = [source_names[row] for row in source.tolist()]
    for row in low_halves.tolist():
        row_names[row] += "~low"
        row_names[row + 1] += "~high"
    column_names = legal_names(program.column_names())
    return replace(
        program,
        name=legal_names([program.name])[0],
        matrix=program.matrix[source],
        row_lower=row_lower,
        row_upper=row_upper,
        products=_merged_products(program, source),
        column_names=lambda: column_names,
        row_names=lambda: row_names,
    )


def _merged_products(program: Program, source: Ints) -> Products:
    """The products of the rows `source`, in order of row, with `first <= second`."""
    products, width = program.products, max(1, len(program.cost))
    first, second = np.sort([products.first, products.second], axis=0)
    pairs, pair_of_product = np.unique(first * width + second, return_inverse=True)
    by_pair = sparse.csr_array(
        (products.coefficient, (products.row, pair_of_product)),
        shape=(len(program.row_lower), len(pairs)),
    )
    by_pair.eliminate_zeros()
    entries = by_pair[source].tocoo()
    first, second = np.divmod(pairs[entries.col], width)
    return Products(entries.row.astype(np.int64), first, second, entries.data)


def products_by_row(products: Products) -> dict[int, list[tuple[int, int, float]]]:
    """For each row that has products: their two columns and coefficient."""
    rows: dict[int, list[tuple[int, int, float]]] = {}
    for row, first, second, coefficient in products.terms():
        rows.setdefault(row, []).append((first, second, coefficient))
    return rows


def limited_rows(program: Program) -> Iterator[tuple[str, str, str]]:
    """Each row's name, and its lower and upper limit as numerals."""
    limits = numerals(program.row_lower), numerals(program.row_upper)
    return zip(program.row_names(), *limits, strict=True)


def numerals(values: Floats, template: str = "{}") -> list[str]:
    """The shortest text that reads back as each value. Values repeat, so each is formatted once."""
    distinct, positions = np.unique(values + 0.0, return_inverse=True)  # -0.0 + 0.0 is 0.0
    texts = [template.format(value).removesuffix(".0") for value in distinct.tolist()]
    return [texts[position] for position in positions.tolist()]
