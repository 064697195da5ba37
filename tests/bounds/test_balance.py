"""The energy balance: exact where it should be, and never above an enumerated optimum."""

import itertools
import math
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.bounds.test_costs import Recorder, priced
from tests.support import problem_of
from trussdsl.analysis.analyse import analyse
from trussdsl.analysis.stiffness import factorise
from trussdsl.bounds import balance, virtual_work
from trussdsl.bounds.balance_dual import Dual, Menu, Prices
from trussdsl.bounds.boxes import Bowl
from trussdsl.bounds.sag import greatest_sag
from trussdsl.methods import proofs
from trussdsl.runtime.channel import Channel, Job, Settings

CASES = range(24)

GRID = """
units m N kg
material metal { E = 210e9, density = 7850, yield = 355e6 }
catalogue stock { areas = [1e-4, 2e-4, 3e-4, 4e-4, 6e-4, 8e-4, 10e-4, 20e-4, 80e-4] }
buckling = euler
for i in 0..3 { for j in 0..3 { node T[i, j] (2 * i, 2 * j, 1.4) } }
for i in 1..3 { for j in 1..3 { node B[i, j] (2 * i - 1, 2 * j - 1, 0) } }
for i in 0..3 { for j in 1..3 {
  bar T[i, j - 1] T[i, j]
  bar T[j - 1, i] T[j, i]
} }
for i in 1..3 { for j in 2..3 {
  bar B[i, j - 1] B[i, j]
  bar B[j - 1, i] B[j, i]
} }
for i in 1..3 { for j in 1..3 { for a in 0..1 { for b in 0..1 { bar B[i, j] T[i - a, j - b] } } } }
for i in 0..1 { for j in 0..1 { support T[3 * i, 3 * j] pinned } }
scenario down { for i in 0..3 { for j in 0..3 { load T[i, j] (0, 0, -8000) } } }
scenario up { for i in 0..3 { for j in 0..3 { load T[i, j] (600, 0, 3000) } } }
"""

ROUND_GRID = re.sub(r"areas = \[.*\]", "sections = [round(20 mm), round(40 mm)]", GRID)
FEATURES = [
    "support B[2, 2] z spring 5000 kN/m",
    "group tie {\n tension_only = true\n bar T[0, 0] T[1, 1]\n}",
    "scenario gale { wind (800, 0, 0) drag 1.2 }",
]

HANGER = """
units m N kg
material metal { E = 200e9, density = 8000, yield = 200e6 }
catalogue stock { areas = [1e-4, 2e-4] }
node A (0, 3)
node B (0, 0)
bar A B
support A pinned
support B x
scenario hung {
  selfweight
  load B (0, -1000)
}
"""


def outcome(steps):
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def random_coupling(rng, size):
    root = rng.normal(size=(size, size))
    return root @ root.T + 0.05 * np.eye(size)


def least_by_faces(matrix, pull, low, high):
    best = math.inf
    for face in itertools.product(range(3), repeat=len(pull)):
        point, free = np.choose(face, [low, high, 0 * pull]), np.equal(face, 2)
        if np.isfinite(point).all():
            left = (pull / 2 - matrix @ point)[free]
            point[free] = np.linalg.solve(matrix[free][:, free], left)
            if (low <= point).all() and (point <= high).all():
                best = min(best, point @ matrix @ point - pull @ point)
    return best


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_a_bowl_s_floor_holds_from_any_point_and_is_exact_at_the_bottom(size):
    rng = np.random.default_rng(size)
    bowl, pull = Bowl(random_coupling(rng, size)), 4 * rng.normal(size=(size, 30))
    low, high = -rng.random(pull.shape), rng.random(pull.shape)
    low[0, :8], high[0, :8] = -np.inf, np.inf
    least = [least_by_faces(bowl.matrix, *box) for box in zip(pull.T, low.T, high.T, strict=True)]
    anywhere = rng.normal(size=pull.shape)
    assert (bowl.floor(pull, low, high, anywhere) <= least).all()
    bottom = bowl.descend(pull, low, high, np.clip(anywhere, low, high))
    assert bowl.floor(pull, low, high, bottom) == pytest.approx(least, rel=1e-6)


def test_a_saddle_has_no_floor():
    box = np.ones((2, 1))
    assert Bowl(np.array([[1.0, 2.0], [2.0, 1.0]])).floor(box, -box, box, 0 * box) == -np.inf


@pytest.mark.parametrize("seed", [seed for seed in CASES if priced(seed).feasible])
def test_prices_that_suit_a_design_charge_it_its_cost_less_what_it_has_to_spare(seed):
    """Every term is needed for this equality, so none can be a little too high."""
    case, rng = priced(seed), np.random.default_rng(seed)
    design = np.array(list(case.feasible)[seed % len(case.feasible)])
    problem = case.problem
    analysis, groups = analyse(problem, problem.sizes(design)), np.arange(problem.group_count)
    area, cost = analysis.sizes.area, case.feasible[tuple(design)]
    stiffness = problem.stiffnesses(area)[:, None]
    coupling = random_coupling(rng, problem.scenario_count) * cost
    coupling /= np.sum(analysis.forces**2 / stiffness)
    sinking = problem.group_gravity.T @ analysis.displacements
    dual = Dual(problem, problem.sizes(problem.counts - 1).area, 1.5 * np.abs(sinking))
    dual.borne = problem.group_areas(rng.integers(problem.counts))
    holds = rng.normal(size=dual.limits.shape) * dual.limited * cost / (dual.limits + ~dual.limited)
    extra, weighing = problem.group_areas(design) - dual.borne, coupling @ problem.selfweight
    loads = problem.gauges.T @ holds + np.outer(problem.group_gravity @ extra, weighing)
    moved = factorise(problem, area)(loads)
    forces = analysis.forces @ coupling - stiffness * (problem.elongation @ moved)
    astray = problem.equilibrium.T @ rng.normal(size=loads.shape) * np.abs(forces).max()
    astray *= problem.stiffnesses(problem.sizes(problem.counts - 1).area)[:, None] / stiffness.max()
    motions = analysis.displacements @ coupling + moved
    prices = Prices(motions, forces + astray, holds, coupling, np.zeros(0))

    bound, table = dual.prove(prices, Menu.whole(problem))

    spare = np.sum(np.abs(holds) * dual.limits - holds * analysis.gauge_values)
    spare += np.abs(extra) @ dual.sag @ np.abs(weighing) - extra @ sinking @ weighing
    charged = bound + np.sum(table[groups, design] - table.min(axis=1))
    assert charged <= cost - spare
    assert charged == pytest.approx(cost - spare, abs=1e-5 * (cost + np.abs(table.min(1)).sum()))


def test_forces_that_cannot_be_balanced_prove_nothing(monkeypatch):
    problem = problem_of(GRID)
    analysis = analyse(problem, problem.sizes(problem.counts - 1))
    dual = Dual(problem, analysis.sizes.area, np.zeros((problem.group_count, 2)))
    prices = Prices(analysis.displacements, analysis.forces, np.zeros((0, 2)), np.eye(2), [])
    askew = prices._replace(forces=analysis.forces * (1 + 1e-8))
    assert dual.prove(askew, Menu.whole(problem))[0] > -np.inf
    monkeypatch.setattr(dual, "balanced", lambda forces, _: forces)
    assert dual.prove(askew, Menu.whole(problem))[0] == -np.inf


@pytest.mark.parametrize("seed", [seed for seed in CASES if priced(seed).problem.selfweight.any()])
def test_no_feasible_design_sags_more_than_the_greatest_sag(seed):
    problem = priced(seed).problem
    sag = outcome(greatest_sag(problem, problem.sizes(problem.counts - 1).area))
    for design in list(priced(seed).feasible)[::3]:
        moved = analyse(problem, problem.sizes(np.array(design))).displacements
        assert (np.abs(problem.group_gravity.T @ moved) <= sag).all()


@pytest.mark.parametrize(
    ("limit", "checked", "move"),
    [("", True, 3e-3), ("limit displacement <= 1 mm", False, 1e-3), ("", False, math.inf)],
)
def test_a_hanger_sags_until_it_yields_or_meets_its_limit(limit, checked, move):
    problem = replace(problem_of(HANGER + limit), strength=np.array([checked]))
    half_weight = 8000 * 3 * 9.80665 / 2
    assert outcome(greatest_sag(problem, np.ones(1))) == pytest.approx(half_weight * move, 1e-3)


def test_the_bound_comes_near_the_enumerated_optimum_and_never_passes_it(monkeypatch):
    monkeypatch.setattr(balance, "_SMALL_STEPS", 12)
    monkeypatch.setattr(balance, "_SHARPENING", 0.3)
    shares = []
    for seed in range(10):
        ledger = Recorder(priced(seed))
        ledger.check(balance.bound_by_energy_balance(ledger), proves=False)
        shares.append(ledger.highest / ledger.case.optimum)
    assert sum(share > 0.99 for share in shares) >= 3


def grid_channel(text):
    problem = problem_of(text)
    job = Job(problem, np.arange(2), Settings("highs", work_limit=10), [], 0.0)
    channel = Channel(job, lambda _: None)
    list(proofs.opening(channel))
    return channel


def test_it_sees_the_buckling_of_a_grid_that_virtual_work_does_not(monkeypatch):
    monkeypatch.setattr(balance, "_MOST_BARS_FOR_CUTS", 0)
    channel = grid_channel(GRID)
    list(virtual_work.improve_virtual_work(channel))
    assert channel.board.lower_bound < 0.5 * channel.cost_to_beat
    list(itertools.islice(proofs.relax(channel), 200))
    assert 0.7 * channel.cost_to_beat < channel.board.lower_bound < channel.cost_to_beat
    assert not list(virtual_work.improve_virtual_work(channel, channel.board.lower_bound))


@pytest.mark.parametrize("feature", FEATURES)
def test_it_is_off_where_it_is_not_derived(feature):
    ledger = SimpleNamespace(problem=problem_of(ROUND_GRID + feature))
    assert not list(balance.bound_by_energy_balance(ledger))
