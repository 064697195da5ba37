"""Models and designs to and from other programs' files."""

import ast
import csv
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ROOT, examples
from trussdsl.api.checking import check
from trussdsl.cli.main import main
from trussdsl.diagnostics import InputError
from trussdsl.exchange.exporting import export_design
from trussdsl.exchange.importing import read_outline
from trussdsl.exchange.model_text import ModelText
from trussdsl.language.reader import load_model, parse_model

STOCK = """
material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 355 MPa }
catalogue rods { areas = [30] cm^2 }
"""
FRAME = """
units mm kN kg
node A (0, 0)
node B (4000, 0)
node C (2000.5, 1500)
bar A B
bar A C
bar B C
support A pinned
support B y
scenario snow { load C (1.5, -20) }
"""
TABLES = {
    "nodes.csv": "node,x [mm],y [mm]\nA,0,0\nB,4000,0\nC,2000.5,1500\n",
    "bars.csv": "start,end\nA,B\nA,C\nB,C\n",
    "supports.csv": "node,support\nA,pinned\nB,y\n",
    "loads.csv": "case,node,fx (kN),fy (kN)\nsnow,C,1.5,-20\n",
}
FOLDER = {
    "data_nodes.dat": "0 0\n4 0\n2 1.5\n",
    "data_elems.dat": "0 1\n0 2\n1 2\n",
    "data_constraints.dat": "0\n1\n",
    "data_forces_0.dat": "0 0\n0 0\n1 -2\n",
}
DECK = """GRID    1               0.      0.      0.
GRID,2,,4.+3,0.,0.
GRID*                  3                          2000.5           1.5D3
*                     0.
MAT1    1       210.            .3      7.85-12                         +M
+M      .355    .355
PROD,7,1,3000.
CROD,1,7,1,2
CROD,2,7,1,3
CONROD,3,2,3,1,3000.
SPC1,1,2,1,THRU,2
SPC,1,1,1
FORCE,1,3,,.5,1.5,-20.
LOAD,9,4.,.5,1
"""


def saved(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def imported(source, filling="", **options):
    text = ModelText(read_outline([source], **options)).text
    return parse_model(re.sub(r"(?m)^todo .*", "", text) + filling)


def assert_same_analysis(model, other):
    first, second = check(model), check(other)
    assert first.weight == pytest.approx(second.weight)
    for key in ("forces", "displacements", "utilisations"):
        np.testing.assert_allclose(first.to_arrays()[key], second.to_arrays()[key], atol=1e-7)


@pytest.mark.parametrize(
    "variant",
    [
        str.encode,
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").replace("-", "−").encode(),
        lambda text: ("Dachträger\n\n" + text.replace("\n", "\n\n")).encode("cp1252"),
        lambda text: text.upper().encode(),
        lambda text: (text + "Total,1\n").encode(),
        lambda text: text.replace("C", "ü" if "start" in text else "u\u0308").encode(),
    ],
)
def test_tables_as_people_save_them(tmp_path, variant):
    for name, text in TABLES.items():
        (tmp_path / name).write_bytes(variant(text))
    assert_same_analysis(imported(tmp_path, STOCK), parse_model(FRAME + STOCK))


def test_nastran_in_every_field_format(tmp_path):
    model = imported(saved(tmp_path, {"a.bdf": DECK}) / "a.bdf", units="mm kN")
    assert_same_analysis(model, parse_model(FRAME + STOCK))


@pytest.mark.parametrize(
    ("card", "cause"),
    [
        ("INCLUDE 'more.bdf'", "INCLUDE"),
        ("GRID,9,5,0.,0.,0.", "coordinate system"),
        ("SPC,1,2,2,-5.", "enforced displacement"),
        ("SPC1,2,1,2", "one set of supports"),
        ("CROD,8,7,1,99", "unknown node"),
    ],
)
def test_nastran_that_would_be_misread_is_refused(tmp_path, card, cause):
    with pytest.raises(InputError, match=cause):
        read_outline([saved(tmp_path, {"a.bdf": DECK + card}) / "a.bdf"])


@pytest.mark.parametrize("units", ["mm kN kg", "in kip lb"])
@pytest.mark.parametrize("is_spatial", [False, True])
def test_nastran_both_ways(tmp_path, units, is_spatial):
    text = FRAME.replace("mm kN kg", units) + "scenario dead { selfweight }"
    if is_spatial:
        text = text.replace(")", ", 7)") + "\nsupport B z\nsupport C z"
    model = parse_model(text + STOCK)
    export_design(model, None, tmp_path / "a.bdf")
    assert_same_analysis(imported(tmp_path / "a.bdf"), model)


@pytest.mark.parametrize(
    "line", ["scenario s { settle A (0, -1) }", "support B normal (1, 1)"], ids=["settle", "slope"]
)
def test_what_nastran_cannot_hold_is_refused(tmp_path, line):
    with pytest.raises(InputError, match="cannot be written"):
        export_design(parse_model(FRAME + STOCK + line), None, tmp_path / "a.bdf")
    assert not list(tmp_path.iterdir())


def test_dxf_both_ways(tmp_path):
    pytest.importorskip("ezdxf")
    model = parse_model(FRAME + STOCK)
    export_design(model, None, tmp_path / "a.dxf")
    rest = "support n1 pinned\nsupport n2 y\nscenario snow { load n3 (1.5, -20) }"
    assert_same_analysis(imported(tmp_path / "a.dxf", STOCK + rest, units="kN"), model)


def test_dxf_joins_and_drops_are_reported(tmp_path):
    drawing = pytest.importorskip("ezdxf").new(units=4)
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0), (200, 150), (400, 0)], dxfattribs={"layer": "top chord"})
    space.add_line((0.3, 0), (400, 0))
    space.add_line((200, 150), (200, 0))
    space.add_circle((0, 0), 5)
    drawing.saveas(tmp_path / "a.dxf")
    text = ModelText(read_outline([tmp_path / "a.dxf"], tolerance=0.5)).text
    for expected in ("n1, 0.3 mm away", "1 × CIRCLE", "group top_chord", "n4 lies on bar n1-n3"):
        assert expected in text


def test_a_truss_data_folder_matches_its_model():
    folder = ROOT.parent / "shared" / "benchmarks"
    if not folder.is_dir():
        pytest.skip("the benchmark files are not here")
    lines = (folder / "3D_020_3.truss").read_text().splitlines()
    rest = "\n".join(line for line in lines if line.startswith(("material", "catalogue", "limit")))
    model = imported(folder / "raw" / "3D_020_3", rest, units="m N kg")
    assert model == load_model(folder / "3D_020_3.truss")


def test_import_marks_gaps_and_keeps_existing_files(tmp_path, capsys):
    (tmp_path / "roof").mkdir()
    source = str(saved(tmp_path / "roof", FOLDER))
    assert main(["import", source]) == 0
    assert main(["check", f"{source}.truss"]) == 2
    assert "no unit of length or force" in capsys.readouterr().err
    assert main(["import", source]) == 2
    assert main(["import", source, "-o", f"{source}.truss"]) == 0


@examples(12)
@given(st.lists(st.text(min_size=1), min_size=3, max_size=3, unique=True))
def test_any_names_become_legal_and_unique(tmp_path_factory, names):
    outline = read_outline([saved(tmp_path_factory.mktemp("names"), TABLES)])
    outline.title = '"\nnode X (1, 1) #' + names[0]
    extra = dict.fromkeys([*names, "a b", "a_b", "a-b", "}\nbar A B"], (9.0, 9.0, 0.0))
    outline.nodes = extra | outline.nodes
    model = parse_model(re.sub(r"(?m)^todo .*", "", ModelText(outline).text) + STOCK)
    assert (len(model.nodes), len(model.bars)) == (len(outline.nodes), 3)


def test_names_stay_text_and_failure_is_marked(tmp_path):
    hostile = "=1+1'); import os #$,"
    stock = STOCK.replace("areas = [30] cm^2", f'section "{hostile}" {{ area = 1, inertia = 1 }}')
    saved(tmp_path, {"a.truss": f'truss "{hostile}"' + FRAME + stock})
    for name in ("a.csv", "a.py", "a.bdf"):
        assert main(["export", str(tmp_path / "a.truss"), "-o", str(tmp_path / name)]) == 1
        assert "FAILS" in (tmp_path / name).read_text("utf-8")
    rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert next(rows)["section"] == f"'{hostile}"
    script = ast.parse((tmp_path / "a.py").read_text())
    assert hostile in [node.value for node in ast.walk(script) if isinstance(node, ast.Constant)]
    assert len(read_outline([tmp_path / "a.bdf"]).members) == 3


@pytest.mark.parametrize("kind", ["tables", "folder", "a.bdf", "a.dxf"])
@examples(12)
@given(data=st.data())
def test_mutated_sources_give_a_model_or_a_message(tmp_path_factory, kind, data):
    folder = tmp_path_factory.mktemp("mutated")
    if kind == "a.dxf":
        options = pytest.importorskip("ezdxf").options
        with pytest.MonkeyPatch.context() as patch:  # else the file holds the time of day
            patch.setattr(options, "write_fixed_meta_data_for_testing", True)
            export_design(parse_model(FRAME + STOCK), None, folder / kind)
    saved(folder, {"tables": TABLES, "folder": FOLDER, "a.bdf": {kind: DECK}}.get(kind, {}))
    path = data.draw(st.sampled_from(sorted(folder.iterdir())))
    text = path.read_text("utf-8")
    start = len(text) * data.draw(st.integers(0, 50_000)) // 50_000
    insert = data.draw(st.text(',;.+-*"$ \n019eEx', max_size=4))
    path.write_text(text[:start] + insert + text[start + data.draw(st.integers(0, 9)) :], "utf-8")
    try:
        assert ModelText(read_outline([path if "." in kind else folder])).text
    except InputError as error:
        assert str(error)
