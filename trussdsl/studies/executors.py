"""Where solves run: one `Executor` for this machine and for a Dask cluster."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from trussdsl import timing
from trussdsl.api.reviewing import Questioned
from trussdsl.api.solving import Interrupted, solve
from trussdsl.diagnostics import input_error
from trussdsl.model.items import Model
from trussdsl.results.result import Progress, Result
from trussdsl.runtime.pool import at_work, core_count

_ATTEMPTS = 2

_abandoned = threading.Event()


class Crashed(Exception):
    """A solve lost its worker process on every attempt."""


class _Cluster(Executor):
    """Dask's own executor fails a task whose worker dies just as its result is fetched."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, task: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        outcome: Future[Any] = Future()

        def fetch(remote: Any) -> None:
            try:
                outcome.set_result(remote.result())  # this waits if it must be computed again
            except Exception as error:
                outcome.set_exception(error)

        # In a daemon thread, as a fetch never ends if the client closes under it.
        self._client.submit(task, *args, pure=False, **kwargs).add_done_callback(
            lambda remote: threading.Thread(target=fetch, args=(remote,), daemon=True).start()
        )
        return outcome


@contextmanager
def executor(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """With how many solves it can run at once."""
    if jobs is not None and jobs < 1:
        raise input_error(f"the number of jobs must be positive, not {jobs}")
    if scheduler:
        with _client(scheduler) as client:
            yield _Cluster(client), max(sum(client.nthreads().values()), 1)
        return
    width = jobs or core_count()
    _abandoned.clear()
    threads = ThreadPoolExecutor(width)  # each only supervises its solve's own process
    try:
        yield threads, width
    finally:
        _abandoned.set()
        threads.shutdown(cancel_futures=True)


def solve_on_one_core(model: Model, options: dict[str, Any]) -> Result:
    """What an executor runs. The model holds everything, so it reads no file."""
    for _ in range(_ATTEMPTS):
        try:
            result = solve(model, jobs=1, progress=_stop_if_abandoned, **options)
        except Interrupted as interruption:
            return interruption.result
        except Questioned as refusal:  # its warnings tell the caller
            result = refusal.result
        if not result._crashes:
            return result
    raise Crashed(result._crashes[0])


def _stop_if_abandoned(progress: Progress) -> None:
    if _abandoned.is_set() and at_work():
        raise KeyboardInterrupt


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        hint = 'install it with `pip install ".[dask]"` in a checkout'
        raise input_error("`--scheduler` needs Dask, which is not installed", hint=hint) from None
    try:
        return Client(address, timeout=timing.CLUSTER_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise input_error(f"cannot reach a Dask scheduler at {address}: {error}") from error
