import math
from dataclasses import replace

import pytest

from trussdsl.backends import conformance
from trussdsl.backends.base import Options, Outcome, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.backends.examples import fixed_charges
from trussdsl.backends.highs import HighsBackend

PROGRAM, OPTIMUM = fixed_charges(0)
DEAREST = HighsBackend().solve(replace(PROGRAM, cost=-PROGRAM.cost), Options()).solution
LIES = {
    "optimal": Outcome(Stop.OPTIMAL, DEAREST, PROGRAM.objective(DEAREST)),
    "infeasible": Outcome(Stop.INFEASIBLE, None, math.inf),
    "stopped": Outcome(Stop.NODE_LIMIT, None, OPTIMUM + 1),
    "failed": Outcome(Stop.FAILED),
}


class Scripted(HighsBackend):
    """Honest unless `script` gives an outcome for the options."""

    def __init__(self, script):
        self.script = script

    def solve(self, program, options):
        outcome = self.script(options)
        if outcome is None:
            return super().solve(program, options)
        if options.on_bound and math.isfinite(outcome.bound):
            options.on_bound(outcome.bound)
        return outcome


class Confirmed(HighsBackend):
    def solve(self, program, options):
        return solve_confirmed(HighsBackend(), program, options)


@pytest.mark.parametrize("check", conformance.CHECKS, ids=lambda check: check.__name__)
def test_confirming_keeps_a_backends_promises(check):
    check(Confirmed())


@pytest.mark.parametrize("lie", LIES)
@pytest.mark.parametrize("seed", [0, 1], ids=["first search", "second search"])
@pytest.mark.parametrize("listening", [False, True])
def test_one_false_search_changes_nothing(lie, seed, listening):
    told = []
    backend = Scripted(lambda options: LIES[lie] if options.seed == seed else None)
    outcome = solve_confirmed(
        backend, PROGRAM, Options(on_bound=told.append if listening else None)
    )
    assert outcome.stop is Stop.OPTIMAL
    assert outcome.bound == pytest.approx(OPTIMUM)
    assert max(told, default=0) <= OPTIMUM + 1e-6


@pytest.mark.parametrize("lie", ["optimal", "infeasible", "stopped"])
def test_a_claim_that_is_not_confirmed_in_time_is_not_repeated(lie):
    told, unfinished = [], Outcome(Stop.TIME_LIMIT, None, 1.0)
    backend = Scripted(lambda options: LIES[lie] if options.presolve else unfinished)
    outcome = solve_confirmed(backend, PROGRAM, Options(on_bound=told.append))
    assert (outcome.stop, outcome.bound, told) == (Stop.TIME_LIMIT, 1.0, [1.0])


def test_a_solver_that_is_always_contradicted_proves_nothing():
    best = HighsBackend().solve(PROGRAM, Options()).solution
    outcome = solve_confirmed(Scripted(lambda _: LIES["optimal"]), PROGRAM, Options(start=best))
    assert (outcome.stop, outcome.bound) == (Stop.FAILED, -math.inf)
    assert PROGRAM.objective(outcome.solution) == pytest.approx(OPTIMUM)


def test_a_local_solver_is_asked_once():
    asked = []
    backend = Scripted(lambda options: asked.append(options) or Outcome(Stop.LOCAL, DEAREST))
    backend.linear = False
    outcome = solve_confirmed(backend, PROGRAM, Options(on_bound=print))
    assert (outcome.stop, outcome.bound, len(asked)) == (Stop.LOCAL, -math.inf, 1)
