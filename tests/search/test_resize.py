import pytest

from tests.support import BRACKET, problem_of, sample_problem
from trussdsl.search.resize import resize


def test_a_determinate_truss_gets_the_smallest_sufficient_sections():
    *_, (design, verdict) = resize(problem_of(BRACKET))
    assert design.tolist() == [5, 1]  # Euler needs 20.2 cm², and yield exactly 2 cm²
    assert verdict.feasible


@pytest.mark.parametrize("name", ["ten_bar", "twenty_five_bar", "seventy_two_bar"])
def test_displacement_limits_are_met_without_waste(name):
    *_, (_, verdict) = resize(sample_problem(name))
    assert verdict.feasible
    assert verdict.analysis.gauge_utilisation.max() > 0.8


def test_the_second_design_is_feasible_and_far_lighter_than_the_largest_sections():
    problem = sample_problem("wing")
    (_, largest), (_, second), *_ = resize(problem)
    assert second.feasible
    assert second.weight < largest.weight / 2


def test_neighbours_grow_to_relieve_a_bar_that_has_no_larger_section():
    problem = problem_of("""
        units m kN kg
        material steel { E = 200 GPa, density = 8000, yield = 200 MPa }
        material weak { E = 200 GPa, density = 8000, yield = 100 MPa }
        catalogue rods { areas = [1..100] cm^2 }
        catalogue stub { areas = [1] cm^2 }
        material = steel, catalogue = rods
        node A (0, 1)
        node B (0, 0)
        bar strong: A B
        bars { material = weak, catalogue = stub
          bar fragile: A B }
        support A pinned
        support B x
        scenario down { load B (0, -100) }
    """)
    *_, (design, verdict) = resize(problem)
    assert verdict.feasible
    assert 9e-4 <= problem.group_areas(design)[0] <= 10e-4  # both bars have the weak one's stress
