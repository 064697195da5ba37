"""The conformance checks that stop a search early, in every way, and listen to its bounds."""

from __future__ import annotations

import math
from dataclasses import replace

from trussdsl import timing
from trussdsl.arrays import Floats
from trussdsl.backends.base import Backend, Options, Stop
from trussdsl.backends.examples import market_split, slack_start, squared
from trussdsl.program.program import Program

_OPTIMUM = -1e4  # under zero, which is what a bound that was never set reads as
_TOLERANCE = 1e-5

# The short times fall into loading, presolve or the root, depending on the machine.
_STOPPERS = (
    *(Options(time_limit=seconds) for seconds in (0.001, 0.004, 0.015, 0.06)),
    *(Options(timing.CONFORMANCE_PATIENCE, node_limit=nodes) for nodes in (0, 1, 5)),
    Options(timing.CONFORMANCE_PATIENCE, target=_OPTIMUM + 500),
    Options(timing.CONFORMANCE_PATIENCE, gap=0.1),
)


def stopped_runs(backend: Backend) -> None:
    _stop_in_every_way(backend, market_split(slack=True, offset=_OPTIMUM)[0])


def stopped_bilinear_runs(backend: Backend) -> None:
    if backend.bilinear:
        _stop_in_every_way(backend, squared(market_split(slack=True, offset=_OPTIMUM)[0]))


def _stop_in_every_way(backend: Backend, program: Program) -> None:
    for stopper in _STOPPERS:
        for start in (None, slack_start(program)):
            fault = _fault(backend, program, replace(stopper, start=start))
            if fault:
                beginning = "without a start" if start is None else "with a start"
                raise AssertionError(f"{fault}, {beginning}, under {stopper}")


def _fault(backend: Backend, program: Program, options: Options) -> str | None:
    solutions: list[Floats] = []
    bounds: list[float] = []
    listening = replace(options, on_solution=solutions.append, on_bound=bounds.append)
    outcome = backend.solve(program, listening)
    if (highest := max([outcome.bound, *bounds])) > _OPTIMUM + _TOLERANCE:
        return f"the bound {highest} is above the optimum"
    if outcome.stop in (Stop.FAILED, Stop.INFEASIBLE):
        return f"stopped with {outcome.stop}"
    objective = math.inf
    if outcome.solution is not None:
        solutions.append(outcome.solution)
        objective = program.objective(outcome.solution)
    elif options.start is not None or solutions:
        return "a solution was lost"
    if any(program.violation(solution) > _TOLERANCE for solution in solutions):
        return "a solution is infeasible"
    room = options.gap * abs(_OPTIMUM) + _TOLERANCE
    if outcome.stop is Stop.OPTIMAL and objective > _OPTIMUM + room:
        return f"{objective} is called optimal"
    return None
