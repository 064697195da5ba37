"""`trussdsl sections`: list and search the built-in sections and grades."""

from __future__ import annotations

import difflib
import math
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from fnmatch import fnmatchcase
from typing import Any

from trussdsl.diagnostics import printable
from trussdsl.model.items import Section
from trussdsl.model.units import UNITS
from trussdsl.results.columns import table
from trussdsl.results.result import FORMAT, json_text
from trussdsl.stock.families import (
    FamilyInfo,
    families,
    family_info,
    family_of,
    family_sections,
    find_section,
    lookup_key,
    section_names,
)
from trussdsl.stock.grades import Grade, grade, grades

_STEEL_DENSITY = 7850.0
_US_NOTE = "Properties and mass are for the design wall, 0.93 t; as sold, about 7% heavier."
_JSON_UNITS = {"length": "m", "force": "N", "mass": "kg"}

_Found = dict[FamilyInfo, Sequence[Section]]


def run(options: Namespace) -> int:
    query = " ".join(options.query).strip()
    if not query:
        _show(options, *_overview())
        return 0
    if named := [g for g in grades() if g.material is grade(query)]:
        _show(options, {"grades": list(map(_grade_record, named))}, _grade_lines(named))
        return 0
    if found := _search(query):
        records = [_section_record(info, s) for info, sections in found.items() for s in sections]
        lines = [line for entry in found.items() for line in ("", *_section_lines(*entry))]
        _show(options, {"sections": records}, lines[1:])
        return 0
    similar = _similar(query)
    hint = f"did you mean {' or '.join(similar)}?" if similar else "`trussdsl sections` lists them"
    print(printable(f"No family or section matches `{query}`; {hint}"), file=sys.stderr)
    _show(options, {"sections": [], "suggestions": similar}, [])
    return 1


def _search(query: str) -> _Found:
    if named := family_info(query):
        return {named: family_sections(named)}
    key, words = lookup_key(query), [lookup_key(word) for word in query.split()]
    if (section := find_section(query)) and (owner := family_of(section)):
        return {owner: [section]}
    everything = [(info, s) for info in families() for s in family_sections(info)]
    # The narrowest reading that finds something wins: "L 50x50x5" is not also every "...50x50x5".
    matches = (
        [(info, s) for info, s in everything if fnmatchcase(lookup_key(s.name), key)]
        or [(info, s) for info, s in everything if fnmatchcase(lookup_key(s.name), f"{key}*")]
        or [(info, s) for info, s in everything if all(_has(info, s, word) for word in words)]
    )
    return {info: [s for owner, s in matches if owner == info] for info in dict(matches)}


def _has(info: FamilyInfo, section: Section, word: str) -> bool:
    if word in lookup_key(info.name) and (len(word) > 4 or not word.isdigit()):
        return True
    return fnmatchcase(lookup_key(section.name), f"*{word}*")


def _similar(query: str) -> list[str]:
    names = [info.name for info in families()] + [entry.material.name for entry in grades()]
    names += [name for info in families() for name in section_names(info)]
    by_key = {lookup_key(name): name for name in names}
    return [by_key[key] for key in difflib.get_close_matches(lookup_key(query), by_key)]


def _overview() -> tuple[dict[str, Any], list[str]]:
    rows = [("Family", "Sizes", "Lightest", "Heaviest", "Description")]
    records = []
    for info in families():
        sections = family_sections(info)
        count = len(sections)
        rows.append((info.name, str(count), sections[0].name, sections[-1].name, info.description))
        records.append({"name": info.name, "description": info.description, "count": count})
    record = {"families": records, "grades": list(map(_grade_record, grades()))}
    return record, [*table(rows, right=(1,)), "", *_grade_lines(grades())]


def _grade_record(entry: Grade) -> dict[str, Any]:
    material = entry.material
    return {
        "name": material.name,
        "modulus": material.modulus,
        "density": material.density,
        "expansion": material.expansion,
        "by_thickness": [{"up_to": most, "yield": fy} for most, fy in material.by_thickness],
        "ultimate": material.ultimate,
        "source": entry.source,
    }


def _grade_lines(entries: Sequence[Grade]) -> list[str]:
    rows: list[tuple[str, ...]] = [("Grade", "Yield, by thickness", "E", "Tensile", "Source")]
    for material, source, metric in entries:
        length, stress = ("mm", "MPa") if metric else ("in", "ksi")
        ranges = [
            f"{fy / _size(stress):g} {stress} to {most / _size(length):g} {length}"
            for most, fy in material.by_thickness
        ]
        yields = ranges[0] if len(ranges) == 1 else f"{ranges[0]} ... {ranges[-1]}"
        figures = material.modulus, material.ultimate or 0
        stresses = (f"{figure / _size(stress):g} {stress}" for figure in figures)
        rows.append((material.name, yields, *stresses, source))
    return table(rows)


def _section_record(info: FamilyInfo, section: Section) -> dict[str, Any]:
    assert section.shape and section.profile
    return {
        "name": section.name,
        "family": info.name,
        "area": section.area,
        "inertia": section.inertia,
        "radius_of_gyration": math.sqrt(section.inertia / section.area),
        "mass_per_length": _STEEL_DENSITY * section.area,
        "strong_inertia": section.inertias[1],
        "strong_radius_of_gyration": math.sqrt(section.inertias[1] / section.area),
        "shape": asdict(section.shape),
        "profile": asdict(section.profile),
    }


def _section_lines(info: FamilyInfo, sections: Sequence[Section]) -> list[str]:
    length, mass, per = ("cm", "kg", "m") if info.metric else ("in", "lb", "ft")
    columns = {
        "area": (f"Area, {length}^2", _size(length) ** 2),
        "inertia": (f"Least I, {length}^4", _size(length) ** 4),
        "radius_of_gyration": (f"Least r, {length}", _size(length)),
        "mass_per_length": (f"Steel, {mass}/{per}", _size(mass) / _size(per)),
        "strong_inertia": (f"Greatest I, {length}^4", _size(length) ** 4),
        "strong_radius_of_gyration": (f"Greatest r, {length}", _size(length)),
    }
    rows = [("Section", *(heading for heading, _ in columns.values()))]
    for section in sections:
        record = _section_record(info, section)
        rows.append(
            (section.name, *(_figure(record[k] / size) for k, (_, size) in columns.items()))
        )
    lines = [f"{info.name}: {info.description}", *table(rows, right=(1, 2, 3, 4, 5, 6))]
    if any(section.shape and section.shape.reduced_wall for section in sections):
        lines.append(_US_NOTE)
    return [*lines, "", *_details(sections[0], info.metric)] if len(sections) == 1 else lines


def _details(section: Section, metric: bool) -> list[str]:
    shape, profile = section.shape, section.profile
    assert shape and profile
    small, unit = ("mm", "cm") if metric else ("in", "in")
    sizes = [
        f"{part} {getattr(shape, part) / _size(small):.4g}"
        for part in ("height", "width", "thickness", "flange", "radius", "gap")
        if getattr(shape, part)
    ]
    rows = [("", "x", "y")]
    for label, power, values in (
        ("Inertia about", 4, profile.inertias),
        ("Elastic modulus about", 3, profile.elastic),
        ("Plastic modulus about", 3, profile.plastic),
        ("Back to centroid along", 1, profile.centroid),
        ("Centroid to shear centre along", 1, profile.shear_centre),
        ("Torsion constant", 4, (profile.torsion, 0.0)),
        ("Warping constant", 6, (profile.warping, 0.0)),
        ("Perimeter", 1, (profile.perimeter, 0.0)),
    ):
        x, y = (_figure(value / _size(unit) ** power) if value else "" for value in values)
        if x or y:
            rows.append((f"{label}, {unit}^{power}".removesuffix("^1"), x, y))
    heading = f"Sizes, {small}: {', '.join(sizes)}. x runs along the width, y along the height."
    return [heading, *table(rows, right=(1, 2))]


def _size(unit: str) -> float:
    return float(UNITS[unit].size)


def _figure(value: float) -> str:
    """At least three significant digits, and no exponent."""
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"


def _show(options: Namespace, record: dict[str, Any], lines: list[str]) -> None:
    if options.json:
        sys.stdout.write(json_text({"format": FORMAT, "units": _JSON_UNITS, **record}))
    else:
        sys.stdout.writelines(f"{line}\n" for line in lines)
