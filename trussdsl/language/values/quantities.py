"""Numbers with dimensions, and their conversion from written units and to SI.

Every magnitude is held in the file's own units. That is what makes bare numbers safe: wherever
one meets a quantity, it is already in the right unit and only has to take on the dimension.
"""

from __future__ import annotations

import math
import re
from collections.abc import Container
from fractions import Fraction
from typing import NamedTuple

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.messages import Report, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.unit_text import factors_of
from trussdsl.language.sizes import MAX_MAGNITUDE
from trussdsl.language.values.foreign import unknown_unit_hint
from trussdsl.model import units
from trussdsl.model.items import Unit, Units
from trussdsl.model.units import FORCE, LENGTH, MASS, PLAIN, UNITS, Dimension, NamedUnit, find_unit

_NEWTON = Dimension(length=-1, force=1, mass=-1, time=2)  # which is one, by his second law
_MAX_UNIT_FACTORS = 8
_TYPICAL_UNITS = {
    units.AREA: "mm^2, cm^2, m^2 or in^2",
    units.INERTIA: "mm^4, cm^4, m^4 or in^4",
    units.DENSITY: "kg/m^3, t/m^3 or lb/in^3",
    units.FORCE_PER_LENGTH: "kN/m, N/mm, plf, klf or kip/in",
    units.FORCE_PER_VOLUME: "kN/m^3, pcf or kcf",
}


class Quantity(NamedTuple):
    magnitude: float
    dimension: Dimension = PLAIN


class Scale(NamedTuple):
    """A ratio kept as two numbers: 6 / 10000 is 0.0006, but 6 * 0.0001 is not."""

    numerator: float
    denominator: float

    @classmethod
    def of(cls, ratio: Fraction) -> Scale:
        if max(ratio.numerator, ratio.denominator) < 2**53:
            return cls(ratio.numerator, ratio.denominator)
        return cls(float(ratio), 1)

    def apply(self, number: float) -> float:
        return number * self.numerator / self.denominator


class WrittenUnit(NamedTuple):
    name: str  # in its standard spelling
    dimension: Dimension
    scale: Scale  # to the file's units


class UnitSystem:
    """The units that a file declares."""

    def __init__(self, length: NamedUnit, force: NamedUnit, mass: NamedUnit) -> None:
        self._bases = (length, force, mass)
        self.units = Units(*(Unit(base.name, float(base.size)) for base in self._bases))
        self._written: dict[str, WrittenUnit] = {}
        self._to_si: dict[Dimension, Scale] = {}

    @classmethod
    def declared_in(cls, body: syntax.Body, report: Report) -> UnitSystem:
        bases = [UNITS["m"], UNITS["N"], UNITS["kg"]]
        statement = next((each for each in body if isinstance(each, syntax.Units)), None)
        if statement and len(statement.words) != len(bases):
            message = "`units` names three units: of length, of force and of mass"
            report.error(message, statement.span, "write it like `units m kN kg`")
        elif statement:
            for place, word in enumerate(statement.words):
                unit, wanted = find_unit(word.text), bases[place].dimension
                if unit and unit.dimension == wanted:
                    bases[place] = unit
                elif unit:
                    message = f"expected a unit for {wanted}, but `{word.text}` is {unit.dimension}"
                    hint = f"the order is length, force, mass; {units_hint(wanted)}"
                    report.error(message, word.span, hint)
                elif word.text in units.MOTION_UNITS:
                    message = f"{quoted(word.text)} cannot be one of the file's units"
                    report.error(message, word.span, units_hint(wanted))
                else:
                    report.add(*_unknown_unit(word.text, word.span, ()).diagnostics)
        return cls(*bases)

    def read(self, token: syntax.Token, parameters: Container[str]) -> WrittenUnit:
        """The meaning of a unit such as `kg/m^3`; `parameters` are the names it may clash with."""
        if token.text not in self._written:
            self._written[token.text] = self._compose(token, parameters)
        return self._written[token.text]

    def to_si(self, quantity: Quantity, wanted: Dimension, what: str, span: Span) -> float:
        """The quantity in SI, which must be bare or of the wanted dimension."""
        if quantity.dimension not in (PLAIN, wanted):
            quantity = self._restated(quantity, wanted)
            if quantity.dimension != wanted:
                message = f"{what} must be {wanted}, but this is {quantity.dimension}"
                raise input_error(message, span, _dimension_hint(quantity.dimension, wanted, span))
        if wanted not in self._to_si:
            self._to_si[wanted] = Scale.of(self._size(wanted))
        number = self._to_si[wanted].apply(quantity.magnitude)
        if abs(number) > MAX_MAGNITUDE:
            raise input_error(f"{what} is beyond the limit of {MAX_MAGNITUDE:g} in SI units", span)
        return number + 0.0  # no negative zero

    def from_si(self, number: float, dimension: Dimension) -> float:
        """Roughly, and for any powers."""
        bases = zip(self._bases, dimension, strict=False)
        exponent = sum(power * math.log10(base.size) for base, power in bases)
        return number * math.pow(10, min(max(-exponent, -100), 100))

    def positive_si(self, quantity: Quantity, wanted: Dimension, what: str, span: Span) -> float:
        number = self.to_si(quantity, wanted, what, span)
        if quantity.magnitude <= 0:
            found = "negative" if quantity.magnitude else "zero"
            raise input_error(f"{what} must be positive, but this is {found}", span)
        if number < 1 / MAX_MAGNITUDE:
            message = f"{what} is below the limit of {1 / MAX_MAGNITUDE:g} in SI units"
            raise input_error(message, span)
        return number

    def by_newton(self, quantity: Quantity) -> Quantity:
        """Without time, if force = mass * acceleration removes it: rho * v^2 is a stress."""
        dimension = quantity.dimension
        power = -dimension.time / 2
        if power not in (dimension.mass, -dimension.force) or abs(power) > _MAX_UNIT_FACTORS:
            return quantity
        return self._times_newton(quantity, power)

    def alike(self, quantities: list[Quantity]) -> list[Quantity]:
        """In one dimension, if force = mass * acceleration gives them one."""
        for _, dimension in quantities:
            if dimension.time:
                return [
                    q if q.dimension == PLAIN else self._restated(q, dimension) for q in quantities
                ]
        return quantities

    def _restated(self, quantity: Quantity, wanted: Dimension) -> Quantity:
        """As it is, unless it can be had in that dimension: sqrt(k / m) is a frequency."""
        power = wanted.force - quantity.dimension.force
        if abs(power) > _MAX_UNIT_FACTORS or quantity.dimension.times(_NEWTON, power) != wanted:
            return quantity
        return self._times_newton(quantity, power)

    def _times_newton(self, quantity: Quantity, power: float) -> Quantity:
        magnitude = quantity.magnitude / float(self._size(_NEWTON)) ** power
        return Quantity(magnitude, quantity.dimension.times(_NEWTON, power))

    def name_of(self, dimension: Dimension) -> str:
        """The file's unit for it, such as `kN/m^2`; but degrees for an angle."""
        if special := {units.ANGLE: "deg", units.FREQUENCY: "Hz"}.get(dimension):
            return special
        names = [*(base.name for base in self._bases), "rad", "K", "s"]
        above, below = (
            [
                name if abs(power) == 1 else f"{name}^{abs(power):g}"
                for name, power in zip(names, dimension, strict=True)
                if power * sign > 0
            ]
            for sign in (1, -1)
        )
        return "/".join(["*".join(above) or "1" * bool(below), *below])

    def shown(self, quantity: Quantity) -> str:
        magnitude, dimension = quantity
        number = math.degrees(magnitude) if dimension == units.ANGLE else magnitude
        return f"{number:.12g} {self.name_of(dimension)}".rstrip()

    def _size(self, dimension: Dimension) -> Fraction:
        size = Fraction(1)
        for base, power in zip(self._bases, dimension, strict=False):
            size *= base.size ** int(power)
        return size

    def _compose(self, token: syntax.Token, parameters: Container[str]) -> WrittenUnit:
        name, dimension, size, total_power = "", PLAIN, Fraction(1), 0
        for text, spelling, _, unit, power in factors_of(token.text):
            # A loose spelling is beyond doubt only while no parameter is called so.
            is_loose = unit and (spelling != unit.name or unit.name in units.MOTION_UNITS)
            if unit is None or (is_loose and spelling in parameters):
                raise _unknown_unit(spelling, token.span, parameters)
            total_power += abs(power)
            if total_power > _MAX_UNIT_FACTORS:
                raise input_error("the powers in this unit are too high", token.span)
            operator = text[0] if name else ""
            name += operator + unit.name + (f"^{power}" if power != 1 else "")
            power *= -1 if operator == "/" else 1
            dimension, size = dimension.times(unit.dimension, power), size * unit.size**power
        if dimension == PLAIN:  # it would pass for a bare number, and so for anything
            hint = "to divide by a parameter, put spaces around the `/`"
            raise input_error(f"the unit {quoted(token.text)} cancels out", token.span, hint)
        return WrittenUnit(name, dimension, Scale.of(size / self._size(dimension)))


def units_hint(dimension: Dimension) -> str | None:
    names = [unit.name for unit in UNITS.values() if unit.dimension == dimension]
    choice = _TYPICAL_UNITS.get(dimension) or (listed(names) if names else None)
    return choice and f"{dimension} is in {choice}"


def _dimension_hint(found: Dimension, wanted: Dimension, span: Span) -> str | None:
    if (found, wanted) == (MASS, FORCE):
        return "`lb`, `kg` and `t` are masses; their weights are `lbf`, `kgf` and `tf`"
    if (found, wanted) == (units.FORCE_PER_VOLUME, units.DENSITY):
        return "write a mass per volume: `kg/m^3`, or `lb/ft^3` for `pcf`"
    if (found, wanted) == (units.STRESS, FORCE):
        return "multiply a pressure by an area, or put it on a panel with `load over`"
    if (found, wanted) == (units.STRESS, units.FORCE_PER_LENGTH):
        return "multiply a pressure by a width with its unit, as in `(0, -0.8) kPa * 6 m`"
    if found == PLAIN.times(wanted, -1):
        return "a unit belongs to the number just before it: write `(3 / 4) in`, not `3 / 4 in`"
    if wanted in (LENGTH, FORCE) and re.search(r"[0-9] ?[^\W\d]+/[^\W\d]", syntax.written(span)):
        return "`kN/m` without spaces is one unit; to divide by a parameter, write `kN / m`"
    if (found, wanted) == (units.FORCE_PER_LENGTH, FORCE):
        return "a force per length goes on bars, as in `load along top (0, -2) kN/m`"
    if wanted in (LENGTH, FORCE) and re.search(r"\*[gtmNK]\b", syntax.written(span)):
        return "`kN*m` without spaces is one unit; to multiply by a parameter, write `kN * m`"
    return units_hint(wanted)


def _unknown_unit(word: str, span: Span, parameters: Container[str]) -> InputError:
    if word in parameters:
        hint = (
            f"to use the parameter, write `* {word}` or `/ {word}` with spaces around the operator"
        )
        return input_error(
            f"{quoted(word)} is a parameter, but stands where a unit does", span, hint
        )
    return input_error(f"unknown unit {quoted(word)}", span, unknown_unit_hint(word))
