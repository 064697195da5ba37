"""Rows for the limits that the programs do not have built in."""

from __future__ import annotations

import numpy as np

from trussdsl.formulations.knowledge import Cut
from trussdsl.limits.base import AreaRow
from trussdsl.limits.estimates import estimate
from trussdsl.limits.judge import inexact_names, judge
from trussdsl.problem.problem import Design, Problem

_LEEWAY = 1e-6


def cut_of(problem: Problem, row: AreaRow) -> Cut:
    """Every feasible design meets it."""
    table = (problem.membership @ row.factors)[:, None] * problem.areas
    slack = _LEEWAY * (abs(row.limit) + np.abs(table).min(axis=1).sum())
    return Cut(table, row.limit + slack).normalised(problem.stocked).coarsened()


def estimated_cuts(problem: Problem, design: Design) -> tuple[Cut, ...]:
    """They hold only near this design, so a program that has them proves nothing."""
    if not inexact_names(problem):
        return ()
    verdict = judge(problem, problem.sizes(design))
    estimates = estimate(verdict, verdict.limits(exact=False))
    changes = estimates.changes(problem, design, np.arange(problem.group_count)).clip(-1e3, 1e3)
    changes[np.abs(changes) < 1e-6] = 0.0
    return tuple(Cut(changes[:, :, i], 1 - use) for i, use in enumerate(estimates.uses.tolist()))
