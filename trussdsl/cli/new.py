"""`trussdsl new`: start a model from a standard part."""

from __future__ import annotations

import os
import shlex
from argparse import Namespace

from trussdsl import library
from trussdsl.cli.common import show
from trussdsl.diagnostics import input_error
from trussdsl.files import atomic_text, require_writable
from trussdsl.language.messages import did_you_mean, quoted
from trussdsl.results.columns import table


def run(options: Namespace) -> int:
    if options.kind is None:
        _list_kinds(options)
        return 0
    kind = _known(options.kind)
    path = f"{kind}.truss" if options.file is None else options.file
    require_writable(path)
    if os.path.lexists(path) and not options.force:
        hint = "give another name, or add --force to replace it"
        raise input_error(f"{path} exists already", hint=hint)
    with atomic_text(path) as stream:
        stream.write(library.starter(kind))
    argument = shlex.quote(os.path.join(".", path) if path.startswith("-") else path)
    lines = [
        f"Wrote {path}. Its sizes and loads are examples: put in your own. Then:",
        f"  trussdsl check {argument}",
        f"  trussdsl solve {argument}",
    ]
    show(options, {"kind": kind, "file": path}, lines)
    return 0


def _list_kinds(options: Namespace) -> None:
    rows = [(name, library.summary(name)) for name in library.names()]
    lines = [*table([("Kind", "Truss"), *rows]), "", "Start one with: trussdsl new KIND [FILE]"]
    show(options, {"kinds": [{"name": name, "description": text} for name, text in rows]}, lines)


def _known(kind: str) -> str:
    names = library.names()
    if kind.lower() in names:
        return kind.lower()
    kinds = f"the kinds are {', '.join(names)}"
    if kind.endswith(".truss"):
        hint = f"the kind comes before the file; {kinds}"
    else:
        hint = did_you_mean(kind, names) or kinds
    raise input_error(f"unknown kind of truss {quoted(kind)}", hint=hint)
