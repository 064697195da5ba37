"""`--method auto`: a quick feasible design, then steady improvement."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from trussdsl import timing
from trussdsl.backends.base import Backend
from trussdsl.backends.reserve import with_reserve
from trussdsl.bounds.determinate import is_determinate
from trussdsl.bounds.ledger import Steps
from trussdsl.limits.joints import Joints
from trussdsl.limits.judge import inexact_names
from trussdsl.methods.cold import while_compiling
from trussdsl.methods.kernels import compiled_kernels
from trussdsl.methods.start import offer_improvements
from trussdsl.runtime.channel import Channel
from trussdsl.runtime.messages import Finish
from trussdsl.search.capped import counts_sections, try_palettes
from trussdsl.search.resize import dither
from trussdsl.search.slack import search_with_rods

_FEW = 100  # groups, which annealing alone handles faster than dithering helps
_DITHER_ROUNDS = 60
_PALETTE_ROUNDS = 80  # before the kernels are loaded, or waited for
_PROGRESS = 1e-5  # of the cost


def search(stream: int, channel: Channel) -> Steps:
    """Each `stream` has its own random numbers; the first decides when progress has stalled."""
    problem, settings = channel.problem, channel.settings
    if (problem.counts == 1).all():
        return
    if problem.joints and problem.joints.batches and Joints.applies(problem):
        from trussdsl.methods.joints import search_joints  # only these models pay for it

        yield from search_joints(stream, channel)
        return
    rng = np.random.default_rng([settings.seed, stream])
    if counts_sections(problem):
        attempts = try_palettes(problem, channel.design, rng)
        yield from offer_improvements(channel, islice(attempts, _PALETTE_ROUNDS))
    elif problem.group_count > _FEW:
        yield from offer_improvements(channel, dither(problem, channel.design, _DITHER_ROUNDS, rng))
    backend = with_reserve(settings.backend, channel.notice)
    provable = is_determinate(replace(problem, charge=0.0)) and not inexact_names(problem)
    if problem.rods is None:
        slow_moves = partial(_anneal, channel, backend, rng, compiled=False)
        yield from while_compiling(channel, slow_moves, stream == 0 and not provable)
        yield from compiled_kernels(channel)
        moves = _anneal(channel, backend, rng, melting=stream % 2 == 0)
    else:
        moves = offer_improvements(channel, search_with_rods(problem, backend, rng, channel.design))
    patience = _patience(channel)
    record, recorded = np.inf, None
    for work in moves:
        if recorded is None or channel.cost_to_beat < record * (1 - _PROGRESS):
            record, recorded = channel.cost_to_beat, channel.elapsed
        waiting = provable or not channel.incumbent
        allowed = max(patience, timing.PATIENCE_FOR_AN_ANSWER) if waiting else patience
        if settings.until_stalled and stream == 0 and channel.elapsed > recorded + allowed:
            channel.send(Finish())
            return
        yield work


def _anneal(
    channel: Channel,
    backend: Backend,
    rng: np.random.Generator,
    compiled: bool = True,
    melting: bool = False,
) -> Steps:
    # Numba is slow to import.
    from trussdsl.search.palette import PaletteSearch
    from trussdsl.search.portfolio import Portfolio
    from trussdsl.search.tabu import tabu_search

    problem, engine = channel.problem, None if compiled else tabu_search
    portfolio = (
        PaletteSearch(problem, backend, rng, engine)
        if counts_sections(problem)
        else Portfolio(problem, backend, rng, engine=engine, melting=melting)
    )
    begun = channel.elapsed
    while True:
        before, base = portfolio.work, channel.design
        if isinstance(portfolio, Portfolio):
            portfolio.spare = _spare(channel, before, begun)
        if (found := portfolio.step(base)) is not None:
            # Another worker may have improved another region meanwhile.
            merged = np.where(found != base, found, channel.design)
            if (merged != found).any():
                channel.offer(merged)
            if problem.cost(found) < channel.cost_to_beat:
                channel.offer(found)
        yield portfolio.work - before


def _patience(channel: Channel) -> float:
    groups = channel.problem.group_count
    return float(np.clip(timing.PATIENCE_FOR_A_GROUP * groups, *timing.PATIENCE))


def _spare(channel: Channel, work: float, begun: float) -> float:
    """The work that a search can still expect to do, having done `work` since it was `begun`."""
    settings = channel.settings
    if settings.work_limit < np.inf:
        return settings.work_limit - work
    seconds = min(channel.remaining, _patience(channel) if settings.until_stalled else np.inf)
    return seconds * (work + 1e-3) / (channel.elapsed - begun + 1e-3)
