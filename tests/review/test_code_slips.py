import math

import pytest

import trussdsl
from tests.support import SAMPLES
from trussdsl.model.topics import TOPICS
from trussdsl.review.codes import review_codes

STRUT = """
units m kN kg
node a (0, 0)
node b (2, 0)
bar a b
support a pinned
support b y
scenario push { load b (-40, 0) }
"""
EN = 'code = en1993\nmaterial = S355\nsection = "CHS 60.3x3.2"\n'
US = 'code = aisc360\nmaterial = A500\nsection = "HSS 4x4x1/4"\n'
OWN = "material steel { E = 200 GPa, density = 7850 kg/m^3, yield = 345 MPa }"
AREAS = "code = en1993\nmaterial = S355\ncurve = c\ncatalogue rods { areas = [4, 8] cm^2 }\n"


def by_size(wall):
    return US.replace('"HSS 4x4x1/4"', f"shs(4 in, {wall}, cold_formed)")


@pytest.mark.parametrize(
    ("topic", "sound", "right", "wrong"),
    [
        ("partial_factor", EN + "gamma_m0 = 1", "= 1", "= 0.9"),
        ("partial_factor", EN + "gamma_m1 = 1.1", "1.1", "0.99"),
        ("grade", EN, "en1993", "aisc360"),
        ("grade", US, "aisc360", "en1993"),
        ("grade", US, "A500", "A53"),
        ("grade", US, "HSS 4x4x1/4", "SHS 100x100x5"),
        ("grade", US, '"HSS 4x4x1/4"', "round(1 in)"),
        ("grade", EN, "CHS 60.3x3.2", "HSS 4x4x1/4"),
        ("grade", US.replace("material = A500", OWN), "HSS 4x4x1/4", "SHS 100x100x5"),
        ("modulus", US.replace("material = A500", OWN), "200 GPa", "210 GPa"),
        ("modulus", EN.replace("= S355", "s { grade = S355, E = 210 GPa }"), "210", "205"),
        ("nominal_wall", by_size("0.93 * 0.25 in"), "0.93 * ", ""),
        ("nominal_wall", by_size("0.233 in"), "0.233", "0.25"),
        ("nominal_wall", by_size("0.93 * 5 mm"), "0.93 * ", ""),
        (
            "nominal_wall",
            by_size("0.25 in").replace("= A500", "A1085 { grade = A500 }"),
            "A1085",
            "s",
        ),
        ("curve", AREAS, "curve = c", "curve = b"),
        (
            "curve",
            AREAS.replace("= c", "= a").replace("^2", "^2, inertia_ratio = 1"),
            "= 1",
            "= 0.08",
        ),
        ("curve", EN + "curve = a", "curve = a", "curve = a0"),
        ("walls", EN.replace("CHS 60.3x3.2", "CFCHS 60.3x3"), "x3", "x2.5"),
    ],
)
def test_a_slip_draws_one_warning_and_its_corrected_twin_none(topic, sound, right, wrong):
    assert not list(review_codes(trussdsl.parse(STRUT + sound)))
    (warning,) = review_codes(trussdsl.parse(STRUT + sound.replace(right, wrong)))
    assert warning.topic == topic in TOPICS
    assert warning.span
    assert warning.hint


def test_no_sample_draws_a_warning():
    paths = list(SAMPLES.glob("*.truss"))
    coded = [path for path in paths if "material = " in path.read_text()]
    assert coded
    assert not [warning for path in coded for warning in review_codes(trussdsl.load(path))]


def test_only_us_tubes_are_said_to_be_heavier_as_sold():
    for text, count in ((US, 1), (EN, 0)):
        notices = trussdsl.check(trussdsl.parse(STRUT + text)).notices
        assert sum("7% heavier" in notice for notice in notices) == count


def test_a_design_with_the_area_of_pipe_12_xs_by_its_dimensions_is_checked_with_the_table():
    model = trussdsl.parse(STRUT + 'material = A53\nsection = "Pipe 12 XS"')
    area = math.pi * 0.465 * (12.75 - 0.465) * 0.0254**2
    result = trussdsl.check(
        model, {"bars": [{"name": "a-b", "section": "Pipe 12 XS", "area": area}]}
    )
    assert result.bars[0].area == pytest.approx(17.5 * 0.0254**2)


def test_thin_walls_are_a_notice_in_the_hot_finished_family_and_a_warning_in_the_cold_formed():
    text = STRUT + 'code = en1993\nmaterial = S355\ncatalogue tubes { from = "EN10210 CHS" }'
    hot = trussdsl.check(trussdsl.parse(text))
    assert not hot.warnings
    assert any("under the 3 mm" in notice for notice in hot.notices)
    (warning,) = review_codes(trussdsl.parse(text.replace("10210", "10219")))
    assert warning.topic == "walls"
