import pytest

from tests.review.bracket import topics, warnings


def spliced(rise):
    return "bar strut: a c", f"node m (1, {rise})\nbar a m\nbar m c\nbar a c"


@pytest.mark.parametrize(("rise", "slope"), [(0.01, "100"), (0.0005, "2,000")])
def test_a_splice_off_its_line_gets_one_warning_with_its_slope(rise, slope):
    (warning,) = (each for each in warnings(*spliced(rise)) if each.topic == "nearly_in_line")
    assert f"node m is held only by a slope of 1 in {slope} " in warning.message


def test_a_real_kink_or_a_support_holds_it():
    assert topics(*spliced(0.1)) == []
    assert topics(*spliced(0.01), "support a", "support m y\nsupport a") == []
