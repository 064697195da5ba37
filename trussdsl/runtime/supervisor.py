"""Runs jobs in workers, passes the best design round, and enforces the clock."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Sequence
from functools import partial
from queue import Empty

from trussdsl import timing
from trussdsl.runtime import pool
from trussdsl.runtime.board import Board
from trussdsl.runtime.channel import Job
from trussdsl.runtime.inbox import Inbox
from trussdsl.runtime.messages import Done, Halt


def supervise(jobs: Sequence[Job], board: Board, watch: Callable[[], None]) -> None:
    """Returns when the jobs end, the board is settled, time is up, or on Ctrl-C."""
    deadline = time.monotonic() + jobs[0].settings.time_limit - (time.time() - jobs[0].started)
    deadline = max(deadline, time.monotonic())
    crew = _Crew(board)
    try:
        for job in jobs:
            crew.start(job)
        while crew.busy and not board.settled:
            grace = timing.FIRST_DESIGN_GRACE if board.cost is None else 0.0
            if (left := deadline + grace - time.monotonic()) <= 0:
                break
            crew.listen(min(left, timing.CHECKPOINT))
            watch()
    except KeyboardInterrupt:
        board.interrupted = True
    finally:
        crew.dismiss()


class _Crew:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.busy: list[pool.Worker] = []
        self._inbox: Inbox[tuple[pool.Worker, object]] = Inbox()

    def start(self, job: Job) -> None:
        worker = pool.acquire()
        self.busy.append(worker)
        worker.listener = partial(self._hear, worker)
        worker.send(job)

    def listen(self, seconds: float) -> None:
        with contextlib.suppress(Empty):
            self._handle(*self._inbox.get(timeout=seconds))

    def dismiss(self) -> None:
        try:
            for worker in self.busy:
                worker.send(Halt())
            end = time.monotonic() + timing.HALT_GRACE
            while self.busy and (left := end - time.monotonic()) > 0:
                self.listen(left)
        except KeyboardInterrupt:
            self.board.interrupted = True
        finally:
            for worker in self.busy:
                worker.kill()

    def _hear(self, worker: pool.Worker, message: object) -> None:
        self._inbox.put((worker, message))

    def _handle(self, worker: pool.Worker, message: object) -> None:
        if worker not in self.busy:
            return
        if message is None:
            self.busy.remove(worker)
            worker.kill()
            self.board.errors.append("its process ended unexpectedly")
        elif isinstance(message, Done):
            self.busy.remove(worker)
            pool.release(worker)
            if message.error:
                self.board.errors.append(message.error)
        else:
            self.board.post(message)
            if self.board.best is message:
                for other in self.busy:
                    if other is not worker:
                        other.send(message)
