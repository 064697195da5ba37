"""How a worker's process comes to be.

The caller is never forked beside its threads, and multiprocessing would import the user's script
again. So on Linux a *nursery*, which has done the imports and has no threads, forks each worker in
some milliseconds. Elsewhere system libraries do not survive a fork, and each starts afresh.
"""

from __future__ import annotations

import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import invalidate_caches
from itertools import count
from typing import IO, NamedTuple, NoReturn

from trussdsl import timing

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

STOP_SIGNALS = [
    int(getattr(signal, name)) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]

FORKS = sys.platform == "linux"

# A scheduler may signal every process of a job. Stopping is for the supervisor, and a worker ends
# by itself once that is gone.
_ENTRY = f"""import signal
for number in {STOP_SIGNALS}: signal.signal(number, signal.SIG_IGN)
from trussdsl.runtime.imports import quick_imports
with quick_imports(): from trussdsl.runtime.worker import main
"""
_WORKER = _ENTRY + "main()"
_NURSERY = _ENTRY + "from trussdsl.runtime.processes import serve; serve(main)"


class Process(NamedTuple):
    stdin: IO[bytes]
    stdout: IO[bytes]
    kill: Callable[[], None]


def start_worker() -> Process:
    if FORKS:
        with _lock, suppress(OSError):
            if _nursery:
                try:
                    return _nursery[0].start()
                except ConnectionError:  # it has been killed
                    close()
            _nursery.append(_Nursery.spawned())
            return _nursery[0].start()
    process = _python(_WORKER, subprocess.PIPE, subprocess.PIPE)
    assert process.stdin and process.stdout
    return Process(process.stdin, process.stdout, partial(_end, process))


def fork_nursery(work: Callable[[], None]) -> None:
    """From this process, which must be ours alone, so that its imports are not done twice."""
    if FORKS and not _nursery and ONE_THREAD.items() <= os.environ.items():
        with suppress(OSError):
            if len(os.listdir("/proc/self/task")) == 1:
                _nursery.append(_Nursery.forked(work))


def close() -> None:
    """Ends the nursery, and its workers with it."""
    while _nursery:
        _nursery.pop().close()


class _Nursery:
    """The caller's end. Requests have no answer, so none waits for the nursery's imports."""

    def __init__(self, line: socket.socket, end: Callable[[], None]) -> None:
        self.line, self._end, self._numbers = line, end, count()

    @staticmethod
    def spawned() -> _Nursery:
        ours, theirs = _line()
        with theirs:
            process = _python(_NURSERY, theirs.fileno(), subprocess.DEVNULL)
        return _Nursery(ours, partial(_end, process))

    @staticmethod
    def forked(work: Callable[[], None]) -> _Nursery:
        ours, theirs = _line()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            if not (pid := os.fork()):
                _as_child(partial(_become_nursery, theirs.fileno(), mask, work))
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return _Nursery(ours, partial(_end_child, pid))

    def start(self) -> Process:
        """The worker gets the surroundings that a new process would."""
        number = next(self._numbers)
        request = pickle.dumps((number, (_environment(), sys.path, os.getcwd())))
        (reads, stdin), (stdout, writes) = os.pipe(), os.pipe()
        process = Process(
            os.fdopen(stdin, "wb"), os.fdopen(stdout, "rb"), partial(self._kill, number)
        )
        try:
            socket.send_fds(self.line, [request], [reads, writes])
        except OSError:
            process.stdin.close()
            process.stdout.close()
            raise
        finally:
            os.close(reads)
            os.close(writes)
        return process

    def _kill(self, number: int) -> None:
        with suppress(OSError):  # without the nursery, a worker ends when its input does
            self.line.send(pickle.dumps((number, None)), socket.MSG_NOSIGNAL)

    def close(self) -> None:
        with self.line, suppress(OSError):
            self.line.shutdown(socket.SHUT_WR)
            self.line.settimeout(timing.NURSERY_GRACE)
            self.line.recv(1)  # returns once it has gone
        self._end()


_nursery: list[_Nursery] = []  # at most one
_lock = threading.Lock()


def serve(work: Callable[[], None]) -> NoReturn:
    """The nursery's loop. It alone reaps its workers, so it never kills a reused process id."""
    line, workers = socket.socket(fileno=0), {}
    try:
        while (received := socket.recv_fds(line, 2**20, 2))[0]:
            (number, surroundings), pipes = pickle.loads(received[0]), received[1]
            if surroundings:
                with suppress(OSError):  # the caller sees a worker that has ended
                    if not (pid := os.fork()):
                        _as_child(partial(_become_worker, work, pipes, *surroundings))
                    workers[number] = pid
            elif number in workers:
                _end_child(workers.pop(number))
            for pipe in pipes:
                os.close(pipe)
    finally:
        for pid in workers.values():
            _end_child(pid)
        os._exit(0)


def _as_child(life: Callable[[], None]) -> NoReturn:
    """It must never return into its parent's code, nor run its exit handlers."""
    try:
        life()
    finally:
        os._exit(1)


def _become_nursery(line: int, mask: set[int | signal.Signals], work: Callable[[], None]) -> None:
    os.setsid()  # Ctrl-C is for the supervisor
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    nothing = os.open(os.devnull, os.O_RDWR)
    for target, source in enumerate((line, nothing, nothing)):
        os.dup2(source, target)
    for name in os.listdir("/proc/self/fd"):
        if int(name) > 2:  # they stay taken, as inherited objects may yet close them
            os.dup2(1, int(name), inheritable=False)
    serve(work)


def _become_worker(
    work: Callable[[], None],
    pipes: list[int],
    environment: dict[str, str],
    path: list[str],
    folder: str,
) -> None:
    for target, pipe in enumerate(pipes):
        os.dup2(pipe, target)
        os.close(pipe)
    os.environ.clear()
    os.environ.update(environment)
    with suppress(OSError):
        os.chdir(folder)
    sys.path[:] = path
    invalidate_caches()
    work()


def _line() -> tuple[socket.socket, socket.socket]:
    ends = socket.socketpair(type=socket.SOCK_SEQPACKET)
    for end in ends:
        end.setblocking(True)  # whatever default the caller has set
    return ends


def _environment() -> dict[str, str]:
    return os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}


def _python(code: str, stdin: int, stdout: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.DEVNULL,
        env=_environment(),
        start_new_session=True,  # Ctrl-C is for the supervisor
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


def _end_child(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)


def _forget() -> None:
    """The nursery belongs to the parent."""
    global _lock
    _lock = threading.Lock()
    while _nursery:
        _nursery.pop().line.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
