"""Moves the shape under given sections, by linear programs on the true limits."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.backends.base import Options
from trussdsl.backends.registry import get_backend
from trussdsl.limits.judge import Verdict, judge
from trussdsl.methods.trials import Trials
from trussdsl.problem.problem import Design, Problem
from trussdsl.program.builder import Builder
from trussdsl.search.linearised import Check
from trussdsl.shape.space import Shapes

_FLOOR, _NEAR = 0.25, 0.5  # utilisations: read truly, and watched
_MOST_CHECKS = 400  # of one limit
_MOST_SLOPES = 8  # times that they are worked out
_MOST_TRIES = 4  # with one set of slopes
_PENALTY = 5.0  # costs, for a unit of excess
_SETTLED = 2e-6  # of the cost
_MARGIN = 2e-8
_WHOLE = 300  # with a reach of so few steps, the program takes whole ones
_SCALE = 1e5  # makes a solver's tolerances negligible
_NODES = 40
_NUDGE_WORK, _NUDGE_WORK_A_BAR, _PROGRAM_WORK = 2e-3, 1e-5, 0.01


class Slopes(NamedTuple):
    """Of logarithms, by each parameter's share of its range."""

    cost: Floats
    uses: Floats  # checks × parameters


def shape_slopes(
    shapes: Shapes,
    values: Floats,
    verdict: Verdict,
    checks: Sequence[Check],
    read: Callable[[Problem], Verdict],
) -> Slopes:
    """By finite differences, so that they follow whatever the model's expressions do."""
    here, columns = _uses(verdict, verdict, checks), []
    for problem, nudge in shapes.neighbours(values):
        shapes.work += _NUDGE_WORK + _NUDGE_WORK_A_BAR * verdict.problem.bar_count
        try:
            near = read(problem) if problem else verdict
            there = _uses(near, verdict, checks)
        except np.linalg.LinAlgError:
            near, there = verdict, here
        ratios = np.append(near.cost / verdict.cost, np.where(there > 0, there / here, 1.0))
        columns.append(np.nan_to_num(np.log(ratios) / nudge, posinf=0.0))
    table = np.column_stack(columns)
    return Slopes(table[0], table[1:])


def _uses(verdict: Verdict, original: Verdict, checks: Sequence[Check]) -> Floats:
    """Zero where another shape has no such check."""
    before = {limit.name: limit.uses for limit in original.limits()}
    tables = {limit.name: limit.uses for limit in verdict.limits()}
    for name, table in before.items():
        own = tables.get(name, table[:0])
        if len(own) != len(table):
            tables[name] = np.zeros(table.shape)
        elif own.shape != table.shape:  # a moving load has other placings
            tables[name] = (
                table * (own.max(axis=1) / np.maximum(table.max(axis=1), 1e-300))[:, None]
            )
    return np.array([tables[name][row, scenario] for name, row, scenario in checks])


def polish(
    trials: Trials[Shapes], values: Floats, design: Design, reach: float
) -> Generator[float, None, tuple[Floats, Verdict | None]]:
    """Returns the shape that it comes to. `reach` is the first move, as a share of the ranges."""
    shapes, backend = trials.space, get_backend("highs")
    values = shapes.snapped(values)
    verdict = trials.judged(values, design, _FLOOR)
    for _ in range(_MOST_SLOPES):
        if verdict is None:
            break
        checks = [
            (limit.name, row, scenario)
            for limit in verdict.limits()
            if limit.name not in ("sections", "mechanism")
            for row, scenario in zip(
                *limit.most_used(min(int(np.sum(limit.uses > _NEAR)), _MOST_CHECKS)), strict=True
            )
        ]
        slopes = shape_slopes(
            shapes, values, verdict, checks, lambda near: judge(near, near.sizes(design), _FLOOR)
        )
        room, merit = -np.log(_uses(verdict, verdict, checks)), _merit(verdict)
        yield trials.spent()
        for _ in range(_MOST_TRIES):
            builder = Builder("shape")
            decode = _program(builder, shapes, values, slopes, room, reach)
            solution = backend.solve(builder.build(), Options(gap=0.05, node_limit=_NODES)).solution
            if solution is None or ((moved := decode(solution)) == values).all():
                return values, verdict
            shares = (moved - values) / shapes.ranges
            if verdict.feasible and slopes.cost @ shares > -_SETTLED:
                return values, verdict
            trial = trials.judged(moved, design, _FLOOR)
            yield _PROGRAM_WORK + trials.spent()
            if trial and (_merit(trial) < merit or (trial.feasible and not verdict.feasible)):
                values, verdict = moved, trial
                reach = min(reach, 2 * float(np.abs(shares).max()))
                break
            reach = float(np.abs(shares).max()) / 3
        else:
            break
    return values, verdict


def _merit(verdict: Verdict) -> float:
    worst = max(limit.worst for limit in verdict.limits() if limit.name != "sections")
    return float(np.log(verdict.cost) + _PENALTY * np.log(max(worst, 1.0)))


def _program(
    builder: Builder, shapes: Shapes, values: Floats, slopes: Slopes, room: Floats, reach: float
) -> Callable[[Floats], Floats]:
    """The columns count steps. A limit may be broken at a price."""
    unit = shapes.steps / shapes.ranges
    most = np.maximum(np.floor(reach / unit), 1.0)
    lower = np.maximum(-most, np.ceil((shapes.lower - values) / shapes.steps - 1e-9))
    upper = np.minimum(most, np.floor((shapes.upper - values) / shapes.steps + 1e-9))
    whole = shapes.stepped | (most <= _WHOLE)
    moves = builder.columns(list, lower, upper, _SCALE * slopes.cost * unit, integer=whole)
    excess = builder.columns(list, 0.0, np.inf, 4 * _PENALTY)
    rates = slopes.uses * unit
    # What is rounded afterwards must leave room for that.
    room = room - _MARGIN - np.abs(rates[:, ~whole]).sum(axis=1) / 2
    matters = (room < np.abs(rates) @ most) & rates.any(axis=1)
    rows = builder.rows(list, -np.inf, _SCALE * room[matters])
    builder.add(rows[:, None], moves, _SCALE * rates[matters])
    builder.add(rows, excess, -1.0)
    return lambda solution: shapes.snapped(values + solution[moves] * shapes.steps)
