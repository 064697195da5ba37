"""A short cut for nodes, bars, loads and supports with nothing but literal numbers.

Large files are made of such lines. Each gives exactly the syntax that the grammar would, and
any line that might not is left to the grammar.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from trussdsl.diagnostics import Span
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import Lexer
from trussdsl.language.parsing.syntax import Expression, Name, Number, Statement, Token

_NUMBER = r"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]++)?+"
_NUMBERS = rf"{_NUMBER}(?:, *+{_NUMBER})*+"
_NAME = rf"(\w++)(\[{_NUMBERS}\])?+"
_VECTOR = rf"(\({_NUMBERS}\))(?: ++(mm|cm|m|in|ft|N|kN|lbf|kip))?+"
# A `{` on a later line would belong to this statement.
_END = r"(?:[ \t]*+(?:#[^\n]*+)?+\n)++(?!(?:\s|#[^\n]*+)*+\{)"
_BAR = re.compile(rf"[ \t]*+(bar) ++(?:{_NAME} *+: *+)?+{_NAME} ++{_NAME}{_END}", re.ASCII)
_AT_NODE = re.compile(rf"[ \t]*+(node|load) ++{_NAME} *+{_VECTOR}{_END}", re.ASCII)
_SUPPORT = re.compile(rf"[ \t]*+(support) ++{_NAME}((?: ++(?:pinned|[xyz])\b)++){_END}", re.ASCII)
_ENTRY, _WORD = re.compile(_NUMBER), re.compile(r"\w+")

_new: Callable[..., Any] = tuple.__new__  # twice as fast as calling a named tuple's class


class PlainLines(NamedTuple):
    """To the parser, one token."""

    statements: list[Statement]
    type: str = "PLAIN_LINES"


class SkippingLexer(Lexer):
    def plain_lines(self) -> PlainLines | None:
        """Takes those that come next, with their line ends. Only for after a `_NEWLINE`."""
        text, position, found = self._text, self._position, list[Statement]()
        while True:
            if match := _BAR.match(text, position):
                found.append(self._plain_bar(match))
            elif match := _AT_NODE.match(text, position):
                found.append(self._plain_node_or_load(match))
            elif match := _SUPPORT.match(text, position):
                found.append(self._plain_support(match))
            else:
                self._position = position
                return PlainLines(found) if found else None
            position = match.end()

    def _plain_bar(self, match: re.Match[str]) -> Statement:
        keyword, end = self._plain_keyword(match, "BAR"), self._plain_name(match, 6)
        name = self._plain_name(match, 2) if match[2] else None
        span = _new(Span, (self._source, keyword.span.start, end.span.end))
        bar: Statement = _new(syntax.Bar, (keyword, name, self._plain_name(match, 4), end, span))
        return bar

    def _plain_node_or_load(self, match: re.Match[str]) -> Statement:
        source, keyword = self._source, self._plain_keyword(match, match[1].upper())
        (start, end), unit = match.span(4), None
        entries = self._plain_numbers(start, end)
        if match[5]:
            unit, end = Token("UNIT", match[5], Span(source, *match.span(5))), match.end(5)
        vector = _new(syntax.Vector, (entries, unit, _new(Span, (source, start, end))))
        span = _new(Span, (source, keyword.span.start, end))
        kind = syntax.Node if keyword.type == "NODE" else syntax.Load
        statement: Statement = _new(kind, (keyword, self._plain_name(match, 2), vector, span))
        return statement

    def _plain_support(self, match: re.Match[str]) -> Statement:
        keyword, node = self._plain_keyword(match, "SUPPORT"), self._plain_name(match, 2)
        words = _WORD.finditer(self._text, *match.span(4))
        held = tuple(Token("NAME", word[0], Span(self._source, *word.span())) for word in words)
        span = Span(self._source, match.start(1), match.end(4))
        return syntax.Support(keyword, node, held, None, None, span)

    def _plain_keyword(self, match: re.Match[str], token_type: str) -> Token:
        start, end = match.span(1)
        keyword: Token = _new(Token, (token_type, match[1], _new(Span, (self._source, start, end))))
        return keyword

    def _plain_name(self, match: re.Match[str], group: int) -> Name:
        start, end = match.span(group)
        indices: tuple[Expression, ...] = ()
        if match[group + 1]:
            indices, end = self._plain_numbers(end, match.end(group + 1)), match.end(group + 1)
        name: Name = _new(Name, (match[group], indices, _new(Span, (self._source, start, end)), ()))
        return name

    def _plain_numbers(self, first: int, last: int) -> tuple[Expression, ...]:
        source, found = self._source, list[Expression]()
        for match in _ENTRY.finditer(self._text, first, last):
            digits, (start, end) = match[0], match.span()
            span = _new(Span, (source, start, end))
            if digits[0] == "-":
                size = _new(Number, (float(digits[1:]), _new(Span, (source, start + 1, end))))
                found.append(_new(syntax.Signed, (-1, size, span)))
            else:
                found.append(_new(Number, (float(digits), span)))
        return tuple(found)
