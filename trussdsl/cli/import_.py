"""`trussdsl import`."""

from __future__ import annotations

import os
from argparse import Namespace

from trussdsl.cli.common import show
from trussdsl.diagnostics import input_error
from trussdsl.exchange.importing import default_output, read_outline
from trussdsl.exchange.model_text import ModelText
from trussdsl.files import atomic_text, require_writable

_MOST_SHOWN = 12


def run(options: Namespace) -> int:
    units, columns = options.units or "", options.column or ()
    outline = read_outline(options.sources, units, options.tolerance, columns)
    path = options.output or default_output(options.sources[0])
    if not options.output and os.path.lexists(path):
        raise input_error(f"{path} exists already", hint="to replace it, name it with -o")
    require_writable(path, *options.sources)
    model = ModelText(outline)
    with atomic_text(path) as stream:
        stream.write(model.text)
    nodes, bars = len(outline.nodes), len(outline.members)
    lists = {"notes": model.notes, "dropped": outline.dropped, "todo": model.gaps}
    lines = [f"Wrote {path}: {nodes} nodes, {bars} bars."]
    notes = _shortened([note for note in model.notes if note not in outline.details])
    shown = {"Notes": notes, "Dropped": _shortened(outline.dropped), "To fill in": model.gaps}
    for heading, entries in shown.items():
        lines += ["", f"{heading}:", *(f"  {entry}" for entry in entries)] if entries else []
    show(options, {"file": str(path), "nodes": nodes, "bars": bars, **lists}, lines)
    return 0


def _shortened(entries: list[str]) -> list[str]:
    """Remarks of one kind come in runs, so both ends of the list are kept."""
    if len(entries) <= _MOST_SHOWN + 1:
        return entries
    half = _MOST_SHOWN // 2
    rest = f"... and {len(entries) - _MOST_SHOWN} more, in the model's comments"
    return [*entries[:half], rest, *entries[-half:]]
