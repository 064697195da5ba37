import math
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec

import pytest

from trussdsl.backends import conformance
from trussdsl.backends.base import Options, Stop
from trussdsl.backends.examples import market_split
from trussdsl.backends.highs import HighsBackend
from trussdsl.backends.registry import get_backend
from trussdsl.backends.run import Run

needs_cbc = pytest.mark.skipif(find_spec("mip") is None, reason="the extra cbc is not installed")
each_backend = pytest.mark.parametrize(
    "name", ["highs", "scip", pytest.param("cbc", marks=needs_cbc)]
)


@each_backend
@pytest.mark.parametrize("check", conformance.CHECKS, ids=lambda check: check.__name__)
def test_conformance(name, check):
    check(get_backend(name))


@each_backend
def test_a_solution_arrives_while_the_search_goes_on(name):
    """The search has no limit and would never end, so only the callback can end the process."""
    script = f"""
import os
from trussdsl.backends.base import Options
from trussdsl.backends.examples import market_split
from trussdsl.backends.registry import get_backend
program, _ = market_split(slack=True)
options = Options(on_solution=lambda x: os._exit(42 if program.violation(x) < 1e-5 else 1))
get_backend("{name}").solve(program, options)
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 42


def test_the_suite_catches_a_backend_that_forgets_the_offset():
    class Forgetful(HighsBackend):
        def solve(self, program, options):
            return super().solve(replace(program, offset=0.0), options)

    with pytest.raises(AssertionError, match="the bound is"):
        conformance.offset(Forgetful())


def test_the_suite_catches_a_backend_that_tells_its_solution_as_a_last_bound():
    class Boastful(HighsBackend):
        def solve(self, program, options):
            outcome = super().solve(program, options)
            if outcome.solution is not None:
                options.on_bound(program.objective(outcome.solution))
            return outcome

    with pytest.raises(AssertionError, match="above the optimum"):
        conformance.stopped_runs(Boastful())


def test_a_bound_that_a_later_solution_refutes_is_a_failure():
    program, planted = market_split(slack=True)

    def search(run):
        run.proved(5.0)
        run.found(planted)
        return Stop.TIME_LIMIT

    outcome = Run(program, Options()).solve(search)
    assert (outcome.stop, outcome.bound) == (Stop.FAILED, -math.inf)
