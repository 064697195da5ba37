import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import problem_of
from tests.trusses import site_trusses, trusses
from trussdsl.formulations.nlp import Nlp
from trussdsl.limits.judge import judge
from trussdsl.problem.continuous import continuous_sizes
from trussdsl.program.reduced import Reduced


def between(problem, seed):
    return np.random.default_rng(seed).uniform(problem.areas[:, 0], problem.areas[:, -1])


@given(site_trusses(cap=False), st.integers(0, 100))
def test_areas_are_a_point_of_the_program_exactly_if_they_are_feasible(truss, seed):
    problem = problem_of(truss.text())
    nlp, areas = Nlp(problem, 1.0), between(problem, seed)
    verdict = judge(problem, continuous_sizes(problem, areas))
    point = nlp.encode(areas)
    assert (nlp.program.violation(point) < 1e-9) == (verdict.utilisation <= 1)
    assert nlp.program.objective(point) == pytest.approx(verdict.weight)
    assert Reduced(nlp.program).point(nlp.scaled(areas))[0] == pytest.approx(point, abs=1e-7)


@given(trusses(groups=3))
def test_every_feasible_stock_design_is_a_feasible_continuous_one(truss):
    problem = problem_of(truss.text())
    nlp = Nlp(problem, 1.0)
    for design in truss.designs():
        if truss.judge(design)[1] <= 1:
            assert nlp.program.violation(nlp.encode(problem.group_areas(design))) < 1e-9


@given(trusses(), st.integers(0, 100))
def test_derivatives_match_finite_differences(truss, seed):
    problem = problem_of(truss.text())
    nlp = Nlp(problem, 1.0)
    reduced, controls = Reduced(nlp.program), nlp.scaled(between(problem, seed))
    step = 1e-6 * controls * (problem.counts > 1)
    ahead, behind = (reduced.limited(reduced.point(controls + s)[0]) for s in (step, -step))
    _, gradients = reduced.gradients(*reduced.point(controls))
    assert gradients @ step == pytest.approx((ahead - behind) / 2, rel=1e-4, abs=1e-11)
