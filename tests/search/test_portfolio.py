import numpy as np
import pytest
from hypothesis import given

from tests.support import CANTILEVER, problem_of, sample_problem
from tests.trusses import trusses
from trussdsl.backends.registry import get_backend
from trussdsl.search import portfolio
from trussdsl.search.annealer import point_of


def searched(problem, work):
    """From the largest sections, with no resizing to help."""
    search = portfolio.Portfolio(problem, get_backend("highs"), np.random.default_rng(0))
    design = problem.counts - 1
    while search.work < work and (problem.counts > 1).any():
        found = search.step(design)
        design = design if found is None else found
    return design


@given(trusses())
def test_finds_the_enumerated_optimum(truss):
    weight, utilisation = truss.judge(searched(problem_of(truss.text()), 0.1))
    optimum = truss.optimum()
    assert utilisation > 1 if optimum is None else weight == pytest.approx(optimum)


def test_groups_too_large_to_anneal_are_served_by_the_surrogate(monkeypatch):
    monkeypatch.setattr(portfolio, "_MOST_GROUP_BARS", 0)
    problem = sample_problem("twenty_five_bar")
    assert problem.weight(searched(problem, 2.0)) / 0.45359237 < 484.86 * 1.02


def test_a_long_run_is_cut_to_the_work_that_is_left():
    problem = problem_of(CANTILEVER)
    rng = np.random.default_rng(0)
    search = portfolio.Portfolio(problem, get_backend("highs"), rng, melting=True)
    design, allowed = problem.counts - 1, 0.4
    while search.work < allowed:
        search.spare = allowed - search.work
        found = search.step(design)
        design = design if found is None else found
    assert search.work < 1.1 * allowed
    assert point_of(problem, design).verdict.feasible
