"""A local search of continuous areas that knows the limits only by their slopes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem
from trussdsl.search.linearised import Linearised, linearised, rounded_up, smooth_verdict
from trussdsl.search.steps import Stepper

WIDE, NARROW = 0.5, 0.05  # first moves, in the logarithm of an area

_WINDOW = 5  # steps
_STALLED = 1e-5  # of the weight, over a window
_STEPS = 40, 200
_WORK = 15_000  # steps × groups
_MARGIN = 2e-8

# To come to rest on a feasible point, the moves are halved at each step.
_CLOSING_MOVE = 0.01
_CLOSING_STEPS = 16
_MOST_ROUNDINGS = 8


class Point(NamedTuple):
    areas: Floats  # by group
    weight: float
    excess: float  # the logarithm of the worst utilisation, or zero
    pace: float  # the share by which the weight has lately changed


def descend(
    problem: Problem, start: Floats, move: float = WIDE, least: Floats | None = None
) -> Iterator[Point]:
    """Every design tried. The last is feasible as a rule, but only the judge can say so."""
    least = problem.areas[:, 0] if least is None else least
    for _ in range(_MOST_ROUNDINGS):
        point = None
        for point in _steps(problem, np.clip(start, least, problem.areas[:, -1]), move, least):
            yield point
        if point is None or not ((needed := rounded_up(problem, point.areas)) > point.areas).any():
            return
        start, move, least = point.areas, NARROW, np.maximum(least, needed)


def _steps(problem: Problem, areas: Floats, first_move: float, least: Floats) -> Iterator[Point]:
    """Each area has a move limit of its own."""
    largest = problem.areas[:, -1]
    move, last = np.full(len(areas), first_move), np.zeros(len(areas))
    merits: list[float] = []
    stepper, closing = Stepper(), 0
    while closing < _CLOSING_STEPS and (limits := _read(problem, areas)):
        weight, excess = float(problem.group_mass @ areas), -float(limits.room.min(initial=0.0))
        merits.append(np.log(weight) + excess)
        pace = float(np.ptp(merits[-_WINDOW:])) if len(merits) >= _WINDOW else 1.0
        yield Point(areas, weight, excess, pace)
        if closing and not excess:
            return
        margin = _MARGIN
        if closing or pace < _STALLED or len(merits) > np.clip(_WORK / len(areas), *_STEPS):
            most = _CLOSING_MOVE / 2**closing
            move, closing = np.clip(move, most / 10, most), closing + 1
            margin += min(excess, most) * (closing > 2)
        bounds = np.log([least / areas, largest / areas]).clip(-move, move).T
        cost = problem.group_mass * areas / weight
        step = stepper.step(cost, limits._replace(room=limits.room - margin), bounds)
        if step is None:
            return
        areas = np.clip(areas * np.exp(step), least, largest)
        # An area that turns round has overshot; one that keeps going may stride out.
        onward = (step * last > 0) & (np.abs(step) > 0.99 * move)
        move = np.minimum(move * np.where(step * last < 0, 0.7, np.where(onward, 1.3, 1.0)), WIDE)
        last = step


def _read(problem: Problem, areas: Floats) -> Linearised | None:
    """None for a design that cannot be analysed accurately."""
    try:
        verdict = smooth_verdict(problem, areas)
        limits = linearised(verdict, areas) if verdict.accurate else None
    except np.linalg.LinAlgError:
        return None
    return limits if limits and np.isfinite(limits.slopes.sum() + limits.room.sum()) else None
