"""Branch and cut on the relaxation without compatibility, best bound first."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Protocol

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats
from trussdsl.backends.warm_lp import Solved, WarmLp
from trussdsl.bounds.energy import Derived, EnergyCuts
from trussdsl.bounds.ledger import LEEWAY, Conflict, Ledger, Steps
from trussdsl.bounds.limit_rows import LimitCuts
from trussdsl.bounds.mechanisms import MechanismCuts
from trussdsl.formulations.knowledge import Knowledge
from trussdsl.formulations.relaxation import Relaxation
from trussdsl.problem.problem import Problem

_SOURCE = "branch and cut"
_MOST_ENTRIES = 250_000  # bars × sections × scenarios
_MOST_RANGES = 600  # bars × scenarios
_MOST_BARS_FOR_CUTS = 1200
_MOST_GROUPS = 64  # with more, branching gains nothing
_MOST_NODES = 20_000  # open at once
_ROOT_ROUNDS = 200
_MECHANISM_ROUNDS = 10
_NODE_ROUNDS = 4
_SPARE_CUTS = 8  # kept although they do not bind

# What goes to a solver is rounded outward to this step. Ranges about as small as its
# tolerances make its presolve cut off feasible designs.
_FORCE_STEP = 2.0**-7  # of the unit of force


def fits_a_tree(problem: Problem) -> bool:
    entries = int(problem.counts[problem.group].sum()) * problem.scenario_count
    return problem.classical and entries <= _MOST_ENTRIES


def branches(problem: Problem) -> bool:
    return problem.group_count <= _MOST_GROUPS


class Separator(Protocol):
    work: float

    def separate(self, shares: Floats) -> list[Derived]: ...


class Tree:
    """A node is a set of allowed options. Every cut holds at every node."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._problem = ledger, ledger.problem
        problem = ledger.problem
        least = problem.costs.min(axis=1)
        extra, room = problem.costs - least[:, None], max(ledger.ceiling - least.sum(), 0.0)
        self.allowed = problem.stocked & (extra <= room)
        known = Knowledge.plain(problem, self.allowed)
        self._unit = problem.cost(ledger.design)
        loosened = problem.tightened(-LEEWAY)
        if not branches(problem):  # without branching, a cap only slows the program
            loosened = replace(loosened, most_kinds=None)
        self._relaxation = Relaxation(loosened, self._unit, known, False)
        self._choices = self._relaxation.choices
        self._lp = WarmLp(self._relaxation.program)
        self._own_rows = len(self._relaxation.program.row_lower)
        self._derived: list[Derived] = []
        self._counted = 0.0
        self._energy: list[Separator] = []
        self._mechanisms: list[Separator] = []
        if problem.bar_count <= _MOST_BARS_FOR_CUTS and problem.freedom_count:
            self._energy = [EnergyCuts(problem), LimitCuts(problem)]
            self._mechanisms = [MechanismCuts(problem)]

    def knowledge(self) -> Knowledge:
        """What the root proves of the designs under the ceiling. This uses the tree up."""
        problem, lp, q = self._problem, self._lp, self._relaxation.q
        *_, root = self._root_rounds()
        cuts = tuple(derived.cut.coarsened() for derived in self._derived)
        known = replace(Knowledge.plain(problem), cuts=cuts)
        if root.solution is None:
            return known
        allowed = self.allowed.copy()
        allowed[self.allowed] = self._narrowed(np.ones(len(self._choices.z), bool), root)
        if self._ledger.ceiling < math.inf:
            lp.add_rows(sparse.csr_array([lp.cost]), np.array([self._ledger.ceiling / self._unit]))
        ends = np.full((2, *q.shape), -np.inf)
        for side, bar, h in np.ndindex(ends.shape) if q.size <= _MOST_RANGES else ():
            lp.set_cost((1.0 - 2 * side) * (np.arange(len(lp.cost)) == q[bar, h]))
            ends[side, bar, h] = lp.solve().bound
        steps = np.where(np.isfinite(ends), np.floor(ends / _FORCE_STEP - 0.5), -np.inf)
        ends = steps * _FORCE_STEP * self._relaxation.statics.force_unit
        return Knowledge(allowed, ends[0], -ends[1], cuts)

    def run(self) -> Steps:
        ledger = self._ledger
        for root in self._root_rounds():
            cost = min(root.bound * self._unit, ledger.ceiling)
            ledger.bound(cost, _SOURCE, self._conflict(root) if cost == math.inf else None)
            yield self._new_work()
        if root.solution is None or not branches(self._problem):
            return
        ticket = count()
        nodes = [
            (
                root.bound * self._unit,
                next(ticket),
                np.ones(len(self._choices.z), bool),
                self._binding(root),
            )
        ]
        unresolved = math.inf  # the least bound of nodes that the solver failed on
        while nodes and len(nodes) < _MOST_NODES and nodes[0][0] < ledger.ceiling:
            ledger.bound(min(nodes[0][0], unresolved), _SOURCE)
            bound, _, options, inherited = heapq.heappop(nodes)
            solved = self._solve_node(options, inherited)
            bound = max(bound, solved.bound * self._unit)
            if bound < ledger.ceiling and solved.solution is None:
                unresolved = min(unresolved, bound)
            elif bound < ledger.ceiling:
                binding = self._binding(solved)
                for child in self._branch(self._narrowed(options, solved), solved):
                    heapq.heappush(nodes, (bound, next(ticket), child, binding))
            yield self._new_work()
        ledger.bound(min(ledger.ceiling, unresolved, *(node[0] for node in nodes[:1])), _SOURCE)

    def _root_rounds(self) -> Iterator[Solved]:
        bounds: list[float] = []
        mechanisms = self._mechanisms
        while True:
            for solved in self._lp.solve_in_slices():
                yield solved
            bounds.append(solved.bound)
            if len(bounds) > _ROOT_ROUNDS or (len(bounds) > 4 and bounds[-1] < bounds[-5] + 1e-3):
                return
            # Mechanisms are slow to find, and the first rounds gain nearly all.
            if len(bounds) > _MECHANISM_ROUNDS:
                mechanisms = []
            if not self._cut(solved, self._energy + mechanisms):
                return

    def _solve_node(self, options: Bools, inherited: list[Derived]) -> Solved:
        present = set(map(id, self._derived))
        self._add([derived for derived in inherited if id(derived) not in present])
        upper = self._lp.upper.copy()
        upper[self._choices.z] = options
        self._lp.set_bounds(self._lp.lower, upper)
        solved = self._lp.solve()
        for _ in range(_NODE_ROUNDS):
            before = solved.bound
            if not self._cut(solved, self._energy):
                break
            solved = self._lp.solve()
            if solved.bound - before < 0.15 * (self._ledger.ceiling / self._unit - solved.bound):
                break
        return solved

    def _cut(self, solved: Solved, separators: list[Separator]) -> bool:
        """Whether any cut was added."""
        if solved.solution is None or solved.bound * self._unit >= self._ledger.ceiling:
            return False
        shares = self._shares(solved)
        new = [derived for separator in separators for derived in separator.separate(shares)]
        self._counted += sum(separator.work for separator in separators)
        if not new:
            return False
        idle = np.flatnonzero(solved.duals[self._own_rows :] == 0)
        spare = max(_SPARE_CUTS, len(self._derived) - len(idle))
        if len(idle) > 1.5 * spare:
            kept = np.ones(len(solved.duals), bool)
            kept[self._own_rows + idle[:-spare]] = False
            self._lp.keep_rows(kept)
            self._derived = [
                d for d, k in zip(self._derived, kept[self._own_rows :], strict=True) if k
            ]
        self._add([derived._replace(cut=derived.cut.normalised(self.allowed)) for derived in new])
        return True

    def _add(self, new: list[Derived]) -> None:
        if not new:
            return
        rows = np.zeros((len(new), len(self._lp.cost)))
        rows[:, self._choices.z] = [derived.cut.table[self.allowed] for derived in new]
        self._lp.add_rows(sparse.csr_array(rows), np.array([d.cut.limit for d in new]))
        self._derived += new

    def _binding(self, solved: Solved) -> list[Derived]:
        return [self._derived[row] for row in np.flatnonzero(solved.duals[self._own_rows :])]

    def _narrowed(self, options: Bools, solved: Solved) -> Bools:
        """Without the options whose reduced cost alone would reach the ceiling."""
        rise = solved.reduced[self._choices.z]
        return np.asarray(options & ((solved.bound + rise) * self._unit < self._ledger.ceiling))

    def _branch(self, options: Bools, solved: Solved) -> list[Bools]:
        problem, group, section = self._problem, self._choices.group, self._choices.section
        left = np.bincount(group[options], minlength=problem.group_count)
        if not left.all():
            return []
        shares = self._shares(solved)
        mean = (shares * problem.areas).sum(axis=1)
        spread = mean * (shares / problem.areas).sum(axis=1) - 1
        if (left == 1).all():
            self._ledger.offer(section[options])
            return []
        if shares.max(axis=1).min() > 1 - 1e-6:
            self._ledger.offer(shares.argmax(axis=1))
        cost = problem.group_mass * (shares * problem.areas * problem.prices).sum(axis=1)
        score = cost * (np.sqrt(np.abs(spread)) + 1e-7 * left)
        chosen = int(np.where(left > 1, score, -1).argmax())
        own = section[options & (group == chosen)]
        below = np.count_nonzero(problem.areas[chosen, own] <= mean[chosen] * (1 + 1e-9))
        small = section <= own[np.clip(below - 1, 0, len(own) - 2)]
        return [options & ((group != chosen) | side) for side in (small, ~small)]

    def _shares(self, solved: Solved) -> Floats:
        assert solved.solution is not None
        shares = np.zeros(self.allowed.shape)
        shares[self.allowed] = np.maximum(solved.solution[self._choices.z], 0.0)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def _conflict(self, solved: Solved) -> Conflict:
        """The limits that the certificate of infeasibility rests on."""
        used = np.abs(solved.duals) > 1e-7 * np.abs(solved.duals).max()
        at_capacity = np.abs(solved.reduced[self._relaxation.q]) > 1e-7 * np.abs(solved.duals).max()
        strained = used[self._relaxation.capacity_rows].any(axis=0) | at_capacity
        conflict = Conflict([(int(i), int(h)) for i, h in np.argwhere(strained)], [])
        for row in np.flatnonzero(used[self._own_rows :]):
            conflict.bars.extend(self._derived[row].conflict.bars)
            conflict.gauges.extend(self._derived[row].conflict.gauges)
        return conflict

    def _new_work(self) -> float:
        work, self._counted, self._lp.work = self._counted + self._lp.work + 2e-4, 0.0, 0.0
        return work
