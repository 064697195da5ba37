"""The chosen truss of a model with used files, conditions and parts, against the flat one."""

import pytest

from tests.language.snippets import write_files
from trussdsl import InputError, load, parse
from trussdsl.exchange.plain_model import write_plain_model

STOCK = "name,area cm^2,inertia cm^4\nS,20,300\n"
OFFICE = (
    'units m kN kg\nlet pull = 1  # each\nmaterial = S355\ncatalogue c { file = "stock.csv" }\n'
)
SHAPE = """\
use "lib/office.truss"
use "lib/more.truss"
use "std:warren"
units m kN kg
let half(x) = x / 2
VARY
place warren(8, half(depth), panels = 2)
scenario s { load B[1] (0, -pull) }
"""


def written(tmp_path, vary, more="", **parameters):
    main, more = SHAPE.replace("VARY", vary), f'use "office.truss"\n{more}'
    path = write_files(tmp_path, main=main, lib__office=OFFICE, lib__more=more)
    (tmp_path / "lib" / "stock.csv").write_text(STOCK)
    (tmp_path / "out").mkdir()
    model, target = load(path, parameters=parameters), tmp_path / "out" / "main.truss"
    write_plain_model(model, model.variation.make((3.5,)), target)
    assert load(target) == load(path, parameters=parameters | {"depth": 3.5})
    with pytest.raises(InputError, match="it is an input"):
        write_plain_model(model, model, tmp_path / "lib" / "more.truss")
    return target.read_text()


def test_files_and_parts_that_do_not_change_stay(tmp_path):
    expected = SHAPE.replace("VARY", "let depth = 3.5").replace('"lib/', '"../lib/')
    assert written(tmp_path, "vary depth in 2..4") == expected


def test_a_vary_in_a_branch_is_defined_outside_it(tmp_path):
    vary = "if pull > 0 { vary d in 2..4\nlet depth = d } else { let depth = 2 }"
    main = SHAPE.replace("VARY", vary).replace("lib/more", "lib/office")
    path = write_files(tmp_path, main=main, lib__office=OFFICE)
    (tmp_path / "lib" / "stock.csv").write_text(STOCK)
    model = load(path)
    write_plain_model(model, model.variation.make((3.5,)), tmp_path / "b.truss")
    assert "let d = 3.5\nplace warren(8, half(3.5)" in (tmp_path / "b.truss").read_text()


def test_a_used_file_with_a_vary_is_copied_in(tmp_path):
    text = written(tmp_path, "", "vary depth in 2..4")
    assert ("lib/office" in text, text.count("use "), text.count("units")) == (True, 1, 1)


def test_a_used_file_with_a_parameter_that_is_set_is_copied_in(tmp_path):
    assert "let pull = 5  # each" in written(tmp_path, "vary depth in 2..4", pull=5)


HEAD = 'material = S355\ncatalogue c { sections = ["CHS 60.3x3.2"] }\n'
PARTS = """
let up(y) = y + 1
part fan(a, material stuff) {
  material = stuff, length_factor = a / 2, code = en1993, curve = a
  stability = none
  let reach = 2 * a
  let down(y) = y - 1
  require a > 0
  node tip (reach, 0)
  for j in 0..2 {
    node W[j] (0, down(j))
    support W[j] pinned
    group ray[j] { if j == 1 { optional = true }
      bar W[j] tip }
  }
  case own { load tip (0, -up(a)) }
}
"""
GROUND = f"""{HEAD}use "parts.truss"
place p = fan(1, S235) at (5, 0)
scenario s = p.reach * p.own
"""
REMAINS = f"""{HEAD}stability = none
bars {{ material = S235, length_factor = 0.5, code = en1993, curve = a
  node p.tip (7, 0)
  for j in [0, 2] {{
    node p.W[j] (5, j - 1)
    support p.W[j] pinned
    group p.ray[j] {{ bar p.W[j] p.tip }}
  }}
}}
case p.own {{ load p.tip (0, -2) }}
scenario s = 2 * p.own
"""


def test_a_part_that_loses_bars_is_written_out(tmp_path):
    path = write_files(tmp_path, main=GROUND, parts=PARTS)
    expected = parse(REMAINS, name="b")
    write_plain_model(load(path), expected, tmp_path / "b.truss")
    assert load(tmp_path / "b.truss") == expected
    assert 'use "parts.truss"' in (tmp_path / "b.truss").read_text()


def test_groups_named_again_go_with_their_bars(tmp_path):
    frame = f"""{HEAD}part p {{
          node A (0, 0)
          node B (1, 0)
          node C (0, 1)
          group g[1] {{ bar A B }}
          GONE
          group h {{ bar B C }}
        }}
        place p
        scenario s {{ load B (0, 1) }}
        group g {{ length_factor = 2 }}
        """
    choices = "group g[2] { optional = true, length_factor = 3 }\ngroup h { optional = true }"
    model = parse(frame.replace("GONE", "group g[2] { bar A C }") + choices)
    expected = parse(frame.replace("GONE", ""), name="b")
    write_plain_model(model, expected, tmp_path / "b.truss")
    assert load(tmp_path / "b.truss") == expected
