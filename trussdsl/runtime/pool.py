"""Worker processes. A solver runs in one so that it can be stopped whatever it is doing."""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import threading
from collections.abc import Callable
from queue import SimpleQueue

from trussdsl.runtime import processes
from trussdsl.runtime.processes import ONE_THREAD as ONE_THREAD
from trussdsl.runtime.processes import STOP_SIGNALS as STOP_SIGNALS


class Worker:
    """`listener` gets each message from the process on a background thread, then None."""

    def __init__(self) -> None:
        self.listener: Callable[[object], None] = lambda message: None
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._process, self.alive = processes.start_worker(), True
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, message: object) -> None:
        """Never blocks, even if the process is not reading."""
        self._outbox.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def kill(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        _lent.pop(self, None)

    def _read(self) -> None:
        with self._process.stdout as stream, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                message = pickle.load(stream)
                self.listener(message)
        self.alive = False
        self.listener(None)

    def _write(self) -> None:
        with contextlib.suppress(OSError), self._process.stdin as stream:
            while (data := self._outbox.get()) is not None:
                stream.write(data)
                stream.flush()
                del data  # a job may be large, and the next message long in coming


# A new process must load solvers and kernels, which takes long, so idle ones are kept.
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
            worker.kill()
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


def share_imports() -> None:
    """For the command: its workers are forked from it as it is now, where that is safe."""
    from trussdsl.runtime.worker import main

    processes.fork_nursery(main)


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
    processes.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # they belong to the parent
    os.register_at_fork(after_in_child=_lent.clear)
