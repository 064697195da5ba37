"""Axial design strength by ANSI/AISC 360-22, LRFD."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes.elastic import critical_stresses
from trussdsl.codes.notices import about_sections
from trussdsl.codes.resistances import Resistances
from trussdsl.codes.steel import require_steel
from trussdsl.codes.walls import Walls, walls_of
from trussdsl.codes.yielding import Stresses
from trussdsl.model.items import BarProperties

_PHI = 0.90  # for tensile yielding (D2) and for compression (E1)


def resistances(properties: BarProperties, lengths: Floats, stresses: Stresses) -> Resistances:
    require_steel(properties)
    sections, yield_stress = properties.catalogue.sections, stresses.compression
    area, walls = np.array([section.area for section in sections]), walls_of(sections)
    yield_strain = yield_stress / properties.material.modulus
    wall_ratio = walls.is_chs * walls.slenderness[0] * yield_strain / 0.45  # where E7.2 ends
    twisting = walls.is_angle & (walls.slenderness[0] * np.sqrt(yield_strain) > 0.71)  # E4
    # One curve serves both axes, so the lower elastic stress governs.
    yield_over_elastic = yield_stress / critical_stresses(properties, lengths, twisting).min(axis=0)
    stress_share = np.where(  # Fn/Fy by (E3-2) and (E3-3)
        yield_over_elastic <= 2.25,
        0.658**yield_over_elastic,
        0.877 / np.maximum(yield_over_elastic, 2.25),
    )
    effective = _effective_share(walls, yield_strain, stress_share)
    slender = _effective_share(walls, yield_strain, np.ones(len(sections))) < 1
    notices = ["AISC 360-22 LRFD: tensile yielding (D2a) and compression (E1), with phi = 0.90"]
    if properties.buckling != "none":
        notices.append("AISC 360-22 LRFD: flexural buckling (E3)")
        if twisting.any():
            notices.append("AISC 360-22 LRFD: flexural-torsional buckling of thin angles (E4)")
    for concerned, fate in (
        (wall_ratio > 1, "left out as round tubes with D/t over 0.45 E/Fy"),
        (slender & (wall_ratio <= 1), "slender, reduced to the effective area in compression (E7)"),
    ):
        notices += about_sections(properties, concerned, fate)
    return Resistances(
        _PHI * stresses.tension * area,
        _PHI * stress_share * yield_stress * effective * area,
        stress_share < 1,
        wall_ratio,
        tuple(notices),
    )


def _effective_share(walls: Walls, yield_strain: Floats, stress_share: Floats) -> Floats:
    """Ae/Ag by E7, at a stress of `stress_share` times the yield stress."""
    limit = np.where(walls.is_angle, 0.45, 1.40) / np.sqrt(yield_strain)  # Table B4.1a
    wide, narrow = (
        _effective_width_share(walls, slenderness / limit * np.sqrt(stress_share))
        for slenderness in walls.slenderness
    )
    tube_slenderness = np.maximum(walls.slenderness[0] * yield_strain, 0.11)
    tube = np.minimum(1.0, 0.038 / tube_slenderness + 2 / 3)  # (E7-6) and (E7-7)
    return np.where(walls.is_chs, tube, walls.effective_share(wide, narrow))


def _effective_width_share(walls: Walls, excess: Floats) -> Floats:
    """be/b by (E7-2) and (E7-3), where `excess` is λ over λr·√(Fy/Fn)."""
    c1, c2 = np.where(walls.is_angle, 0.22, 0.20), np.where(walls.is_angle, 1.49, 1.38)
    root = c2 / np.maximum(excess, 1.0)  # √(Fel/Fn), with Fel by (E7-5) and Table E7.1
    return np.where(excess <= 1, 1.0, np.minimum(1.0, (1 - c1 * root) * root))
