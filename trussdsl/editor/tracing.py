"""What reading a model has found out, even if it ended with errors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from trussdsl.diagnostics import Diagnostic, Source, Span
from trussdsl.editor.files import key_of
from trussdsl.language.draft import Draft
from trussdsl.language.values.quantities import Quantity, UnitSystem


class Outdated(Exception):
    """The text has changed since its check began."""


class Trace:
    """The reader's witness. With a syntax error, it stays empty."""

    def __init__(self, is_outdated: Callable[[], bool] = lambda: False) -> None:
        self.draft: Draft | None = None
        self.system: UnitSystem | None = None
        self.errors: tuple[Diagnostic, ...] = ()  # of single statements, not of the whole
        self._is_outdated = is_outdated
        self._values: dict[int, list[tuple[str, Quantity, Source]]] = defaultdict(list)

    def values_at(self, file: str, offset: int) -> list[tuple[str, Quantity]]:
        """All that a definition has bound, in the file's units."""
        bound = self._values.get(offset, [])
        sources = {source.name: source for _, _, source in bound}
        own = {name for name, source in sources.items() if key_of(source) == file}
        return [(name, value) for name, value, source in bound if source.name in own]

    def end_if_outdated(self) -> None:
        if self._is_outdated():
            raise Outdated

    def bound(self, name: str, value: Quantity, span: Span) -> None:
        self.end_if_outdated()  # every pass of a loop comes by here
        self._values[span.start].append((name, value, span.source))

    def unrolled(self, draft: Draft, system: UnitSystem, errors: tuple[Diagnostic, ...]) -> None:
        self.end_if_outdated()
        self.draft, self.system, self.errors = draft, system, errors
