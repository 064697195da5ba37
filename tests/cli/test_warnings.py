import json

import pytest

from tests.review.bracket import BRACKET, SOFT
from trussdsl.cli.main import main

TWICE = BRACKET + "bar again: b c"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, command, *flags):
        (tmp_path / "m.truss").write_text(text)
        status = main([command, "m.truss", "--json", *flags])
        out, err = capsys.readouterr()
        return status, json.loads(out), err

    return run


@pytest.mark.parametrize("command", ["check", "compile"])
def test_a_warning_is_printed_once_and_recorded(run, command):
    status, record, err = run(TWICE, command)
    assert (status, err.count("warning:")) == (0, 1)
    assert [(w["file"], w["line"]) for w in record["warnings"]] == [("m.truss", 13)]


@pytest.mark.parametrize("command", ["check", "compile", "solve", "verify"])
def test_strict_refuses_before_any_work(run, command):
    status, record, err = run(TWICE, command, "--strict")
    assert (status, record["status"]) == (2, "invalid")
    assert (err.count("error:"), err.count("warning:")) == (1, 0)


@pytest.mark.parametrize("flags", [(), ("--seeds", "2")])
def test_solve_prints_early_and_late_warnings_once(run, flags):
    status, record, err = run(SOFT + "bar again: b c", "solve", *flags)
    assert (status, err.count("warning:")) == (0, 2)
    assert [w["topic"] for w in record["warnings"]] == ["doubled_bar", "large_displacement"]


@pytest.mark.parametrize("flags", [(), ("--seeds", "2")])
def test_strict_still_saves_the_design(run, tmp_path, flags):
    status, record, err = run(SOFT, "solve", "--strict", "-o", "r.json", *flags)
    assert (status, record["status"], err.count("error:")) == (2, "optimal", 1)
    assert json.loads((tmp_path / "r.json").read_text())["warnings"] == record["warnings"]


def test_verify_goes_on_with_a_questioned_design(run):
    status, record, err = run(SOFT, "verify", "--strict", "--examples", "1")
    assert (status, len(record["warnings"]), err.count("error:")) == (2, 1, 1)


@pytest.mark.parametrize("first", [(), ("--strict",)])
def test_a_sweep_warns_once_for_a_place_also_when_it_resumes(run, first):
    sizes = "--set", "size=2,0.008,0.009"
    for flags in (first, (), ("--strict",)):
        status, record, err = run(BRACKET, "sweep", *sizes, *flags)
        assert (status, err.count("mm across")) == (2 if flags else 0, 1)
        assert [w["message"][:17] for w in record["warnings"]] == ["with size = 0.008"]
        assert record["rows"][0]["status"] == "optimal"
