import math
from dataclasses import replace

import numpy as np
import pytest

import trussdsl
from tests.support import BRACKET, problem_of
from tests.trusses import random_truss
from trussdsl.problem.pruning import prune
from trussdsl.runtime.focus import Focus

TURNING = BRACKET.replace(
    "scenario down { load C (0, -30) }",
    "let n = 3000\n"
    "for k in 1..n { scenario s[k] {\n"
    "load C (20 * cos(2 * pi * k / n), 20 * sin(2 * pi * k / n)) } }",
)


def test_a_turning_load_is_worked_on_in_a_few_directions():
    problem = problem_of(TURNING)
    kept = prune(problem).kept
    assert len(kept) == 3000
    assert Focus(problem, kept, narrow=True).problem.scenario_count <= 4


@pytest.mark.parametrize("method", ["auto", "milo", "ns-milo", "nlp"])
def test_thousands_of_scenarios_give_the_closed_form(method):
    # The worst direction pushes either bar with 20 kN × 5/3.
    needs = [math.sqrt(4 * 1e5 / 3 * length**2 / (math.pi * 200e9)) for length in (4, 5)]
    result = trussdsl.solve(trussdsl.parse(TURNING), method=method, jobs=1)
    areas = needs if method == "nlp" else [20e-4, 30e-4]
    assert [bar.area for bar in result.bars] == pytest.approx(areas, rel=1e-5)
    assert len(result.bars[0].forces) == 3000


@pytest.mark.parametrize("options", [{"work_limit": 20}, {"method": "milo"}])
@pytest.mark.parametrize("seed", range(4))
def test_scenarios_join_until_the_enumerated_optimum_is_proven(seed, options):
    truss = random_truss(seed, nodes=3, redundants=2, scenarios=60)
    truss = replace(truss, loads=truss.loads * 0.8, limits=np.full(truss.loads.shape, np.inf))
    result = trussdsl.solve(trussdsl.parse(truss.text()), **options)
    optimum = truss.optimum()
    assert result.status == ("optimal" if optimum else "infeasible")
    assert result.weight == pytest.approx(optimum, rel=2e-6)
