"""What a section's shape gives for buckling by bending and twisting at once."""

from __future__ import annotations

from typing import NamedTuple

from trussdsl.diagnostics import input_error
from trussdsl.model.items import STRONG, BarProperties, Section, Shape


class Torsion(NamedTuple):
    """Of a section with one axis of symmetry. All are of one outline, which may be simplified."""

    axis: int  # of symmetry: bending about it comes with twisting
    area: float
    inertia: float  # about that axis
    constant: float  # Saint-Venant's
    offset_squared: float  # from the centroid to the shear centre
    polar: float  # inertia about the shear centre


def torsion_of(section: Section, properties: BarProperties) -> Torsion:
    shape = section.shape
    assert shape and shape.kind == "angle"
    if shape.width != shape.height:
        raise input_error(
            f"{properties.code} cannot check the unequal angle {section.name}",
            properties.catalogue.span,
            "use equal angles",
        )
    return _equal_angle(shape)


def _equal_angle(angle: Shape) -> Torsion:
    """Its fillet and warping would add stiffness."""
    leg, thickness = angle.height, angle.thickness
    void = leg - thickness  # the angle is a square less a smaller square
    area = leg**2 - void**2
    heel_to_centroid = (leg**3 - void**2 * (leg + thickness)) / (2 * area)  # along a leg
    strong = (leg**4 - void**4) / 12
    weak = strong - 2 * (leg * void * thickness / 2) ** 2 / area
    offset_squared = 2 * (heel_to_centroid - thickness / 2) ** 2
    polar = strong + weak + area * offset_squared
    return Torsion(STRONG, area, strong, area * thickness**2 / 3, offset_squared, polar)
