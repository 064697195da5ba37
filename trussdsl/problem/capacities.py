"""What each bar can bear in each section of its catalogue."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.codes import aisc360, en1993, euler
from trussdsl.codes.elastic import buckling_lengths, euler_factors, inertias
from trussdsl.codes.notices import about_scope, about_sections
from trussdsl.codes.yielding import yield_stresses
from trussdsl.model.items import BarProperties

FAULTS = ("slenderness", "wall slenderness", "thickness")

_CHECKS = {"none": euler.resistances, "en1993": en1993.resistances, "aisc360": aisc360.resistances}


class Capacities(NamedTuple):
    """Each table is bars × sections."""

    tension: Floats
    compression: Floats
    buckles: Bools
    misproportion: Floats  # the worst ratio to a limit that holds whatever the force; over 1 fails
    fault: Ints  # which of `FAULTS` that is
    notices: tuple[str, ...] = ()  # what the user must know of these checks


def capacities(properties: BarProperties, lengths: Floats) -> Capacities:
    shape = len(lengths), len(properties.catalogue.sections)
    stresses = yield_stresses(properties)
    found = _CHECKS[properties.code](properties, lengths, stresses)
    ratios = np.broadcast_arrays(  # in the order of FAULTS
        _slenderness_ratios(properties, lengths), found.wall_ratio, stresses.thickness_ratio
    )
    too_thick = about_sections(
        properties, stresses.thickness_ratio > 1, "left out as thicker than the grade is made"
    )
    return Capacities(
        np.full(shape, found.tension * properties.max_utilisation),
        np.full(shape, found.compression * properties.max_utilisation),
        np.full(shape, found.buckles),
        np.max(ratios, axis=0),
        np.argmax(ratios, axis=0),
        (*found.notices, *too_thick, *about_scope(properties)),
    )


def euler_coefficient(properties: BarProperties, lengths: Floats) -> Floats:
    """Each bar's buckling load over its area squared.

    NaN unless the material's two stresses and this give the capacities at every area.
    """
    material, stresses = properties.material, yield_stresses(properties)
    weakened = (stresses.tension < material.tension) | (stresses.compression < material.compression)
    ratio = 1.0 if properties.buckling == "none" else properties.catalogue.inertia_ratio
    if ratio is None or properties.code != "none" or weakened.any():
        ratio = np.nan
    factor: Floats = euler_factors(properties, lengths).min(axis=0)
    return factor * ratio * properties.max_utilisation


class Curve(NamedTuple):
    """The compression capacity, at any area, of bars whose sections are all of one shape."""

    properties: BarProperties  # with a catalogue of one section
    bars: Ints
    lengths: Floats
    share: float = 1.0  # of the capacity that may be used

    def compression(self, area: Floats) -> tuple[Floats, Bools]:
        """And whether it buckles. Similar bars of equal slenderness fail at equal stress."""
        scale = area / self.properties.catalogue.sections[0].area
        found = capacities(self.properties, self.lengths / np.sqrt(scale))
        return self.share * scale * found.compression[:, 0], found.buckles[:, 0]


def curve_of(properties: BarProperties, bars: Ints, lengths: Floats) -> Curve | None:
    """None for named sections, and where `euler_coefficient` says all."""
    catalogue = properties.catalogue
    if catalogue.inertia_ratio is None or not np.isnan(euler_coefficient(properties, lengths)[0]):
        return None
    one = replace(catalogue, sections=catalogue.sections[:1], span=None)
    material = replace(properties.material, span=None)
    return Curve(replace(properties, catalogue=one, material=material), bars, lengths)


def _slenderness_ratios(properties: BarProperties, lengths: Floats) -> Floats:
    sections = properties.catalogue.sections
    if properties.max_slenderness is None:
        return np.zeros((len(lengths), len(sections)))
    gyration = np.sqrt(inertias(properties) / [section.area for section in sections])
    slenderness = buckling_lengths(properties, lengths)[:, :, None] / gyration
    return np.asarray(slenderness.max(axis=0) / properties.max_slenderness)
