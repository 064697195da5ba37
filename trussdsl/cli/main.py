"""The entry point: turns every outcome into a message and an exit status."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence

from trussdsl.cli import signals, streams
from trussdsl.cli.arguments import build_parser
from trussdsl.cli.starting import load_command
from trussdsl.diagnostics import InputError, input_error

# Each command is a module with a `run`, imported only when used, and named after it if it can be.
_MODULES = {"import": "import_"}


def main(arguments: Sequence[str] | None = None) -> int:
    with streams.guarded(), signals.handled(exiting=arguments is None):
        try:
            try:
                status = _run(build_parser().parse_args(arguments), own_process=arguments is None)
                sys.stdout.flush()
            finally:
                signals.hold()
        except SystemExit:  # after help, or a slip in the usage
            if not streams.output_failure():
                raise
            status = 2
        except BaseException as error:
            # A library that is interrupted, above all while it loads, may raise something else.
            if not (isinstance(error, KeyboardInterrupt) or signals.exit_status()):
                raise
            print("interrupted", file=sys.stderr)
            status = 130
        if failure := streams.output_failure():
            reason = failure.strerror or failure
            print(f"error: cannot write to standard output: {reason}", file=sys.stderr)
            status = 141 if isinstance(failure, BrokenPipeError) else 2
        return signals.exit_status() or status


def _run(options: Namespace, own_process: bool) -> int:
    module = _MODULES.get(options.command, options.command)
    command = load_command(f"trussdsl.cli.{module}", options, own_process)
    from trussdsl.cli.common import refuse

    try:
        return int(command.run(options))
    except InputError as error:
        return refuse(options, error)
    except MemoryError:
        return refuse(options, input_error("this model needs more memory than there is"))
