import csv
import json
import os
import signal
import subprocess
import time
from concurrent.futures import Future

import pytest

import trussdsl
from tests.pictures.subjects import RAFTERS, SPRING
from tests.support import BRACKET, SAMPLES, command
from trussdsl.cli.main import main
from trussdsl.runtime.messages import Compiling, Notice
from trussdsl.studies import executors
from trussdsl.studies.sweep import Sweep
from trussdsl.studies.values import variants

TEXT = "let hung = 30\nlet reach = 4\n" + BRACKET.replace("-30", "-hung").replace("(4,", "(reach,")
OPTIONS = {"method": "auto", "backend": None, "time_limit": None, "gap": 1e-6, "seed": 0}
OPTIONS |= {"prune": True, "strengthen": False, "work_limit": 0.5}
ROOFS = [("span", "15,21"), ("panels", "8,10"), ("eaves", "0.8,1.2")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.truss").write_text(TEXT)
    return tmp_path


def swept(capsys, *flags):
    status = main(["sweep", "m.truss", "-o", "study.csv", "--json", *flags])
    return status, json.loads(capsys.readouterr().out)


def table(path):
    """Without the times."""
    rows = csv.DictReader(path.read_text().splitlines())
    return [{key: cell for key, cell in row.items() if key != "seconds"} for row in rows]


def test_every_variant_is_a_row_with_its_reason_and_design(folder, capsys):
    status, shown = swept(capsys, "--set", "hung=30,90,-(1/0)", "--set", "reach=4,0")
    rows = table(folder / "study.csv")
    assert [row["status"] for row in rows] == ["optimal", "invalid", "infeasible", *["invalid"] * 3]
    assert "no length" in rows[1]["reason"]
    assert "bar strut, buckling" in rows[2]["reason"]
    assert rows[4]["hung"] == "'-(1/0)"  # text, not a formula
    assert (status, shown["best"]["parameters"]) == (0, {"hung": "30", "reach": "4"})
    checked = trussdsl.check(trussdsl.parse(TEXT), folder / rows[0]["design"])
    assert checked.weight == float(rows[0]["weight"]) == pytest.approx(75.2)


def test_it_resumes_unless_the_model_or_the_flags_have_changed(folder, capsys):
    swept(capsys, "--set", "hung=10,20")
    (folder / "m.truss").write_text("# a remark\n" + TEXT)
    assert swept(capsys, "--set", "hung=10,20,30")[1]["notices"] == [
        "2 variant(s) taken from an earlier run"
    ]
    assert (
        "3 variant(s) solved again"
        in swept(capsys, "--set", "hung=10,20,30", "--gap", "0.1")[1]["notices"][0]
    )
    (folder / "m.truss").write_text(TEXT.replace("8000", "4000"))
    _, shown = swept(capsys, "--set", "hung=30", "--gap", "0.1")
    assert shown["best"]["weight"] == pytest.approx(37.6)


def test_a_saved_design_that_does_not_stand_is_solved_again(folder, capsys):
    text = "let snow_load = 30\n" + RAFTERS.replace("-30", "-snow_load").replace(
        "[20]", "[20, 200]"
    )
    (folder / "m.truss").write_text(text)
    (row,) = swept(capsys, "--set", "snow_load=30")[1]["rows"]
    # What a version without the check of stability kept under this fingerprint.
    old = trussdsl.solve(trussdsl.parse(text + "stability = none"), jobs=1)
    assert (old.status, old.weight) == ("optimal", pytest.approx(row["weight"] / 10))
    file = folder / row["design"]
    file.write_text(json.dumps(json.loads(file.read_text()) | old.to_dict()))
    shown = swept(capsys, "--set", "snow_load=30")[1]
    assert shown["best"]["weight"] == row["weight"]
    assert "the saved design fails the check now" in shown["notices"][0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (RAFTERS.replace("-30", "-amount"), "stability of the whole under snow"),
        (SPRING.replace("5 Hz", "amount * 1 Hz"), "frequency 1"),
    ],
)
def test_limits_of_the_whole_truss_give_reasons_and_work_with_seeds(folder, capsys, text, reason):
    (folder / "m.truss").write_text("let amount = 1\n" + text)
    for _ in ("solved", "resumed"):
        _, shown = swept(capsys, "--set", "amount=1,30")
        assert [row["status"] for row in shown["rows"]] == ["optimal", "infeasible"]
        assert reason in shown["rows"][1]["reason"]
    assert "2 variant(s) taken" in shown["notices"][0]
    assert main(["solve", "m.truss", "--seeds", "2", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["stability"] or result["frequencies"]


def test_a_slip_that_spoils_every_variant_is_bad_input(folder, capsys):
    status, shown = swept(capsys, "--set", "hang=1,2")
    assert (status, "hung" in shown["errors"][0]["hint"]) == (2, True)
    assert not (folder / "study.csv").exists()


def test_a_crash_is_a_row_and_is_tried_again_on_resuming(folder, capsys, monkeypatch):
    def crashing(model, **options):
        if model.nodes[2].position[0] == 3:
            raise executors.Crashed("gone")
        return trussdsl.solve(model, **options)

    with monkeypatch.context() as patch:
        patch.setattr(executors, "solve", crashing)
        rows = swept(capsys, "--set", "reach=3,4")[1]["rows"]
    assert [(row["status"], row["reason"]) for row in rows] == [
        ("crashed", "gone"),
        ("optimal", ""),
    ]
    assert {row["status"] for row in swept(capsys, "--set", "reach=3,4")[1]["rows"]} == {"optimal"}


def test_the_chart(folder, capsys):
    pytest.importorskip("matplotlib")
    swept(capsys, "--set", "hung=10,20", "--set", "reach=3,4", "--plot", "chart.svg")
    assert "reach = 3" in (folder / "chart.svg").read_text()


def roofs(folder, name, scheduler=None, midway=lambda: None):
    (folder / name).mkdir(exist_ok=True)
    path = folder / name / "study.csv"
    sweep = Sweep(str(SAMPLES / "roof.truss"), variants(ROOFS), OPTIONS, path)
    for done in sweep.run(2, scheduler):
        if done == 2:
            midway()
    return table(path)


def test_a_killed_sweep_resumes_to_the_same_table(folder):
    (folder / "killed").mkdir()
    flags = [word for name, values in ROOFS for word in ("--set", f"{name}={values}")]
    flags += ["--work-limit", "0.5", "--jobs", "1", "-o", "killed/study.csv"]
    with subprocess.Popen(command("sweep", SAMPLES / "roof.truss", *flags)) as process:
        while process.poll() is None and len(list(folder.glob("killed/*/*.json"))) < 2:
            time.sleep(0.002)
        process.kill()
    kept = {path: path.stat().st_mtime_ns for path in folder.glob("killed/*/*.json")}
    assert len(kept) >= 2
    assert roofs(folder, "killed") == roofs(folder, "whole")
    assert kept == {path: path.stat().st_mtime_ns for path in kept}


def test_a_cluster_that_loses_a_worker_gives_the_same_table(folder, cluster):
    def kill():
        os.kill(cluster.workers[0].pid, signal.SIGKILL)

    assert roofs(folder, "cluster", cluster.scheduler_address, kill) == roofs(folder, "local")


def test_many_seeds_give_the_best_of_them_here_and_on_a_cluster(cluster, capsys):
    path = SAMPLES / "seventy_two_bar.truss"
    singles = [trussdsl.solve(trussdsl.load(path), work_limit=0.08, seed=s) for s in (4, 5, 6)]
    for place in ([], ["--scheduler", cluster.scheduler_address]):
        flags = ["--work-limit", "0.08", "--seed", "4", "--seeds", "3", "--json", *place]
        assert main(["solve", str(path), *flags]) == 0
        result = json.loads(capsys.readouterr().out)
        assert result["weight"] == min(single.weight for single in singles)
        assert result["lower_bound"] == max(single.lower_bound for single in singles)


def test_only_notices_about_compiling_are_passed_on(folder, monkeypatch):
    def supervise(jobs, board, watch):
        board.post(Notice("about the model"))
        board.post(Compiling("in any words"))

    monkeypatch.setattr("trussdsl.api.running.supervise", supervise)
    solved = Future()
    solved.set_result(trussdsl.solve(trussdsl.parse(TEXT)))
    sweep = Sweep("m.truss", variants([("hung", "30")]), OPTIONS, folder / "study.csv")
    sweep._row_of(solved, sweep.variants[0], "key")
    assert sweep.notices == ["in any words"]
