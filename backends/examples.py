"""Programs with known answers, for the conformance suite."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from trussdsl.arrays import Floats
from trussdsl.program.builder import Builder
from trussdsl.program.program import Products, Program


def dense(
    cost: ArrayLike,
    bounds: tuple[ArrayLike, ArrayLike],
    matrix: ArrayLike = (),
    limits: tuple[ArrayLike, ArrayLike] = ((), ()),
    *,
    integer: ArrayLike = False,
    offset: float = 0.0,
) -> Program:
    """A program from a dense matrix, with `bounds` on its columns and `limits` on its rows."""
    builder = Builder("example")
    builder.offset = offset
    columns = builder.columns(lambda: [f"x{column}" for column in columns], *bounds, cost)
    rows = builder.rows(lambda: [f"r{row}" for row in rows], *limits)
    builder.add(rows[:, None], columns, np.reshape(matrix, (len(rows), len(columns))))
    return replace(builder.build(), integer=np.full(len(columns), integer, dtype=np.bool_))


def covering(seed: int) -> tuple[Program, float]:
    """A small program in general integers, and its optimum by enumeration."""
    random = np.random.default_rng(seed)
    cost, matrix = random.uniform(1, 2, 7), random.uniform(-0.3, 1, (4, 7))
    need = matrix @ random.integers(0, 3, 7) - 0.1
    points = np.array(list(itertools.product(range(-1, 3), repeat=7)))
    totals = points @ matrix.T
    feasible = np.all((totals >= need) & (totals <= need + 2), axis=1)
    program = dense(cost, (-1, 2), matrix, (need, need + 2), integer=True)
    return program, float((points[feasible] @ cost).min())


def fixed_charges(seed: int) -> tuple[Program, float]:
    """Big-M rows: suppliers with a charge for opening meet one demand. The optimum is given too."""
    random = np.random.default_rng(seed)
    count = 8
    charge, capacity = random.uniform(1, 2, count), random.uniform(0.2, 1, count)
    demand = capacity.sum() / 2
    matrix = np.block([[-np.diag(capacity), np.eye(count)], [np.zeros(count), np.ones(count)]])
    program = dense(
        np.append(charge, np.zeros(count)),
        (0, 1),
        matrix,
        (np.append(np.full(count, -np.inf), demand), np.append(np.zeros(count), demand)),
        integer=np.arange(2 * count) < count,
    )
    choices = np.array(list(itertools.product((0, 1), repeat=count)))
    return program, float((choices[choices @ capacity >= demand] @ charge).min())


def market_split(*, slack: bool, offset: float = 0.0) -> tuple[Program, Floats]:
    """A program too hard for branch and bound, and a planted solution of objective `offset`.

    With `slack`, the rows may be missed at a cost, so that worse solutions are easy to find.
    """
    random = np.random.default_rng(0)
    height, width = 7, 60
    weights, planted = random.integers(0, 100, (height, width)), random.integers(0, 2, width)
    is_choice = np.arange(width + 2 * height) < width
    program = dense(
        np.where(is_choice, 0, 1),
        (0, np.where(is_choice, 1, np.inf if slack else 0)),
        np.hstack([weights, np.eye(height), -np.eye(height)]),
        (weights @ planted, weights @ planted),
        integer=is_choice,
        offset=offset,
    )
    return program, np.append(planted, np.zeros(2 * height))


def slack_start(program: Program) -> Floats:
    """A poor solution of a market split with slack: nothing is chosen."""
    height = len(program.row_lower)
    start = np.zeros(len(program.cost))
    start[-2 * height : -height] = program.row_lower
    return start


def squared(program: Program) -> Program:
    """The same program, with each binary column's terms in the first row written as squares."""
    matrix = program.matrix.toarray()
    columns = np.flatnonzero(program.integer & (program.lower == 0) & (program.upper == 1))
    products = Products(0 * columns, columns, columns, matrix[0, columns])
    matrix[0, columns] = 0.0
    return replace(program, matrix=sparse.csr_array(matrix), products=products)
