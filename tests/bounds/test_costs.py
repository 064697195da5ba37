"""With prices in no order: each prover alone, the search and the exact model, by enumeration."""

import math
import time
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np
import pytest
from hypothesis import settings

from tests.bounds.test_determinate import heavy_truss
from tests.bounds.test_soundness import without_slenderness
from tests.support import problem_of
from tests.trusses import random_truss, with_site_features
from trussdsl.backends.registry import get_backend
from trussdsl.bounds import determinate, enumeration, virtual_work
from trussdsl.bounds.tree import Tree
from trussdsl.limits.judge import judge
from trussdsl.methods.plans import plan
from trussdsl.methods.start import first_design
from trussdsl.runtime.channel import Channel, Job, Settings
from trussdsl.runtime.worker import run_job
from trussdsl.search.palette import PaletteSearch
from trussdsl.search.portfolio import Portfolio
from trussdsl.search.windows import ladder

SEEDS = range(24)
FEW_SEEDS = SEEDS[:12] if settings.default.derandomize else SEEDS  # all, if `thorough`


class Priced:
    """A truss whose costs have nothing to do with its areas, and what the oracle makes of it."""

    def __init__(self, truss, seed):
        rng, plain = np.random.default_rng(seed), problem_of(truss.text())
        lengths, owners = truss.geometry()[0], [g for g, _, _ in truss.bars]
        table, prices = [], np.empty(plain.areas.shape)
        scale = 10.0 ** rng.integers(-3, 5)
        for g, (family, length) in enumerate(
            zip(truss.families, np.bincount(owners, lengths), strict=True)
        ):
            table.append(scale * rng.uniform(0.1, 1, len(family.areas)))
            by_mass = table[g] / (family.density * length * np.array(family.areas))
            prices[g] = by_mass.take(np.arange(prices.shape[1]), mode="clip")
        self.problem = replace(plain, prices=prices, stability=False)
        self.feasible = {
            tuple(design): sum(table[g][k] for g, k in enumerate(design))
            for design in truss.designs()
            if truss.judge(design)[1] <= 1 + 1e-9
        }
        self.optimum = min(self.feasible.values(), default=math.inf)


@cache
def priced(seed, redundants=None):
    redundants = seed % 3 if redundants is None else redundants
    truss = random_truss(seed, 2 + seed % 2, 2, redundants, 4, 4, 1 + seed % 2)
    truss = replace(truss, loads=0.6 * truss.loads)  # so that there is much to choose from
    return Priced(without_slenderness(with_site_features(truss, seed)), seed)


class Recorder:
    """A ledger that starts from the dearest feasible design, and hides no bound."""

    cuts = ()

    def __init__(self, case):
        self.case, self.problem = case, case.problem
        self.design, self.cost_to_beat, self.highest = case.problem.counts - 1, math.inf, 0.0
        self.offer(np.array(max(case.feasible, key=case.feasible.get, default=self.design)))

    @property
    def ceiling(self):
        return self.cost_to_beat * (1 - 1e-6)

    def offer(self, design):
        cost = self.case.feasible.get(tuple(design), math.inf)
        if cost < self.cost_to_beat:
            self.design, self.cost_to_beat = design.copy(), cost
        return cost < math.inf

    def bound(self, cost, source, conflict=None):
        self.highest = max(self.highest, cost)

    def check(self, steps, proves):
        list(steps)
        assert self.highest <= self.case.optimum * (1 + 1e-9)
        if proves:
            assert [self.cost_to_beat, self.highest] == pytest.approx(
                [self.case.optimum] * 2, rel=2e-6
            )


def channel_for(case, method="auto", **options):
    scenarios, stages = np.arange(case.problem.scenario_count), plan(method, 1)[0]
    job = Job(case.problem, scenarios, Settings("highs", gap=1e-6, **options), stages, time.time())
    return job, Channel(job, lambda _: None)


def test_the_cheapest_design_is_seldom_the_lightest():
    cases = [case for case in map(priced, SEEDS) if case.feasible]
    lightest = [min(c.feasible, key=lambda d, c=c: c.problem.weight(np.array(d))) for c in cases]
    differing = sum(c.feasible[d] > c.optimum for c, d in zip(cases, lightest, strict=True))
    assert differing > len(SEEDS) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_virtual_work(seed):
    ledger = Recorder(priced(seed))
    virtual_work.bound_by_cheapest_sections(ledger)
    provers = virtual_work.bound_by_virtual_work, virtual_work.improve_virtual_work
    ledger.check(chain.from_iterable(prover(ledger) for prover in provers), proves=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree(seed):
    ledger = Recorder(priced(seed))
    ledger.check(Tree(ledger).run(), proves=True)


@pytest.mark.parametrize("block", [2, 60])
@pytest.mark.parametrize("seed", SEEDS)
def test_enumeration(seed, block, monkeypatch):
    monkeypatch.setattr(enumeration, "_MOST_BLOCK", block)
    monkeypatch.setattr(enumeration, "_MOST_LOOPS_A_BAR", 100)
    ledger = Recorder(priced(seed))
    proves = block == 60 and enumeration.applies(ledger.problem)
    ledger.check(enumeration.enumerate_sections(ledger), proves)


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_statics(seed):
    ledger = Recorder(priced(seed, 0) if seed % 2 else Priced(heavy_truss(seed), seed))
    if not determinate.is_determinate(ledger.problem):  # a sloping support was added
        ledger = Recorder(Priced(heavy_truss(seed), seed))
    ledger.check(determinate.look_up(ledger), proves=False)
    ledger.check(determinate.meet_other_limits(ledger, get_backend("highs"), 1e-6), proves=True)


@pytest.mark.parametrize(
    "options", [{"work_limit": 20}, {"method": "milo"}, {"method": "milo", "strengthen": True}]
)
@pytest.mark.parametrize("seed", FEW_SEEDS[: len(FEW_SEEDS) // 2])
def test_whole_runs(seed, options):
    job, channel = channel_for(case := priced(seed), **options)
    run_job(job, channel)
    assert not channel.board.refuted
    assert [channel.cost_to_beat, channel.board.lower_bound] == pytest.approx(
        [case.optimum] * 2, rel=2e-6
    )
    if case.feasible:
        assert channel.board.weight == pytest.approx(case.problem.weight(channel.design))


def test_the_search_alone_nearly_always_finds_the_optimum():
    ratios = []
    for case in (case for case in map(priced, SEEDS) if len(case.feasible) > 1):
        channel = channel_for(case)[1]
        list(first_design(channel))
        kind = PaletteSearch if case.problem.most_kinds else Portfolio
        search = kind(case.problem, get_backend("highs"), np.random.default_rng(0))
        while search.work < 0.3 and channel.cost_to_beat > case.optimum * (1 + 1e-9):
            if (found := search.step(channel.design)) is not None:
                channel.offer(found)
        ratios.append(channel.cost_to_beat / case.optimum)
    assert min(ratios) > 1 - 1e-9
    assert np.mean(np.array(ratios) < 1 + 1e-9) > 0.9


def test_prices_follow_their_sections():
    problem = priced(0).problem
    allowed = problem.stocked & (np.arange(4) >= problem.counts[:, None] // 2)
    fewer, places = problem.restricted(allowed)
    verdict = judge(fewer, fewer.sizes(0 * fewer.counts))
    assert verdict.rank.cost == pytest.approx(problem.group_costs(places[:, 0]).sum())
    assert verdict.weight == pytest.approx(problem.weight(places[:, 0]))


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_a_step_up_the_ladder_is_to_the_cheapest_stronger_section(seed):
    problem = priced(seed).problem
    stronger, _ = ladder(problem, np.arange(problem.group_count))
    for g, k in np.argwhere(problem.stocked):
        costs, capacity = problem.costs[g], problem.compression[np.argmax(problem.group == g)]
        better = np.flatnonzero(capacity > capacity[costs <= costs[k]].max())
        assert stronger[g, k] == min(better, key=costs.__getitem__, default=k)
