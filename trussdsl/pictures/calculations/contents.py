"""Puts the calculations together."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trussdsl import __version__
from trussdsl.analysis.analyse import nodal_displacements
from trussdsl.limits.joints import Joints
from trussdsl.model.items import AXES, Model
from trussdsl.phrases import counted
from trussdsl.pictures import report_basis, report_text
from trussdsl.pictures.calculations import inputs, tables
from trussdsl.pictures.calculations.checks import Check, checks_of, members, others
from trussdsl.pictures.calculations.document import (
    Block,
    Bullets,
    Contents,
    Document,
    Heading,
    Paragraph,
    Table,
    abreast,
    listing,
)
from trussdsl.pictures.calculations.figures import drawings
from trussdsl.pictures.calculations.loads import loads
from trussdsl.pictures.measures import Measures
from trussdsl.pictures.response import Judged
from trussdsl.pictures.scene import factor_text, figures, rising_factors
from trussdsl.pictures.sheet import shortened
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.result import LimitResult, Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.wording import (
    parameter_rows,
    ratio,
)

_MOST_LISTED = 200
_MOST_FACTORS = 12
# Names of the limits that have their places. Any other gets a chapter of its own.
_DEFLECTIONS = "displacement", "displacement total", "pattern displacement"
_PLACED = *_DEFLECTIONS, "stability", "frequency", "sections", "mechanism"


def calculations(model: Model, result: Result, judged: Judged | None, digest: str) -> Document:
    """The model and the result are as shown; the fingerprint is of the model as written."""
    title = model.title or "Truss"
    project = dict(model.project)
    names = [f"{key} {project[key]}" for key in ("job", "revision") if project.get(key)]
    header = [project.get("project", ""), title, *names]
    blocks = [
        *_front(model, result, digest),
        *_summary(model, result),
        *drawings(model, result),
        *_basis(model, result),
        *inputs.data(model, result),
        *loads(model, result),
        *(_design(judged) if judged else ()),
        *inputs.appendix(model, result, judged),
    ]
    if forces := list(tables.force_envelopes(model, result)):
        blocks += [Heading("Appendix: envelope of each bar's force", 1), *forces]
    blocks += inputs.source(model)
    outcome = report_text.outcome(model, result)[0]
    return Document(
        title=f"Calculations: {shortened(title, 200)}",
        header=" · ".join(shortened(part, 45) for part in header if part),
        footer=f"trussdsl {__version__} · model {digest[:12]} · {outcome}",
        imperial=Measures(model.units).imperial,
        blocks=blocks,
    )


def _front(model: Model, result: Result, digest: str) -> Iterator[Block]:
    project = dict(model.project)
    rows = [
        ("Project", project.get("project", "")),
        ("Job number", project.get("job", "")),
        ("Revision", project.get("revision", "")),
        ("Model", report_text.about(model, result)),
        ("Fingerprint", " ".join(digest[k : k + 8] for k in range(0, len(digest), 8))),
    ]
    yield Table((), rows, "lw", style="form")
    roles = [(role, "", "", "") for role in ("Prepared by", "Checked by", "Approved by")]
    yield Table(("", "Name", "Signature", "Date"), roles, "lwww", style="form")
    heading, sentence, tone = report_text.outcome(model, result)
    yield Paragraph(sentence, "caution" if tone == "plain" else tone, f"{heading}.")
    if counts := [
        counted(len(items), noun)
        for items, noun in ((result.violations, "failing check"), (result.warnings, "warning"))
        if items
    ]:
        yield Paragraph(f"The summary lists {' and '.join(counts)}.", "caution")
    if result.not_checked:
        yield Paragraph("; ".join(result.not_checked) + ".", "caution", "Not checked:")
    yield Paragraph("Fatigue, fire, brittle fracture and seismic rules are never checked.", "note")
    yield Paragraph("A qualified engineer must review any design before it is built.", "note")
    yield Contents()


def _summary(model: Model, result: Result) -> Iterator[Block]:
    yield Heading("Summary", 1, "new")
    heading, sentence, tone = report_text.outcome(model, result)
    yield Paragraph(sentence, "caution" if tone == "plain" else tone, f"{heading}.")
    yield from listing(("Figure", "Value"), report_text.cards(result), "lr")
    if rows := parameter_rows(result):
        yield Heading("Varied parameters")
        yield from listing(("Parameter", "Value", "Range"), rows, "lrl")
    if result.violations:
        yield Heading(
            "Limits that fail" if result.bars else "Limits that the closest attempt fails"
        )
        yield from _limits(result.violations)
    if culprits := report_text.culprits(result):
        yield from _listed("These cannot all be met", culprits)
    if result.governing:
        yield Heading("The most used check of each kind")
        yield from _limits(result.governing)
    warnings = list(map(report_text.warning_text, result.warnings))
    yield from _listed("Warnings: the model may not be what you meant", warnings)
    yield from _listed("Not checked", list(result.not_checked))
    yield from _listed("Notices", list(result.notices))


def _limits(limits: tuple[LimitResult, ...]) -> Iterator[Block]:
    rows = [(limit.text, limit.basis, ratio(limit.utilisation)) for limit in limits]
    failing = [row for row, limit in enumerate(limits) if limit.utilisation > MOST_UTILISATION]
    layout = "wwr" if any(limit.basis for limit in limits) else "wlr"
    yield from listing(("Check", "Basis", "Utilisation"), rows, layout, failing=failing)


def _listed(heading: str, items: list[str]) -> Iterator[Block]:
    if items:
        more = len(items) - _MOST_LISTED
        yield Heading(heading)
        yield Bullets([*items[:_MOST_LISTED], *[f"and {more:,} more, left out here"] * (more > 0)])


def _basis(model: Model, result: Result) -> Iterator[Block]:
    yield Heading("Basis", 1)
    yield from _listed("Assumptions", list(report_basis.analyses(model, result)))
    yield from _listed("Limits", report_basis.limits(model))


def _design(judged: Judged) -> Iterator[Block]:
    model, result = judged.model, judged.result
    checks = checks_of(judged)
    by_limit: dict[str, list[Check]] = {}
    for check in checks:
        if not check.of_bar:
            by_limit.setdefault(check.limit.name, []).append(check)
    yield from members(judged, checks)
    if result.joints:
        yield Heading("Joints", 1)
        yield from tables.joints(model, result)
        yield from others(model, by_limit.pop(Joints.name, ()))
    for name, own in by_limit.items():
        if name not in _PLACED:
            yield Heading(name.capitalize(), 1)
            yield from others(model, own)
    if model.scenarios:
        yield Heading("Deflections", 1)
        yield from _deflections(judged)
        if limited := [check for name in _DEFLECTIONS for check in by_limit.get(name, ())]:
            yield Heading("Against their limits")
            yield from others(model, sorted(limited, key=lambda check: -check.use))
        else:
            yield Paragraph("The model sets no limit on them.", "note")
    if result.stability:
        yield from _stability(result)
    if result.frequencies:
        yield Heading("Frequencies", 1)
        rows = [(str(mode), figures(hertz)) for mode, hertz in enumerate(result.frequencies, 1)]
        yield from abreast(listing(("Mode", "Frequency, Hz"), rows, "lr"), 4)
        yield from others(model, by_limit.get("frequency", ()))
    if model.scenarios:
        yield Heading("Reactions", 1)
        yield Paragraph(report_text.balance(result), "note")
        yield from tables.reactions(result)
        yield from tables.reactions_together(result)
    if result.bill:
        yield Heading("Bill of materials", 1)
        yield tables.bill(result)


def _deflections(judged: Judged) -> Iterator[Block]:
    model, unit = judged.model, displacement_unit(judged.model)
    moved = nodal_displacements(judged.problem, judged.verdict.analysis) / unit.size
    rows = []
    for strength, kind in ((False, "strength = false"), (True, "for strength")):
        among = np.flatnonzero(judged.problem.strength == strength)
        for axis in range(model.dimension if len(among) else 0):
            table = moved[:, axis, among]
            node, h = np.unravel_index(np.abs(table).argmax(), table.shape)
            if abs(table[node, h]) > 1e-9 * np.abs(moved).max():
                names = model.nodes[node].name, model.scenarios[among[h]].name
                rows.append((kind, AXES[axis], *names, figures(table[node, h])))
    yield Paragraph("The largest first-order displacements, by kind of scenario.")
    yield from listing(("Scenarios", "Along", "Node", "Under", unit.name), rows, "llllr")


def _stability(result: Result) -> Iterator[Block]:
    factors = rising_factors(result)
    yield Heading("Stability of the whole", 1)
    yield Paragraph(
        "The multiple of a scenario at which the truss as a whole gives way, with each bar "
        "straight: by linear buckling, or along the large-displacement path. The lowest is first."
    )
    rows = [(name, factor_text(factor)) for name, factor in factors if factor]
    yield from listing(("Scenario", "Factor"), rows, "lr", _MOST_FACTORS, "None of them is lower.")
    if result.scenarios_left_out:
        lowest_of_all = factor_text(factors[0][1])
        words = f"Scenarios that govern nothing are not listed. The lowest is {lowest_of_all}."
        yield Paragraph(words, "note")
    elif len(rows) < len(factors) and len(rows) <= _MOST_FACTORS:
        which = "the other scenarios" if rows else "every scenario"
        yield Paragraph(f"The factor is {factor_text(None)} in {which} surveyed.", "note")
    if lowest := tuple(limit for limit in result.governing if limit.kind == "stability"):
        yield from _limits(lowest)
