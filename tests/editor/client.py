"""An editor for the tests: pygls's client, talking to a real `trussdsl lsp`."""

import asyncio
import itertools
import re
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient
from pygls.uris import to_fs_path

from tests.support import command

CURSOR = "¦"
PATIENCE = 120  # seconds; only a server that hangs takes them


class Editor:
    """Its positions are counted here, without the server's code."""

    def __init__(self, folder):
        self.folder = folder
        self.texts, self.versions, self.published = {}, {}, {}
        self._numbers = itertools.count(1)
        self._loop = asyncio.new_event_loop()
        self.client = LanguageClient("tests", "1")
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published.update({params.uri: params})
        )
        self.wait(self.client.start_io(*command("lsp", "--stdio")))
        capabilities = lsp.ClientCapabilities(
            text_document=lsp.TextDocumentClientCapabilities(
                hover=lsp.HoverClientCapabilities(content_format=[lsp.MarkupKind.Markdown])
            ),
        )
        params = lsp.InitializeParams(capabilities, root_uri=folder.as_uri())
        self.wait(self.client.initialize_async(params))
        self.client.initialized(lsp.InitializedParams())

    def wait(self, work):
        return self._loop.run_until_complete(asyncio.wait_for(work, PATIENCE))

    def until(self, is_so):
        async def poll():
            while not is_so():
                await asyncio.sleep(0.002)

        self.wait(poll())

    def quit(self):
        """The server's exit status, and what it wrote to standard error."""
        process = self.client._server
        self.wait(self.client.shutdown_async(None))
        self.client.exit(None)
        errors = self.wait(process.stderr.read())
        self.wait(self.client.stop())
        self._loop.close()
        return process.returncode, errors.decode()

    def uri(self, name):
        return name if name.startswith(("untitled:", "file:")) else (self.folder / name).as_uri()

    def write(self, text, name="model.truss"):
        """Opens or changes a buffer. Gives it, and the position of the cursor's mark."""
        uri, version, whole = self.uri(name), next(self._numbers), text.replace(CURSOR, "")
        if uri not in self.texts:
            item = lsp.TextDocumentItem(uri, "truss", version, whole)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        elif whole == self.texts[uri]:
            version = self.versions[uri]
        else:
            document = lsp.VersionedTextDocumentIdentifier(version, uri)
            change = lsp.TextDocumentContentChangeWholeDocument(whole)
            self.client.text_document_did_change(
                lsp.DidChangeTextDocumentParams(document, [change])
            )
        self.texts[uri], self.versions[uri] = whole, version
        *above, line = re.split("\r\n|\r|\n", text.partition(CURSOR)[0])
        column = len(line.encode("utf-16-le", "surrogatepass")) // 2
        return lsp.TextDocumentIdentifier(uri), lsp.Position(len(above), column)

    def close(self, name="model.truss"):
        document = lsp.TextDocumentIdentifier(self.uri(name))
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(document))
        del self.texts[document.uri]

    def shown(self, name="model.truss"):
        """The diagnostics of the buffer's present text."""
        uri = self.uri(name)
        self.until(lambda: getattr(self.published.get(uri), "version", 0) == self.versions[uri])
        return self.shown_now(name)

    def shown_now(self, name="model.truss"):
        return self.published[self.uri(name)].diagnostics

    def diagnose(self, text, name="model.truss"):
        self.write(text, name)
        return self.shown(name)

    def complete(self, text, name="model.truss"):
        params = lsp.CompletionParams(*self.write(text, name))
        return {e.label: e for e in self.wait(self.client.text_document_completion_async(params))}

    def hover(self, text, name="model.truss"):
        params = lsp.HoverParams(*self.write(text, name))
        self.shown(name)
        found = self.wait(self.client.text_document_hover_async(params))
        return found and found.contents.value

    def definitions(self, text, name="model.truss"):
        params = lsp.DefinitionParams(*self.write(text, name))
        return self.wait(self.client.text_document_definition_async(params)) or []

    def prepare_rename(self, text, name="model.truss"):
        params = lsp.PrepareRenameParams(*self.write(text, name))
        found = self.wait(self.client.text_document_prepare_rename_async(params))
        return found and self.under(found, name)

    def rename(self, text, word, name="model.truss"):
        """The new texts, by the names of their files."""
        params = lsp.RenameParams(*self.write(text, name), word)
        changes = self.wait(self.client.text_document_rename_async(params)).changes
        return {uri.rpartition("/")[2]: self._edited(uri, edits) for uri, edits in changes.items()}

    def format(self, text, name="model.truss"):
        document, _ = self.write(text, name)
        params = lsp.DocumentFormattingParams(document, lsp.FormattingOptions(4, False))
        edits = self.wait(self.client.text_document_formatting_async(params))
        return self._edited(document.uri, edits or [])

    def under(self, span, name="model.truss"):
        text = self._text(self.uri(name))
        return text[self._offset(text, span.start) : self._offset(text, span.end)]

    def _text(self, uri):
        if uri in self.texts:
            return self.texts[uri]
        return Path(to_fs_path(uri)).read_bytes().decode("utf-8-sig")

    def _edited(self, uri, edits):
        text = self._text(uri)
        cuts = [
            (*(self._offset(text, at) for at in (e.range.start, e.range.end)), e) for e in edits
        ]
        for start, end, edit in sorted(cuts, key=lambda cut: -cut[0]):
            text = text[:start] + edit.new_text + text[end:]
        return text

    def _offset(self, text, position):
        start = [0, *(found.end() for found in re.finditer("\r\n|\r|\n", text))][position.line]
        head = text[start:].encode("utf-16-le", "surrogatepass")[: position.character * 2]
        return start + len(head.decode("utf-16-le", "surrogatepass"))
