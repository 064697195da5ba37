"""`trussdsl export`."""

from __future__ import annotations

from argparse import Namespace

from trussdsl.cli.common import read_model, show
from trussdsl.exchange.exporting import export_design
from trussdsl.files import require_writable
from trussdsl.results.wording import (
    limit_line,
)


def run(options: Namespace) -> int:
    if options.design:
        require_writable(options.output, options.design)
    result, notes = export_design(read_model(options), options.design, options.output)
    lines = [f"Wrote {options.output}: {len(result.bars)} bars.", *(f"note: {n}" for n in notes)]
    if not result.feasible:
        marked = ", and the file says so" * (not options.output.lower().endswith(".truss"))
        lines.append(f"The design FAILS its check{marked}. The worst failure:")
        lines += [f"  {limit_line(worst)}" for worst in result.violations[:1]]
    show(options, {"status": result.status, "file": options.output, "notes": notes}, lines)
    return 0 if result.feasible else 1
