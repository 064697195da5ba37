"""Resizing: give each group what its present forces need, analyse again, and repeat."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.limits.base import Limit
from trussdsl.limits.estimates import estimate
from trussdsl.limits.judge import Verdict, judge
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.problem.utilisation import demand_utilisation

_MOST_REPAIRS = 200
_MOST_OVERLOAD = 0.2
_MOST_CHECKS = 24  # of one limit
_MOST_RELIEF = 1.5  # times an area, in one step
_DUAL_STEPS = 80
_MARGIN = 1.75  # on the forces of a cautious design


class StiffnessNeeds(NamedTuple):
    """The tightest limits on stiffness, as they depend on the ratios of new areas to present."""

    constant: Floats  # limits
    rising: Floats  # groups × limits: the part of the utilisation that goes as 1 / ratio
    falling: Floats  # groups × limits: the part that goes as the ratio
    price: Floats  # limits: the cost that a unit of utilisation is worth
    areas: Floats  # groups: the cheapest that meet the limits


def resize(problem: Problem, rounds: int = 40) -> Iterator[tuple[Design, Verdict]]:
    """Every design tried, feasible or not; an early one and the last are feasible as a rule."""
    design = problem.counts - 1
    seen: set[bytes] = set()
    while design.tobytes() not in seen and len(seen) < rounds:
        seen.add(design.tobytes())
        verdict = judge(problem, problem.sizes(design))
        yield design, verdict
        guess = _cautious(problem, verdict) if len(seen) == 1 else None
        design = _following(design, verdict, problem.stocked)
        del verdict  # its factors are most of the memory that a huge truss takes
        if guess is not None:
            yield guess, judge(problem, problem.sizes(guess))
    yield from repair(problem, design)


def dither(
    problem: Problem, design: Design, rounds: int, rng: np.random.Generator
) -> Iterator[tuple[Design, Verdict]]:
    """Resizing that lets random groups stay overloaded, by less each round.

    Some of them then shed force to their neighbours and never need the next section. Plain
    resizing rounds every one of them up, and so stops at a dearer design.
    """
    for left in np.linspace(1, 0, rounds):
        overload = _MOST_OVERLOAD * left * rng.random((problem.group_count, 1))
        verdict = judge(problem, problem.sizes(design))
        yield design, verdict
        design = _following(design, verdict, problem.stocked, MOST_UTILISATION + overload)
    yield from repair(problem, design)


def repair(problem: Problem, design: Design) -> Iterator[tuple[Design, Verdict]]:
    """Resizing that only steps up, so it cannot cycle. It ends when feasible or stuck."""
    for _ in range(_MOST_REPAIRS):
        verdict = judge(problem, problem.sizes(design))
        yield design, verdict
        if verdict.feasible:
            return
        larger = np.arange(problem.areas.shape[1]) >= design[:, None]
        following = _following(design, verdict, problem.stocked & larger)
        moved = following if (following != design).any() else _relieved(design, verdict)
        if moved is None:
            return
        design = moved


def _relieved(design: Design, verdict: Verdict) -> Design | None:
    """Where even the largest section is overloaded, stiffer neighbours may take some force."""
    problem = verdict.problem
    overloaded = [limit for limit in verdict.limits() if limit.bars is not None and not limit.met]
    if not (problem.redundancy and overloaded):
        return None
    present = problem.group_areas(design)
    largest = np.minimum(problem.areas[:, -1], _MOST_RELIEF * present)
    needed = stiffness_needs(design, verdict, present, largest, overloaded).areas
    stiffer = np.maximum((problem.areas >= needed[:, None] * (1 - 1e-9)).argmax(axis=1), design)
    return stiffer if (stiffer != design).any() else None


def _cautious(problem: Problem, stiffest: Verdict) -> Design:
    """A guess from one analysis that is often feasible, which resizing is only after many.

    Every bar is ready for its force to grow or to reverse, and for some of the others' force.
    """
    sizes = stiffest.demands.max(axis=0)
    forces = _MARGIN * np.maximum(sizes, sizes.mean() / 2)
    use = demand_utilisation(problem, np.array([forces, forces]))
    for uses in stiffest.tabled.values():
        use = np.maximum(use, uses)
    flexibility = max((limit.worst for limit in stiffest.of_stiffness), default=0.0)
    enough = (use <= 1) & (problem.areas >= flexibility * problem.areas[:, -1:])
    return np.where(enough.any(axis=1), problem.cheapest(enough), problem.counts - 1)


def _following(
    design: Design, verdict: Verdict, allowed: Bools, accepted: Floats | float = MOST_UTILISATION
) -> Design:
    problem, utilisation = verdict.problem, verdict.section_uses()
    if not allowed.all():
        utilisation = np.where(allowed, utilisation, np.inf)
    # Where no section is strong enough, the strongest has to do.
    enough = utilisation <= np.maximum(utilisation.min(axis=1, keepdims=True), accepted)
    if verdict.of_stiffness:
        least = problem.group_areas(enough.argmax(axis=1))
        largest = np.where(enough, problem.areas, 0.0).max(axis=1)
        needed = stiffness_needs(design, verdict, least, largest).areas
        enough &= problem.areas >= needed[:, None] * (1 - 1e-9)
    return problem.cheapest(enough)


def stiffness_needs(
    design: Design, verdict: Verdict, least: Floats, largest: Floats, limits: Sequence[Limit] = ()
) -> StiffnessNeeds:
    """The cheapest areas that meet the tightest limits, by default those on stiffness."""
    problem, estimates = (
        verdict.problem,
        estimate(verdict, limits or verdict.of_stiffness, _MOST_CHECKS),
    )
    rising, falling = np.maximum(-estimates.shares, 0.0), np.maximum(estimates.shares, 0.0)
    constant = estimates.uses - rising.sum(axis=0) - falling.sum(axis=0)
    if not len(constant):
        return StiffnessNeeds(constant, rising, falling, constant, least)
    area = problem.group_areas(design)
    cost = problem.group_costs(design)  # taken to go as the area
    price = np.full(len(constant), cost.sum() / len(constant))
    low, high = least / area, largest / area
    for _ in range(_DUAL_STEPS):
        ratio = np.sqrt((rising @ price) / (cost + falling @ price))
        ratio = np.minimum(np.maximum(ratio, low), high)  # `clip` is several times as slow
        uses = constant + (1 / ratio) @ rising + ratio @ falling
        price *= np.minimum(np.maximum(uses * 1.001, 0.5), 1.5) ** 2
    return StiffnessNeeds(constant, rising, falling, price, np.minimum(ratio * area, largest))
