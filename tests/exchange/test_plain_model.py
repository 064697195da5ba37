"""The chosen truss: written as a plain model, exported and drawn."""

import pytest

from trussdsl import InputError, check, load, parse
from trussdsl.api.compiling import compile_model
from trussdsl.exchange.exporting import export
from trussdsl.exchange.plain_model import write_plain_model
from trussdsl.pictures.drawing import Style, draw
from trussdsl.pictures.report import write_report
from trussdsl.results.text import render

SHAPE = """\
units m kN kg
let force = 10   # each
vary pitch in 10 deg..60 deg   # of the roof
for i in 1..2 { vary x[i] in 4 * i - 5..4 * i - 3 }
material = S355
catalogue c { file = "stock.csv" }
node A (x[1], 0)
node B (x[2], 0)
node C (2, 2 * tan(pitch))
bar A C
bar B C
support A pinned
support B pinned
scenario s { load C (0, -force) }
"""
DESIGN = {
    "parameters": {"pitch": 45, "x[1]": -0.5, "x[2]": 4.25},
    "bars": [{"name": name, "section": "S"} for name in ("A-C", "B-C")],
}


@pytest.fixture
def shape(tmp_path):
    (tmp_path / "stock.csv").write_text("name,area cm^2,inertia cm^4\nS,20,300\nT,30,400\n")
    (tmp_path / "a.truss").write_text(SHAPE)
    return load(tmp_path / "a.truss", parameters={"force": 12})


def test_a_shape_is_filled_in(shape, tmp_path):
    (tmp_path / "out").mkdir()
    result = export(shape, DESIGN, path := tmp_path / "out" / "chosen.truss")
    lets = "let force = 12   # each\nlet pitch = 45 deg   # of the roof\n"
    lets += "let x[1] = -0.5\nlet x[2] = 4.25\n"
    rest = SHAPE[SHAPE.index("material") :].replace("stock.csv", "../stock.csv")
    assert path.read_text() == f"units m kN kg\n{lets}{rest}"
    again = check(load(path), {"bars": DESIGN["bars"]})
    assert again.feasible
    assert again.weight == pytest.approx(result.weight)
    with pytest.raises(InputError):
        export(shape, DESIGN, tmp_path / "a.truss")
    assert (tmp_path / "a.truss").read_text() == SHAPE


def test_everything_shows_the_chosen_shape(shape, tmp_path):
    for extra in "ezdxf", "matplotlib", "plotly":
        pytest.importorskip(extra)
    result = export(shape, DESIGN, tmp_path / "a.dxf")
    assert "4.25" in (tmp_path / "a.dxf").read_text()
    assert "45 deg  10 to 60 deg" in render(result)
    assert b"the starting shape" in draw(shape, result, Style(), "svg")
    assert b"the starting shape" not in draw(shape, result, Style(chosen_only=True), "svg")
    write_report(shape, result, tmp_path / "a.html")
    assert "pitch = 45 deg, of 10 to 60 deg" in (tmp_path / "a.html").read_text(encoding="utf-8")


HEAD = 'material = S355\ncatalogue c { sections = ["CHS 60.3x3.2"] }\n'
GROUND = f"""{HEAD}crossings = false
for i in 0..1 {{   # the columns
  let x = 2 m * i
  for j in 0..2 {{ node N[i, j] (x, j - 1) }}
}}
bars {{ optional = true, length_factor = 0.9
  group posts {{ for j in 0..1 {{ bar N[0, j] N[0, j + 1] }} }}
  for j in [0, 2] {{ length_factor = 1 - j / 10
    bar N[0, j] N[1, 1] }}
  connect within 2 m
}}
for j in 0..2 {{ support N[0, j] pinned }}
braced N[1, 0], N[1, 1], N[0, 0], N[0, 2]
scenario s {{
  load N[1, 1] (0, -1) kN
  heat posts by 10 K
  wind (1, 0) kPa drag 1 on posts, N[0, 0]-N[1, 1], N[1, 0]..N[1, 2]
}}
limit displacement at N[1, 1] <= 20 mm
"""
REMAINS = f"""{HEAD}node N[0, 0] (0, -1)
node N[0, 2] (0, 1)
node N[1, 1] (2, 0)
bar N[0, 0] N[1, 1]
bars {{ length_factor = 0.8
  bar N[0, 2] N[1, 1] }}
support N[0, 0] pinned
support N[0, 2] pinned
braced N[1, 1], N[0, 0], N[0, 2]
scenario s {{
  load N[1, 1] (0, -1) kN
  wind (1, 0) kPa drag 1 on N[0, 0]-N[1, 1]
}}
limit displacement at N[1, 1] <= 20 mm
"""


def test_a_layout_loses_its_other_bars_and_nodes(tmp_path):
    path, expected = tmp_path / "text.truss", parse(REMAINS, name="text")
    write_plain_model(parse(GROUND), expected, path)
    assert load(path) == expected
    assert path.read_text().count("# the columns") == 1
    assert check(load(path), check(expected)).feasible


def test_another_truss_is_never_written(tmp_path):
    other = parse(REMAINS.replace("20 mm", "30 mm"))
    with pytest.raises(InputError, match="cannot be written"):
        write_plain_model(parse(GROUND), other, tmp_path / "a.truss")
    assert not list(tmp_path.iterdir())


def test_compile_refuses_by_name(shape, tmp_path):
    for model, word in ((shape, "`vary`"), (parse(GROUND), "`optional`")):
        with pytest.raises(InputError, match=f"no place for {word}"):
            compile_model(model, tmp_path / "a.mps")
