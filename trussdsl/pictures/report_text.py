"""The report's prose and fixed tables, as HTML. Every name passes through `text`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from trussdsl.diagnostics import printable
from trussdsl.model.items import AXES, BarProperties, DisplacementLimit, Model
from trussdsl.pictures.scene import figures
from trussdsl.pictures.workings import CODE_NAMES, Measures
from trussdsl.results.result import Result
from trussdsl.results.text import limit_line, pruned_lines

_MOST_LISTED = 40
_MOST_REACTIONS = 60

# A heading, a sentence and a style.
_VERDICTS = {
    "optimal": ("Optimal", "Every limit is met, and the design is proven the lightest.", "good"),
    "feasible": ("Feasible", "Every limit is met. A lighter design may exist.", "good"),
    "infeasible": ("Infeasible", "Proven: no choice of sections meets every limit.", "bad"),
    "no_design": ("No design", "None was found, and nothing is proven.", "bad"),
    "violated": ("Fails", "This design does not meet its limits.", "bad"),
    "valid": ("Valid model", "It is well formed and stable. No design was checked.", "plain"),
}


def text(words: str) -> str:
    return escape(printable(words))


def verdict(result: Result) -> str:
    heading, sentence, style = _VERDICTS[result.status]
    if result.status == "optimal" and (result.gap or 0.0) > 1e-5:
        sentence = "Every limit is met, and the weight is proven to within the gap asked for."
    if result.status == "optimal" and not result.method:
        sentence = "Every limit is met. The proof of optimality is as recorded in the saved file."
    if result.continuous:
        sentence += " The areas are continuous, not those of stock sections."
    mass, cards = result.units["mass"], []
    if result.weight is not None:
        cards.append(("Weight", f"{figures(result.weight, 6)} {mass}"))
    if result.gap is not None:
        cards.append(("Gap to the bound", f"{result.gap:.2%}"))
    if result.lower_bound is not None:
        # Only a result of `solve` has a method; any other bound came from a file.
        name = "No design is lighter than" if result.method else "Bound, as recorded in the file"
        cards.append((name, f"{figures(result.lower_bound, 6)} {mass}"))
    shown = "".join(f"<div><dt>{name}</dt><dd>{text(value)}</dd></div>" for name, value in cards)
    return (
        f'<p class="verdict {style}"><strong>{heading}</strong> {sentence}</p>'
        f'<dl class="cards">{shown}</dl>{_limits(result)}'
    )


def _limits(result: Result) -> str:
    failed = "Limits that fail" if result.bars else "Limits that the closest attempt fails"
    conflict = result.conflict
    culprits = (
        [
            *(f"The limits of bar {name}" for name in conflict.bars),
            *(f"The displacement limit at {name}" for name in conflict.displacements),
            *(f"The loads of scenario {name}" for name in conflict.scenarios),
        ]
        if conflict
        else []
    )
    return (
        _list("Highest utilisations", [limit_line(limit) for limit in result.governing])
        + _list("These cannot all be met", culprits, _MOST_LISTED)
        + _list(failed, [limit_line(limit) for limit in result.violations], _MOST_LISTED)
    )


def bill(result: Result) -> str:
    if not result.bill:
        return ""
    units, lines = result.units, result.bill
    heading = "Section", "Material", "Count", f"Length, {units['length']}", f"Mass, {units['mass']}"
    amounts = [(line.section, line.material, line.count, line.length, line.mass) for line in lines]
    count, length = sum(line.count for line in lines), sum(line.length for line in lines)
    rows = [
        (section, material, f"{bars:,}", _fixed(long, length), _fixed(mass, result.weight or 0.0))
        for section, material, bars, long, mass in (
            *amounts,
            ("Total", "", count, length, result.weight or 0.0),
        )
    ]
    return f"<h2>Bill of materials</h2>{_table(heading, rows, 'totalled')}"


def reactions(result: Result) -> str:
    forces = [
        (node.name, scenario, force)
        for node in result.nodes
        for scenario, force in (node.reactions or {}).items()
    ]
    if not forces:
        return ""
    largest = max(abs(part) for *_, force in forces for part in force)
    rows = [(name, h, *(_fixed(part, largest) for part in force)) for name, h, force in forces]
    axes = [f"{axis}, {result.units['force']}" for axis in AXES[: len(forces[0][2])]]
    table = _table(("Support", "Scenario", *axes), rows)
    if len(rows) > _MOST_REACTIONS:
        extremes = [
            (name, bound.__name__, *(_fixed(bound(parts), largest) for parts in by_axis))
            for name, by_axis in (
                (node.name, list(zip(*node.reactions.values(), strict=True)))
                for node in result.nodes
                if node.reactions
            )
            for bound in (min, max)
        ]
        brief = len(extremes) < min(len(rows), _MOST_REACTIONS)
        table = f"<details><summary>All {len(rows):,} reactions</summary>{table}</details>"
        table = _table(("Support", "Over all scenarios", *axes), extremes) * brief + table
    balance = (
        f"They balance the loads to within {max(result.imbalance or 0, 1e-16):.0e} of their size."
    )
    return f'<h2>Reactions</h2><p class="note">Forces on the truss. {balance}</p>{table}'


def basis(model: Model, result: Result) -> str:
    assumptions = [
        "Linear elastic analysis, with pin joints, small displacements and loads at the nodes.",
        *dict.fromkeys(_rules(model, properties) for properties in _blocks(model)),
        *(_displacement_limit(model, limit) for limit in model.limits),
        *[f"At most {model.most_sections} different sections."] * bool(model.most_sections),
    ]
    scenarios = [
        f"{scenario.name} = "
        + " + ".join(f"{factor:g} × {case.name}" for factor, case in scenario.terms)
        + " (displacements only)" * (not scenario.strength)
        for scenario in model.scenarios
    ]
    covered = pruned_lines(result.pruned)
    return (
        "<h2>Basis</h2>"
        + _list("Assumptions", assumptions, _MOST_LISTED)
        + _list("Scenarios", scenarios, _MOST_LISTED)
        + _list("".join(covered[:1]).rstrip(":"), covered[1:])
        + _list("Notices", result.notices)
        + _list("Not checked", result.not_checked)
        + "<p><strong>A qualified engineer must review any design before it is built.</strong></p>"
    )


def _blocks(model: Model) -> Iterable[BarProperties]:
    return {id(bar.properties): bar.properties for bar in model.bars}.values()


def _rules(model: Model, properties: BarProperties) -> str:
    material, show = properties.material, Measures(model.units)
    strength = f"fy = {show.stress(material.tension)}"
    if material.compression != material.tension:
        strength += f" in tension and {show.stress(material.compression)} in compression"
    buckling = f"buckling with K = {properties.length_factor:g}"
    slenderness = properties.max_slenderness
    return (
        f"Bars from {properties.catalogue.name} in {material.name}: "
        f"E = {show.stress(material.modulus)}, {strength}; {CODE_NAMES[properties.code]}; "
        + ("buckling is NOT checked" if properties.buckling == "none" else buckling)
        + ("." if slenderness is None else f"; slenderness at most {slenderness:g}.")
    )


def _displacement_limit(model: Model, limit: DisplacementLimit) -> str:
    axes = ", ".join(AXES[axis] for axis in limit.axes or range(model.dimension))
    nodes = "every node" if limit.nodes is None else f"{len(limit.nodes)} node(s)"
    names = [model.scenarios[h].name for h in limit.scenarios or ()]
    unit = model.units.length
    return (
        f"Displacement at most {figures(limit.value / unit.size)} {unit.name} along {axes} "
        f"at {nodes}, under {', '.join(names) or 'every scenario'}."
    )


def _fixed(value: float, largest: float) -> str:
    """With the same decimals down a column."""
    decimals = 1 if largest >= 1000 else 2 if largest >= 1 else 4
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def _list(heading: str, items: Sequence[str], most: int | None = None) -> str:
    shown = list(items[:most])
    if len(shown) < len(items):
        shown.append(f"and {len(items) - len(shown):,} more")
    entries = "".join(f"<li>{text(item)}</li>" for item in shown)
    return f"<h3>{text(heading)}</h3><ul>{entries}</ul>" if items else ""


def _table(heading: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """Two columns of names, then numbers."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"

    head, body = row("th", heading), "".join(row("td", cells) for cells in rows)
    return f'<table class="amounts {style}"><thead>{head}</thead><tbody>{body}</tbody></table>'
