"""Who does a run's work: the product's worker processes, or the hunt's own process.

In its own process the hunt counts time limits in CPU time, so that a busy machine does not cut its
runs short, and it can send a small truss down the ways that are meant for other occasions.
"""

import signal
import time
import warnings
from collections import deque
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np

from trussdsl import timing
from trussdsl.api import running
from trussdsl.bounds import balance
from trussdsl.bounds.virtual_work import improve_virtual_work
from trussdsl.limits.joints import Joints
from trussdsl.methods import joints, kernels, milo, plans, proofs
from trussdsl.methods.auto import search
from trussdsl.runtime.channel import Channel
from trussdsl.runtime.worker import job_steps

# Seconds. A killed worker costs twenty solves to replace, and a stopped solver's last words are
# the likeliest to be false, so the hunt waits for them.
HALT_GRACE = 5.0
# The product overruns its time limit for a first design. Where there is none, that is idle.
GRACE, HOPELESS_GRACE = 0.08, 0.02
STUCK = 60.0  # seconds of CPU


class Stuck(BaseException):
    """No supervisor can kill a run in the hunt's own process."""


@contextmanager
def crew(name, hopeless, sources):
    """Adds to the set `sources` each prover that gave a bound."""
    supervise = running.supervise if name == "workers" else _take_turns

    def supervised(jobs, board, watch):
        supervise(jobs, board, watch)
        sources.update(board._bounds)

    with ExitStack() as stack:
        patches = [
            mock.patch.object(running, "supervise", supervised),
            mock.patch.object(timing, "FIRST_DESIGN_GRACE", HOPELESS_GRACE if hopeless else GRACE),
            mock.patch.object(timing, "HALT_GRACE", HALT_GRACE),
        ]
        if name != "workers":
            patches += [_alarm(), *_cpu_clocks(), *_detours(name)]
        for patch in patches:
            stack.enter_context(patch)
        yield


def _detours(name):
    """A small truss gets its best design at once, and a prover that wrongly rules it out is then
    believed. Its first prover also leaves nothing to the others. So all crews but `inline` begin
    from poor designs, and most give the whole time to one task."""
    if name == "provers":
        for module in proofs, milo:
            yield mock.patch.object(module, "first_design", _any_designs)
        yield mock.patch.object(plans, "search", _no_search)
    alone = {
        "enumeration": proofs.enumerate_,
        "motions": improve_virtual_work,
        "balance": balance.bound_by_energy_balance,
        "joints": _prove_joints,
        "search": partial(search, 0),
        "cold": partial(search, 0),
    }
    if name in alone:
        stages = [{_any_designs: 1.0}, {alone[name]: 1.0}]
        yield mock.patch.object(running, "plan", lambda method, jobs: [stages] * jobs)
    if name == "balance":  # any prices give a bound, and these are sharp sooner
        yield mock.patch.multiple(balance, _FIRST_BLUR=0.08, _SHARPENING=0.35, _SMALL_STEPS=20)
    if name == "cold":
        yield mock.patch.object(kernels, "kernels_ready", lambda: False)


def _any_designs(channel):
    counts, rng = channel.problem.counts, np.random.default_rng(channel.settings.seed)
    start = channel.settings.start
    for design in counts - 1, rng.integers(counts) if start is None else start:
        channel.offer(design)
        yield 0.0


def _prove_joints(channel):
    problem = replace(channel.problem, ignored=channel.problem.ignored - {Joints.name})
    if Joints.applies(problem) and problem.joints.batches and joints._has_fixed_forces(problem):
        yield from joints._prove(channel, problem)


def _no_search(stream, channel):
    yield 0.0


def _cpu_clocks():
    return [mock.patch.object(time, name, time.process_time) for name in ("time", "monotonic")]


@contextmanager
def _alarm():
    def ring(*_):
        raise Stuck(f"still running after {STUCK:g} s")

    before = signal.signal(signal.SIGVTALRM, ring)
    signal.setitimer(signal.ITIMER_VIRTUAL, STUCK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def _take_turns(jobs, board, watch):
    """As `supervise`, with a step of each job in turn."""
    deadline = max(jobs[0].started + jobs[0].settings.time_limit, time.time())
    inbox, busy = deque(), deque()
    for job in jobs:
        channel = Channel(job, inbox.append)
        busy.append((channel, job_steps(job, channel)))
    try:
        while busy and not board.settled:
            if time.time() > deadline + timing.FIRST_DESIGN_GRACE * (board.cost is None):
                break
            with warnings.catch_warnings(action="ignore"):  # nobody hears a worker's
                work = next(busy[0][1], None)
            if work is None:
                busy.popleft()
            else:
                busy.rotate(-1)
            while inbox:
                board.post(message := inbox.popleft())
                if board.best is message:
                    for channel, _ in busy:
                        channel.receive(message)
                watch()
    except KeyboardInterrupt:
        board.interrupted = True
    for message in inbox:
        board.post(message)
