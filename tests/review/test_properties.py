import pytest

from tests.review.bracket import topics, warnings


@pytest.mark.parametrize(
    ("old", "new", "topic", "words"),
    [
        ("210 GPa", "210 MPa", "material", "modulus of 0.21 GPa"),
        ("210 GPa", "210000 GPa", "material", "modulus of 210,000 GPa"),
        ("7850 kg", "7.85 kg", "material", "density"),
        ("7850 kg", "78500 kg", "material", "density"),
        ("355 MPa", "355", "material", "strength of 0.355 MPa"),
        ("355 MPa", "355 GPa", "material", "strength"),
        ("30 cm^4", "300000 cm^4", "section", "'R' of catalogue rods has an inertia of 3,000"),
        ("30 cm^4", "30 mm^4", "section", "inertia"),
        ("10 cm^2", "10", "section", "10 m^2"),
    ],
)
def test_what_does_not_exist(old, new, topic, words):
    (warning,) = (each for each in warnings(old, new) if each.topic != "large_displacement")
    assert warning.topic == topic and words in warning.message


def test_timber_and_bars_that_need_no_inertia_pass():
    assert topics("210 GPa", "9 GPa", "7850", "350", "355 MPa", "14 MPa") == []
    assert topics("30 cm^4", "30 mm^4", "let size", "buckling = none\nlet size") == []
