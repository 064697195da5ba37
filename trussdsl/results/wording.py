"""The words and figures for a Result that the terminal, the report and the commands share."""

from __future__ import annotations

from collections.abc import Sequence

from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.costs import BETTER
from trussdsl.results.result import UNCHECKED, BarResult, LimitResult, PrunedScenario, Result

MOST_LISTED = 15
MECHANISM = "mechanism"  # a kind of violation whose utilisation is only nominal


def number(value: float) -> str:
    return f"{value:.7g}" if abs(value) < 1e7 else f"{value:.0f}"


def amount(value: float, objective: str, mass_unit: str) -> str:
    """A weight, or a cost, which has no unit."""
    return number(value) + f" {mass_unit}" * (objective == "weight")


def bound_text(bound: float, objective: str, mass_unit: str) -> str:
    return f"no design is {BETTER[objective]} than {amount(bound, objective, mass_unit)}"


def limit_line(limit: LimitResult) -> str:
    basis = f" ({limit.basis})" if limit.basis else ""
    used = "fails" if limit.kind == MECHANISM else ratio(limit.utilisation)
    return f"{used}  {limit.text}{basis}"


def cause(bar: BarResult) -> tuple[str, str]:
    """The check behind its utilisation, and the scenario; an empty one if there is no check."""
    if bar.governs == UNCHECKED:
        return UNCHECKED, ""
    if bar.utilisation <= 1e-9:
        return "no force to check", ""
    return bar.governs, bar.scenario


def scenario_kinds(result: Result) -> list[tuple[str, list[str]]]:
    """Factored and unfactored loads make no range together. Each kind's name, and its scenarios."""
    names = list(result.bars[0].forces) if result.bars else []
    scenarios = result._model.scenarios if result._model else ()
    unchecked = {scenario.name for scenario in scenarios if not scenario.strength}
    kinds = {
        "strength scenarios" if unchecked else "all scenarios": [
            name for name in names if name not in unchecked
        ],
        "scenarios with strength = false": [name for name in names if name in unchecked],
    }
    return [(kind, members) for kind, members in kinds.items() if members]


def parameter_rows(result: Result) -> list[tuple[str, str, str]]:
    """Each varied one's name, value and range."""
    variation = result._model.variation if result._model else None
    known = {each.name: each for each in variation.variables} if variation else {}
    rows = []
    for name, value in result.parameters.items():
        unit, extent = "", ""
        if each := known.get(name):
            unit = f" {each.unit}".rstrip()
            extent = f"{number(each.lower)} to {number(each.upper)}{unit}"
            extent += f" in steps of {number(each.step)}" if each.step else ""
        rows.append((name, f"{value:.12g}{unit}", extent))
    return rows


def pruned_lines(pruned: Sequence[PrunedScenario], most: int = MOST_LISTED) -> list[str]:
    if not pruned:
        return []
    lines = [
        f"  {scenario.name} = "
        + " + ".join(f"{share:.4g} * {name}" for name, share in scenario.combination.items())
        for scenario in pruned
    ]
    return ["Scenarios that others cover, left out of the optimisation:", *first_lines(lines, most)]


def first_lines(lines: list[str], most: int = MOST_LISTED) -> list[str]:
    more = len(lines) - most
    return lines if more <= 0 else [*lines[:most], f"  and {more} more"]


def ratio(use: float, allowed: float = 1.0) -> str:
    """A limit that is only just broken must not read as 1.000."""
    return f"{use:.9f}" if allowed * MOST_UTILISATION < use < allowed + 0.0005 else f"{use:.3f}"
