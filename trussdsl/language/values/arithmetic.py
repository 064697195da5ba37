"""The operators and functions of expressions, with their rules for dimensions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from trussdsl.diagnostics import Span, input_error
from trussdsl.language.messages import Report, listed, quoted
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.parsing.syntax import Call
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.language.values.foreign import FUNCTION_ADVICE
from trussdsl.language.values.quantities import Quantity
from trussdsl.model.units import ANGLE, PLAIN, Dimension

ROUNDING_TOLERANCE = 1e-9  # so that 0.3 / 0.1 counts as 3


def finite(magnitude: float, dimension: Dimension, span: Span) -> Quantity:
    if not math.isfinite(magnitude):
        raise input_error("this number is too large", span)
    return Quantity(magnitude, dimension)


def common_dimension(
    quantities: Sequence[Quantity], verb: str, span: Span, report: Report
) -> Dimension:
    """The dimension of quantities that must agree. Bare numbers take it on."""
    common = PLAIN
    for _, dimension in quantities:
        if common == PLAIN:
            common = dimension
        elif dimension not in (PLAIN, common):
            raise input_error(f"cannot {verb} {common} and {dimension}", span)
    if common == ANGLE:
        for quantity in quantities:
            _warn_if_degrees(quantity, 0, span, report)
    return common


def raise_to(base: Quantity, exponent: Quantity, span: Span) -> Quantity:
    if exponent.dimension != PLAIN:
        message = f"an exponent must be a plain number, but this is {exponent.dimension}"
        raise input_error(message, span)
    if base.magnitude == 0 and exponent.magnitude < 0:
        raise input_error("division by zero: zero has no negative power", span)
    try:
        magnitude = math.pow(base.magnitude, exponent.magnitude)
    except OverflowError:
        magnitude = math.inf
    except ValueError:
        raise input_error("a negative number has no root or fractional power", span) from None
    return finite(magnitude, PLAIN.times(base.dimension, exponent.magnitude), span)


def apply_function(call: Call, arguments: list[Quantity], report: Report) -> Quantity:
    word, span = call.function.text, call.function.span
    function = _FUNCTIONS.get(word.lower())
    if function is None:
        hint = FUNCTION_ADVICE.get(word.lower()) or misspelt(word, _FUNCTIONS)
        hint = hint or f"the functions are {listed(_FUNCTIONS, 'and')}"
        raise input_error(f"unknown function {quoted(word)}", span, hint)
    if function.arity not in (None, len(arguments)):
        wanted = "one value" if function.arity == 1 else f"{function.arity} values"
        message = f"`{word}` takes {wanted}, not {len(arguments)}"
        raise input_error(message, call.span, decimal_comma_hint(call.span))
    return function.apply(arguments, call.span, report)


def _warn_if_degrees(angle: Quantity, beyond: float, span: Span, report: Report) -> None:
    """Radians come from `pi` and are seldom round numbers."""
    number = angle.magnitude
    if angle.dimension == PLAIN and abs(number) > beyond and round(number, 1) == number:
        hint = f"write `{number:g} deg` for degrees, or `{number:g} rad` if radians are meant"
        report.warn(f"the bare number {number:g} is taken as radians", span, hint, "bare_number")


_Apply = Callable[[list[Quantity], Span, Report], Quantity]


def _trigonometric(function: Callable[[float], float]) -> _Apply:
    def apply(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
        (angle,) = arguments
        if angle.dimension not in (PLAIN, ANGLE):
            raise input_error(f"this function takes an angle, not {angle.dimension}", span)
        _warn_if_degrees(angle, math.tau, span, report)
        result = function(angle.magnitude)
        if abs(result) > 1e14:
            raise input_error("the tangent of a right angle is infinite", span)
        # cos(90 deg) is zero, whatever rounding did to pi.
        is_noise = abs(result) < 1e-15 * min(abs(angle.magnitude), 100)
        return Quantity(0.0 if is_noise else result)

    return apply


def _extreme(choose: Callable[[list[float]], float]) -> _Apply:
    def apply(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
        dimension = common_dimension(arguments, "compare", span, report)
        return Quantity(choose([argument.magnitude for argument in arguments]), dimension)

    return apply


def _rounding(function: Callable[[float], int], slack: float) -> _Apply:
    def apply(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
        ((number, dimension),) = arguments
        if dimension != PLAIN:
            hint = "divide by a unit first, as in `floor(span / 1 m)`"
            raise input_error(f"only a plain number can be rounded, not {dimension}", span, hint)
        return Quantity(float(function(number + slack)))

    return apply


def _square_root(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    return raise_to(arguments[0], Quantity(0.5), span)


def _absolute(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    return Quantity(abs(arguments[0].magnitude), arguments[0].dimension)


def _remainder(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    dividend, divisor = arguments
    dimension = common_dimension(arguments, "take the remainder of", span, report)
    if divisor.magnitude == 0:
        raise input_error("division by zero", span)
    return Quantity(dividend.magnitude % divisor.magnitude, dimension)


class _Function(NamedTuple):
    arity: int | None  # None for any number of values
    apply: _Apply


_FUNCTIONS = {
    "sqrt": _Function(1, _square_root),
    "sin": _Function(1, _trigonometric(math.sin)),
    "cos": _Function(1, _trigonometric(math.cos)),
    "tan": _Function(1, _trigonometric(math.tan)),
    "abs": _Function(1, _absolute),
    "min": _Function(None, _extreme(min)),
    "max": _Function(None, _extreme(max)),
    "floor": _Function(1, _rounding(math.floor, ROUNDING_TOLERANCE)),
    "ceil": _Function(1, _rounding(math.ceil, -ROUNDING_TOLERANCE)),
    "mod": _Function(2, _remainder),
}
