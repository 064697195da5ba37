"""The report's Basis: what the model assumes and asks for, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from trussdsl.model.items import (
    AXES,
    BarProperties,
    DisplacementLimit,
    FrequencyLimit,
    Model,
    Rule,
    StabilityLimit,
    TotalDisplacementLimit,
)
from trussdsl.pictures.markup import MOST_LISTED, bullets
from trussdsl.pictures.scene import figures, masses_of
from trussdsl.pictures.workings import CODE_NAMES, Measures
from trussdsl.results.result import Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.text import pruned_lines

_MOST_NAMED = 6


def basis(model: Model, result: Result) -> str:
    blocks = {id(bar.properties): bar.properties for bar in model.bars}.values()
    assumptions = [
        *_analyses(model, result),
        *dict.fromkeys(_bars(model, properties) for properties in blocks),
    ]
    # Rules come first, since a loop may give more displacement limits than are listed.
    stated: list[Rule | DisplacementLimit] = [*model.rules, *model.limits]
    limits = [
        *[f"At most {model.most_sections} different sections."] * bool(model.most_sections),
        *(_limit(model, limit) for limit in stated),
    ]
    scenarios = [
        f"{scenario.name} = "
        + " + ".join(f"{factor:g} × {case.name}" for factor, case in scenario.terms)
        + " (strength is not checked)" * (not scenario.strength)
        for scenario in model.scenarios
    ]
    covered = pruned_lines(result.pruned, len(result.pruned))
    return (
        "<h2>Basis</h2>"
        + bullets("Assumptions", assumptions, MOST_LISTED)
        + bullets("Limits", limits, MOST_LISTED)
        + bullets("Scenarios", scenarios, MOST_LISTED)
        + bullets("".join(covered[:1]).rstrip(":"), covered[1:], MOST_LISTED)
        + bullets("Notices", result.notices)
        + bullets("Not checked", result.not_checked)
        + "<p><strong>A qualified engineer must review any design before it is built.</strong></p>"
    )


def _analyses(model: Model, result: Result) -> Iterator[str]:
    yield "Elastic bars, with pin joints and loads at the nodes."
    if any(case.selfweight for scenario in model.scenarios for _, case in scenario.terms):
        yield f"Self-weight acts along −{AXES[model.vertical]}."
    if not model.scenarios:
        yield "There is no scenario, so neither strength nor stability is checked."
    elif not any(scenario.strength for scenario in model.scenarios):
        yield (
            "The analysis is first-order. Every scenario has `strength = false`, "
            "so the strength of the bars is NOT checked."
        )
    elif model.stability:
        yield (
            "Forces, displacements and reactions are first-order. A bar whose check uses "
            "another force, as a design code may demand, says so."
        )
        yield (
            "The truss must stand as a whole in every scenario that is checked for strength: by "
            "linear buckling and along its large-displacement path, with each bar straight."
        )
    else:
        yield (
            "The analysis is first-order, for small displacements. The model says "
            "`stability = none`, so it is NOT checked that the truss stands as a whole."
        )
    if result.frequencies:
        yield "Frequencies are those of the unloaded truss, with each bar's consistent mass."
    if masses := masses_of(model):
        unit = model.units.mass.name
        each = [f"{figures(mass)} {unit} at {model.nodes[i].name}" for i, mass in masses.items()]
        total = f"{figures(sum(masses.values()))} {unit}"
        yield f"Masses of {total} in all count for vibration only: {_some(each)}."


def _bars(model: Model, properties: BarProperties) -> str:
    material, show = properties.material, Measures(model.units)
    strength = f"fy = {show.stress(material.tension)}"
    if material.compression != material.tension:
        strength += f" in tension and {show.stress(material.compression)} in compression"
    buckling = f"buckling with K = {properties.length_factor:g}"
    slenderness, allowed = properties.max_slenderness, properties.max_utilisation
    return (
        f"Bars from {properties.catalogue.name} in {material.name}: "
        f"E = {show.stress(material.modulus)}, {strength}; {CODE_NAMES[properties.code]}; "
        + ("buckling is NOT checked" if properties.buckling == "none" else buckling)
        + f"; utilisation at most {allowed:g}" * (allowed != 1)
        + ("." if slenderness is None else f"; slenderness at most {slenderness:g}.")
    )


def _limit(model: Model, limit: Rule | DisplacementLimit) -> str:
    match limit:
        case DisplacementLimit():
            axes = ", ".join(AXES[axis] for axis in limit.axes or range(model.dimension))
            return f"Displacement along {axes} {_movement(model, limit)}."
        case TotalDisplacementLimit():
            return f"Total displacement {_movement(model, limit)}."
        case StabilityLimit():
            return f"Stability factor at least {limit.factor:g}, {_under(model, limit.scenarios)}."
        case FrequencyLimit():
            bound = "most" if limit.upper else "least"
            return f"Frequency of mode {limit.mode} at {bound} {limit.hertz:g} Hz."
        case _:
            assert_never(limit)


def _movement(model: Model, limit: DisplacementLimit | TotalDisplacementLimit) -> str:
    nodes = _some([model.nodes[node].name for node in limit.nodes or ()]) or "every node"
    origin = "" if limit.origin is None else f" relative to {model.nodes[limit.origin].name}"
    unit = displacement_unit(model)
    most = f"{figures(limit.value / unit.size)} {unit.name}"
    return f"at most {most} at {nodes}{origin}, {_under(model, limit.scenarios)}"


def _under(model: Model, scenarios: tuple[int, ...] | None) -> str:
    return f"under {_some([model.scenarios[h].name for h in scenarios or ()]) or 'every scenario'}"


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
