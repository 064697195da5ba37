"""Built-in grades. Their stresses are specified minimum yields, with no safety factor."""

from __future__ import annotations

from typing import NamedTuple

from trussdsl.model.items import Material
from trussdsl.model.units import UNITS
from trussdsl.stock.families import lookup_key

_KSI = float(UNITS["ksi"].size)
_INCH = float(UNITS["in"].size)
_EN_THICKNESSES = (0.016, 0.040, 0.063, 0.080, 0.100, 0.150)

PIPE_YIELD = 35 * _KSI


class Grade(NamedTuple):
    material: Material
    source: str
    metric: bool = True


def grades() -> tuple[Grade, ...]:
    return _GRADES


def grade_names() -> tuple[str, ...]:
    return tuple(entry.material.name for entry in _GRADES)


def grade(name: str) -> Material | None:
    key = lookup_key(name)
    return next((g.material for g in _GRADES if lookup_key(g.material.name) == key), None)


def _material(
    name: str, modulus: float, density: float, expansion: float, *ranges: tuple[float, float]
) -> Material:
    thinnest = ranges[0][1]
    return Material(name, modulus, density, thinnest, thinnest, expansion, ranges, name)


def _european_steel(name: str, *megapascals: int) -> Grade:
    ranges = zip(_EN_THICKNESSES, (stress * 1e6 for stress in megapascals), strict=True)
    material = _material(name, 210e9, 7850.0, 12e-6, *ranges)
    return Grade(material, "EN 10025-2:2004 Table 7; E and expansion from EN 1993-1-1, 3.2.6")


_GRADES = (
    _european_steel("S235", 235, 225, 215, 215, 215, 195),
    _european_steel("S275", 275, 265, 255, 245, 235, 225),
    _european_steel("S355", 355, 345, 335, 325, 315, 295),
    Grade(
        # Rectangular tubes have 50 ksi, as round ones do in recent editions: 46 holds for all.
        _material("A500", 29_000 * _KSI, 7850.0, 11.7e-6, (0.875 * _INCH, 46 * _KSI)),
        "ASTM A500 Grade C, the lowest yield of any shape or edition; E from AISC 360",
        metric=False,
    ),
    Grade(
        _material("A53", 29_000 * _KSI, 7850.0, 11.7e-6, (1 * _INCH, PIPE_YIELD)),
        "ASTM A53 Grade B, the steel of US pipe; E from AISC 360",
        metric=False,
    ),
    Grade(
        _material("6061-T6", 70e9, 2700.0, 23e-6, (0.025, 240e6)),
        "EN 1999-1-1:2007 Table 3.2b and 3.2.5: 0.2% proof stress, extruded, not welded",
    ),
)
