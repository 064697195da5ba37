"""Values, sections and materials as lines of text, with their units."""

from __future__ import annotations

import math
from collections.abc import Sequence

from trussdsl.language.values.quantities import Quantity, UnitSystem
from trussdsl.model.items import Material, Section, Vector
from trussdsl.model.units import ANGLE, UNITS

_MOST_ROWS = 8
_STEEL_DENSITY = 7850.0


def quantity(value: Quantity, system: UnitSystem) -> str:
    number = math.degrees(value.magnitude) if value.dimension == ANGLE else value.magnitude
    return f"{_number(number)} {system.name_of(value.dimension)}".rstrip()


def position(vector: Vector, system: UnitSystem) -> str:
    unit = system.units.length
    return f"({', '.join(_number(each / unit.size) for each in vector)}) {unit.name}"


def abridged(rows: Sequence[str]) -> list[str]:
    if len(rows) <= _MOST_ROWS:
        return list(rows)
    return [*rows[: _MOST_ROWS - 2], f"... {len(rows) - _MOST_ROWS + 1:,} more", rows[-1]]


def is_metric(system: UnitSystem | None) -> bool:
    return system is None or system.units.length.name not in ("in", "ft")


def section_lines(section: Section, metric: bool) -> list[str]:
    length, small, mass, per = ("cm", "mm", "kg", "m") if metric else ("in", "in", "lb", "ft")
    weak, strong = section.inertias
    rows = [("area", _in(section.area, length, 2))]
    for axis, inertia in [("", weak)] if weak == strong else [("least ", weak), ("most ", strong)]:
        rows.append((f"{axis}inertia", _in(inertia, length, 4)))
        radius = math.sqrt(inertia / section.area)
        rows.append((f"{axis}radius of gyration", _in(radius, length)))
    if section.shape:
        rows.append(("thickness", _in(section.shape.thickness, small)))
    rows.append(("mass in steel", f"{_in(_STEEL_DENSITY * section.area * _size(per), mass)}/{per}"))
    return [section.name, *_table(rows)]


def stock_lines(sections: Sequence[Section], metric: bool) -> list[str]:
    length = "cm" if metric else "in"
    rows = _table([(section.name, _in(section.area, length, 2)) for section in sections])
    return [f"{len(sections):,} section{'s' * (len(sections) != 1)}", *abridged(rows)]


def material_lines(material: Material, metric: bool) -> list[str]:
    stress, small, mass, length = ("MPa", "mm", "kg", "m") if metric else ("ksi", "in", "lb", "ft")
    density = f"{_in(material.density * _size(length) ** 3, mass)}/{length}^3"
    rows = [("E", _in(material.modulus, stress)), ("density", density)]
    rows += [
        (f"yield, up to {_in(most, small)}", _in(strength, stress))
        for most, strength in material.by_thickness
    ]
    if not material.by_thickness or material.tension != material.compression:
        rows.append(("tension", _in(material.tension, stress)))
        rows.append(("compression", _in(material.compression, stress)))
    if material.ultimate:
        rows.append(("ultimate", _in(material.ultimate, stress)))
    return [material.name, *_table(rows)]


def _table(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max((len(label) for label, _ in rows), default=0)
    return [f"{label:{width}}  {figure}" for label, figure in rows]


def _in(value: float, unit: str, power: int = 1) -> str:
    rounded = float(f"{value / _size(unit) ** power:.4g}")
    return f"{_number(rounded)} {unit}" + (f"^{power}" if power != 1 else "")


def _number(value: float) -> str:
    return f"{value + 0.0:.7g}"


def _size(unit: str) -> float:
    return float(UNITS[unit].size)
