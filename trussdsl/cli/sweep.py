"""`trussdsl sweep`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from trussdsl.cli import signals
from trussdsl.cli.common import protect_model, show, solve_options, warning_status
from trussdsl.cli.progress import status_line
from trussdsl.files import require_distinct
from trussdsl.results.columns import table
from trussdsl.results.wording import (
    amount,
    number,
)
from trussdsl.studies.chart import chart_writer
from trussdsl.studies.records import Row
from trussdsl.studies.sweep import Sweep
from trussdsl.studies.values import variants

_BAR = 24


def run(options: Namespace) -> int:
    with signals.checkpoints() as checkpoint:
        return _run(options, checkpoint)


def _run(options: Namespace, checkpoint: Callable[[], None]) -> int:
    path = Path(options.output or Path(options.model).with_suffix(".sweep.csv"))
    for target in filter(None, (path, options.plot)):
        protect_model(target, options.model)
    require_distinct(path, options.plot)
    draw = chart_writer(options.plot) if options.plot else None
    sweep = Sweep(options.model, variants(options.set), solve_options(options), path)
    status, mass = 0, sweep.first_model.units.mass.name
    try:
        with status_line() as show_status:
            for done in sweep.run(options.jobs, options.scheduler, checkpoint):
                bar = "#" * (_BAR * done // len(sweep.variants))
                show_status(f"[{bar:{_BAR}}] {done} of {len(sweep.variants)}")
    except KeyboardInterrupt:
        print("interrupted: run the same command again to resume", file=sys.stderr)
        status = 130
    refused = warning_status(options, sweep.warnings)
    rows, best, objective = sweep.rows, sweep.best, sweep.first_model.objective.quantity
    if draw and best:
        draw(rows, objective, mass)
    lines = [*_table(rows, mass), "", *sweep.notices]
    if best and (least := best.value(objective)) is not None:
        title = "Cheapest" if objective == "cost" else "Lightest"
        lines.append(f"{title}: {best.label}, {amount(least, objective, mass)}")
        lines.append(f"Its design is {path.parent / str(best.design)}")
    else:
        lines.append("No variant has a feasible design.")
    lines.append(f"Wrote {path}")
    record = {"file": str(path), "best": best and asdict(best), "rows": list(map(asdict, rows))}
    warnings = [warning.to_dict() for warning in sweep.warnings]
    show(options, record | {"notices": sweep.notices, "warnings": warnings}, lines)
    return status or refused or int(best is None)


def _table(rows: list[Row], mass: str) -> list[str]:
    if not rows:
        return []
    priced = any(row.cost is not None for row in rows)
    heading = [*rows[0].parameters, "Status", f"Weight, {mass}", *["Cost"] * priced, "Gap", ""]
    body = [
        [
            *row.parameters.values(),
            row.status,
            "" if row.weight is None else number(row.weight),
            *["" if row.cost is None else number(row.cost)] * priced,
            "" if row.gap is None else f"{row.gap:.2%}",
            row.reason,
        ]
        for row in rows
    ]
    return table([heading, *body], right=tuple(range(len(heading) - 3 - priced, len(heading) - 1)))
