"""The product's path, and its shortcut past the path, against closed forms and the oracle."""

import numpy as np
import pytest

import trussdsl
from tests.hunt import modes, oracle
from tests.hunt.more_limits import small_arch
from tests.trusses import Family, Truss, random_truss
from trussdsl.analysis.frame import Frame
from trussdsl.analysis.path import Path
from trussdsl.api.models import stable_problem
from trussdsl.limits.judge import judge

BAR = Family(((0, 2), (1, 2)), 2e11, 7850, 1e9, 1e9, (1e-3,), None, False, 1)


def two_bars(crown, load):
    positions, loads = np.array([[-1, 0], [1, 0], crown]), np.array([[[0, 0], [0, 0], load]])
    held = np.arange(6).reshape(3, 2) < 4
    return Truss(positions, held, (BAR,), loads, np.full(loads.shape, np.inf), margins=(0,))


@pytest.mark.parametrize("rise", [1e-3, 0.05, 0.4])
def test_the_oracle_finds_where_two_bars_snap_through(rise):
    length = np.hypot(1, rise)
    snap = 2 * 2e8 * (1 - length ** (-2 / 3)) ** 1.5
    batch = oracle.every_design(two_bars([0, rise], [0, -snap]))
    assert oracle.stability_factors(batch, 100) == pytest.approx(1, rel=1e-5)
    assert modes.buckling_factors(batch) == pytest.approx(4e8 * rise**3 / length / snap)


def test_the_oracle_finds_the_frequencies_of_two_bars():
    hertz = np.sqrt(2e11 / 7850 * 3 / 25 * np.array([9, 16]) / 25 * 16) / (2 * np.pi)
    batch = oracle.every_design(two_bars([0, 0.75], [0, 0]))
    assert modes.frequencies(batch)[0] == pytest.approx(hertz)


@pytest.mark.parametrize("seed", range(12))
def test_a_small_arch_in_a_moving_truss_is_not_passed_over(seed):
    plain = random_truss(seed, 2 + seed % 2, nodes=2, groups=2, sections=1, scenarios=4)
    truss = small_arch(plain, np.random.default_rng(seed))
    batch = oracle.every_design(truss)
    linear, true = modes.buckling_factors(batch)[0], oracle.stability_factors(batch, 1e3)[0]
    problem, _ = stable_problem(trussdsl.parse(truss.text()))
    specimen = judge(problem, problem.sizes(problem.counts - 1)).specimen
    for h, factor in enumerate(true):
        path = Path(specimen.frame, h)
        path.follow(min(linear[h], 1e3), 1e-4)
        assert path.state.factor == pytest.approx(factor, rel=2e-3)
    for beyond in 4 * 1.3 ** np.arange(12):
        frame = Frame(problem, specimen.analysis, specimen.solve)
        assert not (frame.is_calm(beyond * true) & (true < 1e3)).any()
