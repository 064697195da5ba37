"""`trussdsl fmt`."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from pathlib import Path

from trussdsl.cli.common import refuse, show
from trussdsl.diagnostics import Diagnostic, InputError
from trussdsl.files import atomic_text, require_writable
from trussdsl.language.source import read_source
from trussdsl.language.writing.formatter import format_source

_CRLF = re.compile(rb"\r\0*\n")  # in any of the encodings that are read


def run(options: Namespace) -> int:
    untidy: list[str] = []
    errors: list[Diagnostic] = []
    for path in dict.fromkeys(options.models):
        try:
            if _tidy(path, write=not options.check):
                untidy.append(path)
        except InputError as error:  # the other files are still tidied
            errors += error.diagnostics
    lines = [f"{path} is not tidy" if options.check else f"tidied {path}" for path in untidy]
    fails = options.check and bool(untidy)
    if not (errors and options.json):  # the refusal is then the one object
        status = "untidy" if fails else "tidy"
        show(options, {"status": status, "untidy" if options.check else "changed": untidy}, lines)
    return refuse(options, InputError(errors)) if errors else int(fails)


def _tidy(path: str, *, write: bool) -> bool:
    """Whether the file was untidy."""
    source = read_source(path)
    text = format_source(source)
    if text == source.text:
        return False
    if write:
        require_writable(path)
        if os.path.isfile(path) and _CRLF.search(Path(path).read_bytes()):
            text = text.replace("\n", "\r\n")
        with atomic_text(path) as stream:
            stream.write(text)
    return True
