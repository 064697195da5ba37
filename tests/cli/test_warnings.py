import json

import pytest

from trussdsl.cli.main import main

TWICE = """units m kN kg
material = S355
catalogue rods { section "R" { area = 10 cm^2, inertia = 30 cm^4 } }
let hung = 10
node a (0, 0)
node b (0, 2)
node c (2, 0)
bar a c
bar b c
bar again: b c
support a pinned
support b pinned
scenario s { load c (0, -hung) }
"""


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
    assert [(w["file"], w["line"]) for w in record["warnings"]] == [("m.truss", 10)]


@pytest.mark.parametrize("command", ["check", "compile", "solve", "verify"])
def test_strict_refuses_before_any_work(run, command):
    status, record, err = run(TWICE, command, "--strict")
    assert (status, record["status"]) == (2, "invalid")
    assert (err.count("error:"), err.count("warning:")) == (1, 0)
