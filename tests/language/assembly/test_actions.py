import pytest

from tests.language.snippets import errors_of, model_with
from trussdsl.diagnostics import InputError
from trussdsl.language.reader import parse_model
from trussdsl.model.items import Heating, Settlement

TRIANGLE = """
units mm kN kg
material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 355 MPa, expansion = %s }
catalogue rods { areas = [1, 2] cm^2 }
node A (0, 0)
node by (1000, 0)
node normal[1] (0, 1000)
bar tie: A by
group heat {
  bar A normal[1]
  bar by normal[1]
}
support A pinned
support normal[1] normal (3, 4)
"""


def triangle(lines, expansion="1.2e-5"):
    return parse_model(TRIANGLE % expansion + lines)


def only_case(model):
    assert model.warnings == ()
    return model.scenarios[0].terms[0][1]


def test_selfweight_alone_makes_a_case():
    case = only_case(triangle("case own { selfweight }\nscenario s = 1.35 * own"))
    assert (case.selfweight, case.loads) == (True, ())


def test_settlements_are_in_metres():
    case = only_case(triangle("scenario s { settle A (0, -10)\nsettle normal[1] (1, 0) cm }"))
    assert case.settlements == (Settlement(0, (0, -0.01)), Settlement(2, (0.01, 0)))


@pytest.mark.parametrize(
    ("statement", "bars", "kelvin"),
    [
        ("heat tie by 30", (0,), 30),
        ("heat heat by -2 * 10 K", (1, 2), -20),
        ("heat by-normal[2 - 1] by 5 K", (2,), 5),
        ("heat by-A by -5", (0,), -5),
    ],
)
def test_heating_finds_its_bars(statement, bars, kelvin):
    assert only_case(triangle(f"scenario s {{ {statement} }}")).heatings == (Heating(bars, kelvin),)


@pytest.mark.parametrize("written", ["1.2e-5", "1.2e-5 / K", "1.2e-5/K", "1.2e-5 K^-1"])
def test_expansion_is_per_kelvin(written):
    model = triangle("scenario s { selfweight }", written)
    assert model.bars[0].properties.material.expansion == 1.2e-5


def test_a_normal_has_unit_length():
    support = triangle("scenario s { selfweight }").supports[1]
    assert (support.node, support.axes, support.normal) == (2, (), pytest.approx((0.6, 0.8)))


def test_the_tightest_limit_on_sections_wins():
    assert model_with("").most_sections is None
    assert model_with("limit sections <= 3\nlimit sections <= 5").most_sections == 3


def test_strength_is_switched_off_in_either_form_of_scenario():
    model = model_with(
        "case c { selfweight }\nscenario a = c { strength = false }\n"
        "scenario b { strength = false\nselfweight }\nlimit displacement under a <= 1 mm"
    )
    assert [scenario.strength for scenario in model.scenarios] == [True, False, False]
    assert [each.message for each in model.warnings] == ["nothing is checked under scenario `b`"]


def test_some_scenario_must_be_checked():
    with pytest.raises(InputError, match="no scenario is checked"):
        triangle("scenario s { strength = false\nselfweight }")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("case c { selfweight\nselfweight }", "`selfweight` is given twice"),
        ("selfweight", "belongs in a `case`"),
        ("case c { selfweight }\nscenario s = c { load B (1, 0) }", "`scenario` without `=`"),
        ("case c { settle A (0, 1) }", "node `A` has no support"),
        ("support A y\ncase c { settle A (1, 1) }", "cannot settle in `x`"),
        ("support A y\ncase c { settle A (0, 1, 0) }", "has 2 components, not 3"),
        ("case c { heat A-B by 30 }", "`steel` has no `expansion`"),
        ("case c { heat A-B by 30 deg }", "must be a change of temperature"),
        ("case c { heat A-B by 30 C }", "unknown unit `C`"),
        ("case c { heat A-B 30 }", "expected `by`"),
        ("case c { heat top by 30 }", "unknown bar or group `top`"),
        ("case c { heat A-A by 30 }", "no bar joins `A` and `A`"),
        ("bar B A\ncase c { heat A-B by 30 }", "2 bars join `A` and `B`"),
        ("group g { bar g: A B }\ncase c { heat g by 1 }", "both a bar and a group"),
        ("support A normal (0, 0)", "has no direction"),
        ("support A normal (1, 0, 0)", "has 2 components, not 3"),
        ("limit sections <= 2.5", "whole and positive, but this is 2.5"),
        ("limit sections <= 0", "whole and positive, but this is 0"),
        ("scenario s { strength = no }", "must be `true` or `false`"),
    ],
)
def test_errors(lines, message):
    assert message in errors_of(lines)[0].message
