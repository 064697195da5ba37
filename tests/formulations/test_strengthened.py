"""Equilibrium alone gives an overhang's forces, so strengthening narrows them to a point."""

import itertools
import subprocess
import sys
from importlib.util import find_spec

import highspy
import numpy as np
import pytest

import trussdsl
from tests.support import BACKENDS
from tests.trusses import Family, Truss
from trussdsl.api.compiling import compile_model

AREAS = tuple(np.geomspace(4.7722326453874954e-05, 0.0016930131956657388, 5).tolist())
BARS = (0, 2), (1, 3), (2, 3), (0, 3), (1, 2), (2, 4), (3, 4)
LOADS = np.array([[(0, 0)] * 4 + [(-7e3, -24e3)]])
BAY = Truss(
    positions=np.array([(0, 0), (0, 1.2), (1.43, -0.06), (1.59, 0.88), (2.73, 0.87)]),
    held=np.array([(True, True)] * 2 + [(False, False)] * 3),
    families=tuple(
        Family((bar,), 69e9, 2700.0, 170e6, 140e6, AREAS, None, True, 1.0) for bar in BARS
    ),
    loads=LOADS,
    limits=np.full(LOADS.shape, np.inf),
)
MODEL = trussdsl.parse(BAY.text())


@pytest.fixture(scope="module")
def optimum():
    """The overhang's two sections change no force, so they are enumerated apart."""

    def lightest(designs):
        judged = ((*BAY.judge(design), design) for design in designs)
        return min((weight, design) for weight, use, design in judged if use <= 1)

    _, design = lightest((*bay, 4, 4) for bay in itertools.product(range(5), repeat=5))
    return lightest((*design[:5], *tip) for tip in itertools.product(range(5), repeat=2))[0]


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_method_finds_the_optimum(backend, optimum):
    result = trussdsl.solve(MODEL, method="milo", backend=backend, strengthen=True)
    assert (result.status, result.weight) == ("optimal", pytest.approx(optimum))
    assert max(moment.lower_bound or 0 for moment in result.history) <= optimum * (1 + 1e-9)


def test_the_file_does_not_mislead_highs_with_its_defaults(tmp_path, optimum):
    compile_model(MODEL, tmp_path / "bay.mps", strengthened=True)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "bay.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum)


@pytest.mark.skipif(not find_spec("cbcbox"), reason="needs the extra cbc")
def test_the_file_does_not_mislead_cbc_with_its_defaults(tmp_path, optimum):
    compile_model(MODEL, tmp_path / "bay.mps", strengthened=True)
    command = [sys.executable, "-m", "cbcbox", "bay.mps", "-solve", "-solution", "bay.sol"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    status, *_, value = (tmp_path / "bay.sol").read_text().splitlines()[0].split()
    assert (status, float(value)) == ("Optimal", pytest.approx(optimum))
