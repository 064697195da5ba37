"""The theorems, and the laws under them, on random trusses."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import trussdsl
from tests.support import examples, problem_of
from tests.trusses import UNITS, trusses
from trussdsl.analysis.analyse import analyse, nodal_displacements, reactions
from trussdsl.limits.judge import judge

seeds = st.integers(0, 2**32)


def analysed(truss, units="m N kg"):
    problem = problem_of(truss.text(units))
    return problem, analyse(problem, problem.sizes(problem.counts - 1))


def judged(truss, units="m N kg"):
    problem = problem_of(truss.text(units))
    return judge(problem, problem.sizes(problem.counts - 1))


def scaled(truss, alpha, **changes):
    """Round bars of alpha times the area."""
    families = [
        replace(f, areas=tuple(alpha * a for a in f.areas), inertias=None, **changes)
        for f in truss.families
    ]
    return replace(truss, families=tuple(families))


def at_its_limit(truss):
    return replace(truss, loads=truss.loads / judged(truss).utilisation)


def with_combination(truss, seed):
    """All scenarios get the same limits, and a convex combination of them is added."""
    shares = np.random.default_rng(seed).dirichlet(np.ones(len(truss.loads)))
    same = replace(truss, limits=truss.limits[[0] * len(shares)])
    loads = np.concatenate([truss.loads, np.tensordot(shares, truss.loads, 1)[None]])
    return same, replace(truss, loads=loads, limits=truss.limits[[0] * len(loads)]), shares


@examples(12)
@given(trusses(nodes=6), st.floats(1, 10))
def test_scaling_up_keeps_feasibility_and_divides_stress_and_displacement(truss, alpha):
    truss = at_its_limit(scaled(truss, 1.0))
    before, after = analysed(truss)[1], analysed(scaled(truss, alpha))[1]
    assert judged(truss).feasible and judged(scaled(truss, alpha)).feasible
    stress, new_stress = (a.forces / a.sizes.area[:, None] for a in (before, after))
    assert new_stress == pytest.approx(stress / alpha, abs=1e-2)
    assert after.displacements == pytest.approx(before.displacements / alpha, abs=1e-12)


@examples(12)
@given(trusses(nodes=6), st.floats(1, 10))
def test_buckling_utilisation_of_round_bars_falls_with_the_square(truss, alpha):
    only_buckling = {"buckling": True, "tension": 1e20, "compression": 1e20}
    before, after = (analysed(scaled(truss, a, **only_buckling))[1] for a in (1.0, alpha))
    assert after.bar_utilisation == pytest.approx(before.bar_utilisation / alpha**2, abs=1e-9)


@examples(12)
@given(trusses(nodes=6), st.floats(0.1, 0.999))
def test_scaling_down_breaks_a_design_at_its_limit(truss, alpha):
    assert not judged(scaled(at_its_limit(scaled(truss, 1.0)), alpha)).feasible


@examples(12)
@given(trusses(nodes=6), seeds)
def test_a_convex_combination_is_borne_and_superposes(truss, seed):
    same, more, shares = with_combination(truss, seed)
    more = replace(more, loads=more.loads / judged(same).utilisation)
    analysis = analysed(more)[1]
    assert judged(more).feasible
    assert analysis.forces[:, -1] == pytest.approx(analysis.forces[:, :-1] @ shares, abs=1e-5)
    moved = analysis.displacements
    assert moved[:, -1] == pytest.approx(moved[:, :-1] @ shares, abs=1e-12)


@examples(12)
@given(trusses(nodes=6), st.floats(1.001, 3))
def test_a_load_outside_the_hull_can_break_it(truss, factor):
    truss = at_its_limit(truss)
    assert not judged(replace(truss, loads=factor * truss.loads)).feasible


@examples(8)
@given(trusses(), seeds)
def test_a_convex_combination_leaves_the_discrete_optimum(truss, seed):
    same, more, _ = with_combination(truss, seed)
    model, optimum = trussdsl.parse(more.text()), same.optimum()
    for prune in (False, True):
        result = trussdsl.solve(model, method="milo", prune=prune)
        assert result.weight == (optimum and pytest.approx(optimum))
        assert bool(result.pruned) == prune
        assert all(len(bar.forces) == len(more.loads) for bar in result.bars)


@examples(4)
@given(trusses(nodes=2, groups=3, redundants=1, scenarios=2), seeds)
def test_a_convex_combination_leaves_the_continuous_optimum(truss, seed):
    options = {"method": "nlp", "backend": "scip", "gap": 1e-3, "prune": False}
    same, more, _ = with_combination(truss, seed)
    first, second = (trussdsl.solve(trussdsl.parse(t.text()), **options) for t in (same, more))
    assert second.weight == (first.weight and pytest.approx(first.weight, rel=2e-3))


@examples(12)
@given(trusses(nodes=6))
def test_every_node_is_in_equilibrium(truss):
    problem, analysis = analysed(truss)
    held = reactions(problem, analysis).transpose(2, 0, 1)
    assert held[:, ~truss.held] == pytest.approx(0, abs=1e-6)
    from_bars = (analysis.forces.T @ truss.geometry()[1]).reshape(truss.loads.shape)
    assert from_bars == pytest.approx(truss.loads + held, abs=1e-5)


@examples(12)
@given(trusses(nodes=6), seeds)
def test_rotation_changes_no_force(truss, seed):
    dimension = truss.positions.shape[1]
    assume((truss.held.any(axis=1) == truss.held.all(axis=1)).all())
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(dimension, dimension)))[0]
    turned = replace(truss, positions=truss.positions @ turn, loads=truss.loads @ turn)
    before, after = analysed(truss), analysed(turned)
    assert after[1].forces == pytest.approx(before[1].forces, abs=1e-5)
    moved, turned_moved = (
        nodal_displacements(*pair).transpose(2, 0, 1) for pair in (before, after)
    )
    assert turned_moved == pytest.approx(moved @ turn, abs=1e-12)


@examples(12)
@given(trusses(nodes=6), seeds)
def test_renumbering_changes_no_force(truss, seed):
    order = np.random.default_rng(seed).permutation(len(truss.positions))
    new = np.argsort(order)
    families = [
        replace(f, bars=[(new[b], new[a]) for a, b in f.bars[::-1]]) for f in truss.families
    ]
    renumbered = replace(
        truss,
        positions=truss.positions[order],
        held=truss.held[order],
        families=tuple(families[::-1]),
        loads=truss.loads[:, order],
        limits=truss.limits[:, order],
    )
    before, after = analysed(truss)[1], analysed(renumbered)[1]
    assert after.forces[::-1] == pytest.approx(before.forces, abs=1e-5)
    assert judged(renumbered).utilisation == pytest.approx(judged(truss).utilisation)


@examples(12)
@given(trusses(nodes=6), st.sampled_from(list(UNITS)))
def test_units_change_nothing(truss, units):
    before, after = analysed(truss)[1], analysed(truss, units)[1]
    assert after.bar_utilisation == pytest.approx(before.bar_utilisation, abs=1e-9)
    before, after = judged(truss), judged(truss, units)
    assert (after.weight, after.utilisation) == pytest.approx((before.weight, before.utilisation))
