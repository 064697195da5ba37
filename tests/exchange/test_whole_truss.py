"""Exports of models with masses and further limits."""

import csv
import json
import math
import subprocess
import sys
from importlib.util import find_spec

import pytest

import trussdsl
from tests.pictures.subjects import PROP, RAFTERS, SPRING, uniform_design
from tests.support import SAMPLES
from trussdsl.exchange.exporting import export_design

IN_MILLIMETRES = SPRING.replace("units m kN", "units mm kN").replace("(2, 0)", "(2000, 0)")
IN_MILLIMETRES = IN_MILLIMETRES.replace("20000,", "20000 kg/m^3,")


def exported(text, path):
    model = trussdsl.parse(text)
    result, notes = export_design(model, uniform_design(model), path)
    return result, " ".join(notes), path.read_text("utf-8-sig")


@pytest.mark.parametrize("ending", ["csv", "dxf", "bdf", "py"])
def test_what_a_file_cannot_hold_is_named(tmp_path, ending):
    if ending == "dxf":
        pytest.importorskip("ezdxf")
    _, notes, _ = exported(SPRING, tmp_path / f"a.{ending}")
    assert "these limits are not written: frequency" in notes
    assert ("masses at 1 node(s) are not written" in notes) == (ending in ("csv", "dxf"))


@pytest.mark.parametrize("ending", ["bdf", "py"])
def test_the_file_says_what_fails_and_what_is_unchecked(tmp_path, ending):
    path = tmp_path / f"a.{ending}"
    assert "FAILS ITS CHECK: stability" in exported(RAFTERS, path)[2]
    _, notes, text = exported(RAFTERS + "stability = none", path)
    assert "NOT checked" in text and "whole truss is NOT checked" in notes


def test_a_deck_with_no_scenario_asks_for_modes_and_has_consistent_masses(tmp_path):
    lines = [line.split() for line in exported(IN_MILLIMETRES, tmp_path / "a.bdf")[2].splitlines()]
    assert ["SOL", "103"] in lines and ["METHOD", "=", "1"] in lines
    assert ["EIGRL*", "1", "1"] in lines
    assert ["CONM2*", "2", "2", "0.0009"] in lines  # kN·s²/mm is a thousand tonnes


def test_a_schedule_holds_bars_to_their_own_limit(tmp_path):
    _, notes, text = exported(RAFTERS + "limit utilisation <= 0.1", tmp_path / "a.csv")
    row = next(csv.DictReader(text.splitlines()))
    assert (row["bar check"], row["utilisation limit"]) == ("FAILS", "0.1")
    assert "not written: stability" in notes


def test_a_schedule_gives_the_utilisation_with_bracing(tmp_path):
    result, _ = export_design(
        trussdsl.parse(PROP.replace("60.3x4", "114.3x4")), None, tmp_path / "a.csv"
    )
    brace = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))[-1]
    assert float(brace["with bracing"]) == pytest.approx(result.bars[-1].with_bracing, rel=1e-5)


@pytest.mark.skipif(not find_spec("openseespy"), reason="needs OpenSeesPy")
@pytest.mark.parametrize("sample", [None, "mast"])
def test_opensees_finds_the_same_frequencies_and_forces(tmp_path, sample):
    text = IN_MILLIMETRES
    if sample:
        model = trussdsl.load(SAMPLES / f"{sample}.truss")
        text = (SAMPLES / f"{sample}.truss").read_text("utf-8")
        text += f"mass {model.nodes[-1].name} 400 kg\nlimit frequency 4 >= 0.1 Hz"
    result, _, _ = exported(text, tmp_path / "a.py")
    run = subprocess.run([sys.executable, tmp_path / "a.py"], capture_output=True, check=True)
    found = json.loads(run.stdout)
    assert found.pop("frequencies, Hz") == pytest.approx(result.frequencies, rel=1e-6)
    if not sample:
        assert result.frequencies == pytest.approx([math.sqrt(1e7 / (900 + 8 / 3)) / math.tau])
    for name, answer in found.items():
        forces = {bar.name: bar.forces[name] for bar in result.bars}
        assert answer["forces"] == pytest.approx(forces, abs=1e-6)
