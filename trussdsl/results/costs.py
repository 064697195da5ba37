"""What a design costs, and the words for whichever is minimised."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import InputError
from trussdsl.model.items import Model
from trussdsl.phrases import counted
from trussdsl.problem.prices import Rates
from trussdsl.problem.problem import Design, Problem
from trussdsl.results.result import Result

BETTER = {"weight": "lighter", "cost": "cheaper"}


def in_units(model: Model, minimised: float | None) -> float | None:
    """A problem's cost, or a bound on it, as a result gives it."""
    if minimised is None or math.isinf(minimised):
        return None
    return minimised / objective_unit(model)


def objective_unit(model: Model) -> float:
    return 1.0 if model.objective.quantity == "cost" else model.units.mass.size


def with_cost(
    result: Result, model: Model, problem: Problem, design: Design, lines: list[list[int]]
) -> Result:
    """`lines` holds the bars of each line of the bill."""
    rates = Rates(model)
    if not rates.stated:
        return result
    try:
        costs = _by_bar(rates, model, problem, design)
    except InputError as error:  # only where weight is minimised: else the model was refused
        notice = f"no cost is given: {error.diagnostics[0].message}"
        return replace(result, notices=(*result.notices, notice))
    charged = (
        (
            len(np.unique(problem.sizes(design).kind)),
            "different section",
            model.objective.per_section,
        ),
        (problem.bar_count, "bar", model.objective.per_bar),
        (len(np.unique(problem.ends)), "joint", model.objective.per_joint),
    )
    charges = tuple(
        (f"{counted(count, name)} at {each:.7g}", count * each)
        for count, name, each in charged
        if each
    )
    cost = float(costs.sum()) + sum(charge for _, charge in charges)
    billed = zip(result.bill, lines, strict=True)
    bill = tuple(replace(line, cost=float(costs[bars].sum())) for line, bars in billed)
    return replace(result, cost=cost, bill=bill, _charges=charges)


def charge_line(result: Result) -> tuple[str, float] | None:
    """What the cost holds besides the bill's lines: its name and amount."""
    if not result._charges:
        return None
    names, amounts = zip(*result._charges, strict=True)
    return ", ".join(names), sum(amounts)


def _by_bar(rates: Rates, model: Model, problem: Problem, design: Design) -> Floats:
    known: dict[tuple[int, str], float] = {}
    by_bar = []
    for bar, group in zip(model.bars, problem.group.tolist(), strict=True):
        name = problem.labels.sections[group][design[group]]
        if (key := (id(bar.properties), name)) not in known:
            section = next(s for s in bar.properties.catalogue.sections if s.name == name)
            known[key] = rates.of(bar, section)
        by_bar.append(known[key])
    return np.asarray(by_bar * problem.lengths)
