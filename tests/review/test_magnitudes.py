import pytest

from tests.review.bracket import topics, warnings

NO_UNITS = "units m kN kg", ""


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (("size = 2", "size = 8 mm"), ["span"]),
        (("size = 2", "size = 8000", "-10", "-0.01"), ["span"]),
        (("size = 2", "size = 360", "-10", "-1"), ["span"]),
        (("size = 2", "size = 200 mm"), []),
        ((*NO_UNITS, "size = 2", "size = 2000"), ["units"]),
        (NO_UNITS, ["units"]),
        ((*NO_UNITS, "-10", "-900"), ["units"]),
        ((*NO_UNITS, "-10", "-10000"), []),
        (("m kN kg", "m N kg"), ["trivial_loads"]),
        (("m kN kg", "m N kg", "-10", "-900"), []),
        (("load c (0, -10)", "selfweight\nload c (0, -0.01)"), ["trivial_loads"]),
        (("load c (0, -10)", "selfweight\nload c (0, -0.2)"), []),
        (("load c (0, -10)", "selfweight"), []),
    ],
)
def test_sizes_and_loads(changes, expected):
    assert topics(*changes) == expected


def test_trivial_loads_are_set_beside_the_weight():
    (warning,) = warnings("m kN kg", "m N kg")
    weight = (2 + 8**0.5) * 1e-3 * 7850 * 9.80665
    assert "only 10 N" in warning.message and f"{weight:.0f} N" in warning.message
    assert warning.line == 12
