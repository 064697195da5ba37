"""Simulated annealing of a patch, compiled: many short walks, each at one small site of it.

A walk watches only the rows that its site could break, in single precision. Most of its moves are
undone again, so only its net change is made in the patch, whose updates are exact.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.jit import compiled, compiled_entry
from trussdsl.search.patch import Patch
from trussdsl.search.walk import (
    LANES,
    MOST_GROUPS,
    ROUGH_LIMIT,
    Singles,
    Site,
    below,
    reweigh,
    sweep,
    uniform,
)

_LIMIT = 1 + 5e-10  # half the real tolerance is left for drift
_CLOSING_SWEEPS = 80
_CLOSING_RISE = 1.2
_VISIT = 8  # sweeps of a site
_BATCH = 4
_SLIGHT = 1e-3  # a swing of utilisation that is not worth watching


class Schedule(NamedTuple):
    sweeps: int
    most_work: int  # it cools faster if this would run out first
    hottest: float  # a cost, like the next
    coldest: float
    rise: float  # of a broken limit's penalty, each sweep
    decay: float  # of a met one's
    compound: float  # the share of moves that change several groups


class _Scratch(NamedTuple):
    first: Ints  # by group, like the next ones
    best: Ints
    visits: Floats
    learnt: Floats  # by row, like the next ones
    uses: Floats
    swings: Floats
    pivots: Floats  # a batch of them
    changed: Ints  # bars, like the next
    stiffer: Floats


def anneal(patch: Patch, schedule: Schedule, seed: int) -> tuple[Ints, float, int]:
    """Walks from `patch.sections`, and changes the patch as it goes.

    Returns the cheapest feasible sections met, other than the first; their change of cost,
    infinite if there are none; and the work done, in about nanoseconds of a desktop core.
    """
    rows, bars = len(patch.penalties), len(patch.owner) + _BATCH
    scratch = _Scratch(
        first=patch.sections.copy(),
        best=patch.sections.copy(),
        visits=np.zeros(len(patch.sections)),
        learnt=np.empty(rows),
        uses=np.empty(rows),
        swings=np.empty(rows),
        pivots=np.empty((_BATCH, rows)),
        changed=np.empty(bars, np.int64),
        stiffer=np.empty(bars),
    )
    change, work = _anneal(patch, schedule, _empty_site(patch, seed), scratch)
    return scratch.best, change, work


def _empty_site(patch: Patch, seed: int) -> Site:
    sizes, scenarios = np.diff(patch.starts), len(patch.state)
    most, bars = MOST_GROUPS * int(sizes.max()), int(sizes[patch.nearby].sum(axis=1).max())
    rows = len(patch.penalties) + LANES
    weighed = len(patch.influence) > len(patch.owner)

    def singles(*shape: int) -> Singles:
        return np.zeros(shape, np.float32)

    return Site(
        shape=np.zeros(3, np.int64),
        groups=np.zeros(patch.nearby.shape[1], np.int64),
        rows=np.zeros(rows, np.int64),
        place=np.zeros_like(patch.sections),
        sections=patch.sections.copy(),
        influence=singles(bars, rows),
        sagging=singles(bars * weighed, rows),
        state=singles(scenarios, rows),
        above=singles(scenarios, rows),
        below=singles(scenarios, rows),
        penalties=singles(rows),
        paces=np.zeros(rows),
        random=np.array([seed], np.uint64),
        moved=np.empty(MOST_GROUPS, np.int64),
        targets=np.empty(MOST_GROUPS, np.int64),
        changed=np.empty(most, np.int64),
        change=np.empty(most),
        target=np.empty(most, np.int64),
        system=np.empty((most, most + scenarios)),
        trial=singles(scenarios, rows),
        guessed=np.empty_like(patch.estimated),
    )


@compiled_entry
def _anneal(patch: Patch, schedule: Schedule, site: Site, scratch: _Scratch) -> tuple[float, int]:
    sweeps, most_work, hottest, coldest, rise, decay, compound = schedule
    first, best, visits, learnt, uses, swings = scratch[:6]
    groups = len(patch.sections)
    share = len(site.groups) / groups  # of a sweep of the patch, that one of a site makes
    cost, cheapest, work = 0.0, math.inf, 0
    swept = closing = 0.0
    worst = _survey(patch, uses)
    while closing < _CLOSING_SWEEPS:
        progress = min(max(swept / sweeps, work / most_work), 1.0)
        centre = below(site.random, groups)
        for g in range(groups):
            centre = g if visits[g] < visits[centre] else centre
        if progress == 1.0:  # few designs on the way meet every limit at once: now insist
            if closing == 0:
                rise, decay = _CLOSING_RISE, 1.0
                for r in range(len(learnt)):
                    learnt[r] = patch.penalties[r]
            if worst < 0 and closing > _CLOSING_SWEEPS / 8:
                break
            if 0 <= worst < len(patch.owner) and uniform(site.random) < 0.5:
                centre = patch.owner[worst]
        temperature = patch.warmth[centre] * hottest * (coldest / hottest) ** progress
        rest_met = _visit(patch, site, centre, uses, swings)
        work += (site.shape[1] + 4 * len(patch.state)) * (len(uses) + site.shape[2]) // 2
        for _ in range(_VISIT):
            penalty = reweigh(patch, site, rise, decay, share)
            goal = cheapest - cost - 1e-9 * coldest if rest_met else -math.inf
            dearer, more, found = sweep(patch, site, temperature, penalty, compound, goal)
            cost, swept, work = cost + dearer, swept + share, work + more
            closing += share * (progress == 1.0)
            if found:
                break
        for g in site.groups:
            visits[g] += 0.5 + uniform(site.random)
        work += _leave(patch, site, scratch)
        worst = _survey(patch, uses)
        if worst < 0 and cost < cheapest and _differ(patch.sections, first):
            cheapest = cost
            for g in range(groups):
                best[g] = patch.sections[g]
    for r in range(len(learnt)):
        patch.penalties[r] = learnt[r]
    return cheapest, work


@compiled
def _survey(patch: Patch, uses: Floats) -> int:
    """Fills in each row's utilisation. Returns the most overloaded, or -1 if there is none."""
    worst, highest = -1, _LIMIT
    for r in range(len(uses)):
        use = 0.0
        for h in range(len(patch.state)):
            value = patch.state[h, r]
            use = max(use, value * patch.above[h, r], -value * patch.below[h, r])
        uses[r] = use
        if use > highest:
            worst, highest = r, use
    for use in patch.estimated:
        if worst < 0 and use > ROUGH_LIMIT:
            return len(uses)
    return worst


@compiled
def _visit(patch: Patch, site: Site, centre: int, uses: Floats, swings: Floats) -> bool:
    """Sets up the site around a group. Says whether the rows that it leaves out are all met."""
    bars, scenarios, count = len(patch.owner), len(patch.state), 0
    for g in range(len(site.place)):
        site.place[g] = -1
    for r in range(len(swings)):
        swings[r] = 0.0
    for i in range(len(site.groups)):
        g = site.groups[i] = patch.nearby[centre, i]
        site.place[g] = count
        for bar in range(patch.starts[g], patch.starts[g + 1]):
            site.rows[count], site.paces[count], stretch = bar, 1.0, 0.0
            count += 1
            for h in range(scenarios):
                stretch = max(stretch, abs(patch.state[h, bar]))
            force = stretch * patch.stiffness[bar] * patch.areas[g, patch.sections[g]]
            influence = patch.influence[bar]
            for r in range(len(swings)):
                swings[r] += (force * influence[r]) ** 2
    own, rest_met, whole = count, True, count == bars
    for r in range(len(swings)):
        if r < bars and site.place[patch.owner[r]] >= 0:
            continue
        swing, reach = math.sqrt(swings[r]), 0.0  # if the site's bars shed their forces
        for h in range(scenarios):
            value, above, under = patch.state[h, r], patch.above[h, r], patch.below[h, r]
            up = swing * above - max(1 - value * above, _SLIGHT)
            reach = max(reach, up, swing * under - max(1 + value * under, _SLIGHT))
        if whole or reach > 0:
            site.rows[count], site.paces[count] = r, 0.0 if r < bars else math.sqrt(own / bars)
            count += 1
        else:
            rest_met = rest_met and uses[r] <= _LIMIT
    padded = (count + LANES - 1) // LANES * LANES
    for r in range(count, padded):
        site.rows[r], site.paces[r] = 0, 0.0
    site.shape[0], site.shape[1], site.shape[2] = len(site.groups), own, padded
    for r in range(padded):
        row = site.rows[r]
        site.penalties[r] = patch.penalties[row] if r < count else 0.0
        for h in range(scenarios):
            site.state[h, r] = patch.state[h, row]
            site.above[h, r], site.below[h, r] = patch.above[h, row], patch.below[h, row]
    for i in range(own):
        bar = site.rows[i]
        for r in range(padded):
            site.influence[i, r] = patch.influence[bar, site.rows[r]] * patch.stiffness[bar]
        for r in range(padded if len(site.sagging) else 0):
            site.sagging[i, r] = patch.influence[bars + bar, site.rows[r]]
    return rest_met


@compiled
def _leave(patch: Patch, site: Site, scratch: _Scratch) -> int:
    """Makes a walk's net change in the patch, and returns the work."""
    for r in range(site.shape[2]):
        if site.paces[r] > 0:
            patch.penalties[site.rows[r]] = site.penalties[r]
    changed, stiffer, count = scratch.changed, scratch.stiffer, 0
    for growing in (True, False):  # stiffening first keeps the updates accurate
        for g in site.groups:
            old, new = patch.sections[g], site.sections[g]
            change = patch.areas[g, new] - patch.areas[g, old]
            if old != new and (change > 0) == growing:
                patch.sections[g] = new
                for bar in range(patch.starts[g], patch.starts[g + 1]):
                    _reload(patch, bar, new, change)
                    changed[count], stiffer[count] = bar, change * patch.stiffness[bar]
                    count += 1
    for i in range(count, count + _BATCH):
        changed[i], stiffer[i] = 0, 0.0
    for i in range(0, count, _BATCH):
        _stiffen(patch, changed[i : i + _BATCH], stiffer[i : i + _BATCH], scratch.pivots)
    return (count + 2) * patch.influence.size // 10


@compiled
def _reload(patch: Patch, bar: int, section: int, change: float) -> None:
    """Gives a bar the limits and the weight of another section."""
    for h in range(len(patch.state)):
        patch.above[h, bar] = patch.pull[bar, section] * patch.strength[h]
        patch.below[h, bar] = patch.push[bar, section] * patch.strength[h]
        if patch.selfweight[h] != 0:
            load, sagging = patch.selfweight[h] * change, patch.influence[len(patch.owner) + bar]
            for r in range(len(sagging)):
                patch.state[h, r] += load * sagging[r]


@compiled
def _stiffen(patch: Patch, bars: Ints, stiffer: Floats, pivots: Floats) -> None:
    """Four updates in one pass, since a large patch does not fit in the processor's cache."""
    rows = pivots.shape[1]
    for i in range(_BATCH):
        pivot = pivots[i]
        for r in range(rows):
            pivot[r] = patch.influence[bars[i], r]
        for earlier in range(i):
            factor = pivot[bars[earlier]]
            for r in range(rows):
                pivot[r] -= factor * pivots[earlier, r]
        share = stiffer[i] / (1.0 + stiffer[i] * pivot[bars[i]])
        for r in range(rows):
            pivot[r] *= share
    p, q, s, t = pivots[0], pivots[1], pivots[2], pivots[3]
    for table in (patch.state, patch.influence):
        for other in range(len(table)):
            vector = table[other]
            a = vector[bars[0]]
            b = vector[bars[1]] - a * p[bars[1]]
            c = vector[bars[2]] - a * p[bars[2]] - b * q[bars[2]]
            d = vector[bars[3]] - a * p[bars[3]] - b * q[bars[3]] - c * s[bars[3]]
            for r in range(rows):
                vector[r] -= a * p[r] + b * q[r] + c * s[r] + d * t[r]


@compiled
def _differ(first: Ints, second: Ints) -> bool:
    for g in range(len(first)):  # noqa: SIM110 (Numba compiles no generator)
        if first[g] != second[g]:
            return True
    return False
