"""Bounds that cost an analysis each: the relaxation's dual, at motions that grow ever better.

Any motions give a bound, so nothing here but `_Motions` needs to be exact.
"""

from __future__ import annotations

import numpy as np

from trussdsl.analysis.analyse import Analysis, analyse
from trussdsl.analysis.stiffness import factorise
from trussdsl.arrays import Floats, Ints
from trussdsl.bounds.ledger import LEEWAY, Ledger, Steps
from trussdsl.problem.problem import Problem
from trussdsl.problem.utilisation import section_utilisation

_SOURCE = "virtual work"
_MOST_SCENARIOS = 6
_HALVINGS = 12
_ROUNDING = 1e-12  # of the terms that a bound is summed from
_MOST_ROUNDS = 60
_PATIENCE = 15  # rounds
_PROGRESS = 1.002
_REPRICINGS = 6  # halvings
_MOST_CHANGE = 2.0  # of a price in one round
_FRESH = 0.25  # the latest round's share of the mean
_FLOOR = 1e-4  # of the typical force or stretch


def bound_by_cheapest_sections(ledger: Ledger) -> None:
    least = float(ledger.problem.costs.min(axis=1).sum()) + ledger.problem.charge
    ledger.bound(least * (1 - 1e-12), "the cheapest sections")


def bound_by_virtual_work(ledger: Ledger) -> Steps:
    """From the real displacements of the best design."""
    problem = ledger.problem.on_rigid_supports
    analysis, scale = analyse(problem, problem.sizes(ledger.design)), problem.cost(ledger.design)
    for scenario in neediest_scenarios(problem, analysis)[:, None]:
        moved = analysis.displacements[:, scenario]
        ledger.bound(_Motions(problem, scenario, moved).best_multiple(scale)[1], _SOURCE)
        yield 5e-4 + 1e-7 * problem.tension.size


def improve_virtual_work(ledger: Ledger, known: float = 0.0) -> Steps:
    """Moves towards the motions of the cheapest plastic design, with no linear program.

    A bar's stretch is the price of its capacity. Each round gives it the stiffness at which its
    present force would stretch it by what more capacity really costs, and analyses again.
    It does not start if it could not pass the bound that is `known`.
    """
    problem = ledger.problem.on_rigid_supports
    analysis, scale = analyse(problem, problem.sizes(ledger.design)), problem.cost(ledger.design)
    scenarios = neediest_scenarios(problem, analysis)
    forces, moved = analysis.forces[:, scenarios], analysis.displacements[:, scenarios]
    if not (forces.any() and moved.any()) or _relaxed_cost(problem, analysis) < known:
        return
    motions = _Motions(problem, scenarios, moved)
    multiple, bound = motions.best_multiple(scale)
    if multiple == 0:
        return
    motions = _Motions(problem, scenarios, multiple * moved)
    records, mean = [bound], multiple * moved
    while len(records) <= _MOST_ROUNDS:
        stiffness, areas = motions.repriced(forces)
        weight = np.outer(problem.group_gravity @ areas, problem.selfweight[scenarios])
        for column, loads in enumerate((problem.loads[:, scenarios] + weight).T):
            try:
                solve = factorise(problem, stiffness[:, column] / problem.stiffness)
            except np.linalg.LinAlgError:
                return
            moved[:, column] = solve(loads)
            yield 2e-4 + 2e-6 * problem.bar_count
        forces = stiffness * (problem.elongation @ moved)
        motions = _Motions(problem, scenarios, moved)
        mean += (moved - mean) * _FRESH  # the rounds overshoot, and their mean proves more
        bound = _Motions(problem, scenarios, mean).best_multiple(scale)[1]
        ledger.bound(bound, _SOURCE)
        records.append(max(bound, records[-1]))
        yield 1e-3 + 6e-8 * problem.tension.size
        if len(records) > 2 * _PATIENCE and records[-1] < _PROGRESS * records[-_PATIENCE]:
            return


def _relaxed_cost(problem: Problem, analysis: Analysis) -> float:
    """Of bearing these forces with the cheapest section and a share of the most efficient."""
    use = section_utilisation(problem, analysis.forces)
    shares = np.where(use <= 1, use * problem.costs, np.inf).min(axis=1)
    return float((problem.costs.min(axis=1) + shares).sum()) + problem.charge


def work_of_own_loads(problem: Problem, scenarios: Ints, moved: Floats) -> Floats:
    """Groups × sections: what each one's weight, wind and ice do in these motions."""
    sinking = problem.group_gravity.T @ (moved @ problem.selfweight[scenarios])
    work: Floats = sinking[:, None] * problem.areas
    if problem.exposure:
        along = problem.halves.T @ (problem.basis @ moved)
        works = (problem.exposure.loads[:, scenarios] * along).sum(axis=1)
        by_group = problem.membership @ works.reshape(problem.bar_count, -1).sum(axis=1)
        work += by_group[:, None] * problem.exposure.breadths[problem.kinds]
    return work


def neediest_scenarios(problem: Problem, analysis: Analysis) -> Ints:
    """The scenarios in which most weight is needed. Leaving out the others only relaxes."""
    use = analysis.bar_utilisation
    needed = (problem.mass * analysis.sizes.area)[:, None] * use
    where_worst = np.bincount(use.argmax(axis=1), needed.max(axis=1), problem.scenario_count)
    order = np.lexsort((-needed.sum(axis=0), -where_worst))
    return order[problem.strength[order]][:_MOST_SCENARIOS]


class _Motions:
    """One for each of some scenarios that are checked for strength."""

    def __init__(self, problem: Problem, scenarios: Ints, moved: Floats) -> None:
        self._problem, self._stretch = problem, problem.elongation @ moved
        works = problem.loads[:, scenarios] * moved
        self._work = float(works.sum() - _ROUNDING * np.abs(works).sum())
        # By group and section: the work that its bars can resist, less what its weight does.
        self._spare = self._capacity(self._stretch)
        self._spare *= 1 + LEEWAY
        self._sinking: Floats | float = 0.0  # a table is large, and seldom needed
        if problem.selfweight[scenarios].any() or problem.exposure:
            self._sinking = work_of_own_loads(problem, scenarios, moved)
            self._spare -= self._sinking

    def best_multiple(self, scale: float) -> tuple[float, float]:
        """The multiple of these motions that proves most, and its bound. `scale` is a cost."""
        costs, groups = self._problem.costs, np.arange(self._problem.group_count)
        spare, priced = self._spare, np.empty(self._spare.shape)
        size = max(self._work, float(np.abs(spare[:, 0]).sum()))
        if not 0 < size < np.inf:
            return 0.0, 0.0
        least = self._problem.group_costs(self._problem.cheapest(self._problem.stocked)).sum()
        # The bound is concave in the multiple, so the sign of its slope guides a bisection.
        best, low, high = (-np.inf, 0.0), 1e-3 * least / size, 4 * scale / size
        for _ in range(_HALVINGS):
            multiple = float(np.sqrt(low * high))
            np.subtract(costs, np.multiply(multiple, spare, out=priced), out=priced)
            chosen = groups, priced.argmin(axis=1)
            terms = np.append(priced[chosen], multiple * self._work)
            best = max(best, (float(terms.sum() - _ROUNDING * np.abs(terms).sum()), multiple))
            low, high = (multiple, high) if self._work > spare[chosen].sum() else (low, multiple)
        return best[1], (best[0] + self._problem.charge) * (1 - LEEWAY)  # one section at least

    def repriced(self, forces: Floats) -> tuple[Floats, Floats]:
        """The next round's stiffnesses (bars × scenarios), and the groups' areas."""
        problem, groups = self._problem, np.arange(self._problem.group_count)
        strain = np.abs(self._stretch) / problem.mass[:, None]
        price = np.maximum(strain, _FLOOR * strain.mean()) * problem.mass[:, None]
        sizes = np.maximum(np.abs(forces), _FLOOR * np.abs(forces).mean())
        offered = self._capacity(np.copysign(price, forces))
        wanted = problem.membership @ (price * sizes).sum(axis=1)
        costs = problem.costs + self._sinking
        # For each group, the factor on its prices at which it would buy what its forces need.
        low, high = np.full(len(groups), 1 / _MOST_CHANGE), np.full(len(groups), _MOST_CHANGE)
        for _ in range(_REPRICINGS):
            factor = np.sqrt(low * high)
            enough = offered[groups, (costs - factor[:, None] * offered).argmin(axis=1)] >= wanted
            low, high = np.where(enough, low, factor), np.where(enough, factor, high)
        enough = offered >= np.minimum(wanted, offered.max(axis=1))[:, None]
        design = problem.cheapest(enough)
        chosen = problem.sizes(design)
        # Within a group, the price moves to the bars and scenarios that use their section most.
        use = sizes / np.where(forces > 0, chosen.tension[:, None], chosen.compression[:, None])
        use *= (offered[groups, design] / wanted)[problem.group, None]
        change = np.sqrt(low * high)[problem.group, None] * use
        price *= np.clip(change, 1 / _MOST_CHANGE, _MOST_CHANGE)
        return sizes / price, problem.group_areas(design)

    def _capacity(self, stretch: Floats) -> Floats:
        problem = self._problem
        pull, push = (np.maximum(s * stretch, 0.0).sum(axis=1, keepdims=True) for s in (1, -1))
        if problem.rods is not None:
            push[problem.rods] = 0.0
        by_bar = pull * problem.tension
        by_bar += push * problem.compression
        return np.asarray(by_bar if problem.ungrouped else problem.membership @ by_bar)
