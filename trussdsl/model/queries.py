"""Small questions that several stages ask of a model."""

from __future__ import annotations

import math
from collections.abc import Iterable

from trussdsl.model.items import Case, Model, Scenario, Support, Vector


def is_generated(model: Model) -> bool:
    """Whether `combine` or a moving load has made some of its scenarios."""
    return any(scenario.combination is not None for scenario in model.scenarios)


def cases_in(scenarios: Iterable[Scenario]) -> list[Case]:
    """Each once. The placings of one case count apart."""
    return list({id(case): case for one in scenarios for _, case in one.terms}.values())


def length_of(model: Model, bar: int) -> float:
    ends = model.bars[bar].start, model.bars[bar].end
    return math.dist(*(model.nodes[node].position for node in ends))


def directions_of(model: Model, support: Support) -> list[Vector]:
    """The unit vectors along which it holds."""
    ways = [tuple(float(k == axis) for k in range(model.dimension)) for axis in support.axes]
    if support.normal is not None:
        ways.append(tuple(part / math.hypot(*support.normal) for part in support.normal))
    return ways


def checks_strength(model: Model) -> bool:
    return any(scenario.strength for scenario in model.scenarios)
