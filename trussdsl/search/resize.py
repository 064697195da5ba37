"""Resizing: give each group what its present forces need, analyse again, and repeat."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussdsl.analysis.analyse import Analysis, analyse
from trussdsl.analysis.stiffness import Solver, factorise
from trussdsl.arrays import Bools, Floats
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.problem.utilisation import section_utilisation

_MOST_REPAIRS = 200
_MOST_OVERLOAD = 0.2
_MOST_GAUGES = 24
_DUAL_STEPS = 80
_MARGIN = 1.75  # on the forces of a cautious design


class StiffnessNeeds(NamedTuple):
    """The tightest displacement limits, as they depend on the ratios of new areas to present."""

    constant: Floats  # limits
    rising: Floats  # groups × limits: the part of the utilisation that goes as 1 / ratio
    falling: Floats  # groups × limits: the part that goes as the ratio
    price: Floats  # limits: the weight that a unit of utilisation is worth
    areas: Floats  # groups: the lightest that meet the limits


def resize(problem: Problem, rounds: int = 40) -> Iterator[tuple[Design, Analysis]]:
    """Every design tried, feasible or not; an early one and the last are feasible as a rule."""
    design = problem.counts - 1
    seen: set[bytes] = set()
    while design.tobytes() not in seen and len(seen) < rounds:
        seen.add(design.tobytes())
        analysis, following = _step(problem, design, problem.stocked)
        yield design, analysis
        if len(seen) == 1:
            guess = _cautious(problem, analysis)
            yield guess, analyse(problem, problem.sizes(guess))
        design = following
    yield from repair(problem, design)


def dither(
    problem: Problem, design: Design, rounds: int, rng: np.random.Generator
) -> Iterator[tuple[Design, Analysis]]:
    """Resizing that lets random groups stay overloaded, by less each round.

    Some of them then shed force to their neighbours and never need the next section. Plain
    resizing rounds every one of them up, and so stops at a heavier design.
    """
    for left in np.linspace(1, 0, rounds):
        overload = _MOST_OVERLOAD * left * rng.random((problem.group_count, 1))
        analysis, following = _step(problem, design, problem.stocked, MOST_UTILISATION + overload)
        yield design, analysis
        design = following
    yield from repair(problem, design)


def repair(problem: Problem, design: Design) -> Iterator[tuple[Design, Analysis]]:
    """Resizing that only steps up, so it cannot cycle. It ends when feasible or stuck."""
    for _ in range(_MOST_REPAIRS):
        larger = np.arange(problem.areas.shape[1]) >= design[:, None]
        analysis, following = _step(problem, design, problem.stocked & larger)
        yield design, analysis
        if analysis.feasible or (following == design).all():
            return
        design = following


def _cautious(problem: Problem, stiffest: Analysis) -> Design:
    """A guess from one analysis that is often feasible, which resizing is only after many.

    Every bar is ready for its force to grow or to reverse, and for some of the others' force.
    """
    sizes = np.abs(stiffest.forces * problem.strength).max(axis=1, keepdims=True)
    forces = _MARGIN * np.maximum(sizes, sizes.mean() / 2)
    use = problem.group_maximum(forces / np.minimum(problem.tension, problem.compression))
    stiff = problem.areas >= stiffest.gauge_utilisation.max(initial=0.0) * problem.areas[:, -1:]
    enough = (use <= 1) & stiff
    return np.where(enough.any(axis=1), enough.argmax(axis=1), problem.counts - 1)


def _step(
    problem: Problem, design: Design, allowed: Bools, accepted: Floats | float = MOST_UTILISATION
) -> tuple[Analysis, Design]:
    sizes = problem.sizes(design)
    solve = factorise(problem, sizes.area)
    analysis = analyse(problem, sizes, solve)
    utilisation = np.where(allowed, section_utilisation(problem, analysis.forces), np.inf)
    # Where no section is strong enough, the strongest has to do.
    enough = utilisation <= np.maximum(utilisation.min(axis=1, keepdims=True), accepted)
    if len(problem.gauged):
        least = problem.group_areas(enough.argmax(axis=1))
        largest = np.where(enough, problem.areas, 0.0).max(axis=1)
        needed = stiffness_needs(problem, design, analysis, solve, least, largest).areas
        enough &= problem.areas >= needed[:, None] * (1 - 1e-9)
    return analysis, enough.argmax(axis=1)


def stiffness_needs(
    problem: Problem,
    design: Design,
    analysis: Analysis,
    solve: Solver,
    least: Floats,
    largest: Floats,
) -> StiffnessNeeds:
    """The lightest areas that meet the tightest displacement limits, estimated by virtual work."""
    utilisation = analysis.gauge_utilisation
    worst = np.argsort(-utilisation, axis=None)[:_MOST_GAUGES]
    gauge, scenario = np.unravel_index(worst, utilisation.shape)
    sense = np.sign(analysis.gauge_values) / problem.limits
    unit_loads = problem.gauges[gauge].toarray().T * sense[gauge, scenario]
    work = (problem.elongation @ solve(unit_loads)) * analysis.forces[:, scenario]
    share = problem.membership @ work  # of each limit, by group; it falls as 1 / area
    # Shares that relieve a limit are taken as linear in the area, which errs on the safe side.
    rising, falling = np.maximum(share, 0.0), np.maximum(-share, 0.0)
    constant = utilisation[gauge, scenario] - rising.sum(axis=0) - falling.sum(axis=0)
    area = problem.group_areas(design)
    weight = problem.group_mass * area
    price = np.full(len(gauge), weight.sum() / len(gauge))
    for _ in range(_DUAL_STEPS):
        ratio = np.sqrt((rising @ price) / (weight + falling @ price))
        ratio = np.clip(ratio, least / area, largest / area)
        estimate = constant + (1 / ratio) @ rising + ratio @ falling
        price *= np.clip(estimate * 1.001, 0.5, 1.5) ** 2
    return StiffnessNeeds(constant, rising, falling, price, np.minimum(ratio * area, largest))
