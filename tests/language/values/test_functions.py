"""Built-in and defined functions, and the units of motion, against closed forms."""

import math

import pytest

from tests.language.snippets import errors_of, model_with, places_of
from trussdsl.model.fingerprint import fingerprint

POUND_FORCE = 0.45359237 * 9.80665
SYSTEMS = ["m N kg", "mm kN t", "in kip lb"]


def number(expression, lets=""):
    return model_with(f"{lets}\nnode C (0, ({expression}) m)").nodes[-1].position[1]


@pytest.mark.parametrize("units", SYSTEMS)
@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("asin(0.5) / 1 deg", 30),
        ("acos(-0.5) / 1 deg", 120),
        ("acos(0.1 * 3 / 0.3) / 1 deg", 0),
        ("atan(1 m / 100 cm) / 1 deg", 45),
        ("atan2(1 m, -100 cm) / 1 deg", 135),
        ("atan2(-0, -1) / 1 deg", 180),
        ("ln(8) / ln(2)", 3),
        ("exp(1)", math.e),
        ("hypot(2 m, 300 cm, 6 m) / 1 m", 7),
        ("round(2.5) - 10 * round(-0.5) + 100 * round(0.49)", 13),
        ("round(1.234 m, 50 mm) / 1 m", 1.25),
        ("1 h / 1 min + 1 min / 1 s", 120),
        ("36 km/h / 1 m/s", 10),
        ("(1 mph + 1 knot) / 1 kph", 1.609344 + 1.852),
        ("120 rpm / 1 Hz + 1 kHz * 1 s", 1002),
        ("1.25 kg/m^3 * (28 m/s)^2 / 2 / 1 Pa", 490),
        ("80 kg * 9.81 m/s^2 / 1 N", 784.8),
        ("max(sqrt(9 N/m / 1 kg + (4 Hz)^2), sqrt(1 N/m / 1 kg)) / 1 Hz", 5),
        ("1 klf / 1 N/m", 1000 * POUND_FORCE / 0.3048),
        ("1 pcf * 1 ft^2 / 1 plf", 1),
    ],
)
def test_a_value_is_the_same_in_any_units(units, expression, expected):
    assert number(expression, f"units {units}") == pytest.approx(expected, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("units", SYSTEMS)
@pytest.mark.parametrize("stiffness", ["0.9 kN/m", "100 kg * (3 Hz)^2"])
def test_stiffness_over_mass_is_the_square_of_a_frequency(units, stiffness):
    head = f"units {units}\nlet k = {stiffness}\nlimit frequency >= "
    assert fingerprint(model_with(head + "sqrt(k / 25 kg)")) == fingerprint(model_with(head + "6"))


def test_a_parameter_keeps_a_name_that_a_unit_of_time_has():
    assert number("(12 m/s + 12 m/h) / 1 m", "let s = 2\nlet h = 3") == 10


def test_a_function_keeps_the_values_around_its_definition():
    lets = """
        let k[1] = 10
        let scaled(x, by = k[1]) = x * by
        let twice(x) = scaled(x, 2) + scaled(1)
        let round(x) = 100
        let x = 5"""
    assert number("twice(3) + x + round(1)", lets) == 121


def test_an_error_in_a_function_shows_its_call():
    (error,) = errors_of("let f(x) = 1 / x\nlet a = f(1)\nlet b = f(0)")
    assert places_of(error) == ["<text>:7", "<text>:9"]


DOUBLING = "let f0(x) = x\n" + "".join(f"let f{i + 1}(x) = f{i}(x) + f{i}(x)\n" for i in range(40))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("let a = asin(2)", "from -1 to 1"),
        ("let a = atan(1 m)", "takes a plain number"),
        ("let a = atan2(0, 0)", "has no angle"),
        ("units km N kg", "cannot be one of the file's units"),
        ("let a = ln(0)", "only a positive number"),
        ("let a = exp(1000)", "too large"),
        ("let a = round(1 m)", "give the step"),
        ("let a = round(1, 0)", "must be positive"),
        ("let a = hypot(1 m, 1 kg)", "a length and a mass"),
        ("case c { load B (1 kg, 0) }", "must be a force"),
        ("let h = 3\nlet a = 90 km/h", "may be the unit or the parameter"),
        ("let f(x) = x\nlet a = f(1, 2)", "is given 2 values"),
        ("let f(x, x) = x", "defined twice"),
        ("let f(x) = f(x)\nlet a = f(1)", "holds only after itself"),
        ("let f(x) = x\nlet a = f", "it is a function"),
    ],
)
def test_a_slip_is_one_error(lines, words):
    (error,) = errors_of(lines)
    assert words in str(error)


def test_the_work_of_a_call_has_a_limit():
    assert "limit of 10,000 operations" in errors_of(f"{DOUBLING}let a = f40(1)")[0].message
