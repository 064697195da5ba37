"""Nested dissection: cuts a truss in two by a few nodes, then each half, and so on."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trussdsl.arrays import Bools, Floats, Ints

_MOST_UNCUT = 32  # nodes
_HUB = 4  # times the usual number of bars at a node


class Dissection(NamedTuple):
    """A tree of "pieces", children first. A bar's ends are in one piece, or one is above."""

    piece: Ints  # by node
    parents: Ints  # by piece; the last, which is the root, has -1
    along: Floats  # by node: its place along its piece, so that neighbours are numbered together


def dissect(positions: Floats, ends: Ints, sequence: Floats) -> Dissection:
    """Cuts are planes, or steps of `sequence`: an order of the nodes with short bars in it."""
    pairs = list(combinations(positions.T, 2))
    slanted = [one + sense * other for one, other in pairs for sense in (1, -1)]
    measures = np.column_stack([positions, *slanted, sequence])
    piece, parents = np.zeros(len(positions), np.int64), [-1, 0]
    # A node with very many bars would be in every cut, so it goes straight to the root.
    degree = np.bincount(ends.ravel(), minlength=len(piece))
    uncut = degree <= max(np.sqrt(len(piece)), _HUB * degree.mean())
    piece[uncut] = 1
    while (uncut := uncut & (np.bincount(piece)[piece] > _MOST_UNCUT)).any():
        ends, nodes = ends[uncut[ends[:, 0]] & uncut[ends[:, 1]]], np.flatnonzero(uncut)
        pieces, part = np.unique(piece[nodes], return_inverse=True)
        beyond, in_cut = _best_cuts(measures[nodes], part, (np.cumsum(uncut) - 1)[ends])
        uncut[nodes[in_cut]] = False
        piece[nodes[~in_cut]] = (len(parents) + 2 * part + beyond)[~in_cut]
        parents += pieces.repeat(2).tolist()
    place = _children_first(parents)
    above = np.full(len(parents), -1)
    above[place[1:]] = place[parents[1:]]
    return Dissection(place[piece], above, _along(positions, piece))


def _best_cuts(measures: Floats, part: Ints, ends: Ints) -> tuple[Bools, Bools]:
    """By node: its side of its part's cut, and whether it is in the cut."""
    nodes, count = np.arange(len(part)), measures.shape[1]
    sums = sparse.csr_array((np.ones(len(part)), (part, nodes)))
    sizes = np.bincount(part)[:, None]
    beyond = measures > ((sums @ measures) / sizes)[part]
    bits = 1 << np.arange(count)  # one for each measure, so that all are tried at once
    sides, crossed = beyond @ bits, np.zeros(len(part), np.int64)
    differing = sides[ends[:, 0]] ^ sides[ends[:, 1]]
    for end in ends.T:
        np.bitwise_or.at(crossed, end, differing)
    # Either end of the crossing bars will do for a cut.
    bordering = (crossed[:, None] & bits) > 0
    in_cut, beyond = np.hstack([bordering & beyond, bordering & ~beyond]), np.tile(beyond, 2)
    cut, far = sums @ in_cut, sums @ (beyond & ~in_cut)
    balance = far * (sizes - cut - far)
    best = np.where(balance > 0, (cut + 1) / np.maximum(balance, 1), np.inf).argmin(axis=1)
    whole = balance.max(axis=1) == 0  # no cut leaves two sides
    return beyond[nodes, best[part]], in_cut[nodes, best[part]] | whole[part]


def _children_first(parents: list[int]) -> Ints:
    """Each piece's place in an order that finishes one branch before it begins the next."""
    children: list[list[int]] = [[] for _ in parents]
    for child, parent in enumerate(parents[1:], 1):
        children[parent].append(child)
    order, waiting = [], [0]
    while waiting:
        order.append(waiting.pop())
        waiting += children[order[-1]]
    return np.argsort(order[::-1])


def _along(positions: Floats, piece: Ints) -> Floats:
    sizes = np.maximum(np.bincount(piece), 1)
    spreads = [
        np.bincount(piece, (axis - (np.bincount(piece, axis) / sizes)[piece]) ** 2)
        for axis in positions.T
    ]
    return np.asarray(positions[np.arange(len(piece)), np.argmax(spreads, axis=0)[piece]])
