"""Elastic buckling of a perfect, centrally loaded bar, about each principal axis."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes.torsion import Torsion, torsion_of
from trussdsl.model.items import BarProperties

_POISSON = 0.3


def buckling_lengths(properties: BarProperties, lengths: Floats) -> Floats:
    """Axes × bars."""
    return np.outer([properties.length_factor] * 2, lengths)


def inertias(properties: BarProperties) -> Floats:
    """Axes × 1 × sections."""
    return np.array([s.inertias for s in properties.catalogue.sections]).T[:, None]


def euler_factors(properties: BarProperties, lengths: Floats) -> Floats:
    """Axes × bars: the buckling load per unit of inertia."""
    if properties.buckling == "none":
        return np.full((2, len(lengths)), np.inf)
    return np.pi**2 * properties.material.modulus / buckling_lengths(properties, lengths) ** 2


def critical_stresses(properties: BarProperties, lengths: Floats, twisting: Bools) -> Floats:
    """Axes × bars × sections. Those marked `twisting` may also twist as they bend."""
    sections, factors = properties.catalogue.sections, euler_factors(properties, lengths)
    stresses = factors[:, :, None] * (inertias(properties) / [s.area for s in sections])
    for index in np.flatnonzero(twisting) if properties.buckling != "none" else ():
        torsion = torsion_of(sections[index], properties)
        twisted = _flexural_torsional(torsion, properties.material.modulus, factors[torsion.axis])
        stresses[torsion.axis, :, index] = np.minimum(stresses[torsion.axis, :, index], twisted)
    return np.asarray(stresses)


def _flexural_torsional(section: Torsion, modulus: float, factor: Floats) -> Floats:
    torsional = modulus / (2 * (1 + _POISSON)) * section.constant / section.polar
    flexural = factor * section.inertia / section.area
    coupling = 4 * flexural * torsional * section.area * section.offset_squared / section.polar
    root = np.sqrt((flexural - torsional) ** 2 + coupling)
    return np.asarray(2 * flexural * torsional / (flexural + torsional + root))
