from argparse import Namespace
from pathlib import Path

import pytest

from trussdsl.cli import watch
from trussdsl.language.source import read_source

MODEL = 'catalogue yard { file = ["stock.csv"], only = "other.csv" }\n'


@pytest.fixture
def runs_during(tmp_path, monkeypatch):
    """Does one step in place of each pause, then presses Ctrl-C; gives the texts that were read."""
    monkeypatch.chdir(tmp_path)
    Path("model.truss").write_text(MODEL)

    def run(*steps, output=None):
        pending, texts = [*steps, rest, rest, rest], []

        def pause(_seconds):
            if not pending:
                raise KeyboardInterrupt
            pending.pop(0)()

        def once(options):
            texts.append(read_source(options.model).text)
            if output:
                Path(output).write_text("x" * len(texts))
            return 0

        monkeypatch.setattr(watch, "time", Namespace(sleep=pause))
        options = Namespace(
            model="model.truss", design="design.json", solution=None, output=output, json=False
        )
        assert watch.watch(options, once) == 130
        return texts

    return run


def rest():
    pass


def write(name, text="changed"):
    return lambda: Path(name).write_text(text)


@pytest.mark.parametrize(
    ("name", "runs"), [("model.truss", 2), ("stock.csv", 2), ("design.json", 2), ("other.csv", 1)]
)
def test_only_an_input_sets_off_a_run(runs_during, name, runs):
    assert len(runs_during(write(name))) == runs


def test_a_save_by_deleting_and_renaming_is_one_run(runs_during, capsys):
    assert runs_during(Path("model.truss").unlink, write("model.truss")) == [MODEL, "changed"]
    assert "error" not in capsys.readouterr().err


def test_an_error_is_printed_and_the_watch_goes_on(runs_during, capsys):
    assert runs_during(Path("model.truss").unlink, rest, write("model.truss")) == [MODEL, "changed"]
    assert "there is no file" in capsys.readouterr().err


def test_its_own_output_sets_off_no_run(runs_during):
    assert runs_during(output="design.json") == [MODEL]


@pytest.mark.parametrize("name", ["a.truss", "missing.truss", "stock.csv"])
def test_a_used_file_is_an_input_and_so_are_its_own(runs_during, name):
    Path("model.truss").write_text('use "a.truss"')
    Path("a.truss").write_text(f'use "missing.truss"\n{MODEL}')
    assert len(runs_during(write(name))) == 2
