import pytest

from tests.language.snippets import RODS, STEEL, model_with
from trussdsl.language.reader import parse_model

LIMIT = "limit frequency >= 3\n"


def masses(model):
    assert model.warnings == ()
    return {model.nodes[each.node].name: each.mass for each in model.masses}


def test_masses_are_in_the_files_units_and_add_up():
    model = model_with(
        f"{LIMIT}units m kN t\nlet m = 3\nnode N[1] (1, 1)\nnode 7 (2, 1)\nbar N[1] 7\n"
        "mass B 2\nmass B (1 + m) kg\nmass N[1] m\nmass 7 7kg\nmass A 0"
    )
    assert masses(model) == {"B": 2004, "N[1]": 3000, "7": 7}


def test_cases_give_each_nodes_net_downward_load_over_gravity():
    model = model_with(
        f"""{LIMIT}case dead {{ selfweight
          load A (5, -10) kgf
          load B (0, -100) kgf }}
        case crowd {{ load A (0, 50) kgf
          load B (0, -50) kgf
          load B (0, 10) kgf }}
        mass from dead + 0.3 * crowd
        mass A 1"""
    )
    assert masses(model) == pytest.approx({"A": 1, "B": 112})


def test_down_is_z_in_a_space_truss():
    text = f"{STEEL}{RODS}{LIMIT}node A (0, 0, 0)\nnode B (1, 0, 0)\nbar A B\nmass from c\n"
    model = parse_model(text + "case c { load B (0, -1, -9.80665) }")
    assert masses(model) == pytest.approx({"B": 1})
    (warning,) = parse_model(text + "case c { load B (0, -1, 0) }").warnings
    assert "no load points down" in warning.message


def test_a_node_may_be_called_from():
    model = model_with(
        f"{LIMIT}node from (1, 1)\nnode from[1] (2, 1)\nbar from from[1]\nlet m = 4\n"
        "case c { load B (0, -1) kgf }\nmass from 2 * c\nmass from 2 * m\nmass from[1] 5"
    )
    assert masses(model) == pytest.approx({"B": 2, "from": 8, "from[1]": 5})


def test_masses_without_a_frequency_limit_are_warned_of_once():
    (warning,) = model_with("mass A 1\nmass B 1").warnings
    assert "without a `limit frequency`" in warning.message
