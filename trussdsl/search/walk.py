"""The annealer's inner loop: a random walk among a few neighbouring groups of a patch.

Changing bar j's area by Δ changes every response vector v by exactly
−G[j] · v[j] · Δ / (1 + Δ · G[j, j]), where G[j] is the response to the pair of forces that a unit
of its area gives for a unit of stretch. So a trial needs no factorisation, and many are refused
on the changed bars alone.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trussdsl.arrays import Floats, Ints
from trussdsl.jit import compiled
from trussdsl.search.patch import Patch

Singles = NDArray[np.float32]
Random = NDArray[np.uint64]

MOST_GROUPS = 3  # in one move
SWEEP = 4  # trials for each group between updates of temperature and penalties
LANES = 32  # rows come in multiples of this, so that no loop ends one number at a time
ROUGH_LIMIT = np.float32(1 + 2e-6)  # a design may sit exactly on a limit
_KNEE, _SLOPE, _ZERO = np.float32(0.3), np.float32(0.15), np.float32(0.0)
_SWAPS = 0.1  # share of the moves


class Site(NamedTuple):
    """Part of a patch in single precision, with the rows that it may break; its own come first."""

    shape: Ints  # how many groups, bars and rows are in use
    groups: Ints  # of the patch, like the next
    rows: Ints
    place: Ints  # by group of the patch: its first row here, or -1
    sections: Ints  # likewise: where the walk is
    influence: Singles  # bars × rows: G
    sagging: Singles  # likewise, of the weight of a unit of area
    state: Singles  # scenarios × rows, like the next ones
    above: Singles
    below: Singles
    penalties: Singles  # by row, like the next
    paces: Floats  # how fast the penalty follows; 0 if that is left to the row's own site
    random: Random
    moved: Ints  # the rest is scratch for a trial: by group,
    targets: Ints
    changed: Ints  # by bar,
    change: Floats
    target: Ints
    system: Floats
    trial: Singles
    guessed: Floats  # and by estimate


@compiled
def sweep(
    patch: Patch, site: Site, temperature: float, penalty: float, compound: float, goal: float
) -> tuple[float, int, bool]:
    """The change of cost, the work, and whether it stopped on meeting every limit under `goal`."""
    moved, targets, changed, change = site.moved, site.targets, site.changed, site.change
    sections, state, trial = site.sections, site.state, site.trial
    scenarios, rows = len(state), np.uint64(site.shape[2])
    cost, work = 0.0, 0
    for _ in range(SWEEP * site.shape[0]):
        work += 45
        count = _propose(patch, site, compound)
        dearer = 0.0
        for i in range(count):
            dearer += patch.costs[moved[i], targets[i]] - patch.costs[moved[i], sections[moved[i]]]
        # The Metropolis test, turned into the most penalty that the trial may have.
        allowance = penalty - dearer
        if count == 0 or allowance < -12 * temperature:
            continue
        allowance -= temperature * math.log(uniform(site.random))
        new_penalty = _estimate(patch, site, count)
        work += len(site.guessed) * count
        if allowance < new_penalty:
            continue
        size = np.int64(0)  # a literal would have its callees compiled twice
        for i in range(count):
            g = moved[i]
            for j in range(patch.starts[g + 1] - patch.starts[g]):
                changed[size], site.target[size] = site.place[g] + j, targets[i]
                change[size] = patch.areas[g, targets[i]] - patch.areas[g, sections[g]]
                size += 1
        work += size * size * (size // 3 + scenarios) + 30
        if new_penalty + _own_penalty(patch, site, size) > allowance:
            continue
        for i in range(size):
            _set_limits(patch, site, changed[i], site.target[i])
        for h in range(scenarios):
            work += (size + 3) * site.shape[2] // 8 + 10
            new_penalty += _respond(patch, site, h, size)
            if new_penalty > allowance:
                break
        if not new_penalty <= allowance:
            for i in range(size):
                _set_limits(patch, site, changed[i], sections[patch.owner[site.rows[changed[i]]]])
            continue
        for h in range(scenarios):
            for r in range(rows):
                state[h, r] = trial[h, r]
        for r in range(len(site.guessed)):
            patch.estimated[r] = site.guessed[r]
        for growing in (True, False):  # stiffening first keeps the updates accurate
            for i in range(size):
                if (change[i] > 0) == growing:
                    _update(site, changed[i], change[i])
        work += size * site.shape[1] * (site.shape[2] + 16) // 10
        for i in range(count):
            sections[moved[i]] = targets[i]
        cost, penalty = cost + dearer, new_penalty
        if penalty == 0 and cost < goal:
            return cost, work, True
    return cost, work, False


@compiled
def reweigh(patch: Patch, site: Site, rise: float, decay: float, pace: float) -> float:
    """A broken limit grows dearer and a met one cheaper. Returns the new total penalty."""
    state, penalties, total = site.state, site.penalties, 0.0
    for r in range(site.shape[2]):
        over = _ZERO
        for h in range(len(state)):
            over += _excess(state[h, r], site.above[h, r], site.below[h, r])
        if site.paces[r] > 0:
            factor = 1 + site.paces[r] * ((rise if over > 0 else decay) - 1)
            floor = patch.floors[site.rows[r]]
            penalties[r] = min(max(penalties[r] * factor, floor), 1e6 * floor)
        total += penalties[r] * over
    floor = patch.estimate_floor[0]
    for r in range(len(patch.estimated)):
        over = _excess_of_use(patch.estimated[r])
        price = patch.estimate_penalties[r] * (1 + pace * ((rise if over > 0 else decay) - 1))
        patch.estimate_penalties[r] = min(max(price, floor), 1e6 * floor)
        total += patch.estimate_penalties[r] * over
    return total


@compiled
def uniform(random: Random) -> float:
    """In (0, 1]."""
    return float(np.int64(_bits(random) >> np.uint64(11)) + 1) / 2.0**53


@compiled
def below(random: Random, count: int) -> int:
    return int(np.int64(_bits(random) >> np.uint64(32)) * count >> 32)


@compiled
def _bits(random: Random) -> np.uint64:
    """SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@compiled
def _propose(patch: Patch, site: Site, compound: float) -> int:
    """Fills in some groups and their new sections, and returns how many."""
    random, moved, targets, sections = site.random, site.moved, site.targets, site.sections
    luck = uniform(random)
    count = 1 if luck > compound else 2 if luck > compound / 4 else 3
    g = site.groups[below(random, site.shape[0])]
    if luck > 1 - _SWAPS:  # two bars trade roles, which small steps could do only over a barrier
        other = patch.partners[g, below(random, patch.partners.shape[1])]
        mine, theirs = sections[g], sections[other]
        moved[0], moved[1], targets[0], targets[1] = g, other, theirs, mine
        fits = theirs < patch.counts[g] and mine < patch.counts[other] and site.place[other] >= 0
        return 2 if fits and mine != theirs else 0
    up = uniform(random) < 0.5
    for i in range(count):
        for earlier in range(i):
            if moved[earlier] == g:
                return i
        new = _step(patch, g, sections[g], up, uniform(random))
        if new == sections[g]:
            return i
        moved[i], targets[i] = g, new
        if i + 1 < count:
            up = up != (uniform(random) < 0.7)  # mostly one group makes up for another
            g = patch.partners[g, below(random, patch.partners.shape[1])]
            if site.place[g] < 0 or uniform(random) > 0.8:
                g = site.groups[below(random, site.shape[0])]
    return count


@compiled
def _step(patch: Patch, g: int, now: int, up: bool, luck: float) -> int:
    """Mostly a next section, by strength or by area; now and then a leap."""
    count = int(patch.counts[g])
    if luck < 0.35:
        return int(patch.stronger[g, now] if up else patch.weaker[g, now])
    step = 1 if luck < 0.75 else 2 if luck < 0.9 else 1 + int(count ** (8 * (luck - 0.9)))
    return min(max(now + step if up else now - step, 0), count - 1)


@compiled
def _estimate(patch: Patch, site: Site, count: int) -> float:
    """The inexact limits after a move, and their penalty."""
    total = 0.0
    for r in range(len(site.guessed)):
        use = patch.estimated[r]
        for i in range(count):
            g = site.moved[i]
            use += patch.changes[g, site.targets[i], r] - patch.changes[g, site.sections[g], r]
        site.guessed[r] = use
        total += patch.estimate_penalties[r] * _excess_of_use(use)
    return total


@compiled
def _own_penalty(patch: Patch, site: Site, size: int) -> float:
    """Solves for the changed bars' new stretches, which end up right of the square in `system`."""
    changed, change, system = site.changed, site.change, site.system
    scenarios = len(site.state)
    for i in range(size):
        row, sagging = changed[i], 0.0
        for j in range(size):
            system[i, j] = site.influence[changed[j], row] * change[j]
            if len(site.sagging):
                sagging += site.sagging[changed[j], row] * change[j]
        system[i, i] += 1.0
        for h in range(scenarios):
            system[i, size + h] = site.state[h, row] + patch.selfweight[h] * sagging
    # Each leading block stands for a real, stable truss, so no pivot is zero.
    for i in range(size):
        inverse = 1.0 / system[i, i]
        for j in range(i + 1, size + scenarios):
            system[i, j] *= inverse
        for other in range(size):
            if other != i:
                factor = system[other, i]
                for j in range(i + 1, size + scenarios):
                    system[other, j] -= factor * system[i, j]
    total = 0.0
    for i in range(size):
        bar = site.rows[changed[i]]
        pull, push = patch.pull[bar, site.target[i]], patch.push[bar, site.target[i]]
        for h in range(scenarios):
            stretch = system[i, size + h] * patch.strength[h]
            total += site.penalties[changed[i]] * _excess_of_use(
                max(stretch * pull, -stretch * push)
            )
    return total


@compiled
def _respond(patch: Patch, site: Site, h: int, size: int) -> float:
    """Fills in a scenario of the trial, and returns its penalty."""
    rows, now, out = np.uint64(site.shape[2]), site.state[h], site.trial[h]
    for i in range(size):
        column = site.influence[site.changed[i]]
        force = np.float32(site.change[i] * site.system[i, size + h])
        if i == 0:
            for r in range(rows):
                out[r] = now[r] - force * column[r]
        else:
            for r in range(rows):
                out[r] -= force * column[r]
        if patch.selfweight[h] != 0:
            column = site.sagging[site.changed[i]]
            load = np.float32(patch.selfweight[h] * site.change[i])
            for r in range(rows):
                out[r] += load * column[r]
    total, above, under = _ZERO, site.above[h], site.below[h]
    for r in range(rows):
        total += site.penalties[r] * _excess(out[r], above[r], under[r])
    return float(total)


@compiled
def _excess(value: np.float32, above: np.float32, below: np.float32) -> np.float32:
    up, down = value * above, -value * below
    return _excess_of_use(up if up > down else down)


@compiled
def _excess_of_use(use: np.float32) -> np.float32:
    """The overload, flattened beyond a knee so that thin bars are no impassable barrier."""
    over = use - ROUGH_LIMIT
    over = over if over > _ZERO else _ZERO
    flat = _KNEE + _SLOPE * (over - _KNEE)
    return over if over < flat else flat


@compiled
def _set_limits(patch: Patch, site: Site, row: int, section: int) -> None:
    for h in range(len(site.state)):
        site.above[h, row] = patch.pull[site.rows[row], section] * patch.strength[h]
        site.below[h, row] = patch.push[site.rows[row], section] * patch.strength[h]


@compiled
def _update(site: Site, bar: int, change: float) -> None:
    rows, influence = np.uint64(site.shape[2]), site.influence
    share = np.float32(change / (1.0 + change * influence[bar, bar]))
    pivot = site.trial[0]  # a row of the matrix itself would keep the loop from vectorising
    for r in range(rows):
        pivot[r] = influence[bar, r] * share
    for table in (influence, site.sagging):
        for other in range(min(site.shape[1], len(table))):
            vector = table[other]
            factor = vector[bar]
            for r in range(rows):
                vector[r] -= factor * pivot[r]
