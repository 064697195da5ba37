import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from Pynite import FEModel3D

from tests.support import BRACKET, examples, problem_of
from tests.trusses import site_trusses, trusses, with_site_features
from trussdsl.analysis import assembly
from trussdsl.analysis.analyse import analyse, nodal_displacements, reactions
from trussdsl.limits.judge import judge


def largest(problem):
    return analyse(problem, problem.sizes(problem.counts - 1))


def test_bracket_matches_the_closed_form():
    problem = problem_of(BRACKET)
    analysis = largest(problem)
    axial = 200e9 * 30e-4
    assert analysis.forces[:, 0] == pytest.approx([-40e3, 50e3])
    drop = (40e3 * 4 / 3 * 4 + 50e3 * 5 / 3 * 5) / axial
    assert nodal_displacements(problem, analysis)[2, :, 0] == pytest.approx([-160e3 / axial, -drop])
    expected = np.array([[40e3, 0], [-40e3, 30e3], [0, 0]])
    assert reactions(problem, analysis)[:, :, 0] == pytest.approx(expected)
    euler = math.pi * 200e9 * 30e-4**2 / 4 / 4**2
    assert analysis.bar_utilisation[:, 0] == pytest.approx([40e3 / euler, 50e3 / 750e3])
    assert analysis.weight == pytest.approx(8000 * 30e-4 * 9)


@pytest.mark.parametrize(("excess", "feasible"), [(0, True), (5e-10, True), (2e-9, False)])
def test_feasibility_has_a_tolerance_of_one_in_a_billion(excess, feasible):
    problem = problem_of(BRACKET.replace("-30", repr(-30 * (1 + excess))))
    assert judge(problem, problem.sizes(np.array([6, 1]))).feasible is feasible


def test_forces_of_a_very_slender_truss_are_exact():
    problem = problem_of("""
        material steel { E = 2e11, density = 8000, yield = 2e8 }
        catalogue rods { areas = [1e-3] }
        for i in 0..1000 { node L[i] (i, 0) }
        for i in 0..1000 { node U[i] (i, 1) }
        for i in 1..1000 {
          bar L[i - 1] L[i]
          bar U[i - 1] U[i]
          bar U[i - 1] L[i]
          bar L[i] U[i]
        }
        support L[0] pinned
        support U[0] pinned
        scenario tip { load L[1000] (0, -1) }
    """)
    forces = largest(problem).forces.reshape(1000, 4)
    assert forces[:, 0] == pytest.approx(-np.arange(1000, 0, -1), rel=1e-11)
    assert forces[:, 2] == pytest.approx(np.full(1000, math.sqrt(2)), rel=1e-11)


def test_a_truss_that_cannot_move_hands_its_loads_to_the_supports():
    problem = problem_of(BRACKET + "support C pinned")
    analysis = largest(problem)
    assert judge(problem, analysis.sizes).feasible
    assert reactions(problem, analysis)[2, :, 0] == pytest.approx([0, 30e3])


@examples(10)
@given(site_trusses(nodes=6))
def test_both_factorisations_agree_with_the_oracle(truss):
    problem = problem_of(truss.text())
    weight, utilisation, moved = truss.respond(problem.counts - 1)
    for band_entries in (0, 10**6):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(assembly, "_MOST_BAND_ENTRIES", band_entries)
            analysis = largest(problem_of(truss.text()))  # with no ordering yet
        assert analysis.weight == pytest.approx(weight)
        assert pytest.approx(utilisation, abs=1e-9) == analysis.bar_utilisation.T
        assert nodal_displacements(problem, analysis).transpose(2, 0, 1) == pytest.approx(moved)


@examples(6)
@given(trusses(nodes=5), st.integers(0, 1000))
def test_agrees_with_pynite(truss, seed):
    truss = replace(with_site_features(truss, seed), heat=None, slope=None)  # it has neither
    if truss.settlements is not None:  # there, a settlement holds in every combination
        truss = replace(truss, settlements=truss.settlements[[0] * len(truss.loads)])
    frame, dimension = FEModel3D(), truss.positions.shape[1]
    for i, position in enumerate(truss.positions):
        frame.add_node(f"n{i}", *[*position, 0.0][:3])
        frame.def_support(f"n{i}", *[*map(bool, truss.held[i]), True][:3], True, True, True)
    for g, family in enumerate(truss.families):
        frame.add_material(f"m{g}", family.modulus, family.modulus / 2.6, 0.3, family.density)
        frame.add_section(f"c{g}", family.areas[-1], 1e-8, 1e-8, 1e-8)
    for i, (g, a, b) in enumerate(truss.bars):
        frame.add_member(f"b{i}", f"n{a}", f"n{b}", f"m{g}", f"c{g}")
        frame.def_releases(f"b{i}", Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    for h, loads in enumerate(truss.loads):
        frame.add_load_combo(f"s{h}", {f"s{h}": 1.0})
        for (node, axis), load in np.ndenumerate(loads):
            frame.add_node_load(f"n{node}", f"F{'XYZ'[axis]}", load, f"s{h}")
        if h in truss.selfweight:
            frame.add_member_self_weight(f"F{'XYZ'[dimension - 1]}", -9.80665, f"s{h}")
    for axis, shift in enumerate([] if truss.settlements is None else truss.settlements[0, 0]):
        frame.def_node_disp("n0", f"D{'XYZ'[axis]}", shift)
    frame.analyze_linear()

    def by_node(prefix):
        return np.array(
            [
                [[getattr(node, prefix + axis)[s] for s in scenarios] for axis in "XYZ"[:dimension]]
                for node in frame.nodes.values()
            ]
        )

    problem = problem_of(truss.text())
    analysis, scenarios = largest(problem), problem.labels.scenarios
    forces = [
        [-member.axial(member.L() / 2, s) for s in scenarios] for member in frame.members.values()
    ]
    assert analysis.forces == pytest.approx(np.array(forces), abs=1e-4)
    assert nodal_displacements(problem, analysis) == pytest.approx(by_node("D"), abs=1e-11)
    assert reactions(problem, analysis) == pytest.approx(by_node("RxnF"), abs=1e-4)
