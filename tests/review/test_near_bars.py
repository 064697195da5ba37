import numpy as np
import pytest

import trussdsl
from tests.review.bracket import BRACKET, topics, warnings
from trussdsl.problem.build import build_problem
from trussdsl.review import near_bars


def hanger(height):
    return "bar tie: b c", f"bar tie: b c\nnode m (1, {height})\nbar b m\nsupport m x"


def test_a_node_on_near_and_off_a_bar():
    (on,), (near,) = warnings(*hanger(0)), warnings(*hanger(0.005))
    assert on.message.startswith("node m lies on bar strut") and on.line == 8
    assert "0.005 m from bar strut" in near.message
    assert topics(*hanger(0.1)) == []


@pytest.mark.parametrize("seed", range(4))
def test_the_tree_finds_what_trying_every_pair_finds(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    points = rng.random((150, 2)) * [30, 3]
    lines = [f"node n{i} ({x:.6f}, {y:.6f})" for i, (x, y) in enumerate(points)]
    lines += [f"bar n{i} n{i + 1}" for i in range(0, 150, 2)]
    model = trussdsl.parse(BRACKET + "\n".join(lines))
    problem = build_problem(model)
    every = list(near_bars.review_near_bars(model, problem))
    monkeypatch.setattr(near_bars, "_FEW_PAIRS", 0)
    monkeypatch.setattr(near_bars, "_BATCH", 50)
    for pairs_a_bar in (0, 10**6):  # by a tree, and by cells
        monkeypatch.setattr(near_bars, "_PAIRS_A_BAR", pairs_a_bar)
        assert list(near_bars.review_near_bars(model, problem)) == every
    assert "more nodes" in every[0].message
