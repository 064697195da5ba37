import json
import shlex
from dataclasses import replace

import pytest

import trussdsl
from tests.hunt import command
from tests.hunt.cases import RUNS_OF_A_TRUSS, Quarry
from tests.hunt.command import describe, hunt, main
from tests.hunt.judged import Girders
from tests.hunt.kinds import kind_of
from tests.support import run
from tests.trusses import Truss
from trussdsl.results.result import Progress


def finds(kinds, quarries):
    """It stops as soon as it has them all."""
    found = set()
    for quarry in quarries:
        for index in range(RUNS_OF_A_TRUSS):
            if {"auto", "none"} <= (labels := quarry.run(index).labels) and "workers" not in labels:
                found.update(kind for kind, _ in quarry.attempt(index).faults)
            if kinds <= found:
                return True
    return False


def test_a_slice_of_the_hunt_finds_no_fault():
    quarries = [kind_of(number)(0, number) for number in (3, 4, 5, 6, 13, 14, 18, 19, 0, 1)]
    outcomes = [quarry.attempt(index) for quarry in quarries for index in (0, 5, 6)]
    assert [describe(outcome) for outcome in outcomes if outcome.faults] == []
    assert {"optimal", "feasible", "infeasible"} <= {outcome.status for outcome in outcomes}
    assert {"workers", "inline", "provers"} <= {outcome.run.crew for outcome in outcomes}


@pytest.mark.parametrize(
    ("factor", "kinds"),
    [
        (0.3, {"unsafe design"}),
        (2, {"false optimal", "false bound"}),
        (1e4, {"false infeasible"}),
    ],
)
def test_a_solver_that_misreads_the_loads_is_caught(monkeypatch, factor, kinds):
    text = Truss.text
    monkeypatch.setattr(Truss, "text", lambda t, u: text(replace(t, loads=t.loads * factor), u))
    assert finds(kinds, (Quarry(0, number) for number in range(20)))


@pytest.mark.parametrize(
    ("factor", "kinds"), [(0.3, {"unsafe design"}), (2, {"false optimal", "false bound"})]
)
def test_a_girder_that_is_solved_for_other_loads_is_caught(monkeypatch, factor, kinds):
    def misled(number):
        quarry = Girders(0, number)
        other = trussdsl.parse(
            quarry.text, parameters={"P": quarry.girder.parameters["P"] * factor}
        )
        monkeypatch.setattr(trussdsl, "solve", lambda _, **options: solve(other, **options))
        return quarry

    solve = trussdsl.solve
    assert finds(kinds, map(misled, range(20)))


@pytest.mark.parametrize(
    ("planted", "kind"),
    [
        ({"history": (Progress(seconds=0, weight=None, lower_bound=1e30),)}, "false bound"),
        ({"_crashes": ("a worker failed: MemoryError",)}, "crash"),
        ({"notices": ("a bound from highs was wrong and is ignored",)}, "refuted bound"),
        ({"weight": 1e-30}, "wrong weight"),
    ],
)
def test_a_fault_planted_in_results_fails_the_command(monkeypatch, capsys, planted, kind):
    solve = trussdsl.solve
    monkeypatch.setattr(trussdsl, "solve", lambda *a, **k: replace(solve(*a, **k), **planted))
    assert main(["--solves", "50", "--jobs", "1", "--only", "auto", "provers", "none"]) == 1
    assert f"  {kind}: " in capsys.readouterr().out


def test_an_interrupted_hunt_gives_its_counts(monkeypatch, capsys):
    def interrupted(*_):
        yield from hunt(4, 0, only=["provers"])
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "hunt", interrupted)
    assert main([]) == 130
    assert "auto on highs" in capsys.readouterr().out


def test_a_written_case_is_solved_by_its_command(tmp_path):
    quarry = Quarry(0, 21)
    wanted = {"auto", "highs", "start", "none"}
    index = next(i for i in range(1000) if wanted <= quarry.run(i).labels)
    words = shlex.split(quarry.write(index, tmp_path))
    solved = run(*words[1:], "--time-limit", 60, "--gap", 0, "--json")
    record = json.loads(solved.stdout)
    assert record[record["objective"]] == pytest.approx(quarry.optimum / quarry.unit)
