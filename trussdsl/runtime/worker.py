"""The main loop of a worker process."""

from __future__ import annotations

import math
import os
import pickle
import threading
import time
import traceback
from collections.abc import Callable, Generator
from queue import SimpleQueue
from typing import BinaryIO

from trussdsl.backends.base import SolverRefused
from trussdsl.bounds.ledger import Steps
from trussdsl.runtime.channel import Channel, Job, Shares
from trussdsl.runtime.messages import Candidate, Done, Halt

_Inbox = SimpleQueue[tuple[Job, Channel]]


def main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)  # some solvers print when told not to

    def send(message: object) -> None:
        outgoing.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        outgoing.flush()

    inbox: _Inbox = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, inbox, send), daemon=True).start()
    while True:
        try:
            run_job(*inbox.get())
            send(Done())
        except Exception:
            send(Done(traceback.format_exc()))


def run_job(job: Job, channel: Channel) -> None:
    for _ in job_steps(job, channel):
        pass


def job_steps(job: Job, channel: Channel) -> Steps:
    """Steps each stage's tasks in turn. Under a work limit the clock has no say."""
    work_left = job.settings.work_limit
    stages = list(job.stages)
    while stages and work_left > 0 and not (channel.halted or channel.board.settled):
        work_left, finished = yield from _run_stage(stages[0], channel, work_left)
        if finished:
            del stages[0]


def _run_stage(
    stage: Shares, channel: Channel, work_left: float
) -> Generator[float, None, tuple[float, bool]]:
    """Returns the work left, and false if the stage must start again with more scenarios."""
    shares = {task(channel): share for task, share in stage.items()}
    spent = dict.fromkeys(shares, 0.0)
    while spent and work_left > 0 and not (channel.halted or channel.board.settled):
        steps = min(spent, key=spent.__getitem__)
        before = time.monotonic()
        try:
            work = next(steps, None)
        except SolverRefused as refusal:
            channel.notice(f"the search ended early, since {refusal}")
            work = None
        work_left -= work or 0.0
        seconds = time.monotonic() - before if math.isinf(work_left) else work or 0.0
        yield work or 0.0
        if channel.widen():
            return work_left, False
        if work is None:
            del spent[steps]
        else:
            spent[steps] += seconds / shares[steps]
    return work_left, True


def _listen(incoming: BinaryIO, inbox: _Inbox, send: Callable[[object], None]) -> None:
    channel = None
    try:
        while True:
            match message := pickle.load(incoming):
                case Job():
                    channel = Channel(message, send)
                    inbox.put((message, channel))
                case Candidate() if channel:
                    channel.receive(message)
                case Halt() if channel:
                    channel.halted = True
    finally:
        os._exit(1)  # the supervisor is gone, and a solver may be in full flight
