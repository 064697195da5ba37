"""A few groups of a design, with the rest of the truss condensed into their influence."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.estimates import estimate_inexact, reserves
from trussdsl.limits.judge import Verdict
from trussdsl.problem.problem import Design, Problem
from trussdsl.problem.utilisation import demand_utilisation
from trussdsl.search.windows import ladder

_PARTNERS = 8
_SITE, _UNDIVIDED = 26, 36  # groups
_OTHER_ROWS = 16, 600  # some are always watched: a design far inside its limits may move far
_SWING = 0.5  # how much of its force a typical bar gains or loses in a run


class Patch(NamedTuple):
    """ "Rows" are the watched stretches and displacements; the patch's own bars come first."""

    sections: Ints  # by group, like the next ones
    counts: Ints
    starts: Ints  # a group's bars are starts[g]:starts[g + 1]
    partners: Ints  # groups × a few: those it affects most
    nearby: Ints  # groups × more: itself and its neighbours, which are annealed together
    warmth: Floats  # by group: scales the temperature there
    areas: Floats  # groups × sections, like the next ones
    costs: Floats
    stronger: Ints  # the next section that is the cheapest of its compression capacity
    weaker: Ints
    owner: Ints  # by bar
    stiffness: Floats
    pull: Floats  # bars × sections: utilisation for a unit of stretch
    push: Floats  # and of shortening
    influence: Floats  # bars × rows: of a unit pair; then of each bar's weight, if that counts
    strength: Floats  # by scenario: 1 if bars are checked
    selfweight: Floats
    state: Floats  # scenarios × rows, like the next ones
    above: Floats  # utilisation for a unit of state
    below: Floats
    penalties: Floats  # by row: the price of a unit of excess utilisation
    floors: Floats
    changes: Floats  # groups × sections × checks of inexact limits: estimated utilisation added
    estimated: Floats  # by such check, like the next
    estimate_penalties: Floats
    estimate_floor: Floats  # one number


def condense(
    design: Design,
    verdict: Verdict,
    groups: Ints,
    prices: Floats,
    floors: Floats,
    lenient: bool = False,
) -> tuple[Patch, Ints]:
    """The patch, and its rows as indices into bars followed by gauges, which index `prices`."""
    problem, analysis, solve = verdict.problem, verdict.analysis, verdict.specimen.solve
    reserve, changes, estimated = _inexact_limits(design, verdict, groups)
    members = problem.membership[groups]
    bars, starts = members.indices.astype(np.int64), members.indptr.astype(np.int64)
    sizes = analysis.sizes
    axial = problem.stiffness * sizes.area
    causes = problem.elongation[bars].toarray().T
    if problem.selfweight.any():
        causes = np.hstack([causes, (problem.basis.T @ problem.gravity[:, bars]).toarray()])
    motion = solve(causes)
    influence = np.vstack([problem.elongation @ motion, problem.gauges @ motion])
    state = np.vstack([analysis.forces / axial[:, None], analysis.gauge_values])
    strength = problem.strength.astype(float)
    above = np.vstack(
        [np.outer(axial / _left(sizes.tension, reserve[0]), strength), 1 / problem.limits]
    )
    below = np.vstack(
        [np.outer(axial / _left(sizes.compression, reserve[1]), strength), 1 / problem.limits]
    )

    swing = _SWING * np.sqrt(influence[:, : len(bars)] ** 2 @ analysis.forces[bars] ** 2) + 1e-300
    if lenient:  # a bar elsewhere that fails already must get no worse
        excess = np.maximum(np.maximum(state * above, -state * below)[: problem.bar_count], 1.0)
        excess[bars] = 1.0
        above[: len(excess)] /= excess
        below[: len(excess)] /= excess
    with np.errstate(divide="ignore", over="ignore"):
        safety = (np.minimum(1 / above - state, 1 / below + state) / swing).min(axis=1)
    safety[bars] = np.inf
    others = np.argsort(safety)[: np.clip(np.count_nonzero(safety < 1), *_OTHER_ROWS)]
    rows = np.r_[bars, others[np.isfinite(safety[others])]]

    coupling = influence[bars, : len(bars)] ** 2 * np.outer(axial[bars], axial[bars])
    coupling = np.add.reduceat(np.add.reduceat(coupling, starts[:-1], 0), starts[:-1], 1)
    np.fill_diagonal(coupling, -1.0)
    areas = problem.areas[groups]
    owner = np.repeat(np.arange(len(groups)), np.diff(starts))
    stiffness = problem.stiffness[bars]
    stronger, weaker = ladder(problem, groups)
    window_cost = float(problem.costs[groups, design[groups]].sum())
    patch = Patch(
        sections=design[groups],
        counts=problem.counts[groups],
        starts=starts,
        partners=np.argsort(-coupling, axis=1)[:, :_PARTNERS],
        nearby=_nearby(problem, bars, starts),
        warmth=np.ones(len(groups)),
        areas=areas,
        costs=problem.costs[groups],
        stronger=stronger,
        weaker=weaker,
        owner=owner,
        stiffness=stiffness,
        pull=stiffness[:, None]
        * areas[owner]
        / _left(problem.tension[bars], reserve[0, bars, None]),
        push=stiffness[:, None]
        * areas[owner]
        / _left(problem.compression[bars], reserve[1, bars, None]),
        influence=influence[rows].T,
        strength=strength,
        selfweight=problem.selfweight,
        state=state[rows].T,
        above=above[rows].T,
        below=below[rows].T,
        penalties=prices[rows],
        floors=floors[rows],
        changes=changes,
        estimated=np.minimum(estimated, 1.0)
        if lenient and not verdict.exact_limits_met
        else estimated,
        estimate_penalties=np.full(len(estimated), window_cost),
        estimate_floor=np.array([window_cost / 100]),
    )
    # One memory layout, so that the kernel is compiled once.
    return Patch._make(np.array(part, order="C") for part in patch), rows


def _nearby(problem: Problem, bars: Ints, starts: Ints) -> Ints:
    count = len(starts) - 1
    if count <= _UNDIVIDED:
        return np.tile(np.arange(count), (count, 1))
    middles = problem.positions[problem.ends[bars]].mean(axis=1)
    apart = sum((x[:, None] - x) ** 2 for x in middles.T)
    apart = np.minimum.reduceat(np.minimum.reduceat(apart, starts[:-1], 0), starts[:-1], 1)
    np.fill_diagonal(apart, -1.0)
    return np.asarray(np.argsort(apart, axis=1)[:, :_SITE])


def _inexact_limits(
    design: Design, verdict: Verdict, groups: Ints
) -> tuple[Floats, Floats, Floats]:
    """The forces held in reserve for them, and a patch's `changes` and `estimated`."""
    problem, estimates = verdict.problem, estimate_inexact(verdict)
    changes, uses = estimates.changes(problem, design, groups), estimates.uses
    reserve = reserves(verdict, estimates)
    tables = list(verdict.tabled.values())
    if reserve.any():  # a bar with no force of its own must still bear its reserve
        tables.append(demand_utilisation(problem, np.minimum(reserve, verdict.demands)))
    if tables:
        excess = np.clip(np.max(tables, axis=0)[groups] - 1, 0.0, 1.0)
        now = excess[np.arange(len(groups)), design[groups], None]
        changes, uses = np.dstack([changes, excess - now]), np.append(uses, 1 + now.sum())
    return reserve, changes, uses


def _left(capacity: Floats, reserve: Floats) -> Floats:
    return np.asarray(np.maximum(capacity - reserve, capacity / 20))
