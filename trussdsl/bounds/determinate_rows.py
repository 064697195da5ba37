"""The limits of a determinate truss as rows of a binary program."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.analysis.sensitivity import balancing_forces, weight_influence
from trussdsl.arrays import Floats
from trussdsl.bounds.ledger import LEEWAY
from trussdsl.formulations.knowledge import Cut, Knowledge
from trussdsl.problem.problem import Problem

ROW_SCALE = 1e3  # makes the solvers' absolute tolerance small beside a limit
_MOST_ENTRIES = 2_000_000  # of all rows for strength


class Limit(NamedTuple):
    """One side of a displacement limit."""

    gauge: int
    scenario: int
    sign: float


def displacement_row(problem: Problem, known: Knowledge, limit: Limit) -> Cut:
    """By virtual work, a displacement is a constant plus each group's share over its area.

    Each force is taken at the favourable end of its range.
    """
    (flexibility, room), h = _virtual(problem, limit), limit.scenario
    least = np.minimum(flexibility * known.least[:, h], flexibility * known.most[:, h])
    return Cut((problem.membership @ least)[:, None] / problem.areas, room)


def tangent_row(problem: Problem, by_area: Floats, limit: Limit, area: Floats) -> Cut:
    """A displacement row that follows the self-weight, and is exact at these areas.

    `by_area` is `weight_forces`. One group's weight, stretching another group, adds a multiple of
    xy: x is the first one's area and y the inverse of the other's, both 1 at `area`. And
    1 + log x + log y ≤ xy ≤ (x² + y²) / 2.
    """
    (flexibility, room), h = _virtual(problem, limit), limit.scenario
    fixed = balancing_forces(problem, problem.loads[:, [h]])[:, 0]
    table = (problem.membership @ (flexibility * fixed))[:, None] / problem.areas
    terms = problem.membership @ (problem.selfweight[h] * flexibility[:, None] * by_area)
    terms *= area / area[:, None]  # stretched × weighing
    own = np.trace(terms)
    np.fill_diagonal(terms, 0.0)
    adding, relieving = np.maximum(terms, 0.0), np.maximum(-terms, 0.0)
    x = problem.areas / area[:, None]
    table += (adding.sum(axis=0) - adding.sum(axis=1))[:, None] * np.log(x)
    table -= (relieving.sum(axis=0)[:, None] * x**2 + relieving.sum(axis=1)[:, None] / x**2) / 2
    return Cut(table, float(room - own - adding.sum()))


def strength_rows(problem: Problem, known: Knowledge) -> list[Cut]:
    """Exact rows for the bars whose self-weight could decide whether a section is enough.

    If they are too many, those most in doubt: leaving out rows only relaxes.
    """
    tables = np.array([problem.tension, problem.compression])
    worst = np.array([known.most, -known.least])
    weakest = np.where(known.allowed[problem.group], tables, np.inf).min(axis=2, keepdims=True)
    doubtful = np.argwhere((worst > weakest) & problem.strength & (problem.selfweight != 0))
    order = np.argsort(-(worst / weakest)[tuple(doubtful.T)], kind="stable")
    doubtful = doubtful[order[: _MOST_ENTRIES // max(problem.areas.size, problem.bar_count)]]
    if not len(doubtful):
        return []
    fixed, rows = balancing_forces(problem, problem.loads), []
    influences = weight_influence(problem, doubtful[:, 1])
    for (side, bar, h), by_area in zip(doubtful, influences, strict=True):
        sign, most = 1 - 2 * side, worst[side, bar, h]
        load = sign * problem.selfweight[h] * by_area[:, None] * problem.areas
        load[problem.group[bar]] -= np.minimum(tables[side, bar], most) * (1 + LEEWAY)
        scale = ROW_SCALE / most
        rows.append(Cut(load * scale, -sign * fixed[bar, h] * scale))
    return rows


def _virtual(problem: Problem, limit: Limit) -> tuple[Floats, float]:
    """What a unit stress in each bar adds to the displacement, and how much all may add."""
    gauge, h, sign = limit
    scale = sign * ROW_SCALE / problem.limits[gauge, h]
    virtual = scale * balancing_forces(problem, problem.gauges[[gauge]].toarray().T)[:, 0]
    imposed = virtual @ problem.misfit[:, h] + scale * problem.offsets[gauge, h]
    return virtual / problem.stiffness, float(ROW_SCALE * (1 + LEEWAY) - imposed)
