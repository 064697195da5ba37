"""Turns each rule of grammar/truss.lark into syntax, as the parser completes it."""

from __future__ import annotations

from typing import Any

from lark import v_args

from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.reuse_builder import ReuseBuilder, between, with_branches_joined
from trussdsl.language.parsing.syntax import (
    Body,
    Expression,
    Inner,
    Listing,
    Name,
    Range,
    Statement,
    Token,
)


def _chain(parts: tuple[Any, ...], inverse: str) -> tuple[tuple[int, Expression], ...]:
    """Pair the operands of `a op b op c` with -1 after the inverse operator and 1 otherwise."""
    signs = [1, *(-1 if operator.text == inverse else 1 for operator in parts[1::2])]
    return tuple(zip(signs, parts[0::2], strict=True))


@v_args(inline=True)
class TreeBuilder(ReuseBuilder):
    def file(self, body: Body) -> Body:
        return with_branches_joined(body)

    def parameter(self, value: Expression) -> Expression:
        return value

    def body(self, *statements: Statement) -> Body:
        return statements

    def block(self, body: Body) -> Body:
        return with_branches_joined(body)

    def title(self, keyword: Token, text: Token) -> Statement:
        return syntax.Title(keyword, text.text, between(keyword.span, text.span))

    def todo(self, keyword: Token, text: Token) -> Statement:
        return syntax.Todo(keyword, text.text, between(keyword.span, text.span))

    def units(self, keyword: Token, words: tuple[Token, ...]) -> Statement:
        return syntax.Units(keyword, words, between(keyword.span, words[-1].span))

    def display(self, keyword: Token, words: tuple[Token, ...]) -> Statement:
        return syntax.Display(keyword, words, between(keyword.span, words[-1].span))

    def accept(self, keyword: Token, words: tuple[Token, ...]) -> Statement:
        return syntax.Accept(keyword, words, between(keyword.span, words[-1].span))

    def minimise(self, keyword: Token, word: Token) -> Statement:
        return syntax.Minimise(keyword, word, between(keyword.span, word.span))

    def let(self, keyword: Token, name: Name, value: Expression) -> Statement:
        return syntax.Let(keyword, name, value, between(keyword.span, value.span))

    def vary(self, keyword: Token, name: Name, over: Range, start: Expression | None) -> Statement:
        return syntax.Vary(keyword, name, over, start, between(keyword.span, (start or over).span))

    def loop(
        self, keyword: Token, variable: Token, over: Range | Listing, body: Inner
    ) -> Statement:
        return syntax.Loop(keyword, variable, over, body, between(keyword.span, over.span))

    def definition(self, keyword: Token, name: Name, body: Inner) -> Statement:
        return syntax.Definition(keyword, name, body, between(keyword.span, name.span))

    def bars(self, keyword: Token, body: Inner) -> Statement:
        return syntax.Bars(keyword, body, keyword.span)

    def node(self, keyword: Token, name: Name, position: syntax.Vector) -> Statement:
        return syntax.Node(keyword, name, position, between(keyword.span, position.span))

    def bar(self, keyword: Token, start: Name, end: Name) -> Statement:
        return syntax.Bar(keyword, None, start, end, between(keyword.span, end.span))

    def named_bar(self, keyword: Token, name: Name, start: Name, end: Name) -> Statement:
        return syntax.Bar(keyword, name, start, end, between(keyword.span, end.span))

    def connect(self, keyword: Token, reach: Expression, among: syntax.Targets | None) -> Statement:
        span = between(keyword.span, (among or reach).span)
        return syntax.Connect(keyword, reach, among.targets if among else (), span)

    def support(
        self, keyword: Token, node: Name, words: tuple[Token, ...], spring: Expression | None
    ) -> Statement:
        span = between(keyword.span, (spring or words[-1]).span)
        return syntax.Support(keyword, node, words, None, spring, span)

    def inclined_support(self, keyword: Token, node: Name, *parts: Any) -> Statement:
        words, normal, spring = parts
        span = between(keyword.span, (spring or normal).span)
        return syntax.Support(keyword, node, words or (), normal, spring, span)

    def braced(self, keyword: Token, nodes: tuple[Name, ...]) -> Statement:
        return syntax.Braced(keyword, nodes, between(keyword.span, nodes[-1].span))

    def load(self, keyword: Token, node: Name, force: syntax.Vector) -> Statement:
        return syntax.Load(keyword, node, force, between(keyword.span, force.span))

    def bar_load(self, keyword: Token, form: Token, *parts: Any) -> Statement:
        span = between(keyword.span, parts[-1].span)
        return syntax.Spread(keyword, form, parts[0].targets, parts[1], parts[2:], span)

    def spread(self, keyword: Token, *parts: Any) -> Statement:
        span = between(keyword.span, parts[-1].span)
        return syntax.Spread(keyword, keyword, (), parts[0], parts[1:], span)

    def clause(self, word: Token, value: Any = None) -> syntax.Clause:
        return syntax.Clause(word, value, between(word.span, (value or word).span))

    def scaled(self, *parts: Any) -> syntax.Scaled:
        span = between(parts[0].span, parts[-1].span)
        return syntax.Scaled(parts[0], _chain(parts, "/")[1:], span)

    def targets(self, *targets: syntax.Target) -> syntax.Targets:
        return syntax.Targets(targets, between(targets[0].span, targets[-1].span))

    def target(self, first: Name, last: Name | None = None) -> syntax.Target:
        return syntax.Target(first, last, False, between(first.span, (last or first).span))

    def run(self, first: Name, last: Name) -> syntax.Target:
        return syntax.Target(first, last, True, between(first.span, last.span))

    def corners(self, *names: Name) -> syntax.Targets:
        return self.targets(*map(self.target, names))

    def selfweight(self, keyword: Token) -> Statement:
        return syntax.Selfweight(keyword, keyword.span)

    def settlement(self, keyword: Token, node: Name, shift: syntax.Vector) -> Statement:
        return syntax.Settlement(keyword, node, shift, between(keyword.span, shift.span))

    def straining(
        self, keyword: Token, target: Name, other_end: Name | None, change: Expression
    ) -> Statement:
        span = between(keyword.span, change.span)
        return syntax.Straining(keyword, target, other_end, change, span)

    def combination(
        self, keyword: Token, name: Name, value: Expression, body: Inner | None
    ) -> Statement:
        span = between(keyword.span, value.span)
        return syntax.Combination(keyword, name, value, body or Inner(()), span)

    def mass(self, keyword: Token, node: Name, value: Expression) -> Statement:
        return syntax.Mass(keyword, node, value, between(keyword.span, value.span))

    def limit(self, keyword: Token, kind: Token, *parts: Any) -> Statement:
        words, nodes, origin, scenarios, comparison, value = parts
        span = between(keyword.span, value.span)
        return syntax.Limit(keyword, kind, comparison, value, span)._replace(
            words=words or (), nodes=nodes or (), origin=origin, scenarios=scenarios or ()
        )

    def numbered_limit(self, keyword: Token, kind: Token, *parts: Any) -> Statement:
        number, comparison, value = parts
        span = between(keyword.span, value.span)
        return syntax.Limit(keyword, kind, comparison, value, span, number=number)

    def property(self, key: Token, value: syntax.PropertyValue) -> Statement:
        return syntax.Property(key, value, between(key.span, value.span))

    def plain_name(self, word: Token) -> Name:
        return Name(word.text, (), word.span)

    def indexed_name(self, word: Token, *parts: Any) -> Name:
        return Name(word.text, parts[:-1], between(word.span, parts[-1].span))

    def dotted_name(self, *pieces: Name) -> Name:
        word, span = (
            ".".join(piece.word for piece in pieces),
            between(pieces[0].span, pieces[-1].span),
        )
        return Name(word, pieces[-1].indices, span, tuple(each.indices for each in pieces[:-1]))

    def label(self, string: Token) -> Name:
        return Name(string.text, (), string.span)

    def text(self, string: Token) -> syntax.Text:
        return syntax.Text(string.text, string.span)

    def names(self, *names: Name) -> tuple[Name, ...]:
        return names

    def words(self, *words: Token) -> tuple[Token, ...]:
        return words

    def vector(self, opening: Token, *parts: Any) -> syntax.Vector:
        closing, unit = parts[-2:]
        return syntax.Vector(parts[:-2], unit, between(opening.span, (unit or closing).span))

    def listing(self, opening: Token, *parts: Any) -> Listing:
        closing, unit = parts[-2:]
        return Listing(parts[:-2], unit, between(opening.span, (unit or closing).span))

    def interval(self, first: Expression, last: Expression, step: Expression | None) -> Range:
        return Range(first, last, step, between(first.span, (step or last).span))

    def sum(self, *parts: Any) -> Expression:
        return syntax.Sum(_chain(parts, "-"), between(parts[0].span, parts[-1].span))

    def product(self, *parts: Any) -> Expression:
        return syntax.Product(_chain(parts, "/"), between(parts[0].span, parts[-1].span))

    def power(self, *operands: Expression) -> Expression:
        return syntax.Power(operands, between(operands[0].span, operands[-1].span))

    def measure(self, operand: Expression, unit: Token) -> Expression:
        return syntax.Measure(operand, unit, between(operand.span, unit.span))

    def signed(self, symbol: Token, operand: Expression) -> Expression:
        sign, span = -1 if symbol.text == "-" else 1, between(symbol.span, operand.span)
        if isinstance(operand, syntax.Signed):  # a run of signs must not deepen the tree
            return syntax.Signed(sign * operand.sign, operand.operand, span)
        return syntax.Signed(sign, operand, span)

    def number(self, digits: Token) -> Expression:
        return syntax.Number(float(digits.text), digits.span)

    def call(self, function: Token, *parts: Any) -> Expression:
        return syntax.Call(function, parts[1:-1], between(function.span, parts[-1].span))

    def brackets(self, opening: Token, operand: Expression, closing: Token) -> Expression:
        return syntax.Brackets(operand, between(opening.span, closing.span))
