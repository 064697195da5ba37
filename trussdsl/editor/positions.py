"""Between offsets in a source and the lines and columns of the protocol."""

from __future__ import annotations

import bisect
import itertools
import operator

from lsprotocol.types import Location, Position, Range
from pygls.uris import from_fs_path

from trussdsl.diagnostics import Source, Span
from trussdsl.editor.files import Files, key_of, path_of

# The codec for each way of counting columns, and the bytes that one column takes in it.
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Ruler:
    """`text` has line feeds only; the editor's own begins with `marks` more byte-order marks."""

    def __init__(self, text: str, encoding: str, marks: int = 0) -> None:
        self._lines = ("\ufeff" * marks + text).split("\n")
        lengths = (len(line) + 1 for line in self._lines[:-1])
        self._starts = list(itertools.accumulate(lengths, initial=-marks))
        self._codec, self._unit = _CODECS[encoding]
        self._end = len(text)

    def offset(self, position: Position) -> int:
        """A place beyond the end of a line, or of the text, stands for that end."""
        if position.line >= len(self._lines):
            return self._end
        widths = itertools.accumulate(map(self._width, self._lines[position.line]))
        column = sum(1 for _ in itertools.takewhile(lambda w: w <= position.character, widths))
        return max(0, self._starts[position.line] + column)

    def position(self, offset: int) -> Position:
        line = bisect.bisect_right(self._starts, offset) - 1
        return Position(line, self._width(self._lines[line][: offset - self._starts[line]]))

    def range(self, start: int, end: int) -> Range:
        return Range(self.position(start), self.position(end))

    def _width(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit


class Places:
    """Of spans in any file. One that is open keeps the URI that the editor gave it."""

    def __init__(self, files: Files, encoding: str) -> None:
        self.files = files
        self._encoding = encoding
        self._rulers: dict[str, Ruler] = {}

    def ruler(self, source: Source) -> Ruler:
        if source.name not in self._rulers:
            buffer = self.files.buffers.get(key_of(source))
            marks = len(buffer.text) - len(buffer.text.lstrip("\ufeff")) if buffer else 0
            self._rulers[source.name] = Ruler(source.text, self._encoding, marks)
        return self._rulers[source.name]

    def range(self, span: Span) -> Range:
        return self.ruler(span.source).range(span.start, span.end)

    def location(self, span: Span) -> Location:
        buffer = self.files.buffers.get(key_of(span.source))
        uri = buffer.uri if buffer else from_fs_path(path_of(span.source.name))
        return Location(uri or "", self.range(span))


def differences(source: Source, text: str) -> list[tuple[Span, str]]:
    """What makes the text of the source: one replacement of all between what stays."""
    old = source.text
    if old == text:
        return []
    start = _alike(old, text)
    kept = _alike(old[start:][::-1], text[start:][::-1])
    return [(Span(source, start, len(old) - kept), text[start : len(text) - kept])]


def _alike(first: str, second: str) -> int:
    """How many characters they begin with in common."""
    return sum(itertools.takewhile(bool, map(operator.eq, first, second)))
