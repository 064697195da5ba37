from dataclasses import replace

import numpy as np
import pytest

import trussdsl
from tests.support import THOROUGH, problem_of, sample_problem
from tests.trusses import random_truss
from trussdsl.backends.registry import get_backend
from trussdsl.methods.start import first_design
from trussdsl.runtime.channel import Channel, Job, Settings
from trussdsl.search.capped import mend_capped
from trussdsl.search.palette import PaletteSearch

# A girder with crossed diagonals: 121 bars, each sized on its own.
GIRDER = """
units m kN kg
let depth = 2.5
material = S355
code = en1993
catalogue round { from = "EN10210 CHS" }
catalogue square { from = "EN10210 SHS" }
catalogue = round
for i in 0..24 {
  node L[i] (2 * i, 0)
  node U[i] (2 * i, depth)
  bar L[i] U[i]
}
for i in 1..24 {
  bar L[i - 1] U[i]
  bar U[i - 1] L[i]
}
bars {
  catalogue = CHORDS
  for i in 1..24 {
    bar L[i - 1] L[i]
    bar U[i - 1] U[i]
  }
}
support L[0] pinned
support L[24] y
scenario down { for i in 0..24 { load U[i] (0, -12) } }
"""
ROUND, MIXED = GIRDER.replace("CHORDS", "round"), GIRDER.replace("CHORDS", "square")
STIFF = ROUND + "limit displacement y <= 70 mm\n"


def first(problem, start=None):
    scenarios = np.arange(problem.scenario_count)
    channel = Channel(Job(problem, scenarios, Settings("", start=start), [], 0.0), lambda _: None)
    list(first_design(channel))
    return channel


@pytest.mark.parametrize("text", [ROUND, MIXED, STIFF], ids=["round", "mixed", "stiff"])
def test_the_first_design_is_near_the_uncapped_weight(text):
    problem = problem_of(text)
    capped = first(replace(problem, most_kinds=6))
    assert capped.cost_to_beat < 1.2 * first(problem).cost_to_beat


@pytest.mark.parametrize("name", ["ten_bar", "twenty_five_bar", "seventy_two_bar", "mast"])
def test_one_section_for_all_is_the_smallest_that_serves(name):
    problem = replace(sample_problem(name), most_kinds=1)
    channel, judge = first(problem), first(problem)
    uniform = [np.full(problem.group_count, k) for k in range(problem.counts.min())]
    assert channel.cost_to_beat == pytest.approx(problem.weight(next(filter(judge.offer, uniform))))


def test_first_designs_are_near_the_enumerated_optimum():
    ratios = []
    for seed in range(30 if THOROUGH else 15):
        truss = random_truss(seed, nodes=2, redundants=seed % 3, groups=4, sections=4)
        stock = max(truss.families, key=lambda family: len(family.areas))
        families = [replace(f, areas=stock.areas, inertias=stock.inertias) for f in truss.families]
        truss = replace(truss, families=tuple(families), most_sections=2)
        largest = [len(stock.areas) - 1] * len(families)
        truss = replace(truss, loads=0.7 * truss.loads / truss.judge(largest)[1])
        weight, utilisation = truss.judge(first(problem_of(truss.text())).design)
        assert utilisation <= 1 + 1e-9
        ratios.append(weight / truss.optimum())
    assert np.median(ratios) == pytest.approx(1)
    assert np.mean(ratios) < 1.05


def test_a_start_with_too_many_sections_is_brought_within_the_cap():
    problem = problem_of(ROUND)
    uncapped = first(problem)
    *_, (_, verdict) = mend_capped(replace(problem, most_kinds=6), uncapped.design)
    assert verdict.feasible
    assert verdict.weight < 1.2 * uncapped.cost_to_beat


def test_two_catalogues_with_nothing_in_common_cannot_share_one_section():
    assert first(replace(problem_of(MIXED), most_kinds=1)).incumbent is None


def test_the_search_improves_in_short_steps():
    problem = replace(problem_of(ROUND), most_kinds=4)
    channel = first(problem)
    search = PaletteSearch(problem, get_backend("highs"), np.random.default_rng(0))
    design, steps = problem.counts - 1, 0
    while search.work < 0.5:
        found = search.step(design)
        design, steps = design if found is None else found, steps + 1
    assert steps > 40
    assert channel.offer(design)
    assert problem.weight(design) < 1.03 * channel.cost_to_beat


def test_very_short_runs_rank_variants_rightly():
    def weight(depth):
        model = trussdsl.parse(ROUND + "limit sections <= 5", parameters={"depth": depth})
        return trussdsl.solve(model, work_limit=0.05).weight

    assert weight(3) < 0.8 * weight(1)  # the chords' forces fall to a third
