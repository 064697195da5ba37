"""Descents from several starts, for limits whose local optima may lie far apart."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.bounds.ledger import Steps
from trussdsl.problem.problem import Problem
from trussdsl.runtime.channel import Channel
from trussdsl.search.continuous import made_feasible
from trussdsl.search.descent import NARROW, WIDE, descend

_PATIENCE = 4, 14  # starts in a row that gain nothing: one more for each group, between these
_GAIN = 1e-4  # of the weight
_WORTH_OFFERING = 0.99  # of the best weight, for a design on the way
_NEARLY = 0.05  # feasible
_SLOW = 2e-3  # a pace, from which a descent is expected to gain little more
_FORESIGHT = 5  # times that pace


def from_many_starts(channel: Channel, first: Floats, until: float) -> Steps:
    """No further start is made once the channel's clock has passed `until`."""
    yield from improve(channel, first)
    fruitless, patience = 0, np.clip(channel.problem.group_count + 1, *_PATIENCE)
    for start in _starts(channel):
        if fruitless >= patience or channel.elapsed > until:
            break
        before = channel.weight_to_beat
        yield from improve(channel, start, rival=before)
        fruitless = 0 if channel.weight_to_beat < before * (1 - _GAIN) else fruitless + 1
    if channel.incumbent:
        yield from improve(channel, best_areas(channel), NARROW)


def improve(channel: Channel, start: Floats, move: float = WIDE, rival: float = math.inf) -> Steps:
    """One descent. It is given up once it is too slow to beat the rival's weight."""
    problem, point = channel.problem, None
    for count, point in enumerate(descend(problem, start, move)):
        mended = point.weight * math.exp(point.excess)
        if point.pace < _SLOW and point.weight > rival * (1 - _GAIN + _FORESIGHT * point.pace):
            return
        ripe = not point.excess or (point.excess < _NEARLY and count % 4 == 0)
        if ripe and mended < _WORTH_OFFERING * channel.weight_to_beat:
            _offer(channel, point.areas)
        yield 0.0
    if point and point.weight < channel.weight_to_beat:
        _offer(channel, point.areas)
        yield 0.0


def best_areas(channel: Channel) -> Floats:
    assert channel.best
    return channel.problem.group_maximum(channel.best.analysis.sizes.area)


def _offer(channel: Channel, areas: Floats) -> None:
    channel.offer_areas(made_feasible(channel.problem, areas))


def _starts(channel: Channel) -> Iterator[Floats]:
    """The middle of the ranges; then random designs, every third one near the best."""
    problem, rng = channel.problem, np.random.default_rng(channel.settings.seed)
    yield _between(problem, 0.5)
    while True:
        for _ in range(2):
            yield _between(problem, rng.random(problem.group_count))
        yield best_areas(channel) * rng.lognormal(size=problem.group_count)


def _between(problem: Problem, shares: Floats | float) -> Floats:
    least, largest = problem.areas[:, 0], problem.areas[:, -1]
    return np.asarray(least * (largest / least) ** shares)
