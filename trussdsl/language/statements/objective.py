"""What is made least: `minimise`, and the prices of each further section, bar and joint."""

from __future__ import annotations

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Draft, Reference
from trussdsl.language.messages import quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.sizes import MAX_MAGNITUDE
from trussdsl.language.statements.readers import Reader
from trussdsl.language.values.evaluator import Evaluator

OBJECTIVES = ("weight", "cost")


def read_minimise(statement: syntax.Minimise, draft: Draft) -> None:
    _, text, span = statement.word
    if text.lower() not in OBJECTIVES:
        message = f"expected `weight` or `cost`, but found {quoted(text)}"
        raise input_error(message, span, misspelt(text, OBJECTIVES))
    draft.objective = Reference(text.lower(), statement.span)


def _price(evaluator: Evaluator, key: str, value: syntax.PropertyValue, block: Block) -> None:
    if isinstance(value, syntax.Listing | syntax.Text):
        raise input_error(f"`{key}` must be a plain number", value.span, "money has no unit")
    price = evaluator.plain(value, f"`{key}`")
    if not 0 <= price <= MAX_MAGNITUDE:
        raise input_error(f"`{key}` must be from 0 to {MAX_MAGNITUDE:g}", value.span)
    block.numbers[key] = price


OF_OBJECTIVE: dict[str, Reader] = dict.fromkeys(
    ("price_per_section", "price_per_bar", "price_per_joint"), _price
)
