"""The sparse factorisation of wide trusses, against dense linear algebra."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import trussdsl
from trussdsl.analysis import assembly, dissection
from trussdsl.analysis.frame import tangent_blocks
from trussdsl.analysis.fronts import Fronts
from trussdsl.analysis.stiffness import factorise
from trussdsl.problem.build import build_problem

GRID = Path(__file__).parents[2] / "benchmarks" / "grid.truss"


def graph(kind, rng):
    """Positions and pairs of nodes."""
    positions = rng.random((150, 3 if kind == "space" else 2))
    apart = np.linalg.norm(positions[:, None] - positions, axis=2)
    pairs = np.argwhere(np.triu(apart < (0.25 if kind == "space" else 0.12), 1))
    if kind == "hubs":
        pairs = np.vstack([pairs, [(hub, node) for hub in (0, 1) for node in range(2, 150)]])
    elif kind == "tangle":
        positions = rng.permutation(positions)
    elif kind == "one point":
        positions = 0 * positions
    elif kind == "complete":
        pairs = np.argwhere(np.triu(apart > 0))
    elif kind == "apart":
        pairs = pairs[:0]
    return positions, pairs


def fronts_and_matrix(positions, pairs, rng):
    count = len(positions)
    piece, parents, _ = dissection.dissect(positions, pairs, np.arange(count, dtype=float))
    half = sparse.csr_array((rng.normal(size=len(pairs)), pairs.T), shape=(count, count))
    order = np.argsort(piece)
    matrix = (half + half.T + sparse.eye_array(count, format="csr"))[order][:, order]
    return Fronts(matrix, np.bincount(piece, minlength=len(parents)), parents), matrix


@pytest.mark.parametrize(
    "kind", ["plane", "space", "hubs", "tangle", "one point", "complete", "apart"]
)
@pytest.mark.parametrize("most_uncut", [1, 32])
def test_it_solves_and_turns_definite_at_the_least_eigenvalue(kind, most_uncut, monkeypatch):
    monkeypatch.setattr(dissection, "_MOST_UNCUT", most_uncut)
    rng = np.random.default_rng(0)
    fronts, matrix = fronts_and_matrix(*graph(kind, rng), rng)
    least, one = np.linalg.eigvalsh(matrix.toarray())[0], sparse.eye_array(150)
    assert fronts.is_definite(matrix - (least - 1e-9) * one)
    assert not fronts.is_definite(matrix - (least + 1e-9) * one)
    assert fronts.factorise(matrix - (least + 1e-9) * one) is None
    matrix = matrix - (least - 1) * one
    solve = fronts.factorise(matrix).solve
    for loads in (rng.normal(size=150), rng.normal(size=(150, 3)), np.zeros((150, 0))):
        assert solve(loads) == pytest.approx(np.linalg.solve(matrix.toarray(), loads))


def test_what_is_not_a_number_is_not_definite():
    rng = np.random.default_rng(0)
    fronts, matrix = fronts_and_matrix(*graph("space", rng), rng)
    matrix = sparse.csr_array(matrix + 100 * sparse.eye_array(150))
    assert fronts.is_definite(matrix)
    for entry in rng.choice(sparse.triu(matrix).nnz, 20):
        half = sparse.triu(matrix, format="csr")
        half.data[entry] = np.nan
        assert not fronts.is_definite(half + sparse.triu(half, 1).T)


def test_a_grid_on_springs_and_slopes_is_as_stiff_and_buckles_as_dense_matrices_say(monkeypatch):
    monkeypatch.setattr(assembly, "_MOST_BAND_ENTRIES", 0)
    supports = "support B[1, 1] z spring 500\nsupport B[3, 4] normal (1, 2, 3)\n"
    problem = build_problem(trussdsl.parse(GRID.read_text() + supports, parameters={"n": 7}))
    rng = np.random.default_rng(0)
    area = rng.uniform(1e-4, 1e-2, problem.bar_count)
    stretch = problem.elastic[0].toarray()
    stiffness = stretch.T @ (problem.stiffnesses(area)[:, None] * stretch)
    moved = factorise(problem, area)(problem.loads)
    assert moved == pytest.approx(np.linalg.solve(stiffness, problem.loads))

    relative = problem.relative.toarray()
    turning = relative.T @ relative - stretch[:-1].T @ stretch[:-1]
    critical = 1 / np.linalg.eigvals(np.linalg.solve(stiffness, turning)).real.max()
    for share in (0.9999, 1.0001):
        pressed = np.full(problem.bar_count, -share * critical)
        blocks = tangent_blocks(problem.stiffness * area, problem.directions, pressed)
        assert assembly.assembly_of(problem, turning=True).is_definite(blocks) == (share < 1)


def test_factors_are_reused_only_for_the_same_truss_and_stiffnesses():
    problem = build_problem(trussdsl.load(GRID, parameters={"n": 7}))
    area = problem.areas[:, -1]
    solve = factorise(problem, area)
    assert factorise(problem.with_scenarios(np.array([0])), area.copy()) is solve
    moved = solve(problem.loads)
    for other, areas in (
        (problem, 4 * area),
        (replace(problem, stiffness=4 * problem.stiffness), area),
        (replace(problem, incidence=2 * problem.incidence), area),
    ):
        assert factorise(other, areas)(problem.loads) == pytest.approx(moved / 4)
