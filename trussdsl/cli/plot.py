"""`trussdsl plot`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from trussdsl.api.checking import check
from trussdsl.cli.common import read_model, show
from trussdsl.cli.watch import watch
from trussdsl.diagnostics import input_error
from trussdsl.files import atomic_bytes, require_writable
from trussdsl.pictures.drawing import Style, draw, format_of
from trussdsl.results.wording import limit_line


def run(options: Namespace) -> int:
    if not options.watch:
        return _once(options)
    format_of(_path(options))  # no later save could mend this
    options.solution = None
    return watch(options, _once)


def _path(options: Namespace) -> Path:
    return Path(options.output or Path(options.model).with_suffix(".svg"))


def _once(options: Namespace) -> int:
    path = _path(options)
    file_format = format_of(path)
    model = read_model(options)
    require_writable(path, options.model, *filter(None, [options.design]))
    result = None
    of_forces, of_mode = options.deformed or options.colour == "force", options.mode is not None
    if of_mode and (of_forces or options.scenario):
        raise input_error("--mode cannot go with --scenario, --deformed or --colour force")
    if options.design or of_forces or of_mode:
        result = check(model, options.design)
        if not result.bars:
            message = "forces, displacements and modes depend on the sections"
            raise input_error(message, hint="add --design RESULT.json")
    style = Style(
        colour=options.colour,
        scenario=options.scenario,
        deformed=options.deformed,
        mode=options.mode,
        chosen_only=options.chosen_only,
        view=(options.view[0], options.view[1]) if options.view else Style.view,
    )
    picture = draw(model, result, style, file_format)
    with atomic_bytes(path) as stream:
        stream.write(picture)
    failing = result is not None and not result.feasible
    line = f"Wrote {path}" + ": this design does not meet its limits" * failing
    failures = result.violations[:1] if result else ()
    show(
        options,
        {"file": str(path), "status": result and result.status},
        [line, *(f"  {limit_line(worst)}" for worst in failures)],
    )
    return int(failing)
