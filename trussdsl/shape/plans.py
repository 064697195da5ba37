"""Which searches over shapes each worker runs."""

from __future__ import annotations

from functools import partial
from itertools import chain

import numpy as np

from trussdsl import timing
from trussdsl.bounds.ledger import Steps
from trussdsl.methods.trials import Sizing, Trials, each_in_turn, taking_turns, until_stalled
from trussdsl.model.items import Model
from trussdsl.model.variation import Variation
from trussdsl.runtime.channel import Channel, Shares
from trussdsl.shape.continuous import continuous_shapes
from trussdsl.shape.sampling import from_a_descent, sampling
from trussdsl.shape.sketching import sketching
from trussdsl.shape.space import Shapes

_MOST_LISTED = 500  # shapes
_FEW = 3  # parameters, for which sampling is as good as sketching
_SKETCHING = 12.0  # times the work of sampling


def plan_shapes(method: str, variation: Variation[Model], jobs: int) -> list[list[Shares]]:
    """For each worker, its stages."""
    return [[{partial(_work, method, variation, job, jobs): 1.0}] for job in range(jobs)]


def _work(method: str, variation: Variation[Model], job: int, jobs: int, channel: Channel) -> Steps:
    trials = Trials(Shapes(variation), channel)
    rng = np.random.default_rng([channel.settings.seed, job])
    if method == "nlp":
        steps = continuous_shapes(trials, rng, job == 0)
    else:
        steps = _discrete(trials, rng, job == jobs - 1, jobs == 1)
    size = len(variation.variables) * (10 + channel.problem.group_count)
    patience = float(np.clip(timing.PATIENCE_FOR_A_SHAPE * size, *timing.SHAPE_PATIENCE))
    return steps if job else until_stalled(channel, steps, patience)


def _discrete(trials: Trials[Shapes], rng: np.random.Generator, last: bool, alone: bool) -> Steps:
    shapes = trials.space
    yield from Sizing(trials, shapes.start, trials.channel.settings.start).run()
    few = len(shapes.start) <= _FEW
    welded = trials.channel.whole.joints is not None  # which neither of these knows
    proposing = iter(()) if welded and few else sketching(trials, rng)
    if last and not (welded and few):
        proposing = chain(proposing, from_a_descent(trials))
    shares = {proposing: 1.0 if few else _SKETCHING, sampling(trials, rng): 1.0}
    if last and shapes.count <= _MOST_LISTED:
        listed = sorted(
            shapes.every(), key=lambda v: np.abs((v - shapes.start) / shapes.ranges).sum()
        )
        every = each_in_turn(trials, listed, lambda: trials.best.design if trials.best else None)
        shares[every] = sum(shares.values()) * (1 if alone else 10)
    yield from taking_turns(shares)
