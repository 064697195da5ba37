import time
from itertools import chain

import numpy as np
import pytest

import trussdsl
from tests.support import BRACKET, SAMPLES, sample_problem
from trussdsl.backends.warm_lp import WarmLp
from trussdsl.formulations.knowledge import Knowledge
from trussdsl.formulations.relaxation import Relaxation
from trussdsl.methods import proofs
from trussdsl.results.text import render
from trussdsl.runtime.channel import Channel, Job, Settings

BRACED = BRACKET + "node D (0, -3)\nsupport D pinned\nbar brace: D C\n"


@pytest.mark.parametrize(("name", "weight"), [("ten_bar", 5490.738), ("twenty_five_bar", 484.854)])
def test_the_small_classics_are_proven(name, weight):
    result = trussdsl.solve(trussdsl.load(SAMPLES / f"{name}.truss"), work_limit=60)
    assert (result.status, round(result.weight, 3)) == ("optimal", weight)


def test_a_run_stops_as_soon_as_its_gap_is_certain():
    model = trussdsl.load(SAMPLES / "seventy_two_bar.truss")
    result = trussdsl.solve(model, gap=0.32, work_limit=60)
    assert (result.status, 0.2 < result.gap <= 0.32) == ("optimal", True)
    assert "no design is lighter than" in render(result)


def test_too_weak_a_catalogue_is_blamed_on_the_bars_and_the_scenario():
    text = BRACED + "scenario crush { load C (-900, 0) }\nnode E (8, 0)\nbar C E\nbar B E"
    result = trussdsl.solve(trussdsl.parse(text), work_limit=5)
    assert result.status == "infeasible"
    assert (result.conflict.bars, result.conflict.scenarios) == (
        ("strut", "tie", "brace"),
        ("crush",),
    )
    assert "What would help: larger sections" in render(result)


@pytest.mark.parametrize("text", [BRACKET, BRACED], ids=["determinate", "redundant"])
def test_too_tight_a_limit_is_blamed_on_that_limit(text):
    result = trussdsl.solve(trussdsl.parse(text + "limit displacement y <= 0.01 mm"), work_limit=5)
    assert (result.status, result.conflict.displacements) == ("infeasible", ("C y",))
    assert "a looser limit" in render(result)


@pytest.mark.parametrize("text", [BRACKET, BRACED], ids=["determinate", "redundant"])
def test_a_run_stopped_at_its_first_design_has_a_bound(text):
    result = trussdsl.solve(trussdsl.parse(text), work_limit=1e-9)
    assert 0 < result.lower_bound <= result.weight


def test_a_truss_too_large_for_a_tree_gets_nearly_the_bound_of_its_relaxation(monkeypatch):
    problem = sample_problem("mast")
    relaxation = Relaxation(problem, 1.0, Knowledge.plain(problem), incremental=False)
    exact = WarmLp(relaxation.program).solve().bound
    monkeypatch.setattr(proofs, "fits_a_tree", lambda _: False)
    job = Job(problem, np.arange(problem.scenario_count), Settings("highs"), [], time.time())
    channel = Channel(job, lambda _: None)
    list(chain(proofs.opening(channel), proofs.relax(channel)))
    assert 0.97 * exact < channel.board.lower_bound <= exact
