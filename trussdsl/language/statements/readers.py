"""Reads the common kinds of a property's value into its block."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Reference
from trussdsl.language.messages import listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.parsing.syntax import PropertyValue
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.units import Dimension

Reader = Callable[[Evaluator, str, PropertyValue, Block], None]


def as_reference(evaluator: Evaluator, value: PropertyValue, kind: str) -> Reference | None:
    """The value as a name. One that begins with a digit has been parsed as a number."""
    if isinstance(value, syntax.Name):
        return Reference(evaluator.label(value, kind), value.span)
    if not re.fullmatch(r"\w+", text := syntax.written(value.span)):
        return None
    return Reference(evaluator.label(syntax.Name(text, (), value.span), kind), value.span)


def positive(dimension: Dimension) -> Reader:
    def read(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
        if isinstance(value, syntax.Listing | syntax.Text):
            found = "a list" if isinstance(value, syntax.Listing) else "text"
            raise input_error(f"`{key}` must be {dimension}, but this is {found}", value.span)
        block.numbers[key] = evaluator.positive(value, dimension, f"`{key}`")

    return read


def name_of(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    reference = as_reference(evaluator, value, key.upper())
    if reference is None:
        hint = "write it without quotes" if isinstance(value, syntax.Text) else None
        raise input_error(f"`{key}` must be the name of a {key}", value.span, hint)
    block.names[key] = reference


def word_of(value: PropertyValue) -> str:
    return value.text if isinstance(value, syntax.Text) else syntax.written(value.span)


@dataclass(frozen=True)
class Choice:
    """Reads one of some words."""

    choices: tuple[str, ...]
    hint: str | None

    def __call__(self, evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
        word = syntax.written(value.span).lower()
        if word not in self.choices:
            message = f"`{key}` must be {listed(map(quoted, self.choices))}"
            raise input_error(message, value.span, misspelt(word, self.choices) or self.hint)
        block.names[key] = Reference(word, value.span)


def choice(*choices: str, hint: str | None = None) -> Reader:
    return Choice(choices, hint)
