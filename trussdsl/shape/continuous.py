"""`--method nlp` over shapes: descents from several starts."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.bounds.ledger import Steps
from trussdsl.limits.judge import TO_DECIDE, judge
from trussdsl.methods.trials import Trials
from trussdsl.problem.admissible import admissible
from trussdsl.problem.continuous import continuous_sizes
from trussdsl.runtime.messages import Candidate
from trussdsl.search.continuous import made_feasible
from trussdsl.search.descent import NARROW, descend
from trussdsl.shape.descent import descend_in_shape
from trussdsl.shape.space import Shapes

_SETTLED = 1e-5
_NEARLY = 0.03  # feasible
_WORTH_REPORTING = 0.98  # of the best cost, for a point on the way
_OUTRUN = 25  # steps, after which a descent that is still this much dearer is given up:
_HOPELESS = 1.05
_MOST_STEPS = 200  # of the last sizing
_STEP_WORK = 5e-3


def continuous_shapes(trials: Trials[Shapes], rng: np.random.Generator, first: bool) -> Steps:
    """The `first` worker begins from the model's own shape."""
    shapes, channel = trials.space, trials.channel
    least, largest = channel.problem.areas[:, [0, -1]].T
    values, areas = shapes.start, np.sqrt(least * largest)
    if first:
        yield from _settle(trials, values, largest, 1)
    else:
        values = (shapes.lower + shapes.upper) / 2
    while True:
        point = None
        for count, point in enumerate(descend_in_shape(shapes, values, areas, _SETTLED)):
            yield trials.spent()
            mended = point.cost * np.exp(point.excess)
            if point.excess < _NEARLY and mended < _WORTH_REPORTING * channel.cost_to_beat:
                yield from _settle(trials, shapes.snapped(point.values), point.areas, 1)
            if count > _OUTRUN and point.cost > _HOPELESS * channel.cost_to_beat:
                break
        if point and (point.cost < channel.cost_to_beat or shapes.stepped.any()):
            yield from _settle(trials, shapes.snapped(point.values), point.areas, _MOST_STEPS)
        values = trials.values + rng.random() * (shapes.random(rng) - trials.values)
        areas = least * (largest / least) ** rng.uniform(0.2, 0.8, len(areas))
        yield trials.spent()


def _settle(trials: Trials[Shapes], values: Floats, areas: Floats, most_steps: int) -> Steps:
    """Sizes one shape from these areas, and reports it."""
    if (whole := trials.space.problem(values)) is None:
        return
    problem = admissible(whole).problem
    try:
        for count, point in enumerate(descend(problem, areas, NARROW), 1):
            areas = point.areas
            yield _STEP_WORK
            if count >= most_steps:
                break
        areas = made_feasible(problem, np.clip(areas, *problem.areas[:, [0, -1]].T))
        verdict = judge(problem, continuous_sizes(problem, areas), TO_DECIDE)
        if verdict.accurate:
            trials.report(values, Candidate.of(None, verdict))
    except np.linalg.LinAlgError:
        return
