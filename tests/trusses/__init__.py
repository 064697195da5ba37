"""Random stable trusses, and an oracle for them that shares no code with the product."""

from tests.trusses.generators import random_truss, site_trusses, trusses, with_site_features
from tests.trusses.model import Truss
from tests.trusses.parts import DRAG, EXPANSION, Family, Gauge, diameter
from tests.trusses.text import UNITS

__all__ = [
    "DRAG",
    "EXPANSION",
    "UNITS",
    "Family",
    "Gauge",
    "Truss",
    "diameter",
    "random_truss",
    "site_trusses",
    "trusses",
    "with_site_features",
]
