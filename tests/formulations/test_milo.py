import numpy as np
import pytest
from hypothesis import given

from tests.support import BRACKET, problem_of, sample_problem
from tests.trusses import site_trusses
from trussdsl.formulations.milo import Milo


@given(site_trusses(groups=3).filter(lambda truss: not truss.families[0].max_slenderness))
def test_a_design_is_a_point_of_the_program_exactly_if_it_is_feasible(truss):
    milo = Milo(problem_of(truss.text()), cost_unit=2.0)
    for design in map(np.array, truss.designs()):
        weight, utilisation = truss.judge(design)
        point = milo.encode(design)
        assert milo.program.objective(point) == pytest.approx(weight / 2)
        assert (milo.program.violation(point) < 1e-9) == (utilisation <= 1)
        assert (milo.decode(point) == design).all()


def test_an_excluded_design_is_the_only_one_cut_off():
    milo = Milo(problem_of(BRACKET), 1.0, excluded=[np.array([5, 2])])
    assert milo.program.violation(milo.encode(np.array([5, 2]))) == pytest.approx(1)
    for other in ([5, 1], [5, 3], [6, 2]):
        assert milo.program.violation(milo.encode(np.array(other))) < 1e-9


def test_the_matrix_is_well_scaled_and_fully_named():
    program = Milo(sample_problem("seventy_two_bar_buckling"), 1.0).program
    sizes = np.abs(program.matrix.data)
    assert 1e-4 < sizes.min() < sizes.max() < 1e3
    assert len(set(program.column_names())) == len(program.cost)
    assert len(set(program.row_names())) == len(program.row_lower)
