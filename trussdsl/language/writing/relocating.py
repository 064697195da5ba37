"""Readies a model's text for another folder."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from trussdsl.diagnostics import Source, Span
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.parser import parse_file
from trussdsl.language.source import LIBRARY
from trussdsl.language.statements.uses import UsedFiles, used_name
from trussdsl.language.writing.phrases import as_text

Edit = tuple[Span, str]


def relocated(source: Source, folder: str, inlined: UsedFiles | None = None) -> str:
    """Its paths start at `folder`. With `inlined`, a `use` gives way to the text of its file."""
    return _Relocator(folder, inlined).text(source, set())


def moved_stock_lists(statement: syntax.Statement, folder: str) -> Iterator[Edit]:
    if isinstance(statement, syntax.Property) and statement.keyword.text.lower() == "file":
        value = statement.value
        for entry in value.entries if isinstance(value, syntax.Listing) else (value,):
            if isinstance(entry, syntax.Text):
                yield from _moved(entry, folder)


def edited(whole: Span, edits: Iterable[Edit]) -> str:
    """Of two edits that overlap, the outer one holds."""
    text, parts, place = whole.source.text, [], whole.start
    for span, new in sorted(edits, key=lambda edit: (edit[0].start, -edit[0].end)):
        if span.start >= place:
            parts += [text[place : span.start], new]
            place = span.end
    return "".join([*parts, text[place : whole.end]])


class _Relocator:
    def __init__(self, folder: str, inlined: UsedFiles | None) -> None:
        self._folder, self._inlined = folder, inlined
        self._has_units = False

    def text(self, source: Source, used: set[str]) -> str:
        body = parse_file(source)
        units = [each for each in body if isinstance(each, syntax.Units)]
        edits = [(each.span, "") for each in units if self._has_units]
        self._has_units |= bool(units)
        return edited(Span(source, 0, len(source.text)), [*edits, *self._edits(body, used)])

    def _edits(self, body: syntax.Body, used: set[str]) -> Iterator[Edit]:
        for statement in body:
            if isinstance(statement, syntax.Use):
                yield from self._use(statement, used)
            elif isinstance(statement, syntax.If):
                for branch in statement.branches:
                    yield from self._edits(branch.body, set(used))
            elif isinstance(statement, syntax.WithBody):
                yield from self._edits(statement.body, set(used))
            else:
                yield from moved_stock_lists(statement, self._folder)

    def _use(self, use: syntax.Use, used: set[str]) -> Iterator[Edit]:
        name = used_name(use.path.text, use.span.source)
        if name.startswith(LIBRARY):
            return
        if self._inlined is None:
            yield from _moved(
                use.path._replace(text=use.path.text.replace("\\", "/")), self._folder
            )
        elif os.path.realpath(name) in used:
            yield use.span, ""
        else:
            used.add(os.path.realpath(name))
            text = self.text(Source(name, self._inlined.text(name)), used).strip()
            yield use.span, f"# From {use.path.text}\n{text}\n"


def _moved(path: syntax.Text, folder: str) -> Iterator[Edit]:
    origin, folder = os.path.dirname(path.span.source.name), os.path.realpath(folder)
    if os.path.isabs(path.text) or os.path.realpath(origin) == folder:
        return
    whole = os.path.realpath(os.path.join(origin, path.text))
    try:
        yield path.span, as_text(os.path.relpath(whole, folder).replace(os.sep, "/"))
    except ValueError:  # on another drive
        yield path.span, as_text(whole)
