"""The syntax of a text that is being typed, and so is seldom free of errors."""

from __future__ import annotations

import bisect
import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from trussdsl.diagnostics import InputError, Source, Span
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import STATEMENT_BOUNDARIES, Lexer
from trussdsl.language.parsing.parser import parse_file
from trussdsl.language.parsing.syntax import Token

_ATTEMPTS = 5  # each leaves out as many faulty phrases as one report holds


@dataclass
class Phrase:
    """The tokens from one line end or brace to the next."""

    tokens: list[Token]
    boundary: Token
    statements: list[syntax.Statement] = field(default_factory=list)  # none if it has an error

    @property
    def keyword(self) -> str:
        return self.tokens[0].type if self.tokens else ""


def phrases(source: Source) -> Iterator[Phrase]:
    tokens: list[Token] = []
    for token in Lexer(source):
        if token.type in STATEMENT_BOUNDARIES:
            yield Phrase(tokens, token)
            tokens = []
        else:
            tokens.append(token)


@functools.lru_cache(maxsize=32)
def outline(source: Source) -> tuple[Phrase, ...]:
    """Its phrases with their statements, whose spans may be those of a copy of the source."""
    found = tuple(phrases(source))
    ends = [phrase.boundary.span.start for phrase in found]
    partners = _partners(found)
    faulty: set[int] = set()
    for _ in range(_ATTEMPTS):
        try:
            body = parse_file(Source(source.name, _without(source.text, found, faulty, partners)))
        except InputError as error:
            places = (each.span.start for each in error.diagnostics if each.span)
            faulty.update(min(bisect.bisect_left(ends, at), len(ends) - 1) for at in places)
            continue
        for statement in _flattened(body):
            found[bisect.bisect_right(ends, statement.span.start)].statements.append(statement)
        break
    return found


def _flattened(body: syntax.Body) -> Iterator[syntax.Statement]:
    """With each branch of an `if` as a statement."""
    for statement in body:
        for each in statement.branches if isinstance(statement, syntax.If) else (statement,):
            yield each
            if isinstance(each, syntax.WithBody):
                yield from _flattened(each.body)


def _partners(found: Iterable[Phrase]) -> dict[int, int | None]:
    """For each phrase that ends with a brace, the one that ends with the matching brace."""
    partners: dict[int, int | None] = {}
    opened: list[int] = []
    for number, phrase in enumerate(found):
        if phrase.boundary.type == "_OPEN_BRACE":
            opened.append(number)
            partners[number] = None
        elif phrase.boundary.type == "_CLOSE_BRACE":
            partners[number] = opening = opened.pop() if opened else None
            if opening is not None:
                partners[opening] = number
    return partners


def _without(
    text: str, found: tuple[Phrase, ...], faulty: set[int], partners: dict[int, int | None]
) -> str:
    """Blanks in place of the faulty phrases and their braces, and with all blocks closed."""
    characters, closing = list(text), ""
    for number in faulty:
        if tokens := found[number].tokens:
            start, end = tokens[0].span.start, found[number].boundary.span.start
            characters[start:end] = " " * (end - start)
    for number, partner in partners.items():
        brace = found[number].boundary
        head = number if brace.type == "_OPEN_BRACE" else partner
        if head is None or head in faulty:
            characters[brace.span.start] = "\n"
        elif partner is None:
            closing += "\n}"
    return "".join(characters) + closing


def token_at(cursor: Span) -> tuple[Phrase, Token | None]:
    found = outline(cursor.source)
    place = bisect.bisect_right(found, cursor.start, key=lambda each: each.boundary.span.start)
    phrase = found[min(place, len(found) - 1)]
    under = (token for token in phrase.tokens if token.span.start <= cursor.start < token.span.end)
    return phrase, next(under, None)
