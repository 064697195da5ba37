"""Limits on slenderness and on the number of sections, and the bill of materials."""

import pytest

import trussdsl
from tests.support import BRACKET, SAMPLES, solve_until
from trussdsl.api.verifying import verify
from trussdsl.results.text import render

METHODS = ["auto", "milo", "ns-milo"]


@pytest.mark.parametrize("method", METHODS)
def test_one_section_serves_all(method):
    result = trussdsl.solve(trussdsl.parse(BRACKET + "limit sections <= 1"), method=method)
    [line] = result.bill
    assert (line.section, line.material, line.count, line.length) == ("21 cm^2", "steel", 2, 9)
    assert line.mass == result.weight == pytest.approx(8000 * 21e-4 * 9)


def test_check_counts_the_sections():
    design = trussdsl.solve(trussdsl.parse(BRACKET))
    result = trussdsl.check(trussdsl.parse(BRACKET + "limit sections <= 1"), design)
    assert result.status == "violated"
    assert "2 different sections of 1" in render(result)


def test_continuous_areas_cannot_be_counted():
    with pytest.raises(trussdsl.InputError, match="cannot serve `limit sections`"):
        trussdsl.solve(trussdsl.parse(BRACKET + "limit sections <= 1"), method="nlp")


def test_the_search_keeps_to_a_limit_on_a_redundant_truss():
    text = (SAMPLES / "seventy_two_bar.truss").read_text() + "\nlimit sections <= 3"
    result = solve_until(trussdsl.parse(text), 1.1 * 389.334, work_limit=3)
    assert len(result.bill) == 3
    assert result.weight < 1.1 * 389.334


@pytest.mark.parametrize("method", [*METHODS, "nlp"])
def test_slenderness_limits_a_tie_too(method):
    # A rod's radius of gyration is a quarter of its diameter: 8.9 mm at 10 cm², 4.9 mm at 3 cm².
    model = trussdsl.parse(BRACKET + "max_slenderness = 600")
    result = trussdsl.solve(model, method=method)
    assert result.bars[1].area == pytest.approx(10e-4)
    assert verify(model, result, seed=0, examples=3).status == "passed"


def test_too_slender_a_section_fails_a_check_and_having_no_other_is_infeasible():
    design = trussdsl.solve(trussdsl.parse(BRACKET))
    result = trussdsl.check(trussdsl.parse(BRACKET + "max_slenderness = 600"), design)
    assert (result.status, result.bars[1].governs) == ("violated", "slenderness")
    result = trussdsl.solve(trussdsl.parse(BRACKET + "max_slenderness = 300"))
    assert (result.status, result.conflict.bars) == ("infeasible", ("tie",))
    assert "bar tie, slenderness" in render(result)


def test_scaling_does_not_apply_with_self_weight():
    model = trussdsl.parse(BRACKET + "scenario own { selfweight }")
    findings = {f.name: f for f in verify(model, seed=0, examples=5).findings}
    assert "own has self-weight" in findings["ray scaling, by analysis"].detail
    assert findings["convex combinations, by the program"].outcome == "held"
