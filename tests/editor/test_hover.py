import re

import pytest

MODEL = """units mm kN kg
let span = 24 m  # between the walls
let pitch = 30 deg
let middle = 2
vary depth in 1 m..3 m from 2.5 m
material = S355
catalogue tubes { from = "EN10210 CHS", sections = [chs(100 mm, middle * 5 mm), "SHS 100x100x5"] }
for i in 0..20 { node L[i] (i * span / 20, depth) }
bar L[middle] L[3]
"""


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("i * sp¦an", "span = 24000 mm"),
        ("i * span¦", "between the walls"),
        ("let ¦pitch", "pitch = 30 deg"),
        (", d¦epth", "depth = 2500 mm"),
        ("(¦i *", "i = 5\n... 14 more\ni = 20"),
        ("bar ¦L[middle]", "```text\nL[2] at (2400, 2500) mm\n```"),
        ("node ¦L[i]", "L[0] at (0, 2500) mm\nL[1] at (1200, 2500) mm"),
        ("= S3¦55", "yield, up to 16 mm 355 MPa"),
        ("c¦hs(", "area 28.27 cm^2"),  # π (10² − 8²) / 4
        ('"SHS 1¦00x100x5"', "area 18.73 cm^2"),  # 18.7 in the tables of EN 10210-2
        ('"EN10¦210', "CHS 21.3x"),
        ("tu¦bes", " sections\n"),
    ],
)
def test_it_shows_values_even_of_an_unfinished_model(editor, place, expected):
    shown = editor.hover(MODEL.replace(place.replace("¦", ""), place))
    assert expected in re.sub(" +", " ", shown)


def test_a_definition_shows_despite_a_syntax_error(editor):
    assert "let span = 24 m" in editor.hover(MODEL + "bar (\nlet half = s¦pan / 2")


def test_a_unit_is_not_the_parameter_of_its_name(editor):
    assert editor.hover("let m = 2\nlet a = 3 ¦m") is None


def test_users_text_stays_in_a_code_block(editor):
    comment = "# ```\n# [click](command:x) <img src=x> \x1b[2J\n"
    shown = editor.hover(f"{comment}let ¦a = 1\n")
    assert shown.endswith("\n````text\n```\n[click](command:x) <img src=x> \\x1b[2J\n````")
