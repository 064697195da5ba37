"""`--watch`: runs a command again whenever one of its files changes."""

from __future__ import annotations

import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterable

from trussdsl import timing
from trussdsl.cli import signals, streams
from trussdsl.cli.common import refuse
from trussdsl.diagnostics import InputError, printable
from trussdsl.language.source import read_source
from trussdsl.language.statements.uses import input_paths

_Stamps = dict[str, tuple[int, ...] | None]  # None for a file that is not there


def watch(options: Namespace, once: Callable[[Namespace], int]) -> int:
    """Runs until Ctrl-C, or until nothing can be printed."""
    try:
        while True:
            # Stamped before reading, so that a save during the run is not missed.
            stamps = _stamps([options.model]) | _stamps(_other_inputs(options))
            try:
                once(options)
            except InputError as error:
                refuse(options, error)
            signals.raise_if_received()
            if streams.output_failure():
                return 2
            _note("\nwatching for changes; Ctrl-C ends it")
            changed = _wait_for_change(stamps)
            _note(f"\n--- {printable(', '.join(changed))} changed ---\n")
    except KeyboardInterrupt:
        return 130


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _other_inputs(options: Namespace) -> list[str]:
    paths = [path for path in (options.design, options.solution) if path]
    if options.output:  # writing it must not set off another run
        output = os.path.realpath(options.output)
        paths = [path for path in paths if os.path.realpath(path) != output]
    try:
        return [*paths, *input_paths(read_source(options.model))]
    except InputError:  # the run reports it
        return paths


def _wait_for_change(before: _Stamps) -> list[str]:
    """The changed files, once they have stood still for a poll: a save may take several steps."""
    latest = before
    while True:
        time.sleep(timing.WATCH_POLL)
        previous, latest = latest, _stamps(before)
        if latest == previous != before:
            return [path for path in before if latest[path] != before[path]]


def _stamps(paths: Iterable[str]) -> _Stamps:
    return {path: _stamp(path) for path in paths}


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
