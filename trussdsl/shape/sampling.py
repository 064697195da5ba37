"""The search that suits any model: size a shape, move it under those sections, and again."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.bounds.ledger import Steps
from trussdsl.limits.judge import inexact_names
from trussdsl.methods.trials import Sizing, Trials
from trussdsl.problem.admissible import admissible
from trussdsl.problem.problem import Design
from trussdsl.runtime.messages import Candidate
from trussdsl.search.resize import resize
from trussdsl.shape.descent import descend_in_shape
from trussdsl.shape.polish import polish
from trussdsl.shape.space import Shapes

_SPREADS = 0.015, 0.3  # of a range: the least and the most of a random move
_ANYWHERE = 0.12  # share of the moves
_PROMISING = 0.04  # of the cost: a dearer design is not polished
_POLISHING, _THOROUGH = 0.35, 0.2  # shares of the work
_THOROUGH_WORK = 0.25
_SIFTED, _FIRST_SHAPES = 6, 4  # further shapes; and for so many rounds all are from anywhere
_POLISHING_WELDED, _FIRST_POLISH = 0.08, 0.15  # it gains little there
_REACH = 0.06
_MOST_DESCENDED = 300  # groups
_ROUGHLY = 3e-3
_SIFTING_WORK, _SIFTING_WORK_A_BAR = 5e-3, 1e-4


def sampling(trials: Trials[Shapes], rng: np.random.Generator) -> Steps:
    shapes, seen = trials.space, set[bytes]()
    sized = polished = thorough = 0.0
    welded = trials.channel.whole.joints is not None
    polishing = _POLISHING_WELDED if welded else _POLISHING
    onward: Floats | None = None
    while True:
        base, before = trials.values, trials.best
        design = before.design if before else None
        values = shapes.snapped(_moved(trials, rng) if onward is None else onward)
        if welded and trials.channel.incumbent:  # dear to size, so sift first
            far = _SIFTED if len(seen) < _FIRST_SHAPES else _SIFTED // 2
            others = [shapes.random(rng) for _ in range(far)]
            others += [shapes.snapped(_moved(trials, rng)) for _ in range(_SIFTED - far)]
            values = min([values, *others], key=lambda each: _roughly(shapes, each))
            yield trials.spent()
        total, limit = sized + polished + thorough, None
        due = thorough + _THOROUGH_WORK < _THOROUGH * total and not welded
        if due or values.tobytes() in seen:
            limit = _THOROUGH_WORK * (1 + total / 10)
            values = values if values.tobytes() in seen else base
        seen.add(values.tobytes())
        sizing = Sizing(trials, values, design, limit)
        work = yield from _counted(sizing.run())
        sized, thorough = (sized, thorough + work) if limit else (sized + work, thorough)
        found, onward = sizing.found, None
        if found and before and found.beats(before) and (values != base).any():
            onward = 2 * values - base
        if (
            found
            and _promising(found, trials, rng)
            and polished + _FIRST_POLISH * welded <= polishing * total
        ):
            assert found.design is not None
            polished += yield from _counted(_alternate(trials, values, found.design))


def from_a_descent(trials: Trials[Shapes]) -> Steps:
    """Sizes the shape that is best for continuous areas."""
    shapes, best = trials.space, trials.best
    problem = shapes.problem(trials.values)
    if not (best and problem) or problem.exposure or problem.group_count > _MOST_DESCENDED:
        return
    values, areas = trials.values, problem.group_maximum(best.analysis.sizes.area)
    for count, point in enumerate(descend_in_shape(shapes, values, areas, _ROUGHLY), 1):
        values = shapes.snapped(point.values)
        yield trials.spent()
        if count % 6 == 0:
            yield from Sizing(trials, values, None).run()
    sizing = Sizing(trials, values, None)
    yield from sizing.run()
    if sizing.found and sizing.found.design is not None:
        yield from _alternate(trials, values, sizing.found.design)


def _moved(trials: Trials[Shapes], rng: np.random.Generator) -> Floats:
    shapes, count = trials.space, len(trials.values)
    lost = not (trials.best and trials.best.feasible)
    if rng.random() < (0.5 if lost else _ANYWHERE):
        return shapes.random(rng)
    spread = np.exp(rng.uniform(*np.log(_SPREADS)))
    moves = rng.random(count) < max(rng.random(), 2 / count)
    moves[rng.integers(count)] = True
    sizes = np.maximum(spread * shapes.ranges, shapes.steps * shapes.stepped)
    return np.asarray(trials.values + moves * sizes * rng.normal(size=count))


def _roughly(shapes: Shapes, values: Floats) -> float:
    """A shape's cost with any number of sections, by the members and displacements alone."""
    if (whole := shapes.problem(values)) is None or len((usable := admissible(whole)).hopeless):
        return np.inf
    problem = replace(usable.problem, most_kinds=None, ignored=inexact_names(whole))
    shapes.work += _SIFTING_WORK + _SIFTING_WORK_A_BAR * problem.bar_count
    try:
        return min((v.cost for _, v in resize(problem, 4) if v.feasible), default=np.inf)
    except np.linalg.LinAlgError:
        return np.inf


def _promising(found: Candidate, trials: Trials[Shapes], rng: np.random.Generator) -> bool:
    if not trials.channel.incumbent:
        return not (trials.best and trials.best.beats(found))
    return found.feasible and found.cost < trials.channel.cost_to_beat * (
        1 + _PROMISING * rng.uniform(0.3, 1)
    )


def _alternate(trials: Trials[Shapes], values: Floats, design: Design) -> Steps:
    """Polishes and sizes in turn, while that gains."""
    while True:
        moved, verdict = yield from polish(trials, values, design, _REACH)
        if verdict is None or (moved == values).all():
            return
        sizing = Sizing(trials, moved, design)
        yield from sizing.run()
        found = sizing.found
        if not (found and found.feasible) or found.cost > verdict.cost * (1 - 2e-3):
            return
        assert found.design is not None
        values, design = moved, found.design


def _counted(steps: Steps) -> Generator[float, None, float]:
    total = 0.0
    for work in steps:
        total += work
        yield work
    return total
