"""Reads `vary`: a parameter whose value the optimiser chooses."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from trussdsl.diagnostics import input_error
from trussdsl.language.messages import quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.sizes import MAX_MAGNITUDE, MAX_VARIED
from trussdsl.language.values.arithmetic import ROUNDING_TOLERANCE, common_dimension
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity
from trussdsl.language.values.scopes import Binding
from trussdsl.model.units import ANGLE, LENGTH, PLAIN, Dimension
from trussdsl.model.variation import Variable

_SHARES = (0.618, 0.382, 0.854, 0.146, 1.0, 0.0)  # of a range, where other points lie
_STAGGER = 0.0917  # keeps parameters with equal ranges apart


class Varier:
    def __init__(
        self,
        evaluator: Evaluator,
        values: Mapping[str, float],
        movable: dict[str, Variable] | None = None,
    ) -> None:
        """`values` replace the starts. `movable` is given the variables that have no `from`."""
        self.variables: list[Variable] = []
        self._evaluator = evaluator
        self._values = values
        self._movable = {} if movable is None else movable

    def define(self, statement: syntax.Vary) -> None:
        evaluator, span = self._evaluator, statement.name.span
        if evaluator.placement:
            hint = "write it outside, and give the part its name as an argument"
            raise input_error("`vary` cannot stand in a part", statement.keyword.span, hint)
        name = evaluator.name(statement.name)
        if name[0] in "0123456789":
            raise input_error("the name of a parameter cannot begin with a digit", span)
        override = evaluator.unused_overrides.pop(name, None)
        with evaluator.fixed("the range of another `vary`"):
            variable, dimension = self._variable(name, statement)
        variable = replace(variable, start=self._values.get(name, variable.start))
        value = _quantity(variable.start, dimension)
        if override:
            with evaluator.fixed("the value that fixes another `vary`"):
                value = self._overridden(name, statement, value, override)
        is_varied = not override and variable.lower < variable.upper
        if is_varied and len(self.variables) == MAX_VARIED:
            raise input_error(f"more than the limit of {MAX_VARIED:,} parameters vary", span)
        evaluator.add_lasting(name, Binding(value, span, frozenset([name] * is_varied)))
        if is_varied:
            self.variables.append(variable)
            if statement.start is None:
                self._movable[name] = variable

    def warn_of_idle(self) -> None:
        for variable in self.variables:
            if variable.name not in self._evaluator.reached:
                message = f"{quoted(variable.name)} is varied, but nothing depends on it"
                hint = "use it in a coordinate or a load, or remove it"
                self._evaluator.report.warn(message, variable.span, hint, "no_effect")

    def _overridden(
        self, name: str, statement: syntax.Vary, usual: Quantity, override: syntax.Expression
    ) -> Quantity:
        given = self._evaluator.value(override)
        if (usual.dimension, given.dimension) == (ANGLE, PLAIN):  # as results give it
            return _quantity(given.magnitude, ANGLE)
        return self._evaluator.overridden(name, statement.values.last, usual, override)

    def _variable(self, name: str, statement: syntax.Vary) -> tuple[Variable, Dimension]:
        first, last, written_step, span = statement.values
        (lower, upper, step, start), dimension = self._numbers(
            [first, last, written_step, statement.start], statement
        )
        assert lower is not None
        assert upper is not None
        if upper < lower:
            raise input_error("this range is empty", span, "write the smaller end first")
        if statement.start and start is not None and not lower <= start <= upper:
            raise input_error("this start is outside the range", statement.start.span)
        if written_step and step is not None:
            if step <= 0:
                raise input_error("the step of a `vary` must be positive", written_step.span)
            if (upper - lower) / step > 1e9:
                hint = "without `step` it takes any value"
                raise input_error("this step is too small for its range", written_step.span, hint)
            upper = _tidy(lower + math.floor((upper - lower) / step + ROUNDING_TOLERANCE) * step)
        precision = self._precision(upper - lower, dimension)
        unit = self._evaluator.system.name_of(dimension)
        variable = Variable(name, lower, upper, lower, step, precision, unit, span=statement.span)
        start = (lower + upper) / 2 if start is None else start
        return replace(variable, start=_allowed(variable, start)), dimension

    def _numbers(
        self, parts: Sequence[syntax.Expression | None], statement: syntax.Vary
    ) -> tuple[list[float | None], Dimension]:
        """In the file's units, or in degrees."""
        evaluator = self._evaluator
        values = {part: evaluator.value(part) for part in parts if part}
        dimension = common_dimension(
            list(values.values()), "make a range of", statement.span, evaluator.report
        )
        units = filter(None, map(syntax.written_unit, values))
        foreign = next(filter(evaluator.is_foreign, units), None)
        for part, value in values.items():
            if abs(value.magnitude) > MAX_MAGNITUDE:
                raise input_error(f"this is beyond the limit of {MAX_MAGNITUDE:g}", part.span)
            if foreign and value.dimension == PLAIN and value.magnitude:
                hint = f"give each number its unit, as in `{value.magnitude:g} {foreign.text}`"
                if dimension == ANGLE:
                    raise input_error("this angle needs a unit", part.span, hint)
                message = f"this number is in the file's units, not in `{foreign.text}`"
                evaluator.report.warn(message, part.span, hint, "bare_number")
        scale = math.degrees(1) if dimension == ANGLE else 1
        return [part and _tidy(values[part].magnitude * scale) for part in parts], dimension

    def _precision(self, size: float, dimension: Dimension) -> float:
        most = size / 10_000
        if dimension == LENGTH:
            most = min(1e-3 / self._evaluator.system.units.length.size, size / 100)
        elif dimension == ANGLE:
            most = min(0.01, size / 100)
        return float(f"1e{math.floor(math.log10(most) + ROUNDING_TOLERANCE)}") if most else 1.0


def other_points(variables: Sequence[Variable]) -> Iterator[dict[str, float]]:
    """A few, spread over the ranges, and always the same."""
    for share in _SHARES if variables else ():
        point = {}
        for place, each in enumerate(variables):
            along = abs(share - place * _STAGGER % 1)
            value = each.lower + along * (each.upper - each.lower)
            rounded = value if each.step else round(value / each.precision) * each.precision
            point[each.name] = _allowed(each, rounded)
        yield point


def _allowed(variable: Variable, value: float) -> float:
    """The nearest that it can take."""
    if variable.step:
        value = variable.lower + round((value - variable.lower) / variable.step) * variable.step
    return min(max(_tidy(value), variable.lower), variable.upper)


def _tidy(number: float) -> float:
    """Without the digits that converting units disturbs."""
    return float(f"{number:.12g}") + 0.0


def _quantity(number: float, dimension: Dimension) -> Quantity:
    return Quantity(math.radians(number) if dimension == ANGLE else number, dimension)
