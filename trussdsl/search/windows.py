"""Neighbourhoods: groups close enough to affect each other, and sections near a given one."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.problem import Problem


class Windows:
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        self._middles = problem.positions[problem.ends].mean(axis=1)
        self.sizes = np.bincount(problem.group)

    def by_distance(self, eligible: Bools, bar: int | None = None) -> Ints:
        """The eligible groups, roughly nearest first, from a bar or from any of theirs."""
        bar = self._any_bar(eligible) if bar is None else bar
        distance = np.linalg.norm(self._middles - self._middles[bar], axis=1)
        return self._ranked(eligible, distance * self._rng.uniform(0.8, 1.2, len(distance)))[0]

    def in_boxes(self, eligible: Bools, bar: int | None = None) -> tuple[Ints, Bools]:
        """The eligible groups as a box near a bar grows, and which of them complete a box.

        A box cuts a regular truss between bays, where two designs fit together best.
        """
        bar = self._any_bar(eligible) if bar is None else bar
        ends = self._problem.positions[self._problem.ends[bar]]
        offset = np.linalg.norm(ends[1] - ends[0]) * self._rng.uniform(-0.5, 0.5, ends.shape[1])
        distance = np.abs(self._middles - self._middles[bar] - offset).max(axis=1)
        nearest, reach = self._ranked(eligible, distance)
        return nearest, np.diff(reach, append=np.inf) > 1e-6 * reach

    def _any_bar(self, eligible: Bools) -> int:
        return int(self._rng.choice(np.flatnonzero(eligible[self._problem.group])))

    def _ranked(self, eligible: Bools, distance: Floats) -> tuple[Ints, Floats]:
        by_group = -self._problem.group_maximum(-distance)
        nearest = np.argsort(by_group)
        nearest = nearest[eligible[nearest]]
        return nearest, by_group[nearest]


def ladder(problem: Problem, groups: Ints) -> tuple[Ints, Ints]:
    """For each section, the next one up and down that no cheaper section matches in compression."""
    members = problem.membership
    by_cost = np.argsort(problem.costs[groups], axis=1, kind="stable")
    capacity = problem.compression[members.indices[members.indptr[groups], None], by_cost]
    width = capacity.shape[1]
    index = np.broadcast_to(np.arange(width), capacity.shape)
    rung = np.diff(np.maximum.accumulate(capacity, axis=1), axis=1, prepend=0.0) > 0
    at_or_below = np.maximum.accumulate(np.where(rung, index, 0), axis=1)
    at_or_above = np.minimum.accumulate(np.where(rung, index, width)[:, ::-1], axis=1)[:, ::-1]
    stronger = np.column_stack([at_or_above[:, 1:], np.full(len(index), width)])
    weaker = np.column_stack([index[:, 0], at_or_below[:, :-1]])
    stronger = np.where(stronger < width, stronger, index)
    slots, places = np.arange(len(groups))[:, None], np.argsort(by_cost, axis=1)
    return by_cost[slots, stronger[slots, places]], by_cost[slots, weaker[slots, places]]
