"""Worker processes. A solver runs in one so that it can be stopped whatever it is doing.

They are plain subprocesses: forking is unsafe beside solver threads, and multiprocessing
would import the user's script again.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

STOP_SIGNALS = [
    int(getattr(signal, name)) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]

# A scheduler may signal every process of a job. Stopping is for the supervisor, and a worker ends
# by itself once that is gone.
_ENTRY = f"""import signal
for number in {STOP_SIGNALS}: signal.signal(number, signal.SIG_IGN)
from trussdsl.runtime.worker import main; main()"""


class Worker:
    """`listener` gets each message from the process on a background thread, then None."""

    def __init__(self) -> None:
        self.listener: Callable[[object], None] = lambda message: None
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _ENTRY],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the supervisor
        )
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        """Never blocks, even if the process is not reading."""
        self._outbox.put(pickle.dumps(message))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)
        _lent.pop(self, None)

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as stream, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                message = pickle.load(stream)
                self.listener(message)
        self.listener(None)

    def _write(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError), self._process.stdin as stream:
            while (data := self._outbox.get()) is not None:
                stream.write(data)
                stream.flush()


# Starting a process takes longer than solving a small model, so idle ones are kept.
_idle: list[Worker] = []
_lent: dict[Worker, int] = {}  # to which thread
_lock = threading.Lock()


def acquire() -> Worker:
    worker = _idle_or_new()
    _lent[worker] = threading.get_ident()
    return worker


def at_work() -> bool:
    """Whether this thread has workers, so that a `KeyboardInterrupt` would reach a supervisor."""
    return threading.get_ident() in _lent.copy().values()


def _idle_or_new() -> Worker:
    with _lock:
        while _idle:
            if (worker := _idle.pop()).alive:
                return worker
    return Worker()


def release(worker: Worker) -> None:
    worker.listener = lambda message: None
    with _lock:
        _idle.append(worker)
        _lent.pop(worker, None)


def warm_up(count: int) -> None:
    """Start workers now, so that their imports overlap the caller's own work."""
    for worker in [acquire() for _ in range(count)]:
        release(worker)


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@atexit.register
def close() -> None:
    while _idle:
        _idle.pop().kill()
    for worker in _lent.copy():
        worker.kill()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # they belong to the parent
    os.register_at_fork(after_in_child=_lent.clear)
