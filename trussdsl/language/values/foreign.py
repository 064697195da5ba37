"""How to write the units and functions that people know and the language lacks."""

from __future__ import annotations

from trussdsl.language.parsing.spelling import by_word
from trussdsl.model.units import MOTION_UNITS, UNITS

# What one of each is, in the language. The keys are in lower case.
_EQUIVALENTS = by_word(
    {
        "kli": "1 kip/in",
        "pli": "1 lbf/in",
        "msi mpsi": "1000 ksi",
        "kpsi": "1 ksi",
        "ksc": "1 kgf/cm^2",
        "bar": "100 kPa",
        "hpa": "100 Pa",
        "tpa": "1000 GPa",
        "gn": "1000 MN",
        "kp": "1 kgf",
        "kipf klbf": "1 kip",
        "newton newtons": "1 N",
        "kilonewton kilonewtons": "1 kN",
        "kilogram kilograms": "1 kg",
        "millimetre millimetres millimeter millimeters": "1 mm",
        "centimetre centimetres centimeter centimeters": "1 cm",
        "ms": "0.001 s",
        "second seconds": "1 s",
        "minute minutes": "1 min",
        "hr hour hours": "1 h",
        "kmh": "1 km/h",
        "knots kt": "1 knot",
        "dam": "10 m",
        "dm": "10 cm",
        "um µm μm": "0.001 mm",
        "yd yard yards": "3 ft",
        "sqft": "1 ft^2",
        "sqin": "1 in^2",
        "sqm": "1 m^2",
        "mrad": "0.001 rad",
        "radian radians": "1 rad",
        "gon grad": "0.9 deg",
        "khz": "1000 Hz",
    }
)
_UNIT_ADVICE = by_word(
    {
        "pci": "write a density in `lb/in^3`, and a weight per volume in `lbf/in^3`",
        "ton tons": "`t` is 1000 kg and `tf` its weight; a US ton is `2000 lb`, and weighs `2 kip`",
        "pound pounds": "write `lb` for a mass, or `lbf` for a force",
        "knm": "write a moment in `kN*m`, and a force per length in `kN/m`",
        "c f °c °f degc degf": (
            "a change of temperature is in `K`: one degree Celsius, or 1.8 degrees Fahrenheit"
        ),
        "k": "write `kip` for a force, or `K` for kelvin",
        "n": "a newton is `N`",
        "mn": "a small m means milli and a capital M mega: `MN` is 1000 kN",
        "mpa": "a small m means milli and a capital M mega: `MPa` is 1 N/mm^2",
        "mm": "a small m means milli and a capital M mega: `mm` is 0.001 m",
    }
)

FUNCTION_ADVICE = by_word(
    {
        "arctan atn": "write `atan`",
        "arcsin": "write `asin`",
        "arccos": "write `acos`",
        "sind cosd tand radians rad": "give the angle its unit, as in `30 deg`",
        "degrees deg": "the number of degrees in an angle is `a / 1 deg`",
        "cot cotan": "write `1 / tan(a)`",
        "sec": "write `1 / cos(a)`",
        "csc cosec": "write `1 / sin(a)`",
        "sinh": "write `(exp(a) - exp(-a)) / 2`",
        "cosh": "write `(exp(a) + exp(-a)) / 2`",
        "tanh": "write `1 - 2 / (exp(2 * a) + 1)`",
        "log log10 log2": "`ln` is the natural logarithm; for base 10, write `ln(a) / ln(10)`",
        "if": "`if` is a statement: `if a > b { let c = a } else { let c = b }`",
        "pow power": "write `a^b`",
        "sqr": "did you mean `sqrt`? That is the root; a square is `a^2`",
        "cbrt": "write `a^(1 / 3)`",
        "int trunc": "`floor` rounds down and `ceil` up",
        "sign sgn": "write `a / abs(a)`, which fails for zero",
        "ceiling": "did you mean `ceil`?",
    }
)


def unknown_unit_hint(word: str) -> str:
    """Units that are spelt alike differ in size or dimension, so spelling is hardly a guide."""
    if equivalent := _EQUIVALENTS.get(word.lower()):
        return f"1 {word} is `{equivalent}`"
    if advice := _UNIT_ADVICE.get(word.lower()):
        return advice
    if word[:2] in ("MP", "GP") and len(word) <= len("MPa"):
        return f"did you mean `{word[:2]}a`?"
    return f"the units are {', '.join(UNITS | MOTION_UNITS)}"
