"""Time from an edit to its diagnostics, through the protocol. It needs the `lsp` extra."""

from __future__ import annotations

import asyncio
import statistics
import sys
import time
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

import trussdsl

EDITS = 20
URI = Path("edited.truss").absolute().as_uri()

HEAD = """units m kN kg
let snow = 0.5 kPa
material = S355
code = en1993
max_slenderness = 200
catalogue tubes { from = "EN10210 CHS" }
"""
LOOPS = """let n = 11
let m = 12
for i in 0..n {
  for j in 0..m { node T[i, j] (2 * i, 2 * j, 1.5) }
  for j in 1..m { bar T[i, j - 1] T[i, j] }
}
for i in 1..n {
  for j in 0..m { bar T[i - 1, j] T[i, j] }
  for j in 1..m {
    node B[i, j] (2 * i - 1, 2 * j - 1, 0)
    for a in 0..1 { for b in 0..1 { bar B[i, j] T[i - a, j - b] } }
  }
  for j in 2..m { bar B[i, j - 1] B[i, j] }
}
for i in 2..n { for j in 1..m { bar B[i - 1, j] B[i, j] } }
"""
TAIL = """for i in 0..11 { for j in [0, 12] { support T[i, j] pinned } }
case dead {
  action = permanent
  selfweight
}
case snow {
  action = variable, psi0 = 0.5
  for i in 0..11 { for j in 1..11 { load T[i, j] (0, 0, -snow * 4 m^2) } }
}
combine uls by en1990
combine sls by en1990 { rule = characteristic }
limit displacement z under sls <= 24 m / 250
"""


def models() -> dict[str, str]:
    """One double-layer grid of 1,056 bars, written in two ways."""
    model = trussdsl.parse(HEAD + LOOPS + TAIL)
    names = [node.name for node in model.nodes]
    lines = [f"node {node.name} {node.position}\n" for node in model.nodes]
    lines += [f"bar {names[bar.start]} {names[bar.end]}\n" for bar in model.bars]
    return {"With loops": HEAD + LOOPS + TAIL, "Line by line": HEAD + "".join(lines) + TAIL}


async def measure(text: str) -> list[float]:
    """In milliseconds, for each edit. Every one changes the loads, and leaves the model valid."""
    client = LanguageClient("benchmark", "1")
    published: asyncio.Queue[lsp.PublishDiagnosticsParams] = asyncio.Queue()
    client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda got: published.put_nowait(got))
    await client.start_io(sys.executable, "-m", "trussdsl", "lsp")
    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    client.initialized(lsp.InitializedParams())
    item = lsp.TextDocumentItem(URI, "truss", 0, text)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    await published.get()
    times = []
    for version in range(1, EDITS + 1):
        await asyncio.sleep(0.2)  # between keys
        edited = text.replace("0.5 kPa", f"0.5{version:02} kPa")
        change = lsp.DidChangeTextDocumentParams(
            lsp.VersionedTextDocumentIdentifier(version, URI),
            [lsp.TextDocumentContentChangeWholeDocument(edited)],
        )
        started = time.perf_counter()
        client.text_document_did_change(change)
        answer = await published.get()
        times.append(1000 * (time.perf_counter() - started))
        assert answer.version == version and not answer.diagnostics, answer
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]
    return times


if __name__ == "__main__":
    print("| Written | Bars | Lines | Median, ms | Slowest, ms |\n| --- | --- | --- | --- | --- |")
    for label, text in models().items():
        times = asyncio.run(measure(text))
        sizes = f"{len(trussdsl.parse(text).bars):,} | {len(text.splitlines()):,}"
        print(f"| {label} | {sizes} | {statistics.median(times):.0f} | {max(times):.0f} |")
