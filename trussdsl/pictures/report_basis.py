"""The report's Basis: what the model assumes and asks for, in words."""

from __future__ import annotations

from collections.abc import Iterator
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
from trussdsl.model.queries import cases_in, checks_strength, is_generated
from trussdsl.phrases import some
from trussdsl.pictures.calculations.settings import buckling
from trussdsl.pictures.markup import MOST_LISTED, bullets
from trussdsl.pictures.measures import CODE_NAMES, Measures
from trussdsl.pictures.scene import figures, masses_of, springs_of, sum_text
from trussdsl.results.result import Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.wording import (
    pruned_lines,
)

_MOST_NAMED = 6


def basis(model: Model, result: Result) -> str:
    blocks = {id(bar.properties): bar.properties for bar in model.bars}.values()
    assumptions = [
        *analyses(model, result),
        *dict.fromkeys(_bars(model, properties) for properties in blocks),
    ]
    scenarios = [
        f"{one.name} = {sum_text(one)}" + " (strength is not checked)" * (not one.strength)
        for one in model.scenarios
        if one.combination is None
    ]
    covered = pruned_lines(
        result.pruned, MOST_LISTED if is_generated(model) else len(result.pruned)
    )
    return (
        "<h2>Basis</h2>"
        + bullets("Assumptions", assumptions, MOST_LISTED)
        + bullets("Limits", limits(model), MOST_LISTED)
        + bullets("Scenarios", scenarios, MOST_LISTED)
        + bullets("".join(covered[:1]).rstrip(":"), covered[1:], MOST_LISTED)
        + bullets("Notices", result.notices)
        + bullets("Not checked", result.not_checked)
        + "<p><strong>A qualified engineer must review any design before it is built.</strong></p>"
    )


def limits(model: Model) -> list[str]:
    # Rules come first, since a loop may give more displacement limits than are listed.
    stated: list[Rule | DisplacementLimit] = [*model.rules, *model.limits]
    return [
        *[f"At most {model.most_sections} different sections."] * bool(model.most_sections),
        *(_limit(model, limit) for limit in stated),
    ]


def analyses(model: Model, result: Result) -> Iterator[str]:
    cases = cases_in(model.scenarios)
    if any(case.bar_loads or case.width_loads for case in cases):
        yield "Elastic bars with pin joints. A load on a bar goes to its nodes by statics."
    else:
        yield "Elastic bars, with pin joints and loads at the nodes."
    if any(case.width_loads for case in cases):
        yield "Wind and ice on a bar act on the larger of its section's two outer dimensions."
    if any(case.parts for case in cases):
        yield "A patterned load acts at whichever nodes are worst for each force and displacement."
    if any(bar.properties.tension_only for bar in model.bars):
        yield "A tension-only bar is slack, with no force, where it would be shortened."
    for node, way, stiffness in springs_of(model)[:_MOST_NAMED]:
        along = AXES[abs(way).argmax()] if abs(way).max() == 1 else "its normal"
        yield f"{model.nodes[node].name} rests on a spring of {stiffness} along {along}."
    if (more := len(springs_of(model)) - _MOST_NAMED) > 0:
        yield f"There are {more:,} more springs."
    if welding := model.joints:
        by_eurocode = any(bar.properties.code == "en1993" for bar in model.bars)
        yield (
            "Braces are welded straight onto the chords"
            + f", with γM5 = {welding.gamma_m5:g}" * by_eurocode
            + f". They may {'not ' * (not welding.overlap)}overlap, and their centre lines may "
            + f"{'not ' * (not welding.eccentricity)}meet off the chord's."
        )
    if model.braced is not None:
        names = some([model.nodes[node].name for node in model.braced], _MOST_NAMED)
        yield f"The truss is held out of its plane only at {names}."
    if any(case.selfweight for case in cases):
        yield f"Self-weight acts along −{AXES[model.vertical]}."
    if not model.scenarios:
        yield "There is no scenario, so neither strength nor stability is checked."
    elif not checks_strength(model):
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
        yield f"Masses of {total} in all count for vibration only: {some(each, _MOST_NAMED)}."


def _bars(model: Model, properties: BarProperties) -> str:
    material, show = properties.material, Measures(model.units)
    strength = f"fy = {show.stress(material.tension)}"
    if material.compression != material.tension:
        strength += f" in tension and {show.stress(material.compression)} in compression"
    slenderness, allowed = properties.max_slenderness, properties.max_utilisation
    return (
        f"Bars from {properties.catalogue.name} in {material.name}: "
        f"E = {show.stress(material.modulus)}, {strength}; {CODE_NAMES[properties.code]}; "
        + buckling(properties)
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
    names = [model.nodes[node].name for node in limit.nodes or ()]
    nodes = some(names, _MOST_NAMED) or "every node"
    origin = "" if limit.origin is None else f" relative to {model.nodes[limit.origin].name}"
    unit = displacement_unit(model)
    most = f"{figures(limit.value / unit.size)} {unit.name}"
    return f"at most {most} at {nodes}{origin}, {_under(model, limit.scenarios)}"


def _under(model: Model, scenarios: tuple[int, ...] | None) -> str:
    chosen = (model.scenarios[h] for h in scenarios or ())
    names = list(dict.fromkeys(one.combination or one.name for one in chosen))
    return f"under {some(names, _MOST_NAMED) or 'every scenario'}"
