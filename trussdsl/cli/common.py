"""What the commands share: reading the model, and printing."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from trussdsl import diagnostics
from trussdsl.cli import signals
from trussdsl.diagnostics import Diagnostic, InputError, as_error, printable
from trussdsl.files import StrPath, require_writable
from trussdsl.language.reader import load_model
from trussdsl.language.source import read_source
from trussdsl.language.statements.uses import input_paths, may_use
from trussdsl.model.items import Model
from trussdsl.results.result import FORMAT, Result, WarningResult, json_text
from trussdsl.results.text import render


def read_model(options: Namespace) -> Model:
    """Prints its warnings, and fails early if the output could not be written."""
    if getattr(options, "output", None):
        protect_model(options.output, options.model)
    model = load_model(options.model, dict(options.set))
    options.warned = set()
    if not is_strict(options):  # else they are among the errors
        print_warnings(options, (w for w in model.warnings if w.topic not in model.accepted))
    return model


def protect_model(output: StrPath, model: str) -> None:
    """Fails unless `output` can be written, and is neither the model nor a file that it reads."""
    require_writable(output, model)
    if os.path.isfile(output) and os.path.isfile(model):
        source = read_source(model)
        name = os.path.basename(os.path.realpath(output))
        if name.lower() in source.text.lower() or may_use(source):  # quick
            require_writable(output, *input_paths(source))


def print_warnings(options: Namespace, warnings: Iterable[Diagnostic]) -> None:
    """Those that have not been printed since the model was read."""
    warned = vars(options).setdefault("warned", set())
    fresh = {text: w for w in warnings if (text := str(w)) not in warned}
    warned.update(fresh)
    if fresh:
        shown = map(as_error, fresh.values()) if is_strict(options) else fresh.values()
        print(diagnostics.render(shown), end="\n\n", file=sys.stderr)


def is_strict(options: Namespace) -> bool:
    return bool(getattr(options, "strict", False))


def warning_status(options: Namespace, warnings: Sequence[WarningResult]) -> int:
    """Prints them, and returns the exit status that they call for."""
    print_warnings(options, (warning._diagnostic for warning in warnings))
    return 2 if warnings and is_strict(options) else 0


def show(options: Namespace, record: dict[str, Any], lines: Iterable[str]) -> None:
    """The record with `--json`, otherwise the lines."""
    if options.json:
        sys.stdout.write(json_text({"format": FORMAT, **record}))
    else:
        sys.stdout.writelines(f"{printable(line)}\n" for line in lines)


@signals.held()
def show_result(options: Namespace, result: Result) -> int:
    """Saves and prints it, and returns the exit status."""
    passed = result.feasible or result.status == "valid"
    status = warning_status(options, result.warnings) or int(not passed)
    if options.output:
        try:
            result.save(options.output)
        except InputError as error:  # the result is still printed, so it is not lost
            print(error, file=sys.stderr)
            status = 2
    loads = getattr(options, "loads", False)
    sys.stdout.write(json_text(result.to_dict()) if options.json else render(result, loads))
    sys.stdout.flush()
    return status


def refuse(options: Namespace, error: InputError) -> int:
    print(error, file=sys.stderr)
    errors = [WarningResult.of(d).to_dict() for d in error.diagnostics if d.severity == "error"]
    show(options, {"status": "invalid", "errors": errors}, [])
    return 2


def solve_options(options: Namespace) -> dict[str, Any]:
    """The flags that `solve` and `sweep` share, as arguments of `trussdsl.solve`."""
    names = "method", "backend", "time_limit", "gap", "seed", "prune", "strengthen", "work_limit"
    return {name: getattr(options, name) for name in (*names, "strict")}
