import json
from xml.etree import ElementTree

import numpy as np
import pytest

import trussdsl
from tests.pictures.subjects import HOSTILE, RAFTERS, SPRING, checked, hostile_model, uniform_design
from tests.support import BRACKET, SAMPLES
from trussdsl.cli.main import main
from trussdsl.pictures import notebook
from trussdsl.pictures.drawing import Style, draw
from trussdsl.pictures.response import response_of

pytest.importorskip("matplotlib")


def words(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.truss").write_text(BRACKET)
    (tmp_path / "d.json").write_text(json.dumps(uniform_design(trussdsl.parse(BRACKET))))
    return tmp_path


def test_a_mechanism_is_drawn_beside_the_model(folder):
    (folder / "m.truss").write_text(BRACKET.replace("B pinned", "B normal (1, 1)"))
    assert main(["check", "m.truss"]) == 2
    assert main(["plot", "m.truss"]) == 0
    assert {"A", "B", "C", "strut", "tie", "30"} <= set(words((folder / "m.svg").read_text()))


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_formats(folder, name, start):
    flags = ["--design", "d.json", "--colour", "force", "--deformed", "--scenario", "down"]
    assert main(["plot", "m.truss", *flags, "-o", name]) == 0
    assert (folder / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o m.gif", ".svg, .png or .pdf"),
        ("--scenario up", "the scenarios are down"),
        ("--deformed", "add --design"),
        ("--mode 1", "add --design"),
        ("--design d.svg --mode 1 -o a.svg", "has no mode 1"),
        ("--design d.svg --mode 1 --deformed", "cannot go with"),
        ("--view nan 0", "finite"),
        ("--design d.svg -o d.svg", "it is an input"),
    ],
)
def test_refusals(folder, capsys, flags, message):
    (folder / "d.json").rename("d.svg")
    assert main(["plot", "m.truss", *flags.split()]) == 2
    assert message in capsys.readouterr().err


def test_a_failing_design_says_so(folder):
    (folder / "d.json").write_text(json.dumps(uniform_design(trussdsl.parse(BRACKET), 0)))
    assert main(["plot", "m.truss", "--design", "d.json"]) == 1
    assert "DOES NOT MEET ITS LIMITS" in (folder / "m.svg").read_text(encoding="utf-8")


def test_names_stay_text():
    model = hostile_model()
    result = trussdsl.check(model, uniform_design(model))
    assert HOSTILE in words(draw(model, result, Style(deformed=True), "svg"))
    assert HOSTILE in words(notebook.model_svg(model))
    assert "<img id" not in notebook.result_html(result)


def test_labels_thin_out_on_a_large_model():
    model = trussdsl.load(SAMPLES / "mast.truss")
    assert len(words(notebook.model_svg(model))) < len(model.nodes) / 2


def test_the_envelope_is_the_worst_of_the_scenarios():
    model = trussdsl.load(SAMPLES / "three_bar.truss")
    response = response_of(model, trussdsl.check(model, uniform_design(model)))
    worst = np.maximum(response.utilisation(0), response.utilisation(1))
    assert response.utilisation(None) == pytest.approx(worst)


def test_without_matplotlib(folder, monkeypatch, capsys):
    monkeypatch.setattr("trussdsl.pictures.drawing.find_spec", lambda name: None)
    assert notebook.model_svg(trussdsl.parse(BRACKET)) is None
    assert main(["plot", "m.truss"]) == 2
    assert ".[plot]" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (RAFTERS, "stability of the whole under snow"),
        (SPRING.replace("5 Hz", "50 Hz"), "frequency 1"),
    ],
)
@pytest.mark.parametrize("mode", [None, 1])
def test_a_failure_that_no_bar_shows_is_named(text, cause, mode):
    model, result = checked(text)
    assert max(bar.utilisation for bar in result.bars) < 1
    shown = words(draw(model, result, Style(mode=mode), "svg"))
    assert any(line.startswith(f"FAILS: {cause}") for line in shown)


def test_a_model_with_masses_and_no_scenario(folder, capsys):
    (folder / "m.truss").write_text(SPRING)
    for flags in ([], ["--colour", "force"], ["--mode", "1"]):
        assert main(["plot", "m.truss", *flags]) == 0
        assert "900 kg" in words((folder / "m.svg").read_text("utf-8"))
    assert main(["plot", "m.truss", "--deformed"]) == 2
    assert "no scenario" in capsys.readouterr().err
    assert notebook.result_html(checked(SPRING)[1]).count("<img") == 2


def test_a_drawing_warns_of_what_is_switched_off_and_marks_a_lowered_limit():
    model, result = checked(RAFTERS + "stability = none\nlimit utilisation <= 0.1")
    shown = words(draw(model, result, Style(), "svg"))
    assert "The stability of the whole truss is NOT checked" in shown
    assert "Utilisation (dotted: over 0.1)" in shown
