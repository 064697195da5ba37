"""Tidies the layout of a model. Only white space changes, and line breaks stay where they are."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from trussdsl.diagnostics import Source, Span, input_error
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import OPERAND_ENDS, STATEMENT_BOUNDARIES, Lexer
from trussdsl.language.parsing.parser import parse_file
from trussdsl.language.parsing.syntax import Token, written
from trussdsl.language.stock.definitions import refuse_decimal_commas

_INDENT = "  "
_COMMENT_COLUMN = 33
_LINE_END = re.compile("[\n\u0085\u2028\u2029]")

_OPENING_BRACKETS = frozenset({"OPEN_ROUND", "OPEN_LIST", "_OPEN_SQUARE"})
_CLOSING_BRACKETS = frozenset({"CLOSE_ROUND", "CLOSE_SQUARE"})
_TIGHT_AFTER = _OPENING_BRACKETS | {"_CARET", "_DOT", "_DOTS", "_DASH"}
_TIGHT_BEFORE = (
    _CLOSING_BRACKETS | _TIGHT_AFTER - {"OPEN_ROUND", "OPEN_LIST"} | {"_COMMA", "_COLON"}
)
_UNWRITTEN = frozenset({"_NEWLINE", "_VALUE_FOLLOWS"})
_WITH_VECTOR = frozenset({"NODE", "LOAD", "SETTLE"})


@dataclass
class _Line:
    depth: int
    code: str = ""
    comment: str = ""
    first: str = ""  # the type of its first token
    last: str = ""
    anchor: int | None = None  # where its first `=`, `{` or vector begins in `code`
    is_padded: bool = False  # the author put extra spaces before the anchor

    @property
    def is_blank(self) -> bool:
        return not (self.code or self.comment)

    @property
    def indented(self) -> str:
        return _INDENT * self.depth + self.code


def format_source(source: Source) -> str:
    """The tidy text, or an `InputError` with the syntax errors."""
    _refuse_ambiguous_areas(parse_file(source))
    lines = list(_without_spare_blanks(_Layout(source).lines()))
    _align_anchors(lines)
    text = "".join(f"{line}\n" for line in _with_comments(lines))
    if _meaning(Source(source.name, text)) != _meaning(source):
        message = f"`{source.name}` cannot be tidied without changing its meaning"
        raise input_error(message, hint="look for unusual spaces or line breaks inside brackets")
    return text


def _refuse_ambiguous_areas(body: syntax.Body) -> None:
    """Spaces after the commas of `[1,5, 2]` would turn an error into wrong areas."""
    for statement in syntax.statements_in(body):
        if isinstance(statement, syntax.Property) and statement.keyword.text.lower() == "areas":
            refuse_decimal_commas(statement.value.span)


def _meaning(source: Source) -> list[tuple[str, str]]:
    """The tokens, without the line ends that end no statement."""
    tokens = list(Lexer(source))
    return [
        (token.type, "" if token.type == "_NEWLINE" else token.text)
        for before, token, after in zip([None, *tokens], tokens, tokens[1:], strict=False)
        if token.type != "_NEWLINE" or (before and after.type not in ("_NEWLINE", "$END"))
    ]


class _Layout:
    """Deals the tokens and comments out to lines, spaced and indented."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines = [_Line(0)]
        self._open_depths: list[int] = []  # of the lines with the braces and brackets still open
        self._brackets = 0
        self._statement = ""  # the type of its first token
        self._has_vector = False
        self._key = ""  # of the latest property
        self._previous = Token("_NEWLINE", "", Span(source, 0, 0))
        self._follows_prefix = False  # the previous token is a sign without a left operand

    def lines(self) -> list[_Line]:
        position = 0
        for token in Lexer(self._source):
            if self._previous.type in STATEMENT_BOUNDARIES:
                self._statement, self._has_vector = token.type, False
            # The two tokens of a raised power share one place.
            if token.type not in _UNWRITTEN and token.span.start >= position:
                gap = self._source.text[position : token.span.start]
                self._add_gap(gap)
                self._add_token(token, gap)
                position = token.span.end
            self._follows_prefix = token.type == "SIGN" and self._previous.type not in OPERAND_ENDS
            self._previous = token
        return self._lines

    def _add_gap(self, gap: str) -> None:
        for number, part in enumerate(_LINE_END.split(gap)):
            if number:
                self._lines.append(_Line(self._open_depths[-1] + 1 if self._open_depths else 0))
            if "#" in part:
                self._lines[-1].comment = part[part.index("#") :].rstrip()

    def _add_token(self, token: Token, gap: str) -> None:
        if token.type == "$END":
            return
        line = self._lines[-1]
        if token.type in _CLOSING_BRACKETS or token.type == "_CLOSE_BRACE":
            depth = self._open_depths.pop()
            if not line.code:
                line.depth = depth
        if line.code:
            line.code += " " if self._wants_space(token) else ""
            if line.anchor is None and self._is_anchor(token):
                line.anchor, line.is_padded = len(line.code), len(gap) > 1 or gap == "\t"
        self._has_vector |= self._opens_vector(token)
        self._key = token.text.lower() if token.type == "KEY" else self._key
        line.code += written(token.span)
        line.first, line.last = line.first or token.type, token.type
        if token.type in _OPENING_BRACKETS or token.type == "_OPEN_BRACE":
            self._open_depths.append(line.depth)
        self._brackets += (token.type in _OPENING_BRACKETS) - (token.type in _CLOSING_BRACKETS)

    def _opens_vector(self, token: Token) -> bool:
        is_due = self._statement in _WITH_VECTOR and not self._has_vector
        return token.type == "OPEN_ROUND" and not self._brackets and is_due

    def _is_anchor(self, token: Token) -> bool:
        is_outside = token.type in ("_EQUALS", "_OPEN_BRACE") and not self._brackets
        return is_outside or self._opens_vector(token)

    def _wants_space(self, token: Token) -> bool:
        previous = self._previous
        if previous.text.endswith(".") and token.text.startswith("."):  # `1. ..2` and `0.. .5`
            return True
        if previous.type in _TIGHT_AFTER or token.type in _TIGHT_BEFORE or self._follows_prefix:
            return False
        if token.type == "OPEN_ROUND" and previous.type == "NAME":
            return self._opens_vector(token)
        if token.type == "UNIT":
            return token.text != "°" and (self._key, previous.text) != ("rule", "6.10")
        return (previous.type, token.type) != ("_OPEN_BRACE", "_CLOSE_BRACE")


def _without_spare_blanks(lines: list[_Line]) -> Iterator[_Line]:
    """One blank line at most, and none at either end of the file or of a block."""
    previous: _Line | None = None
    follows_blank = False
    for line in lines:
        if not line.is_blank:
            is_inside = previous and previous.last != "_OPEN_BRACE" and line.first != "_CLOSE_BRACE"
            if follows_blank and is_inside:
                yield _Line(0)
            yield line
            previous = line
        follows_blank = line.is_blank


def _align_anchors(lines: list[_Line]) -> None:
    """Like statements on adjacent lines form a table, if the author padded any of them."""

    def kind(line: _Line) -> tuple[int, str, str]:
        return line.depth, line.first, line.code[line.anchor] if line.anchor else ""

    for _, alike in itertools.groupby(lines, kind):
        rows = [(line, line.anchor) for line in alike if line.anchor]
        if any(line.is_padded for line, _ in rows):
            column = max(anchor for _, anchor in rows)
            for line, anchor in rows:
                line.code = line.code[:anchor].ljust(column) + line.code[anchor:]


def _with_comments(lines: list[_Line]) -> Iterator[str]:
    """Trailing comments on adjacent lines share a column."""
    for is_trailing, group in itertools.groupby(lines, lambda it: bool(it.code and it.comment)):
        run = list(group)
        widest = max(len(line.indented) for line in run)
        column = max(_COMMENT_COLUMN, widest + 2) if is_trailing else 0
        yield from (line.indented.ljust(column) + line.comment for line in run)
