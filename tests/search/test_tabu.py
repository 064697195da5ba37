from itertools import product

import numpy as np
import pytest

from tests.support import problem_of
from trussdsl.search.annealer import point_of
from trussdsl.search.kernel import Schedule
from trussdsl.search.patch import condense
from trussdsl.search.single_changes import SingleChanges
from trussdsl.search.tabu import tabu_search

# Twice redundant, with groups of one, two and three bars.
BAYS = """
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
catalogue rods { areas = [4, 20, 45] cm^2 }
for i in 0..2 {
  node B[i] (4 * i, 0)
  node T[i] (4 * i, 3)
}
for i in 0..1 {
  group chords[i] {
    bar B[i] B[i + 1]
    bar T[i] T[i + 1]
  }
}
group ties { for i in 0..1 { bar T[i] B[i + 1] } }
group struts {
  for i in 0..1 { bar B[i] T[i + 1] }
  bar B[1] T[1]
}
bar B[2] T[2]
support B[0] pinned
support T[0] pinned
limit displacement <= 12 mm
scenario down {
  load B[2] (0, -50)
  WEIGHT
}
scenario along { load T[2] (60, 10) }
"""


@pytest.fixture(params=["", "selfweight"])
def problem(request):
    return problem_of(BAYS.replace("WEIGHT", request.param))


def patch_of(problem, design):
    ones = np.ones(problem.bar_count + len(problem.gauged))
    return condense(*point_of(problem, design), np.arange(len(design)), 100 * ones, ones)[0]


def test_single_changes_are_exact_after_others(problem):
    patch = patch_of(problem, problem.counts - 2)
    singles = SingleChanges(patch)
    singles.make(2, 2)
    singles.make(0, 0)
    uses = singles.uses(np.tile(np.arange(3), (problem.group_count, 1)))
    for group, section in product(range(problem.group_count), range(3)):
        design = patch.sections.copy()
        design[group] = section
        fresh = patch_of(problem, design)
        expected = np.maximum(fresh.state * fresh.above, -fresh.state * fresh.below)
        found = uses[group, section].reshape(2, *patch.state.shape).max(axis=0)
        assert np.sort(found) == pytest.approx(np.sort(expected))
        assert found.max() == pytest.approx(point_of(problem, design).verdict.utilisation)


def test_it_finds_what_enumeration_does(problem):
    heaviest = problem.counts - 1
    designs = sorted(map(np.array, product(*map(range, problem.counts))), key=problem.cost)
    lightest = next(design for design in designs if point_of(problem, design).verdict.feasible)
    schedule = Schedule(120, 10**9, 20.0, 1.0, 1.0, 1.0, 0.5)
    found, change, _ = tabu_search(patch_of(problem, heaviest), schedule, 0)
    assert point_of(problem, found).verdict.feasible
    assert problem.cost(found) == pytest.approx(problem.cost(lightest))
    assert change == pytest.approx(problem.cost(found) - problem.cost(heaviest)) and change < 0
