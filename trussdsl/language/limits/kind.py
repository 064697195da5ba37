"""What a kind of `limit` statement consists of, and what the kinds share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Draft, LimitDraft, Reference
from trussdsl.language.lookup import Lookup
from trussdsl.language.parsing import syntax
from trussdsl.language.values.arithmetic import ROUNDING_TOLERANCE
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import (
    DisplacementLimit,
    Rule,
)

Item: TypeAlias = DisplacementLimit | Rule


class Kind(NamedTuple):
    """`read` runs on each pass over a statement, and `resolve` once all names are known."""

    word: str
    example: str
    read: Callable[[syntax.Limit, Evaluator, Block, Draft], None]
    resolve: Callable[[list[LimitDraft], Lookup], Iterable[Item]] | None = None
    comparisons: tuple[str, ...] = ("<=",)
    clauses: tuple[str, ...] = ()  # of `at`, `from` and `under`
    takes_words: bool = False  # between the kind and the clauses
    is_for_bars: bool = False  # it holds for the bars of its block, not for the whole model
    spellings: tuple[str, ...] = ()  # that are accepted too
    mistaken_for: tuple[str, ...] = ()  # words whose error suggests this kind


def drafted(statement: syntax.Limit, evaluator: Evaluator, value: float) -> LimitDraft:
    """The statement with the indices of its names worked out."""

    def reference(name: syntax.Name, kind: str = "NODE") -> Reference:
        return Reference(evaluator.label(name, kind), name.span)

    return LimitDraft(
        value,
        statement.comparison.type == "AT_MOST",
        statement.words,
        [reference(name) for name in statement.nodes],
        reference(statement.origin) if statement.origin else None,
        [reference(name, "SCENARIO") for name in statement.scenarios],
        statement.span,
    )


def read_count(evaluator: Evaluator, expression: syntax.Expression, what: str) -> int:
    number = evaluator.plain(expression, what)
    count = round(number)
    if count < 1 or abs(number - count) > ROUNDING_TOLERANCE:
        message = f"{what} must be whole and positive, but this is {number:.12g}"
        raise input_error(message, expression.span)
    return count
