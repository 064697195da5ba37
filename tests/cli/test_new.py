import json
import os
import shlex
from pathlib import Path

import pytest

import trussdsl
from trussdsl import library
from trussdsl.cli.main import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def test_without_a_kind_it_lists_them_and_writes_nothing(cli):
    kinds = json.loads(cli("new", "--json")[1])["kinds"]
    rows = [line.split(maxsplit=1) for line in cli("new")[1].splitlines()[1:11]]
    assert rows == [[kind["name"], kind["description"]] for kind in kinds]
    assert ([row[0] for row in rows], os.listdir()) == (library.names(), [])


@pytest.mark.parametrize("kind", library.names())
def test_a_new_model_solves_without_a_warning(cli, kind):
    status, out, _ = cli("new", kind, "--json")
    assert (status, json.loads(out)) == (0, {"format": 1, "kind": kind, "file": f"{kind}.truss"})
    assert "EXAMPLES" in Path(f"{kind}.truss").read_text("utf-8")
    model = trussdsl.load(f"{kind}.truss")
    assert trussdsl.solve(model, work_limit=2, gap=0.9, strict=True).feasible  # any design will do


def test_the_parts_and_the_new_models_are_tidy(cli):
    assert cli("fmt", "--check", *library.FOLDER.rglob("*.truss")) == (0, "", "")


@pytest.mark.parametrize("name", ["my roof.truss", "-roof.truss"])
def test_the_next_step_can_be_typed_as_it_is_printed(cli, name):
    step = cli("new", "Fink", "--", name)[1].splitlines()[1]
    assert cli(*shlex.split(step)[1:])[0] == 0


def test_a_file_is_replaced_only_when_asked(cli):
    mine = Path("howe.truss")
    mine.write_text("# mine")
    status, _, error = cli("new", "howe")
    assert (status, mine.read_text()) == (2, "# mine")
    assert "exists already" in error and "--force" in error
    assert cli("new", "howe", "--force")[0] == 0
    assert mine.read_text("utf-8") == library.starter("howe")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(cli, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    Path("dome.truss").write_text("# mine")
    monkeypatch.setattr(os, "fsync", fail)
    status, _, error = cli("new", "dome", "--force")
    assert (status, os.listdir(), Path("dome.truss").read_text()) == (2, ["dome.truss"], "# mine")
    assert "No space left" in error


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["prat"], "did you mean `pratt`?"),
        (["roof.truss"], "the kind comes before the file"),
        (["_plane"], "the kinds are bowstring, dome"),
        (["pratt", "nowhere/roof.truss"], "there is no folder"),
        (["pratt", ".", "--force"], "it is a folder"),
    ],
)
def test_a_slip_is_explained(cli, arguments, words):
    status, _, error = cli("new", *arguments)
    assert (status, os.listdir()) == (2, [])
    assert words in error
