"""The bound from the balance of energy, which sees buckling at any size of truss."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from trussdsl.analysis.analyse import Analysis, analyse
from trussdsl.arrays import Floats, Ints
from trussdsl.bounds.ascent import ascend
from trussdsl.bounds.balance_dual import Dual, Menu, Prices
from trussdsl.bounds.balance_smooth import Smoothed, mixes
from trussdsl.bounds.ledger import Ledger, Steps
from trussdsl.bounds.mechanisms import MechanismCuts
from trussdsl.bounds.sag import greatest_sag
from trussdsl.bounds.virtual_work import neediest_scenarios
from trussdsl.problem.problem import Problem

_SOURCE = "energy balance"
_MOST_SCENARIOS, _MOST_FOR_GAUGES = 4, 2
_NEAR = 0.5  # of a displacement limit: further from it, it is left out
_MOST_BARS_FOR_CUTS = 400
_MENU_ENTRIES, _LEAST_MENU = 25_000, 8  # bars × sections; sections
_FIRST_BLUR, _SHARPENING, _LAST_BLUR = 1.0, 0.6, 0.01  # of the cost
_MOST_ROUNDS = 24
_STEPS, _SMALL_STEPS = 20, 50
_PROGRESS, _WORTHWHILE, _AMPLE = 1.002, 1e-4, 100.0  # of the bound, the cost, the highest cost
_FIRST_COUPLING = 0.2  # the share of the cost that the energy is worth
_BORNE = 0.35  # the quantile of a group's mix of areas
_IDLE_CUT = 1e-5  # of a group's cost


def bound_by_energy_balance(ledger: Ledger, known: Callable[[], float] = float) -> Steps:
    """It gives up early if it will not pass the best bound `known` so far."""
    problem = replace(ledger.problem, charge=0.0) if ledger.problem.charge else ledger.problem
    if not (problem.classical and problem.freedom_count):
        return
    with suppress(np.linalg.LinAlgError):
        if dual := (yield from dual_for(problem, ledger.design)):
            yield from _climb(ledger, dual, known)


def dual_for(problem: Problem, design: Ints) -> Generator[float, None, Dual | None]:
    """With the few scenarios and limits that govern this design, if any."""
    analysis = analyse(problem, problem.sizes(design))
    reached = analysis.gauge_utilisation.max(axis=0, initial=0.0)
    stiff = np.argsort(-reached)[: min(_MOST_FOR_GAUGES, np.count_nonzero(reached > _NEAR))]
    wanted = dict.fromkeys([*stiff, *neediest_scenarios(problem, analysis)])
    kept = np.array([h for h in wanted if analysis.forces[:, h].any()], np.int64)
    kept, sag = np.sort(kept[:_MOST_SCENARIOS]), np.zeros((problem.group_count, len(reached)))
    if problem.selfweight[kept].any():
        sag = yield from greatest_sag(problem, analysis.sizes.area)
        bounded, weighed = np.isfinite(sag[:, kept].sum(axis=0)), problem.selfweight[kept] != 0
        if (bounded & weighed).any():
            kept = kept[bounded]
        else:
            kept, sag = kept[~weighed], np.zeros(sag.shape)
    if not len(kept):
        return None
    limits = np.where(reached > _NEAR, problem.nodal_limits, np.inf)
    narrowed = replace(problem, nodal_limits=limits).with_scenarios(kept)
    return Dual(narrowed, analysis.sizes.area, sag[:, kept])


def _climb(ledger: Ledger, dual: Dual, known: Callable[[], float]) -> Steps:
    """Each round climbs a less blurred hill, and then sees what its prices really prove."""
    problem, charge = dual.problem, ledger.problem.charge  # one section at least
    costs, most = problem.group_costs(ledger.design), problem.highest_cost
    prices = _first_prices(dual, analyse(problem, problem.sizes(ledger.design)), costs.sum())
    dual.borne, whole = problem.group_areas(ledger.design), Menu.whole(problem)
    small = problem.bar_count <= _MOST_BARS_FOR_CUTS
    mechanisms = MechanismCuts(problem) if small and problem.strength.any() else None
    width = min(max(_MENU_ENTRIES // problem.bar_count, _LEAST_MENU), problem.areas.shape[1])
    table, blur, bounds = dual.prove(prices, whole)[1], _FIRST_BLUR, [0.0]
    for _ in range(_MOST_ROUNDS):
        menu = _menu(problem, whole, table, width)
        blurs = blur * (0.75 * costs + 0.25 * costs.mean())[:, None] / width
        hill = Smoothed(dual, menu, prices, blurs)
        yield 8 * hill.work
        steps = _SMALL_STEPS if small else _STEPS
        # If no design is feasible, the hill may have no top.
        top = yield from ascend(hill, hill.start, steps, _WORTHWHILE * costs.sum(), _AMPLE * most)
        prices = hill.prices(top)
        _copy_back(problem, menu, whole)
        bound, table = dual.prove(prices, whole)
        ledger.bound(min(bound, most) + charge, _SOURCE)
        yield 1e-3 + 2e-7 * whole.high.size
        if not np.isfinite(table).all():
            return
        shares = np.zeros(table.shape)
        offered = mixes(np.take_along_axis(table, menu.sections, axis=1), blurs)[1]
        np.put_along_axis(shares, menu.sections, offered / offered.sum(axis=1)[:, None], axis=1)
        costs = (shares * problem.costs).sum(axis=1)
        bounds.append(max(bound, bounds[-1]))
        stalled = blur == _LAST_BLUR and bounds[-1] <= _PROGRESS * bounds[-2]
        if stalled or bound >= min(ledger.ceiling - charge, most) or costs.sum() + charge < known():
            return
        dual.borne = problem.group_areas((shares.cumsum(axis=1) > _BORNE).argmax(axis=1))
        if mechanisms and len(bounds) > 2:
            prices = _renew_cuts(dual, prices, mechanisms, shares, blurs.mean())
            yield mechanisms.work
        blur = max(blur * _SHARPENING, _LAST_BLUR)


def _first_prices(dual: Dual, analysis: Analysis, cost: float) -> Prices:
    problem = dual.problem
    energy = (analysis.forces**2 / problem.stiffnesses(analysis.sizes.area)[:, None]).sum(axis=0)
    energy = np.sqrt(np.maximum(energy, 1e-6 * energy.max()) * energy.max())
    coupling = np.diag(_FIRST_COUPLING * cost / len(energy) / energy)
    motions, forces = analysis.displacements @ coupling, analysis.forces @ coupling
    return Prices(motions, forces, np.zeros(dual.limits.shape), coupling, np.zeros(0))


def _menu(problem: Problem, whole: Menu, table: Floats, width: int) -> Menu:
    """Each group's best buys, and a ladder of others in case the prices move far."""
    regret = (table - table.min(axis=1, keepdims=True)) / problem.costs
    regret[~problem.stocked] = np.inf
    sizes, groups = np.log(problem.areas), np.arange(problem.group_count)
    for rung in np.linspace(sizes[:, 0], sizes[:, -1], width // 2 + 1):
        regret[groups, np.abs(sizes - rung[:, None]).argmin(axis=1)] = -1.0
    sections = np.argsort(regret, axis=1, kind="stable")[:, :width]
    return Menu(problem, sections, whole.forces[:, _places(problem, sections)])


def _copy_back(problem: Problem, menu: Menu, whole: Menu) -> None:
    whole.forces[:, _places(problem, menu.sections)] = menu.forces


def _places(problem: Problem, sections: Ints) -> Ints:
    first = np.arange(problem.bar_count)[:, None] * problem.areas.shape[1]
    return np.ravel(first + sections[problem.group])


def _renew_cuts(
    dual: Dual, prices: Prices, mechanisms: MechanismCuts, shares: Floats, first_price: float
) -> Prices:
    """Drops the cuts that have no price, and adds those that this mix of sections breaks."""
    kept = np.flatnonzero(prices.cuts > _IDLE_CUT * (shares * dual.problem.costs).sum(1).mean())
    new = [derived.cut for derived in mechanisms.separate(shares) if derived.cut.limit < 0]
    rows = [sparse.csr_array(cut.table.reshape(1, -1) / -cut.limit) for cut in new]
    dual.cuts = sparse.vstack([dual.cuts[kept], *rows], "csr")
    dual.cut_limits = np.full(dual.cuts.shape[0], -1.0)
    return prices._replace(cuts=np.append(prices.cuts[kept], np.full(len(new), first_price)))
