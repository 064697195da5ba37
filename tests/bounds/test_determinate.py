"""Determinate trusses whose own weight is much of their load, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest

from tests.bounds.test_soundness import Recorder
from tests.trusses import random_truss
from trussdsl.analysis.sensitivity import weight_forces, weight_influence
from trussdsl.backends.registry import get_backend
from trussdsl.bounds import determinate, determinate_rows, force_ranges, solver_work
from trussdsl.bounds.determinate_rows import ROW_SCALE, Limit, tangent_row


def heavy_truss(seed, groups=4, sections=4):
    """Its displacement limits are a little above what its largest sections give."""
    truss = random_truss(seed, 2, 3, 0, groups, sections, 1)
    truss, largest = replace(truss, selfweight=(0,)), [len(f.areas) - 1 for f in truss.families]
    heavier = float(0.3 / replace(truss, loads=0 * truss.loads).respond(largest)[1].max())
    families = tuple(replace(f, density=f.density * heavier) for f in truss.families)
    truss = replace(truss, families=families, loads=0.2 * truss.loads)
    limit = 1.05 * np.abs(truss.respond(largest)[2]).max()
    return replace(truss, limits=np.full(truss.loads.shape, limit))


def prove(ledger):
    return determinate.meet_other_limits(ledger, get_backend("highs"), 1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_tangent_row_is_exact_at_its_design_and_never_above_the_displacement(seed):
    truss = heavy_truss(seed, sections=3)
    problem = Recorder(truss).problem
    designs = np.array(list(truss.designs()))
    gauge, sign, at = len(problem.gauged) - 1, (-1.0) ** seed, len(designs) // 2
    areas = problem.group_areas(designs[at])
    row = tangent_row(problem, weight_forces(problem), Limit(gauge, 0, sign), areas)
    claimed = 1 + (row.table[np.arange(len(areas)), designs].sum(axis=1) - row.limit) / ROW_SCALE
    moved = np.array([truss.respond(d)[2].ravel()[problem.gauged[gauge]] for d in designs])
    true = sign * moved / problem.limits[gauge, 0]
    assert (claimed <= true).all()
    assert claimed[at] == pytest.approx(true[at], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_heavy_trusses_are_proven(seed):
    ledger = Recorder(heavy_truss(seed))
    ledger.check(prove(ledger), proves=True)


def test_designs_that_their_own_weight_fails_are_not_refused_one_by_one():
    ledger = Recorder(heavy_truss(2, groups=6, sections=7))
    for step, _ in enumerate(prove(ledger)):
        assert step < 60
    assert ledger.highest == pytest.approx(ledger.weight, rel=2e-6)


@pytest.mark.parametrize("seed", range(2))
def test_the_short_cuts_for_huge_trusses_stay_sound(seed, monkeypatch):
    monkeypatch.setattr(determinate, "_QUICK", 0)
    monkeypatch.setattr(force_ranges, "_CHUNK", 1)
    monkeypatch.setattr(determinate_rows, "_MOST_ENTRIES", 12)
    ledger = Recorder(heavy_truss(seed, sections=3))
    assert determinate.is_determinate(ledger.problem)
    ledger.check(prove(ledger), proves=True)


def test_some_bars_share_of_the_weight_is_found_without_the_others():
    problem, bars = Recorder(heavy_truss(0)).problem, np.array([4, 0, 4])
    assert weight_influence(problem, bars) == pytest.approx(weight_forces(problem)[bars], abs=1e-3)


def test_every_program_is_counted_and_by_its_entries(monkeypatch):
    entries, solve = [], determinate.solve_confirmed

    def noted(backend, program, options):
        entries.append(program.matrix.nnz)
        return solve(backend, program, options)

    monkeypatch.setattr(determinate, "solve_confirmed", noted)
    monkeypatch.setattr(solver_work, "_AN_ENTRY", 1000.0)
    counted = sum(sum(prove(Recorder(heavy_truss(seed)))) for seed in range(3))
    assert entries
    assert counted == pytest.approx(1000 * sum(entries), abs=10)
