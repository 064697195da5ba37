"""Each bar's governing check, with the numbers behind it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from trussdsl.codes.yielding import yield_stresses
from trussdsl.model.items import BarProperties, Model, Units
from trussdsl.pictures.response import Response
from trussdsl.pictures.scene import figures
from trussdsl.problem.capacities import FAULTS
from trussdsl.results.result import BarResult, Result

_INCH, _KSI = 0.0254, 6894757.293168361

CODE_NAMES = {"none": "no design code", "en1993": "EN 1993-1-1", "aisc360": "AISC 360-22 LRFD"}


class Measures:
    """Sections and stresses in the units of steel tables, from SI."""

    def __init__(self, units: Units) -> None:
        imperial = units.length.name in ("in", "ft", "yd")
        self._size, self._length = (_INCH, "in") if imperial else (0.01, "cm")
        self._stress, self._stress_name = (_KSI, "ksi") if imperial else (1e6, "MPa")
        self._force = units.force

    def area(self, value: float) -> str:
        return f"{figures(value / self._size**2)} {self._length}²"

    def inertia(self, value: float) -> str:
        return f"{figures(value / self._size**4)} {self._length}⁴"

    def stress(self, value: float) -> str:
        return f"{figures(value / self._stress)} {self._stress_name}"

    def force(self, value: float) -> str:
        return f"{figures(value / self._force.size)} {self._force.name}"


class _Check(NamedTuple):
    pushed: bool
    buckles: bool
    capacity: float


def workings(model: Model, result: Result, response: Response) -> Iterator[tuple[float, str]]:
    """For each bar, its capacity against the governing force, and where that comes from."""
    show = Measures(model.units)
    for_strength = any(scenario.strength for scenario in model.scenarios)
    blocks = {id(bar.properties): bar.properties for bar in model.bars}
    stresses = {key: yield_stresses(properties) for key, properties in blocks.items()}
    places = {
        key: {section.name: k for k, section in enumerate(properties.catalogue.sections)}
        for key, properties in blocks.items()
    }
    for index, (bar, found) in enumerate(zip(model.bars, result.bars, strict=True)):
        properties, key = bar.properties, id(bar.properties)
        pushed = bool(response.demands[index] < 0)
        capacity = float((response.compression if pushed else response.tension)[index])
        check = _Check(pushed, pushed and bool(response.buckles[index]), capacity)
        by_section = stresses[key].compression if pushed else stresses[key].tension
        area, ratio = found.area * model.units.length.size**2, properties.catalogue.inertia_ratio
        if not for_strength:
            parts = [f"A = {show.area(area)}"]
        elif found.section is not None:
            place = places[key][found.section]
            stress, inertia = by_section[place], properties.catalogue.sections[place].inertia
            parts = _capacity(model.units, properties, found, check, stress, inertia)
        elif pushed and response.tabulated[index]:
            parts = [f"A = {show.area(area)}, credited with the nearest section that is no heavier"]
        elif ratio is not None and by_section.min() == by_section.max():
            parts = _capacity(model.units, properties, found, check, by_section[0], ratio * area**2)
        else:
            force = capacity * model.units.force.size
            parts = [f"A·f = {show.area(area)} × {show.stress(force / area)} = {show.force(force)}"]
        remarks = _remarks(found, properties, response.bases.get(index))
        yield capacity, "; ".join([*parts, *remarks])


def _remarks(bar: BarResult, properties: BarProperties, basis: str | None) -> Iterator[str]:
    if basis:
        yield f"force by {basis}"
    elif properties.max_utilisation != 1:  # which a basis says itself
        yield f"utilisation at most {properties.max_utilisation:g}"
    if bar.with_bracing is not None and bar.with_bracing >= bar.utilisation + 0.0005:
        yield f"utilisation {bar.with_bracing:.3f} with the force of bracing"
    if bar.governs in FAULTS:
        yield f"its {bar.governs} is {bar.utilisation:.3f} times the limit"


def _capacity(
    units: Units,
    properties: BarProperties,
    bar: BarResult,
    check: _Check,
    stress: float,
    inertia: float,
) -> list[str]:
    show, area = Measures(units), bar.area * units.length.size**2
    pushed, buckles, capacity = check
    parts = [f"A·fy = {show.area(area)} × {show.stress(stress)} = {show.force(area * stress)}"]
    if pushed and properties.buckling != "none":
        modulus, length = properties.material.modulus, properties.length_factor * bar.length
        euler = math.pi**2 * modulus * inertia / (length * units.length.size) ** 2
        parts.append(
            f"Euler load π²EI/(KL)² = π² × {show.stress(modulus)} × {show.inertia(inertia)} / "
            f"({figures(length)} {units.length.name})² = {show.force(euler)}"
        )
    share = capacity * units.force.size / (area * stress)
    if properties.code == "en1993":
        factor = properties.gamma_m1 if buckles else properties.gamma_m0
        reduction = f"{'χ·' * buckles}Aeff/A = {share * factor:.3f}, " * pushed
        parts.append(f"{CODE_NAMES['en1993']}: {reduction}γM{int(buckles)} = {factor:g}")
    elif properties.code == "aisc360":
        reduction = f"Fn·Ae/(Fy·A) = {share / 0.9:.3f}, " * pushed
        parts.append(f"{CODE_NAMES['aisc360']}: {reduction}φ = 0.90")
    return parts
