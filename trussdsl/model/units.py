"""Dimensions, and the units that a model may name."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple


class Dimension(NamedTuple):
    """Powers of the base quantities. Force is one of them: a mass is never taken for a weight."""

    length: float = 0
    force: float = 0
    mass: float = 0
    angle: float = 0
    temperature: float = 0
    time: float = 0  # in seconds, whatever the file's units

    def times(self, other: Dimension, power: float = 1) -> Dimension:
        """The dimension of `self * other ** power`."""
        length, force, mass, angle, temperature, time = (
            round(mine + theirs * power, 9) for mine, theirs in zip(self, other, strict=True)
        )
        # Radians vanish in a product, so that an angle times a radius is a length.
        is_angle = angle == 1 and not (length or force or mass or temperature or time)
        return Dimension(length, force, mass, int(is_angle), temperature, time)

    def __str__(self) -> str:
        if self in _DIMENSION_NAMES:
            return _DIMENSION_NAMES[self]
        powers = [
            base if power == 1 else f"{base}^{power:g}"
            for base, power in zip(self._fields, self, strict=True)
            if power
        ]
        return "a quantity in " + "*".join(powers)


PLAIN = Dimension()
LENGTH = Dimension(length=1)
FORCE = Dimension(force=1)
MASS = Dimension(mass=1)
ANGLE = Dimension(angle=1)
TEMPERATURE = Dimension(temperature=1)
EXPANSION = Dimension(temperature=-1)
AREA = Dimension(length=2)
INERTIA = Dimension(length=4)
STRESS = Dimension(length=-2, force=1)
DENSITY = Dimension(length=-3, mass=1)
FREQUENCY = Dimension(time=-1)
TIME = Dimension(time=1)
SPEED = Dimension(length=1, time=-1)
FORCE_PER_LENGTH = Dimension(length=-1, force=1)
FORCE_PER_VOLUME = Dimension(length=-3, force=1)

_DIMENSION_NAMES = {
    PLAIN: "a plain number",
    LENGTH: "a length",
    FORCE: "a force",
    MASS: "a mass",
    ANGLE: "an angle",
    TEMPERATURE: "a change of temperature",
    EXPANSION: "a strain per kelvin",
    AREA: "an area",
    INERTIA: "a second moment of area",
    STRESS: "a stress",
    DENSITY: "a density",
    FREQUENCY: "a frequency",
    TIME: "a time",
    SPEED: "a speed",
    Dimension(length=1, time=-2): "an acceleration",
    Dimension(length=3): "a volume",
    Dimension(length=-1): "one over a length",
    FORCE_PER_LENGTH: "a force per length",
    FORCE_PER_VOLUME: "a force per volume",
}


class NamedUnit(NamedTuple):
    name: str
    dimension: Dimension
    size: Fraction  # in SI; exact, so that conversions add no noise of their own


_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH
_POUND = Fraction("0.45359237")
_GRAVITY = Fraction("9.80665")
_POUND_FORCE = _POUND * _GRAVITY

GRAVITY = float(_GRAVITY)  # m/s²

_SIZES: dict[Dimension, dict[str, Fraction | int]] = {
    LENGTH: {"mm": Fraction(1, 1000), "cm": Fraction(1, 100), "m": 1, "in": _INCH, "ft": _FOOT},
    FORCE: {
        "N": 1,
        "daN": 10,
        "kN": 10**3,
        "MN": 10**6,
        "kgf": _GRAVITY,
        "tf": 1000 * _GRAVITY,
        "lbf": _POUND_FORCE,
        "kip": 1000 * _POUND_FORCE,
    },
    MASS: {"g": Fraction(1, 1000), "kg": 1, "t": 1000, "lb": _POUND},
    STRESS: {
        "Pa": 1,
        "kPa": 10**3,
        "MPa": 10**6,
        "GPa": 10**9,
        "psi": _POUND_FORCE / _INCH**2,
        "ksi": 1000 * _POUND_FORCE / _INCH**2,
        "psf": _POUND_FORCE / _FOOT**2,
        "ksf": 1000 * _POUND_FORCE / _FOOT**2,
    },
    ANGLE: {"deg": Fraction(math.pi) / 180, "rad": 1},
    TEMPERATURE: {"K": 1},
    FREQUENCY: {"Hz": 1},
    FORCE_PER_LENGTH: {"plf": _POUND_FORCE / _FOOT, "klf": 1000 * _POUND_FORCE / _FOOT},
    FORCE_PER_VOLUME: {"pcf": _POUND_FORCE / _FOOT**3, "kcf": 1000 * _POUND_FORCE / _FOOT**3},
}
# Only expressions have these: in the heading of a table, `h` is a height and `min` a least value.
_OF_MOTION: dict[Dimension, dict[str, Fraction | int]] = {
    LENGTH: {"km": 1000},
    TIME: {"s": 1, "sec": 1, "min": 60, "h": 3600},
    SPEED: {"kph": Fraction(1000, 3600), "mph": 5280 * _FOOT / 3600, "knot": Fraction(1852, 3600)},
    FREQUENCY: {"kHz": 1000, "rpm": Fraction(1, 60)},
}
MOTION_UNITS = {
    name: NamedUnit(name, dimension, Fraction(size))
    for dimension, sizes in _OF_MOTION.items()
    for name, size in sizes.items()
}
# These are never a part of a longer unit where a parameter has their name.
SHORTHANDS = frozenset({*_SIZES[FORCE_PER_LENGTH], *_SIZES[FORCE_PER_VOLUME], *MOTION_UNITS})

UNITS = {
    name: NamedUnit(name, dimension, Fraction(size))
    for dimension, sizes in _SIZES.items()
    for name, size in sizes.items()
}

_SPELLINGS = {name.lower(): name for name in UNITS} | {
    "lbs": "lb",
    "lbm": "lb",
    "kips": "kip",
    "kgs": "kg",
    "tonne": "t",
    "tonnes": "t",
    "inch": "in",
    "inches": "in",
    "foot": "ft",
    "feet": "ft",
    "metre": "m",
    "metres": "m",
    "meter": "m",
    "meters": "m",
    "degree": "deg",
    "degrees": "deg",
    "hertz": "Hz",
    "°": "deg",
}


def find_unit(spelling: str) -> NamedUnit | None:
    """The unit that a spelling means beyond doubt, if there is one."""
    name = _SPELLINGS.get(spelling.lower())
    if name is None:
        return None
    # The case of a leading m tells milli from mega, and a lone n, G or k may be a parameter.
    milli_or_mega = name in ("mm", "MN", "MPa") and spelling[0] != name[0] and spelling != "MM"
    return None if milli_or_mega or spelling in ("n", "G", "k") else UNITS[name]
