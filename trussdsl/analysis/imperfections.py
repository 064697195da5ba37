"""What it does to the forces that no truss is built quite to its drawing.

In a "pattern", compressed bars are out of line by one angle, each to one side or the other.
Patterns are given by axis of space, as signs: patterns × axes × bars. The effects of one
pattern's axes add as a vector, which makes its direction the worst one.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from trussdsl.analysis.frame import Frame, across, dot
from trussdsl.analysis.path import Path, State
from trussdsl.arrays import Floats, Ints
from trussdsl.problem.problem import Problem

_MODES = 6
_SOFT = 4.0  # modes up to this many times the lowest factor get a pattern
_STILL = 1e-3  # of the greatest rotation in a shape

_colours: WeakKeyDictionary[Problem, Ints] = WeakKeyDictionary()


def standard_patterns(frame: Frame, compression: Floats) -> Floats:
    """The whole truss leans; it bows as a push on its struts would bend it; or single nodes
    are out of place, many at once if they are far apart."""
    problem = frame.problem
    nodes, dimension = problem.positions.shape
    leaning = np.outer(np.arange(dimension) < dimension - 1, problem.directions[:, -1])
    weights = np.bincount(problem.ends.ravel(), np.repeat(compression, 2), nodes)
    pushes = problem.basis.T @ np.kron(weights[:, None], np.eye(dimension))
    bowed = _sides(problem, frame.shifts(frame.solve(pushes)))
    colours = _far_apart(problem)[problem.ends]
    each = np.arange(colours.max() + 1)[:, None]
    single = 1.0 * (colours[:, 1] == each) - (colours[:, 0] == each)
    bowing = np.einsum("aai->ai", bowed)
    return np.concatenate([[leaning, bowing], np.repeat(single[:, None], dimension, axis=1)])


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
    forces = frame.analysis.forces[:, path.scenario]
    patterns = standard_patterns(frame, np.maximum(-forces, 0.0))
    if frame.buckles_under(path.scenario, 100 * factor):
        values, shapes = frame.buckling_modes(path.scenario, _MODES)
        soft = shapes[:, values <= _SOFT * values.min(initial=np.inf)]
        patterns = np.concatenate([patterns, _sides(problem, frame.shifts(soft))])
    tilted = offsets(problem, patterns, np.where(forces < 0, angle, 0.0))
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


def _far_apart(problem: Problem) -> Ints:
    """A colour for each node, such that at least three bars lie between two of one colour."""
    if problem not in _colours:
        nodes = len(problem.positions)
        links = sparse.csr_array(
            (np.ones(problem.bar_count), tuple(problem.ends.T)), (nodes, nodes)
        )
        links = links + links.T + sparse.eye_array(nodes)
        near = sparse.csr_array(links @ links)
        starts, others, colours = near.indptr.tolist(), near.indices.tolist(), [-1] * nodes
        for node in range(nodes):
            taken = {colours[other] for other in others[starts[node] : starts[node + 1]]}
            colours[node] = next(c for c in range(len(taken) + 1) if c not in taken)
        _colours[problem] = np.array(colours)
    return _colours[problem]
