"""Reads the right side of `scenario NAME = ...` as a factored sum of cases."""

from __future__ import annotations

from collections.abc import Set

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Reference
from trussdsl.language.messages import quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax import Expression
from trussdsl.language.sizes import MAX_MAGNITUDE
from trussdsl.language.statements.readers import as_reference
from trussdsl.language.values.evaluator import Evaluator

_EXAMPLE = "write it like `1.35 * dead + 1.5 * snow`"


def read_terms(
    evaluator: Evaluator, expression: Expression, case_words: Set[str], factor: float = 1.0
) -> list[tuple[float, Reference]]:
    """`case_words` are the names of all cases in the file, without their indices."""
    if isinstance(expression, syntax.Brackets):
        return read_terms(evaluator, expression.operand, case_words, factor)
    if isinstance(expression, syntax.Signed):
        return read_terms(evaluator, expression.operand, case_words, factor * expression.sign)
    if isinstance(expression, syntax.Sum):
        return [
            term
            for sign, operand in expression.terms
            for term in read_terms(evaluator, operand, case_words, factor * sign)
        ]
    if isinstance(expression, syntax.Product):
        cases, scale = _split(evaluator, expression, case_words)
        return read_terms(evaluator, cases, case_words, factor * scale)
    reference = as_reference(evaluator, expression, "CASE")
    is_number = isinstance(expression, syntax.Number | syntax.Measure)
    if reference is None or (is_number and syntax.written(expression.span) not in case_words):
        message = f"expected a case, but found {quoted(syntax.written(expression.span))}"
        raise input_error(message, expression.span, _EXAMPLE)
    if abs(factor) > MAX_MAGNITUDE:
        message = f"the factor of this case is beyond the limit of {MAX_MAGNITUDE:g}"
        raise input_error(message, expression.span)
    return [(factor, reference)]


def _split(
    evaluator: Evaluator, product: syntax.Product, case_words: Set[str]
) -> tuple[Expression, float]:
    """The factor of a product that holds the cases, and the value of the others."""

    def likelihood(place: int) -> tuple[bool, bool, bool, bool, int]:
        power, factor = product.factors[place]
        words = set(syntax.words_in(factor))
        free = {word for word in words if word not in evaluator.bindings}
        return bool(free & case_words), power > 0, bool(words & case_words), bool(free), place

    chosen = max(range(len(product.factors)), key=likelihood)
    power, cases = product.factors[chosen]
    others = product.factors[:chosen] + product.factors[chosen + 1 :]
    has_second_case = any(
        word in case_words and word not in evaluator.bindings for word in syntax.words_in(others)
    )
    if power < 0 or has_second_case:
        message = "a case can only be multiplied or divided by a number"
        raise input_error(message, product.span, _EXAMPLE)
    return cases, evaluator.plain(syntax.Product(others, product.span), "the factor of a case")
