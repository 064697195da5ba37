"""Replaces each `use` by the statements of its file."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator, Mapping

from trussdsl import library
from trussdsl.diagnostics import Diagnostic, InputError, Source, Span, input_error
from trussdsl.language.messages import Excess, Report, did_you_mean, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import Lexer
from trussdsl.language.parsing.parser import parse_file
from trussdsl.language.sizes import MAX_FILE_BYTES, MAX_NESTING, MAX_REPEATED_BYTES, MAX_USES
from trussdsl.language.source import LIBRARY, read_source, text_source
from trussdsl.language.stock.sections import stock_list_paths
from trussdsl.model.units import find_unit

_MAY_USE = re.compile(r"use[^\w\n]*[\"'“”„‘’‚«]", re.IGNORECASE)


class UsedFiles:
    """Reads each file once. `buffers` are texts by path, which stand in for those files."""

    def __init__(self, buffers: Mapping[str, str] | None = None) -> None:
        self._texts = {
            _identity(path): text_source(text, path).text for path, text in (buffers or {}).items()
        }

    def text(self, name: str) -> str:
        key = _identity(name)
        if key not in self._texts:
            self._texts[key] = _read(name)
        return self._texts[key]


def with_used_files(
    source: Source, files: UsedFiles | None = None
) -> tuple[syntax.Body, tuple[Source, ...]]:
    """A model's statements and its sources, its own first; or an `InputError`."""
    body = parse_file(source)
    if not may_use(source):
        return body, (source,)
    splicer = _Splicer(source, files or UsedFiles())
    try:
        body = splicer.spliced(body, set(), 0)
    except Excess as excess:
        splicer.report.add(excess.diagnostic)
    body = _with_units_once(body, splicer.report)
    splicer.report.raise_errors()
    return body, tuple(splicer.sources.values())


def input_paths(source: Source, files: UsedFiles | None = None) -> list[str]:
    """The used files and stock lists of a model, even of one with errors, and missing ones too."""
    files, sources = files or UsedFiles(), [source]
    paths, seen = list[str](), {_identity(source.name)}
    for each in sources:
        paths += stock_list_paths(each)
        for name in _used_names(each):
            if _identity(name) in seen or len(seen) > MAX_USES:
                continue
            seen.add(_identity(name))
            paths += filter(None, [library_path(name) if name.startswith(LIBRARY) else name])
            try:
                sources.append(Source(name, files.text(name)))
            except InputError:
                continue
    return paths


def library_path(name: str) -> str | None:
    """The file of a name such as `std:pratt`, if there is one."""
    word = name.removeprefix(LIBRARY)
    path = library.FOLDER / f"{word}.truss"
    is_known = name != word and re.fullmatch("[a-z0-9_]{1,99}", word) and path.is_file()
    return str(path) if is_known else None


def used_name(path: str, user: Source) -> str:
    """The path starts at the folder of the file that has the `use`."""
    if path.startswith(LIBRARY):
        return path
    return os.path.join(os.path.dirname(user.name), path.replace("\\", "/"))


class _Splicer:
    def __init__(self, source: Source, files: UsedFiles) -> None:
        self.report = Report()
        self.sources = {_identity(source.name): source}
        self._files = files
        self._open = list(self.sources)  # the files whose statements are being read
        self._uses = 0
        self._size, self._repeated = len(source.text), 0

    def spliced(self, body: syntax.Body, used: set[str], depth: int) -> syntax.Body:
        """`used` are the files that this block, or one around it, has used so far."""
        statements: list[syntax.Statement] = []
        for statement in body:
            if isinstance(statement, syntax.Use):
                try:
                    statements += self._used(statement, used, depth + 1)
                except InputError as error:
                    self.report.add(*error.diagnostics)
            elif isinstance(statement, syntax.If):
                branches = (
                    each._replace(body=self._block(each, used, depth))
                    for each in statement.branches
                )
                statements.append(statement._replace(branches=tuple(branches)))
            elif isinstance(statement, syntax.WithBody):
                statements.append(statement._replace(body=self._block(statement, used, depth)))
            else:
                statements.append(statement)
        return tuple(statements)

    def _block(self, statement: syntax.WithBody, used: set[str], depth: int) -> syntax.Inner:
        _require_depth(depth + 1, statement.span)
        return syntax.Inner(self.spliced(statement.body, set(used), depth + 1))

    def _used(self, use: syntax.Use, used: set[str], depth: int) -> syntax.Body:
        path, span = use.path
        if not path.strip():
            raise input_error("the name of the file is empty", span)
        name = used_name(path, span.source)
        key = _identity(name)
        if key in self._open:
            hint = "move what the files share into one that uses none of them"
            raise input_error(f"{quoted(path)} would use itself", span, hint)
        if key in used:
            return ()
        used.add(key)
        _require_depth(depth, span)
        source = Source(name, self._text(name, use), via=("in the file used here", use.span))
        self._count(source, key in self.sources, span)
        self.sources.setdefault(key, source)
        body = parse_file(source)
        self._open.append(key)
        body = self.spliced(body, used, depth)
        self._open.pop()
        return body

    def _text(self, name: str, use: syntax.Use) -> str:
        try:
            return self._files.text(name)
        except InputError as error:
            (cause,) = error.diagnostics
            related = (("in the file used here", use.span),) if cause.span else ()
            hint = cause.hint or "the path starts at the folder of the file that has the `use`"
            if not os.path.lexists(name) and library_path(LIBRARY + use.path.text):
                hint = cause.hint or f'for the library\'s, write `use "{LIBRARY}{use.path.text}"`'
            fault = Diagnostic(cause.message, cause.span or use.path.span, hint, related=related)
            raise InputError([fault]) from None

    def _count(self, source: Source, is_repeated: bool, span: Span) -> None:
        self._uses += 1
        self._size += len(source.text)
        self._repeated += len(source.text) * is_repeated
        hint = "what is needed many times can be a `part`, in a file that is used once"
        if self._uses > MAX_USES:
            raise Excess(f"files are used more often than the limit of {MAX_USES:,}", span, hint)
        for what, size, most in (
            ("the model and its files", self._size, MAX_FILE_BYTES),
            ("the files that are used again", self._repeated, MAX_REPEATED_BYTES),
        ):
            if size > most:
                raise Excess(f"{what} are larger than the limit of {most / 1e6:g} MB", span, hint)


def _require_depth(depth: int, span: Span) -> None:
    if depth > MAX_NESTING:
        message = f"blocks and used files are nested deeper than the limit of {MAX_NESTING}"
        raise Excess(message, span, "let the model use the innermost files itself")


def _with_units_once(body: syntax.Body, report: Report) -> syntax.Body:
    """Several files may state the units, if they agree."""

    def meaning(statement: syntax.Units) -> list[object]:
        return [find_unit(word.text) or word.text for word in statement.words]

    stated = [each for each in body if isinstance(each, syntax.Units)]
    stated.sort(key=lambda each: len(each.span.chain))
    others = [each for each in stated if each.span.source is not stated[0].span.source]
    for other in others:
        if meaning(other) != meaning(stated[0]):
            message = "these units differ from the model's, which hold in all its files"
            hint = (
                "state the same in both; or give this file's numbers units, and remove its `units`"
            )
            related = (("the model's units", stated[0].span),)
            report.add(Diagnostic(message, other.span, hint, related=related))
    return tuple(each for each in body if not (type(each) is syntax.Units and each in others))


def may_use(source: Source) -> bool:
    return "use" in source.text.lower() and bool(_MAY_USE.search(source.text))


def _used_names(source: Source) -> Iterator[str]:
    previous = ""
    for token in Lexer(source) if may_use(source) else ():
        if (previous, token.type) == ("USE", "STRING") and token.text.strip():
            yield used_name(token.text, source)
        previous = token.type


def _identity(name: str) -> str:
    try:
        return name if name.startswith(LIBRARY) else os.path.normcase(os.path.realpath(name))
    except (OSError, ValueError):  # reading it will say why
        return name


def _read(name: str) -> str:
    if name.startswith(LIBRARY):
        if path := library_path(name):
            return read_source(path).text
        known = [LIBRARY + each for each in library.names()]
        hint = did_you_mean(name, known, 0.8) or f"choose {listed(map(quoted, known or ['none']))}"
        raise input_error(f"the library has no {quoted(name)}", hint=hint)
    try:
        mode = os.stat(name).st_mode
    except (OSError, ValueError):
        mode = stat.S_IFREG  # reading it will say why
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
        hint = "a pipe or a device cannot be used"
        raise input_error(f"`{name}` is not a regular file", hint=hint)
    return read_source(name).text
