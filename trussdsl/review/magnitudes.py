"""A size or loads that suggest a slip of units."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from trussdsl.diagnostics import Diagnostic, Span, warning
from trussdsl.model.items import Model, Units
from trussdsl.model.units import GRAVITY
from trussdsl.problem.problem import Problem
from trussdsl.review.wording import figure, force

_LEAST_SIZE, _MOST_SIZE, _MOST_MEDIAN_BAR = 0.1, 1000.0, 100.0  # metres

# The loads over the weight of the lightest sections.
_TRIVIAL = 1.0
_TRIVIAL_WITH_SELFWEIGHT = 0.25
_WARIER_WITHOUT_UNITS = 5.0

_UNITS_LINE = re.compile(r"^[ \t]*units\b", re.MULTILINE)


def review_size(model: Model, problem: Problem) -> Iterator[Diagnostic]:
    used = np.flatnonzero(np.bincount(problem.ends.ravel()))
    positions = problem.positions[used]
    size, usual = float(np.ptp(positions, axis=0).max()), float(np.median(problem.lengths))
    if size < _LEAST_SIZE:
        message = f"the whole truss is only {figure(size * 1000)} mm across"
    elif size > _MOST_SIZE:
        message = f"the truss is {figure(size / 1000)} km across"
    elif usual > _MOST_MEDIAN_BAR:
        message = f"half of the bars are {figure(usual)} m long or more"
    else:
        return
    furthest = model.nodes[used[np.abs(positions).max(axis=1).argmax()]]
    hint = f"bare coordinates are in {model.units.length.name}: check the `units` line"
    yield _slip(model, "span", message, furthest.span, hint)


def review_loads(model: Model, problem: Problem) -> Iterator[Diagnostic]:
    by_node = problem.nodal_loads.reshape(*problem.positions.shape, -1)
    totals = np.linalg.norm(by_node, axis=1).sum(axis=0)
    weight = GRAVITY * float(problem.mass @ problem.areas[problem.group, 0])
    weighed = problem.selfweight.any()
    least = weight * (_TRIVIAL_WITH_SELFWEIGHT if weighed else _TRIVIAL)
    total = float(totals.max())
    if not 0 < total < least * _WARIER_WITHOUT_UNITS or (total >= least and _has_units(model)):
        return
    scenario = model.scenarios[int(totals.argmax())]
    message = (
        f"the loads of {scenario.name}, the heaviest scenario, come to only {force(model, total)}, "
        f"and the truss itself weighs at least {force(model, weight)}"
    )
    hint = f"bare loads are in {model.units.force.name}: check the `units` line"
    load = next(load for _, case in scenario.terms for load in case.loads)
    yield _slip(
        model, "trivial_loads", message, load.span, hint + ", or add `selfweight`" * (not weighed)
    )


def _slip(model: Model, topic: str, message: str, span: Span | None, hint: str) -> Diagnostic:
    if _has_units(model):
        return warning(topic, message, span, hint)
    hint = (
        "there is no `units` line, so bare numbers are in metres, newtons and kilograms: "
        "add one, such as `units m kN kg` or `units mm N kg`"
    )
    return warning("units", message, span, hint)


def _has_units(model: Model) -> bool:
    texts = [source.text for source in model.sources]
    return model.units != Units() or not texts or any(map(_UNITS_LINE.search, texts))
