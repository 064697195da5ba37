import math

import pyscipopt
import pytest
from hypothesis import given, settings

import trussdsl
from tests.support import BRACKET, SAMPLES
from tests.trusses import site_trusses
from trussdsl.api.compiling import compile_model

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
    assert 0.995 < strut.utilisation <= 1
    assert (result.status, result.lower_bound) == ("feasible", None)
    thinner = result.to_dict()
    thinner["bars"][0]["area"] *= 0.9
    assert trussdsl.check(model, thinner).status == "violated"


@settings(max_examples=12)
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
