import pickle
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

import trussdsl
from trussdsl.limits.judge import judge
from trussdsl.problem import sharing
from trussdsl.problem.build import build_problem

GRID = Path(__file__).parents[2] / "benchmarks" / "grid.truss"
OTHER_STOCK = """
catalogue few { areas = [3, 9] cm^2 }
catalogue = rods
group stays { catalogue = few
  bar T[0, 0] B[2, 2]
}
"""


@pytest.mark.parametrize("more", ["", OTHER_STOCK])
def test_shared_rows_hold_the_same_numbers_and_stay_shared_in_a_worker(more, monkeypatch):
    model = trussdsl.parse(GRID.read_text() + more, parameters={"n": 7})
    whole = build_problem(model)
    sent_whole = pickle.dumps(whole)
    monkeypatch.setattr(sharing, "_LEAST_SHARED", 1)
    problem = build_problem(model)
    verdict = judge(problem, problem.sizes(problem.counts - 1))
    sent = pickle.dumps(problem)
    assert len(sent) < 0.8 * len(sent_whole)
    arrived = pickle.loads(sent)
    assert (arrived.tension.strides[0] == 0) == (not more)
    for field in fields(whole):
        if isinstance(table := getattr(whole, field.name), np.ndarray):
            np.testing.assert_array_equal(getattr(arrived, field.name), table)
            assert not getattr(arrived, field.name).flags.writeable
    assert judge(arrived, arrived.sizes(arrived.counts - 1)).utilisation == verdict.utilisation
