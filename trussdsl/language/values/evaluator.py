"""Evaluates expressions and names."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from trussdsl.diagnostics import Span, input_error
from trussdsl.language.messages import Report, already_reported, did_you_mean, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.copying import reached_from
from trussdsl.language.parsing.syntax import Expression
from trussdsl.language.parsing.unit_text import factors_of
from trussdsl.language.sizes import MAX_INDEX
from trussdsl.language.values.arithmetic import (
    ROUNDING_TOLERANCE,
    apply_function,
    common_dimension,
    finite,
    raise_to,
)
from trussdsl.language.values.functions import key_of, make_function, require_count
from trussdsl.language.values.hints import scope_hint
from trussdsl.language.values.placement import first_word
from trussdsl.language.values.quantities import Quantity, UnitSystem, WrittenUnit, units_hint
from trussdsl.language.values.scopes import Binding, Function, Scopes
from trussdsl.language.values.unit_factors import PI, split_unit, warn_if_parameter_is_meant
from trussdsl.model.units import ANGLE, PLAIN, TEMPERATURE, UNITS, Dimension

_TRUTHS = {"true": 1.0, "false": 0.0}


class Evaluator(Scopes):
    """Its methods raise `InputError`; only warnings go straight to the report."""

    def __init__(
        self,
        body: syntax.Body,
        system: UnitSystem,
        overrides: Mapping[str, Expression],
        report: Report,
    ) -> None:
        super().__init__()
        self.system = system
        self.report = report
        self.unused_overrides = dict(overrides)
        self._body = body
        self._called: dict[tuple[Span, Span], syntax.Function] = {}  # a copy for each call
        self._by_type: dict[type, Callable[[Any], Quantity]] = {
            syntax.Number: self._number,
            syntax.Name: self._parameter,
            syntax.Call: self._call,
            syntax.Brackets: self._brackets,
            syntax.Signed: self._signed,
            syntax.Measure: self._measure,
            syntax.Sum: self._sum,
            syntax.Product: self._product,
            syntax.Power: self._power,
        }

    def define(self, let: syntax.Let) -> None:
        name, span = self.name(let.name), let.name.span
        if name[0] in "0123456789":
            raise input_error("the name of a parameter cannot begin with a digit", span)
        is_top_level = self._scopes[-1] is self._file_scope
        override = self.unused_overrides.pop(name, None) if is_top_level else None
        value, reached, self.reached = None, self.reached, set()
        try:
            hides_another = name in self.bindings and name not in self._scopes[-1]
            if hides_another and name in syntax.words_in(let.value):
                hint = (
                    "a `let` lasts for one block or pass; compute the value from the loop's index"
                )
                raise input_error(f"{quoted(name)} cannot be changed", span, hint)
            default = self.value(let.value)
            if override:
                self.reached = set()
            value = self.overridden(name, let.value, default, override) if override else default
        finally:
            varied, self.reached = frozenset(self.reached), reached
            self.add(name, Binding(value, span, varied))

    def define_function(self, definition: syntax.Function) -> None:
        _, word, span = definition.word
        function = make_function(definition, self.bindings)
        self.add(key_of(word), Binding(None, span, function=function))

    def argument(self, parameter: syntax.Parameter, given: Expression) -> Binding:
        """A bare number takes the dimension that the parameter's default is written in."""
        with self.tracing() as varied:
            value = self.value(given)
        default = parameter.default
        unit = default and default is not given and syntax.written_unit(default)
        if unit and all(not factor.may_be_parameter for factor in factors_of(unit.text)):
            wanted = self.system.read(unit, ()).dimension
            value = _conformed(parameter.word.text, value, wanted, given.span)
        return Binding(value, parameter.word.span, frozenset(varied))

    def value(self, expression: Expression) -> Quantity:
        return self._by_type[type(expression)](expression)

    def plain(self, expression: Expression, what: str) -> float:
        number, dimension = self.value(expression)
        if dimension != PLAIN:
            message = f"{what} must be a plain number, but this is {dimension}"
            raise input_error(message, expression.span)
        return number

    def positive(self, expression: Expression, wanted: Dimension, what: str) -> float:
        """The value in SI."""
        return self.system.positive_si(self.value(expression), wanted, what, expression.span)

    def name(self, name: syntax.Name) -> str:
        """The name with its indices worked out: `N[2, 3]`."""
        if name.owners:
            pieces = zip(name.word.split("."), (*name.owners, name.indices), strict=True)
            return ".".join([self.name(syntax.Name(*piece, name.span)) for piece in pieces])
        if not name.indices:
            return name.word
        return f"{name.word}[{', '.join([self._index(index) for index in name.indices])}]"

    def label(self, name: syntax.Name, kind: str = "NODE") -> str:
        """The model's name for a node, a case or the like, which differs inside a placed part."""
        own = self.name(name)
        return self.placement.full_name(own, kind) if self.placement else own

    def unit(self, token: syntax.Token) -> WrittenUnit:
        """Without the parameters that may follow it, as in `kPa*a*a`."""
        return self.system.read(split_unit(token, self.bindings)[0], self.bindings)

    def is_foreign(self, token: syntax.Token) -> bool:
        """Whether this is a unit alone, and differs from the file's."""
        return not self._has_parameters(token) and self.unit(token).scale.apply(1) != 1

    def in_unit(self, quantity: Quantity, token: syntax.Token, span: Span) -> Quantity:
        """Give a bare number the unit written after it."""
        proper, tail = split_unit(token, self.bindings)
        unit = self.system.read(proper, self.bindings)
        if quantity.dimension != PLAIN:
            message = f"this is already {quantity.dimension}, so {quoted(token.text)} cannot apply"
            raise input_error(message, span, "give the unit once: with the value, or after it")
        warn_if_parameter_is_meant(token, self.bindings, self.report)
        magnitude, dimension = unit.scale.apply(quantity.magnitude), unit.dimension
        for factor in tail:
            base = self._parameter(syntax.Name(factor.word, (), token.span))
            value = raise_to(base, Quantity(factor.power), token.span)
            magnitude, dimension = magnitude * value.magnitude, dimension.times(value.dimension)
        if dimension.time:
            magnitude, dimension = self.system.by_newton(Quantity(magnitude, dimension))
        return finite(magnitude, dimension, span)

    def _has_parameters(self, token: syntax.Token) -> bool:
        return bool(split_unit(token, self.bindings)[1])

    def overridden(
        self, name: str, written: Expression, default: Quantity, override: Expression
    ) -> Quantity:
        given = self.value(override)
        value = _conformed(name, given, default.dimension, override.span)
        if given.dimension == PLAIN:
            self._warn_if_unit_is_lost(written, given.magnitude, override.span)
        return value

    def _warn_if_unit_is_lost(self, written: Expression, number: float, span: Span) -> None:
        """After `let snow = 0.8 kPa`, whoever sets `snow=1.2` hardly means pascals."""
        unit = syntax.written_unit(written)
        if unit and number and self.is_foreign(unit):
            message = f"this number is in the file's units, not in `{unit.text}` as its `let` is"
            hint = f"write its unit, as in `{number:g} {unit.text}`"
            self.report.warn(message, span, hint, "bare_number")

    def _counted(self, expression: Expression) -> float:
        """A short cut for the likes of `i - 1`, which are most indices; NaN for anything else."""
        if type(expression) is syntax.Name:
            binding = self.bindings.get(expression.word)
            if binding and binding.value and not (binding.varied or expression.indices):
                magnitude, dimension = binding.value
                return magnitude if dimension == PLAIN and not expression.owners else math.nan
        elif type(expression) is syntax.Number:
            return expression.value
        elif type(expression) is syntax.Sum:
            return sum([sign * self._counted(term) for sign, term in expression.terms])
        return math.nan

    def _index(self, expression: Expression) -> str:
        if abs(number := self._counted(expression)) <= MAX_INDEX and number % 1 == 0:
            return str(int(number))
        outer, self._barred = self._barred, "an index"  # as `fixed` does, but faster
        try:
            number = self.plain(expression, "an index")
        finally:
            self._barred = outer
        whole = round(number)
        if abs(number - whole) > ROUNDING_TOLERANCE:
            message = f"an index must be a whole number, but this is {number:.12g}"
            raise input_error(message, expression.span, "`floor` and `ceil` round a number")
        if abs(whole) > MAX_INDEX:
            raise input_error(f"this index is beyond the limit of {MAX_INDEX:g}", expression.span)
        return str(whole)

    def _number(self, number: syntax.Number) -> Quantity:
        return finite(number.value, PLAIN, number.span)

    def _parameter(self, reference: syntax.Name) -> Quantity:
        name = self.name(reference)
        binding = self.bindings.get(name)
        if binding and binding.value:
            if binding.varied:
                self.reach(name, binding.varied, reference.span)
            return binding.value
        if not binding and name.lower() in PI:
            return Quantity(math.pi)
        if not binding and name.lower() in _TRUTHS:
            return Quantity(_TRUTHS[name.lower()])
        words = reference.word, f"{first_word(name)}."
        if binding or self.excuses_all or not self._excused.isdisjoint(words):
            raise already_reported()
        self.excuse(reference.word)
        hint = self._missing_hint(name, reference.span) if not self.report.full else None
        raise input_error(f"unknown parameter {quoted(name)}", reference.span, hint)

    def _missing_hint(self, name: str, span: Span) -> str | None:
        if hint := scope_hint(name, span, self._body):
            return hint
        if name in UNITS and not any(name.lower() == each.lower() for each in self.bindings):
            return f"a unit follows a number and has no spaces, as in `1 {name}` or `kg/m^3`"
        if key_of(name) in self.bindings:
            return f"it is a function, to be called as in `{name}(...)`"
        if self.placement:
            advice = "a part sees only its own and those at the top level: pass it as an argument"
            return did_you_mean(name, self.bindings) or advice
        return did_you_mean(name, self.bindings) or "define it above with `let`"

    def _call(self, call: syntax.Call) -> Quantity:
        key = key_of(call.function.text)
        if (binding := self.bindings.get(key)) and binding.function:
            return self._apply(binding.function, call)
        if key in self._excused:
            raise already_reported()
        values = self.system.alike([self.value(each) for each in call.arguments])
        return apply_function(call, values, self.report, self._body)

    def _apply(self, function: Function, call: syntax.Call) -> Quantity:
        require_count(function.definition, call)
        key = call.span, function.definition.span
        if key not in self._called:
            home, label = key[1].source, f"in {quoted(call.function.text)}, called here"
            self._called[key] = reached_from(function.definition, home, label, call.span)
        _, _, parameters, value, _ = self._called[key]
        pairs = zip(parameters, call.arguments, strict=False)
        given = {each.word.text: self.argument(each, argument) for each, argument in pairs}
        with self.apart(function.captured | given, None):
            for each in parameters[len(given) :]:
                assert each.default
                self.add(each.word.text, self.argument(each, each.default))
            return self.value(value)

    def _brackets(self, brackets: syntax.Brackets) -> Quantity:
        return self.value(brackets.operand)

    def _signed(self, signed: syntax.Signed) -> Quantity:
        magnitude, dimension = self.value(signed.operand)
        return Quantity(signed.sign * magnitude, dimension)

    def _measure(self, measure: syntax.Measure) -> Quantity:
        return self.in_unit(self.value(measure.operand), measure.unit, measure.operand.span)

    def _sum(self, expression: syntax.Sum) -> Quantity:
        total, terms = 0.0, self.system.alike([self.value(term) for _, term in expression.terms])
        for (sign, _), (magnitude, _) in zip(expression.terms, terms, strict=True):
            total += sign * magnitude
        dimension = common_dimension(terms, "add or subtract", expression.span, self.report)
        return finite(total, dimension, expression.span)

    def _product(self, expression: syntax.Product) -> Quantity:
        product, product_dimension = 1.0, PLAIN
        for power, factor in expression.factors:
            if power < 0:
                self._require_clear_divisor(factor)
            is_per_kelvin = power < 0 and self._is_kelvin(factor)
            magnitude, dimension = (1.0, TEMPERATURE) if is_per_kelvin else self.value(factor)
            if power < 0 and magnitude == 0:
                raise input_error("division by zero", factor.span)
            product = product * magnitude if power > 0 else product / magnitude
            if dimension != PLAIN:
                product_dimension = product_dimension.times(dimension, power)
        if product_dimension.time:
            product, product_dimension = self.system.by_newton(Quantity(product, product_dimension))
        return finite(product, product_dimension, expression.span)

    def _require_clear_divisor(self, divisor: Expression) -> None:
        unit = syntax.written_unit(divisor)
        if unit and self._has_parameters(unit):
            message = f"it is unclear how much of {quoted(unit.text)} belongs to the divisor"
            raise input_error(message, unit.span, "put brackets around the divisor")

    def _is_kelvin(self, divisor: Expression) -> bool:
        """In `1.2e-5 / K` a unit stands without a number, unless a parameter has its name."""
        is_word = isinstance(divisor, syntax.Name) and (divisor.word, divisor.indices) == ("K", ())
        return is_word and "K" not in self.bindings and "K" not in self._excused

    def _power(self, expression: syntax.Power) -> Quantity:
        *bases, last = expression.operands
        result = self.value(last)
        for base in reversed(bases):
            # In 2^-3^2 the sign applies to 3^2.
            sign, base = (base.sign, base.operand) if isinstance(base, syntax.Signed) else (1, base)
            magnitude, dimension = raise_to(self.value(base), result, expression.span)
            result = Quantity(sign * magnitude, dimension)
        return result


def _conformed(name: str, given: Quantity, wanted: Dimension, span: Span) -> Quantity:
    """A value in place of a parameter's own."""
    magnitude, dimension = given
    if dimension == PLAIN and wanted == ANGLE and magnitude:
        message = f"{quoted(name)} is an angle, so its value needs a unit"
        raise input_error(message, span, "add `deg` or `rad`")
    if dimension == PLAIN:
        return Quantity(magnitude, wanted)
    if wanted not in (PLAIN, dimension):
        message = f"{quoted(name)} is {wanted}, but this is {dimension}"
        raise input_error(message, span, units_hint(wanted))
    return given
