"""The errors and warnings of `check`, each at a place in the buffer that was checked."""

from __future__ import annotations

import gc
import logging
import os
import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from trussdsl.api.checking import check
from trussdsl.diagnostics import Diagnostic, InputError, Source, Span
from trussdsl.editor.files import Files, key_of, real
from trussdsl.editor.tracing import Outdated, Trace
from trussdsl.language.reader import collector_paused
from trussdsl.language.stock.sections import stock_list_paths

MOST_BARS = 20_000  # of a model that is analysed after every edit

_PLAIN_LINE = re.compile(r"^[ \t]*(?:node|bar|load) [^{}\n]*\n", re.MULTILINE)
_WARMING = """
material = S355
code = en1993
catalogue tubes { from = "EN10210 CHS" }
node A (0, 0)
node B (0, 3)
node C (4, 0)
bar A C
bar B C
support A pinned
support B pinned
case dead { action = permanent
  load along A-C (0, -1) kN/m }
combine uls by en1990
"""


class Finding(NamedTuple):
    span: Span
    message: str
    severity: Literal["error", "warning", "note"]
    topic: str | None = None
    notes: tuple[tuple[str, Span], ...] = ()


class Findings(NamedTuple):
    shown: list[Finding]
    trace: Trace
    root: Source  # the model that was read: the buffer, or one that uses it


def examine(source: Source, files: Files, is_outdated: Callable[[], bool]) -> Findings:
    """Raises `Outdated` as soon as nobody wants the answer, and nothing else."""
    try:
        with collector_paused():
            return _examine(source, files, is_outdated)
    except Outdated:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("cannot check %s", source.name)
        message = f"trussdsl failed while checking this model: {error!r}"
        return Findings([Finding(_first_line(source), message, "error")], Trace(), source)


def warm_up() -> None:
    """Loads what the first check would, and spares the collector from looking at it again."""
    examine(Source("", _WARMING), Files((), ()), lambda: False)
    gc.freeze()


def inputs_of(findings: Findings, files: Files) -> set[str]:
    """The files whose change could change them."""
    used = files.with_used(findings.root)
    # Most lines of a long model are nodes and bars, which would take long to look through.
    rests = (Source(each.name, _PLAIN_LINE.sub("", each.text)) for each in used.values() if each)
    return {*used, *(real(path) for rest in rests for path in stock_list_paths(rest))}


def _examine(source: Source, files: Files, is_outdated: Callable[[], bool]) -> Findings:
    trace = Trace(is_outdated)
    diagnostics, notes = _check(source, files, trace)
    draft = trace.draft
    if draft and any(each.severity == "error" for each in diagnostics):
        # What it lacks may be in a file that uses it.
        for user in files.users(source)[:1]:
            users_trace = Trace(is_outdated)
            in_use = _check(user, files, users_trace)[0]
            if users_trace.draft:
                own = [each for each in in_use if _places_in(source, each)]
                return Findings(_shown(own, source), users_trace, user)
        if not (draft.nodes.spans or draft.bars or {"NODE", "BAR"} & draft.lost_keywords):
            diagnostics = trace.errors
    return Findings(_shown(diagnostics, source) + notes, trace, source)


def _check(
    source: Source, files: Files, trace: Trace
) -> tuple[Iterable[Diagnostic], list[Finding]]:
    warnings: list[Diagnostic] = []
    try:
        model = files.model(source, trace)
        warnings = [each for each in model.warnings if each.topic not in model.accepted]
        if len(model.bars) > MOST_BARS:
            message = f"over {MOST_BARS:,} bars are only read here; `trussdsl check` does the rest"
            return warnings, [Finding(_first_line(source), message, "note")]
        trace.end_if_outdated()
        return [each._diagnostic for each in check(model).warnings], []
    except InputError as error:
        return [*error.diagnostics, *warnings], []


def _shown(diagnostics: Iterable[Diagnostic], source: Source) -> list[Finding]:
    return [_finding(diagnostic, source) for diagnostic in diagnostics]


def _finding(diagnostic: Diagnostic, source: Source) -> Finding:
    span, notes, lines = diagnostic.span, tuple(diagnostic.notes), [diagnostic.message]
    shown = next(iter(_places_in(source, diagnostic)), None) or _naming(span, source)
    if span and span != shown:
        lines = [f"{os.path.basename(span.source.name)}:{span.line}: {diagnostic.message}"]
        notes = ((diagnostic.message, span), *(note for note in notes if note[1] != shown))
    if diagnostic.hint:
        lines.append(f"hint: {diagnostic.hint}")
    if diagnostic.topic:
        lines.append(f"if it is meant, add the line `accept {diagnostic.topic}`")
    return Finding(shown, "\n".join(lines), diagnostic.severity, diagnostic.topic, notes)


def _places_in(source: Source, diagnostic: Diagnostic) -> list[Span]:
    spans = (diagnostic.span, *(span for _, span in diagnostic.notes))
    return [span for span in spans if span and _is_same(span.source, source)]


def _is_same(first: Source, second: Source) -> bool:
    return first.name == second.name or key_of(first) == key_of(second)


def _naming(span: Span | None, source: Source) -> Span:
    """Where the buffer names the file of a span, such as a stock list."""
    name = os.path.basename(span.source.name).partition("[")[0] if span else ""
    found = re.search(rf"""["'/]({re.escape(name)})["'[]""", source.text) if name else None
    return Span(source, *found.span(1)) if found else _first_line(source)


def _first_line(source: Source) -> Span:
    return Span(source, 0, len(source.text.partition("\n")[0]))
