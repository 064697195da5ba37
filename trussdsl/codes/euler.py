"""No design code: the material's stresses and Euler's load, with no factors."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes.elastic import euler_factors, inertias
from trussdsl.codes.resistances import Resistances
from trussdsl.codes.yielding import Stresses
from trussdsl.model.items import BarProperties


def resistances(properties: BarProperties, lengths: Floats, stresses: Stresses) -> Resistances:
    area = np.array([section.area for section in properties.catalogue.sections])
    squash = stresses.compression * area
    critical = (euler_factors(properties, lengths)[:, :, None] * inertias(properties)).min(axis=0)
    return Resistances(
        stresses.tension * area, np.minimum(squash, critical), critical < squash, 0 * area, ()
    )
