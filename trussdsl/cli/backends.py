"""`trussdsl backends`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from trussdsl.backends.registry import list_backends
from trussdsl.cli.common import show
from trussdsl.results.columns import table


def run(options: Namespace) -> int:
    found = list_backends()
    rows = [("Backend", "Installed", "Solves", "Solver")]
    for info in found:
        solves = ", ".join(["milo"] * info.linear + ["nlp"] * info.bilinear)
        rows.append((info.name, "yes" if info.installed else "no", solves, info.detail))
    show(options, {"backends": [asdict(info) for info in found]}, table(rows))
    return 0
