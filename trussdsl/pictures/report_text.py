"""The report's verdict, warnings, bill and reactions, as HTML."""

from __future__ import annotations

from trussdsl import __version__
from trussdsl.model.items import AXES, Model
from trussdsl.model.queries import checks_strength, is_generated
from trussdsl.phrases import counted
from trussdsl.pictures.calculations import tables
from trussdsl.pictures.calculations.document import Tone
from trussdsl.pictures.calculations.html import fragment
from trussdsl.pictures.markup import MOST_LISTED, bullets, folded, table, text
from trussdsl.pictures.scene import figures, fixed, whole_truss_figures
from trussdsl.results.loading_text import derives_loads
from trussdsl.results.result import Result, WarningResult
from trussdsl.results.wording import (
    limit_line,
    parameter_rows,
    scenario_kinds,
)

_MOST_REACTIONS = 60

# A heading, a sentence and a style.
_VERDICTS: dict[str, tuple[str, str, Tone]] = {
    "optimal": ("Optimal", "Every limit is met, and the design is proven the lightest.", "good"),
    "feasible": ("Feasible", "Every limit is met. A lighter design may exist.", "good"),
    "infeasible": ("Infeasible", "Proven: no choice of sections meets every limit.", "bad"),
    "no_design": ("No design", "None was found, and nothing is proven.", "bad"),
    "violated": ("Fails", "This design does not meet its limits.", "bad"),
    "valid": (
        "Valid model",
        "It is well formed, and no mechanism. No design was checked.",
        "plain",
    ),
}


def about(model: Model, result: Result) -> str:
    counts = {"node": len(model.nodes), "bar": len(model.bars), "scenario": len(model.scenarios)}
    size = ", ".join(counted(count, noun) for noun, count in counts.items())
    run = f"solved in {result.seconds:.1f} s ({result.method})" if result.method else "checked"
    return f"{size} · {', '.join(result.units.values())} · {run} by trussdsl {__version__}"


def verdict(model: Model, result: Result) -> str:
    heading, sentence, style = outcome(model, result)
    shown = "".join(
        f"<div><dt>{name}</dt><dd>{text(value)}</dd></div>" for name, value in cards(result)
    )
    return (
        f'<p class="verdict {style}"><strong>{heading}</strong> {sentence}</p>'
        f'{warnings(result)}<dl class="cards">{shown}</dl>{_limits(result)}{_parameters(result)}'
    )


def _parameters(result: Result) -> str:
    lines = [f"{name} = {value}, of {span}" for name, value, span in parameter_rows(result)]
    return bullets("Varied parameters", lines)


def outcome(model: Model, result: Result) -> tuple[str, str, Tone]:
    heading, sentence, style = _VERDICTS[result.status]
    if result.status == "optimal" and (result.gap or 0.0) > 1e-5:
        sentence = "Every limit is met, and the weight is proven to within the gap asked for."
    if result.status == "optimal" and not result.method:
        sentence = "Every limit is met. The proof of optimality is as recorded in the saved file."
    if result.objective == "cost":
        for light, cheap in (("lightest", "cheapest"), ("lighter", "cheaper"), ("weight", "cost")):
            sentence = sentence.replace(light, cheap)
    if result.continuous:
        sentence += " The areas are continuous, not those of stock sections."
    if result.bars and model.scenarios and not model.stability:
        sentence += " The stability of the whole truss is NOT checked."
    if result.bars and not checks_strength(model):
        sentence += " The strength of the bars is NOT checked."
    return heading, sentence, style


def cards(result: Result) -> list[tuple[str, str]]:
    mass, cards = result.units["mass"], []
    if result.weight is not None:
        cards.append(("Weight", f"{figures(result.weight, 6)} {mass}"))
    if result.cost is not None:
        cards.append(("Cost", figures(result.cost, 6)))
    if result.gap is not None:
        cards.append(("Gap to the bound", f"{result.gap:.2%}"))
    if result.lower_bound is not None:
        # Only a result of `solve` has a method; any other bound came from a file.
        less, bound, unit = "lighter", "Bound", f" {mass}"
        if result.objective == "cost":
            less, bound, unit = "cheaper", "Bound on the cost", ""
        name = f"No design is {less} than" if result.method else f"{bound}, as recorded in the file"
        cards.append((name, figures(result.lower_bound, 6) + unit))
    elif result.shape_bound is not None:
        cards.append(
            (
                "Bound for this shape alone",
                figures(result.shape_bound, 6) + f" {mass}" * (result.objective == "weight"),
            )
        )
    if result.removed:
        offered = len(result.bars) + len(result.removed)
        cards.append(("Bars that remain", f"{len(result.bars):,} of {offered:,}"))
    return cards + whole_truss_figures(result)


def warnings(result: Result) -> str:
    """With a style of its own, since a notebook has no style sheet."""
    if not result.warnings:
        return ""
    heading = f"{counted(len(result.warnings), 'warning')}: the model may not be what you meant"
    listing = bullets(heading, list(map(warning_text, result.warnings)), MOST_LISTED)
    style = "margin:12px 0;padding:1px 14px 12px;border-left:5px solid #a86400"
    return f'<div role="alert" style="{style};color:#22272e;background:#fff4dc">{listing}</div>'


def warning_text(warning: WarningResult) -> str:
    parts = warning.file, warning.line, warning.column
    place = ":".join(str(part) for part in parts if part)
    hint = f". Hint: {warning.hint}" if warning.hint else ""
    topic = f" [{warning.topic}]" if warning.topic else ""
    notes = "".join(f" ({n.message}: {n.file}:{n.line}:{n.column})" for n in warning.notes)
    return f"{place}: " * bool(place) + warning.message + notes + topic + hint


def culprits(result: Result) -> list[str]:
    if not (conflict := result.conflict):
        return []
    return [
        *(f"The limits of bar {name}" for name in conflict.bars),
        *(f"The displacement limit at {name}" for name in conflict.displacements),
        *(f"The loads of scenario {name}" for name in conflict.scenarios),
    ]


def _limits(result: Result) -> str:
    failed = "Limits that fail" if result.bars else "Limits that the closest attempt fails"
    return (
        bullets("Highest utilisations", [limit_line(limit) for limit in result.governing])
        + bullets("These cannot all be met", culprits(result), MOST_LISTED)
        + bullets(failed, [limit_line(limit) for limit in result.violations], MOST_LISTED)
    )


def bill(result: Result) -> str:
    if not result.bill:
        return ""
    head, rows, *_ = tables.bill(result)
    return f"<h2>Bill of materials</h2>{table(head, rows, 'totalled')}"


def joints(model: Model, result: Result) -> str:
    return f"<h2>Joints</h2>{fragment(tables.joints(model, result))}" if result.joints else ""


def loading(model: Model, result: Result) -> str:
    """Totals, combinations and the envelope of forces."""
    if not derives_loads(model):
        return ""
    listed = fragment([*tables.case_totals(result), *tables.combinations(result)])
    forces = fragment(tables.force_envelopes(model, result))
    if len(result.bars) > _MOST_REACTIONS:
        forces = folded(f"all {len(result.bars):,} bars", forces, len(result.bars))
    return f"<h2>Envelope of forces</h2>{forces}" * bool(result.bars) + f"<h2>Loads</h2>{listed}"


def reactions(result: Result) -> str:
    forces = tables.reactions_by_scenario(result)
    if not forces:
        return ""
    opening = f'<h2>Reactions</h2><p class="note">{balance(result)}</p>'
    if result._model and derives_loads(result._model):
        opening += fragment(tables.reactions(result))
        if is_generated(result._model):
            return opening
        opening += "<h3>By scenario</h3>"
    largest = max(abs(part) for *_, force in forces for part in force)
    kinds = scenario_kinds(result)
    scenarios = result._model.scenarios if result._model else ()
    marks = {one.name: " (strength = false)" for one in scenarios if not one.strength}
    rows = [
        (name, h + marks.get(h, ""), *(fixed(part, largest) for part in force))
        for name, h, force in forces
    ]
    axes = [f"{axis}, {result.units['force']}" for axis in AXES[: len(forces[0][2])]]
    listing = table(("Support", "Scenario", *axes), rows)
    if len(rows) > _MOST_REACTIONS:
        extremes = [
            (name, f"{bound.__name__} of {kind}", *(fixed(bound(x), largest) for x in by_axis))
            for name, kind, by_axis in (
                (node.name, kind, list(zip(*(node.reactions[h] for h in names), strict=True)))
                for node in result.nodes
                if node.reactions
                for kind, names in kinds
            )
            for bound in (min, max)
        ]
        brief = len(extremes) < min(len(rows), _MOST_REACTIONS)
        listing = folded(f"all {len(rows):,} reactions", listing, len(rows))
        listing = table(("Support", "Extreme", *axes), extremes) * brief + listing
    return opening + listing


def balance(result: Result) -> str:
    share = max(result.imbalance or 0, 1e-16)
    return f"Forces on the truss. They balance the loads to within {share:.0e} of their size."
