"""Loads that go straight into supports."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl.diagnostics import Diagnostic, warning
from trussdsl.model.items import AXES, Case, Model
from trussdsl.model.queries import cases_in
from trussdsl.problem.problem import Problem
from trussdsl.review.wording import likewise

# Of a case's loads. Some always stand on supports, as at the eaves of a roof.
_LEAST_BORNE = 0.05


def review_supports(model: Model, problem: Problem) -> Iterator[Diagnostic]:
    cases = cases_in(model.scenarios)
    free = np.diff(problem.basis.indptr).reshape(problem.positions.shape) > 0
    if problem.selfweight.any() and not free[:, model.vertical].any():
        yield _idle_selfweight(model, problem, next(case for case in cases if case.selfweight))
    supported = {support.node for support in model.supports}
    # Some placing of a moving case always stands on a support; the case is idle if all do.
    busy = {c.name for c in cases if c.placing and c.loads and not _is_idle(problem, c, supported)}
    left = {
        c.name if c.placing else id(c): c
        for c in cases
        if not (c.placing and (c.name in busy or not c.loads))
    }
    idle = [case for case in left.values() if _is_idle(problem, case, supported)]
    if idle:
        yield warning(
            "load_on_support",
            f"the loads of {idle[0].name} go straight into supports, and not through the bars"
            + likewise([case.name for case in idle[1:4]], len(idle), "case"),
            idle[0].loads[0].span,
            "check their nodes and directions, and the axes that the supports hold",
        )


def _is_idle(problem: Problem, case: Case, supported: set[int]) -> bool:
    if not any(load.node in supported for load in case.loads):
        return False
    forces = np.zeros(problem.positions.shape)
    np.add.at(forces, [load.node for load in case.loads], [load.force for load in case.loads])
    borne = (problem.basis @ (forces.ravel() @ problem.basis)).reshape(forces.shape)
    through_bars, total = (np.linalg.norm(part, axis=1).sum() for part in (borne, forces))
    return bool(through_bars < _LEAST_BORNE * total)


def _idle_selfweight(model: Model, problem: Problem, case: Case) -> Diagnostic:
    by_axis = np.abs(problem.nodal_loads).reshape(*problem.positions.shape, -1).sum(axis=(0, 2))
    down, loaded = AXES[model.vertical], AXES[by_axis.argmax()]
    message = (
        f"the self-weight loads no bar: it acts along -{down}, and every node is held in {down}"
    )
    hint = "name the vertical axis with a line such as `up = y`, or check the supports"
    if by_axis.any() and loaded != down:
        message += f", while the loads act along {loaded}"
        hint = f"if {loaded} is the vertical, add the line `up = {loaded}`"
    return warning("load_on_support", message, case.span, hint)
