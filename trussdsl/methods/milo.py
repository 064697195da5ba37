"""`--method milo`: the exact model, handed whole to a backend."""

from __future__ import annotations

import math

from trussdsl.arrays import Floats
from trussdsl.backends.base import Options, Outcome, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.backends.registry import get_backend
from trussdsl.bounds.ledger import Steps
from trussdsl.bounds.strengthen import strengthen
from trussdsl.formulations.milo import Milo, solver_mass_unit
from trussdsl.methods.start import first_design
from trussdsl.problem.problem import Design
from trussdsl.runtime.channel import Channel


def run_milo(channel: Channel) -> Steps:
    yield from first_design(channel)
    yield from solve_exactly(channel)


def solve_exactly(channel: Channel) -> Steps:
    problem = channel.problem
    mass_unit = solver_mass_unit(min(channel.weight_to_beat, problem.weight(problem.counts - 1)))
    known = strengthen(problem, channel.design) if channel.settings.strengthen else None
    excluded: list[Design] = []
    while channel.remaining > 0:
        milo = Milo(problem, mass_unit, known, excluded)
        outcome = _run(channel, milo)
        design = None if outcome.solution is None else milo.decode(outcome.solution)
        refused = design is not None and not channel.offer(design)
        channel.solver_bound(outcome.bound * mass_unit)
        if outcome.stop is Stop.FAILED:
            channel.notice(f"{channel.settings.backend} failed on the exact model")
        if design is None or not refused:
            return
        excluded.append(design)  # within the solver's tolerance, but not within ours
        yield 0.0


def _run(channel: Channel, milo: Milo) -> Outcome:
    def on_solution(solution: Floats) -> None:
        channel.offer(milo.decode(solution))

    def on_bound(bound: float) -> None:
        if math.isfinite(bound):
            channel.solver_bound(bound * milo.mass_unit)

    settings = channel.settings
    options = Options(
        time_limit=channel.remaining,
        gap=settings.gap / 2,
        seed=settings.seed,
        start=milo.encode(channel.design) if channel.incumbent else None,
        on_solution=on_solution,
        on_bound=on_bound,
    )
    return solve_confirmed(get_backend(settings.backend), milo.program, options)
