"""Every bound against enumeration, each prover alone and from the worst design to start with."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trussdsl
from tests.support import BACKENDS, examples, problem_of
from tests.trusses import site_trusses
from trussdsl.backends.registry import get_backend
from trussdsl.bounds import determinate, enumeration
from trussdsl.bounds.collapse import look_for_collapse
from trussdsl.bounds.energy import EnergyCuts
from trussdsl.bounds.mechanisms import MechanismCuts
from trussdsl.bounds.strengthen import strengthen
from trussdsl.bounds.tree import Tree
from trussdsl.bounds.virtual_work import (
    bound_by_cheapest_sections,
    bound_by_virtual_work,
    improve_virtual_work,
)
from trussdsl.formulations.milo import Milo


def without_slenderness(truss):
    """Sections that are too slender are gone before any prover starts."""
    return replace(truss, families=tuple(replace(f, max_slenderness=None) for f in truss.families))


small = site_trusses(nodes=4, groups=5, sections=4).map(without_slenderness)


class Recorder:
    """A ledger that judges by the oracle and hides no bound, unlike the product's board."""

    cuts = ()

    def __init__(self, truss):
        self.truss, self.problem = truss, problem_of(truss.text())
        self.design, self.weight, self.highest = self.problem.counts - 1, math.inf, 0.0
        self.offer(self.design)

    @property
    def ceiling(self):
        return self.weight * (1 - 1e-6)

    @property
    def cost_to_beat(self):
        return self.weight

    def offer(self, design):
        weight, utilisation = self.truss.judge(design)
        if utilisation <= 1 + 1e-9 and weight < self.weight:
            self.design, self.weight = design.copy(), weight
        return utilisation <= 1 + 1e-9

    def bound(self, weight, source, conflict=None):
        self.highest = max(self.highest, weight)

    def check(self, steps, proves):
        list(steps)
        optimum = self.truss.optimum() or math.inf
        assert self.highest <= optimum * (1 + 1e-9)
        if proves:
            assert self.weight == pytest.approx(optimum, rel=2e-6)
            assert self.highest == pytest.approx(optimum, rel=2e-6)


@examples(12)
@given(small)
def test_virtual_work(truss):
    ledger = Recorder(truss)
    bound_by_cheapest_sections(ledger)
    assert ledger.highest > 0
    ledger.check(chain(bound_by_virtual_work(ledger), improve_virtual_work(ledger)), proves=False)


@examples(12)
@given(small)
def test_collapse(truss):
    ledger = Recorder(truss)
    ledger.check(look_for_collapse(ledger), proves=False)


@given(small)
def test_the_tree_proves_the_optimum(truss):
    ledger = Recorder(truss)
    ledger.check(Tree(ledger).run(), proves=True)


@given(small, st.sampled_from([2, 60]))
def test_enumeration_whole_and_in_blocks(truss, block):
    ledger = Recorder(truss)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumeration, "_MOST_BLOCK", block)
        patch.setattr(enumeration, "_MOST_LOOPS_A_BAR", 100)
        proves = block == 60 and enumeration.applies(ledger.problem)
        ledger.check(enumeration.enumerate_sections(ledger), proves)


@pytest.mark.parametrize("backend", BACKENDS)
@examples(12)
@given(truss=site_trusses(nodes=4, groups=5, sections=4, redundants=0).map(without_slenderness))
def test_determinate_trusses_are_proven(backend, truss):
    ledger = Recorder(truss)
    if not determinate.is_determinate(ledger.problem):
        return
    ledger.check(determinate.look_up(ledger), proves=False)
    if ledger.highest < math.inf:
        steps = determinate.meet_other_limits(ledger, get_backend(backend), 1e-6)
        ledger.check(steps, proves=True)


@given(small, st.integers(0, 100))
def test_no_cut_removes_a_feasible_design(truss, seed):
    problem, rng = problem_of(truss.text()), np.random.default_rng(seed)
    feasible = np.array([d for d in truss.designs() if truss.judge(d)[1] <= 1 + 1e-9], int)
    groups = np.arange(problem.group_count)
    for separator in (EnergyCuts(problem), MechanismCuts(problem)):
        for _ in range(5):
            shares = rng.random(problem.areas.shape) ** 8 * problem.stocked
            shares[:, 0] += 0.5
            for cut, _ in separator.separate(shares / shares.sum(axis=1, keepdims=True)):
                sums = cut.table[groups, feasible.reshape(-1, len(groups))].sum(axis=1)
                assert (sums <= cut.limit).all()


@given(small)
def test_strengthening_keeps_every_design_as_light_as_its_start(truss):
    ledger = Recorder(truss)
    milo = Milo(ledger.problem, 1.0, strengthen(ledger.problem, ledger.design))
    for design in map(np.array, truss.designs()):
        if truss.judge(design)[1] <= 1:
            point = milo.encode(design)
            assert (milo.decode(point) == design).all()
            assert milo.program.violation(point) < 1e-8


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("options", [{"work_limit": 20}, {"method": "milo", "strengthen": True}])
@examples(8)
@given(truss=site_trusses(nodes=4, groups=5, sections=4))
def test_whole_runs_prove_the_enumerated_optimum(backend, options, truss):
    result = trussdsl.solve(trussdsl.parse(truss.text()), backend=backend, **options)
    optimum = truss.optimum()
    assert not any("wrong" in notice or "failed" in notice for notice in result.notices)
    if optimum is None:
        assert result.status == "infeasible"
        assert result.conflict
    else:
        assert (result.status, result.weight) == ("optimal", pytest.approx(optimum, rel=2e-6))
        assert all((point.lower_bound or 0) <= optimum * (1 + 1e-9) for point in result.history)
