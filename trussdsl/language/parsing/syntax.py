"""The syntax tree: what was written and where, with nothing evaluated."""

# ruff: noqa: I001
from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, NewType, TypeAlias

from trussdsl.diagnostics import Span
from trussdsl.language.parsing.expressions import (
    Brackets as Brackets,
    Call as Call,
    Comparison as Comparison,
    Condition as Condition,
    Expression as Expression,
    Junction as Junction,
    Listing as Listing,
    Measure as Measure,
    Name as Name,
    Negation as Negation,
    Number as Number,
    Power as Power,
    Product as Product,
    PropertyValue as PropertyValue,
    Range as Range,
    Signed as Signed,
    Sum as Sum,
    Text as Text,
    Token as Token,
    Vector as Vector,
    calls_in as calls_in,
    words_in as words_in,
    written as written,
    written_unit as written_unit,
)


# Every statement begins with its keyword. Its span leaves out its block.


class Title(NamedTuple):
    keyword: Token
    text: str
    span: Span


class Todo(NamedTuple):
    keyword: Token
    text: str
    span: Span


class Units(NamedTuple):
    keyword: Token
    words: tuple[Token, ...]
    span: Span


class Display(NamedTuple):
    keyword: Token
    words: tuple[Token, ...]  # quantities, each followed by its unit
    span: Span


class Accept(NamedTuple):
    keyword: Token
    words: tuple[Token, ...]
    span: Span


class Minimise(NamedTuple):
    keyword: Token
    word: Token
    span: Span


class Let(NamedTuple):
    keyword: Token
    name: Name
    value: Expression
    span: Span


class Vary(NamedTuple):
    keyword: Token
    name: Name
    values: Range
    start: Expression | None
    span: Span


class Property(NamedTuple):
    keyword: Token
    value: PropertyValue
    span: Span


class Loop(NamedTuple):
    keyword: Token
    variable: Token
    values: Range | Listing
    body: Inner
    span: Span


class Definition(NamedTuple):
    """A named block: a material, catalogue, section, group, case or scenario."""

    keyword: Token
    name: Name
    body: Inner
    span: Span


class Bars(NamedTuple):
    keyword: Token
    body: Inner
    span: Span


class Node(NamedTuple):
    keyword: Token
    name: Name
    position: Vector
    span: Span


class Bar(NamedTuple):
    keyword: Token
    name: Name | None
    start: Name
    end: Name
    span: Span


class Connect(NamedTuple):
    keyword: Token
    reach: Expression
    among: tuple[Target, ...]  # none means all nodes
    span: Span


class Support(NamedTuple):
    keyword: Token
    node: Name
    directions: tuple[Token, ...]
    normal: Vector | None
    spring: Expression | None
    span: Span


class Braced(NamedTuple):
    keyword: Token
    nodes: tuple[Name, ...]
    span: Span


class Load(NamedTuple):
    keyword: Token
    node: Name
    force: Vector
    span: Span


class Target(NamedTuple):
    """A name, `A-B` or the run `L[0]..L[8]`."""

    first: Name
    last: Name | None
    is_run: bool
    span: Span


class Targets(NamedTuple):
    targets: tuple[Target, ...]
    span: Span


class Scaled(NamedTuple):
    values: Vector | Listing
    factors: tuple[tuple[int, Expression], ...]  # each with its power, 1 or -1
    span: Span


class Clause(NamedTuple):
    word: Token
    value: Expression | Listing | Vector | Targets | None
    span: Span


class Spread(NamedTuple):
    """A load that is not on one node."""

    keyword: Token
    form: Token  # the word after `load`, or else the keyword
    targets: tuple[Target, ...]
    amount: Scaled | Expression
    clauses: tuple[Clause, ...]
    span: Span


class Selfweight(NamedTuple):
    keyword: Token
    span: Span


class Settlement(NamedTuple):
    keyword: Token
    node: Name
    shift: Vector
    span: Span


class Straining(NamedTuple):
    """`heat` or `shorten`"""

    keyword: Token
    target: Name  # a bar, a group, or one end of a bar
    other_end: Name | None
    change: Expression
    span: Span


class Mass(NamedTuple):
    keyword: Token
    node: Name  # or the word `from`
    value: Expression
    span: Span


class Combination(NamedTuple):
    """A scenario or a case that is a sum; or `combine`, whose value names a standard."""

    keyword: Token
    name: Name
    value: Expression
    body: Inner
    span: Span


class Limit(NamedTuple):
    """`limit KIND [WORDS | NUMBER] [at NODES] [from ORIGIN] [under SCENARIOS] <= VALUE`"""

    keyword: Token
    kind: Token
    comparison: Token
    value: Expression
    span: Span
    words: tuple[Token, ...] = ()
    number: Expression | None = None
    nodes: tuple[Name, ...] = ()
    origin: Name | None = None
    scenarios: tuple[Name, ...] = ()


class Use(NamedTuple):
    keyword: Token
    path: Text
    span: Span


class Parameter(NamedTuple):
    word: Token
    kind: Token | None  # `node` in `node a`; None for a value
    default: Expression | None


class Function(NamedTuple):
    keyword: Token
    word: Token
    parameters: tuple[Parameter, ...]
    value: Expression
    span: Span


class Part(NamedTuple):
    keyword: Token
    word: Token
    parameters: tuple[Parameter, ...]
    body: Inner
    span: Span


class Argument(NamedTuple):
    word: Token | None
    value: Expression


class Place(NamedTuple):
    keyword: Token
    name: Name | None
    part: Token
    arguments: tuple[Argument, ...]
    at: Vector | None
    turned: Expression | None
    span: Span


class Require(NamedTuple):
    keyword: Token
    condition: Condition
    text: str | None
    span: Span


class Branch(NamedTuple):
    """An `if` or an `else`. As a statement, it is an `else` that follows no `if`."""

    keyword: Token
    condition: Condition | None
    body: Inner
    span: Span


class If(NamedTuple):
    keyword: Token
    branches: tuple[Branch, ...]
    span: Span  # of the first


Statement: TypeAlias = (
    Title
    | Todo
    | Units
    | Display
    | Accept
    | Minimise
    | Let
    | Vary
    | Property
    | Loop
    | Definition
    | Bars
    | Node
    | Bar
    | Connect
    | Support
    | Load
    | Spread
    | Selfweight
    | Settlement
    | Straining
    | Braced
    | Mass
    | Combination
    | Limit
    | Use
    | Function
    | Part
    | Place
    | Require
    | Branch
    | If
)
Body: TypeAlias = tuple[Statement, ...]
# A block's body. As a plain recursive alias, it takes mypy minutes to compare two statements.
Inner = NewType("Inner", Body)
WithBody: TypeAlias = Loop | Definition | Bars | Combination | Part | Branch
_WITH_BODY = frozenset({Loop, Definition, Bars, Combination, Part})


def statements_in(body: Body) -> Iterator[Statement]:
    """The statements of a body and of all blocks inside it."""
    for statement in body:
        yield statement
        if type(statement) in _WITH_BODY:
            yield from statements_in(statement.body)  # type: ignore[union-attr]
        elif type(statement) is If:
            for branch in statement.branches:
                yield from statements_in(branch.body)
