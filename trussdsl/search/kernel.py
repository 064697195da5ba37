"""Simulated annealing on exact low-rank updates, compiled.

Changing bar j's stiffness by Δk changes every response vector v by exactly
−G[j] · v[j] · Δk / (1 + Δk · G[j, j]), where G[j] is the response to a unit pair of forces
along j. So a trial needs no factorisation, and most are refused on the changed bars alone.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trussdsl.arrays import Floats, Ints
from trussdsl.jit import compiled
from trussdsl.search.patch import Patch

_LIMIT = 1 + 5e-10  # half the real tolerance is left for drift
_MOST_GROUPS = 3  # in one move
_SWEEP = 4  # trials for each group between updates of temperature and penalties
_KNEE, _SLOPE = 0.3, 0.15
_SWAPS = 0.1  # share of the moves
_CLOSING_SWEEPS = 80
_CLOSING_RISE = 1.2


class Schedule(NamedTuple):
    sweeps: int
    most_work: int  # it cools faster if this would run out first
    hottest: float  # a cost, like the next
    coldest: float
    rise: float  # of a broken limit's penalty, each sweep
    decay: float  # of a met one's
    compound: float  # the share of moves that change several groups


class _Scratch(NamedTuple):
    first: Ints
    best: Ints
    random: NDArray[np.uint64]
    moved: Ints  # groups
    targets: Ints
    changed: Ints  # bars
    change: Floats
    target: Ints
    system: Floats
    trial: Floats
    learnt: Floats  # penalties
    guessed: Floats  # a trial's estimates


def anneal(patch: Patch, schedule: Schedule, seed: int) -> tuple[Ints, float, int]:
    """Walks from `patch.sections`, and changes the patch as it goes.

    Returns the cheapest feasible sections met, other than the first; their change of cost,
    infinite if there are none; and the work done, in about nanoseconds of a desktop core.
    """
    most = _MOST_GROUPS * int(np.diff(patch.starts).max())
    scratch = _Scratch(
        first=patch.sections.copy(),
        best=patch.sections.copy(),
        random=np.array([seed], np.uint64),
        moved=np.empty(_MOST_GROUPS, np.int64),
        targets=np.empty(_MOST_GROUPS, np.int64),
        changed=np.empty(most, np.int64),
        change=np.empty(most),
        target=np.empty(most, np.int64),
        system=np.empty((most, most + len(patch.state))),
        trial=np.empty_like(patch.state),
        learnt=np.empty_like(patch.penalties),
        guessed=np.empty_like(patch.estimated),
    )
    change, work = _anneal(patch, schedule, scratch)
    return scratch.best, change, work


@compiled
def _anneal(patch: Patch, schedule: Schedule, scratch: _Scratch) -> tuple[float, int]:
    sweeps, most_work, hottest, coldest, rise, decay, compound = schedule
    first, best, random, moved, targets, changed, change, target, system, trial, learnt = scratch[
        :-1
    ]
    guessed = scratch.guessed
    sections, state = patch.sections, patch.state
    groups, scenarios = len(sections), len(state)
    penalties = patch.penalties
    cost, cheapest, work = 0.0, math.inf, 0
    sweep = closing = 0
    while closing < _CLOSING_SWEEPS:
        progress = min(max(sweep / sweeps, work / most_work), 1.0)
        if progress == 1.0:  # few designs on the way meet every limit at once: now insist
            if closing == 0:
                rise, decay = _CLOSING_RISE, 1.0
                _copy(penalties, learnt)
            closing += 1
        sweep += 1
        temperature = hottest * (coldest / hottest) ** progress
        penalty = _reweigh(patch, rise, decay)
        if closing > _CLOSING_SWEEPS // 8 and penalty == 0:
            break
        work += 40 * _SWEEP * groups + 2 * state.size
        for _ in range(_SWEEP * groups):
            count = _propose(patch, compound, random, moved, targets)
            dearer = 0.0
            for i in range(count):
                g = moved[i]
                dearer += patch.costs[g, targets[i]] - patch.costs[g, sections[g]]
            # The Metropolis test, turned into the most penalty that the trial may have.
            allowance = penalty - dearer
            if count == 0 or allowance < -12 * temperature:
                continue
            allowance -= temperature * math.log(_uniform(random))
            estimated_penalty = _estimate(patch, count, moved, targets, guessed)
            work += len(guessed) * count
            if allowance < estimated_penalty:
                continue
            size = 0
            for i in range(count):
                g = moved[i]
                for j in range(patch.starts[g], patch.starts[g + 1]):
                    changed[size], target[size] = j, targets[i]
                    change[size] = patch.areas[g, targets[i]] - patch.areas[g, sections[g]]
                    size += 1
            work += size * size * (size // 3 + scenarios) + 30
            own_penalty = _own_penalty(patch, size, changed, change, target, system)
            if estimated_penalty + own_penalty > allowance:
                continue
            work += (size + 2) * state.size // 4
            for i in range(size):
                _set_limits(patch, changed[i], target[i])
            new_penalty = estimated_penalty
            for h in range(scenarios):
                _respond(patch, h, size, changed, change, system, trial[h])
                new_penalty += _penalty(trial[h], patch.above[h], patch.below[h], penalties)
                if new_penalty > allowance:
                    break
            if not new_penalty <= allowance:
                for i in range(size):
                    _set_limits(patch, changed[i], sections[patch.owner[changed[i]]])
                continue
            for h in range(scenarios):
                _copy(trial[h], state[h])
            _copy(guessed, patch.estimated)
            for growing in (True, False):  # stiffening first keeps the updates accurate
                for i in range(size):
                    if (change[i] > 0) == growing:
                        _update(
                            patch.influence,
                            changed[i],
                            change[i] * patch.stiffness[changed[i]],
                            trial[0],
                        )
            work += size * patch.influence.size // 4
            for i in range(count):
                sections[moved[i]] = targets[i]
            cost, penalty = cost + dearer, new_penalty
            if penalty == 0 and cost < cheapest and _differ(sections, first):
                cheapest = cost
                _copy(sections, best)
    _copy(learnt, penalties)
    return cheapest, work


@compiled
def _uniform(random: NDArray[np.uint64]) -> float:
    """In (0, 1], by SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) + 1) / 2.0**53


@compiled
def _below(random: NDArray[np.uint64], count: int) -> int:
    return int((1.0 - _uniform(random)) * count)


@compiled
def _propose(
    patch: Patch, compound: float, random: NDArray[np.uint64], moved: Ints, targets: Ints
) -> int:
    """Fills in some groups and their new sections, and returns how many."""
    groups = len(patch.sections)
    luck = _uniform(random)
    count = 1 if luck > compound else 2 if luck > compound / 4 else 3
    g = _below(random, groups)
    if luck > 1 - _SWAPS:  # two bars trade roles, which small steps could do only over a barrier
        other = patch.partners[g, _below(random, patch.partners.shape[1])]
        mine, theirs = patch.sections[g], patch.sections[other]
        moved[0], moved[1], targets[0], targets[1] = g, other, theirs, mine
        fits = theirs < patch.counts[g] and mine < patch.counts[other]
        return 2 if fits and mine != theirs else 0
    up = _uniform(random) < 0.5
    for i in range(count):
        for earlier in range(i):
            if moved[earlier] == g:
                return i
        new = _step(patch, g, up, _uniform(random))
        if new == patch.sections[g]:
            return i
        moved[i], targets[i] = g, new
        if i + 1 < count:
            up = up != (_uniform(random) < 0.7)  # mostly one group makes up for another
            near = _uniform(random) < 0.8
            g = (
                patch.partners[g, _below(random, patch.partners.shape[1])]
                if near
                else _below(random, groups)
            )
    return count


@compiled
def _step(patch: Patch, g: int, up: bool, luck: float) -> int:
    """Mostly a next section, by strength or by area; now and then a leap."""
    now, count = int(patch.sections[g]), int(patch.counts[g])
    if luck < 0.35:
        return int(patch.stronger[g, now] if up else patch.weaker[g, now])
    step = 1 if luck < 0.75 else 2 if luck < 0.9 else 1 + int(count ** (8 * (luck - 0.9)))
    return min(max(now + step if up else now - step, 0), count - 1)


@compiled
def _estimate(patch: Patch, count: int, moved: Ints, targets: Ints, guessed: Floats) -> float:
    """The inexact limits after a move, and their penalty."""
    total = 0.0
    for r in range(len(guessed)):
        use = patch.estimated[r]
        for i in range(count):
            g = moved[i]
            use += patch.changes[g, targets[i], r] - patch.changes[g, patch.sections[g], r]
        guessed[r] = use
        total += patch.estimate_penalties[r] * _excess(use, 1.0, 0.0)
    return total


@compiled
def _own_penalty(
    patch: Patch, size: int, changed: Ints, change: Floats, target: Ints, system: Floats
) -> float:
    """Solves for the changed bars' new stretches, which end up right of the square in `system`."""
    state, influence = patch.state, patch.influence
    scenarios, bars = len(state), len(patch.stiffness)
    for i in range(size):
        row = changed[i]
        for j in range(size):
            system[i, j] = influence[changed[j], row] * change[j] * patch.stiffness[changed[j]]
        system[i, i] += 1.0
        sagging = 0.0
        if len(influence) > bars:
            for j in range(size):
                sagging += influence[bars + changed[j], row] * change[j]
        for h in range(scenarios):
            system[i, size + h] = state[h, row] + patch.selfweight[h] * sagging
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
        row = changed[i]
        pull, push = patch.pull[row, target[i]], patch.push[row, target[i]]
        for h in range(scenarios):
            stretch = system[i, size + h] * patch.strength[h]
            total += patch.penalties[row] * _excess(stretch, pull, push)
    return total


@compiled
def _respond(
    patch: Patch, h: int, size: int, changed: Ints, change: Floats, system: Floats, out: Floats
) -> None:
    influence, now, bars = patch.influence, patch.state[h], len(patch.stiffness)
    for i in range(size):
        column = influence[changed[i]]
        force = change[i] * patch.stiffness[changed[i]] * system[i, size + h]
        if i == 0:
            for r in range(len(out)):
                out[r] = now[r] - force * column[r]
        else:
            for r in range(len(out)):
                out[r] -= force * column[r]
        if patch.selfweight[h] != 0:
            column, load = influence[bars + changed[i]], patch.selfweight[h] * change[i]
            for r in range(len(out)):
                out[r] += load * column[r]


@compiled
def _excess(value: float, above: float, below: float) -> float:
    """The overload, flattened beyond a knee so that thin bars are no impassable barrier."""
    up, down = value * above, -value * below
    over = (up if up > down else down) - _LIMIT
    over = over if over > 0 else 0.0
    flat = _KNEE + _SLOPE * (over - _KNEE)
    return over if over < flat else flat


@compiled
def _penalty(values: Floats, above: Floats, below: Floats, penalties: Floats) -> float:
    total = 0.0
    for r in range(len(values)):
        total += penalties[r] * _excess(values[r], above[r], below[r])
    return total


@compiled
def _reweigh(patch: Patch, rise: float, decay: float) -> float:
    """A broken limit grows dearer and a met one cheaper. Returns the new total penalty."""
    state, penalties = patch.state, patch.penalties
    total = 0.0
    for r in range(state.shape[1]):
        excess = 0.0
        for h in range(len(state)):
            excess += _excess(state[h, r], patch.above[h, r], patch.below[h, r])
        if excess > 0:
            penalties[r] = min(penalties[r] * rise, 1e6 * patch.floors[r])
        else:
            penalties[r] = max(penalties[r] * decay, patch.floors[r])
        total += penalties[r] * excess
    floor = patch.estimate_floor[0]
    for r in range(len(patch.estimated)):
        excess = _excess(patch.estimated[r], 1.0, 0.0)
        penalty = patch.estimate_penalties[r] * (rise if excess > 0 else decay)
        patch.estimate_penalties[r] = min(max(penalty, floor), 1e6 * floor)
        total += patch.estimate_penalties[r] * excess
    return total


@compiled
def _set_limits(patch: Patch, bar: int, section: int) -> None:
    for h in range(len(patch.state)):
        patch.above[h, bar] = patch.pull[bar, section] * patch.strength[h]
        patch.below[h, bar] = patch.push[bar, section] * patch.strength[h]


@compiled
def _update(influence: Floats, bar: int, stiffer: float, pivot: Floats) -> None:
    """`pivot` is scratch: a row of the matrix itself would keep the loop from vectorising."""
    share = stiffer / (1.0 + stiffer * influence[bar, bar])
    for r in range(len(pivot)):
        pivot[r] = influence[bar, r] * share
    for other in range(len(influence)):
        vector = influence[other]
        factor = vector[bar]
        for r in range(len(pivot)):
            vector[r] -= factor * pivot[r]


@compiled
def _copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@compiled
def _differ(first: Ints, second: Ints) -> bool:
    for g in range(len(first)):  # noqa: SIM110 (Numba compiles no generator)
        if first[g] != second[g]:
            return True
    return False
