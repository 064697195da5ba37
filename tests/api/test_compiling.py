from functools import cache

import highspy
import pyscipopt
import pytest

import trussdsl
from tests.support import THOROUGH
from tests.trusses import UNITS, random_truss
from trussdsl.api.compiling import compile_model


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if optimal else None


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal() if scip.getStatus() == "optimal" else None


@cache
def solved_truss(seed):
    """In space, a stock solver takes seconds on a truss of the usual size."""
    size = {"nodes": 2, "redundants": 1, "groups": 3} if seed % 2 and not THOROUGH else {}
    truss = random_truss(seed, dimension=2 + seed % 2, **size)
    return truss, truss.optimum()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("ending", "solver"),
    [(".mps", by_highs), (".lp", by_highs), (".mps", by_scip), (".lp", by_scip), (".cip", by_scip)],
)
def test_stock_solvers_find_the_enumerated_optimum(tmp_path, seed, ending, solver):
    (truss, optimum), path = solved_truss(seed), tmp_path / f"model{ending}"
    compile_model(trussdsl.parse(truss.text("in lbf lb")), path)
    assert solver(path) == (optimum and pytest.approx(optimum / UNITS["in lbf lb"][2]))
