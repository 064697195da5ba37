"""Loads on bars, special bars and supports, and very many scenarios."""

import numpy as np
import pytest

import trussdsl
from tests.pictures.subjects import BENT, DECK, checked
from tests.pictures.test_drawing import words
from trussdsl.pictures import actions, report_text
from trussdsl.pictures.drawing import Style, draw
from trussdsl.pictures.report_data import report_data


@pytest.fixture(scope="module")
def deck():
    return checked(DECK)


def test_a_load_on_a_bar_is_not_drawn_at_its_nodes_too():
    (arrow,), (spread,), (point,), pressures, misfits = actions.actions_of(trussdsl.parse(BENT), 0)
    assert (arrow.node, *arrow.force) == pytest.approx((3, 20, -10.5))
    assert spread.intensities == pytest.approx(np.array([(0, -3), (0, -3)]))
    assert (point.place, *point.force) == pytest.approx((0.25, 0, -9))
    assert pressures[3] == pytest.approx([1000, 0])
    assert misfits == pytest.approx({4: 0.0001})


def test_a_panel_leaves_nothing_at_the_nodes_and_its_stretches_add_up():
    corners = "".join(
        f"node {name} ({x}, {y}, 0)\nbar {name} {other}\nsupport {name} pinned\n"
        for name, other, x, y in zip("ABCD", "BCDA", (0, 6, 6, 0), (0, 0, 4, 4), strict=True)
    )
    loads = "load over A B C D (0, 0, -2) kPa\nload along A-B (0, 0, -1) kN/m"
    text = (
        f'units m kN kg\nmaterial = S355\nsection = "CHS 88.9x4"\n{corners}scenario s {{ {loads} }}'
    )
    found = actions.actions_of(trussdsl.parse(text), 0)
    total = sum(
        ends[:, 2].mean() * (end - begin) * (6, 4)[bar % 2]
        for bar, (begin, end), ends in found.spreads
    )
    assert (found.arrows, total) == ([], pytest.approx(-2 * 24 - 6))


def test_the_drawing_names_each_thing_that_it_shows():
    model, result = checked(BENT)
    shown = " | ".join(words(draw(model, result, Style(scenario="storm"), "svg")))
    for part in ("3 kN/m", "| 9 |", "5,000 kN/m", "−0.1 mm", "up to 1 kPa", "Crosses", "are slack"):
        assert part in shown
    assert "slack" not in draw(model, result, Style(), "svg").decode()


def test_the_rod_that_would_be_pushed_is_the_slack_one():
    data = report_data(*checked(BENT))
    assert [data["bars"][bar] for bar in data["design"]["slack"][1]] == ["falling"]
    assert (data["tensionOnly"], data["braced"]) == ([4, 5], (0, 1, 3))


def test_the_shortcut_finds_the_largest_loads_of_all_scenarios(deck):
    model, _ = deck
    assert actions.has_many_scenarios(model)
    largest = np.zeros(len(model.nodes))
    for h in range(len(model.scenarios)):
        for node, force in actions.actions_of(model, h).arrows:
            largest[node] = max(largest[node], -force[1])
    found = {node: -force[1] for node, force in actions.actions_of(model, None).arrows}
    assert found == pytest.approx(dict(enumerate(largest[:4])))


def test_the_report_has_the_governing_scenarios_and_the_whole_envelope(deck):
    model, result = deck
    data = report_data(model, result)
    names = [view["name"] for view in data["views"]]
    assert len(names) <= 41 and f"of {len(model.scenarios):,} scenarios" in data["viewsNote"]
    every = trussdsl.check(model, all_scenarios=True)
    for i, bar in enumerate(every.bars):
        forces = [by_bar[i] for by_bar in data["design"]["forces"]]
        assert forces[0] == pytest.approx(max(bar.forces.values(), key=abs), abs=1e-3)
        assert forces[names.index(bar.scenario)] == pytest.approx(
            bar.forces[bar.scenario], abs=1e-3
        )


def test_totals_and_reactions_by_case(deck):
    loading, reactions = report_text.loading(*deck), report_text.reactions(deck[1])
    assert "-100.00 to 0.00" in loading and "-60.00 to 0.00" in loading
    assert "1.35 × dead + 1.5 × truck + 0.6 × lane" in loading
    assert ">6.67<" in reactions and ">0.00 to 30.00<" in reactions and len(reactions) < 5000


def test_any_one_scenario_is_drawn(deck):
    model, result = deck
    hidden = next(one for one in model.scenarios[::-1] if one.name not in result.bars[0].forces)
    shown = words(draw(model, result, Style(scenario=hidden.name, deformed=True), "svg"))
    assert "Case {0.name}: {0.placing}".format(hidden.terms[-1][1]) in shown
    with pytest.raises(trussdsl.InputError, match="placings: name one"):
        draw(model, result, Style(scenario=hidden.combination), "svg")
