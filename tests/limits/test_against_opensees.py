"""Space trusses in another program, with corotational bars."""

import math

import numpy as np
import pytest

from tests.limits import structures as s

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError):  # the second, if a system library is missing
    pytest.skip("needs OpenSeesPy, with BLAS and LAPACK", allow_module_level=True)

TRUSSES = {
    "dome": (s.DOME, {"dome": 9}),
    "tower": (s.TOWER, {"legs": 8, "lacing": 2}),
    "pony": (s.PONY, {"chords": 10, "frames": 4}),
}


def build(problem, element):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    held = (abs(problem.basis).sum(axis=1) == 0).reshape(-1, 3).astype(int).tolist()
    for node, position in enumerate(problem.positions.tolist()):
        ops.node(node, *position)
        ops.fix(node, *held[node])
    ops.uniaxialMaterial("Elastic", 1, s.E)
    areas = problem.sizes(problem.counts - 1).area.tolist()
    for bar, (ends, area) in enumerate(zip(problem.ends.tolist(), areas, strict=True)):
        ops.element(element, bar, *ends, area, 1, "-rho", s.DENSITY * area, "-cMass", 1)


def giving_way(problem):
    """Raises the load until the tangent stiffness is lost, in ever smaller steps."""
    build(problem, "corotTruss")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, load in enumerate(problem.nodal_loads[:, 0].reshape(-1, 3).tolist()):
        ops.load(node, *load)
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 8)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", step := 0.005)
    ops.analysis("Static")
    while step > 1e-4:
        reached = ops.getTime()
        if ops.analyze(1):
            ops.integrator("LoadControl", step := step / 2)
            continue
        tangent = np.reshape(ops.printA("-ret"), (problem.freedom_count, -1))
        if np.linalg.eigvalsh(tangent)[0] <= 0:
            return reached + step / 2
    return reached


@pytest.mark.parametrize("truss", TRUSSES)
def test_stability_factors_agree(truss):
    structure, areas = TRUSSES[truss]
    expected = giving_way(s.problem(structure, **areas))
    assert s.check(structure, **areas).stability["uls"] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("truss", TRUSSES)
def test_frequencies_agree(truss):
    structure, areas = TRUSSES[truss]
    arguments = structure, "limit frequency 5 >= 1 Hz\nmass from main / 10"
    problem = s.problem(*arguments, **areas)
    build(problem, "Truss")
    for node, load in enumerate(problem.nodal_loads[2::3, 0].tolist()):
        ops.mass(node, *[-load / 10 / 9.80665] * 3)
    expected = np.sqrt(ops.eigen("-fullGenLapack", 5)) / (2 * math.pi)
    assert s.check(*arguments, **areas).frequencies[:5] == pytest.approx(expected, rel=1e-4)
