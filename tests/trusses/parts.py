"""What a truss is made of."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

EXPANSION = 1.2e-5
DRAG = 1.2


@dataclass(frozen=True)
class Family:
    """The bars that share one section, and their properties."""

    bars: tuple
    modulus: float
    density: float
    tension: float
    compression: float
    areas: tuple
    inertias: tuple | None  # None for round bars
    buckling: bool
    length_factor: float
    max_slenderness: float | None = None
    code: str | None = None  # for round bars only
    # Only the hunt's oracle knows the rest.
    utilisation: float = 1.0
    tension_only: bool = False
    rates: tuple = ()  # by section: the price of a metre
    tariff: tuple = ()  # or one price by mass and one by length, for all
    optional: bool = False

    def inertia(self, k):
        return self.inertias[k] if self.inertias else self.areas[k] ** 2 / (4 * math.pi)

    def shape(self, k, unit):
        outer = diameter(self.areas[k], self.inertia(k))
        if not self.inertias:
            return f"round({outer / unit!r})"
        bore = math.sqrt(outer**2 - 4 * self.areas[k] / math.pi)
        return f"chs({outer / unit!r}, {(outer - bore) / 2 / unit!r})"

    def capacities(self, area, inertia, length):
        """In tension and in compression. The arguments may be arrays."""
        pull, squash = self.tension * area, self.compression * area
        euler = self.modulus * inertia * (math.pi / length) ** 2 / self.length_factor**2
        ratio = squash / euler * self.buckling  # the relative slenderness, squared
        if self.code == "en1993":  # curve c
            phi = (1 + 0.49 * (np.sqrt(ratio) - 0.2) + ratio) / 2
            return pull, squash / np.maximum(1, phi + np.sqrt(phi**2 - ratio))
        if self.code == "aisc360":
            return 0.9 * pull, 0.9 * np.where(ratio <= 2.25, 0.658**ratio * squash, 0.877 * euler)
        return pull, np.minimum(squash, euler) if self.buckling else squash


def diameter(area, inertia):
    """Of the round tube, or solid round, that has both."""
    return (8 * inertia / area + 2 * area / math.pi) ** 0.5


class Gauge(NamedTuple):
    """A limit on one displacement."""

    scenario: int
    node: int
    origin: int | None  # the node that it is measured from
    axis: int | None  # None for the length of the vector
    limit: float
