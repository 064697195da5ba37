from dataclasses import replace

import pytest

import trussdsl
from tests.support import BRACKET
from trussdsl.model.joints import BracePair, JointResult
from trussdsl.results.text import render

DESIGN = {"bars": [{"name": "strut", "section": "21 cm^2"}, {"name": "tie", "section": "3 cm^2"}]}
UNLOADED = BRACKET[: BRACKET.index("scenario")] + "limit frequency >= 1 Hz\n"
SERVICE = "scenario service { strength = false\n load C (0, -12) }\nlimit displacement <= 1"


def checked(text):
    return trussdsl.check(trussdsl.parse(text), DESIGN)


def rows(text):
    return [" ".join(line.split()) for line in render(checked(text)).splitlines()]


@pytest.mark.parametrize("text", [UNLOADED, UNLOADED + SERVICE], ids=["no scenario", "service"])
def test_bars_that_are_not_checked_say_so(text):
    result = checked(text)
    assert {bar.governs for bar in result.bars} == {"not checked"}
    assert {limit.kind for limit in result.governing} <= {"frequency", "displacement y"}
    assert result.not_checked[0].startswith("strength")
    assert "strength of these bars is NOT checked" in render(result)
    assert "no force" not in render(result)


def test_reactions_for_strength_are_kept_apart():
    lines = rows(BRACKET + SERVICE)
    first, second = (i for i, line in enumerate(lines) if line.startswith("Reactions"))
    assert "strength scenarios" in lines[first] and lines[first + 3] == "B -40.00 30.00"
    assert "strength = false" in lines[second] and lines[second + 3] == "B -16.00 12.00"


def test_the_table_says_what_chose_a_section():
    assert "tie 1 3 cm^2 0.667 tension down displacement" in rows(
        BRACKET + "limit displacement y <= 8 mm"
    )


def test_display_units_change_the_words_and_no_number_of_the_json():
    plain = BRACKET + "limit displacement y <= 8 mm\n"
    displayed = plain + "display length cm, displacement mm, force N, mass g"
    lines = rows(displayed)
    assert "Weight 79200 g" in lines and "B -40000.00 30000.00" in lines
    assert "21 cm^2 steel 1 400.00 67200.00" in lines
    assert any(line.endswith("of 8 mm") for line in lines)
    assert any("40000 of" in line and line.endswith(" N") for line in lines)
    before, after = (checked(text).to_dict() for text in (plain, displayed))
    for record in (before, after):
        del record["seconds"]
        for limit in record["governing"]:
            del limit["text"]
    assert before == after


def test_a_chosen_shape_and_layout_are_shown():
    design = {"bars": [{"name": name, "area": 30e-4} for name in ("strut", "tie")]}
    result = trussdsl.check(trussdsl.parse(BRACKET + "display mass t"), design)
    text = render(replace(result, parameters={"depth": 2.5}, shape_bound=200.0, removed=("x",)))
    rows = [" ".join(row.split()) for row in text.splitlines()]
    assert "Bound with this shape, no design is lighter than 0.2 t; other shapes may be" in rows
    assert {"depth 2.5", "Layout 2 of 3 bars remain"} <= set(rows)


def test_a_joint_with_braces_on_both_faces_gives_both_eccentricities():
    pairs = tuple(
        BracePair(braces=("a", "b"), gap=0.02, overlap=0.0, eccentricity=e) for e in (0.01, -0.03)
    )
    joint = JointResult(
        node="C",
        type="K",
        chord=(),
        braces=(),
        utilisation=0.5,
        governs="face",
        scenario="down",
        pairs=pairs,
    )
    text = " ".join(render(replace(checked(BRACKET), joints=(joint,))).split())
    assert "C K 0.02, 0.02 0.01, -0.03 0.500" in text
