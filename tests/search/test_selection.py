from itertools import combinations

import numpy as np
import pytest

from trussdsl.search.selection import cheapest_columns


@pytest.mark.parametrize("most", [1, 2, 4])
def test_comes_close_to_the_best_of_all_choices(most):
    rng = np.random.default_rng(most)
    for _ in range(20):
        areas = np.sort(rng.uniform(1, 10, 12))
        capacities = areas * rng.uniform(0.7, 1.3, 12)  # need not rise with the area
        forces = rng.uniform(0, capacities.max(), (40, 1))
        cost = np.where(capacities >= forces, areas, 1e6)
        least = min(cost[:, some].min(axis=1).sum() for some in combinations(range(12), most))
        chosen = cheapest_columns(cost, most)
        assert len(chosen) <= most
        assert cost[:, chosen].min(axis=1).sum() <= 1.05 * least


def test_a_column_that_no_row_likes_best_may_be_the_only_one_that_serves_all():
    assert cheapest_columns(np.array([[1, 1e6, 3], [1e6, 1, 3]]), 1).tolist() == [2]
