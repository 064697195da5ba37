"""On a sketch: optimises areas and shape together, then fixes the sections a few at a time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.problem import Design
from trussdsl.shape.sketch import Reading, Sketch
from trussdsl.shape.space import Shapes

_MET = 1 + 2e-6
_FEW_READINGS = 25
_NO_LOSS = 1e-3  # of the cost: after so small a rise, the other rounding is not tried
_WATCHED = 0.45  # utilisation
_MOST_WATCHINGS = 4
_SCALE = 4.0  # of the objective, so that a first step is of a sensible length
_ON_A_SECTION = 1e-5  # in the logarithm of an area
_AT_ONCE = 6  # one in so many of the open groups is fixed in a round
_STEP_WORK, _WORK_A_PRODUCT = 1e-4, 4e-9  # of SLSQP; the products are rows × columns²


class _Spent(Exception):
    pass


class Node(NamedTuple):
    point: Floats
    fixed: Bools  # by entry of the point
    design: Design  # of the fixed groups
    cost: float = np.inf  # its logarithm; infinite if a limit is broken
    reading: Reading | None = None


class Diver:
    def __init__(self, sketch: Sketch, shapes: Shapes, rng: np.random.Generator) -> None:
        self.sketch, self._shapes, self._rng = sketch, shapes, rng
        self.groups = sketch.problem.group_count
        areas = np.where(sketch.usable, sketch.log_areas, np.nan)
        shares = np.ones(len(shapes.start))
        self.lower = np.r_[np.nanmin(areas, axis=1), 0 * shares]
        self.upper = np.r_[np.nanmax(areas, axis=1), shares]
        self.discrete = np.r_[np.ones(self.groups, bool), shapes.stepped]

    def node(self, values: Floats, design: Design) -> Node:
        """With nothing fixed."""
        shares = (values - self._shapes.lower) / self._shapes.ranges
        point = np.r_[self.sketch.log_areas[np.arange(self.groups), design], shares]
        return Node(point, np.zeros(len(point), bool), design)

    def values(self, node: Node) -> Floats:
        return np.asarray(self._shapes.lower + node.point[self.groups :] * self._shapes.ranges)

    def optimised(self, node: Node, readings: int = 50, margin: Floats | float = 0.0) -> Node:
        """Rows that are far from their limit are left out, until they turn out to matter."""
        point = np.clip(node.point, self.lower, self.upper)
        free = ~node.fixed & (self.upper > self.lower)
        try:
            with np.errstate(all="ignore"):
                reading = self._read(point, node)
                watched = reading.uses > _WATCHED * min(reading.uses.max(), 1.0) * node.fixed.any()
                for _ in range(_MOST_WATCHINGS if free.any() else 0):
                    end = self._descended(point, node, free, watched, readings, margin)
                    reading = self._read(end, node)
                    if not (reading.uses[~watched] > _MET).any():
                        point = end
                        break
                    watched |= reading.uses > 0.8
        except np.linalg.LinAlgError:
            return node._replace(cost=np.inf, reading=None)
        cost = reading.cost if reading.uses.max() <= _MET else np.inf
        return Node(point, node.fixed, node.design, cost, reading)

    def _read(self, point: Floats, node: Node) -> Reading:
        self._shapes.work += self.sketch.work
        return self.sketch.read(point, node.design, node.fixed[: self.groups])

    def _descended(
        self,
        start: Floats,
        node: Node,
        free: Bools,
        watched: Bools,
        readings: int,
        margin: Floats | float,
    ) -> Floats:
        """Stopped early, it gives the best point so far that meets the watched limits, if any."""
        from scipy.optimize import minimize

        point, known = start.copy(), dict[bytes, Reading]()
        rows, columns = np.flatnonzero(watched), np.flatnonzero(free)
        most, best, least = (1 - margin * watched)[rows], None, np.inf

        def read(entries: Floats) -> Reading:
            nonlocal best, least
            if (key := entries.tobytes()) not in known:
                if len(known) >= readings:
                    raise _Spent
                point[columns] = entries
                known[key] = reading = self._read(point, node)
                self._shapes.work += _STEP_WORK + _WORK_A_PRODUCT * len(rows) * len(columns) ** 2
                if reading.cost < least and (reading.uses[rows] <= most * _MET).all():
                    best, least = point.copy(), reading.cost
            return known[key]

        with suppress(_Spent):
            minimize(
                lambda entries: _SCALE * read(entries).cost,
                start[free],
                jac=lambda entries: _SCALE * read(entries).cost_slopes[columns],
                method="SLSQP",
                bounds=np.column_stack([self.lower, self.upper])[free],
                constraints={
                    "type": "ineq",
                    "fun": lambda entries: most - read(entries).uses[rows],
                    "jac": lambda entries: -read(entries).slopes[rows[:, None], columns],
                },
                options={"maxiter": readings, "ftol": 2e-6},
            )
        return np.clip(point if best is None else best, self.lower, self.upper)

    def with_room(self, node: Node) -> Node:
        """So that rounding its values breaks no limit."""
        assert node.reading
        rounding = self._shapes.steps / self._shapes.ranges * ~self._shapes.stepped / 2
        margin = np.abs(node.reading.slopes[:, self.groups :]) @ rounding + 2 * (_MET - 1)
        return self.optimised(node, _FEW_READINGS, margin)

    def dive(self, node: Node, to_beat: float) -> Iterator[Node | None]:
        """Pauses, and then a node with all fixed, unless the cost passes `to_beat` first."""
        while node.cost < to_beat:
            if not len(unfixed := np.flatnonzero(self.discrete & ~node.fixed)):
                yield node
                return
            sides = self._sides(node, unfixed)
            gaps = np.abs(self._entries(unfixed, sides) - node.point[unfixed])
            if (settled := gaps.min(axis=0) < _ON_A_SECTION).all():
                node = self.optimised(
                    self._fixing(node, unfixed, sides, gaps.argmin(axis=0)), _FEW_READINGS
                )
                continue
            assert node.reading
            stakes = np.append(node.reading.cost_slopes[: self.groups], np.ones(len(node.point)))
            stakes = stakes[unfixed] * gaps.sum(axis=0) * self._rng.lognormal(0, 0.7, len(unfixed))
            chosen = np.argsort(-stakes * ~settled)[: 1 + np.count_nonzero(~settled) // _AT_ONCE]
            nearer = 1 * (gaps[1] * self._rng.lognormal(0, 0.5, len(unfixed)) < gaps[0])[chosen]
            tried: list[Node] = []
            for side in (nearer, np.append(1 - nearer[0], nearer[1:]), 0 * nearer + 1):
                if tried and tried[0].cost < node.cost + _NO_LOSS:
                    break
                if len(tried) < 2 or (len(chosen) > 1 and min(n.cost for n in tried) == np.inf):
                    child = self._fixing(node, unfixed[chosen], sides[:, chosen], side)
                    tried.append(self.optimised(child, _FEW_READINGS))
                    yield None
            node = min(tried, key=lambda child: child.cost)

    def _sides(self, node: Node, entries: Ints) -> Ints:
        """2 × entries: the section or the step under each, and the one over it."""
        assert node.reading
        sketch, groups = self.sketch, entries[entries < self.groups]
        uses, areas = sketch.section_uses(node.reading)[groups], sketch.log_areas[groups]
        enough = (areas >= node.point[groups, None] - _ON_A_SECTION) & sketch.usable[groups]
        enough &= uses <= np.maximum(np.where(enough, uses, np.inf).min(axis=1), 1.0001)[:, None]
        costs = sketch.problem.costs[groups]
        over = np.where(enough, costs, np.inf).argmin(axis=1)
        cheaper = sketch.usable[groups] & (costs < costs[np.arange(len(groups)), over, None])
        short = np.maximum(uses, np.exp(node.point[groups, None] - areas))
        under = np.where(cheaper.any(axis=1), np.where(cheaper, short, np.inf).argmin(axis=1), over)
        others = entries[len(groups) :]
        steps = node.point[others] / self._units(others)
        rounded = np.array([np.floor(steps + 1e-9), np.ceil(steps - 1e-9)], np.int64)
        return np.hstack([[under, over], rounded])

    def _units(self, entries: Ints) -> Floats:
        return np.asarray((self._shapes.steps / self._shapes.ranges)[entries - self.groups])

    def _entries(self, entries: Ints, choices: Ints) -> Floats:
        """What the point holds for these sections or steps."""
        are_groups = entries < self.groups
        held = np.zeros(choices.shape)
        held[..., are_groups] = self.sketch.log_areas[entries[are_groups], choices[..., are_groups]]
        held[..., ~are_groups] = choices[..., ~are_groups] * self._units(entries[~are_groups])
        return held

    def _fixing(self, node: Node, entries: Ints, sides: Ints, side: Ints) -> Node:
        choices = sides[side, np.arange(len(entries))]
        point, fixed, design = node.point.copy(), node.fixed.copy(), node.design.copy()
        point[entries], fixed[entries] = self._entries(entries, choices), True
        design[entries[entries < self.groups]] = choices[entries < self.groups]
        return Node(point, fixed, design)
