import numpy as np
import pytest
from hypothesis import given

from tests.support import CANTILEVER, problem_of
from tests.trusses import site_trusses
from trussdsl.search.annealer import point_of
from trussdsl.search.kernel import Schedule, anneal
from trussdsl.search.patch import condense


def patch_of(problem, design, price):
    prices = np.full(problem.bar_count + len(problem.gauged), price)
    groups = np.arange(problem.group_count)
    return condense(*point_of(problem, design), groups, prices, prices)


@given(site_trusses(nodes=5, groups=8, sections=6))
def test_thousands_of_updates_end_where_a_fresh_analysis_does(truss):
    problem = problem_of(truss.text())
    patch, rows = patch_of(problem, problem.counts - 1, 1e-9)
    anneal(patch, Schedule(200, 10**12, 1e3, 1e3, 1.0, 1.0, 0.5), seed=1)
    fresh, fresh_rows = patch_of(problem, patch.sections, 1e-9)
    _, mine, theirs = np.intersect1d(rows, fresh_rows, return_indices=True)
    for walked, exact in (
        (patch.state, fresh.state),
        (patch.influence, fresh.influence),
        (patch.below, fresh.below),
    ):
        assert walked[:, mine] == pytest.approx(exact[:, theirs], abs=1e-9 * np.abs(exact).max())


def test_walks_at_small_sites_add_up_to_a_design_that_a_fresh_analysis_passes():
    problem = problem_of(CANTILEVER)
    heaviest = problem.counts - 1
    patch, rows = patch_of(problem, heaviest, 30.0)
    assert patch.nearby.shape[1] < problem.group_count
    best, change, _ = anneal(patch, Schedule(300, 10**12, 1.0, 0.05, 1.02, 0.999, 0.5), seed=1)
    verdict = point_of(problem, best).verdict
    assert verdict.feasible
    assert verdict.cost == pytest.approx(problem.cost(heaviest) + change)
    assert verdict.cost < 0.5 * problem.cost(heaviest)
    fresh, fresh_rows = patch_of(problem, patch.sections, 1e-9)
    _, mine, theirs = np.intersect1d(rows, fresh_rows, return_indices=True)
    assert patch.state[:, mine] == pytest.approx(fresh.state[:, theirs], abs=1e-12)
