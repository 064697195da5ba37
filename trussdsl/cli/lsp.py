"""`trussdsl lsp`."""

from __future__ import annotations

import os
import signal
import sys
from argparse import Namespace
from importlib.util import find_spec

from trussdsl.diagnostics import input_error
from trussdsl.runtime.pool import STOP_SIGNALS


def run(options: Namespace) -> int:
    if not find_spec("pygls"):
        hint = 'run `pip install ".[lsp]"` in a checkout of trussdsl'
        raise input_error("the language server needs pygls, which is not installed", hint=hint)
    if os.isatty(0):
        print("waiting for an editor on standard input; Ctrl-C ends it", file=sys.stderr)
    # It has nothing to save, and an orderly end would wait for the thread that reads.
    for number in STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
    # Nothing that a library prints may garble a message, nor a model that names /dev/stdin eat one.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    from trussdsl.editor.server import serve

    return serve(incoming, outgoing)
