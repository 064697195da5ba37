"""Limits on utilisation and on displacements, and what `compile` does with each kind."""

import itertools
import json

import highspy
import numpy as np
import pytest

import trussdsl
from tests.limits import structures as s
from tests.support import BRACKET
from trussdsl.cli.main import main

STOREYS = """
for k in 0..2 {
  node L[k] (0, 3 * k)
  node R[k] (4, 3 * k)
}
group frame { <frame>
  for k in 1..2 {
    bar L[k - 1] L[k]
    bar R[k - 1] R[k]
    bar L[k] R[k]
  }
}
group lower { <lower>
  bar L[0] R[1]
  bar R[0] L[1]
}
group upper { <upper>
  bar L[1] R[2]
}
support L[0] pinned
support R[0] pinned
case main {
  load L[1] (30, 0)
  load L[2] (20, -10)
}
"""
AREAS = {"frame": [2, 4, 8, 16], "lower": [1, 2, 4, 8], "upper": [1, 2, 4, 8]}

# Each reads the nodes' displacements, in mm. L[k] is node 2 k, and R[k] the next.
LIMITS = {
    "x at L[2] from L[1] <= 5 mm": lambda moved: abs(moved[4, 0] - moved[2, 0]) <= 5,
    "x at L[1] from L[2] <= 7 mm": lambda moved: abs(moved[4, 0] - moved[2, 0]) <= 7,
    "total at R[2] <= 9 mm": lambda moved: np.hypot(*moved[5]) <= 9,
    "total at R[2] from L[1] <= 5 mm": lambda moved: np.hypot(*(moved[5] - moved[2])) <= 5,
}


def lightest(passes):
    problem = s.problem(STOREYS, **AREAS)
    balance = problem.equilibrium.toarray()
    for design in sorted(itertools.product(range(4), repeat=3), key=problem.weight):
        area = problem.sizes(np.array(design)).area
        springs = s.E * area / problem.lengths
        motion = np.linalg.solve(balance * springs @ balance.T, problem.loads[:, 0])
        strong = np.abs(springs * (motion @ balance) / area).max() <= 355e6
        if strong and passes(1e3 * (problem.basis @ motion).reshape(-1, 2)):
            return s.DENSITY * problem.lengths @ area
    raise AssertionError("no design passes")


@pytest.fixture
def outside(tmp_path, capsys):
    """Compiles, solves the file with HiGHS, and checks that solution."""

    def run(text):
        model, program, solution = (str(tmp_path / name) for name in ("m.truss", "m.mps", "m.sol"))
        (tmp_path / "m.truss").write_text(text)
        main(["compile", model, "-o", program, "--json"])
        lacks = json.loads(capsys.readouterr().out)["lacks"]
        main(["compile", model, "-o", program])
        assert all(name in capsys.readouterr().out for name in lacks[:1])
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(program)
        highs.run()
        highs.writeSolution(solution, 0)
        capsys.readouterr()
        main(["check", model, "--solution", solution, "--json"])
        return lacks, json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("method", ["auto", "milo"])
@pytest.mark.parametrize("limit", LIMITS)
def test_displacement_limits_give_the_enumerated_optimum(limit, method):
    model = s.model(STOREYS, f"limit displacement {limit}", **AREAS)
    result = s.solve(model, method)
    weight = lightest(LIMITS[limit])
    assert weight > lightest(lambda moved: True)
    assert result.weight == pytest.approx(weight)
    assert result.lower_bound <= weight * (1 + 1e-9)


@pytest.mark.parametrize("limit", list(LIMITS)[:2])
def test_the_compiled_file_has_relative_displacements(outside, limit):
    lacks, result = outside(s.text(STOREYS, f"limit displacement {limit}", **AREAS))
    assert (lacks, result["status"]) == (["stability"], "feasible")
    assert result["weight"] == pytest.approx(lightest(LIMITS[limit]))


@pytest.mark.parametrize(
    ("statement", "lacked", "violated"),
    [
        ("stability = none", [], set()),
        ("", ["stability"], {"stability"}),
        (s.EN, ["bracing", "second order", "stability"], {"bracing", "stability"}),
        ("stability = none\nlimit frequency >= 30 Hz", ["frequency"], {"frequency"}),
        (
            "stability = none\nlimit displacement total <= 2 mm",
            ["displacement total"],
            {"displacement total"},
        ),
    ],
)
def test_compile_names_what_it_lacks_and_check_applies_it(outside, statement, lacked, violated):
    lacks, result = outside(s.text(s.PROP, statement, prop=[50, 100], brace=[0.1, 3]))
    assert lacks == lacked
    assert {violation["kind"] for violation in result["violations"]} == violated
    assert result["status"] == ("violated" if violated else "feasible")


HALF = BRACKET + "buckling = none\nlimit utilisation <= 0.55\n"


@pytest.mark.parametrize("method", ["auto", "milo"])
def test_bars_keep_to_a_limit_on_utilisation_and_report_that_of_their_true_capacity(method):
    strut, tie = trussdsl.solve(trussdsl.parse(HALF), method=method, jobs=1).bars
    assert (strut.area, tie.area) == pytest.approx((3e-4, 10e-4))
    assert (strut.utilisation, tie.utilisation) == pytest.approx((40 / 75, 50 / 250))


def test_a_bar_over_its_limit_on_utilisation_is_a_violation():
    result = trussdsl.check(trussdsl.parse(HALF.replace("[1, 2, 3, 10, 20, 21, 30]", "[3]")))
    (violation,) = result.violations
    assert (result.status, violation.name, violation.kind) == ("violated", "tie", "tension")
    assert "limit utilisation" in violation.basis
    assert result.bars[1].utilisation == pytest.approx(50 / 75)


def test_the_compiled_file_has_the_limit_on_utilisation(outside):
    _, result = outside(HALF)
    assert result["weight"] == pytest.approx(8000 * (4 * 3e-4 + 5 * 10e-4))
