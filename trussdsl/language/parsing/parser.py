"""Text to syntax tree. After a syntax error it goes on with the next statement."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lark import UnexpectedToken

from trussdsl.diagnostics import InputError, Source, input_error
from trussdsl.language.messages import Report
from trussdsl.language.parsing.lexer import STATEMENT_BOUNDARIES, Lexer
from trussdsl.language.parsing.plain_lines import SkippingLexer
from trussdsl.language.parsing.syntax import Body, Expression, Token
from trussdsl.language.parsing.syntax_errors import explain
from trussdsl.language.parsing.tables import lark_parser
from trussdsl.language.sizes import MAX_NESTING


def parse_file(source: Source) -> Body:
    """The statements of a model, or an `InputError` with all its syntax errors."""
    report = Report()
    parser = _Parser("file")
    braces: list[Token] = []  # those still open
    statement: list[Token] = []  # the current one, so far
    skipping = False
    lexer = SkippingLexer(source)
    for token in lexer:
        at_boundary = token.type in STATEMENT_BOUNDARIES
        if token.type == "$END" and braces:
            if not report.failed:  # an earlier error may have hidden the closing brace
                hint = "add a `}` to this block or to one inside it"
                report.error("this `{` is never closed", braces[-1].span, hint)
            break
        if not skipping:
            try:
                tree: Body = parser.feed(token)
            except UnexpectedToken:
                report.add(explain(token, statement, parser.accepted_types()))
                skipping = True
        if not at_boundary:
            statement.append(token)
            continue
        statement.clear()
        _track_brace(token, braces)
        if skipping:
            if report.full:
                break
            parser = _resume(braces)
            skipping = False
        if token.type == "_NEWLINE" and (lines := lexer.plain_lines()):
            parser.feed(lines)
            parser.feed(token)
    report.raise_errors()
    return tree


def parse_expression(source: Source) -> Expression:
    parser = _Parser("parameter")
    seen: list[Token] = []
    for token in Lexer(source, expression_only=True):
        try:
            tree: Expression = parser.feed(token)
        except UnexpectedToken:
            raise InputError([explain(token, seen, parser.accepted_types())]) from None
        seen.append(token)
    return tree


class _Parser:
    """Lark's parser, fed with our tokens: it asks nothing of a token but its `type`."""

    def __init__(self, rule: str) -> None:
        interactive = lark_parser().parse_interactive("", start=rule)
        self.feed: Callable[[Any], Any] = interactive.feed_token  # gives the tree at `$END`
        self._accepts: Callable[[], set[str]] = interactive.accepts

    def accepted_types(self) -> set[str]:
        return self._accepts() - {"PLAIN_LINES"}


def _resume(braces: list[Token]) -> _Parser:
    """A fresh parser, as deep in blocks as the text is. Its tree is of no use."""
    parser = _Parser("file")
    for brace in braces:
        parser.feed(brace._replace(type="BARS"))
        parser.feed(brace)
    return parser


def _track_brace(token: Token, braces: list[Token]) -> None:
    if token.type == "_OPEN_BRACE":
        braces.append(token)
        if len(braces) > MAX_NESTING:
            message = f"blocks are nested deeper than the limit of {MAX_NESTING}"
            raise input_error(message, token.span, "is a `}` missing above?")
    elif token.type == "_CLOSE_BRACE" and braces:
        braces.pop()
