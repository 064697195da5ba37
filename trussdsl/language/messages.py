"""Collects the errors and warnings of one run, and words the common ones."""

from __future__ import annotations

import difflib
import itertools
from collections.abc import Iterable

from trussdsl.diagnostics import Diagnostic, InputError, Span
from trussdsl.language.sizes import MAX_REPORTS

_MAX_CANDIDATES = 2000  # comparing names is slow, and a model may have a million
_MAX_QUOTED = 60
_MAX_LISTED = 20

_Key = tuple[Span | str, str | None]  # a place, and a topic


class Report:
    """Keeps one error for a place, and one warning on a topic, however often a loop passes it."""

    def __init__(self) -> None:
        self._errors: dict[_Key, Diagnostic] = {}
        self._warnings: dict[_Key, Diagnostic] = {}

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    @property
    def full(self) -> bool:
        return len(self._errors) > MAX_REPORTS

    def wants_error_at(self, span: Span) -> bool:
        return not self.full and (span, None) not in self._errors

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            kept = self._errors if diagnostic.severity == "error" else self._warnings
            if len(kept) <= MAX_REPORTS:
                kept.setdefault(
                    (diagnostic.span or diagnostic.message, diagnostic.topic), diagnostic
                )

    def error(self, message: str, span: Span | None, hint: str | None = None) -> None:
        self.add(Diagnostic(message, span, hint))

    def warn(
        self, message: str, span: Span | None, hint: str | None = None, topic: str | None = None
    ) -> None:
        self.add(Diagnostic(message, span, hint, "warning", topic=topic))

    def raise_errors(self) -> None:
        if self._errors:
            raise InputError(_in_order(self._errors.values()))

    def errors(self) -> tuple[Diagnostic, ...]:
        return _in_order(self._errors.values())

    def warnings(self) -> tuple[Diagnostic, ...]:
        return _in_order(self._warnings.values())


def already_reported() -> InputError:
    """Abandons a statement whose trouble follows from an earlier error."""
    return InputError(())


class Excess(Exception):
    """A limit on size or depth is passed, so that reading ends at once."""

    def __init__(self, message: str, span: Span, hint: str) -> None:
        self.diagnostic = Diagnostic(message, span, hint)


def duplicate(what: str, span: Span, first: Span, verb: str = "defined") -> Diagnostic:
    if span == first:
        hint = "an index that changes with the loop, as in `name[i]`, gives each its own name"
        message = f"{what} is {verb} again on another pass of the loop"
        return Diagnostic(message, span, hint if verb == "defined" else "move it out of the loop")
    return Diagnostic(f"{what} is {verb} twice", span, related=((f"first {verb} here", first),))


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """For names that the user chose. The language's own words go by `spelling.misspelt`."""
    by_folded = {name.casefold(): name for name in itertools.islice(known, _MAX_CANDIDATES)}
    folded = word.casefold()[:_MAX_QUOTED]
    close = difflib.get_close_matches(folded, by_folded, 3, cutoff)
    close.sort(key=lambda name: name[:1] != folded[:1])  # the first letter is seldom the slip
    return f"did you mean {quoted(by_folded[close[0]])}?" if close else None


def quoted(text: str) -> str:
    return f"`{text}`" if len(text) <= _MAX_QUOTED else f"`{text[:_MAX_QUOTED]}...`"


def listed(words: Iterable[str], conjunction: str = "or") -> str:
    """The words as in "a, b or c"; of a long list, the first ones."""
    shown = list(itertools.islice(words, _MAX_LISTED + 1))
    if len(shown) > _MAX_LISTED:
        return ", ".join(shown[:_MAX_LISTED]) + ", ..."
    *others, last = shown
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def _in_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    def place(diagnostic: Diagnostic) -> tuple[bool, str, list[int]]:
        if (span := diagnostic.span) is None:
            return True, "", []
        starts = [link.start for _, link in reversed(span.chain)]
        return False, span.outermost.source.name, [*starts, span.start]

    ordered = sorted(diagnostics, key=place)
    if len(ordered) > MAX_REPORTS:
        severity = ordered[0].severity
        message = f"there are more than {MAX_REPORTS} {severity}s; the rest are not listed"
        ordered[MAX_REPORTS:] = [Diagnostic(message, severity=severity)]
    return tuple(ordered)
