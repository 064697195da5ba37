"""Standard output and error that may fail without keeping a command from writing its files."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class _Guarded:
    """Notes the first failure, and drops all that follows. A closed descriptor has no stream."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._stream is not None:
            with self._noting_failure(self._stream):
                self._stream.write(text)
        elif text:
            self.failure = OSError(errno.EBADF, "it is closed")
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        if self._stream is not None:
            with self._noting_failure(self._stream):
                self._stream.flush()

    @contextmanager
    def _noting_failure(self, stream: TextIO) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure, self._stream = error, None
            # Or Python would try what is left in the buffer again as it exits.
            with suppress(OSError), open(os.devnull, "wb") as nothing:
                os.dup2(nothing.fileno(), stream.fileno())


@contextmanager
def guarded() -> Iterator[None]:
    # A file opened later must not take the number of a closed stream, and get what solvers print.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail on an ASCII terminal
    before = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = map(_Guarded, before)
    try:
        yield
    finally:
        sys.stderr.flush()
        sys.stdout, sys.stderr = before


def output_failure() -> OSError | None:
    """Flushes standard output, and says what has kept any of it from arriving."""
    sys.stdout.flush()
    return sys.stdout.failure if isinstance(sys.stdout, _Guarded) else None
