"""A Result as text for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from trussdsl.diagnostics import printable
from trussdsl.model.items import AXES
from trussdsl.model.queries import is_generated
from trussdsl.phrases import some
from trussdsl.results import loading_text
from trussdsl.results.columns import MOST_ROWS, measure, table
from trussdsl.results.costs import charge_line
from trussdsl.results.result import FIXED, UNCHECKED, BarResult, Result
from trussdsl.results.shown import displacement_unit, shown
from trussdsl.results.wording import (
    MECHANISM,
    MOST_LISTED,
    bound_text,
    cause,
    first_lines,
    parameter_rows,
    pruned_lines,
    ratio,
    scenario_kinds,
)
from trussdsl.results.wording import limit_line as limit_line
from trussdsl.results.wording import number as number

_SCREEN = 30

_VERDICTS = {
    "optimal": "proven",
    "feasible": "every limit is met",
    "infeasible": "proven: no choice of sections meets every limit",
    "no_design": "none was found, and nothing is proven",
    "violated": "this design does not meet its limits",
    "valid": "the model is well formed, and no mechanism",
}


def render(result: Result, loads: bool = False) -> str:
    """`loads` adds the tables of combinations, cases and envelopes, whatever the model."""
    if result._model:
        loads = loads or loading_text.derives_loads(result._model)
        _, result = shown(result._model, result)
    summary = _summary(result)
    members = _members(result)
    parts = [
        [result.title] if result.title else [],
        summary,
        _parameters(result),
        members,
        _joints(result),
        _bill(result),
        *(
            loading_text.tables(result)
            if loads
            else (_reactions(result, *kind) for kind in scenario_kinds(result))
        ),
        _conflict(result),
        _violations(result),
    ]
    if sum(map(len, parts)) > 1.5 * _SCREEN:  # the verdict has scrolled away
        parts.append(summary[: 2 + bool(result.warnings) + (result.cost is not None)])
    generated = result._model and is_generated(result._model)
    parts.append([] if generated else pruned_lines(result.pruned))  # placings would flood it
    notes = [f"Note: {notice}" for notice in result.notices]
    if result.not_checked:
        notes.append(f"Not checked: {', '.join(result.not_checked)}.")
    if result.method and result.feasible and (result.parameters or result.removed):
        command = "trussdsl export MODEL --design RESULT.json -o chosen.truss"
        notes.append(f"For this truss as a plain model: {command}")
    parts.append(notes)
    return "\n\n".join("\n".join(map(printable, part)) for part in parts if part) + "\n"


def _summary(result: Result) -> list[str]:
    mass = result.units["mass"]
    verdict = _VERDICTS[result.status]
    if result.status == "optimal" and (result.gap or 0.0) > 1e-5:
        verdict += " to within the gap asked for"
    rows = [("Status", f"{result.status} ({verdict})")]
    if result.warnings:
        rows.append(("Warnings", _reminder(result)))
    if result.weight is not None:
        rows.append(("Weight", f"{number(result.weight)} {mass}"))
    if result.cost is not None:
        rows.append(("Cost", number(result.cost)))
    if result.lower_bound is not None:
        gap = "" if result.gap is None else f" (gap {result.gap:.2%})"
        rows.append(("Bound", bound_text(result.lower_bound, result.objective, mass) + gap))
    elif result.shape_bound is not None:
        claim = bound_text(result.shape_bound, result.objective, mass)
        rows.append(("Bound", f"with this shape, {claim}; other shapes may be"))
    if result.removed:
        bars = len(result.bars)
        rows.append(("Layout", f"{bars:,} of {bars + len(result.removed):,} bars remain"))
    rows += [("Most used", limit_line(limit)) for limit in result.governing]
    if result.frequencies:
        rows.append(("Frequencies", _some([f"{hertz:.5g} Hz" for hertz in result.frequencies])))
    if result.method:
        rows.append(("Time", f"{result.seconds:.1f} s ({result.method}, {result.backend})"))
    return table(rows)


def _parameters(result: Result) -> list[str]:
    rows = parameter_rows(result)
    return table([("Parameter", "Value", "Range"), *rows], right=(1,)) if rows else []


def _reminder(result: Result) -> str:
    topics = list(dict.fromkeys(warning.topic for warning in result.warnings if warning.topic))
    about = f" ({_some(topics)})" if topics else ""
    return f"{len(result.warnings)}{about}: the model may not be what you meant"


def _members(result: Result) -> list[str]:
    groups: dict[tuple[bool, str], list[BarResult]] = {}
    for bar in result.bars:
        groups.setdefault((bar.group is None, bar.group or bar.name), []).append(bar)
    if not groups:
        return []
    worst = [
        (name, len(bars), max(bars, key=lambda bar: bar.utilisation))
        for (_, name), bars in groups.items()
    ]
    footer = []
    if len(worst) > MOST_ROWS:
        footer = [f"(the {_SCREEN} most used of {len(worst):,}; --json and -o give them all)"]
        worst = sorted(worst, key=lambda row: -row[2].utilisation)[:_SCREEN]
    size = f"Area, {result.units['length']}^2" if result.continuous else "Section"
    heading = ("Member", "Bars", size, "Utilisation", "Governs", "Scenario", "Sized by")
    rows = [
        (
            name,
            str(count),
            bar.section or f"{bar.area:.5g}",
            "" if bar.governs == UNCHECKED else ratio(bar.utilisation),
            *_cause(bar),
            bar.sized_by or "",
        )
        for name, count, bar in worst
    ]
    checked = any(bar.governs != UNCHECKED for bar in result.bars)
    telling = any(bar.sized_by not in (None, FIXED, bar.governs) for *_, bar in worst)
    columns = [0, 1, 2, *[3, 4, 5] * checked, *[6] * telling]
    if not checked:
        footer.append("The strength of these bars is NOT checked.")
    cells = [[row[column] for column in columns] for row in (heading, *rows)]
    return table(cells, right=(1, 3) if checked else (1,)) + footer


def _cause(bar: BarResult) -> tuple[str, str]:
    braced = f" ({bar.with_bracing:.3f} with bracing)" if (bar.with_bracing or 0) > 0.5 else ""
    check, scenario = cause(bar)
    return check + braced * bool(scenario), scenario


def _joints(result: Result) -> list[str]:
    """The check holds only for these gaps, overlaps and eccentricities."""
    if not (result.joints and result._model):
        return []
    unit = displacement_unit(result._model)
    scale = result._model.units.length.size / unit.size
    joints, footer = list(result.joints), []
    if len(joints) > MOST_ROWS:
        footer = [f"(the {_SCREEN} most used of {len(joints):,}; --json and -o give them all)"]
        joints = sorted(joints, key=lambda joint: -joint.utilisation)[:_SCREEN]
    spacing, offset = f"Gap, {unit.name}, or overlap", f"Eccentricity, {unit.name}"
    rows = [
        (
            joint.node,
            joint.type,
            ", ".join(
                f"{pair.overlap:.0%}" if pair.overlap else f"{pair.gap * scale:.4g}"
                for pair in joint.pairs
            ),
            ", ".join(dict.fromkeys(f"{p.eccentricity * scale + 0.0:.4g}" for p in joint.pairs)),
            ratio(joint.utilisation),
            joint.governs,
        )
        for joint in joints
    ]
    heading = "Joint", "Type", spacing, offset, "Utilisation", "Governs"
    return table([heading, *rows], right=(2, 3, 4)) + footer


def _bill(result: Result) -> list[str]:
    if not result.bill:
        return []
    units = result.units
    heading = "Section", "Material", "Count", f"Length, {units['length']}", f"Mass, {units['mass']}"
    rows = [
        (line.section, line.material, str(line.count), *map(measure, (line.length, line.mass)))
        for line in result.bill
    ]
    if result.cost is None:
        return ["Bill of materials", *table([heading, *rows], right=(2, 3, 4))]
    costs = ["Cost", *(measure(line.cost or 0.0) for line in result.bill)]
    priced = [(*row, cost) for row, cost in zip([heading, *rows], costs, strict=True)]
    besides = [f"and {charge[0]}: {number(charge[1])}"] if (charge := charge_line(result)) else []
    return ["Bill of materials", *table(priced, right=(2, 3, 4, 5)), *besides]


def _reactions(result: Result, kind: str, scenarios: list[str]) -> list[str]:
    held = [(node.name, node.reactions) for node in result.nodes if node.reactions]
    if not held:
        return []
    noise = 1e-9 * max(abs(x) for _, by in held for force in by.values() for x in force)

    def extent(values: Sequence[float]) -> str:
        least, most = (measure(x if abs(x) > noise else 0.0) for x in (min(values), max(values)))
        return least if least == most else f"{least} to {most}"

    rows = [
        (name, *map(extent, zip(*(by[h] for h in scenarios), strict=True))) for name, by in held
    ]
    heading = ("Support", *AXES[: len(rows[0]) - 1])
    title = f"Reactions over {kind}, {result.units['force']}"
    return [
        f"{title} (they balance the loads to {result.imbalance:.0e})",
        *first_lines(table([heading, *rows])),
    ]


def _conflict(result: Result) -> list[str]:
    conflict = result.conflict
    if conflict is None:
        return []
    if any(limit.kind == MECHANISM for limit in result.violations):
        return ["What would help: rods the other way too, or bars that can push."]
    under = f" under {_some(conflict.scenarios)}" if conflict.scenarios else ""
    lines = [f"These cannot all be met{under}:"]
    cures = []
    if conflict.bars:
        lines.append(f"  the limits of {_some(conflict.bars)}")
        cures.append("larger sections in those bars' catalogues")
    if conflict.displacements:
        lines.append(f"  the displacement limit at {_some(conflict.displacements)}")
        cures += ["a looser limit there", *([] if conflict.bars else ["larger sections"])]
    if any(limit.kind == "sections" for limit in result.violations):
        cures.append("more different sections")
    if any(limit.kind in ("buckling", "slenderness") for limit in result.violations):
        cures.append("shorter buckling lengths")
    if not lines[1:]:
        lines += [f"  the limit on {kind}" for kind in sorted({v.kind for v in result.violations})]
        cures.append("larger sections")
    return [*lines, f"What would help: {', or '.join([*cures, 'a deeper truss'])}."]


def _some(names: Sequence[str]) -> str:
    return some(names, MOST_LISTED)


def _violations(result: Result) -> list[str]:
    if not result.violations:
        return []
    heading = "Limits that fail:" if result.bars else "Limits that the closest attempt fails:"
    return [heading, *first_lines([f"  {limit_line(limit)}" for limit in result.violations])]
