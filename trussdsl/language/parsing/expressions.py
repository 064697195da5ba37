"""The parts of the syntax tree below statements: tokens, values and conditions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from trussdsl.diagnostics import Span
from trussdsl.language.parsing.unit_text import factors_of


class Token(NamedTuple):
    type: str  # a terminal of grammar/truss.lark, or a fault that the lexer found
    text: str
    span: Span


class Number(NamedTuple):
    value: float
    span: Span


class Name(NamedTuple):
    word: str  # `frame.T` of `frame[i].T[3]`
    indices: tuple[Expression, ...]  # of its last piece
    span: Span
    owners: tuple[tuple[Expression, ...], ...] = ()  # the indices of each piece before a dot


class Call(NamedTuple):
    function: Token
    arguments: tuple[Expression, ...]
    span: Span


class Brackets(NamedTuple):
    operand: Expression
    span: Span


class Signed(NamedTuple):
    sign: int
    operand: Expression
    span: Span


class Measure(NamedTuple):
    operand: Expression
    unit: Token
    span: Span


class Sum(NamedTuple):
    terms: tuple[tuple[int, Expression], ...]  # each with its sign
    span: Span


class Product(NamedTuple):
    factors: tuple[tuple[int, Expression], ...]  # each with its power, 1 or -1
    span: Span


class Power(NamedTuple):
    operands: tuple[Expression, ...]  # a^b^c, grouped from the right
    span: Span


Expression: TypeAlias = Number | Name | Call | Brackets | Signed | Measure | Sum | Product | Power


class Comparison(NamedTuple):
    operands: tuple[Expression, ...]  # a < b <= c
    operators: tuple[Token, ...]
    span: Span


class Negation(NamedTuple):
    operand: Condition
    span: Span


class Junction(NamedTuple):
    needs_all: bool  # `and`, or else `or`
    operands: tuple[Condition, ...]
    span: Span


Condition: TypeAlias = Comparison | Negation | Junction


class Range(NamedTuple):
    first: Expression
    last: Expression
    step: Expression | None
    span: Span


class Listing(NamedTuple):
    entries: tuple[Expression | Range | Text, ...]
    unit: Token | None
    span: Span


class Vector(NamedTuple):
    entries: tuple[Expression, ...]
    unit: Token | None
    span: Span


class Text(NamedTuple):
    text: str
    span: Span


PropertyValue: TypeAlias = Expression | Listing | Text


def written(span: Span) -> str:
    return span.source.text[span.start : span.end]


def words_in(tree: object) -> Iterator[str]:
    """The names that a part of the tree mentions, without their indices."""
    if isinstance(tree, Name):
        yield tree.word
    if isinstance(tree, Token) and tree.type == "UNIT":  # as in `kPa*a`
        yield from (factor.word for factor in factors_of(tree.text)[1:] if factor.may_be_parameter)
    if isinstance(tree, tuple) and not isinstance(tree, Span | Token):
        for part in tree:
            yield from words_in(part)


def written_unit(entry: Expression | Range) -> Token | None:
    """The unit that an entry such as `-3 kN` or `1 cm..5 cm step 1 cm` is written in."""
    if isinstance(entry, Range):
        return written_unit(entry.first) or written_unit(entry.step or entry.last)
    if isinstance(entry, Signed):
        entry = entry.operand
    return entry.unit if isinstance(entry, Measure) else None


def calls_in(tree: object) -> Iterator[Call]:
    """Those of a part of the tree, but not of its blocks."""
    if isinstance(tree, Call):
        yield tree
    if isinstance(tree, tuple) and not isinstance(tree, Span | Token):
        body = getattr(tree, "body", None)
        for part in tree:
            if part is not body:
                yield from calls_in(part)
