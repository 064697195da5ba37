"""Axial resistance by EN 1993-1-1:2005, with effective areas by EN 1993-1-5:2006."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes.elastic import critical_stresses
from trussdsl.codes.notices import about_sections
from trussdsl.codes.resistances import Resistances
from trussdsl.codes.steel import require_steel
from trussdsl.codes.walls import Walls, walls_of
from trussdsl.codes.yielding import Stresses, yield_stresses
from trussdsl.diagnostics import input_error
from trussdsl.model.items import BarProperties, Section, Shape

_IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}  # Table 6.1
_S235, _S460 = 235e6, 460e6
_LEAST_WALL = 3e-3 * (1 - 1e-9)  # 1.1.2


def resistances(properties: BarProperties, lengths: Floats, stresses: Stresses) -> Resistances:
    require_steel(properties)
    sections = properties.catalogue.sections
    area, walls = np.array([section.area for section in sections]), walls_of(sections)
    epsilon = np.sqrt(_S235 / stresses.compression)
    wall_ratio = walls.is_chs * walls.slenderness[0] / (90 * epsilon**2)  # Table 5.2, class 3
    effective = _effective_share(walls, epsilon)
    squash = effective * area * stresses.compression
    crushing, buckling = squash / properties.gamma_m0, np.full(len(sections), np.inf)
    notices = [
        f"EN 1993-1-1:2005 with gamma_m0 = {properties.gamma_m0:g}: "
        "tension (6.2.3, gross section) and compression (6.2.4)"
    ]
    if properties.buckling != "none":
        imperfection, too_favourable = _imperfections(properties, stresses.compression)
        critical = area * critical_stresses(properties, lengths, twisting=walls.is_angle)
        by_axis = _reduction_factor(np.sqrt(squash / critical), imperfection)
        buckling = by_axis.min(axis=0) * squash / properties.gamma_m1
        notices.append(
            f"EN 1993-1-1:2005 with gamma_m1 = {properties.gamma_m1:g}: flexural buckling (6.3.1)"
        )
        if walls.is_angle.any():
            notices.append("EN 1993-1-1:2005: torsional-flexural buckling of angles (6.3.1.4)")
        fate = f"given curve {properties.curve}, which is more favourable than Table 6.2 allows"
        notices += about_sections(properties, too_favourable, fate)
    for concerned, fate in (
        (wall_ratio > 1, "left out as class 4 circular tubes"),
        (np.array([*map(is_too_thin, sections)]), "under the 3 mm that the code covers (1.1.2)"),
        (effective < 1, "class 4, reduced to the effective area in compression"),
    ):
        notices += about_sections(properties, concerned, fate)
    if (walls.is_angle & (effective < 1)).any():
        notices.append("the moment from the shifted centroid of class 4 angles is NOT checked")
    if max(stresses.tension.max(), stresses.compression.max()) > _S460:
        notices.append(
            f"material {properties.material.name} is stronger than S460: "
            "the further rules of EN 1993-1-12 are NOT checked"
        )
    return Resistances(
        area * stresses.tension / properties.gamma_m0,
        np.minimum(crushing, buckling),
        buckling < crushing,
        wall_ratio,
        tuple(notices),
    )


def is_too_thin(section: Section) -> bool:
    return section.shape is not None and section.shape.thickness < _LEAST_WALL


def too_favourable_curve(properties: BarProperties) -> Bools:
    """By section: whether the user's curve is better than Table 6.2 gives its shape."""
    return _imperfections(properties, yield_stresses(properties).compression)[1]


def _reduction_factor(slenderness: Floats, imperfection: Floats) -> Floats:
    """χ of (6.49)."""
    phi = (1 + imperfection * (slenderness - 0.2) + slenderness**2) / 2
    return np.asarray(np.minimum(1.0, 1 / (phi + np.sqrt(phi**2 - slenderness**2))))


def _imperfections(properties: BarProperties, yield_stress: Floats) -> tuple[Floats, Bools]:
    """Each section's α, and whether the user's curve makes it less than its shape would."""
    catalogue = properties.catalogue
    by_shape = np.array(
        [
            _IMPERFECTIONS[_curve(section.shape, stress)] if section.shape else np.nan
            for section, stress in zip(catalogue.sections, yield_stress, strict=True)
        ]
    )
    if properties.curve:
        given = np.full(len(by_shape), _IMPERFECTIONS[properties.curve])
        return given, given < by_shape
    for index in np.flatnonzero(np.isnan(by_shape))[:1]:
        raise input_error(
            f"en1993 needs a buckling curve for section {catalogue.sections[index].name} "
            f"of catalogue {catalogue.name}, whose shape is not known",
            catalogue.span,
            "give the bars `curve = a0`, `a`, `b`, `c` or `d`, by Table 6.2 of EN 1993-1-1",
        )
    return by_shape, np.zeros(len(by_shape), bool)


def _curve(shape: Shape, yield_stress: float) -> str:
    """Table 6.2."""
    if shape.cold_formed or shape.kind == "round":
        return "c"
    if shape.kind == "angle":
        return "b"
    return "a0" if yield_stress >= _S460 else "a"


def _effective_share(walls: Walls, epsilon: Floats) -> Floats:
    """A_eff/A: 1 up to class 3 of Table 5.2, and by 4.4 of EN 1993-1-5 in class 4."""
    relative = walls.slenderness / epsilon
    slender_rhs = walls.is_rhs & (relative[0] > 42)
    slender_angle = walls.is_angle & ((relative[0] > 15) | (relative.mean(axis=0) > 11.5))
    internal = _plate_reduction(relative, buckling_factor=4.0, stocky=0.673, offset=0.22)
    outstand = _plate_reduction(relative, buckling_factor=0.43, stocky=0.748, offset=0.188)
    wide, narrow = np.select([slender_rhs, slender_angle], [internal, outstand], 1.0)
    return walls.effective_share(wide, narrow)


def _plate_reduction(
    relative: Floats, buckling_factor: float, stocky: float, offset: float
) -> Floats:
    """ρ of (4.2) and (4.3) in uniform compression, from width over thickness over ε."""
    slenderness = np.maximum(relative / (28.4 * np.sqrt(buckling_factor)), stocky)
    return np.asarray(np.minimum(1.0, (slenderness - offset) / slenderness**2))
