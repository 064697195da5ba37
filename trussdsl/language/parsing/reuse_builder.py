"""The tree builder's rules for conditions, used files, functions and parts."""

from __future__ import annotations

from typing import Any

from lark import Transformer, v_args

from trussdsl.diagnostics import Span
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax import Body, Condition, Expression, Inner, Statement, Token

_Bracketed = tuple[tuple[Any, ...], Span]  # the entries, and the closing bracket


def between(first: Span, last: Span) -> Span:
    return Span(first.source, first.start, last.end)


def with_branches_joined(statements: Body) -> Body:
    """Each `else` becomes a part of the `if` before it."""
    if syntax.Branch not in map(type, statements):
        return statements
    joined: list[Statement] = []
    for statement in statements:
        last = joined[-1] if joined else None
        is_open = isinstance(last, syntax.If) and last.branches[-1].condition
        if is_open and isinstance(last, syntax.If) and isinstance(statement, syntax.Branch):
            joined[-1] = last._replace(branches=(*last.branches, statement))
        else:
            joined.append(statement)
    return tuple(joined)


@v_args(inline=True)
class ReuseBuilder(Transformer[Token, Any]):
    def use(self, keyword: Token, path: Token) -> Statement:
        span = between(keyword.span, path.span)
        return syntax.Use(keyword, syntax.Text(path.text, path.span), span)

    def function(
        self, keyword: Token, word: Token, signature: _Bracketed, value: Expression
    ) -> Statement:
        span = between(keyword.span, value.span)
        return syntax.Function(keyword, word, signature[0], value, span)

    def part(
        self, keyword: Token, word: Token, signature: _Bracketed | None, body: Inner
    ) -> Statement:
        parameters, end = signature or ((), word.span)
        return syntax.Part(keyword, word, parameters, body, between(keyword.span, end))

    def signature(self, opening: Token, *parts: Any) -> _Bracketed:
        return parts[:-1], parts[-1].span

    def declared(
        self, first: Token, second: Token | None, default: Expression | None
    ) -> syntax.Parameter:
        """In `node a` the lexer takes the second word for a unit."""
        if second:
            return syntax.Parameter(second._replace(type="NAME"), first, default)
        return syntax.Parameter(first, None, default)

    def place(self, keyword: Token, *parts: Any) -> Statement:
        (name, part), given, at, turned = parts
        arguments, end = given or ((), part.span)
        span = between(keyword.span, (turned or at).span if turned or at else end)
        return syntax.Place(keyword, name, part, arguments, at, turned, span)

    def placed(self, name: syntax.Name | None, part: Token) -> tuple[syntax.Name | None, Token]:
        return name, part

    def arguments(self, opening: Token, *parts: Any) -> _Bracketed:
        return parts[:-1], parts[-1].span

    def given(self, word: Token | None, value: Expression) -> syntax.Argument:
        return syntax.Argument(word, value)

    def require(self, keyword: Token, condition: Condition, text: Token | None) -> Statement:
        span = between(keyword.span, (text or condition).span)
        return syntax.Require(keyword, condition, text.text if text else None, span)

    def choice(self, keyword: Token, condition: Condition, body: Inner) -> Statement:
        span = between(keyword.span, condition.span)
        return syntax.If(keyword, (syntax.Branch(keyword, condition, body, span),), span)

    def otherwise(self, keyword: Token, condition: Condition | None, body: Inner) -> Statement:
        span = between(keyword.span, (condition or keyword).span)
        return syntax.Branch(keyword, condition, body, span)

    def either(self, *operands: Condition) -> Condition:
        return syntax.Junction(False, operands, between(operands[0].span, operands[-1].span))

    def both(self, *operands: Condition) -> Condition:
        return syntax.Junction(True, operands, between(operands[0].span, operands[-1].span))

    def comparison(self, *parts: Any) -> Condition:
        return syntax.Comparison(parts[0::2], parts[1::2], between(parts[0].span, parts[-1].span))

    def negation(self, word: Token, operand: Condition) -> Condition:
        span = between(word.span, operand.span)
        if isinstance(operand, syntax.Negation):  # a run of them must not deepen the tree
            return operand.operand._replace(span=span)
        return syntax.Negation(operand, span)

    def inner_condition(self, opening: Token, inner: Condition, closing: Token) -> Condition:
        return inner._replace(span=between(opening.span, closing.span))
