"""Designs that move too far for linear analysis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl.analysis.analyse import Analysis, nodal_displacements
from trussdsl.arrays import Floats, Ints
from trussdsl.diagnostics import Diagnostic, warning
from trussdsl.model.items import Model
from trussdsl.problem.problem import Problem
from trussdsl.review.wording import length

# In radians. Turning as a whole, as the tip of a wing does, changes the forces less than folding.
_MOST_TURN = 0.4
_MOST_FOLD = 0.1
_MOST_SCENARIOS = 50  # those in which a bar's ends move furthest apart


def review_displacements(
    model: Model, problem: Problem, analysis: Analysis
) -> Iterator[Diagnostic]:
    moved = nodal_displacements(problem, analysis)
    worst, scenario, bar, fact = 1.0, 0, 0, ""
    shifts = problem.differences @ moved.reshape(len(moved), -1) / problem.lengths[:, None]
    most = np.abs(shifts).reshape(-1, moved.shape[2]).max(axis=0)
    for h in np.argsort(-most, kind="stable")[:_MOST_SCENARIOS].tolist():
        turns = problem.differences @ moved[:, :, h] / problem.lengths[:, None]
        turns -= np.sum(turns * problem.directions, axis=1, keepdims=True) * problem.directions
        angles = np.linalg.norm(turns, axis=1)
        if angles.max() > worst * _MOST_TURN:
            worst, scenario, bar = angles.max() / _MOST_TURN, h, int(angles.argmax())
            fact = f"bar {model.bars[bar].name} turns by {angles.max():.2f} rad"
        if 2 * angles.max() > worst * _MOST_FOLD:
            fold, pair = _worst_fold(problem, turns)
            if fold > worst * _MOST_FOLD:
                worst, scenario, bar = fold / _MOST_FOLD, h, int(pair[angles[pair].argmax()])
                names = " and ".join(model.bars[each].name for each in pair)
                fact = f"the angle between bars {names} changes by {fold:.2f} rad"
    if not fact:
        return
    travel = np.linalg.norm(moved[problem.ends[bar], :, scenario], axis=1)
    node = model.nodes[problem.ends[bar, travel.argmax()]]
    yield warning(
        "large_displacement",
        f"under {problem.labels.scenarios[scenario]}, node {node.name} moves "
        f"{length(model, travel.max())} and {fact}: too much for linear analysis",
        model.bars[bar].span,
        "the forces are those of the undeformed truss: check the geometry, the loads and E, "
        "or add a `limit displacement`",
    )


def _worst_fold(problem: Problem, turns: Floats) -> tuple[float, Ints]:
    """The greatest change of angle between a bar and the next at one node, and those two."""
    order = np.argsort(problem.ends.ravel(), kind="stable")
    nodes, bars = problem.ends.ravel()[order], order // 2
    pairs = np.column_stack([bars[:-1], bars[1:]])[nodes[:-1] == nodes[1:]]
    turned = problem.directions + turns
    turned /= np.linalg.norm(turned, axis=1, keepdims=True)
    before, after = (
        np.arccos(np.clip(np.sum(along[pairs[:, 0]] * along[pairs[:, 1]], axis=1), -1, 1))
        for along in (problem.directions, turned)
    )
    folds = np.abs(after - before)
    return (float(folds.max()), pairs[folds.argmax()]) if len(pairs) else (0.0, bars)
