"""Runs the manual. A ```truss block that opens with `# NAME.truss` is saved under that name."""

import re
import shlex
import shutil

import pytest

import trussdsl
from tests.support import ROOT, SAMPLES
from trussdsl.cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(truss|console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(text, names)
        elif kind == "console":
            for session in text.split("$ trussdsl ")[1:]:
                line, *expected = session.splitlines()
                main(shlex.split(line))
                printed = [row.split() for row in "".join(capsys.readouterr()).splitlines()]
                for row in expected:
                    assert row in ("", "...") or row.split() in printed, line
        else:
            if name := re.match(r"# (\S+\.truss)\n", text):
                (tmp_path / name[1]).write_text(text, "utf-8")
            assert trussdsl.check(trussdsl.parse(text)).status != "violated"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`+.*?`+", "", page.read_text("utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!http)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_tutorial_shows_the_whole_roof_that_it_solves():
    roof = (SAMPLES / "pratt_roof.truss").read_text("utf-8")
    assert ("truss", roof) in BLOCK.findall((ROOT / "docs" / "tutorial.md").read_text("utf-8"))
    assert len(roof.splitlines()) <= 25
    assert max(map(len, roof.splitlines())) <= 100


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.truss")), ids=lambda path: path.stem)
def test_samples_are_valid_and_raise_no_warning(sample):
    model = trussdsl.load(sample)
    result = trussdsl.check(model)
    assert (result.status, result.warnings, model.warnings) == ("valid", (), ())


@pytest.mark.parametrize(
    ("name", "size", "bars", "scenarios"),
    [
        ("cantilever_2d", "blocks", 5, 2),
        ("cantilever_3d", "blocks", 20, 3),
        ("wing", "bays", 18, 3),
    ],
)
@pytest.mark.parametrize("count", [4, 15])
def test_the_papers_families_are_sized_by_a_parameter(name, size, bars, scenarios, count):
    model = trussdsl.load(SAMPLES / f"{name}.truss", parameters={size: count})
    assert (len(model.bars), len(model.scenarios)) == (count * bars, scenarios)
    assert trussdsl.solve(model, work_limit=0.05).feasible
