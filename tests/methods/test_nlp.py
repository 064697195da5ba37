import math

import pyscipopt
import pytest
from hypothesis import given

import trussdsl
from tests.support import BRACKET, SAMPLES, examples, problem_of, solve_until
from tests.trusses import site_trusses
from trussdsl.api.compiling import compile_model
from trussdsl.search import steps
from trussdsl.search.descent import descend

STRUT = math.sqrt(4 * 40e3 * 4**2 / (math.pi * 200e9))
BRACKET_WEIGHT = 8000 * (STRUT * 4 + 2e-4 * 5)


@pytest.mark.parametrize(("backend", "status"), [("scipy", "feasible"), ("scip", "optimal")])
def test_the_bracket_gets_its_closed_form(backend, status):
    model = trussdsl.parse(BRACKET)
    result = trussdsl.solve(model, method="nlp", backend=backend)
    assert (result.status, result.weight) == (status, pytest.approx(BRACKET_WEIGHT, rel=2e-6))
    assert (result.lower_bound is None) == (backend == "scipy")
    assert (result.continuous, result.bars[0].section) == (True, None)
    checked = trussdsl.check(model, result)
    assert (checked.status, checked.continuous) == ("feasible", True)


@pytest.mark.parametrize(
    ("name", "weight"), [("seventy_two_bar", 379.61), ("seventy_two_bar_buckling", 1264.75)]
)
def test_the_papers_continuous_optima(name, weight):
    text = (SAMPLES / f"{name}.truss").read_text().replace("0.111,", "0.1, 0.111,")
    result = trussdsl.solve(trussdsl.parse(text), method="nlp")
    assert result.weight == pytest.approx(weight, rel=1e-4)


@pytest.mark.parametrize("backend", ["scipy", "scip"])
def test_between_named_sections_only_the_lighter_one_counts_in_compression(backend):
    tubes = 'section "a" { area = 1 cm^2, inertia = 10 cm^4 }\n'
    tubes += 'section "b" { area = 11 cm^2, inertia = 110 cm^4 }'
    text = BRACKET.replace("areas = [1, 2, 3, 10, 20, 21, 30] cm^2", tubes).replace("-30", "-60")
    result = trussdsl.solve(trussdsl.parse(text), method="nlp", backend=backend)
    assert [bar.area for bar in result.bars] == pytest.approx([11e-4, 100e3 / 250e6], rel=1e-5)
    assert any("no heavier" in notice for notice in result.notices)


def test_a_heavier_section_that_buckles_sooner_is_not_credited_with_a_lighter_one():
    tubes = 'section "wide" { area = 5 cm^2, inertia = 100 cm^4 }\n'
    tubes += 'section "thick" { area = 11 cm^2, inertia = 10 cm^4 }'
    model = trussdsl.parse(BRACKET.replace("areas = [1, 2, 3, 10, 20, 21, 30] cm^2", tubes))
    bars = [{"name": name, "area": 11e-4} for name in ("strut", "tie")]
    strut = trussdsl.check(model, {"continuous": True, "bars": bars}).bars[0]
    assert strut.utilisation == pytest.approx(40e3 / (math.pi**2 * 200e9 * 10e-8 / 4**2))


def round_strut(code, area, length=4.0, fy=355e6):
    """The capacity of a solid round, from the codes' formulae."""
    squared = fy / (math.pi**2 * 210e9 * area / (4 * math.pi) / length**2)
    if code == "aisc360":
        return 0.9 * fy * area * (0.658**squared if squared <= 2.25 else 0.877 / squared)
    phi = (1 + 0.49 * (math.sqrt(squared) - 0.2) + squared) / 2
    return fy * area / (phi + math.sqrt(phi**2 - squared))


@pytest.mark.parametrize("backend", ["scipy", "scip"])
@pytest.mark.parametrize("code", ["en1993", "aisc360"])
def test_under_a_code_a_round_bar_has_its_true_capacity(code, backend):
    text = BRACKET.replace("1, 2, 3, 10, 20, 21, 30", "2, 40").replace("200 GPa", "210 GPa")
    text = (
        text.replace("250 MPa", "355 MPa") + f"code = {code}\n" + "curve = c" * (code == "en1993")
    )
    model = trussdsl.parse(text)
    result = trussdsl.solve(model, method="nlp", backend=backend)
    strut = result.bars[0]
    assert strut.utilisation == pytest.approx(40e3 / round_strut(code, strut.area))
    assert 0.99999 < strut.utilisation <= 1
    assert (result.status, result.lower_bound) == ("feasible", None)
    thinner = result.to_dict()
    thinner["bars"][0]["area"] *= 0.9
    assert trussdsl.check(model, thinner).status == "violated"


TEN_BARS = """
units m N kg
material alloy { E = 69.8 GPa, density = 2770, yield = 250 MPa }
catalogue stock { areas = [0.645, 50] cm^2 }
for i in 0..2 { for j in 0..1 { node N[i, j] (9.144 * i, 9.144 * j) } }
for j in 0..1 { support N[0, j] pinned }
for i in 1..2 {
  bar N[i, 0] N[i, 1]
  for j in 0..1 {
    mass N[i, j] 454 kg
    for k in 0..1 { bar N[i - 1, j] N[i, k] }
  }
}
limit frequency >= 7 Hz
limit frequency 2 >= 15 Hz
limit frequency 3 >= 20 Hz
"""

HANGER = """
units m N kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
catalogue rods { areas = [1, 50] cm^2 }
node A (0, 0)
node B (0, -10)
bar A B
support A pinned
support B x
mass B 500 kg
"""

# Two rafters that rise 0.1 m, and cannot buckle by themselves.
RIDGE = """
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
buckling = none
node A (0, 0)
node B (4, 0)
node C (2, 0.1)
group rafters {
  bar A C
  bar B C
}
support A pinned
support B pinned
scenario snow { load C (0, -15) }
catalogue rods { areas = [1, 50] cm^2 }
"""


def test_restarts_get_past_the_local_optima_of_the_ten_bar_truss():
    result = solve_until(trussdsl.parse(TEN_BARS), 524.46, method="nlp")
    assert result.weight == pytest.approx(524.45, rel=1e-4)  # published; 530.6 is a local one


@pytest.mark.parametrize("backend", ["scipy", "scip"])
def test_a_hanger_gets_the_area_that_its_frequency_needs(backend):
    model = trussdsl.parse(HANGER + "limit frequency >= 30 Hz")
    result = trussdsl.solve(model, method="nlp", backend=backend)
    square = (2 * math.pi * 30) ** 2
    area = square * 500 / (200e9 / 10 - square * 8000 * 10 / 3)
    assert (result.status, result.weight) == ("feasible", pytest.approx(8e4 * area, rel=1e-6))
    assert (result.lower_bound is None) == (backend == "scipy")


def test_a_frequency_out_of_reach_is_named():
    result = trussdsl.solve(trussdsl.parse(HANGER + "limit frequency >= 200 Hz"), method="nlp")
    assert (result.status, [each.kind for each in result.violations]) == (
        "no_design",
        ["frequency"],
    )


@pytest.mark.parametrize("backend", ["scipy", "scip"])
def test_a_shallow_ridge_just_does_not_snap_through(backend):
    result = trussdsl.solve(trussdsl.parse(RIDGE), method="nlp", backend=backend)
    area = 15e3 / (200e9 * 2 / 3**1.5 * (0.1 / math.hypot(2, 0.1)) ** 3)  # for a small rise
    assert result.bars[0].area == pytest.approx(area, rel=5e-3)


@pytest.mark.parametrize("most_curved", [0, 120])
def test_either_kind_of_step_reaches_the_papers_optimum_with_buckling(monkeypatch, most_curved):
    monkeypatch.setattr(steps, "_MOST_CURVED", most_curved)
    text = (SAMPLES / "seventy_two_bar_buckling.truss").read_text()
    problem = problem_of(text.replace("0.111,", "0.1, 0.111,"))
    *_, last = descend(problem, problem.areas[:, -1])
    assert (last.excess, last.weight) == (0, pytest.approx(1264.75 * 0.45359237, rel=1e-4))


@examples(6)
@given(site_trusses(cap=False, nodes=2, groups=3, redundants=1, scenarios=2))
def test_the_global_bound_is_under_the_local_and_the_discrete_optimum(truss):
    model, optimum = trussdsl.parse(truss.text()), truss.optimum()
    local = trussdsl.solve(model, method="nlp")
    exact = trussdsl.solve(model, method="nlp", backend="scip", gap=1e-3)
    assert local.status in ("feasible", "no_design", "infeasible")
    for weight in filter(None, (local.weight, optimum)):
        assert exact.lower_bound <= weight * (1 + 1e-5)


@pytest.mark.parametrize("ending", [".cip", ".lp", ".mps"])
def test_stock_scip_solves_the_compiled_file(tmp_path, ending):
    compile_model(trussdsl.parse(BRACKET), tmp_path / f"model{ending}", "nlp")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / f"model{ending}"))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(BRACKET_WEIGHT, rel=1e-5)


@pytest.mark.parametrize(("method", "backend"), [("nlp", "highs"), ("milo", "scipy")])
def test_a_backend_of_the_wrong_kind_is_refused(method, backend):
    with pytest.raises(trussdsl.InputError, match="cannot serve"):
        trussdsl.solve(trussdsl.parse(BRACKET), method=method, backend=backend)
