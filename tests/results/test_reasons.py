"""On the bracket, whose tie needs 2 cm² for 50 kN, and whose strut needs 20.2 cm² not to buckle."""

from dataclasses import replace

import pytest

import trussdsl
from tests.support import BRACKET
from trussdsl.results import reasons


def sized_by(text, strut, tie):
    areas = {"strut": strut, "tie": tie}
    design = {"bars": [{"name": name, "section": f"{a} cm^2"} for name, a in areas.items()]}
    return [bar.sized_by for bar in trussdsl.check(trussdsl.parse(text), design).bars]


def with_setting(line):
    return BRACKET.replace("node A", f"{line}\nnode A")


# A round rod 5 m long has a slenderness of 560 at 10 cm², and 396 at 20 cm².
SLENDER = with_setting("max_slenderness = 400")
# The tip falls 10.9 mm with a tie of 2 cm², and 7.5 mm with one of 3 cm².
STIFF = BRACKET + "limit displacement y <= 8 mm"


@pytest.mark.parametrize(
    ("text", "sections", "expected"),
    [
        (BRACKET, (21, 2), ["buckling", "tension"]),
        (with_setting("buckling = none"), (2, 2), ["compression", "tension"]),
        (BRACKET.replace("-30", "-0.01"), (1, 1), ["lightest in stock"] * 2),
        (BRACKET.replace("1, 2, 3, 10, 20, 21, ", ""), (30, 30), ["no choice"] * 2),
        (SLENDER, (21, 20), ["buckling", "slenderness"]),
        (STIFF, (21, 3), ["buckling", "displacement"]),
        (BRACKET + "limit sections <= 1", (21, 21), ["buckling", "number of sections"]),
        (BRACKET, (30, 3), ["nothing"] * 2),
        (BRACKET, (20, 2), [None, None]),
    ],
)
def test_the_limit_that_rules_out_every_lighter_section_is_named(text, sections, expected):
    assert sized_by(text, *sections) == expected


def test_a_solve_sees_the_sections_that_it_left_out():
    result = trussdsl.solve(trussdsl.parse(SLENDER), jobs=1, method="milo")
    tie = result.bars[1]
    assert (tie.section, tie.governs, tie.sized_by) == ("20 cm^2", "tension", "slenderness")


def test_a_group_is_sized_by_its_worst_bar():
    model = trussdsl.parse(BRACKET)
    model = replace(model, bars=tuple(replace(bar, group="both") for bar in model.bars))
    design = {"bars": [{"name": bar.name, "section": "21 cm^2"} for bar in model.bars]}
    assert [bar.sized_by for bar in trussdsl.check(model, design).bars] == ["buckling"] * 2


def test_no_limit_of_the_whole_is_guessed_where_trying_costs_too_much(monkeypatch):
    monkeypatch.setattr(reasons, "_MOST_WORK", 0)
    assert sized_by(STIFF, 21, 3) == ["buckling", "no limit of its own"]
