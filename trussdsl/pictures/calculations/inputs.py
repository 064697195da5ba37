"""The model as it was analysed: materials, sections, supports, nodes and bars."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence

from trussdsl.codes.yielding import yield_stresses
from trussdsl.model.items import AXES, BarProperties, Material, Model, Section, Support
from trussdsl.model.queries import length_of
from trussdsl.pictures.calculations.document import (
    Block,
    Heading,
    Paragraph,
    Source,
    abreast,
    listing,
)
from trussdsl.pictures.calculations.settings import buckling_lengths, described
from trussdsl.pictures.measures import Measures
from trussdsl.pictures.response import Judged
from trussdsl.pictures.scene import figures, masses_of
from trussdsl.pictures.sheet import shortened
from trussdsl.results.result import Result

_MOST_FILES, _MOST_LINES, _LONGEST_LINE = 20, 400, 400


def data(model: Model, result: Result) -> Iterator[Block]:
    yield Heading("Materials, sections and supports", 1)
    yield Heading("Materials")
    yield from _materials(model)
    if sections := _sections_used(model, result):
        yield Heading("Sections used")
        yield from _sections(model, sections)
        yield from _profiles(model, [section for section, *_ in sections])
    yield Heading("How the bars are checked")
    rows = [(str(number), words) for words, number in _settings(model)[0].items()]
    yield from listing(
        ("Set", "Settings, for the bars that name this set in the appendix"), rows, "lw"
    )
    yield Heading("Supports")
    rows = [(model.nodes[one.node].name, _held(model, one)) for one in model.supports]
    yield from abreast(listing(("Node", "Held along"), rows, "ll"), 3)
    if model.braced is not None:
        names = ", ".join(model.nodes[node].name for node in model.braced)
        yield Paragraph(f"{names}, and at no other node.", lead="Held out of the plane at")


def appendix(model: Model, result: Result, judged: Judged | None) -> Iterator[Block]:
    length = model.units.length
    yield Heading("Appendix: nodes and bars", 1, "new")
    yield Heading(f"Nodes, in {length.name}")
    masses, axes = masses_of(model), AXES[: model.dimension]
    size = max(abs(x) for node in model.nodes for x in node.position) / length.size
    decimals = max(4 - math.floor(math.log10(size or 1.0)), 0)
    rows = [
        (
            node.name,
            *(f"{round(x / length.size, decimals) + 0.0:.{decimals}f}" for x in node.position),
            figures(masses[i]) if i in masses else "",
        )
        for i, node in enumerate(model.nodes)
    ]
    head = "Node", *axes, f"Mass, {model.units.mass.name}"
    yield from abreast(listing(head, rows, "l" + "r" * (len(axes) + 1)), 2 if masses else 3)
    yield Heading(f"Bars, in {length.name}")
    yield Paragraph("Weak and strong are the buckling lengths about those axes of the section.")
    sets = _settings(model)[1]
    buckling = list(buckling_lengths(judged)) if judged else [None] * len(model.bars)
    sizes = [bar.section or f"{figures(bar.area)} {length.name}²" for bar in result.bars]
    rows = [
        (
            bar.name,
            model.nodes[bar.start].name,
            model.nodes[bar.end].name,
            bar.group or "",
            sizes[i] if sizes else "",
            str(sets[i]),
            figures(length_of(model, i) / length.size),
            *(figures(x / length.size) if x else "" for x in buckling[i] or (0, 0)),
        )
        for i, bar in enumerate(model.bars)
    ]
    head = "Bar", "From", "To", "Group", "Section", "Set", "Length", "Weak", "Strong"
    yield from listing(head, rows, "lllllrrrr")


def source(model: Model) -> Iterator[Block]:
    """It alone has the expressions and the comments."""
    for number, each in enumerate(model.sources[:_MOST_FILES]):
        if number:
            yield Heading(f"Used file {os.path.basename(each.name)}")
        else:
            yield Heading("Appendix: the model's text", 1)
            yield Paragraph(
                "Parameters given from outside, as by --set, replace those written here. "
                "The tables above show what was analysed."
            )
        lines = each.text.strip().splitlines()
        yield Source([shortened(line, _LONGEST_LINE) for line in lines[:_MOST_LINES]])
        if len(lines) > _MOST_LINES:
            yield Paragraph(f"Left out: the last {len(lines) - _MOST_LINES:,} lines.", "note")
    if names := [os.path.basename(each.name) for each in model.sources[_MOST_FILES:]]:
        yield Paragraph(f"Left out: the used files {', '.join(names)}.", "note")


def _settings(model: Model) -> tuple[dict[str, int], list[int]]:
    """The different ways in which bars are checked, numbered; and each bar's."""
    blocks = {id(bar.properties): bar.properties for bar in model.bars}
    words = {key: described(model, properties) for key, properties in blocks.items()}
    numbers = {text: number for number, text in enumerate(dict.fromkeys(words.values()), 1)}
    return numbers, [numbers[words[id(bar.properties)]] for bar in model.bars]


def _materials(model: Model) -> Iterator[Block]:
    stress, (length, mass) = Measures(model.units).of_stress, (model.units.length, model.units.mass)

    def row(material: Material) -> Sequence[str]:
        lower = material.compression if material.compression != material.tension else None
        stresses = material.modulus, material.tension, lower, material.ultimate
        return (
            material.name,
            *(figures(value / stress.size) if value else "" for value in stresses),
            figures(material.density * length.size**3 / mass.size),
            figures(material.expansion) if material.expansion else "",
        )

    head = [
        "Material",
        *(f"{name}, {stress.name}" for name in ("E", "fy", "fy in compression", "fu")),
        f"Density, {mass.name}/{length.name}³",
        "Expansion, 1/K",
    ]
    materials = {id(bar.properties.material): bar.properties.material for bar in model.bars}
    yield from listing(head, [*dict.fromkeys(map(row, materials.values()))], "lrrrrrr")


def _sections_used(model: Model, result: Result) -> list[tuple[Section, str, float]]:
    """Each with its material, and the yield stress at its thickness."""
    chosen: dict[tuple[int, str], BarProperties] = {
        (id(bar.properties), found.section): bar.properties
        for bar, found in zip(model.bars, result.bars, strict=False)
        if found.section
    }
    used = {}
    for (_, name), properties in chosen.items():
        sections = properties.catalogue.sections
        place = next(k for k, section in enumerate(sections) if section.name == name)
        key = sections[place], properties.material.name
        if key not in used:
            used[key] = float(yield_stresses(properties).tension[place])
    return sorted(((*key, stress) for key, stress in used.items()), key=lambda row: row[0].area)


def _sections(model: Model, used: list[tuple[Section, str, float]]) -> Iterator[Block]:
    show = Measures(model.units)
    (unit, name), wall = (show.of_sections.size, show.of_sections.name), show.of_walls

    def row(section: Section, material: str, stress: float) -> Sequence[str]:
        shape = section.shape
        sizes = (shape.height, shape.width, shape.thickness, shape.flange) if shape else (0.0,) * 4
        return (
            section.name + " (cold-formed)" * bool(shape and shape.cold_formed),
            material,
            figures(stress / show.of_stress.size),
            *(figures(size / wall.size) if size else "" for size in sizes),
            figures(section.area / unit**2),
            *(figures(inertia / unit**4) for inertia in section.inertias),
            *(figures(math.sqrt(inertia / section.area) / unit) for inertia in section.inertias),
        )

    head = [
        "Section",
        "Material",
        f"fy, {show.of_stress.name}",
        *(f"{size}, {wall.name}" for size in ("h", "b", "t", "tf")),
        f"A, {name}²",
        *(f"I {axis}, {name}⁴" for axis in ("weak", "strong")),
        *(f"i {axis}, {name}" for axis in ("weak", "strong")),
    ]
    yield from listing(head, [row(*one) for one in used], "ll" + "r" * 10)
    if any(section.shape for section, *_ in used):
        note = "fy is for the section's thickness. t is the design wall, web or leg; tf a flange."
        if any(section.shape and section.shape.kind == "angle" for section, *_ in used):
            note += " An angle's strong axis is u, and its weak axis is v."
        yield Paragraph(note, "note")


def _profiles(model: Model, sections: list[Section]) -> Iterator[Block]:
    unit = Measures(model.units).of_sections
    powers = {"Ix": 4, "Iy": 4, "Wel,x": 3, "Wel,y": 3, "Wpl,x": 3, "Wpl,y": 3, "It": 4, "Iw": 6}
    powers |= {"x0": 1, "y0": 1}
    rows = []
    for section in dict.fromkeys(sections):
        if part := section.profile:
            values = *part.inertias, *part.elastic, *part.plastic, part.torsion, part.warping
            pairs = zip((*values, *part.shear_centre), powers.values(), strict=True)
            cells = (figures(value / unit.size**power) if value else "" for value, power in pairs)
            rows.append((section.name, *cells))
    raised = {1: "", 3: "³", 4: "⁴", 6: "⁶"}
    head = "Section", *(f"{name}, {unit.name}{raised[power]}" for name, power in powers.items())
    yield from listing(head, rows, "l" + "r" * len(powers))
    if rows:
        yield Paragraph("x runs along b, and y along h. x0 and y0 place the shear centre.", "note")


def _held(model: Model, support: Support) -> str:
    ways = [AXES[axis] for axis in support.axes]
    if support.normal is not None:
        ways.append(f"({'; '.join(map(figures, support.normal))})")
    if support.spring is None:
        return ", ".join(ways)
    force, length = model.units.force, model.units.length
    stiffness = figures(support.spring * length.size / force.size)
    return f"{', '.join(ways)}, by a spring of {stiffness} {force.name}/{length.name}"
