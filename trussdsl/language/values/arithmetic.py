"""The operators and functions of expressions, with their rules for dimensions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from trussdsl.diagnostics import Span, input_error
from trussdsl.language.messages import Report, listed, quoted
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.parsing.syntax import Body, Call
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.language.values.foreign import FUNCTION_ADVICE
from trussdsl.language.values.hints import function_hint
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


def apply_function(call: Call, arguments: list[Quantity], report: Report, body: Body) -> Quantity:
    word, span = call.function.text, call.function.span
    function = FUNCTIONS.get(word.lower())
    if function is None:
        hint = function_hint(call.function, body) or FUNCTION_ADVICE.get(word.lower())
        hint = hint or misspelt(word, FUNCTIONS)
        hint = hint or f"the functions are {listed(FUNCTIONS, 'and')}"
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


def _plain(argument: Quantity, span: Span) -> float:
    if argument.dimension != PLAIN:
        hint = "divide by a value of the same dimension, as in `rise / run` or `z / 1 m`"
        message = f"this function takes a plain number, not {argument.dimension}"
        raise input_error(message, span, hint)
    return argument.magnitude


def _inverse(function: Callable[[float], float]) -> _Apply:
    def apply(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
        number = _plain(arguments[0], span)
        if abs(number) > 1 + ROUNDING_TOLERANCE:
            message = f"a sine or cosine is from -1 to 1, but this is {number:.12g}"
            raise input_error(message, span)
        return Quantity(function(min(max(number, -1), 1)), ANGLE)

    return apply


def _slope_angle(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    return Quantity(math.atan(_plain(arguments[0], span)), ANGLE)


def _direction_angle(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    common_dimension(arguments, "take the angle of", span, report)
    rise, run = (argument.magnitude + 0.0 for argument in arguments)  # no negative zero
    if rise == run == 0:
        raise input_error("the direction (0, 0) has no angle", span)
    return Quantity(math.atan2(rise, run), ANGLE)


def _logarithm(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    if (number := _plain(arguments[0], span)) <= 0:
        raise input_error(f"only a positive number has a logarithm, not {number:.12g}", span)
    return Quantity(math.log(number))


def _exponential(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    number = _plain(arguments[0], span)
    return finite(math.exp(number) if number < 709 else math.inf, PLAIN, span)


def _hypotenuse(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    dimension = common_dimension(arguments, "take the hypotenuse of", span, report)
    return finite(math.hypot(*(argument.magnitude for argument in arguments)), dimension, span)


def _nearest(arguments: list[Quantity], span: Span, report: Report) -> Quantity:
    """To a whole number, or to a multiple of a second value. Halves go away from zero."""
    if len(arguments) > 2:
        message = f"`round` takes a value and perhaps a step, not {len(arguments)} values"
        raise input_error(message, span, decimal_comma_hint(span))
    dimension = common_dimension(arguments, "round", span, report)
    if len(arguments) == 1 and dimension != PLAIN:
        hint = "give the step, as in `round(depth, 50 mm)`"
        raise input_error(f"only a plain number can be rounded, not {dimension}", span, hint)
    step = arguments[1].magnitude if len(arguments) == 2 else 1.0
    if step <= 0:
        raise input_error("the step of `round` must be positive", span)
    steps = finite(arguments[0].magnitude / step, PLAIN, span).magnitude
    whole = math.copysign(math.floor(abs(steps) + 0.5 + ROUNDING_TOLERANCE), steps)
    return finite(whole * step + 0.0, dimension, span)


class _Function(NamedTuple):
    arity: int | None  # None for any number of values
    apply: _Apply


FUNCTIONS = {
    "sqrt": _Function(1, _square_root),
    "sin": _Function(1, _trigonometric(math.sin)),
    "cos": _Function(1, _trigonometric(math.cos)),
    "tan": _Function(1, _trigonometric(math.tan)),
    "asin": _Function(1, _inverse(math.asin)),
    "acos": _Function(1, _inverse(math.acos)),
    "atan": _Function(1, _slope_angle),
    "atan2": _Function(2, _direction_angle),
    "ln": _Function(1, _logarithm),
    "exp": _Function(1, _exponential),
    "hypot": _Function(None, _hypotenuse),
    "round": _Function(None, _nearest),
    "abs": _Function(1, _absolute),
    "min": _Function(None, _extreme(min)),
    "max": _Function(None, _extreme(max)),
    "floor": _Function(1, _rounding(math.floor, ROUNDING_TOLERANCE)),
    "ceil": _Function(1, _rounding(math.ceil, -ROUNDING_TOLERANCE)),
    "mod": _Function(2, _remainder),
}
