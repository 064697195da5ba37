"""Every limit at a continuous design, to first order in the logarithms of the areas."""

from __future__ import annotations

from itertools import repeat
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Limit
from trussdsl.limits.judge import Verdict, judge
from trussdsl.problem.continuous import continuous_sizes
from trussdsl.problem.problem import MOST_UTILISATION, Problem, Sizes

_FLOOR = 0.25  # a check that is used less is unlikely to fail after one step
_CHECKS = 300  # of one limit on forces, shared among the groups
_FEWEST_A_GROUP = 3
_FEWEST_OTHERS = 40
_NUDGE = 1e-6
_STEEPEST = 4.0  # a capacity that grows by a higher power of the area has a step there

Check = tuple[str, int, int]  # a limit's name, a row and a scenario


class Linearised(NamedTuple):
    """The limits are met where `slopes @ steps <= room`."""

    slopes: Floats  # checks × groups
    room: Floats
    checks: list[Check]


def smooth_verdict(problem: Problem, areas: Floats) -> Verdict:
    """With the steps of the capacities between named sections bridged, so it decides nothing."""
    return judge(problem, _smooth_sizes(problem, areas), _FLOOR)


def linearised(verdict: Verdict, areas: Floats) -> Linearised:
    problem, area = verdict.problem, verdict.analysis.sizes.area
    powers = _capacity_powers(verdict, areas)
    slopes, room = [np.zeros((0, problem.group_count))], [np.zeros(0)]
    checks: list[Check] = []
    for limit in verdict.limits():
        if limit.by_sections:
            continue
        rows, scenarios = _near(limit)
        if len(rows):
            uses = limit.uses[rows, scenarios]
            own = (problem.membership @ (limit.slopes(rows, scenarios) * area[:, None]) / uses).T
            if limit.bars is not None and limit.values is not None:
                bars, pushed = limit.bars[rows], 1 * (limit.values[rows, scenarios] < 0)
                own[np.arange(len(rows)), problem.group[bars]] -= powers[pushed, bars]
            slopes.append(own)
            room.append(-np.log(uses))
            checks += zip(repeat(limit.name), rows.tolist(), scenarios.tolist())
    return Linearised(np.vstack(slopes), np.concatenate(room), checks)


def rounded_up(problem: Problem, areas: Floats) -> Floats:
    """By group: the named section that a bar needs for what the bridge lent it, or zero."""
    if not problem.tabulated.any():
        return 0 * areas
    real = continuous_sizes(problem, areas)
    pushed = smooth_verdict(problem, areas).demands[1]
    weak = problem.tabulated & (pushed > MOST_UTILISATION * real.compression)
    return problem.group_maximum(weak * _bridge(problem, real)[1])


def _near(limit: Limit) -> tuple[Ints, Ints]:
    problem = limit.problem
    rows, scenarios = limit.most_used(int(np.sum(limit.uses > _FLOOR)))
    if limit.bars is None:
        most = max(_FEWEST_OTHERS, problem.group_count)
        return rows[:most], scenarios[:most]
    groups = problem.group[limit.bars[rows]]
    order = np.argsort(groups, kind="stable")
    rank = np.arange(len(rows)) - np.searchsorted(groups[order], groups[order])
    kept = order[rank < max(_FEWEST_A_GROUP, _CHECKS // problem.group_count)]
    return rows[kept], scenarios[kept]


def _capacity_powers(verdict: Verdict, areas: Floats) -> Floats:
    """2 × bars: the powers of the area that the capacities in tension and compression go as."""
    problem, here = verdict.problem, verdict.analysis.sizes
    if not problem.loaded:
        return np.zeros((2, problem.bar_count))
    nudge = np.where(areas * np.exp(_NUDGE) > problem.areas[:, -1], -_NUDGE, _NUDGE)
    near = _smooth_sizes(problem, areas * np.exp(nudge))
    powers = np.log([near.tension / here.tension, near.compression / here.compression])
    return np.asarray(np.clip(powers / nudge[problem.group], 0.0, _STEEPEST))


def _smooth_sizes(problem: Problem, areas: Floats) -> Sizes:
    sizes = continuous_sizes(problem, areas)
    if not problem.tabulated.any():
        return sizes
    start, end, capacity = _bridge(problem, sizes)
    share = np.log(sizes.area / start) / np.maximum(np.log(end / start), _NUDGE)
    bridged = sizes.compression * (capacity / sizes.compression) ** (share * problem.tabulated)
    return sizes._replace(compression=bridged)


def _bridge(problem: Problem, sizes: Sizes) -> tuple[Floats, Floats, Floats]:
    """By bar: the areas at which its compression capacity last rose and next rises, and what to."""
    areas, capacity = problem.areas[problem.group], sizes.compression[:, None]
    stronger, bars = problem.compression > capacity, np.arange(problem.bar_count)
    start = (problem.compression >= capacity).argmax(axis=1)
    end = np.where(stronger.any(axis=1), stronger.argmax(axis=1), start)
    return areas[bars, start], areas[bars, end], problem.compression[bars, end]
