"""`--method nlp`: the continuous model."""

from __future__ import annotations

from trussdsl.arrays import Floats
from trussdsl.backends.base import Options, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.backends.registry import get_backend
from trussdsl.bounds.ledger import Steps
from trussdsl.formulations.milo import solver_mass_unit
from trussdsl.formulations.nlp import Nlp
from trussdsl.runtime.channel import Channel
from trussdsl.search.continuous import made_feasible
from trussdsl.search.resize import resize

# Where scaling cannot make a solver's answer strictly feasible, it is asked for some to spare.
_MARGINS = (0.0, 1e-5, 1e-3)


def run_nlp(channel: Channel) -> Steps:
    problem = channel.problem
    start = problem.areas[:, -1]
    for design, _ in resize(problem):
        start = problem.group_areas(design)
        channel.offer_areas(start)
        yield 0.0
    for margin in _MARGINS:
        if _solve(channel, start, margin):
            return
        yield 0.0


def _solve(channel: Channel, start: Floats, margin: float) -> bool:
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
        time_limit=channel.remaining,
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
        channel.notice("the search was local: a lighter continuous design may exist")
    elif problem.curves:
        channel.notice("no bound is given, since the program only approximates the code's curves")
    return accepted
