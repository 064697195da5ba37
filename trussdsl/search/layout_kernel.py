"""Simulated annealing over layouts that are no mechanisms, sized after each move; compiled."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trussdsl.arrays import Bools, Ints
from trussdsl.jit import compiled, compiled_apart, compiled_entry
from trussdsl.search.layout_sizing import Bench, loose_motion, sized, stretch_of
from trussdsl.search.layout_tables import Ground

_MOST_TOGGLES = 200  # in one move
_MOST_MENDS = 4  # of a mechanism that a move leaves
_TRIES = 40  # to find a bar that suits a move
_PENALTY = 0.5  # of the cost, for a unit of excess
_TOUCHING = 1e-4

# NumPy's types, since Numba would compile a function again for each plain constant.
_OFF, _ON = np.array([False, True])
_PRESENT, _SPANNING, _OUTWARD = np.arange(3)  # a bar; else absent, to a node that is there or not


class Walk(NamedTuple):
    random: NDArray[np.uint64]
    near: Ints  # by node: whether moves may start there
    place: Ints  # by group: where it is among the active ones, or -1
    journal: Ints  # the count, then the groups that this move has toggled
    before: Ints  # by group: its rung before this move
    best: Ints  # by group: its rung in the best layout, or -1
    around: Ints  # some nodes


class Annealed(NamedTuple):
    rungs: Ints  # by group; -1 for one that is absent
    cost: float
    excess: float
    work: int  # in about nanoseconds


def anneal_layout(
    ground: Ground,
    bench: Bench,
    rungs: Ints,
    near: Bools,
    heats: tuple[float, float],
    work: int,
    seed: int,
) -> Annealed:
    """The best layout met after the first fifth of the walk. The heats are costs."""
    groups = len(rungs)
    walk = Walk(
        np.array([seed | 1], np.uint64),
        near.astype(np.int64),
        np.full(groups, -1),
        np.zeros(_MOST_TOGGLES + 1, np.int64),
        np.zeros(groups, np.int64),
        rungs.astype(np.int64),
        np.zeros(len(near), np.int64),
    )
    bench.tally[:], bench.degree[:], bench.rung[:] = 0, 0, np.maximum(rungs, 0)
    cost, excess = _anneal(ground, bench, walk, *map(float, heats), int(work))
    return Annealed(walk.best, cost, excess, int(bench.tally[3]))


@compiled_entry
def _anneal(
    ground: Ground, bench: Bench, walk: Walk, hot: float, cold: float, work: int
) -> tuple[float, float]:
    for group in range(len(walk.best)):
        if walk.best[group] >= 0:
            _toggle(ground, bench, walk, group)
    energy = record = math.inf
    least, excess, first = math.inf, 0.0, True
    while first or (bench.tally[3] < work and energy < math.inf):
        progress = bench.tally[3] / max(work, 1)
        most = energy - hot * (cold / hot) ** progress * math.log(_random(walk) + 1e-300)
        walk.journal[0] = 0
        bench.tally[3] += 300
        if not (first or _move(ground, bench, walk)):
            continue
        cost = math.inf
        for _ in range(_MOST_MENDS):
            if not _tidied(ground, bench, walk, not first):
                break
            cost = sized(ground, bench, most)
            if bench.tally[4] < 0 or not _mended(ground, bench, walk):
                break
        if cost * (1 + _PENALTY * bench.excess[0]) < most:
            energy = cost * (1 + _PENALTY * bench.excess[0])
            for index in range(bench.tally[0]):
                walk.before[bench.active[index]] = bench.rung[bench.active[index]]
            rank = bench.excess[0] * 1e6 * cost + cost
            if first or (progress > 0.2 and rank < record * (1 - 1e-12)):
                record, least, excess = math.inf if first else rank, cost, bench.excess[0]
                for group in range(len(walk.best)):
                    walk.best[group] = bench.rung[group] if walk.place[group] >= 0 else -1
        else:
            for index in range(walk.journal[0], 0, -1):
                _toggle(ground, bench, walk, walk.journal[index])
            for index in range(bench.tally[0]):
                bench.rung[bench.active[index]] = walk.before[bench.active[index]]
        first = False
    return least, excess


@compiled
def _random(walk: Walk) -> float:
    """By xorshift."""
    state = walk.random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    walk.random[0] = state
    return float(state >> np.uint64(11)) / 2.0**53


@compiled
def _pick(walk: Walk, start: int, end: int) -> int:
    return start + int(_random(walk) * (end - start))


@compiled_apart
def _toggle(ground: Ground, bench: Bench, walk: Walk, group: int) -> None:
    change = 1 if walk.place[group] < 0 else -1
    if change > 0:
        walk.place[group], bench.active[bench.tally[0]] = bench.tally[0], group
    else:
        last = bench.active[bench.tally[0] - 1]
        bench.active[walk.place[group]], walk.place[last] = last, walk.place[group]
        walk.place[group] = -1
    bench.tally[0] += change
    for member in range(ground.member_starts[group], ground.member_starts[group + 1]):
        for end in range(2):
            bench.degree[ground.ends[ground.members[member], end]] += change


@compiled_apart
def _set(ground: Ground, bench: Bench, walk: Walk, bar: int, present: bool) -> bool:
    """With its group. Whether that changed anything."""
    if bar < 0 or walk.journal[0] == _MOST_TOGGLES:
        return False
    group = ground.group[bar]
    if not ground.optional[group] or (walk.place[group] >= 0) == present:
        return False
    _toggle(ground, bench, walk, group)
    if present and _random(walk) < 0.6:  # or else with the section that it last had
        bench.rung[group] = 0
    walk.journal[0] += 1
    walk.journal[walk.journal[0]] = group
    return True


@compiled
def _other(ground: Ground, bar: int, node: int) -> int:
    return ground.ends[bar, 0] + ground.ends[bar, 1] - node


@compiled_apart
def _bar_at(ground: Ground, bench: Bench, walk: Walk, node: int, kind: int) -> int:
    """A random one of this kind, or -1. A short bar is the likelier."""
    found, seen = -1, 0.0
    for index in range(ground.meeting_starts[node], ground.meeting_starts[node + 1]):
        bar = ground.meeting[index]
        own = (
            0
            if walk.place[ground.group[bar]] >= 0
            else 2 - min(bench.degree[_other(ground, bar, node)], 1)
        )
        if own == kind:
            chance = ground.stiffness[bar] ** (2 if kind == 2 else 1) if kind else 1.0
            seen += chance
            found = bar if _random(walk) * seen <= chance else found
    bench.tally[3] += 4 * (ground.meeting_starts[node + 1] - ground.meeting_starts[node])
    return found


@compiled
def _between(ground: Ground, node: int, other: int) -> int:
    for index in range(ground.meeting_starts[node], ground.meeting_starts[node + 1]):
        if _other(ground, ground.meeting[index], node) == other:
            return ground.meeting[index]
    return -1


@compiled_apart
def _cleared(ground: Ground, bench: Bench, walk: Walk, node: int) -> int:
    """Takes a node's bars away. Returns how many neighbours it had, which are in `around`."""
    count = 0
    for index in range(ground.meeting_starts[node], ground.meeting_starts[node + 1]):
        bar = ground.meeting[index]
        if count < len(walk.around) and _set(ground, bench, walk, bar, _OFF):
            walk.around[count] = _other(ground, bar, node)
            count += 1
    return count


@compiled_apart
def _mended(ground: Ground, bench: Bench, walk: Walk) -> bool:
    """Adds a bar that the mechanism would stretch, but none that this move took away."""
    loose_motion(bench)
    found, seen = -1, 0.0
    for node in range(len(ground.order)):
        moves = 0.0
        for axis in range(ground.freedoms[node] if bench.degree[node] else 0):
            moves += abs(bench.motion[0, bench.first[node] + axis])
        for index in range(ground.meeting_starts[node], ground.meeting_starts[node + 1]):
            if moves < 1e-6:
                break
            bar = ground.meeting[index]
            bench.tally[3] += 6
            if walk.place[ground.group[bar]] < 0 and bench.degree[_other(ground, bar, node)]:
                chance = (
                    min(abs(stretch_of(ground, bench, bar, 0)), 1.0) * ground.stiffness[bar] ** 3
                )
                for entry in range(1, walk.journal[0] + 1):
                    chance *= walk.journal[entry] != ground.group[bar]
                seen += chance
                found = bar if _random(walk) * seen < chance else found
    return _set(ground, bench, walk, found, _ON)


@compiled_apart
def _move(ground: Ground, bench: Bench, walk: Walk) -> bool:
    bar = node = 0
    for _ in range(_TRIES):
        group = bench.active[_pick(walk, 0, bench.tally[0])]
        bar = ground.members[
            _pick(walk, ground.member_starts[group], ground.member_starts[group + 1])
        ]
        node = ground.ends[bar, _pick(walk, 0, 2)]
        if walk.near[node]:
            break
    luck, other = _random(walk), _other(ground, bar, node)
    if luck < 0.03:  # where bars share a force, other sections may settle elsewhere
        rung = bench.rung[ground.group[bar]] + _pick(walk, 0, 7) - 3
        bench.rung[ground.group[bar]] = min(max(rung, 0), ground.counts[ground.group[bar]] - 1)
        return bench.tally[1] > bench.tally[2]
    if luck < 0.17:
        _set(ground, bench, walk, bar, _OFF)
    elif luck < 0.21:
        _set(ground, bench, walk, _bar_at(ground, bench, walk, node, _SPANNING), _ON)
    elif luck < 0.33:  # a new path, over nodes that come in, and perhaps in place of a bar
        for _ in range(_pick(walk, 1, 4)):
            new = _bar_at(ground, bench, walk, node, _OUTWARD)
            if _set(ground, bench, walk, new, _ON):
                node = _other(ground, new, node)
                for _ in range(ground.freedoms[node] - 2):
                    _set(ground, bench, walk, _bar_at(ground, bench, walk, node, _SPANNING), _ON)
        for _ in range(1 if _random(walk) < 0.6 else 2):
            _set(ground, bench, walk, _bar_at(ground, bench, walk, node, _SPANNING), _ON)
        if _random(walk) < 0.8:
            _set(ground, bench, walk, bar, _OFF)
    elif luck < 0.47:  # swaps, at a node or next to it
        for _ in range(1 if _random(walk) < 0.7 else 2):
            beside = _bar_at(ground, bench, walk, node, _PRESENT)
            if beside >= 0 and _random(walk) < 0.6:
                node = _other(ground, beside, node)
            _set(ground, bench, walk, _bar_at(ground, bench, walk, node, _SPANNING), _ON)
            _set(ground, bench, walk, bar, _OFF)
            bar = _bar_at(ground, bench, walk, node, _PRESENT)
    elif luck < 0.67:  # a node comes in, in place of a bar or beside the rest
        new = _bar_at(ground, bench, walk, node, _OUTWARD)
        if new >= 0:
            fresh = _other(ground, new, node)
            _set(ground, bench, walk, new, _ON)
            instead = _random(walk) < 0.55
            if instead:
                _set(ground, bench, walk, _between(ground, fresh, other), _ON)
            for _ in range(ground.freedoms[fresh] + 1 - bench.degree[fresh]):
                _set(ground, bench, walk, _bar_at(ground, bench, walk, fresh, _SPANNING), _ON)
            if instead:
                _set(ground, bench, walk, bar, _OFF)
    elif not ground.required[node]:
        new = bar
        if luck < 0.88:
            new = _bar_at(ground, bench, walk, node, _OUTWARD)
        if new < 0:
            return False
        # The node's bars go to a new node, or to a neighbour.
        target, count = _other(ground, new, node), _cleared(ground, bench, walk, node)
        lacking = count - ground.freedoms[node] + (ground.freedoms[target] if new != bar else 0)
        for index in range(count if luck < 0.95 else 0):
            if lacking > 0:
                lacking -= _set(
                    ground, bench, walk, _between(ground, target, walk.around[index]), _ON
                )
        for _ in range(2 * lacking if count else 0):
            at = (
                target
                if bench.degree[target] <= ground.freedoms[target]
                else walk.around[_pick(walk, 0, count)]
            )
            if lacking > 0:
                lacking -= _set(
                    ground, bench, walk, _bar_at(ground, bench, walk, at, _SPANNING), _ON
                )

    return walk.journal[0] > 0


@compiled_apart
def _tidied(ground: Ground, bench: Bench, walk: Walk, moved: bool) -> bool:
    """Drops what the move has left clashing or idle. False if that cannot be done."""
    new = walk.journal[0] if moved else bench.tally[0]
    for entry in range(new if not ground.settings[1] else 0):
        group = walk.journal[entry + 1] if moved else bench.active[entry]
        for member in range(ground.member_starts[group], ground.member_starts[group + 1]):
            for bar in range(len(ground.group) if walk.place[group] >= 0 else 0):
                clash = walk.place[ground.group[bar]] >= 0 and _cross(
                    ground, bar, ground.members[member]
                )
                if clash and not _set(ground, bench, walk, bar, _OFF):
                    return False
            bench.tally[3] += 2 * len(ground.group) + 30 * bench.tally[0]
    index = 0
    while index < bench.tally[0]:
        group, dropped = bench.active[index], False
        start, end = ground.member_starts[group], ground.member_starts[group + 1]
        for member in range(start, end):
            bar, must, may = ground.members[member], False, False
            for passed in range(ground.passed_starts[bar], ground.passed_starts[bar + 1]):
                must = must or bench.degree[ground.passed[passed]] > 0
            for side in range(2):
                node = ground.ends[bar, side]
                spare = bench.degree[node] - ground.freedoms[node]
                if not ground.required[node]:
                    must, may = must or spare < 0, may or (spare == 0 and end == start + 1)
            if must or may:
                dropped = _set(ground, bench, walk, bar, _OFF)
                if dropped:
                    break
                if must:
                    return False
        bench.tally[3] += 12 * (end - start)
        index = 0 if dropped else index + 1
    return True


@compiled
def _cross(ground: Ground, one: int, other: int) -> bool:
    """As `clashes.crossing` has it."""
    a = b = c = d = e = apart = 0.0
    for axis in range(3):
        start, begin = (
            ground.positions[ground.ends[one, 0], axis],
            ground.positions[ground.ends[other, 0], axis],
        )
        u = ground.positions[ground.ends[one, 1], axis] - start
        v = ground.positions[ground.ends[other, 1], axis] - begin
        w = begin - start
        a, b, c, d, e, apart = a + u * u, b + u * v, c + v * v, d + w * u, e + w * v, apart + w * w
    skew = a * c - b * b
    if skew <= 1e-12 * a * c:
        return False
    s, t = (c * d - b * e) / skew, (b * d - a * e) / skew
    if min(s, t) <= _TOUCHING or max(s, t) >= 1 - _TOUCHING:
        return False
    return apart - s * d + t * e <= _TOUCHING**2 * min(a, c)
