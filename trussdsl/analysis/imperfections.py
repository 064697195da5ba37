"""What it does to the forces that no truss is built quite to its drawing.

In a "pattern", compressed bars are out of line, each to one side or the other. Patterns are
given by axis of space, as signed shares of one angle: patterns × axes × bars. The effects of
one pattern's axes add as a vector, which makes its direction the worst one.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from trussdsl.analysis.frame import Frame, across, dot
from trussdsl.analysis.path import Path, State
from trussdsl.arrays import Floats, Ints
from trussdsl.problem.problem import Problem, Sparse

_MODES = 6
_SOFT = 4.0  # modes up to this many times the lowest factor get a pattern
_STILL = 1e-3  # of the greatest rotation in a shape
_UNLOADED = 1e-9  # of the greatest force
_MEAN_BOW, _MOST_BOW = 0.8, 1.6  # of the angle
_LEVEL = 0.01  # of the shortest bar

_known_kinks: WeakKeyDictionary[Problem, NDArray[np.int8]] = WeakKeyDictionary()


def standard_patterns(frame: Frame, compression: Floats) -> Floats:
    """The whole truss leans; it bows as a push on its struts would bend it; or nodes are
    out of place, many at once if they are far apart."""
    problem = frame.problem
    nodes, dimension = problem.positions.shape
    up = problem.vertical
    leaning = np.outer(np.arange(dimension) != up, problem.directions[:, up])
    weights = np.bincount(problem.ends.ravel(), np.repeat(compression, 2), nodes)
    pushes = problem.basis.T @ np.kron(weights[:, None], np.eye(dimension))
    bent = frame.shifts(frame.solve(pushes))
    folded = np.einsum("aai->ai", _sides(problem, bent))
    turns = np.einsum("aia->ai", across(bent, problem.directions)) / problem.lengths
    bowed = _smooth_bow(problem, turns, compression)
    kinked = np.repeat(_kinks(problem)[:, None], dimension, axis=1)
    return np.concatenate([[leaning, folded, bowed], kinked])


def compression_of(forces: Floats) -> Floats:
    """Rounding must not decide whether an unloaded bar is out of line."""
    return np.where(forces < -_UNLOADED * np.abs(forces).max(), -forces, 0.0)


def offsets(problem: Problem, patterns: Floats, angle: Floats) -> Floats:
    """The shifts that tilt the bars by these angles: patterns × axes × bars × space."""
    axes = np.eye(problem.positions.shape[1])[:, None]
    return np.asarray(
        (patterns * angle * problem.lengths)[..., None] * across(axes, problem.directions)
    )


class SecondOrder(NamedTuple):
    """Forces in the deformed truss, and the most that a pattern adds or takes, both by bar."""

    state: State
    spread: Floats
    offsets: Floats
    effects: Floats  # patterns × axes × bars


def second_order(path: Path, factor: float, angle: float) -> SecondOrder | None:
    """With the standard patterns and those of the softest modes. None if the truss gives way."""
    frame, problem = path.frame, path.frame.problem
    if (state := path.at(factor)) is None:
        return None
    compression = compression_of(frame.analysis.forces[:, path.scenario])
    patterns = standard_patterns(frame, compression)
    if frame.buckles_under(path.scenario, 100 * factor):
        values, shapes = frame.buckling_modes(path.scenario, _MODES)
        soft = shapes[:, values <= _SOFT * values.min(initial=np.inf)]
        patterns = np.concatenate([patterns, _sides(problem, frame.shifts(soft))])
    tilted = offsets(problem, patterns, np.where(compression > 0, angle, 0.0))
    shifts = imperfect_shifts(frame, state, tilted.reshape(-1, *problem.spans.shape))
    effects = (frame.stiffness * dot(shifts, state.directions)).reshape(patterns.shape)
    return SecondOrder(state, np.linalg.norm(effects, axis=1).max(axis=0), tilted, effects)


def imperfect_shifts(frame: Frame, state: State, tilted: Floats) -> Floats:
    """Offsets (any number × bars × space) together with the movement that they cause."""
    pulls = np.einsum("iab,nib->nia", state.blocks, tilted, optimize=True)
    return tilted - frame.shifts(state.solve(frame.gathered(pulls)))


def worst_offsets(tilted: Floats, effects: Floats, bars: Ints) -> Floats:
    """For each of these bars, the offsets that add most to its force."""
    own = effects[:, :, bars]
    sizes = np.linalg.norm(own, axis=1)
    pattern, every = sizes.argmax(axis=0), np.arange(len(bars))
    shares = own[pattern, :, every] / np.maximum(sizes[pattern, every], 1e-300)[:, None]
    return np.asarray(np.einsum("na,naib->nib", shares, tilted[pattern]))


def _sides(problem: Problem, shifts: Floats) -> Floats:
    """Shapes × axes × bars: to which side each bar turns."""
    turns = across(shifts, problem.directions) / problem.lengths[:, None]
    moving = np.abs(turns) > _STILL * np.abs(turns).max(axis=(1, 2), keepdims=True)
    return np.asarray(np.swapaxes(np.sign(turns) * moving, 1, 2))


def _smooth_bow(problem: Problem, turns: Floats, compression: Floats) -> Floats:
    """Axes × bars. A bow of L/500 has a mean slope of 1/250, and at most 1/125 at its ends."""
    weights = compression * problem.lengths
    mean = np.abs(turns) @ weights / max(weights.sum(), 1e-300)
    least = max(_STILL * np.abs(turns).max(), 1e-300)
    shares = np.clip(_MEAN_BOW * turns / np.maximum(mean, least)[:, None], -_MOST_BOW, _MOST_BOW)
    return np.asarray(np.round(shares, 1))  # in steps, so that slopes by area need not follow it


def _kinks(problem: Problem) -> Floats:
    """Patterns × bars: nodes are out of place singly, or with all that are level with them along
    an axis, as where one line of braces holds several struts."""
    if problem not in _known_kinks:
        nodes = len(problem.positions)
        links = _links(problem.ends, nodes)
        colourings = [_colours(links @ links)[problem.ends]]
        for places in problem.positions.T / (_LEVEL * problem.lengths.min()):
            levels, level = np.unique(np.round(places), return_inverse=True)
            if 1 < len(levels) < nodes:
                ends = level[problem.ends]
                colourings.append(_colours(_links(ends, len(levels)))[ends])
        kinks = [
            1 * (ends[:, 1] == colour) - (ends[:, 0] == colour)
            for ends in colourings
            for colour in range(ends.max() + 1 if ends.max() > 1 else 1)  # two mirror each other
        ]
        _known_kinks[problem] = np.array(kinks, np.int8)
    return _known_kinks[problem].astype(float)


def _links(ends: Ints, count: int) -> Sparse:
    links = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), (count, count))
    return sparse.csr_array(links + links.T + sparse.eye_array(count))


def _colours(near: Sparse) -> Ints:
    """Neighbours get different ones."""
    starts, others, colours = near.indptr.tolist(), near.indices.tolist(), [-1] * near.shape[0]
    for one in range(len(colours)):
        taken = {colours[other] for other in others[starts[one] : starts[one + 1]]}
        colours[one] = next(c for c in range(len(taken) + 1) if c not in taken)
    return np.array(colours)
