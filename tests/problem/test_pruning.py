import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from tests.support import BRACKET, problem_of
from trussdsl.problem.pruning import prune

BARE = BRACKET.replace("scenario down { load C (0, -30) }", "")


def with_loads(loads, more=""):
    lines = [f"scenario s{h} {{ load C ({x}, {y}) }}" for h, (x, y) in enumerate(loads)]
    return problem_of("\n".join([BARE, *lines, more]))


@given(st.integers(0, 1000), st.integers(3, 40))
def test_exactly_the_corners_of_the_hull_are_kept(seed, count):
    loads = np.random.default_rng(seed).normal(size=(count, 2))
    kept, coefficients = prune(with_loads(loads))
    coefficients = coefficients.toarray()
    assert kept.tolist() == sorted(ConvexHull(loads).vertices)
    assert coefficients[:, kept] @ loads[kept] == pytest.approx(loads)
    assert coefficients[:, kept].sum(axis=1) == pytest.approx(1)
    assert (coefficients >= 0).all()


def test_of_exact_duplicates_the_first_stands():
    assert prune(with_loads([(1, 2), (1, 2), (1, 2)])).kept.tolist() == [0]
    assert prune(with_loads([(0, 0), (0, 0)])).kept.tolist() == [0]


def test_a_scenario_just_outside_the_hull_stays():
    assert prune(with_loads([(0, 1), (2, 1), (1, 1)])).kept.tolist() == [0, 1]
    assert prune(with_loads([(0, 1), (2, 1), (1, 1 + 1e-9)])).kept.tolist() == [0, 1, 2]


def test_a_scenario_goes_only_if_those_that_cover_it_are_as_strict():
    loads = [(0, 1), (2, 1), (1, 1)]
    assert len(prune(with_loads(loads, "limit displacement under s0, s2 <= 1")).kept) == 3
    assert len(prune(with_loads(loads, "limit displacement under s0, s1 <= 1")).kept) == 2
