"""`trussdsl verify`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict, replace
from functools import partial

from trussdsl.api.verifying import verify
from trussdsl.cli.common import print_warnings, read_model, show, warning_status
from trussdsl.results.columns import table


def run(options: Namespace) -> int:
    model, warn = read_model(options), partial(print_warnings, options)
    report = verify(model, options.design, options.seed, options.examples, options.strict, warn)
    status = warning_status(options, report.warnings)
    rows = [(finding.name, finding.outcome, finding.detail) for finding in report.findings]
    lines = [*table(rows), *(f"Note: {notice}" for notice in report.notices), ""]
    lines.append(f"Verification {report.status}. To repeat this run: --seed {report.seed}")
    warnings = [warning.to_dict() for warning in report.warnings]
    show(options, asdict(replace(report, warnings=())) | {"warnings": warnings}, lines)
    return status or int(report.status != "passed")
