from itertools import groupby

import pytest
from hypothesis import given

import trussdsl
from tests.support import BACKENDS, BRACKET, examples, sample_problem
from tests.trusses import trusses
from trussdsl.methods.ns_milo import paper_budget


@pytest.mark.parametrize("backend", BACKENDS)
def test_follows_the_algorithm_and_records_it(backend):
    result = trussdsl.solve(trussdsl.parse(BRACKET), method="ns-milo", backend=backend)
    kinds = [kind for kind, _ in groupby(part.kind for part in result.subproblems)]
    assert kinds == ["continuous", "MILO2", "MILO3", "MILO5"]
    # The tie starts at the fourth section, and steps down one section a subproblem.
    weights = [8000e-4 * (21 * 4 + tie * 5) for tie in (10, 3, 2, 2, 2)]
    assert [part.weight for part in result.subproblems[1:]] == pytest.approx(weights)
    assert (result.status, result.lower_bound) == ("feasible", None)


@examples(8)
@given(trusses())
def test_ends_on_short_catalogues_and_infeasible_models_and_claims_no_proof(truss):
    result = trussdsl.solve(trussdsl.parse(truss.text()), method="ns-milo")
    assert [notice for notice in result.notices if "`buckling = none`" not in notice] == []
    if result.feasible:  # three sections all lie within one MILO5
        assert result.weight == pytest.approx(truss.optimum(), rel=2e-4)
    else:
        assert result.status == "no_design"
        assert result.violations


def test_the_papers_budgets():
    problem = sample_problem("seventy_two_bar")
    assert [paper_budget(problem, size) for size in (2, 3, 5)] == [144, 3240, 5400]
