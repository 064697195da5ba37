"""Proves infeasibility where no forces within the best capacities balance a scenario's loads."""

from __future__ import annotations

import math

import numpy as np

from trussdsl.analysis.analyse import analyse
from trussdsl.backends.warm_lp import WarmLp
from trussdsl.bounds.ledger import LEEWAY, Conflict, Ledger, Steps
from trussdsl.program.builder import Builder

_MOST_SCENARIOS = 12  # the most overloaded


def look_for_collapse(ledger: Ledger) -> Steps:
    """The bars that the cheapest collapse mechanism stretches are the ones to blame."""
    problem = ledger.problem
    pull, push = problem.tension.max(axis=1), problem.compression.max(axis=1)
    unit, entries = float(np.median(pull)), problem.equilibrium.tocoo()
    weights = (problem.group_gravity * problem.areas[:, -1]).tocoo()
    # A scenario that some design bears cannot collapse.
    use = analyse(problem, problem.sizes(ledger.design)).bar_utilisation.max(axis=0)
    for h in np.argsort(-use)[: min(np.count_nonzero(use > 1), _MOST_SCENARIOS)].tolist():
        loads = problem.loads[:, h]
        builder = Builder("collapse")
        forces = builder.columns(list, -push / unit, pull / unit)
        factor = builder.columns(list, 0.0, 2.0, -1.0)
        balance = builder.rows(list, np.zeros(len(loads)), 0.0)
        builder.add(balance[entries.row], forces[entries.col], entries.data)
        builder.add(balance, factor, -loads / unit)
        areas = builder.columns(list, problem.areas[:, 0] / problem.areas[:, -1], 1.0)
        carried = -problem.selfweight[h] * weights.data / unit
        builder.add(balance[weights.row], areas[weights.col], carried)
        lp = WarmLp(builder.build())
        for solved in lp.solve_in_slices():  # noqa: B007
            work, lp.work = lp.work, 0.0
            yield work
        if -solved.bound < 1 - LEEWAY:
            stretch = np.abs(solved.reduced[forces])
            bars = np.flatnonzero(stretch > 1e-6 * stretch.max()).tolist()
            ledger.bound(math.inf, "collapse", Conflict([(bar, h) for bar in bars], []))
            return
