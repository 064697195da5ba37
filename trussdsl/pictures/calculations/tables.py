"""Results that an engineer passes on. The report and the calculations share these tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from trussdsl.model.items import AXES, Model
from trussdsl.model.joints import BracePair
from trussdsl.pictures.calculations.document import Block, Heading, Paragraph, Table, listing
from trussdsl.pictures.measures import Measures
from trussdsl.pictures.scene import figures, fixed
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.costs import charge_line
from trussdsl.results.result import UNCHECKED, Envelope, Range, Result
from trussdsl.results.wording import (
    ratio,
)

_MOST_COMBINATIONS = 300
_MOST_REACTIONS = 600
_MOST_GOVERNING = 60


def case_totals(result: Result) -> Iterator[Block]:
    if not result.cases:
        return
    largest = max(abs(x) for case in result.cases for x in _ends(case.total))
    rows = [
        (case.name, f"{case.placings:,}" * (case.placings > 1), *_ranges(case.total, largest))
        for case in result.cases
    ]
    axes = _axes(result, result.cases[0].total.least)
    yield Heading("Total load of each case, unfactored")
    yield from listing(
        ("Case", "Placings", *axes), rows, "lr" + "r" * len(axes), _MOST_COMBINATIONS
    )
    if partial := [case.name for case in result.cases if not case.complete]:
        words = f"Without the loads that depend on the sections: {', '.join(partial[:20])}."
        yield Paragraph(words, "note")


def combinations(result: Result) -> Iterator[Block]:
    rows = [
        (
            one.name,
            " + ".join(f"{factor:g} × {case}" for case, factor in one.factors.items()),
            one.source,
            f"{one.placings:,}" * (one.placings > 1),
            _purpose(one.strength),
        )
        for one in result.combinations
    ]
    yield Heading("Combinations")
    head = "Name", "Factors and cases", "Rule", "Placings", "Strength"
    yield from listing(head, rows, "lwlrl", _MOST_COMBINATIONS, "`trussdsl check` lists them all.")


def _purpose(strength: bool) -> str:
    return "checked" if strength else "not checked"


def force_envelopes(model: Model, result: Result) -> Iterator[Block]:
    found = [(bar, bar.envelope) for bar in result.bars if bar.envelope]
    largest = max((max(one.greatest, -one.least) for _, one in found), default=0.0)
    allowed = {bar.name: bar.properties.max_utilisation for bar in model.bars}
    rows = [
        (
            bar.name,
            *_extremes(one, largest),
            "" if bar.governs == UNCHECKED else ratio(bar.utilisation, allowed[bar.name]),
        )
        for bar, one in found
    ]
    failed = {limit.name for limit in result.violations if limit.text.startswith("bar ")}
    failing = [row for row, (bar, _) in enumerate(found) if bar.name in failed]
    unit = result.units["force"]
    head = "Bar", f"Greatest, {unit}", "Under", f"Least, {unit}", "Under", "Utilisation"
    if rows:
        yield Paragraph("First-order forces; tension is positive.")
    yield from listing(head, rows, "lrlrlr", failing=failing)


def _extremes(envelope: Envelope, largest: float) -> tuple[str, ...]:
    greatest, least = fixed(envelope.greatest, largest), fixed(envelope.least, largest)
    return greatest, envelope.greatest_under, least, envelope.least_under


def reactions(result: Result) -> Iterator[Block]:
    by_case = [
        (node, case.name, held)
        for case in result.cases
        for node, held in (case.reactions or {}).items()
    ]
    if by_case:
        largest = max(abs(x) for *_, held in by_case for x in _ends(held))
        order = {node.name: place for place, node in enumerate(result.nodes)}
        rows = [
            (node, case, *_ranges(held, largest))
            for node, case, held in sorted(by_case, key=lambda row: order[row[0]])
        ]
        axes = _axes(result, by_case[0][2].least)
        yield Heading("By case, unfactored")
        yield from listing(
            ("Support", "Case", *axes), rows, "ll" + "r" * len(axes), _MOST_REACTIONS
        )
    elif result.cases:
        yield Paragraph("None are given by case: a notice says why.", "note")
    for kind, field in (
        ("strength scenarios", "envelope"),
        ("scenarios with strength = false", "service_envelope"),
    ):
        found: list[tuple[str, str, Envelope]] = [
            (node.name, axis, one)
            for node in result.nodes
            for axis, one in zip(AXES, getattr(node, field) or (), strict=False)
        ]
        largest = max((max(one.greatest, -one.least) for *_, one in found), default=0.0)
        rows = [
            (node, axis, *_extremes(one, largest))
            for node, axis, one in found
            if max(one.greatest, -one.least) > 1e-9 * largest
        ]
        if rows:
            unit = result.units["force"]
            head = "Support", "Along", f"Greatest, {unit}", "Under", f"Least, {unit}", "Under"
            yield Heading(f"Envelope of the {kind}")
            yield from listing(head, rows, "llrlrl", _MOST_REACTIONS)


def reactions_by_scenario(result: Result) -> list[tuple[str, str, list[float]]]:
    """Each one's node, scenario and force."""
    return [
        (node.name, scenario, force)
        for node in result.nodes
        for scenario, force in (node.reactions or {}).items()
    ]


def reactions_together(result: Result) -> Iterator[Block]:
    """Unlike those of an envelope, they balance a load. Left out where there are many."""
    forces = reactions_by_scenario(result)
    if 0 < len(forces) <= _MOST_GOVERNING:
        largest = max(abs(part) for *_, force in forces for part in force)
        rows = [(node, h, *(fixed(x, largest) for x in force)) for node, h, force in forces]
        axes = _axes(result, forces[0][2])
        yield Heading("By scenario")
        yield from listing(("Support", "Scenario", *axes), rows, "ll" + "r" * len(axes))


def joints(model: Model, result: Result) -> Iterator[Block]:
    unit = Measures(model.units).of_walls
    scale = model.units.length.size / unit.size

    def spacing(pair: BracePair) -> str:
        lap = f"overlap {pair.overlap:.0%}, {pair.braces[0]} on top"
        meeting = lap if pair.overlap else f"gap {figures(pair.gap * scale, 3)}"
        return f"{meeting}, e = {figures(round(pair.eccentricity * scale, 3), 3)}"

    rows = [
        (
            joint.node,
            joint.type,
            ", ".join(joint.braces),
            "; ".join(map(spacing, joint.pairs)),
            joint.governs,
            joint.scenario,
            ratio(joint.utilisation),
        )
        for joint in result.joints
    ]
    head = "Node", "Type", "Braces", f"Spacing, {unit.name}", "Governs", "Scenario", "Utilisation"
    failing = [k for k, joint in enumerate(result.joints) if joint.utilisation > MOST_UTILISATION]
    yield from listing(head, rows, "llllllr", failing=failing)
    if any(joint.pairs for joint in result.joints):
        note = "The joints must be built so. e is the eccentricity, positive away from the braces."
        yield Paragraph(note, "note")


def bill(result: Result) -> Table:
    units, lines, weight = result.units, result.bill, result.weight or 0.0
    amounts = [(line.section, line.material, line.count, line.length, line.mass) for line in lines]
    count, length = sum(line.count for line in lines), sum(line.length for line in lines)
    rows = [
        (section, material, f"{bars:,}", fixed(long, length), fixed(mass, weight))
        for section, material, bars, long, mass in (*amounts, ("Total", "", count, length, weight))
    ]
    head = "Section", "Material", "Count", f"Length, {units['length']}", f"Mass, {units['mass']}"
    if result.cost is None:
        return Table(head, rows, "llrrr", style="totalled")
    costs = [*(line.cost or 0.0 for line in lines), result.cost]
    priced = [(*row, fixed(cost, result.cost)) for row, cost in zip(rows, costs, strict=True)]
    if charge := charge_line(result):
        priced.insert(-1, (charge[0], "", "", "", "", fixed(charge[1], result.cost)))
    return Table((*head, "Cost"), priced, "llrrrr", style="totalled")


def _axes(result: Result, like: Sequence[float]) -> list[str]:
    return [f"{axis}, {result.units['force']}" for axis in AXES[: len(like)]]


def _ends(extent: Range) -> Sequence[float]:
    return [*extent.least, *extent.greatest]


def _ranges(extent: Range, largest: float) -> Iterator[str]:
    for ends in zip(extent.least, extent.greatest, strict=True):
        yield " to ".join(dict.fromkeys(fixed(end, largest) for end in ends))
