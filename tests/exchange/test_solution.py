import json
import subprocess
import sys
from importlib.util import find_spec

import highspy
import pyscipopt
import pytest

import trussdsl
from tests.backends.licence import read_with_gurobi
from tests.trusses import random_truss
from trussdsl.api.compiling import compile_model
from trussdsl.exchange.solution import read_solution

TRUSS = random_truss(3)
MODEL = trussdsl.parse(TRUSS.text())


def solved_by_highs(program):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(program))
    highs.run()
    return highs


def by_highs(program, solution):
    solved_by_highs(program).writeSolution(str(solution), 0)


def in_highs_pretty_style(program, solution):
    solved_by_highs(program).writeSolution(str(solution), 1)


def in_glpks_table(program, solution):
    solved_by_highs(program).writeSolution(str(solution), 3)


def by_scip(program, solution):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(program))
    scip.optimize()
    scip.writeBestSol(str(solution))


def by_cbc(program, solution):
    if not find_spec("cbcbox"):
        pytest.skip("needs the extra cbc")
    cbc = [sys.executable, "-m", "cbcbox", program, "-solve", "-solution", solution]
    subprocess.run(cbc, check=True, capture_output=True)


def by_gurobi(program, solution):
    gurobi = read_with_gurobi(program)
    gurobi.optimize()
    gurobi.write(str(solution))


def in_gurobis_json(program, solution):
    by_gurobi(program, solution.with_suffix(".json"))
    solution.with_suffix(".json").rename(solution)


def as_plain_pairs(program, solution):
    highs = solved_by_highs(program)
    pairs = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    solution.write_text("".join(f"{name} {value:.16e}\n" for name, value in pairs))


@pytest.fixture
def solved(tmp_path):
    def solve(solver, strengthened=False):
        compile_model(MODEL, tmp_path / "m.mps", strengthened=strengthened)
        solver(tmp_path / "m.mps", tmp_path / "m.sol")
        return tmp_path / "m.sol"

    return solve


SOLVERS = by_highs, by_scip, by_cbc, by_gurobi
STYLES = in_highs_pretty_style, in_glpks_table, in_gurobis_json


@pytest.mark.parametrize(
    ("solver", "strengthened"),
    [*((each, False) for each in (*SOLVERS, *STYLES)), *((each, True) for each in SOLVERS)],
)
def test_the_optimum_comes_back_and_is_not_taken_on_trust(solved, solver, strengthened):
    result = trussdsl.check(MODEL, read_solution(MODEL, solved(solver, strengthened)))
    assert (result.status, result.weight) == ("feasible", pytest.approx(TRUSS.optimum()))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("z(g0,", "z(other,", "no column z\\(other"),
        ("1.0000", "0.5000", "0 or 1"),
        ("z(", "y(", "no section"),
    ],
)
def test_a_solution_that_does_not_fit_is_refused(solved, old, new, cause):
    path = solved(as_plain_pairs)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(trussdsl.InputError, match=cause):
        read_solution(MODEL, path)


def test_json_that_is_cut_short_is_refused(solved):
    path = solved(in_gurobis_json)
    path.write_text(path.read_text()[:-20])
    with pytest.raises(trussdsl.InputError, match="not complete JSON"):
        read_solution(MODEL, path)


def test_the_order_of_json_keys_does_not_matter(solved):
    path = solved(in_gurobis_json)
    design = read_solution(MODEL, path)
    turned = json.loads(path.read_text(), object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    path.write_text(json.dumps(turned, indent=1))
    assert read_solution(MODEL, path) == design
