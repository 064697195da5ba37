"""The default search: a mix of moves on the best design and on a challenger to it."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import islice

import numpy as np

from trussdsl.arrays import Ints
from trussdsl.backends.base import Backend
from trussdsl.limits.judge import inexact_names
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.search.annealer import Annealer, Engine, Point, point_of
from trussdsl.search.resize import repair
from trussdsl.search.surrogate_step import surrogate_step
from trussdsl.search.windows import Windows

_WINDOWS = (45, 110)  # groups
_HEATS = (1.7, 4.5)  # in catalogue steps
_BOXED = 0.3  # share of the windows that are boxes, not ragged balls
_MOST_PATCH_BARS = 400
_MOST_GROUP_BARS = 60  # a larger group is left to the surrogate
_SURROGATE_GROUPS = 16
_SURROGATE_SHARE = 0.1
_SURROGATE_WORK = 0.006  # seconds for each group
_CHALLENGE = 0.55  # shares of the steps
_KICK = 150  # groups that a new challenger differs in
_MELTED = 60  # with more groups, as long as one patch holds them, challengers come from long runs
_MELT_SHARE = 0.6  # of the work
_MELT_HEATS = 1.2, 3.5
_MELT_EFFORTS = 3.0, 40.0  # of the first run, and at most
_MELT_GROWTH = 3.0
_MELT_WORK = 2e-4  # for a group and a unit of effort, until a run has told
_MELT_OF_SPARE = 0.7  # the rest is for polishing
_SCATTERED, _MOST_SCATTERED = 6, 40  # random designs for a new challenger, and groups
_GRAFT = 0.15
_GRAFT_AFTER_MELT = 0.7
_GRAFT_TRIES = 4
_GRAFT_LEAST = 15  # groups
_SEAM = 40
_GRAFT_HEAT = 0.3
_GRAFT_EFFORT = 0.4
_MEMORY = 10.0  # seconds of work over which a move's record fades
_PATIENCE = 0.025  # seconds of work for each group

# From a point to another design, if one was found, and the seconds of work that took.
Move = Callable[[Point], tuple[Design | None, float]]


class Portfolio:
    """Its choices depend on counted work, so under a work limit a seed repeats a run."""

    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        rng: np.random.Generator,
        effort: float = 1.0,
        engine: Engine | None = None,
        melting: bool = False,
    ) -> None:
        self.work, self._effort = 0.0, effort
        self.spare = math.inf  # the work that is left, which long runs are cut to
        self._problem, self._backend, self._rng = problem, backend, rng
        self._windows, self._annealer = Windows(problem, rng), Annealer(problem, rng, engine)
        self._free = problem.counts > 1
        self._small = self._free & (self._windows.sizes <= _MOST_GROUP_BARS)
        count = int(self._small.sum())
        sizes = sorted({min(size, count) for size in _WINDOWS} - {0})
        self._moves: list[Move] = [partial(self._anneal, s, h) for s in sizes for h in _HEATS]
        self._moves.append(self._surrogate)
        shares = [(size / sizes[-1]) ** 2 for size in sizes for _ in _HEATS]
        everything_anneals = (self._small == self._free).all()
        self._shares = np.array(
            [*shares, _SURROGATE_SHARE if everything_anneals else sum(shares) + 1]
        )
        self._spent = np.zeros(len(self._moves))
        self._spent[-1] = 0.05  # annealing first
        self._gained = np.zeros(len(self._moves))
        self._patience = _PATIENCE * count
        # Slopes cannot see across a change of mode, so an inexact limit makes many basins.
        self._scatters = problem.group_count <= _MOST_SCATTERED and bool(inexact_names(problem))
        fits = self._windows.sizes[self._small].sum() <= _MOST_PATCH_BARS
        self._melts = melting and fits and count > _MELTED
        self._melting, self._melt_effort = 0.0, _MELT_EFFORTS[0]
        self._melt_price = _MELT_WORK * count  # of a unit of effort
        self._best: Point | None = None
        self._best_improved = 0.0
        self._challenger: Point | None = None
        self._challenger_idle = 0.0

    def step(self, best: Design) -> Design | None:
        """One move. Returns a design that is better than `best`, if it finds one."""
        if self._best is None or (self._best.design != best).any():
            self._best, self._best_improved = point_of(self._problem, best), self.work
        leader = self._best
        settled = self.work > self._patience / 2 and bool(self._small.any())
        settled = settled and (leader.verdict.feasible or self._scatters)
        melts = self._melts and leader.verdict.feasible
        luck = self._rng.random() if settled or melts else 1.0
        if melts and (effort := self._effort_of_melt()):
            found = self._melt(leader, effort)
        elif melts and self._challenger:
            grafts = luck < _GRAFT_AFTER_MELT
            found = (
                self._graft(leader, self._challenger.design) if grafts else self._improve(leader)
            )
        elif luck < _CHALLENGE and not melts:
            found = self._challenge(leader)
        elif luck < _CHALLENGE + _GRAFT and self._challenger:
            found = self._graft(leader, self._challenger.design)
        else:
            found = self._improve(leader)
        if found is None or not _better(found, leader):
            return None
        if found is self._challenger:
            self._challenger = leader  # it may have regions worth grafting back
        self._best, self._best_improved = found, self.work
        return found.design

    def _improve(self, base: Point) -> Point | None:
        """Makes the move that is furthest behind its share, which grows with its recent gains."""
        rates = self._gained / (self._spent + 0.05)
        shares = self._shares * (1 + 3 * rates / (rates.max() or 1.0))
        move = int(np.argmin((self._spent + 1e-3 * self._rng.random(len(shares))) / shares))
        design, seconds = self._moves[move](base)
        self.work += seconds
        fade = np.exp(-seconds / _MEMORY)
        self._spent *= fade
        self._gained *= fade**4
        self._spent[move] += seconds
        found = self._if_better(design, base)
        if design is not None and not found and base.verdict.feasible:
            found = self._graft(base, design)  # a dearer design may be cheaper in places
        if found:
            self._gained[move] += abs(base.verdict.cost - found.verdict.cost) ** 0.5
        return found

    def _challenge(self, leader: Point) -> Point | None:
        """Works on a design from another basin, and replaces it once it has stalled."""
        before = self.work
        stalled = not self._challenger or self._challenger_idle > self._patience / 2
        if stalled and self._scatters and (self._rng.random() < 0.7 or not leader.verdict.feasible):
            self._challenger, self._challenger_idle = self._scattered(), 0.0
        elif stalled or self._challenger is None:
            groups = self._window(_KICK)
            design, seconds = self._annealer.run(
                leader, groups, 2.0 * 2 ** self._rng.uniform(-1, 1.5), 2.0
            )
            self.work += seconds
            self._challenger = None if design is None else point_of(self._problem, design)
            self._challenger_idle = 0.0
        else:
            improved = self._improve(self._challenger)
            self._challenger_idle += self.work - before
            if improved:
                self._challenger, self._challenger_idle = improved, self._challenger_idle / 2
        return self._challenger

    def _effort_of_melt(self) -> float:
        """Zero unless one is due, and a worthwhile one can end in time."""
        effort = min(self._melt_effort, _MELT_OF_SPARE * self.spare / self._melt_price)
        due = self._melting <= _MELT_SHARE * self.work
        return effort if due and effort >= self._melt_effort / _MELT_GROWTH**1.5 else 0.0

    def _melt(self, leader: Point, effort: float) -> Point | None:
        """Anneals the whole truss afresh, each time more slowly: good patterns span many bays."""
        heat = self._rng.uniform(*_MELT_HEATS)
        groups = np.flatnonzero(self._small)
        design, seconds = self._annealer.run(leader, groups, heat, effort)
        self.work, self._melting = self.work + seconds, self._melting + seconds
        self._melt_price = seconds / effort
        self._melt_effort = min(effort * _MELT_GROWTH, _MELT_EFFORTS[1])
        if design is not None:
            self._challenger = self._annealer.point(design)
        return self._challenger

    def _scattered(self) -> Point:
        """The best of some random designs, mended."""
        problem = self._problem
        starts = self._rng.integers(problem.counts, size=(_SCATTERED, problem.group_count))
        tried = [Point(*each) for start in starts for each in islice(repair(problem, start), 4)]
        self.work += len(tried) * (2e-3 + 2e-5 * problem.bar_count)
        return min(tried, key=lambda point: point.verdict.rank)

    def _graft(self, leader: Point, donor: Design) -> Point | None:
        """Takes over a region where the donor saves much, and anneals the seam."""
        problem = self._problem
        saving = problem.group_costs(leader.design) - problem.group_costs(donor)
        differing = np.flatnonzero((saving != 0)[problem.group] & self._small[problem.group])
        most, groups, inner = 0.0, differing[:0], 0
        for bar in self._rng.choice(differing, _GRAFT_TRIES) if len(differing) else ():
            region, whole = self._windows.in_boxes(self._small, bar)
            region = self._fitting(region[: _WINDOWS[-1] + _SEAM])
            saved = (np.cumsum(saving[region]) * whole[: len(region)])[_GRAFT_LEAST : _WINDOWS[-1]]
            saved *= self._rng.random(len(saved))  # else a graft that fails is tried for ever
            if saved.max(initial=0.0) > most:
                most, inner = saved.max(), _GRAFT_LEAST + int(saved.argmax()) + 1
                groups = region[: inner + _SEAM]
        self.work += _GRAFT_TRIES * (5e-5 + 1e-7 * problem.bar_count)
        if not inner:
            return None
        design = leader.design.copy()
        design[groups[:inner]] = donor[groups[:inner]]
        grafted = point_of(problem, design)
        if _better(grafted, leader):
            return grafted
        found, seconds = self._annealer.run(
            grafted, groups, _GRAFT_HEAT, _GRAFT_EFFORT * self._effort
        )
        self.work += seconds
        return self._if_better(found, leader)

    def _anneal(self, size: int, heat: float, base: Point) -> tuple[Design | None, float]:
        rng = self._rng
        groups = self._window(int(size * 1.4 ** rng.uniform(-1, 1)) + 1, self._failing_bar(base))
        # Runs grow longer while the best design stands.
        stalled = (self.work - self._best_improved) / self._patience
        effort = (1 + min(stalled, 8.0)) ** rng.random() * 2 ** rng.uniform(-1, 0.5)
        heat *= 1.7 ** rng.uniform(-1, 1)
        lenient = not base.verdict.feasible and len(groups) < self._free.sum()
        return self._annealer.run(base, groups, heat, self._effort * effort, lenient)

    def _surrogate(self, base: Point) -> tuple[Design | None, float]:
        size = self._rng.integers(_SURROGATE_GROUPS // 2, _SURROGATE_GROUPS * 3 // 2)
        groups = np.sort(self._windows.by_distance(self._free, self._failing_bar(base))[:size])
        to_beat = base.verdict.cost if base.verdict.feasible else np.inf
        design = surrogate_step(self._problem, self._backend, base.design, groups, to_beat)
        return design, _SURROGATE_WORK * len(groups) + 4e-5 * self._problem.bar_count

    def _window(self, size: int, bar: int | None = None) -> Ints:
        if self._rng.random() < _BOXED:
            groups, whole = self._windows.in_boxes(self._small, bar)
            size += int(np.append(whole[size - 1 : size + _SEAM // 2], True).argmax())
        else:
            groups = self._windows.by_distance(self._small, bar)
        return self._fitting(groups[:size])

    def _fitting(self, groups: Ints) -> Ints:
        return groups[np.cumsum(self._windows.sizes[groups]) <= _MOST_PATCH_BARS]

    def _failing_bar(self, base: Point) -> int | None:
        failing = np.flatnonzero(
            (base.verdict.demands > MOST_UTILISATION * base.capacities).any(axis=0)
        )
        return int(self._rng.choice(failing)) if len(failing) else None

    def _if_better(self, design: Design | None, base: Point) -> Point | None:
        if design is None:
            return None
        if base.verdict.feasible and self._problem.cost(design) > base.verdict.cost:
            return None
        found = self._annealer.point(design)
        return found if _better(found, base) else None


def _better(point: Point, other: Point) -> bool:
    unbuildable, excess, cost = other.verdict.rank
    if not excess and not point.verdict.feasible:  # spares reading the other limits
        return False
    return point.verdict.rank < (unbuildable, excess * (1 - 1e-9), cost * (1 - 1e-12))
