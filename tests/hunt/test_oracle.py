from dataclasses import replace

import numpy as np
import pytest

from tests.hunt import oracle
from tests.hunt.features import design_code
from tests.trusses import Family, Truss, random_truss, with_site_features


@pytest.mark.parametrize("seed", range(24))
def test_the_force_method_agrees_with_the_stiffness_method(seed):
    truss = random_truss(seed, dimension=2 + seed % 2, redundants=seed % 4, groups=3)
    truss = with_site_features(truss, seed)
    if seed % 3 == 0:
        truss = design_code(truss, np.random.default_rng(seed))
    batch = oracle.every_design(truss)
    moved = np.array([truss.respond(design)[2] for design in truss.designs()])
    assert batch.displacements == pytest.approx(moved, abs=1e-9 * np.abs(moved).max())
    assert oracle.optimum(truss) == pytest.approx(truss.optimum() or np.inf)


@pytest.mark.parametrize("ratio", [1e8, 1e16, 1e24])
def test_forces_in_a_rigid_braced_panel_do_not_depend_on_how_rigid_it_is(ratio):
    """Three bars hold the panel determinately, so its forces are the same at any modulus."""
    positions = np.array([[0, 0], [0.1, 2], [1.3, 0.2], [1.1, 1.9], [3, 0.1], [2.9, 2.3]])
    held = np.arange(12).reshape(6, 2) < 4
    loads = 1e4 * np.random.default_rng(0).normal(size=(1, 6, 2))
    soft = Family(((0, 2), (1, 3), (0, 3)), 2e11, 1, 1, 1, (1e-3,), None, False, 1)
    panel = replace(soft, bars=((2, 3), (2, 4), (2, 5), (3, 4), (3, 5), (4, 5)))
    plain = Truss(positions, held, (soft, panel), loads, np.inf * loads)
    rigid = replace(plain, families=(soft, replace(panel, modulus=2e11 * ratio)))
    forces = np.abs(oracle.every_design(rigid).forces[0])
    assert forces == pytest.approx(plain.respond([0, 0])[1] * 1e-3, rel=1e-10)
