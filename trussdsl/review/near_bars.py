"""Nodes that lie on a bar without being joined to it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.diagnostics import Diagnostic, warning
from trussdsl.model.items import Model
from trussdsl.problem.problem import Problem
from trussdsl.review.wording import length, likewise

_OF_THE_BAR = 0.004  # a centimetre in 2.5 m; the thin tip of a wing has twice this
_OF_ITS_OWN = 0.05  # of the node's shortest bar, so that a long stay may pass fine work
_SAME_PLACE = 1e-9  # of the truss's size; the reader warns of those

_FEW_PAIRS = 50_000  # up to this, trying them all is quicker than importing a tree
_PAIRS_A_BAR = 30  # likewise for those that a grid of cells gives
_MOST_CELLS = 100_000  # along an axis
_NEIGHBOURS = 5
_BATCH = 50_000


def review_near_bars(model: Model, problem: Problem) -> Iterator[Diagnostic]:
    shortest = np.full(len(problem.positions), np.inf)
    np.minimum.at(shortest, problem.ends.ravel(), np.repeat(problem.lengths, 2))
    same = _SAME_PLACE * np.ptp(problem.positions, axis=0).max()
    crossed = np.full(len(shortest), problem.bar_count)  # by node: the first such bar
    for bars, nodes in _candidates(problem, np.flatnonzero(np.isfinite(shortest))):
        apart, from_end = _distances(problem, bars, nodes)
        reach = np.minimum(_OF_THE_BAR * problem.lengths[bars], _OF_ITS_OWN * shortest[nodes])
        near = (apart <= reach) & (from_end > same)
        np.minimum.at(crossed, nodes[near], bars[near])
    found = np.flatnonzero(crossed < problem.bar_count)
    if not len(found):
        return
    apart = _distances(problem, crossed[found[:1]], found[:1])[0]
    name, *others = (model.nodes[node].name for node in found[:4])
    bar = model.bars[crossed[found[0]]]
    where = "on" if apart[0] <= same else f"{length(model, apart[0])} from"
    yield warning(
        "node_on_bar",
        f"node {name} lies {where} bar {bar.name}, and is not joined to it"
        + likewise(others, len(found), "node"),
        bar.span,
        f"bars are joined only at their ends: if they meet there, end this one at {name}, "
        "and go on with another",
    )


def _distances(problem: Problem, bars: Ints, nodes: Ints) -> tuple[Floats, Floats]:
    """Of each node from its bar, and from the nearer end of that."""
    offsets = problem.positions[nodes] - problem.positions[problem.ends[bars, 0]]
    spans = problem.spans[bars]
    along = np.clip(np.sum(offsets * spans, axis=1) / problem.lengths[bars] ** 2, 0, 1)[:, None]
    apart, from_end = (np.linalg.norm(offsets - t * spans, axis=1) for t in (along, along.round()))
    return apart, from_end


def _candidates(problem: Problem, used: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Bars and nodes, in pairs."""
    if problem.bar_count * len(used) <= _FEW_PAIRS:
        yield np.repeat(np.arange(problem.bar_count), len(used)), np.tile(used, problem.bar_count)
    elif pairs := _in_cells(problem, used):
        yield pairs
    else:
        yield from _in_balls(problem, used)


def _in_cells(problem: Problem, used: Ints) -> tuple[Ints, Ints] | None:
    """The nodes in the box around each bar. None if the bars differ too much in length for that."""
    positions, (starts, ends) = problem.positions, problem.ends.T
    reach = 1.01 * _OF_THE_BAR * problem.lengths[:, None]
    low = np.minimum(positions[starts], positions[ends]) - reach
    high = np.maximum(positions[starts], positions[ends]) + reach
    origin, most = low.min(axis=0), _PAIRS_A_BAR * problem.bar_count
    width = max(1.1 * float(np.median(problem.lengths)), (high - origin).max() / _MOST_CELLS)
    first, last, own = (((x - origin) / width).astype(int) for x in (low, high, positions[used]))
    if np.prod(last - first + 1.0, axis=1).sum() > most:
        return None
    bars, cells = np.arange(problem.bar_count), np.zeros(problem.bar_count, np.int64)
    homes = np.zeros(len(used), np.int64)
    for axis, count in enumerate(last.max(axis=0) + 1):
        which, places = _ranges(first[bars, axis], last[bars, axis] + 1)
        bars, cells, homes = (
            bars[which],
            cells[which] * count + places,
            homes * count + own[:, axis],
        )
    order = np.argsort(homes)
    begin, end = homes[order].searchsorted(cells), homes[order].searchsorted(cells, "right")
    if (end - begin).sum() > most:
        return None
    which, places = _ranges(begin, end)
    bars, nodes = bars[which], used[order][places]
    for along, least, greatest in zip(positions.T, low.T, high.T, strict=True):
        inside = (least[bars] <= along[nodes]) & (along[nodes] <= greatest[bars])
        bars, nodes = bars[inside], nodes[inside]
    foreign = (nodes != starts[bars]) & (nodes != ends[bars])
    return bars[foreign], nodes[foreign]


def _ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """The members of all these ranges, after the range that each is of."""
    which = np.arange(len(starts)).repeat(stops - starts)
    return which, np.arange(len(which)) + (stops - np.cumsum(stops - starts))[which]


def _in_balls(problem: Problem, used: Ints) -> Iterator[tuple[Ints, Ints]]:
    """A bar is halved until the ball around each piece holds few."""
    from scipy.spatial import KDTree

    tree, everything = KDTree(problem.positions[used]), np.arange(problem.bar_count)
    pending = [(everything, np.full(problem.bar_count, 0.5), 0.5)]  # middles, half of a piece
    while pending:
        bars, middles, half = pending.pop()
        if len(bars) > _BATCH:
            pending.append((bars[_BATCH:], middles[_BATCH:], half))
            bars, middles = bars[:_BATCH], middles[:_BATCH]
        ends = problem.ends[bars]
        centres = problem.positions[ends[:, 0]] + middles[:, None] * problem.spans[bars]
        radii = (half + _OF_THE_BAR) * problem.lengths[bars]
        distances, nearest = tree.query(centres, _NEIGHBOURS, distance_upper_bound=radii.max())
        inside = distances <= radii[:, None]
        pieces, nodes = np.nonzero(inside)[0], used[nearest[inside]]
        foreign = (nodes != ends[pieces, 0]) & (nodes != ends[pieces, 1])
        yield bars[pieces[foreign]], nodes[foreign]
        crowded = inside[:, -1]
        if half > _OF_THE_BAR and crowded.any():
            halves = middles[crowded, None] + np.array([-half, half]) / 2
            pending.append((np.repeat(bars[crowded], 2), halves.ravel(), half / 2))
