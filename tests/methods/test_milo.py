import pytest
from hypothesis import given

import trussdsl
from tests.support import BACKENDS, BRACKET, SAMPLES, examples
from tests.trusses import UNITS, random_truss, site_trusses


@pytest.mark.parametrize("backend", BACKENDS)
@examples(20)
@given(truss=site_trusses())
def test_equals_enumeration(backend, truss):
    result = trussdsl.solve(trussdsl.parse(truss.text()), method="milo", backend=backend)
    optimum = truss.optimum()
    assert not any("wrong" in notice or "failed" in notice for notice in result.notices)
    if optimum is None:
        assert (result.status, result.weight, result.bars) == ("infeasible", None, ())
    else:
        assert result.status == "optimal"
        assert result.weight == pytest.approx(optimum, rel=1e-6)
        assert result.lower_bound <= optimum * (1 + 1e-9)
        assert truss.judge(truss.design_of(result))[1] <= 1 + 1e-9


def test_the_random_trusses_are_a_mix_of_feasible_and_infeasible():
    infeasible = sum(random_truss(seed).optimum() is None for seed in range(50))
    assert 3 <= infeasible <= 20


@examples(12)
@given(site_trusses())
def test_other_units_give_the_same_design(truss):
    designs = []
    for units, (length, _, _) in UNITS.items():
        result = trussdsl.solve(trussdsl.parse(truss.text(units)), method="milo")
        designs.append([bar.area * length**2 for bar in result.bars])
    assert designs[1] == pytest.approx(designs[0])
    assert designs[2] == pytest.approx(designs[0])


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(("load", "tie"), [("-30", "2 cm^2"), ("-30.0000003", "3 cm^2")])
def test_a_solvers_tolerance_does_not_decide(backend, load, tie):
    model = trussdsl.parse(BRACKET.replace("-30", load))
    result = trussdsl.solve(model, method="milo", backend=backend)
    assert (result.status, result.bars[1].section) == ("optimal", tie)


def test_the_largest_sections_failing_is_no_proof_of_infeasibility():
    # The heavier section is the one that buckles.
    model = trussdsl.parse("""
        buckling = none
        material weak { E = 1e9, density = 1, yield = 1e6 }
        catalogue one { areas = [1] }
        catalogue two {
          section "tube" { area = 0.1, inertia = 1 }
          section "rod" { area = 1, inertia = 1e-9 }
        }
        node A (0, 0)
        node M (1, 0)
        node B (2, 0)
        bars {
          catalogue = two, buckling = euler
          bar A M
        }
        bars {
          catalogue = one
          bar M B
        }
        support A pinned
        support M y
        support B pinned
        scenario s { load M (-1000, 0) }""")
    result = trussdsl.solve(model, method="milo")
    assert (result.status, result.bars[0].section) == ("optimal", "tube")


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_run_that_is_stopped_claims_no_more_than_the_published_optimum(backend):
    model = trussdsl.load(SAMPLES / "ten_bar.truss")
    result = trussdsl.solve(model, method="milo", backend=backend, time_limit=2)
    bounds = [result.lower_bound, *(moment.lower_bound for moment in result.history)]
    assert max(bound or 0 for bound in bounds) <= 5490.74
