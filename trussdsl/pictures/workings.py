"""Each bar's governing check in one line, taken from the limit that judged it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl.limits.bending import Bending
from trussdsl.model.items import Model
from trussdsl.model.queries import checks_strength
from trussdsl.pictures.calculations.document import stated
from trussdsl.pictures.measures import CODE_NAMES, Measures
from trussdsl.pictures.response import Response
from trussdsl.problem.capacities import FAULTS
from trussdsl.results.result import BarResult, Result

_MOST_WORKED = 1000  # bars, the most used first


def workings(
    model: Model, result: Result, response: Response
) -> Iterator[tuple[float, float, str]]:
    """For each bar: the governing force, its capacity, and where they come from."""
    for_strength = checks_strength(model)
    worked = set(np.argsort(-response.worst_utilisation, kind="stable")[:_MOST_WORKED].tolist())
    for index, bar in enumerate(result.bars):
        force, basis, calculation = 0.0, "", None
        if for_strength and index in response.checks:
            limit, row, scenario = response.checks[index]
            working = limit.working(row, scenario, model.units)
            force, basis = working.value, working.basis
            calculation = limit.calculation(row, scenario) if index in worked else None
        capacity = float((response.compression if force < 0 else response.tension)[index])
        show, area = Measures(model.units), bar.area * model.units.length.size**2
        words = f"A = {show.area(area)}"
        if calculation:  # its last step is the utilisation
            code = CODE_NAMES[model.bars[index].properties.code]
            words = f"{code}: {', '.join(map(stated, calculation.steps[:-1]))}"
        elif force < 0 and bar.section is None and response.tabulated[index]:
            words += ", credited with the nearest section that is no heavier"
        elif for_strength:
            words += f", at {show.stress(capacity * model.units.force.size / area)} when fully used"
        yield force, capacity, "; ".join(filter(None, [words, basis, *_remarks(bar)]))


def _remarks(bar: BarResult) -> Iterator[str]:
    if bar.with_bracing is not None and bar.with_bracing >= bar.utilisation + 0.0005:
        yield f"utilisation {bar.with_bracing:.3f} with the force of bracing"
    if bar.governs == Bending.name:
        yield "the force and capacity are axial, but the utilisation is with its moment"
    if bar.governs in FAULTS:
        yield f"its {bar.governs} is {bar.utilisation:.3f} times the limit"
