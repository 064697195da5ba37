"""The protocol: turns each request into a call of the module that has the job."""

from __future__ import annotations

import asyncio
import functools
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO
from urllib.parse import quote

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from trussdsl import __version__
from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.editor import markup, renaming
from trussdsl.editor.checker import Checker, in_background
from trussdsl.editor.completion import suggestions
from trussdsl.editor.context import context_at
from trussdsl.editor.definitions import definitions_at
from trussdsl.editor.files import Buffer, Files
from trussdsl.editor.findings import Finding, Findings
from trussdsl.editor.hover import describe
from trussdsl.editor.positions import Places, differences
from trussdsl.editor.tracing import Trace
from trussdsl.language.source import text_source
from trussdsl.language.writing.formatter import format_source

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}


def serve(incoming: BinaryIO, outgoing: BinaryIO) -> int:
    """Until the editor leaves. The exit status is 1 if it did so without `shutdown`."""
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_no_refusal)
    session = _Session()
    session.server.start_io(incoming, outgoing)
    return int(not session.is_shut_down)


class _Session:
    def __init__(self) -> None:
        # Whole texts are sent: pygls would count a form feed or U+2028 as the end of a line.
        self.server = LanguageServer("trussdsl", __version__, lsp.TextDocumentSyncKind.Full)
        self.is_shut_down = False
        self._checker = Checker(self._files, self._publish)
        self._checking: asyncio.Task[None] | None = None
        self._on(lsp.INITIALIZE, self._initialize)
        self._on(lsp.SHUTDOWN, self._shutdown)
        self._on(lsp.TEXT_DOCUMENT_DID_OPEN, self._changed)
        self._on(lsp.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self._on(lsp.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        self._on(lsp.TEXT_DOCUMENT_COMPLETION, self._complete, lsp.CompletionOptions(['"', "."]))
        self._on(lsp.TEXT_DOCUMENT_HOVER, self._hover)
        self._on(lsp.TEXT_DOCUMENT_DEFINITION, self._definition)
        self._on(lsp.TEXT_DOCUMENT_PREPARE_RENAME, self._prepare_rename)
        self._on(lsp.TEXT_DOCUMENT_RENAME, self._rename, lsp.RenameOptions(prepare_provider=True))
        self._on(lsp.TEXT_DOCUMENT_FORMATTING, self._format)

    def _on(self, method: str, handler: Any, options: object = None) -> None:
        # pygls sets attributes on a handler, which a bound method does not allow.
        self.server.feature(method, options)(functools.partial(handler))

    def _initialize(self, params: lsp.InitializeParams) -> None:
        self._checking = asyncio.create_task(self._checker.run())

    def _shutdown(self, params: None) -> None:
        self.is_shut_down = True
        if self._checking:
            self._checking.cancel()

    def _changed(
        self, params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams
    ) -> None:
        uri, version = params.text_document.uri, params.text_document.version
        text = self.server.workspace.get_text_document(uri).source
        # An untitled buffer counts as a file of the first folder.
        path = to_fs_path(uri) or os.path.join(
            next(iter(self._folders()), os.getcwd()), quote(uri, safe="")
        )
        self._checker.put(Buffer(uri, version, text, text_source(text, path, len(text))))

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._checker.remove(params.text_document.uri)
        cleared = lsp.PublishDiagnosticsParams(params.text_document.uri, [])
        self.server.text_document_publish_diagnostics(cleared)

    def _publish(self, buffer: Buffer, findings: Findings) -> None:
        places = self._places()

        def diagnostic(finding: Finding) -> lsp.Diagnostic:
            return lsp.Diagnostic(
                places.range(finding.span),
                finding.message,
                _SEVERITIES[finding.severity],
                code=finding.topic,
                source="trussdsl",
                related_information=[
                    lsp.DiagnosticRelatedInformation(places.location(span), label)
                    for label, span in finding.notes
                ],
            )

        shown = [diagnostic(finding) for finding in findings.shown]
        params = lsp.PublishDiagnosticsParams(buffer.uri, shown, buffer.version)
        self.server.text_document_publish_diagnostics(params)

    def _complete(self, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        places, cursor = self._cursor(params)
        context = cursor and context_at(cursor.source, cursor.start)
        if not (cursor and context):
            return []
        trigger = params.context and params.context.trigger_character
        if (trigger == '"' and not context.is_text) or (trigger == "." and not context.owners):
            return []
        replaced = places.range(Span(cursor.source, context.start, context.end))
        draft = self._checker.drafts.get(params.text_document.uri)
        return [
            lsp.CompletionItem(
                each.label,
                kind=each.kind,
                detail=each.detail,
                sort_text=f"{number:05}",
                text_edit=lsp.TextEdit(replaced, each.insertion or each.label),
            )
            for number, each in enumerate(suggestions(context, cursor.source, places.files, draft))
        ]

    async def _hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        places, cursor = self._cursor(params)
        if cursor is None:
            return None
        findings = await self._checker.findings(params.text_document.uri)
        found = describe(cursor, places.files, findings.trace if findings else Trace())
        if found is None:
            return None
        span, passages = found
        of_documents = self.server.client_capabilities.text_document
        formats = of_documents and of_documents.hover and of_documents.hover.content_format
        content = lsp.MarkupContent(lsp.MarkupKind.PlainText, markup.plain(passages))
        if formats and lsp.MarkupKind.Markdown in formats:
            content = lsp.MarkupContent(lsp.MarkupKind.Markdown, markup.markdown(passages))
        return lsp.Hover(content, places.range(span))

    def _definition(self, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
        places, cursor = self._cursor(params)
        spans = definitions_at(cursor, places.files) if cursor else []
        return [places.location(span) for span in spans] or None

    def _prepare_rename(self, params: lsp.PrepareRenameParams) -> lsp.Range | None:
        places, cursor = self._cursor(params)
        with _refusing():
            span = cursor and renaming.renamable(cursor, places.files)
        return places.range(span) if span else None

    async def _rename(self, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
        places, cursor = self._cursor(params)
        if cursor is None:
            return None
        word = params.new_name.strip()
        with _refusing():
            spans = await in_background(lambda: renaming.rename(cursor, word, places.files))
            if self._files().buffers != places.files.buffers:
                raise input_error("the text has changed meanwhile", hint="try again")
        changes: dict[str, list[lsp.TextEdit]] = {}
        for location in map(places.location, spans):
            changes.setdefault(location.uri, []).append(lsp.TextEdit(location.range, word))
        return lsp.WorkspaceEdit(changes)

    def _format(self, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
        buffer = self._checker.buffers.get(params.text_document.uri)
        if buffer is None:
            return None
        try:
            text = format_source(buffer.source)
        except InputError:  # no refusal, which would interrupt every save of an unfinished model
            return None
        line_end = "\r\n" if "\r\n" in buffer.text else "\n"
        places = self._places()
        return [
            lsp.TextEdit(places.range(span), new.replace("\n", line_end))
            for span, new in differences(buffer.source, text)
        ]

    def _cursor(self, params: Any) -> tuple[Places, Span | None]:
        places, buffer = self._places(), self._checker.buffers.get(params.text_document.uri)
        if buffer is None:
            return places, None
        offset = places.ruler(buffer.source).offset(params.position)
        return places, Span(buffer.source, offset, offset)

    def _places(self) -> Places:
        return Places(self._files(), self.server.workspace.position_encoding or "utf-16")

    def _files(self) -> Files:
        return Files(self._checker.buffers.values(), self._folders())

    def _folders(self) -> list[str]:
        workspace = self.server.workspace
        paths = [*map(to_fs_path, workspace.folders), workspace.root_path]
        return list(dict.fromkeys(filter(None, paths)))


class _RequestFailed(JsonRpcException):
    CODE = lsp.LSPErrorCodes.RequestFailed.value


def _is_no_refusal(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], _RequestFailed))


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        first = error.diagnostics[0]
        raise _RequestFailed("; ".join(filter(None, (first.message, first.hint)))) from None
