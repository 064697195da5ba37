"""Every command sees the files that a model uses."""

import json
from pathlib import Path

import pytest

from tests.language.snippets import write_files
from tests.support import BRACKET
from trussdsl.cli.main import main

OFFICE = """\
let hung = 30  # by our standard
part hook(node at, share) {
  require share > 0
  scenario hook { load at (0, -hung * share) }
  case spare { load at (1, 0) }
}
"""
MODEL = f'use "lib/office.truss"\nlet share = 1\nplace hook(C, share)\n{BRACKET}'
PLACED = {"message": "in `hook`, placed here", "file": "m.truss", "line": 3, "column": 1}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path, m=MODEL, lib__office=OFFICE)


def run(capsys, *arguments):
    main([*arguments, "--json"])
    return json.loads(capsys.readouterr().out)


def test_errors_and_warnings_have_both_places_in_json(capsys):
    (error,) = run(capsys, "check", "m.truss", "--set", "share=0")["errors"]
    (warning,) = run(capsys, "check", "m.truss")["warnings"]
    for entry, line in ((error, 3), (warning, 5)):
        assert (Path(entry["file"]), entry["line"]) == (Path("lib/office.truss"), line)
        assert entry["notes"] == [PLACED]


def test_the_report_and_the_calculations_show_them(capsys):
    pytest.importorskip("plotly")
    assert main(["report", "m.truss", "-o", "report.html"]) == 0
    text = Path("report.html").read_text("utf-8")
    for words in (
        "here: m.truss:3:1",
        "place hook(C, share)",
        "Used file office.truss",
        "# by our standard",
    ):
        assert words in text


def test_no_output_replaces_a_file_that_a_used_file_reads(capsys):
    Path("lib/stock.csv").write_text(stock := "name,area cm^2,inertia cm^4\nS,20,300\n")
    Path("lib/office.truss").write_text(OFFICE + 'catalogue yard { file = "stock.csv" }')
    assert main(["sweep", "m.truss", "--set", "hung=1,2", "-o", "lib/stock.csv"]) == 2
    assert "it is an input" in capsys.readouterr().err
    assert Path("lib/stock.csv").read_text() == stock


def test_a_sweep_solves_again_when_a_used_file_changes(capsys):
    def rows():
        return run(capsys, "sweep", "m.truss", "--set", "share=1,0", "--jobs", "1")["rows"]

    first, invalid = rows()
    assert invalid["reason"] == "m.truss:3: office.truss:3: `share > 0` does not hold"
    Path("lib/office.truss").write_text(OFFICE.replace("30", "50"))
    assert rows()[0]["weight"] > first["weight"]


def test_the_formatter_lays_out_the_statements_of_reuse(capsys):
    tidy = """\
use "none.truss"
let rise(x, by = 2) = x * by
part arm(node root, n = 2) {
  require n > 0 and not (n == 3 or n >= 5) "why"
  if n < 2 {
    bar root a[1].tip
  } else if n != 4 {
    place b = arm(root, n = -1) at (0, -1) turned 30 deg
  }
}
"""
    untidy = tidy.replace("  ", "").replace(", ", ",").replace(" = ", "=").replace(" < ", "<")
    Path("m.truss").write_text(untidy)
    assert main(["fmt", "m.truss"]) == 0
    assert Path("m.truss").read_text() == tidy
