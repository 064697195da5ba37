import pytest
from hypothesis import given

import trussdsl
from tests.support import BACKENDS, ROOT, SAMPLES, examples, solve_until
from tests.trusses import random_truss, site_trusses


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("ten_bar", 5490.738),
        ("twenty_five_bar", 484.854),
        ("seventy_two_bar", 389.334),
        ("seventy_two_bar_buckling", 1302.502),
    ],
)
def test_the_classics_reach_their_best_known_weights(name, weight):
    result = solve_until(trussdsl.load(SAMPLES / f"{name}.truss"), weight + 1e-3, work_limit=2)
    assert round(result.weight, 3) == weight


@examples(15)
@given(site_trusses(nodes=14, groups=40, sections=15, redundants=12, scenarios=4))
def test_every_reported_design_passes_an_independent_analysis(truss):
    result = trussdsl.solve(trussdsl.parse(truss.text()), work_limit=0.15)
    assert not any("failed" in notice or "wrong" in notice for notice in result.notices)
    if result.feasible:
        weight, utilisation = truss.judge(truss.design_of(result))
        assert (weight, utilisation <= 1 + 1e-9) == (pytest.approx(result.weight), True)
    else:
        assert result.violations


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_seed_and_a_work_limit_repeat_a_run(backend):
    model = trussdsl.parse(random_truss(5, 3, 20, 30, groups=90, sections=20).text())
    first, second = (
        trussdsl.solve(model, work_limit=0.4, seed=3, backend=backend, jobs=jobs) for jobs in (1, 2)
    )
    assert first.feasible
    assert (first.bars, first.lower_bound) == (second.bars, second.lower_bound)


def test_a_start_is_kept_or_bettered_and_mended_if_it_fails():
    path = ROOT / "benchmarks" / "grid.truss"
    model = trussdsl.load(path, parameters={"n": 7})
    quick, longer = (trussdsl.solve(model, work_limit=work) for work in (0.03, 0.4))
    assert longer.weight < quick.weight
    assert trussdsl.solve(model, work_limit=1e-6, start=longer).weight == longer.weight
    wider = trussdsl.load(path, parameters={"n": 7, "bay": 2.1})
    assert not trussdsl.check(wider, longer).feasible
    assert trussdsl.solve(wider, work_limit=0.03, start=longer).weight < 1.3 * longer.weight


def test_without_any_limit_it_stops_when_it_stalls():
    assert trussdsl.solve(trussdsl.load(SAMPLES / "seventy_two_bar_buckling.truss")).feasible
