"""Nodes whose bars lie almost in one line or plane, so that only rounding may hold them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import Diagnostic, warning
from trussdsl.model.items import Model
from trussdsl.problem.problem import Problem
from trussdsl.review.wording import likewise

# The root of the summed squares of the bars' slopes: two at 1 in 70 come to this.
_SLIGHT = 0.02


def review_kinks(model: Model, problem: Problem) -> Iterator[Diagnostic]:
    holds = _holds(problem)
    found = np.flatnonzero(holds < _SLIGHT)
    if not len(found):
        return
    name, *others = (model.nodes[node].name for node in found[:4])
    bars = np.count_nonzero(problem.ends == found[0])
    slope = max(holds[found[0]] / np.sqrt(bars), 1e-9)
    yield warning(
        "nearly_in_line",
        f"in one direction, node {name} is held only by a slope of 1 in {1 / slope:,.0f} "
        "in its bars" + likewise(others, len(found), "node"),
        model.nodes[found[0]].span,
        "if the bars are meant to be in one line or plane, these are not the real forces: "
        "remove the node and run the bars through, or hold it with a bar across",
    )


def _holds(problem: Problem) -> Floats:
    """By node: the least stretch of its bars for a unit of movement, with the others held."""
    count, dimension = problem.positions.shape
    directions = problem.directions
    outer = (directions[:, :, None] * directions[:, None, :]).reshape(problem.bar_count, -1)
    nodes = problem.ends.T.ravel()
    stretch = np.column_stack([np.bincount(nodes, np.tile(part, 2), count) for part in outer.T])
    projection = (problem.basis @ problem.basis.T).tocoo()
    free = np.zeros((count * dimension, dimension))
    free[projection.row, projection.col % dimension] = projection.data
    free = free.reshape(count, dimension, dimension)
    held = free @ stretch.reshape(free.shape) @ free + np.eye(dimension) - free
    return np.asarray(np.sqrt(np.maximum(np.linalg.eigvalsh(held)[:, 0], 0.0)))
