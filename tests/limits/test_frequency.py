import itertools
import math

import numpy as np
import pytest
from scipy import linalg

import trussdsl
from tests.support import problem_of
from trussdsl.analysis import vibration
from trussdsl.limits.frequency import Frequency
from trussdsl.limits.judge import judge

HEAD = """
units m N kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
buckling = none
"""
WAVE_SPEED = 5000.0


def rods(count, pieces, rest="", areas="[10]"):
    """Alike and apart, 10 m long, fixed at one end and free only along their length."""
    return f"""{HEAD}
    catalogue stock {{ areas = {areas} cm^2 }}
    for r in 1..{count} {{
      for i in 0..{pieces} {{ node N[r, i] (10 * i / {pieces}, r) }}
      support N[r, 0] pinned
      for i in 1..{pieces} {{
        bar B[r, i]: N[r, i - 1] N[r, i]
        support N[r, i] y
      }}
    }}
    {rest}
    """


def rod_frequency(mode, pieces):
    cosine = math.cos((2 * mode - 1) * math.pi / (2 * pieces))
    return WAVE_SPEED * pieces / 10 * math.sqrt(6 * (1 - cosine) / (2 + cosine)) / (2 * math.pi)


def panel(limits, areas="[1, 3, 8, 20]"):
    return f"""{HEAD}
    catalogue stock {{ areas = {areas} cm^2 }}
    node A (0, 0)
    node B (0, 3)
    node C (4, 0)
    node D (4, 3.5)
    bar ac: A C
    bar bd: B D
    bar cd: C D
    bar ad: A D
    bar bc: B C
    support A pinned
    support B pinned
    mass C 300 kg
    mass D 100 kg
    {limits}
    """


def panel_frequencies(problem, area):
    stiffness, mass = np.zeros((8, 8)), np.diag(problem.masses.repeat(2))
    for ends, size in zip(problem.ends, area, strict=True):
        span = np.diff(problem.positions[ends], axis=0)[0]
        length, cells = np.hypot(*span), np.ix_(*[(2 * ends[:, None] + [0, 1]).ravel()] * 2)
        stiffness[cells] += np.kron([[1, -1], [-1, 1]], np.outer(span, span)) * size / length**3
        mass[cells] += np.kron([[2, 1], [1, 2]], np.eye(2)) * 8000 * size * length / 6
    return np.sqrt(linalg.eigvalsh(200e9 * stiffness[4:, 4:], mass[4:, 4:])) / (2 * np.pi)


def test_a_mass_on_a_bar_carries_a_third_of_the_bar():
    result = trussdsl.check(
        trussdsl.parse(rods(1, 1, "mass N[1, 1] 500\nlimit frequency >= 40 Hz"))
    )
    hertz = math.sqrt(200e9 * 1e-3 / 10 / (500 + 80 / 3)) / (2 * math.pi)
    assert result.frequencies == pytest.approx([hertz], rel=1e-12)
    (violation,) = result.violations
    assert (result.status, violation.kind, violation.limit) == ("violated", "frequency", 40)
    assert violation.utilisation == pytest.approx(40 / hertz)


@pytest.mark.parametrize(("count", "pieces"), [(1, 8), (1, 600), (3, 5), (4, 70), (30, 8)])
def test_rods_have_their_closed_form_as_often_as_it_repeats(count, pieces):
    result = trussdsl.check(trussdsl.parse(rods(count, pieces, "limit frequency 6 >= 1 Hz")))
    expected = [rod_frequency(1 + index // count, pieces) for index in range(6)]
    assert result.frequencies == pytest.approx(expected, rel=1e-10)


def test_a_reader_sees_only_the_limits_as_written():
    limits = "limit frequency >= 5000 Hz\nlimit frequency >= 5000 Hz"
    result = trussdsl.check(trussdsl.parse(rods(1, 8, limits)))
    assert [each.text.split(":")[0] for each in result.violations] == ["frequency 1"]


@pytest.mark.parametrize("always", [False, True])
def test_a_mode_that_the_eigensolver_misses_gives_no_false_pass(monkeypatch, always):
    search = vibration._System._lanczos

    def forgetful(self, count, known, seed):
        if seed and not always:
            return search(self, count, known, seed)
        return search(self, count + 1 + known.shape[1], known[:, :0], seed)[:, -count:]

    monkeypatch.setattr(vibration._System, "_lanczos", forgetful)
    problem = problem_of(rods(1, 300, "limit frequency >= 200 Hz"))
    verdict = judge(problem, problem.sizes(problem.counts - 1))
    assert not verdict.feasible
    assert verdict.accurate != always


@pytest.mark.parametrize("pieces", [2, 300])
@pytest.mark.parametrize("contrast", [1e5, 1e9, 1e13, 1e17])
def test_a_rigid_rod_on_a_soft_bar(pieces, contrast):
    problem = problem_of(rods(1, pieces, "limit frequency >= 1 Hz"))
    sizes = problem.sizes(problem.counts - 1)
    area = np.r_[1e-3 / contrast / 1e4, sizes.area[1:]]
    limit = Frequency(judge(problem, sizes._replace(area=area)).specimen)
    hertz = math.sqrt(problem.stiffness[0] * area[0] / (problem.mass @ area)) / (2 * math.pi)
    assert limit.accurate
    assert limit.uses[0, 0] == pytest.approx(1 / hertz, rel=1e-6)


def test_a_mode_beyond_the_free_directions_is_refused_at_its_place():
    text = panel("limit frequency 5 >= 1 Hz")
    with pytest.raises(trussdsl.InputError, match="no frequency 5: this truss has 4") as caught:
        trussdsl.check(trussdsl.parse(text))
    assert "limit frequency 5" in str(caught.value)


def test_slopes_match_differences():
    problem = problem_of(panel("limit frequency >= 30 Hz\nlimit frequency 3 <= 90 Hz"))
    sizes = problem.sizes(np.array([3, 2, 0, 1, 2]))

    def read(area):
        return Frequency(judge(problem, sizes._replace(area=area)).specimen)

    rows = np.arange(len(read(sizes.area).uses))
    differences = [
        (read(sizes.area + step).uses - read(sizes.area - step).uses)[:, 0] / 2e-9
        for step in 1e-9 * np.eye(5)
    ]
    assert read(sizes.area).slopes(rows, 0 * rows) == pytest.approx(np.array(differences), 1e-4)


def test_area_rows_cut_off_their_design_and_no_feasible_one():
    problem = problem_of(panel("limit frequency >= 30 Hz"))
    areas = np.array(list(itertools.product(problem.areas[0], repeat=5)))
    feasible = areas[[panel_frequencies(problem, area)[0] >= 30 for area in areas]]
    sizes = problem.sizes(np.array([1, 0, 2, 1, 0]))
    rows = Frequency(judge(problem, sizes).specimen).area_rows()
    assert rows
    for factors, limit in rows:
        assert (feasible @ factors).max() <= limit < sizes.area @ factors


@pytest.mark.parametrize("method", ["auto", "milo"])
@pytest.mark.parametrize(
    ("limits", "met"),
    [
        ("limit frequency >= 30 Hz", lambda f: f[0] >= 30),
        ("limit frequency 2 >= 75 Hz", lambda f: f[1] >= 75),
        (
            "limit frequency >= 20 Hz\nlimit frequency 2 <= 42 Hz",
            lambda f: f[0] >= 20 and f[1] <= 42,
        ),
    ],
)
def test_stock_sections_reach_the_enumerated_optimum(method, limits, met):
    problem = problem_of(text := panel(limits, "[1, 5, 20]"))
    areas = map(np.array, itertools.product(problem.areas[0], repeat=5))
    best = min(problem.mass @ area for area in areas if met(panel_frequencies(problem, area)))
    result = trussdsl.solve(trussdsl.parse(text), method=method, jobs=1, time_limit=60)
    assert result.lower_bound <= best * (1 + 1e-9) <= result.weight * (1 + 2e-9)
    if method == "auto" or "frequency 2" not in limits:  # milo has rows for the first mode alone
        assert (result.status, result.weight) == ("optimal", pytest.approx(best))
