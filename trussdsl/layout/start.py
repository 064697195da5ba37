"""Makes some bars into a layout that is no mechanism, by adding others."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.layout.space import Layouts
from trussdsl.problem.problem import MOST_UTILISATION, Problem, Sparse

_MOST_ROUNDS, _GROWING_ROUNDS = 40, 12
_OWN = 0.45  # of a motion's square: a node with more is loose by itself
_AFRESH = 200  # freedoms
_AT_ONCE = 64  # motions
_LOOSE = 1e-10  # the square of the stretch in a mechanism
_FIRM = 0.02  # the stretch of a bar, in a motion of unit size, for it to be worth adding
_CLASH_WORK, _MECHANISM_WORK, _WORK_A_FREEDOM = 1e-4, 1e-3, 1e-5


def steadied(layouts: Layouts, wanted: Floats, rng: np.random.Generator) -> Bools | None:
    """By group. It keeps those that are `wanted`, and more nodes come in as they are needed."""
    ground = layouts.ground.on_rigid_supports
    owners = ground.basis.tocsc()
    owners = owners.indices[owners.indptr[:-1]] // ground.positions.shape[1]  # by freedom
    usable = _usable(ground)
    nodes = layouts.required | layouts.nodes_of(wanted > 0)
    prices = ground.costs.min(axis=1) * rng.lognormal(0, 0.2, ground.group_count)
    order = np.lexsort((prices, -wanted, layouts.optional))
    kept = np.zeros(ground.group_count, bool)
    for turn in range(_MOST_ROUNDS):
        free = np.flatnonzero(nodes[owners])
        unfit = ~nodes[ground.ends].all(axis=1) | (layouts.passed @ nodes > 0)
        fits = ~layouts.optional | (usable & (ground.membership @ unfit == 0))
        # Starting afresh finds cheaper bars, and lets new nodes in where bars may not cross.
        kept &= fits & (len(free) > _AFRESH and layouts.crossings)
        for group in order[(fits & ~kept & (~layouts.optional | (wanted > 0)))[order]].tolist():
            _admit(layouts, kept, group)
        motions = _braced(layouts, kept, order[(fits & ~kept)[order]], free, rng)
        moving: Floats = np.zeros(len(nodes))
        np.add.at(moving, owners[free], np.sum(motions**2, axis=1))
        met = layouts.nodes_of(kept)
        moving = moving * (met | layouts.required) + (layouts.required & ~met)
        if moving.max() < 1e-9:
            return kept
        wider = _widened(layouts, nodes, moving, usable, rng)
        # A node may be walled in by bars that nothing may cross, or have too few on offer.
        stuck = moving * ~layouts.required
        walled = not layouts.crossings and turn >= _GROWING_ROUNDS and stuck.max() > _OWN
        if walled or (wider is None and stuck.max() > 1e-9):
            nodes = nodes & (stuck < min(stuck.max(), _OWN))
        elif wider is None:
            return None
        else:
            nodes = wider
    return None


def filled(layouts: Layouts, kept: Bools) -> Bools:
    """With the cheapest other groups among its nodes, up to as many again: a far stiffer truss."""
    ground, met, fuller = layouts.ground, layouts.nodes_of(kept), kept.copy()
    unfit = ~met[ground.ends].all(axis=1) | (layouts.passed @ met > 0)
    offered = np.flatnonzero(_usable(ground) & ~kept & (ground.membership @ unfit == 0))
    for group in offered[np.argsort(ground.costs[offered].min(axis=1))][: kept.sum()].tolist():
        _admit(layouts, fuller, group)
    return fuller


def _usable(ground: Problem) -> Bools:
    return np.asarray(ground.group_maximum(ground.misproportion).min(axis=1) <= MOST_UTILISATION)


def _admit(layouts: Layouts, kept: Bools, group: int) -> bool:
    """Into `kept`, unless it clashes."""
    ground, kept[group] = layouts.ground, True
    if layouts.optional[group]:
        bars, present = np.flatnonzero(ground.group == group), kept[ground.group]
        layouts.work += _CLASH_WORK
        if layouts.doubled(present)[bars].any():
            kept[group] = False
        elif not layouts.crossings:
            kept[group] = not layouts.crossed(bars, np.flatnonzero(present)).any()
    return bool(kept[group])


def _braced(
    layouts: Layouts, kept: Bools, offered: Ints, free: Ints, rng: np.random.Generator
) -> Floats:
    """Keeps the first groups offered that stop a motion. Returns motions that none stops."""
    ground = layouts.ground.on_rigid_supports
    stretching, firm = ground.elongation[:, free], _FIRM / np.sqrt(len(free) + 1)
    while True:
        motions = _mechanisms(stretching[np.flatnonzero(kept[ground.group])], rng)
        before, members = motions.shape[1], ground.membership[offered]
        layouts.work += _MECHANISM_WORK + _WORK_A_FREEDOM * len(free)
        bars, starts = stretching[members.indices], members.indptr
        stretches, left = bars @ motions, np.eye(before)
        sizes = np.add.reduceat(np.sum(stretches**2, axis=1), starts[:-1])
        for place in np.flatnonzero(sizes > firm**2).tolist():
            own = stretches[starts[place] : starts[place + 1]] @ left
            if np.linalg.norm(own) > firm and _admit(layouts, kept, offered[place]):
                left = _without(left, own)
            if not left.size:
                break
        if before < _AT_ONCE or left.shape[1] == before:
            return motions @ left
        offered = offered[~kept[offered]]


def _mechanisms(stretching: Sparse, rng: np.random.Generator) -> Floats:
    """An orthonormal basis of the motions that stretch no bar, or of some of them at random."""
    count = stretching.shape[1]
    if not count:
        return np.zeros((0, 0))
    matrix = sparse.csc_array(stretching.T @ stretching / _LOOSE + sparse.eye_array(count))
    solve, motions = splu(matrix).solve, rng.normal(size=(count, min(count, _AT_ONCE)))
    motions = solve(solve(linalg.qr(solve(motions), mode="economic")[0]))
    vectors, sizes, _ = linalg.svd(motions, full_matrices=False)
    return np.asarray(vectors[:, sizes > 0.1])


def _without(motions: Floats, stretches: Floats) -> Floats:
    """An orthonormal basis of those that stretch none of these bars, by reflections."""
    _, sizes, directions = linalg.svd(stretches, full_matrices=False)
    directions = directions[sizes > 1e-3 * sizes[0]]
    while len(directions):
        mirror = directions[0].copy()
        mirror[0] += np.copysign(1.0, mirror[0])
        mirror *= np.sqrt(2) / np.linalg.norm(mirror)
        motions, directions = (
            table[:, 1:] - np.outer(table @ mirror, mirror[1:])
            for table in (motions, directions[1:])
        )
    return motions


def _widened(
    layouts: Layouts, nodes: Bools, moving: Floats, usable: Bools, rng: np.random.Generator
) -> Bools | None:
    """With some of the nodes that are joined to most of those that move."""
    ground = layouts.ground
    ends = ground.ends[usable[ground.group]]
    pulls = (moving > 1e-9) + 0.2 * nodes
    scores = np.bincount(ends.ravel(), pulls[ends[:, ::-1]].ravel(), len(nodes)) * ~nodes
    if not scores.any():
        return None
    count = min(np.count_nonzero(scores), 1 + np.count_nonzero(moving > 1e-9) // 4)
    wider = nodes.copy()
    wider[np.argsort(-scores * rng.lognormal(0, 0.3, len(nodes)))[:count]] = True
    # A group is all or none, so its other nodes come too.
    inside = wider[ground.ends].all(axis=1) & ~nodes[ground.ends].all(axis=1)
    return wider | layouts.nodes_of((ground.membership @ inside > 0) & usable)
