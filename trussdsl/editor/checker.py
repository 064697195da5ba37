"""Checks the open buffers in the background, one at a time and the latest edit first."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from trussdsl import timing
from trussdsl.editor.files import Buffer, Files, Stamp, key_of, stamp
from trussdsl.editor.findings import Findings, examine, inputs_of, warm_up
from trussdsl.editor.tracing import Outdated
from trussdsl.language.draft import Draft

Outcome = TypeVar("Outcome")

_PATIENCE = 3.0  # seconds that a request waits for a check; then it does without values
_FILE_CLOCK = 10_000_000  # nanoseconds by which a file's times may lag


class Checker:
    def __init__(
        self, files: Callable[[], Files], publish: Callable[[Buffer, Findings], None]
    ) -> None:
        self.buffers: dict[str, Buffer] = {}  # by URI, like the others
        self._files = files
        self._publish = publish
        self._findings: dict[str, Findings] = {}
        self.drafts: dict[str, Draft] = {}  # of the latest text without a syntax error
        self._inputs: dict[str, dict[str, Stamp]] = {}
        self._due: list[str] = []
        self._checked: dict[str, asyncio.Event] = {}
        self._wake = asyncio.Event()

    def put(self, buffer: Buffer) -> None:
        self.buffers[buffer.uri] = buffer
        self._request_readers_of(buffer)
        self._request(buffer.uri)

    def remove(self, uri: str) -> None:
        if buffer := self.buffers.pop(uri, None):
            self._findings.pop(uri, None)
            self.drafts.pop(uri, None)
            self._inputs.pop(uri, None)
            self._checked.pop(uri).set()
            self._request_readers_of(buffer)

    async def findings(self, uri: str) -> Findings | None:
        """Those of the present text, unless they take too long."""
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self._checked[uri].wait(), _PATIENCE)
            return self._findings.get(uri)
        return None

    async def run(self) -> None:
        await in_background(warm_up)
        while True:
            while self._due:
                if buffer := self.buffers.get(self._due.pop()):
                    await self._try(buffer)
            self._wake.clear()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._wake.wait(), 2 * timing.WATCH_POLL)
            # Not every editor tells of changes on the disk, and none of those outside its folders.
            for uri, stamps in self._inputs.items():
                if uri not in self._due and any(stamp(path) != stamps[path] for path in stamps):
                    self._request(uri)

    def _request(self, uri: str) -> None:
        self._due = [*(other for other in self._due if other != uri), uri]
        self._checked.setdefault(uri, asyncio.Event()).clear()
        self._wake.set()

    def _request_readers_of(self, buffer: Buffer) -> None:
        key = key_of(buffer.source)
        for uri, stamps in self._inputs.items():
            if key in stamps:
                self._request(uri)

    async def _try(self, buffer: Buffer) -> None:
        try:
            await self._check(buffer)
        except Outdated:
            pass
        except Exception:  # the other buffers, and the next text, are still checked
            logging.getLogger(__name__).exception("cannot check %s", buffer.uri)

    async def _check(self, buffer: Buffer) -> None:
        uri, files = buffer.uri, self._files()

        def is_outdated() -> bool:
            return self.buffers.get(uri) is not buffer

        before = {path: stamp(path) for path in self._inputs.get(uri, ())}
        began = time.time_ns()
        found = await in_background(lambda: examine(buffer.source, files, is_outdated))
        if is_outdated():
            return
        self._findings[uri] = found
        if found.trace.draft:
            self.drafts[uri] = found.trace.draft
        self._publish(buffer, found)
        self._checked[uri].set()
        paths = inputs_of(found, files) - {key_of(buffer.source)}
        self._inputs[uri] = {path: before.get(path, _stamp_as_of(began, path)) for path in paths}
        now = self._files().buffers
        if any(now.get(path) is not files.buffers.get(path) for path in paths):
            self._request(uri)
        for path in paths - before.keys():  # one that was checked alone may now have a user
            if path in now and now[path].uri in self._findings:
                self._request(now[path].uri)


def _stamp_as_of(moment: int, path: str) -> Stamp:
    """None if the file may have been saved since, so that it is read again."""
    now = stamp(path)
    return None if now and now[1] >= moment - _FILE_CLOCK else now


async def in_background(work: Callable[[], Outcome]) -> Outcome:
    """On a thread that does not keep the process from ending, as an executor's would."""
    future: Future[Outcome] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)
