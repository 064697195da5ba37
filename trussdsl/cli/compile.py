"""`trussdsl compile`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from trussdsl.api.compiling import compile_model
from trussdsl.api.models import backend_for
from trussdsl.cli.common import read_model, show, warning_status
from trussdsl.files import require_writable
from trussdsl.results.wording import (
    pruned_lines,
)


def run(options: Namespace) -> int:
    usual = "scip" if options.method == "nlp" else "highs"
    backend = backend_for(options.method, options.backend or usual)
    model = read_model(options)
    ending = ".cip" if backend == "scip" else ".mps"
    path = Path(options.output or Path(options.model).with_suffix(ending))
    require_writable(path, options.model)
    program, pruned, lacks, warnings, notices = compile_model(
        model, path, options.method, options.prune, options.strengthen, options.strict
    )
    warning_status(options, warnings)
    size = {
        "columns": len(program.cost),
        "integer": int(program.integer.sum()),
        "rows": len(program.row_lower),
        "nonzeros": int(program.matrix.nnz),
        "products": len(program.products),
    }
    aim = "cost" if model.objective.quantity == "cost" else f"weight in {model.units.mass.name}"
    lines = [
        f"Wrote {path}: the {options.method} model, minimising {aim}",
        ", ".join(f"{count:,} {what}" for what, count in size.items() if count),
        *pruned_lines(pruned),
        *(f"Note: {notice}" for notice in notices),
    ]
    if lacks:
        lines.append(f"The file lacks these limits: {', '.join(lacks)}.")
        lines.append("Its optimum is a lower bound; `trussdsl check --solution` applies them all.")
    record = {"file": str(path), "method": options.method, **size, "lacks": lacks}
    record |= {"warnings": [warning.to_dict() for warning in warnings], "notices": list(notices)}
    show(options, record | {"pruned": list(map(asdict, pruned))}, lines)
    return 0
