"""Densities, masses and gravity of decks in consistent units.

Their unit of mass is the one that the unit of force accelerates by one length/s².
"""

from __future__ import annotations

from collections.abc import Mapping

from trussdsl.diagnostics import Span, input_error
from trussdsl.exchange.outline import WEIGHT_CASE, Gap, Outline, number_text
from trussdsl.model.items import Vector
from trussdsl.model.units import FORCE, LENGTH

_GRAVITY = 9.80665  # m/s²
_DENSEST, _LIGHTEST = 23_000, 10  # kg/m³: beyond osmium, and foam

Terms = list[tuple[float, str]]


def density_entry(outline: Outline, density: float, origin: str) -> dict[str, str]:
    """What a material's block says of it."""
    if density <= 0 or not _has_units(outline):
        if density:
            outline.dropped.append(f"{origin}, which needs --units and a positive value")
        return {}
    metres = float(outline.units[LENGTH].size)
    density *= _kilograms(outline) / metres**3
    reading = f"{origin}, read in consistent units, is {density:.10g} kg/m^3"
    if density > _DENSEST:
        doubt = "no material is so dense. It may be a weight density, or in other units"
        as_weight = f"if it is a weight density: density = {density * metres / _GRAVITY:.4g} kg/m^3"
        outline.gaps.append(Gap(f"{reading}: {doubt}", as_weight))
    elif density < _LIGHTEST:
        outline.gaps.append(Gap(f"{reading}: no material is so light. Check the units"))
    else:
        outline.notes.append(reading)
    return {"density": f"{density:.10g} kg/m^3"}


def add_mass(outline: Outline, node: str, mass: float, span: Span) -> None:
    if node not in outline.nodes:
        raise input_error(f"unknown node `{node}`", span)
    if mass > 0 and _has_units(outline):
        outline.masses[node] = outline.masses.get(node, 0.0) + mass * _kilograms(outline)
    elif mass:
        what = f"the mass of {number_text(mass)} at node {node}"
        outline.gaps.append(Gap(f"{what} needs --units and a positive value: add it"))


def add_weights(
    outline: Outline, case: str, acceleration: Vector, masses: Mapping[str, float], span: Span
) -> None:
    """The language's masses only vibrate, so their weights become loads."""
    for node, mass in masses.items():
        outline.add_load(case, node, tuple(mass * part for part in acceleration), span)


def self_weight(outline: Outline, acceleration: Vector, origin: str) -> Terms:
    """The multiple of `selfweight` that stands for an acceleration of every bar."""
    largest = max(map(abs, acceleration))
    axes = [axis for axis, part in enumerate(acceleration) if abs(part) > 1e-9 * largest]
    if not axes:
        return []
    what = f"{origin} accelerates the bars by ({', '.join(map(number_text, acceleration))})"
    if LENGTH not in outline.units:
        outline.gaps.append(Gap(f"{what}, which needs --units: add their weight"))
        return []
    if len(axes) > 1 or outline.up not in (None, axes[0]):
        why = "but `selfweight` acts along one axis in all scenarios"
        outline.gaps.append(Gap(f"{what}, {why}: add loads that stand for it"))
        return []
    outline.up = axes[0]
    outline.cases.setdefault(WEIGHT_CASE, [])
    factor = -acceleration[axes[0]] * float(outline.units[LENGTH].size) / _GRAVITY
    if not 0.99 < factor < 1.01:
        outline.notes.append(f"{what}, which is {factor:.4g} times `selfweight`")
    return [(float(f"{factor:.10g}"), WEIGHT_CASE)]


def _has_units(outline: Outline) -> bool:
    return {LENGTH, FORCE} <= outline.units.keys()


def _kilograms(outline: Outline) -> float:
    return float(outline.units[FORCE].size / outline.units[LENGTH].size)
