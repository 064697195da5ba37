"""One model solved from many seeds, of which the best counts."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from queue import Empty
from typing import Any

from trussdsl import timing
from trussdsl.api.checking import check
from trussdsl.api.solving import Interrupted
from trussdsl.diagnostics import InputError, input_error
from trussdsl.model.items import Model
from trussdsl.results.result import Result
from trussdsl.runtime.inbox import Inbox
from trussdsl.studies.executors import executor, solve_on_one_core


def solve_with_seeds(
    model: Model,
    options: dict[str, Any],
    seeds: int | None,
    jobs: int | None,
    scheduler: str | None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Result:
    """By default there is one seed for each core. `checkpoint` may raise `KeyboardInterrupt`."""
    if seeds is not None and not 1 <= seeds <= 100_000:
        raise input_error(f"the number of seeds must be from 1 to 100000, not {seeds}")
    if options["start"] is not None:  # a worker may not have the file
        options = options | {"start": check(model, options["start"])}
    started = time.monotonic()
    futures: list[Future[Result]] = []
    interrupted = False
    try:
        with executor(jobs, scheduler) as (pool, width):
            for seed in range(options["seed"], options["seed"] + (seeds or width)):
                futures.append(pool.submit(solve_on_one_core, model, options | {"seed": seed}))
            for future in _as_completed(futures, checkpoint):
                if isinstance(error := future.exception(), InputError):
                    raise error
                if error is None and future.result().status in ("optimal", "infeasible"):
                    break
    except KeyboardInterrupt:
        interrupted = True
    ended = [future for future in futures if future.done() and not future.cancelled()]
    results = [future.result() for future in ended if future.exception() is None]
    if not results and interrupted:
        raise KeyboardInterrupt
    if not results:
        raise input_error(f"every run failed: {ended[0].exception()}")
    result = replace(_best(results, options["gap"]), seconds=time.monotonic() - started)
    if interrupted:
        raise Interrupted(result)
    return result


def _as_completed(
    futures: list[Future[Result]], checkpoint: Callable[[], None]
) -> Iterator[Future[Result]]:
    ended: Inbox[Future[Result]] = Inbox()
    for future in futures:
        future.add_done_callback(ended.put)
    left = len(futures)
    while left:
        checkpoint()
        with suppress(Empty):
            yield ended.get(timeout=timing.CHECKPOINT)
            left -= 1


def _best(results: list[Result], wanted_gap: float) -> Result:
    proven = ("optimal", "infeasible")
    best = min(results, key=lambda each: (each.minimised or math.inf, each.status not in proven))
    best = replace(best, notices=(*best.notices, f"this is the best of {len(results)} seed(s)"))
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    if (least := best.minimised) is None or not bounds or max(bounds) > least * (1 + 1e-9):
        return best
    gap = max(1 - max(bounds) / least, 0.0)
    status = "optimal" if gap <= wanted_gap + 1e-9 else best.status
    return replace(best, status=status, lower_bound=min(max(bounds), least), gap=gap)
