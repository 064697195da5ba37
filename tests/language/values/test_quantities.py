import pytest

from tests.language.snippets import FRAME, RODS, errors_of, model_with
from trussdsl.language.reader import parse_model


def material(properties, units="m N kg"):
    text = f"material m {{ {properties} }}\n{RODS}{FRAME}units {units}"
    return parse_model(text).bars[0].properties.material


@pytest.mark.parametrize(
    ("written", "pascals"),
    [
        ("1 psi", 6894.757293168),
        ("1 ksi", 6894757.293168),
        ("1 kips/in2", 6894757.293168),
        ("1 psf", 47.88025898),
        ("1 N/mm²", 1e6),
        ("1 N·mm⁻²", 1e6),
        ("1 Mpa", 1e6),
        ("1 KN/cm^2", 1e7),
        ("1 kgf/cm^2", 98066.5),
    ],
)
def test_units_of_stress(written, pascals):
    assert material(f"E = {written}, density = 1, yield = 1").modulus == pytest.approx(pascals)


def test_stress_and_density_follow_from_the_declared_units():
    found = material("E = 1, density = 1, tension = 2, compression = 3", "in kip lbs")
    assert found.modulus == pytest.approx(6894757.293168)
    assert found.density == pytest.approx(27679.90471)
    assert (found.tension, found.compression) == pytest.approx((13789514.586, 20684271.880))


def test_declared_units_have_their_standard_names():
    units = model_with("UNITS MM KN Kg").units
    assert (units.length.name, units.force.name, units.mass.name) == ("mm", "kN", "kg")
    assert (units.length.size, units.force.size) == (0.001, 1000)


@pytest.mark.parametrize("unit", ["mN", "mn", "mPa", "Mm", "n"])
def test_doubtful_spellings_are_refused(unit):
    (error,) = errors_of(f"let a = 1 {unit}")
    assert error.message == f"unknown unit `{unit}`"


def test_a_loose_spelling_does_not_pass_for_a_parameter():
    (error,) = errors_of("let M = 4\nlet a = 2 M")
    assert "`M` is a parameter" in error.message
