"""The search of a small model while the kernels are still being compiled."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from trussdsl import timing
from trussdsl.bounds.ledger import Steps
from trussdsl.methods import kernels
from trussdsl.runtime.channel import Channel
from trussdsl.runtime.messages import Finish

_MOST_GROUPS = 40
_MOST_SIZE = 40_000  # groups × bars × scenarios, which the time of a step grows with
_PROGRESS = 1e-5  # of the cost


def while_compiling(channel: Channel, moves: Callable[[], Steps], may_finish: bool) -> Steps:
    """Makes `moves`, which need no kernel, until the kernels are ready or the cost has stalled.

    A stall ends a run that has no limit, if this task `may_finish` it. Otherwise the core is
    left to the compiler. Counted work must not depend on the cache, so it only waits.
    """
    problem, settings = channel.problem, channel.settings
    size = problem.group_count * problem.bar_count * problem.scenario_count
    small = problem.group_count <= _MOST_GROUPS and size <= _MOST_SIZE
    if not small or settings.work_limit < np.inf or kernels.kernels_ready():
        return
    usual = np.clip(timing.PATIENCE_FOR_A_GROUP * problem.group_count, *timing.PATIENCE)
    record, recorded = np.inf, channel.elapsed
    for work in moves():
        yield work
        if kernels.kernels_ready():
            return
        if channel.cost_to_beat < record * (1 - _PROGRESS):
            record, recorded = channel.cost_to_beat, channel.elapsed
        elif channel.elapsed > recorded + timing.COLD_PATIENCE * usual:
            if may_finish and settings.until_stalled and channel.incumbent:
                channel.send(Finish())
                yield 0.0
            return
