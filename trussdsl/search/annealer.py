"""One annealing run on a window of a design, with the penalties that earlier runs learnt."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.judge import TO_STEER, Verdict, inexact_names, judge
from trussdsl.problem.problem import Design, Problem
from trussdsl.search.kernel import Schedule, anneal
from trussdsl.search.patch import Patch, condense

_RISE, _DECAY = 0.02, 0.0007  # of a price in one sweep
_FLOOR = 0.01  # the least price of a limit, as a share of the cost that it governs
_FIRST_MARKUP = 30.0
_COLDEST = 0.07  # in catalogue steps
_SWEEPS = 120
_MOST_WORK = 3e8
_KERNEL_WORK = 1.1e-9  # seconds for a unit that the kernel counts
_CORRECTIONS = 3
_MENDING_HEAT = 0.3
_FEW, _NEAR = 100, 0.6  # with more groups, costly limits are read only from this utilisation

# `kernel.anneal`, or what stands in for it while it is compiled.
Engine = Callable[[Patch, Schedule, int], tuple[Ints, float, int]]


class Point(NamedTuple):
    design: Design
    verdict: Verdict

    @property
    def capacities(self) -> Floats:
        sizes = self.verdict.analysis.sizes
        return np.array([sizes.tension, sizes.compression])


def point_of(problem: Problem, design: Design) -> Point:
    floor = TO_STEER if problem.group_count <= _FEW else _NEAR
    return Point(design, judge(problem, problem.sizes(design), floor))


class Annealer:
    def __init__(
        self, problem: Problem, rng: np.random.Generator, engine: Engine | None = None
    ) -> None:
        self._problem, self._rng, self._engine = problem, rng, engine or anneal
        self._sizes = np.bincount(problem.group)
        self._prices = np.zeros(problem.bar_count + len(problem.gauged))
        self._inexact = len(inexact_names(problem))
        self._last: Point | None = None

    def point(self, design: Design) -> Point:
        """`point_of`, without judging again what a run has just returned."""
        if self._last is None or self._last.design is not design:
            self._last = point_of(self._problem, design)
        return self._last

    def run(
        self, base: Point, groups: Ints, heat: float, effort: float, lenient: bool = False
    ) -> tuple[Design | None, float]:
        """Another design that meets the watched limits, if it met any, and the seconds of work.

        `heat` is the first temperature, in the window's mean catalogue step. `effort` scales the
        length of the run.
        """
        design, seconds = self._run(base, groups, heat, effort, lenient)
        # Inexact limits were only estimated, so a design may need mending from its own slopes.
        for _ in range(_CORRECTIONS if self._inexact and not lenient else 0):
            cheapest = base.verdict.cost if base.verdict.feasible else np.inf
            if design is None or self._problem.cost(design) >= cheapest:
                break
            seconds += self._inexact * (4e-3 + 1e-5 * self._problem.bar_count)
            if (found := self.point(design)).verdict.feasible:
                break
            mended, more = self._run(found, groups, _MENDING_HEAT, min(effort / 4, 1.5), False)
            seconds += more
            if mended is None:
                break
            design = mended
        return design, seconds

    def _run(
        self, base: Point, groups: Ints, heat: float, effort: float, lenient: bool
    ) -> tuple[Design | None, float]:
        problem, rng = self._problem, self._rng
        steps = self._steps(base.design)
        floors = self._floors(base, float(steps.mean()))
        learnt = self._prices > 0
        markup = np.median((self._prices / floors)[learnt]) if learnt.any() else _FIRST_MARKUP
        prices = np.where(learnt, self._prices, markup * floors)
        patch, rows = condense(*base, groups, prices, floors, lenient)
        step = float(steps[groups].mean())
        patch.warmth[:] = steps[groups][patch.nearby].mean(axis=1) / step
        pace = 3.0 ** rng.uniform(-1, 1)  # how fast the penalties follow
        schedule = Schedule(
            sweeps=int(_SWEEPS * effort),
            most_work=int(_MOST_WORK * effort),
            hottest=heat * step,
            coldest=min(_COLDEST, heat / 4) * step,
            rise=1 + _RISE * pace,
            decay=1 - _DECAY * pace,
            compound=0.5,
        )
        sections, change, work = self._engine(patch, schedule, int(rng.integers(2**62)))
        self._prices[rows] = patch.penalties
        seconds = _KERNEL_WORK * work + 1e-3 + problem.bar_count * (3e-6 + 1e-7 * len(patch.owner))
        if change == np.inf:
            return None, seconds
        design = base.design.copy()
        design[groups] = sections
        return design, seconds

    def _steps(self, design: Design) -> Floats:
        """The cost of one catalogue step for each group; in a fine catalogue, of a few."""
        problem = self._problem
        up = problem.group_costs(np.minimum(design + 1, problem.counts - 1))
        down = problem.group_costs(np.maximum(design - 1, 0))
        now = problem.group_costs(design)
        return np.asarray(np.maximum((np.abs(up - now) + np.abs(now - down)) / 2, 0.04 * now))

    def _floors(self, base: Point, step: float) -> Floats:
        problem = self._problem
        by_group = (problem.group_costs(base.design) + step) / self._sizes
        by_gauge = np.full(len(problem.gauged), base.verdict.cost / 4)
        return np.asarray(_FLOOR * np.concatenate([by_group[problem.group], by_gauge]))
