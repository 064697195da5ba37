from dataclasses import replace

import pytest

from tests.language.snippets import RODS, STEEL, errors_of, model_with
from trussdsl.diagnostics import InputError
from trussdsl.language.reader import parse_model
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import DisplacementLimit, FrequencyLimit, StabilityLimit
from trussdsl.model.items import TotalDisplacementLimit as Total

UNLOADED = f"{STEEL}{RODS}node A (0, 0)\nnode B (1, 0)\nbar A B\n"
SERVICE = "scenario sls { strength = false\n load B (1, 0) }\n"


def warnings_of(model):
    return [warning.message for warning in model.warnings]


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("limit stability >= 3", StabilityLimit(3)),
        ("LIMIT Stability under main ≥ 1", StabilityLimit(1, (0,))),
        ("limit frequency >= 3 Hz", FrequencyLimit(1, 3)),
        ("limit frequency 200≤20hz", FrequencyLimit(200, 20, upper=True)),
        ("units mm kN t\nlimit frequency 3 >= 20", FrequencyLimit(3, 20)),
        ("let f = 2 Hz\nfor k in [2] { limit frequency k + 1 >= k * f }", FrequencyLimit(3, 4)),
        ("limit displacement total <= 20 mm", Total(0.02)),
        ("limit displacement Total at B from A under main <= 1", Total(1, (1,), (0,), 0)),
    ],
)
def test_a_statement_becomes_its_rule(line, rule):
    model = model_with(line)
    assert (model.rules, model.limits, model.warnings) == ((rule,), (), ())


def test_a_displacement_may_be_relative_to_a_node():
    model = model_with("limit displacement x at A from B under main <= 4 m / 400")
    assert model.limits == (DisplacementLimit(0.01, (0,), (0,), (0,), origin=1),)


@pytest.mark.parametrize("word", ["from", "total", "mass", "stability", "frequency", "at", "Hz"])
def test_no_word_is_reserved(word):
    model = model_with(
        f"let {word} = 2\nnode {word} (1,\n {word} m)\nbar B {word}\n"
        f"scenario {word} {{ load {word} (1, 0) }}\n"
        f"limit displacement at {word}, B under main, {word} <= {word}\n"
        f"limit displacement at B, {word} from A under {word} <= 1\n"
        f"limit displacement total at A from {word} under {word} <= 1\n"
        f"limit frequency {word} >= {word} Hz\nmass {word} {word} kg"
    )
    assert model.nodes[2].position == (1, 2)
    assert model.limits == (
        DisplacementLimit(2, None, (2, 1), (0, 1)),
        DisplacementLimit(1, None, (1, 2), (1,), 0),
    )
    assert model.rules == (Total(1, (0,), (1,), 2), FrequencyLimit(2, 2))
    assert [(each.node, each.mass) for each in model.masses] == [(2, 2)]


def test_stability_is_on_unless_it_is_switched_off():
    assert model_with("").stability
    assert not model_with("stability = none").stability
    assert "limit stability >= 3" in errors_of("stability = 3")[0].hint


def test_the_tightest_utilisation_around_a_bar_holds():
    model = model_with(
        """for i in 1..6 { node N[i] (i, 1) }
        bars { bar A N[1]
          limit utilisation <= 0.95 }
        group g {
          bar A N[2]
          bars { limit utilization <= 0.5
            limit utilisation <= 0.6
            bar A N[3] }
          limit utilisation <= 0.8
        }
        for i in 4..5 { limit utilisation <= i / 10
          bar A N[i] }
        bar A N[6]
        limit utilisation <= 0.9"""
    )
    caps = [bar.properties.max_utilisation for bar in model.bars]
    assert (caps, model.warnings) == ([0.9, 0.9, 0.8, 0.5, 0.4, 0.5, 0.9], ())


def test_a_utilisation_that_covers_no_bar_is_warned_of():
    model = model_with("for i in 1..2 { limit utilisation <= 0.5 }")
    assert warnings_of(model) == ["this limit covers no bar"]


def test_only_a_frequency_limit_stands_in_for_a_scenario():
    model = parse_model(f"{UNLOADED}limit frequency >= 3\nlimit frequency <= 3")
    assert (model.scenarios, model.warnings) == ((), ())
    with pytest.raises(InputError, match="no scenario"):
        parse_model(f"{UNLOADED}limit stability >= 3")
    model = parse_model(f"{UNLOADED}limit frequency >= 3\nlimit displacement <= 1")
    assert warnings_of(model) == ["this limit has no effect without a scenario"]


@pytest.mark.parametrize(
    ("limit", "warnings"),
    [
        ("stability >= 2", []),
        ("stability under sls >= 2", []),
        ("displacement total under sls <= 1", []),
        ("frequency >= 3", ["nothing is checked under scenario `sls`"]),
    ],
)
def test_which_limits_check_a_scenario_without_strength(limit, warnings):
    assert warnings_of(parse_model(f"{UNLOADED}{SERVICE}limit {limit}")) == warnings


def test_each_statement_changes_the_fingerprint_in_its_own_way():
    lines = ["", "stability = none", "limit stability >= 1", "limit utilisation <= 0.5"]
    lines += [f"limit frequency {rest}" for rest in (">= 1", "<= 1", "2 >= 1", ">= 1\nmass B 1")]
    lines += [f"limit displacement {way} <= 1" for way in ("", "total", "from A", "total from A")]
    assert len({fingerprint(model_with(line)) for line in lines}) == len(lines)
    alike = [replace(model_with(""), rules=(kind(1.0),)) for kind in (Total, DisplacementLimit)]
    assert fingerprint(alike[0]) != fingerprint(alike[1])
