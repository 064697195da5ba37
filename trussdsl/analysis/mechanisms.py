"""Finds mechanisms: ways a truss can move without, or almost without, stretching a bar."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from trussdsl.analysis.assembly import assembly_of, factorise_symmetric, node_blocks
from trussdsl.analysis.frame import tangent_blocks
from trussdsl.arrays import Floats, Ints
from trussdsl.diagnostics import Diagnostic, InputError, warning
from trussdsl.model.items import AXES, Model
from trussdsl.problem.problem import Problem

# Stretch of the bars per unit of relative movement of their ends. For a node between two
# bars that are nearly in line, this is the angle in radians. Unlike the condition number it
# does not mistake a long, slender truss for a mechanism.
_MECHANISM = 1e-4
_DOUBTFUL = 1e-3
_EXACT = 1e-7
_ROUNDING = 1e-12  # of a matrix's diagonal

_ITERATIONS = 8
_MOST_NAMED = 8


def refuse_mechanisms(model: Model, problem: Problem) -> list[Diagnostic]:
    """Raises `InputError` for a mechanism, and returns a warning for a doubtful truss."""
    problem = problem.on_rigid_supports
    if problem.freedom_count == 0:
        return []
    if errors := _unsupported_parts(model, problem):
        raise InputError(errors)
    if _is_firm(problem):
        return []
    motion, stretch = _softest_motion(problem)
    if stretch >= _DOUBTFUL:
        return []
    span = model.nodes[int(np.linalg.norm(motion, axis=1).argmax())].span
    moving, hint = _moving(model, motion), _missing_bar(model, problem, motion)
    if stretch < _EXACT:
        message = f"the truss is a mechanism, a bar is lacking: {moving} without stretching any bar"
        raise InputError([Diagnostic(message, span, hint)])
    nearly = f"{moving} while the bars stretch only {stretch:.1e} times as much as they turn"
    if stretch < _MECHANISM:
        message = f"the truss is nearly a mechanism, a bar is lacking: {nearly}"
        raise InputError([Diagnostic(message, span, hint)])
    message = f"the truss is very flexible: {nearly}"
    return [warning("nearly_in_line", message, span, "check that the displacements stay small")]


def _unsupported_parts(model: Model, problem: Problem) -> list[Diagnostic]:
    differences = problem.differences
    _, part = csgraph.connected_components(differences.T @ differences, directed=False)
    order = np.argsort(part, kind="stable")
    parts = [p for p in np.split(order, np.cumsum(np.bincount(part))[:-1]) if len(p) > 1]
    errors: list[Diagnostic] = []
    for nodes in parts:
        free = _free_rigid_motions(problem, nodes)
        if not free.shape[1]:
            continue
        motion = np.zeros_like(problem.positions)
        motion[nodes] = np.linalg.norm(free, axis=1).reshape(len(nodes), -1)
        slides = [
            AXES[axis]
            for axis in range(model.dimension)
            if np.sum(free[axis :: model.dimension].sum(axis=0) ** 2) > len(nodes) * (1 - 1e-6)
        ]
        ways = [f"slide along {_listed(slides)}"] if slides else []
        ways += ["turn" if slides else "turn or slide"] if free.shape[1] > len(slides) else []
        what = "it" if len(parts) == 1 else "a part that no bar joins to the rest"
        message = (
            f"the truss is a mechanism, a support is lacking: {what} can {' and '.join(ways)} "
            f"as a whole, so {_moving(model, motion)}"
        )
        worst = np.unravel_index(motion.argmax(), motion.shape)
        node = model.nodes[worst[0]]
        hint = f"hold at least {free.shape[1]} more direction(s), such as `support {node.name} "
        errors.append(Diagnostic(message, node.span, f"{hint}{AXES[worst[1]]}`"))
        if len(errors) == _MOST_NAMED:
            break
    return errors


def _free_rigid_motions(problem: Problem, nodes: Ints) -> Floats:
    """An orthonormal basis of the rigid motions of these nodes that the supports allow."""
    arms = problem.positions[nodes] - problem.positions[nodes].mean(axis=0)
    arms /= np.abs(arms).max()
    dimension = arms.shape[1]
    motions = [np.tile(row, len(nodes)) for row in np.eye(dimension)]
    for first, second in combinations(range(dimension), 2):
        turn = np.zeros_like(arms)
        turn[:, first], turn[:, second] = -arms[:, second], arms[:, first]
        motions.append(turn.ravel())
    vectors, sizes, _ = np.linalg.svd(np.column_stack(motions), full_matrices=False)
    rigid = vectors[:, sizes > 1e-9 * sizes[0]]  # nodes in line cannot turn about that line
    basis = problem.basis[(nodes[:, None] * dimension + np.arange(dimension)).ravel()]
    resisted = rigid - basis @ (basis.T @ rigid)
    _, resistance, directions = np.linalg.svd(resisted, full_matrices=False)
    return np.asarray(rigid @ directions[resistance * np.sqrt(len(nodes)) < _MECHANISM].T)


def _is_firm(problem: Problem) -> bool:
    """Proves with one factorisation that no motion is doubtful; false proves nothing."""
    allowance = np.full(problem.bar_count, _DOUBTFUL**2)
    blocks = tangent_blocks(1 - allowance, problem.directions, -allowance)
    return assembly_of(problem, turning=True).is_definite(blocks, _ROUNDING)


def _softest_motion(problem: Problem) -> tuple[Floats, float]:
    """By inverse iteration; of several mechanisms it gives a blend, which shows them all."""
    relative = problem.relative
    turning = relative.T @ relative
    stretching = problem.equilibrium @ problem.elongation
    shift = 1e-10 * turning + 1e-14 * sparse.eye_array(problem.freedom_count)
    solve = factorise_symmetric(stretching + shift, node_blocks(problem)).solve
    motion = np.random.default_rng(0).standard_normal(problem.freedom_count)
    for _ in range(_ITERATIONS):
        motion = solve(turning @ motion)
        motion /= np.linalg.norm(relative @ motion)
    stretch = float(np.linalg.norm(problem.elongation @ motion))
    return (problem.basis @ motion).reshape(problem.positions.shape), stretch


def _moving(model: Model, motion: Floats) -> str:
    size = np.abs(motion) / np.abs(motion).max()
    furthest = size.max(axis=1)
    nodes = np.argsort(-furthest.round(6), kind="stable")[: np.count_nonzero(furthest > 1e-3)]
    named = [
        f"{model.nodes[node].name} "
        f"({', '.join(AXES[axis] for axis in np.flatnonzero(size[node] > 0.01 * furthest[node]))})"
        for node in sorted(nodes[:_MOST_NAMED])
    ]
    if len(nodes) > _MOST_NAMED:
        named.append(f"{len(nodes) - _MOST_NAMED} more")
    return f"{'node' if len(nodes) == 1 else 'nodes'} {_listed(named)} can move"


def _missing_bar(model: Model, problem: Problem, motion: Floats) -> str:
    """Looks for the shortest new bar near the worst hinge that the motion would stretch."""
    positions, ends = problem.positions, problem.ends
    used = positions[np.unique(ends)]
    if model.dimension == 3 and np.linalg.matrix_rank(used - used[0], rtol=_MECHANISM) < 3:
        return "all nodes lie in one plane: give two coordinates each, or hold them across it"

    def rates(pairs: Ints) -> tuple[Floats, Floats]:
        spans = positions[pairs[:, 1]] - positions[pairs[:, 0]]
        squares = np.maximum(np.sum(spans**2, axis=1), np.finfo(float).tiny)
        shifts = motion[pairs[:, 1]] - motion[pairs[:, 0]]
        return np.abs(np.sum(shifts * spans, axis=1)) / squares, np.sum(shifts**2, axis=1) / squares

    turn = rates(ends)[1]
    hinge = ends[turn.argmax()]
    near = np.unique(ends[np.isin(ends, hinge).any(axis=1)])
    pairs = np.array([(end, other) for end in hinge for other in near])
    strain = rates(pairs)[0]
    if strain.max() < 0.05 * np.sqrt(turn.max()):
        return "add a bar or a support across the direction of that movement"
    first, second = (model.nodes[node].name for node in sorted(pairs[strain.argmax()]))
    return f"add a bar, such as `bar {first} {second}`, or hold a moving node with a support"


def _listed(words: list[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else words[0]
