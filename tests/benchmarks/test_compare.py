import json

import pytest

from benchmarks import compare
from benchmarks.compare import Run, measure_missing, table


def test_the_table_gives_medians_of_the_runs_that_were_long_enough():
    runs = [
        Run("m", "auto", 0, 60, [(1, 110, 0), (20, 99, 90)]),
        Run("m", "auto", 1, 10, [(2, 104, 52)]),
        Run("m", "auto", 2, 10, [(1, 120, 0), (9, 102, 51)]),
        Run("m", "ns-milo", 0, 60, []),
    ]
    row = table(runs, {"m": 100.0}, [3, 10, 60]).splitlines()[-1]
    assert row == "| m | 100 | 10.00% | 4.00% | -1.00% | none | 50.00% | 9.09% |"


def test_resuming_measures_only_what_is_missing_or_too_short(tmp_path, monkeypatch):
    def measure(path, method, seconds, seed, beside):
        return Run(path.stem, method, seed, seconds, [(1, 7, 0)])

    monkeypatch.setattr(compare, "measure", measure)
    runs = [Run("m", "auto", 0, 60, []), Run("m", "auto", 1, 3, [])]
    wanted = [(tmp_path / "m.truss", "auto", seed) for seed in range(3)]
    measure_missing(wanted, 10, runs, tmp_path / "runs.json")
    saved = json.loads((tmp_path / "runs.json").read_text())
    assert [(run["seed"], run["limit"]) for run in saved] == [(0, 60), (1, 10), (2, 10)]


def test_a_peer_is_shown_at_its_own_limit_with_its_gap():
    runs = [Run("m", "auto", 0, 60, [(1, 100, 90)]), Run("m", "gurobi", 0, 10, [(9, 125, 50)])]
    heading, _, row = table(runs, {"m": 100.0}, [60]).splitlines()
    assert heading.endswith("| gurobi, 10 s | Gap of auto, 60 s | Gap of gurobi, 10 s |")
    assert row == "| m | 100 | 0.00% | 25.00% | 10.00% | 60.00% |"


def test_gurobi_proves_the_textbook_weight(tmp_path):
    pytest.importorskip("gurobipy")
    path = tmp_path / "hanger.truss"
    text = """units m kN kg
material steel { E = 200 GPa, density = 8000 kg/m^3, yield = 100 MPa }
catalogue rods { areas = [1..9] cm^2 }
node A (0, 0)
node B (0, 2)
bar A B
support A x
support B pinned
scenario hoist { load A (0, -45) }
"""
    path.write_text(text)
    assert compare.measure(path, "gurobi", 60, 0).history[-1][1:] == pytest.approx((8.0, 8.0))
