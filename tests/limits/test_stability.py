"""Stability factors against closed forms, and designs against a second analysis."""

import itertools
import math

import numpy as np
import pytest

from tests.limits import structures as s
from tests.limits.mechanics import Truss
from trussdsl.limits.judge import judge

CM2 = 1e-4


def factor(*arguments, **options):
    return s.check(*arguments, **options).stability["uls"]


def snap_factor(area):
    """The rafters' load is greatest where the cube of their length is a² L."""
    length = math.hypot(3, 0.18)
    short = (9 * length) ** (1 / 3)
    return 2 * s.E * area * CM2 * (1 / short - 1 / length) * math.sqrt(short**2 - 9) / 24e3


@pytest.mark.parametrize("area", [5, 11, 14, 20, 35])
def test_two_bars_snap_through(area):
    assert factor(s.RAFTERS, rafters=area) == pytest.approx(snap_factor(area), rel=1e-3)


@pytest.mark.parametrize("required", [1, 3, 5])
@pytest.mark.parametrize("area", [11, 14, 15, 17, 18.5, 23, 24.5, 32, 39.5])
def test_no_step_leaps_across_a_snap_through(area, required):
    found = factor(s.RAFTERS, f"limit stability >= {required}", rafters=area)
    assert found == pytest.approx(snap_factor(area), rel=1e-3)


@pytest.mark.parametrize(("share", "snaps"), [(0.99, True), (1.001, False), (1.003, False)])
def test_a_spring_that_outweighs_the_flat_rafters_thrust_leaves_no_snap(share, snaps):
    needed = 2 * s.E * 100 * CM2 * (1 / 3 - 1 / math.hypot(3, 0.18))
    found = factor(s.RAFTERS, f"support ridge y spring {share * needed} N/m", rafters=100)
    assert (found < 1.01 * share * needed * 0.18 / 24e3) == snaps  # the load that lays them flat


@pytest.mark.parametrize("brace", [0.5, 2])
def test_a_prop_needs_a_brace_as_stiff_as_twice_its_force_over_its_length(brace):
    expected = s.E * brace * CM2 / 6 * 1 / (2 * 1500e3)
    assert factor(s.PROP, prop=500, brace=brace) == pytest.approx(expected, rel=1e-3)


def test_leaning_columns_sway_when_their_load_over_their_height_is_the_braces_stiffness():
    stiffness = s.E * CM2 * 1.5**2 / math.hypot(1.5, 4) ** 3
    found = factor(s.LEANING, columns=1e6, beams=1e6, brace=1)
    assert found == pytest.approx(stiffness * 4 / 2000e3, rel=5e-3)


@pytest.mark.parametrize("lacing", [0.1, 20])
def test_a_lattice_column_buckles_as_eulers_does_with_shear(lacing):
    euler = math.pi**2 * s.E * (10 * CM2 * 0.4**2 / 2) / 32**2
    shear = s.E * lacing * CM2 * 0.4**2 / math.hypot(1, 0.4) ** 3
    expected = 1 / (1 / euler + 1 / shear) / 120e3
    assert factor(s.COLUMN, chords=10, lacing=lacing) == pytest.approx(expected, rel=5e-3)


# The first area of each group bears the first-order forces.
CASES = {
    "lattice column": (s.COLUMN, {"chords": [2, 5, 7, 9, 14], "lacing": [0.1, 0.5, 2]}),
    "laced strut": (s.STRUT, {"chords": [5.5, 6, 7, 9], "lacing": [1, 2]}),
    "dome": (s.DOME, {"dome": [4, 8, 10, 12, 16]}),
    "rafters": (s.RAFTERS, {"rafters": [6, 10, 14, 16, 24]}),
    "pony truss": (s.PONY, {"chords": [6, 9, 14], "frames": [1, 3, 5, 6, 9]}),
    "braced prop": (s.PROP, {"prop": [45, 60], "brace": [0.1, 0.5, 0.8, 1, 2]}),
    "leaning": (s.LEANING, {"columns": [12, 20], "beams": [0.3, 1, 4], "brace": [0.2, 1, 1.5, 3]}),
}


def lightest(structure, areas, more="", passes=Truss.stands):
    """By enumeration."""
    problem = s.problem(structure, more, **areas)
    for design in sorted(itertools.product(*map(range, problem.counts)), key=problem.weight):
        area = problem.sizes(np.array(design)).area
        truss = Truss(problem, area)
        if np.abs(truss.first_order() / area).max() <= 355e6 and passes(truss):
            return s.DENSITY * truss.lengths @ area
    raise AssertionError("no design passes")


@pytest.mark.parametrize("case", CASES)
def test_solve_finds_the_lightest_design_that_stands(case):
    structure, areas = CASES[case]
    result = s.solve(s.model(structure, **areas))
    weight = lightest(structure, areas)
    assert result.weight == pytest.approx(weight)
    assert result.lower_bound <= weight * (1 + 1e-9)
    assert result.stability["uls"] >= 1


@pytest.mark.parametrize("case", CASES)
def test_a_design_that_only_bears_its_forces_is_violated_unless_stability_is_off(case):
    structure, areas = CASES[case]
    least = {group: listed[0] for group, listed in areas.items()}
    result = s.check(structure, **least)
    (violation,) = result.violations
    assert (result.status, violation.kind, violation.scenario) == ("violated", "stability", "uls")
    assert violation.value == result.stability["uls"] < 1
    assert "gives way at" in violation.text
    unchecked = s.check(structure, "stability = none", **least)
    assert (unchecked.status, unchecked.stability) == ("feasible", None)
    assert "global buckling" in set(unchecked.not_checked) - set(result.not_checked)


BRACES = [0.5, 1, 1.5, 2, 3, 4, 6, 8]  # the factor is 1.11 for each cm²


@pytest.mark.parametrize("method", ["auto", "milo"])
@pytest.mark.parametrize(
    ("statement", "brace"),
    [
        ("stability = none", 0.5),
        ("", 1),
        ("limit stability >= 3", 3),
        ("limit stability under uls >= 2", 2),
        ("limit stability under rare >= 1", 2),
        ("limit stability >= 3\nscenario light = main / 2", 3),
    ],
)
def test_a_limit_sets_the_factor_of_the_scenarios_that_it_covers(statement, brace, method):
    if "rare" in statement:
        statement += "\nscenario rare = 2 * main { strength = false }"
    model = s.model(s.PROP, statement, prop=50, brace=BRACES)
    result = s.solve(model, method)
    assert result.bars[-1].area == pytest.approx(brace * CM2)


def test_a_low_factor_comes_with_a_warning_only_without_a_code():
    def warns(more, brace):
        notices = s.check(s.PROP, more, prop=50, brace=brace).notices
        return any("second-order effects would raise" in notice for notice in notices)

    assert [warns("", 2), warns("", 12), warns(s.EN, 2)] == [True, False, False]


def test_a_path_that_runs_out_of_steps_proves_nothing(monkeypatch):
    monkeypatch.setattr("trussdsl.analysis.path._MOST_STEPS", 0)
    problem = s.problem(s.RAFTERS, rafters=14)
    verdict = judge(problem, problem.sizes(problem.counts - 1))
    assert not verdict.feasible and not verdict.accurate
