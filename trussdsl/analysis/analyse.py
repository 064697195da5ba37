"""First-order forces and displacements of one design."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trussdsl.analysis.assembly import Solver
from trussdsl.analysis.stiffness import factorise
from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem, Sizes

SAFE_CONTRAST = 1e6  # of two bars' stiffnesses: up to this, rounding is harmless

_MOST_REFINEMENTS = 8
_SETTLED = 1e-12
_MOST_IMBALANCE = 1e-8
_MOST_NOISE = 1e-6  # of a utilisation


@dataclass(frozen=True)
class Analysis:
    """The last axis of each table runs over scenarios."""

    sizes: Sizes
    weight: float
    displacements: Floats  # by freedom
    forces: Floats  # by bar
    gauge_values: Floats
    bar_utilisation: Floats
    gauge_utilisation: Floats
    accurate: bool  # if not, the design is neither known to pass nor to fail


def analyse(problem: Problem, sizes: Sizes, solver: Solver | None = None) -> Analysis:
    """A fresh stiffness analysis; `solver`, if given, is `factorise` for these very areas."""
    solve = solver or factorise(problem, sizes.area)
    stiffness = (problem.stiffness * sizes.area)[:, None]
    loads = problem.loads
    if problem.selfweight.any():
        loads = problem.basis.T @ applied_loads(problem, sizes.area)
    displacements, forces, imbalance = _respond(problem, solve, stiffness, loads, problem.misfit)
    noise = 0.0
    if stiffness.max() > SAFE_CONTRAST * stiffness.min():
        # Rounding is a tiny lack of fit, which a loop of very stiff bars turns into real force.
        slips = np.finfo(float).eps * (abs(problem.elongation) @ np.abs(displacements))
        slips *= np.random.default_rng(0).normal(size=(len(slips), 1))
        _, locked, _ = _respond(problem, solve, stiffness, 0 * loads, slips)
        weakest = np.minimum(sizes.tension, sizes.compression)[:, None]
        noise = float(np.max(np.abs(locked) / np.maximum(weakest, np.abs(forces))))
    gauge_values = problem.gauges @ displacements + problem.offsets
    pulled, pushed = forces / sizes.tension[:, None], -forces / sizes.compression[:, None]
    return Analysis(
        sizes=sizes,
        weight=float(problem.mass @ sizes.area),
        displacements=displacements,
        forces=forces,
        gauge_values=gauge_values,
        bar_utilisation=np.maximum(pulled, pushed) * problem.strength,
        gauge_utilisation=np.abs(gauge_values) / problem.limits,
        accurate=imbalance <= _MOST_IMBALANCE and noise <= _MOST_NOISE,
    )


def _respond(
    problem: Problem, solve: Solver, stiffness: Floats, loads: Floats, misfit: Floats
) -> tuple[Floats, Floats, float]:
    """Displacements, forces, and the largest force left over at a node as a share of those."""
    displacements = np.zeros_like(loads)
    forces = -stiffness * misfit
    residual = loads - problem.equilibrium @ forces
    # Imposed strains may leave no force at all, so errors are measured against these too.
    imposed = np.minimum(stiffness, 1e3 * stiffness.min()) * np.abs(misfit)
    least_scale = np.maximum(1e-3 * imposed.max(axis=0), np.finfo(float).tiny)
    # One solve of a slender truss is less exact than the feasibility tolerance, so refine.
    for _ in range(_MOST_REFINEMENTS):
        step = solve(residual)
        change = stiffness * (problem.elongation @ step)
        displacements += step
        forces += change
        residual = loads - problem.equilibrium @ forces
        scale = np.maximum(np.abs(forces).max(axis=0), least_scale)
        if (np.abs(change) <= _SETTLED * scale).all():
            break
    return displacements, forces, float(np.max(np.abs(residual) / scale, initial=0.0))


def applied_loads(problem: Problem, area: Floats) -> Floats:
    """Components × scenarios, with the weight of these areas."""
    return np.asarray(problem.nodal_loads + np.outer(problem.gravity @ area, problem.selfweight))


def overall_imbalance(problem: Problem, analysis: Analysis) -> float:
    """The worst net force or moment of loads and reactions together, as a share of their size."""
    shape = (*problem.positions.shape, -1)
    loads, held = (
        applied_loads(problem, analysis.sizes.area).reshape(shape),
        reactions(problem, analysis),
    )
    arms = problem.positions - problem.positions.mean(axis=0)
    moments = np.einsum("na,nbh->abh", arms / np.abs(arms).max(), loads + held)
    net = np.vstack([(loads + held).sum(axis=0), *(moments - moments.transpose(1, 0, 2))])
    locked = (problem.stiffness * analysis.sizes.area)[:, None] * problem.misfit
    size = np.abs(np.vstack([*loads, *held, locked])).sum(axis=0)
    return float(np.max(np.abs(net) / np.maximum(size, np.finfo(float).tiny)))


def nodal_displacements(problem: Problem, analysis: Analysis) -> Floats:
    """Nodes × axes × scenarios."""
    moved = problem.basis @ analysis.displacements + problem.settlements
    return np.reshape(moved, (*problem.positions.shape, -1))


def reactions(problem: Problem, analysis: Analysis) -> Floats:
    """Nodes × axes × scenarios: the forces that the supports put on the truss."""
    unbalanced = problem.incidence @ analysis.forces - applied_loads(problem, analysis.sizes.area)
    held = unbalanced - problem.basis @ (problem.basis.T @ unbalanced)
    return np.reshape(held, (*problem.positions.shape, -1))
