import numpy as np
import pytest
from scipy.optimize import linprog

from trussdsl.backends import warm_lp
from trussdsl.backends.examples import dense


def test_a_program_solved_in_slices_pauses_and_reaches_the_optimum(monkeypatch):
    monkeypatch.setattr(warm_lp, "_SLICE", 0.0)
    rng = np.random.default_rng(0)
    cost, matrix, need = rng.uniform(1, 2, 300), rng.normal(size=(200, 300)), rng.random(200)
    lp = warm_lp.WarmLp(dense(cost, (0, 10), matrix, (need, np.inf)))
    *paused, last = lp.solve_in_slices()
    assert paused and all(part.bound == -np.inf for part in paused)
    assert last.bound == pytest.approx(linprog(cost, -matrix, -need, bounds=(0, 10)).fun)
