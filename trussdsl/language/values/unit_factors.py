"""Tells the units from the parameters in a run without spaces, such as `kPa*a*a`."""

from __future__ import annotations

from collections.abc import Container, Mapping

from trussdsl.diagnostics import input_error
from trussdsl.language.messages import Report, quoted
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.parsing.unit_text import Factor, factors_of
from trussdsl.language.values.scopes import Binding
from trussdsl.model.units import FORCE, LENGTH

PI = ("pi", "π")


def split_unit(token: Token, parameters: Container[str]) -> tuple[Token, list[Factor]]:
    """The unit proper, and the factors that can only be parameters."""
    first, *others = factors_of(token.text)
    tail = [
        factor
        for factor in others
        if factor.may_be_parameter and (factor.word in parameters or factor.word.lower() in PI)
    ]
    if not tail:
        return token, []
    units = [factor for factor in others if factor not in tail]
    for factor in others:
        is_speed = first.word == "km" and factor.text == "/h"
        if factor.word in parameters and (is_speed or factor in units):
            message = f"{quoted(factor.word)} may be the unit or the parameter here"
            hint = "put spaces around the `*` or `/` before each parameter"
            raise input_error(message, token.span, hint)
    return token._replace(text="".join(factor.text for factor in (first, *units))), tail


def warn_if_parameter_is_meant(
    token: Token, bindings: Mapping[str, Binding], report: Report
) -> None:
    """After `let m = 2 m`, `kPa*m*m` is still a unit. `kN/m` and `kN*m` are beyond doubt."""
    first, *others = factors_of(token.text)
    for factor in others:
        if factor.may_be_parameter:
            continue
        binding = bindings.get(factor.word)
        if not (binding and binding.value and factor.unit and first.unit):
            continue
        is_moment = (first.unit.dimension, len(others)) == (FORCE, 1)
        is_usual = factor.power < 0 or (is_moment and binding.value.dimension != LENGTH)
        if not (is_usual and factor.unit.dimension == LENGTH):
            message = f"`{factor.word}` in {quoted(token.text)} is the unit, not the parameter"
            hint = "for the parameter, put spaces around the `*` or `/` before it"
            report.warn(message, token.span, hint, "unit_or_parameter")
