"""One line of live progress on standard error, if that is a terminal."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from trussdsl import timing
from trussdsl.results.result import Progress
from trussdsl.results.wording import (
    amount,
    bound_text,
)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        yield lambda line: None
        return
    try:
        yield _overwrite
    finally:
        _overwrite("")


@contextmanager
def live_progress(
    mass_unit: str, objective: str = "weight"
) -> Iterator[Callable[[Progress], None]]:
    shown = -timing.PROGRESS_REFRESH

    def show(progress: Progress) -> None:
        nonlocal shown
        if progress.seconds >= shown + timing.PROGRESS_REFRESH:
            shown = progress.seconds
            show_status(_line(progress, mass_unit, objective))

    with status_line() as show_status:
        yield show


def _line(progress: Progress, mass: str, objective: str) -> str:
    best, bound = progress.cost or progress.weight, progress.lower_bound
    line = f"{progress.seconds:5.1f} s  "
    line += "no design yet" if best is None else f"best {amount(best, objective, mass)}"
    if bound is not None:
        line += f"; {bound_text(bound, objective, mass)}"
        line += f" (gap {1 - bound / best:.1%})" if best else ""
    return line


def _overwrite(line: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{line[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
