"""Every scenario's stability factor for a reader, far beyond what the limit needs to know."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from trussdsl.analysis.frame import Frame, tangent_blocks
from trussdsl.analysis.modes import Modes
from trussdsl.arrays import Bools, Floats
from trussdsl.limits.base import Specimen

HORIZON = 100.0  # no higher factor is given

# Counted work, in about seconds. The survey runs after the time limit, so it must be brief.
_LINEAR_WORK = 0.5
_PATH_WORK = 0.5
_WORK_FOR_A_BAR = 2e-5  # more, in step with the time that reading the model takes
_SOLVES = 4.0  # finding a mode, in factorisations
_MOST_SMALL = 80  # freedoms, for all scenarios to be solved at once
_MOST_ORDERED, _FEW_PATHS = 1000, 20  # of more scenarios, only the lowest few are followed
_STAGES = 10.0, HORIZON  # factors


def survey(
    specimen: Specimen, factors: Floats, modes: dict[int, Modes]
) -> tuple[Bools, tuple[str, ...]]:
    """Fills in the path's and the first mode's rows of `factors`.

    Returns the scenarios that it got to, and notices about what it left undone.
    """
    known = _linear(specimen.frame, factors[1], modes) | np.isfinite(factors[0])
    notices = []
    if not known.all():
        notices.append(
            f"stability is checked in every scenario, but its factor is given for only "
            f"{known.sum():,} of {len(known):,}"
        )
    if cut_short := _paths(specimen, factors, known):
        notices.append(
            f"{cut_short:,} stability factor(s) are by linear buckling alone, and may be too high: "
            "the large-displacement path was followed no further than the limit needs"
        )
    return known, tuple(notices)


def _linear(frame: Frame, lowest: Floats, modes: dict[int, Modes]) -> Bools:
    problem, known = frame.problem, np.isfinite(lowest)
    size, count = problem.freedom_count, problem.scenario_count
    at_once = 2e-9 * count * size**2 * (size + 40)
    if (
        size <= _MOST_SMALL
        and count > problem.bar_count
        and at_once <= _LINEAR_WORK
        and problem.rods is None
    ):
        lowest[~known] = _all_at_once(frame)[~known]
        return np.ones(count, bool)
    work = _LINEAR_WORK + _WORK_FOR_A_BAR * problem.bar_count
    strain = np.max(-frame.analysis.forces / (frame.stiffness * problem.lengths)[:, None], axis=0)
    for h in np.argsort(-strain).tolist():
        if work > 0 and not known[h]:
            known[h], work = True, work - frame.assembly.work
            if frame.buckles_under(h, HORIZON):
                modes[h] = frame.buckling_modes(h, 1, tolerance=1e-3)
                lowest[h] = modes[h].values.min(initial=HORIZON)
                work -= 2e-3 + 1e-5 * size + _SOLVES * frame.assembly.work
    return np.asarray(known)


def _all_at_once(frame: Frame) -> Floats:
    problem = frame.problem
    directions, ones = problem.directions, np.ones(problem.bar_count)
    stiffness = frame.assembly.matrix(tangent_blocks(frame.stiffness, directions, 0 * ones))
    shifts = frame.shifts(linalg.inv(linalg.cholesky(stiffness.toarray())))
    turning = tangent_blocks(0 * ones, directions, 1 / problem.lengths)
    by_force = np.einsum("fia,iab,gib->ifg", shifts, turning, shifts, optimize=True)
    loosening = np.tensordot(-frame.analysis.forces.T, by_force, 1)
    return np.asarray(1 / np.maximum(np.linalg.eigvalsh(loosening)[:, -1], 1e-300))


def _paths(specimen: Specimen, factors: Floats, known: Bools) -> int:
    """The lowest factors come first. Returns how many paths were cut short."""
    order, work = np.flatnonzero(known & np.isinf(factors[0])), _PATH_WORK
    order = order[np.argsort(factors[1, order], kind="stable")]
    if 20 * specimen.frame.assembly.work > work:
        return len(order)
    finished: set[int] = set()
    for most in _STAGES:
        for h in order[: _FEW_PATHS if len(order) > _MOST_ORDERED else None].tolist():
            if work <= 0:
                break
            path, goal = specimen.path(h), min(factors[1, h], HORIZON)
            before = path.work
            path.follow(min(most, goal), most_work=before + work)
            work -= path.work - before + 1e-3
            if path.ended:
                factors[0, h] = max(path.state.factor, 1e-12)
            if path.ended or path.state.factor >= goal:
                finished.add(h)
    return len(order) - len(finished)
