import math

import pytest

from tests.language.snippets import RODS, STEEL, errors_of, model_with, places_of
from trussdsl.diagnostics import InputError
from trussdsl.language.reader import parse_model

ARM = """
part arm(node root, reach, rise = reach / 2) {
  let half = reach / 2
  node tip (reach, rise)
  group ties { bar root tip }
}
"""


def positions(model):
    return {node.name: pytest.approx(node.position, abs=1e-12) for node in model.nodes}


def factors(model):
    return [bar.properties.length_factor for bar in model.bars]


def test_placed_parts_make_the_truss_that_is_written_out():
    placed = model_with(f"""{ARM}
        part pair(node root, material stuff, case also) {{
          for i in 1..2 {{ place side[i] = arm(root, rise = i, reach = 3) }}
          bars {{ material = stuff
            bar link: side[1].tip side[2].tip }}
          case own {{ load side[2].tip (0, -side[1].half) }}
          scenario both = 2 * own + also
        }}
        case extra {{ load tip (1, 0) }}
        place arm(A, 2 m)
        place left = pair(B, S235, extra)
        limit displacement at left.side[1].tip under left.both <= half""")
    assert placed == model_with("""
        case extra { load tip (1, 0) }
        node tip (2, 1)
        group ties { bar A tip }
        node left.side[1].tip (3, 1)
        group left.side[1].ties { bar B left.side[1].tip }
        node left.side[2].tip (3, 2)
        group left.side[2].ties { bar B left.side[2].tip }
        bars { material = S235
          bar left.link: left.side[1].tip left.side[2].tip }
        case left.own { load left.side[2].tip (0, -1.5) }
        scenario left.both = 2 * left.own + extra
        limit displacement at left.side[1].tip under left.both <= 1""")


def test_a_part_is_turned_and_then_moved_from_the_inside_out():
    model = model_with(f"""{ARM}
        part outer() {{ place inner = arm(A, 2, 0) at (1, 0) turned 90 deg }}
        place p = outer() at (10, 20) turned 30 deg""")
    x, y = 1, 2  # within `outer`
    cosine, sine = math.sqrt(3) / 2, 0.5
    expected = 10 + x * cosine - y * sine, 20 + x * sine + y * cosine
    assert positions(model)["p.inner.tip"] == expected


@pytest.mark.parametrize(("up", "expected"), [("z", (1, 5, 7)), ("y", (1, 5, 1))])
def test_a_plane_part_stands_upright_in_space(up, expected):
    model = parse_model(f"""{STEEL}{RODS}{ARM}
        node A (0, 0, 0)
        place arm(A, 3, 3) at (1, 2, 4) turned 90 deg
        scenario s {{ load tip (0, 0, 1) }}
        up = {up}""")
    assert positions(model)["tip"] == expected


def test_a_part_sees_the_files_parameters_but_not_those_around_its_place():
    model = model_with("""
        let y = 1
        part p { node C (0, y)
          bar B C }
        bars { let y = 2
          place p }""")
    assert positions(model)["C"] == (0, 1)


def test_a_bare_argument_takes_the_dimension_of_the_default():
    part = "part p(y = 1 m, a = 0 deg) { node C (0, y * y / 1 m)\nbar B C }\n"
    assert positions(model_with(f"{part}place p(3)"))["C"] == (0, 9)
    assert "needs a unit" in errors_of(f"{part}place p(a = 30)")[0].message


def test_properties_hold_for_a_parts_own_bars_or_else_for_the_block_around_it():
    model = model_with("""
        part stiff { length_factor = 0.5 }
        part own { length_factor = 2
          node C (0, 1)
          bar A C }
        place own
        bars { place stiff
          bar B C }""")
    assert factors(model) == [1, 2, 0.5]


def test_a_group_named_again_gets_properties_and_the_outermost_win():
    model = model_with(f"""{ARM}
        group a[2].ties {{ length_factor = 3 }}
        part firm {{ place arm(A, 5)
          group ties {{ length_factor = 4 }} }}
        place a[1] = firm
        place a[2] = firm at (0, 1)
        for i in 1..2 {{ place b[i] = arm(B, i) }}
        group b.ties {{ length_factor = 5 }}""")
    assert factors(model) == [1, 4, 3, 5, 5]


def test_a_part_may_place_itself():
    model = model_with("""
        part chain(node last, n) {
          node N[n] (0, n)
          bar last N[n]
          if n > 1 { place chain(N[n], n - 1) }
        }
        place chain(B, 3)""")
    assert [bar.name for bar in model.bars[1:]] == ["B-N[3]", "N[3]-N[2]", "N[2]-N[1]"]


VARIED = """
material = steel
vary h in 1..3
let twice(x) = 2 * x
part post(y, slack = y / 4) {
  require y < 5
  node C (0, y)
  group post { material = S355
    bar B C }
  SETTING
  case c { heat post by y }
}
place p = post(twice(h)) at (h, 0) turned h * 10 deg
scenario s = p.c
"""


@pytest.mark.parametrize("setting", ["", "length_factor = slack", "group post { min_length = y }"])
def test_a_shape_made_again_is_the_model_read_at_its_values(setting):
    text = VARIED.replace("SETTING", setting)
    variation = model_with(text.replace("1..3", "1..3 from 1")).variation
    made, read = variation.make((2.25,)), model_with(text, h=2.25)
    assert (made.nodes, made.bars, made.scenarios) == (read.nodes, read.bars, read.scenarios)
    with pytest.raises(InputError, match="`y < 5` does not hold"):
        variation.make((2.75,))


def test_an_error_in_a_part_shows_the_place_that_caused_it():
    (error,) = errors_of("part p(n) {\nlet x = 1 / n\n}\nplace a = p(1)\nplace b = p(0)")
    assert places_of(error) == ["<text>:8", "<text>:11"]
    assert "note: in `p`, placed here" in str(error)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("place arn(A, 1)", "did you mean `arm`"),
        ("place pratt(1, 1)", 'add `use "std:pratt"`'),
        ("place arm(A)", "needs `reach`"),
        ("place arm(A, 1, 2, 3)", "one too many"),
        ("place arm(A, raech = 1)", "did you mean `reach`"),
        ("place arm(A, 1, reach = 1)", "given twice"),
        ("place arm(1 + 1, 1)", "the name of a node"),
        ("place arm(A, 1) turned 90", "takes an angle"),
        ("place a = arm(A, 1)\nplace a = arm(A, 2)", "defined twice"),
        ("place a = arm(A, 1)\nbar B tip", "did you mean `a.tip`"),
        ("group tyes { length_factor = 2 }\nplace arm(A, 1)", "has no bars"),
        ("part p { node C (far, 1) }\nfor far in 1..1 { place p }", "pass it as an argument"),
        ("part arm { }", "defined twice"),
        ("bars { part p { } }", "belongs at the top level"),
        ("part p { vary h in 1..2 }\nplace p", "cannot stand in a part"),
        ("part p { support B y }\nplace p turned 90 deg", "would not turn"),
        ("part p { case c { load B (1, 0) } }\nplace p turned 90 deg", "would not turn"),
        ("part p { place p }\nplace p", "limit of 32"),
        ("part p { }\nfor i in 0..10000 { place p }", "limit of 10,000"),
        ("part p(n) { for i in 1..n { let k = i } }\nplace p(1e9)", "limit of 2,000,000"),
    ],
)
def test_a_slip_is_one_error(lines, words):
    (error,) = errors_of(ARM + lines)
    assert words in str(error)


def test_the_size_of_what_is_placed_has_a_limit(monkeypatch):
    monkeypatch.setattr("trussdsl.language.statements.parts.MAX_PLACED_BYTES", 200)
    (error,) = errors_of(ARM + "".join(f"place a[{i}] = arm(A, 1)\n" for i in range(5)))
    assert "written out, the placed parts are larger" in error.message


def test_a_let_of_a_part_cannot_be_set():
    (error,) = errors_of(f"{ARM}place arm(A, 2)", half=3)
    assert error.hint == "only a `let` at the top level can be set"
