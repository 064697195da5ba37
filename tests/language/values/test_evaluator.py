import math

import pytest

from tests.language.snippets import errors_of, model_with


def x_in_metres(lines, expression, **parameters):
    return model_with(f"{lines}\nnode P ({expression}, 7)", **parameters).nodes[-1].position[0]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("8 / 4 / 2 - 1 - 1", -1),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1^2", 0.5),
        ("2 * -3", -6),
        ("- - 3", 3),
        ("1. + .5 + 1e-1 + 1E+1", 11.6),
        ("sqrt(9) + abs(-1) + min(4, 2, 3) + MAX(1,5)", 11),
        ("floor(0.3 / 0.1) + ceil(2.5) + mod(-1, 4)", 9),
        ("sin(30 deg) + cos(pi) + tan(45°)", 0.5),
        ("3² × 2 − 1", 17),
        ("(1 +\n 2 # two\n)", 3),
        pytest.param("+".join("1" * 5000), 5000, id="long sum"),
        pytest.param("-" * 5000 + "1", 1, id="many signs"),
        pytest.param("^".join("1" * 5000), 1, id="many powers"),
    ],
)
def test_arithmetic(expression, expected):
    assert x_in_metres("", expression) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "metres"),
    [
        ("span + 1", 24.001),
        ("2 m * 3", 6),
        ("span / 3 m", 0.008),
        ("(3 / 4) in", 0.01905),
        ("10^3 cm", 10),
        ("sqrt(span^2 + 7000^2)", 25),
        ("max(span, 30000)", 30),
        ("180 deg * span", 24 * math.pi),
        ("10 kN / 2 kPa / 1 m", 5),
        ("2 * m + t", 0.011),
        ("2 m", 2),
        ("m m", 3),
        ("24m/2", 12),
    ],
)
def test_bare_numbers_are_in_the_units_of_the_file(expression, metres):
    lines = "let span = 24 m\nlet m = 3\nlet t = 5\nunits mm kN kg"
    assert x_in_metres(lines, expression) == pytest.approx(metres)


def test_right_angles_leave_no_noise():
    assert x_in_metres("", "cos(90 deg) + sin(6 * pi)") == 0


def test_parameters_may_have_indices_and_be_hidden_in_a_block():
    lines = "let h[1] = 4\nlet i = 1\nfor i in 5..6 { let h[1] = 9 }"
    assert x_in_metres(lines, "h[i]") == 4


@pytest.mark.parametrize(
    ("value", "metres"), [("30 m", 60), (500, 1), ("500", 1), ("2 * unit", 4), (-1e-3, -2e-6)]
)
def test_setting_a_parameter(value, metres):
    lines = "units mm N kg\nlet unit = 1 m\nlet span = 24 m\nlet twice = 2 * span"
    assert x_in_metres(lines, "twice", span=value) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"spam": 1}, "did you mean `span`?"),
        ({"span": "3 kN"}, "`span` is a length, but this is a force"),
        ({"span": "1,5"}, "decimal comma"),
        ({"span": ""}, "expected a value"),
        ({"span": "3 +"}, "--set span:1:4"),
        ({"span": math.nan}, "not a finite number"),
        ({"span": 10**400}, "not a finite number"),
        ({"pitch": 45}, "needs a unit"),
        ({"inner": 1}, "only a `let` at the top level"),
    ],
)
def test_a_bad_setting_is_one_error(parameters, expected):
    lines = "let span = 24 m\nlet pitch = 5 deg\nbars { let inner = 1 }\nnode P (span, 1)"
    (error,) = errors_of(lines, **parameters)
    assert expected in str(error)
