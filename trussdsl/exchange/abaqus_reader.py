"""Reads the truss elements of an Abaqus or CalculiX deck, and names all that it leaves."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from trussdsl.diagnostics import input_error
from trussdsl.exchange.abaqus_keywords import Keyword, split_keywords
from trussdsl.exchange.abaqus_mesh import BAR_TYPES, Allowance, Mesh, placement
from trussdsl.exchange.abaqus_steps import Steps
from trussdsl.exchange.consistent import add_mass, density_entry
from trussdsl.exchange.outline import Gap, KnownUnits, Member, Outline, number_text

# What is understood of each keyword: its options, and how many values a row has, if not any number.
_READ: dict[str, tuple[str, int | None]] = {
    "NODE": ("NSET INPUT SYSTEM=R", 7),
    "ELEMENT": ("TYPE ELSET INPUT", None),
    "NSET": ("NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED", None),
    "ELSET": ("ELSET GENERATE INSTANCE INTERNAL UNSORTED", None),
    "PART": ("NAME", 0),
    "ASSEMBLY": ("NAME", 0),
    "INSTANCE": ("NAME PART", 7),
    "SOLIDSECTION": ("ELSET MATERIAL ORIENTATION CONTROLS", 1),
    "MASS": ("ELSET ALPHA COMPOSITE TYPE=ISOTROPIC", 1),
    "MATERIAL": ("NAME", 0),
    "ELASTIC": ("TYPE=ISO TYPE=ISOTROPIC", 3),
    "DENSITY": ("", 2),
    "EXPANSION": ("ZERO TYPE=ISO", 2),
    "PLASTIC": ("HARDENING", 3),
    "STEP": ("NAME PERTURBATION INC INCF AMPLITUDE UNSYMM SOLVER EXTRAPOLATION NLGEOM=NO", None),
    "STATIC": ("SOLVER DIRECT", None),
    "LOADCASE": ("NAME", 0),
    "BOUNDARY": ("OP=NEW OP=MOD TYPE=DISPLACEMENT", 4),
    "CLOAD": ("OP=NEW OP=MOD", 3),
    "DLOAD": ("OP=NEW OP=MOD", 6),
    "PARAMETER": ("", None),
}
_READ |= {f"END{name}": ("", 0) for name in ("PART", "ASSEMBLY", "INSTANCE", "STEP", "LOADCASE")}
_MATERIAL_DATA = ("ELASTIC", "DENSITY", "EXPANSION", "PLASTIC")
_WITHOUT_EFFECT = {"NODE": (4, "the normals of nodes"), "ELASTIC": (1, "Poisson's ratio")}
_HARMLESS = re.compile(
    r"HEADING|RESTART|MONITOR|CONTROLS|FILEFORMAT|SYSTEM|SURFACE|ORIENTATION|AMPLITUDE|TIMEPOINTS"
    r"|FREQUENCY|BUCKLE|DAMPING|CONDUCTIVITY|SPECIFICHEAT|MATRIXGENERATE|.*(PRINT|FILE|OUTPUT)"
)
_MOVING = ("SYSTEM", "TRANSFORM", "NMAP", "NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY")


def read_input_file(path: Path, title: str, units: KnownUnits) -> Outline:
    outline = Outline(title, dict(units))
    keywords = split_keywords(path)
    _account_for(keywords, outline)
    mesh = _assembled(keywords)
    names = _short_names(mesh.nodes)
    for key, position in mesh.nodes.items():
        outline.add_node(names[key], position, None)
    for element in mesh.elements.values():
        if element.kind in (*BAR_TYPES, "MASS"):
            for node in (node for node in element.nodes if node not in names):
                raise input_error(f"unknown node `{node}`", element.span)
    _add_bars(mesh, names, _materials(keywords), outline)
    Steps(mesh, names, _add_masses(mesh, names, outline), outline).read(keywords)
    outline.gaps = list(dict.fromkeys(outline.gaps))
    return outline


def _account_for(keywords: list[Keyword], outline: Outline) -> None:
    unread: Counter[str] = Counter()
    for keyword in keywords:
        is_curved = keyword.name == "NODE" and keyword.option("SYSTEM") not in ("", "R")
        if is_curved or (keyword.name in _MOVING and keyword.rows):
            hint = "list every node and element, in the global rectangular axes"
            raise input_error(f"this {keyword.written} is not read", keyword.span, hint)
        if keyword.name not in _READ:
            unread[keyword.written] += 1
            continue
        if keyword.name in _WITHOUT_EFFECT:
            place, what = _WITHOUT_EFFECT[keyword.name]
            if what not in outline.dropped and any(row.text(place) for row in keyword.rows):
                outline.dropped.append(what)
        options, width = _READ[keyword.name]
        for name, value in keyword.options.items():
            if not {name, f"{name}={value.upper()}"} & set(options.split()):
                what = f"{keyword.written}, {name}{'=' * bool(value)}{value}"
                outline.gaps.append(Gap(f"{what} is not carried over: check what it changes"))
        most_rows = {"INSTANCE": 2, "SOLIDSECTION": 1, "MASS": 1}.get(keyword.name)
        surplus = keyword.rows[most_rows:] if most_rows else []
        surplus += [row for row in keyword.rows if width is not None and len(row.fields) > width]
        if surplus:
            message = f"{keyword.written} has more values than are read: check what they change"
            outline.gaps.append(Gap(message))
    for written, count in unread.items():
        outline.dropped.append(f"{count} × {written}")
        if not _HARMLESS.fullmatch(written[1:].replace(" ", "")):
            message = f"{count} × {written} could not be read: add what they stand for"
            outline.gaps.append(Gap(message))


def _assembled(keywords: list[Keyword]) -> Mesh:
    whole = current = Mesh(Allowance())
    parts: dict[str, Mesh] = {}
    placed: set[str] = set()
    opening: Keyword | None = None
    sections: list[Keyword] = []  # may come before their sets
    outer_sections: list[Keyword] = []
    for keyword in keywords:
        if keyword.name in ("PART", "INSTANCE"):
            if opening:
                break
            opening, current, sections = keyword, Mesh(whole.allowance), []
            name = keyword.required("NAME")
            if name in (parts if keyword.name == "PART" else placed):
                raise input_error(f"`{name}` is defined twice", keyword.span)
            if keyword.name == "PART":
                parts[name] = current
            elif part := parts.get(keyword.required("PART")):
                placed.add(name)
                current.take(part, "", lambda point: point, keyword.span)
            else:
                raise input_error(f"there is no part `{keyword.option('PART')}`", keyword.span)
        elif opening and keyword.name == f"END{opening.name}":
            for section in sections:
                current.assign(section)
            if opening.name == "INSTANCE":
                whole.take(current, f"{opening.option('NAME')}.", placement(opening), opening.span)
            opening, current = None, whole
        elif keyword.name in ("SOLIDSECTION", "MASS"):
            (sections if opening else outer_sections).append(keyword)
        else:
            current.read(keyword)
    if opening:
        raise input_error(f"this {opening.written} has no end", opening.span)
    for section in outer_sections:
        whole.assign(section)
    return whole


def _short_names(keys: Iterable[str]) -> dict[str, str]:
    """Plain numbers, if all come from one instance."""
    split = {key: key.rpartition(".") for key in keys}
    is_one = len({instance for instance, _, _ in split.values()}) == 1
    return {key: split[key][2] if is_one else re.sub(r"\W", "_", key) for key in split}


def _materials(keywords: list[Keyword]) -> dict[str, dict[str, Keyword]]:
    materials: dict[str, dict[str, Keyword]] = {}
    current: dict[str, Keyword] | None = None
    for keyword in keywords:
        if keyword.name == "MATERIAL":
            current = {"MATERIAL": keyword}
            if materials.setdefault(keyword.required("NAME"), current) is not current:
                raise input_error("this material is defined twice", keyword.span)
        elif keyword.name in _MATERIAL_DATA:
            if current is None or keyword.name in current:
                raise input_error(f"this {keyword.written} needs its own *MATERIAL", keyword.span)
            current[keyword.name] = keyword
    return materials


def _material(data: dict[str, Keyword], outline: Outline) -> dict[str, str]:
    name = data["MATERIAL"].options["NAME"]
    first = {key: data[key].first_row().real(0) for key in _MATERIAL_DATA if key in data}
    for key in (key for key in first if key != "PLASTIC" and len(data[key].rows) > 1):
        outline.gaps.append(Gap(f"*{key} of {name} has several rows: check that the first applies"))
    sources = {"E": "ELASTIC", "tension": "PLASTIC", "compression": "PLASTIC"}
    sources["expansion"] = "EXPANSION"
    values = {ours: number_text(first[k]) for ours, k in sources.items() if first.get(k, 0) > 0}
    if "tension" in values:
        outline.notes.append(f"{name} is allowed the first yield stress of its *PLASTIC, no more")
    density = first.get("DENSITY", 0.0)
    return values | density_entry(outline, density, f"*DENSITY = {density:g} of {name}")


def _add_bars(
    mesh: Mesh, names: dict[str, str], materials: dict[str, dict[str, Keyword]], outline: Outline
) -> None:
    bars = {key: element for key, element in mesh.elements.items() if element.kind in BAR_TYPES}
    others = Counter(e.kind for e in mesh.elements.values() if e.kind not in (*BAR_TYPES, "MASS"))
    if others and not bars:
        hint = "bars are elements of type T2D2 or T3D2"
        raise input_error(f"found no bars, only elements of type {', '.join(others)}", hint=hint)
    for kind, count in others.items():
        outline.dropped.append(f"{count} × element {kind}")
        outline.gaps.append(Gap(f"{count} × element {kind} not read: add what they stand for"))
    for key, label in _short_names(bars).items():
        element, section = bars[key], mesh.sections.get(key)
        material = area = None
        if section and section.name == "SOLIDSECTION":
            if not (data := materials.get(section.required("MATERIAL"))):
                raise input_error(
                    f"there is no material {section.option('MATERIAL')}", section.span
                )
            material = data["MATERIAL"].options["NAME"]
            if material not in outline.materials:
                outline.materials[material] = _material(data, outline)
            if not section.first_row().text(0):
                outline.gaps.append(Gap("a *SOLID SECTION has no area, so it is 1: check that"))
            if (area := section.first_row().real(0, 1.0)) <= 0:
                raise input_error("the area must be positive", section.first_row().span)
        elif mesh.sections:
            outline.gaps.append(Gap("some bars have no *SOLID SECTION: give them a catalogue"))
        if element.kind.startswith("T2") and any(mesh.nodes[node][2] for node in element.nodes):
            outline.gaps.append(Gap("plane elements have nodes with a z: check the coordinates"))
        start, end = (names[node] for node in element.nodes)
        outline.add_member(Member(label, start, end, None, material, area), element.span)


def _add_masses(mesh: Mesh, names: dict[str, str], outline: Outline) -> dict[str, float]:
    masses = {}
    for key, element in mesh.elements.items():
        if element.kind == "MASS":
            section = mesh.sections.get(key)
            if not section or section.name != "MASS":
                raise input_error("this element has no *MASS", element.span)
            masses[key] = section.first_row().real(0)
            add_mass(outline, names[element.nodes[0]], masses[key], element.span)
    return masses
