"""Drawings as CAD programs leave them."""

import json

import pytest

from trussdsl.cli.main import main
from trussdsl.exchange.importing import read_outline
from trussdsl.exchange.model_text import ModelText

ezdxf = pytest.importorskip("ezdxf")


def triangle(heights=(0, 0, 0)):
    drawing = ezdxf.new(units=4)
    corners = [(0, 0, heights[0]), (4000, 0, heights[1]), (2000, 1500, heights[2])]
    for at in range(3):
        drawing.modelspace().add_line(corners[at - 1], corners[at])
    return drawing


def read(drawing, folder):
    drawing.saveas(folder / "a.dxf")
    return read_outline([folder / "a.dxf"])


def test_a_drawing_without_a_header_has_no_unit(tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 4000 21 0 0 ENDSEC 0 EOF"
    (tmp_path / "a.dxf").write_text("\n".join(tags.split()) + "\n")
    assert "no unit of length" in ModelText(read_outline([tmp_path / "a.dxf"])).gaps[0]
    assert "drawing says" not in ModelText(read_outline([tmp_path / "a.dxf"], "mm")).text


def test_what_is_not_shown_is_no_bar(tmp_path):
    drawing = triangle()
    drawing.layers.add("Old").freeze()
    drawing.layers.add("Grid").off()
    space = drawing.modelspace()
    space.add_line((0, 0), (0, 900), dxfattribs={"layer": "OLD"})
    space.add_lwpolyline([(0, 0), (0, -900)], dxfattribs={"layer": "Grid"})
    space.add_line((0, 0), (-900, 0), dxfattribs={"invisible": 1})
    outline = read(drawing, tmp_path)
    assert (len(outline.nodes), len(outline.members)) == (3, 3)
    assert outline.dropped == [
        "1 × LINE on layer Old, which is frozen",
        "1 × LWPOLYLINE on layer Grid, which is off",
        "1 × invisible LINE",
    ]


@pytest.mark.parametrize(
    ("heights", "is_plane"), [((0, 1e-12, 0), True), ((70, 70, 70), True), ((0, 1, 0), False)]
)
def test_a_truss_is_plane_if_its_heights_agree(tmp_path, heights, is_plane):
    assert ("plane truss" in ModelText(read(triangle(heights), tmp_path)).text) == is_plane


def test_many_joins_fit_on_a_screen(tmp_path, capsys):
    drawing = ezdxf.new(units=4)
    for at in range(60):
        drawing.modelspace().add_line((100 * at, 0.005 * at), (100 * at + 100, 0))
    drawing.saveas(tmp_path / "a.dxf")
    command = [
        "import",
        str(tmp_path / "a.dxf"),
        "--tolerance",
        "0.5",
        "-o",
        str(tmp_path / "a.truss"),
    ]
    main(command)
    screen = capsys.readouterr().out
    assert screen.count("\n") < 24
    assert "joined 59 ends to others; the widest gap is 0.295 mm" in screen
    main([*command, "--json"])
    assert sum("joined the end" in n for n in json.loads(capsys.readouterr().out)["notes"]) == 59
