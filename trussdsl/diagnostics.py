"""Errors and warnings that point at a place in the user's text."""

from __future__ import annotations

import itertools
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

MAX_SHOWN = 20
_MAX_LINKS = 6  # of a chain that are shown
_EXCERPT_LENGTH = 100  # characters of a long line


@dataclass(frozen=True, eq=False)
class Source:
    """A named text whose line ends are all line feeds."""

    name: str
    text: str = field(repr=False)
    # The `use`, `place` or call through which this reading of the text came about, with a label.
    via: tuple[str, Span] | None = field(default=None, repr=False, kw_only=True)


class Span(NamedTuple):
    """The characters `start:end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def chain(self) -> tuple[tuple[str, Span], ...]:
        """The places that led here, from the nearest to one in the model's own file."""
        links, link = [], self.source.via
        while link:
            links.append(link)
            link = link[1].source.via
        return tuple(links)

    @property
    def outermost(self) -> Span:
        return self.chain[-1][1] if self.source.via else self


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning. `related` labels further places, such as a first definition."""

    message: str
    span: Span | None = None
    hint: str | None = None
    severity: Literal["error", "warning"] = "error"
    related: tuple[tuple[str, Span], ...] = ()
    topic: str | None = None  # of a warning that a model can accept

    @property
    def notes(self) -> tuple[tuple[str, Span], ...]:
        """All further places: those that led to this one, then the related ones."""
        notes = _shortened(self.span.chain) if self.span else ()
        for label, span in self.related:
            is_elsewhere = not self.span or span.source is not self.span.source
            notes += ((label, span), *(span.chain[-1:] if is_elsewhere else ()))
        return notes

    def __str__(self) -> str:
        lines = _excerpt(f"{self.severity}: {self.message}", self.span)
        for label, span in self.notes:
            lines += _excerpt(f"note: {label}", span)
        if self.hint:
            lines.append(f"  hint: {_prose(self.hint)}")
        if self.topic:
            lines.append(f"  if it is meant, add the line `accept {self.topic}`")
        return "\n".join(lines)


class InputError(ValueError):
    """A model, a design or an option cannot be used; `diagnostics` says why and where."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return render(self.diagnostics)


def input_error(message: str, span: Span | None = None, hint: str | None = None) -> InputError:
    """An `InputError` with a single diagnostic."""
    return InputError([Diagnostic(message, span, hint)])


def warning(topic: str, message: str, span: Span | None, hint: str) -> Diagnostic:
    return Diagnostic(message, span, hint, "warning", topic=topic)


def as_error(diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, severity="error")


def render(diagnostics: Iterable[Diagnostic]) -> str:
    """The first diagnostics in full, and a count of the others."""
    remaining = iter(diagnostics)
    paragraphs = [str(diagnostic) for diagnostic in itertools.islice(remaining, MAX_SHOWN)]
    if hidden := sum(1 for _ in remaining):
        paragraphs.append(f"... and {hidden} more")
    return "\n\n".join(paragraphs)


def printable(text: str) -> str:
    """The text with escapes for the characters that would steer a terminal or show as nothing."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _shortened(chain: tuple[tuple[str, Span], ...]) -> tuple[tuple[str, Span], ...]:
    if len(chain) <= _MAX_LINKS:
        return chain
    label, span = chain[-1]
    return (*chain[: _MAX_LINKS - 2], (f"{len(chain) - _MAX_LINKS + 1} more, then {label}", span))


def _printable_character(character: str) -> str:
    if character == "\t":
        return "    "
    is_joiner = character in "\u200c\u200d"  # part of spelling in some scripts
    if character.isprintable() or is_joiner:
        return character
    return " " if unicodedata.category(character) == "Zs" else ascii(character)[1:-1]


def _width(text: str) -> int:
    """The columns that printable text takes on a terminal."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def _excerpt(heading: str, span: Span | None) -> list[str]:
    heading = _prose(heading)
    if span is None:
        return [heading]
    text, start = span.source.text, span.start
    line_start, line_end = start - span.column + 1, text.find("\n", start)
    if line_end < 0:
        line_end = len(text)
    left = max(line_start, min(start - _EXCERPT_LENGTH // 2, line_end - _EXCERPT_LENGTH))
    right = min(line_end, left + _EXCERPT_LENGTH)
    end = max(start, min(span.end, right))
    before = ("..." if left > line_start else "") + printable(text[left:start])
    marked = printable(text[start:end])
    after = printable(text[end:right]) + ("..." if right < line_end else "")
    return [
        f"{printable(span.source.name)}:{span.line}:{span.column}: {heading}",
        f"  {before}{marked}{after}".rstrip(),
        f"  {' ' * _width(before)}{'^' * max(1, _width(marked))}",
    ]


def _prose(text: str) -> str:
    """A message or a hint, which may have several lines and may quote the user."""
    return "\n".join(map(printable, text.split("\n")))
