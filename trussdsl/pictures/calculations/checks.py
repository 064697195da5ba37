"""The checks, as the limits that judged the design write them out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussdsl.limits.base import Limit, Working
from trussdsl.limits.bending import Bending
from trussdsl.limits.joints import Joints
from trussdsl.limits.members import ForceLimit, Members
from trussdsl.model.items import Model
from trussdsl.model.queries import is_generated
from trussdsl.pictures.calculations.document import Block, Heading, Paragraph, Table, listing, steps
from trussdsl.pictures.calculations.settings import described
from trussdsl.pictures.measures import CODE_NAMES
from trussdsl.pictures.response import Judged
from trussdsl.pictures.scene import figures, sum_text
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.result import UNCHECKED, Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.wording import (
    cause,
    ratio,
)

_MOST_WORKED = 30  # groups, and kinds of any other check
_FEW_WORKED = 10  # where not all can be: so many, or as many as fail or lead a section
_MOST_GROUPS = 100
_MOST_STEPS = 500  # rows, or about twelve pages: beyond, lightly used groups are not worked out
_MOST_ROWS = 15  # of one limit's table
_MINOR = 0.5  # of the governing utilisation: a group's lesser checks get one line each


class Check(NamedTuple):
    limit: Limit
    row: int
    scenario: int
    working: Working

    @property
    def use(self) -> float:
        return float(self.limit.uses[self.row, self.scenario])

    @property
    def fails(self) -> bool:
        return not self.use <= MOST_UTILISATION

    @property
    def of_bar(self) -> bool:
        return self.working.subject.startswith("bar ")


def checks_of(judged: Judged) -> list[Check]:
    """Every row of every limit in its worst scenario, and each bar both pulled and pushed."""
    model = judged.model
    units = replace(model.units, length=displacement_unit(model))
    found = []
    for limit in judged.verdict.limits():
        rows, scenarios = limit.checks(1e-9)
        if isinstance(limit, Members):
            senses = [np.where(way * limit.values > 0, limit.uses, 0.0) for way in (1, -1)]
            rows = np.concatenate([np.flatnonzero(uses.max(axis=1) > 1e-9) for uses in senses])
            worst = [uses.argmax(axis=1)[uses.max(axis=1) > 1e-9] for uses in senses]
            scenarios = np.concatenate(worst)
        for row, h in zip(rows.tolist(), scenarios.tolist(), strict=True):
            found.append(Check(limit, row, h, limit.working(row, h, units)))
    return sorted(found, key=lambda check: -check.use)


def _groups(model: Model) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for i, bar in enumerate(model.bars):
        groups.setdefault(f"group {bar.group}" if bar.group else f"bar {bar.name}", []).append(i)
    return groups


def members(judged: Judged, checks: list[Check]) -> Iterator[Block]:
    model, result = judged.model, judged.result
    groups = _groups(model)
    owners = {model.bars[i].name: name for name, bars in groups.items() for i in bars}
    worst: dict[str, dict[tuple[str, bool], Check]] = {}  # by group: of each limit and sense
    for check in checks:
        if check.of_bar and check.working.name in owners:
            pushed = isinstance(check.limit, ForceLimit) and check.working.value < 0
            own = worst.setdefault(owners[check.working.name], {})
            own.setdefault((check.limit.name, pushed), check)
    failing = {name for name, own in worst.items() if any(one.fails for one in own.values())}
    bent = {
        name: own[key].use for name, own in worst.items() if (key := (Bending.name, False)) in own
    }
    yield Heading("Members", 1)
    yield Heading("Summary by group")
    yield from _summary(model, result, groups, failing, bent)
    sections = {name: _size(result, bars[0]) for name, bars in groups.items()}
    chosen = _worked_groups(list(worst), sections, failing)
    if len(chosen) < len(worst):
        words = (
            f"{len(chosen)} of the {len(worst):,} groups are worked out below: those that fail, "
            "then the most used group of each section, then the most used of the rest."
        )
        yield Paragraph(words, "note")
    falling = {name: list(own.values()) for name, own in worst.items() if name in chosen}
    blocks = {name: list(_group(model, own)) for name, own in falling.items()}
    if sum(map(_step_count, blocks.values())) > _MOST_STEPS:
        for name, leader in _led_by_another(model, result, groups, falling).items():
            words = f"Under half used, and checked by the same steps as {leader}."
            blocks[name] = [Paragraph(words), *_table(model, falling[name])]
    for name in filter(chosen.__contains__, groups):
        yield Heading(f"{name[0].upper()}{name[1:]}: {sections[name]}")
        yield from blocks[name]


def _step_count(blocks: list[Block]) -> int:
    return sum(len(b.rows) for b in blocks if isinstance(b, Table) and b.style == "steps")


def _led_by_another(
    model: Model, result: Result, groups: dict[str, list[int]], falling: dict[str, list[Check]]
) -> dict[str, str]:
    """Groups that pass with strength to spare, each with a more used one that is checked alike."""
    worst = {
        name: next((check for check in own if not check.limit.by_sections), own[0])
        for name, own in falling.items()
    }
    leaders: dict[object, str] = {}
    led = {}
    for name in sorted(worst, key=lambda name: -worst[name].use):
        bar, check = groups[name][0], worst[name]
        properties = model.bars[bar].properties
        stock = properties.catalogue.sections
        shape = next((s.shape for s in stock if s.name == result.bars[bar].section), None)
        way = described(model, properties), shape and shape.kind, check.working.kind
        leader = leaders.setdefault((*way, check.working.value < 0), name)
        if leader != name and check.use < _MINOR and not any(c.fails for c in falling[name]):
            led[name] = leader
    return led


def _worked_groups(falling: list[str], sections: dict[str, str], failing: set[str]) -> set[str]:
    leading = {sections[name]: name for name in reversed(falling)}.values()
    order = sorted(falling, key=lambda name: (name not in failing, name not in leading))
    needed = (
        len(order) if len(order) <= _MOST_WORKED else max(len({*failing, *leading}), _FEW_WORKED)
    )
    return set(order[: min(needed, _MOST_WORKED)])


def _size(result: Result, bar: int) -> str:
    found = result.bars[bar]
    return found.section or f"{figures(found.area)} {result.units['length']}²"


def _summary(
    model: Model,
    result: Result,
    groups: dict[str, list[int]],
    failing: set[str],
    bent: dict[str, float],
) -> Iterator[Block]:
    leaders = {
        name: max(bars, key=lambda i: result.bars[i].utilisation) for name, bars in groups.items()
    }
    names, rest = list(groups), "They are the least used; the appendix has every bar."
    if len(names) > _MOST_GROUPS:
        names.sort(
            key=lambda name: -max(result.bars[leaders[name]].utilisation, bent.get(name, 0.0))
        )
    rows = []
    for name in names:
        bar = result.bars[leaders[name]]
        allowed = model.bars[leaders[name]].properties.max_utilisation
        use = ratio(bar.utilisation, allowed) + f" of {allowed:g}" * (allowed != 1)
        braced = max(result.bars[i].with_bracing or 0.0 for i in groups[name])
        rows.append(
            (
                bar.group or bar.name,
                f"{len(groups[name]):,}",
                _size(result, leaders[name]),
                bar.name if bar.group else "",
                *cause(bar),
                bar.sized_by or "",
                "" if bar.governs == UNCHECKED else use,
                ratio(braced) if braced > bar.utilisation + 0.0005 else "",
                ratio(bent[name]) if name in bent else "",
            )
        )
    head = (
        "Group",
        "Bars",
        "Section",
        "Worst bar",
        "Governs",
        "Scenario",
        "Sized by",
        "Utilisation",
        "With bracing",
        "With bending",
    )
    failed = [row for row, name in enumerate(names) if name in failing]
    yield from listing(head, rows, "lrlllllrrr", _MOST_GROUPS, rest, failed)


def _group(model: Model, falling: list[Check]) -> Iterator[Block]:
    """The worst check in full, and any other of a different nature that matters."""
    natures: set[str] = set()
    brief = []
    most = max((check.use for check in falling if not check.limit.by_sections), default=0.0)
    for check in falling:
        # Second-order and bracing forces meet the same capacity as first-order ones.
        nature = (
            str(check.working.value < 0)
            if isinstance(check.limit, ForceLimit)
            else check.limit.name
        )
        matters = check.fails or (check.use >= _MINOR * most and not check.limit.by_sections)
        covered = nature in natures or (Bending.name in natures and not check.fails)
        if matters and not covered:  # a check of bending works out both axial resistances
            natures.add(nature)
            yield from _worked(model, check)
        elif check.limit.exact or not isinstance(check.limit, ForceLimit) or matters:
            brief.append(check)
    if brief:
        yield Paragraph("Its other checks, each at its worst:")
        yield from _table(model, brief)


def _under(model: Model, check: Check) -> str:
    return model.scenarios[check.scenario].name if check.limit.by_scenario else ""


def _worked(model: Model, check: Check) -> Iterator[Block]:
    working, calculation = check.working, check.limit.calculation(check.row, check.scenario)
    subject = working.subject[:1].upper() + working.subject[1:]
    yield Heading(subject, 3)
    context = [calculation.title] if calculation else []
    if check.of_bar:
        code = next(bar.properties.code for bar in model.bars if bar.name == working.name)
        context = [f"By {CODE_NAMES[code]}"]
    if check.limit.by_scenario:
        scenario = model.scenarios[check.scenario]
        context.append(f"Under {scenario.name} = {sum_text(scenario)}")
    if words := [*context, *filter(None, [working.basis])]:
        yield Paragraph(". ".join(words) + ".")
    if calculation:
        yield steps(calculation)
    outcome = ", ".join(filter(None, [working.numbers, f"utilisation {ratio(check.use)}."]))
    yield Paragraph(outcome, *(("bad", "FAILS:") if check.fails else ("good", "Passes:")))


def _numbers(model: Model, check: Check) -> str:
    if check.working.kind != "slenderness":
        return check.working.numbers
    bar = next(bar for bar in model.bars if bar.name == check.working.name)
    most = bar.properties.max_slenderness or 0.0
    return f"{figures(check.use * most)} of {most:g}"


def _table(model: Model, checks: list[Check]) -> Iterator[Block]:
    rows = [
        (
            check.working.subject,
            _under(model, check),
            "; ".join(filter(None, [_numbers(model, check), check.working.basis])),
            ratio(check.use),
        )
        for check in checks
    ]
    failing = [row for row, check in enumerate(checks) if check.fails]
    head = "Check", "Scenario", "Result", "Utilisation"
    yield from listing(
        head,
        rows,
        "lllr" if is_generated(model) else "llwr",
        _MOST_ROWS,
        "They are the least used.",
        failing,
    )


def others(model: Model, checks: Iterable[Check]) -> Iterator[Block]:
    """One limit's checks in a table, and the worst of each kind in full where there is more."""
    falling = list(checks)
    if falling and isinstance(limit := falling[0].limit, Joints):  # their schedule is the table
        rows = {row for row, _ in limit.typical()}
        leaders = [check for check in falling if check.row in rows]
    else:
        yield from _table(model, falling)
        leaders = list({check.working.kind: check for check in reversed(falling)}.values())
    for check in sorted(leaders, key=lambda check: -check.use)[:_MOST_WORKED]:
        if check.limit.calculation(check.row, check.scenario):
            yield from _worked(model, check)
