"""Materials and sections that do not exist."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.diagnostics import Diagnostic, warning
from trussdsl.model.items import Catalogue, Material, Model
from trussdsl.review.wording import figure, likewise

# Inertia over area squared. A solid round has 0.08, and a tube whose wall is D/500 has 20.
_LEAST_SPREAD, _MOST_SPREAD = 1e-3, 100.0
_LEAST_AREA, _MOST_AREA = 1e-7, 0.5  # m²


def review_properties(model: Model) -> Iterator[Diagnostic]:
    used = {id(bar.properties): bar.properties for bar in model.bars}.values()
    for material in dict.fromkeys(properties.material for properties in used):
        yield from _material(material)
    buckling = {id(each.catalogue) for each in used if each.buckling != "none"}
    for key, catalogue in {id(each.catalogue): each.catalogue for each in used}.items():
        if found := _areas(catalogue) or (key in buckling and _inertias(catalogue)):
            yield found


def _material(material: Material) -> Iterator[Diagnostic]:
    strength = max(material.tension, material.compression)  # a cable has next to none of one
    ranges = (  # from balsa and plastics to diamond, osmium and carbon fibre
        ("modulus", material.modulus / 1e9, 0.5, 1300, "GPa", "210"),
        ("density", material.density, 80, 23_000, "kg/m^3", "7850"),
        ("strength", strength / 1e6, 1, 7000, "MPa", "355"),
    )
    for what, value, least, most, unit, steel in ranges:
        if not least <= value <= most:
            yield warning(
                "material",
                f"material {material.name} has a {what} of {figure(value)} {unit}, "
                f"and real ones have {least:,} to {most:,}",
                material.span,
                f"write the number with its unit; for a steel, {steel} {unit}",
            )


def _areas(catalogue: Catalogue) -> Diagnostic | None:
    smallest, largest = catalogue.sections[0].area, catalogue.sections[-1].area
    if smallest > _MOST_AREA:
        fact = f"smallest section of catalogue {catalogue.name} has {figure(smallest)} m^2"
    elif largest < _LEAST_AREA:
        fact = f"largest section of catalogue {catalogue.name} has {figure(largest * 1e6)} mm^2"
    else:
        return None
    hint = "write the areas with their unit, such as cm^2"
    return warning("section", f"even the {fact}", catalogue.span, hint)


def _inertias(catalogue: Catalogue) -> Diagnostic | None:
    odd = [
        section
        for section in catalogue.sections
        if section.inertia > 0
        and not _LEAST_SPREAD <= section.inertia / section.area**2 <= _MOST_SPREAD
    ]
    if not odd:
        return None
    spread = odd[0].inertia / odd[0].area ** 2
    return warning(
        "section",
        f"section '{odd[0].name}' of catalogue {catalogue.name} has an inertia of {figure(spread)} "
        "times its area squared, which no real section has"
        + likewise([section.name for section in odd[1:4]], len(odd), "section"),
        catalogue.span,
        "a solid round has 0.08, and common tubes 0.2 to 3: check the units of area and inertia",
    )
