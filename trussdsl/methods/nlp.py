"""`--method nlp`: the continuous model."""

from __future__ import annotations

import math

from trussdsl import timing
from trussdsl.arrays import Floats
from trussdsl.backends.base import Options, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.backends.registry import get_backend
from trussdsl.bounds.ledger import Steps
from trussdsl.formulations.milo import solver_mass_unit
from trussdsl.formulations.nlp import Nlp
from trussdsl.limits.judge import inexact_names
from trussdsl.methods.restarts import best_areas, from_many_starts, improve
from trussdsl.runtime.channel import Channel
from trussdsl.search.continuous import made_feasible
from trussdsl.search.descent import NARROW
from trussdsl.search.resize import resize

# Where scaling cannot make a solver's answer strictly feasible, it is asked for some to spare.
_MARGINS = (0.0, 1e-5, 1e-3)

_MOST_DESCENDED = 2000  # groups; a descent's steps are dense in them
_MOST_SCOUTED = 200
_LOCAL = "the search was local: a lighter continuous design may exist"


def run_nlp(channel: Channel) -> Steps:
    problem = channel.problem
    start = problem.areas[:, -1]
    for design, _ in resize(problem):
        start = problem.group_areas(design)
        channel.offer_areas(start)
        yield 0.0
    if inexact_names(problem):
        yield from _beyond_the_program(channel)
        return
    if problem.ignored and _proves(channel) and problem.group_count <= _MOST_SCOUTED:
        # A global solver might use up the time before its design is seen to need those limits.
        yield from improve(channel, start)
    for margin in _MARGINS:
        done = _solve(channel, start, margin, channel.remaining)
        yield 0.0
        if done:
            break
    if problem.curves and channel.incumbent and problem.group_count <= _MOST_DESCENDED:
        yield from improve(channel, best_areas(channel), NARROW)


def _beyond_the_program(channel: Channel) -> Steps:
    """The program lacks some of the limits, so a backend is of use only for its bound."""
    problem, limit = channel.problem, channel.settings.time_limit
    bounded = _proves(channel) and not problem.curves
    if problem.group_count <= _MOST_DESCENDED:
        until = timing.NLP_RESTARTS if math.isinf(limit) else limit / (1 + bounded)
        channel.notice(_LOCAL)
        yield from from_many_starts(channel, best_areas(channel), until)
    if bounded and not channel.halted:
        _solve(channel, best_areas(channel), 0.0, min(channel.remaining, timing.NLP_BOUND))
        yield 0.0


def _proves(channel: Channel) -> bool:
    return get_backend(channel.settings.backend).linear


def _solve(channel: Channel, start: Floats, margin: float, seconds: float) -> bool:
    """Whether there is no point in trying again with a margin."""
    problem, settings = channel.problem, channel.settings
    unit = solver_mass_unit(float(problem.group_mass @ start))
    backend = get_backend(settings.backend)
    nlp = Nlp(problem.tightened(margin), unit, smooth=not backend.linear)

    def offer(solution: Floats) -> bool:
        return channel.offer_areas(made_feasible(problem, nlp.decode(solution)))

    def bound(value: float) -> None:
        # A model that is tightened, or keeps under a code's curve, says nothing of the real one.
        if not margin and not problem.curves:
            channel.solver_bound(value * unit)

    options = Options(
        time_limit=seconds,
        gap=settings.gap / 2,
        seed=settings.seed,
        start=nlp.encode(start),
        on_solution=offer,
        on_bound=bound,
    )
    outcome = solve_confirmed(backend, nlp.program, options)
    accepted = outcome.solution is None or offer(outcome.solution)
    bound(outcome.bound)
    if outcome.stop is Stop.LOCAL:
        channel.notice(_LOCAL)
    elif problem.curves:
        channel.notice("no bound is given, since the program only approximates the code's curves")
    return accepted
