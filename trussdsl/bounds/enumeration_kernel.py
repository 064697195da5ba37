"""Depth-first enumeration of sections, pruned by ranges of the redundant forces; compiled."""

from __future__ import annotations

from typing import NamedTuple

from trussdsl.arrays import Floats, Ints
from trussdsl.jit import compiled, compiled_entry

EXHAUSTED, PAUSED, LEAF = range(3)

_SLACK = 1e-9  # in units of the typical force, against rounding
_MOST_PASSES = 40
_WORTH_A_PASS = 0.15  # how much a range must shrink
_LOOKAHEAD = 5  # groups among which the widest range is split


class Loops(NamedTuple):
    """A bar's force is `base` plus its factor in each loop times that loop's redundant."""

    group: Ints  # by bar
    base: Floats  # bars × scenarios
    flexibility: Floats  # bars × sections, like the next four
    tension: Floats
    compression: Floats
    best_tension: Floats  # of any section up to this one
    best_compression: Floats
    costs: Floats  # groups × sections, like the next
    least_costs: Floats  # of any section from this one on
    bar_starts: Ints  # each bar's loops, compressed
    bar_loops: Ints
    bar_factors: Floats
    loop_starts: Ints  # each loop's bars, compressed
    loop_bars: Ints
    loop_factors: Floats
    misfit: Floats  # loops × scenarios: the gap that the loop's elastic stretches must close


class Stack(NamedTuple):
    sections: Ints  # depth × groups × (least, most)
    redundants: Floats  # depth × loops × scenarios × (least, most)
    tails: Floats  # by group: no design has less cost in this group and all later ones
    scratch: Floats  # as long as the groups plus one, and as any loop


@compiled_entry
def explore(
    loops: Loops, stack: Stack, depth: int, first: int, end: int, ceiling: float, budget: int
) -> tuple[int, int, int]:
    """Looks for sections of the groups `first:end` that cost less than `ceiling`.

    The other groups keep their ranges. Returns why it stopped, the depth to resume at, and the
    nodes visited. At a leaf, the sections are in the stack just above that depth.
    """
    for visited in range(budget):
        if depth < 0:
            return EXHAUSTED, depth, visited
        sections, redundants = stack.sections[depth], stack.redundants[depth]
        if not _propagate(loops, stack, sections, redundants, first, end, ceiling):
            depth -= 1
            continue
        chosen, widest, seen = -1, -1.0, 0
        for g in range(first, end):
            least, most = sections[g, 0], sections[g, 1]
            width = abs(loops.costs[g, most] - loops.costs[g, least])
            if least < most and width > widest:
                chosen, widest = g, width
            seen += chosen >= 0
            if seen == _LOOKAHEAD:
                break
        if chosen < 0:
            return LEAF, depth - 1, visited + 1
        depth += 1
        for g in range(len(sections)):
            for side in range(2):
                stack.sections[depth, g, side] = sections[g, side]
        for j in range(len(redundants)):
            for h in range(redundants.shape[1]):
                for side in range(2):
                    stack.redundants[depth, j, h, side] = redundants[j, h, side]
        middle = (sections[chosen, 0] + sections[chosen, 1]) // 2
        stack.sections[depth, chosen, 1], sections[chosen, 0] = middle, middle + 1
    return PAUSED, depth, budget


@compiled
def _propagate(
    loops: Loops,
    stack: Stack,
    sections: Ints,
    redundants: Floats,
    first: int,
    end: int,
    ceiling: float,
) -> bool:
    """Narrows the ranges, and says whether anything is left."""
    for _ in range(_MOST_PASSES):
        if not _by_cost(loops, stack, sections, first, end, ceiling):
            return False
        progress = 0
        for j in range(len(redundants)):
            for h in range(redundants.shape[1]):
                width = redundants[j, h, 1] - redundants[j, h, 0]
                _by_compatibility(loops, stack.scratch, sections, redundants, j, h)
                left = redundants[j, h, 1] - redundants[j, h, 0]
                if left < 0:
                    return False
                progress += left < (1 - _WORTH_A_PASS) * width - 100 * _SLACK
        for bar in range(len(loops.group)):
            removed = _by_capacity(loops, sections, redundants, bar)
            if removed < 0:
                return False
            progress += removed
        if progress == 0:
            return True
    return _by_cost(loops, stack, sections, first, end, ceiling)


@compiled
def _by_cost(
    loops: Loops, stack: Stack, sections: Ints, first: int, end: int, ceiling: float
) -> bool:
    costs, later = loops.costs, stack.scratch
    later[end] = 0.0
    for g in range(end - 1, first - 1, -1):
        later[g] = max(stack.tails[g], _least_cost(loops, sections, g) + later[g + 1])
    if later[first] >= ceiling:
        return False
    room = ceiling
    for g in range(first, end):
        while sections[g, 1] > sections[g, 0] and costs[g, sections[g, 1]] + later[g + 1] >= room:
            sections[g, 1] -= 1
        room -= _least_cost(loops, sections, g)
    return True


@compiled
def _least_cost(loops: Loops, sections: Ints, g: int) -> float:
    """In a group's range. Where costs rise with the area, it looks at one section only."""
    k = sections[g, 0]
    least = loops.costs[g, k]
    while k < sections[g, 1] and loops.least_costs[g, k] < least:
        k += 1
        least = min(least, loops.costs[g, k])
    return least


@compiled
def _force(loops: Loops, redundants: Floats, bar: int, h: int, without: int) -> tuple[float, float]:
    """The range of a bar's force, leaving out one loop's part."""
    least = most = loops.base[bar, h]
    for entry in range(loops.bar_starts[bar], loops.bar_starts[bar + 1]):
        j, factor = loops.bar_loops[entry], loops.bar_factors[entry]
        if j != without:
            one, other = factor * redundants[j, h, 0], factor * redundants[j, h, 1]
            least, most = least + min(one, other), most + max(one, other)
    return least - _SLACK, most + _SLACK


@compiled
def _by_capacity(loops: Loops, sections: Ints, redundants: Floats, bar: int) -> int:
    """Drops sections too weak for the bar's force, and returns how many; -1 if that is all."""
    own = sections[loops.group[bar]]
    pull = push = 0.0
    for h in range(redundants.shape[1]):
        least, most = _force(loops, redundants, bar, h, -1)
        pull, push = max(pull, least), max(push, -most)
    before = own[1] - own[0]
    for side in range(2):
        while loops.tension[bar, own[side]] < pull or loops.compression[bar, own[side]] < push:
            own[side] += 1 - 2 * side
            if own[0] > own[1]:
                return -1
    return before - (own[1] - own[0])


@compiled
def _by_compatibility(
    loops: Loops, scratch: Floats, sections: Ints, redundants: Floats, j: int, h: int
) -> None:
    """Narrows one redundant to where its bars can bear it and their stretches can fit.

    The loop's gap rises with the redundant. Its least value over all ranges is concave, and
    where that crosses zero lies the redundant's upper end. The lower end is its mirror image.
    """
    start, stop = loops.loop_starts[j], loops.loop_starts[j + 1]
    for side in range(2 if start < stop else 0):
        sense = 2.0 * side - 1.0
        limit = sense * redundants[j, h, side]
        for entry in range(start, stop):
            bar, factor = loops.loop_bars[entry], sense * loops.loop_factors[entry]
            least, most = _force(loops, redundants, bar, h, j)
            scratch[entry - start] = rest = least if factor > 0 else -most
            table = loops.best_tension if factor > 0 else loops.best_compression
            limit = min(limit, (table[bar, sections[loops.group[bar], 1]] - rest) / abs(factor))
        root = limit
        for attempt in range(8):  # Newton's method, which is exact once it is on the last piece
            gap, slope = sense * loops.misfit[j, h], 0.0
            for entry in range(start, stop):
                bar, size = loops.loop_bars[entry], abs(loops.loop_factors[entry])
                force = scratch[entry - start] + size * root
                rate = size * loops.flexibility[bar, sections[loops.group[bar], int(force > 0)]]
                gap, slope = gap + rate * force, slope + rate * size
            if attempt == 0 and gap <= 0:
                break
            if gap >= -1e-13 * slope and attempt > 0:
                limit = min(limit, root + _SLACK)
                break
            root -= gap / slope
        redundants[j, h, side] = sense * limit
