import pytest

from tests.language.snippets import errors_of, model_with

LETS = "let a = 3 m\nlet a2 = 5 m\nlet n = 4\n"


def loaded(lines, load):
    return model_with(f"{LETS}{lines}\nscenario more {{ load B {load} }}")


def force(model):
    return model.scenarios[-1].terms[0][1].loads[0].force


@pytest.mark.parametrize(
    ("load", "newtons"),
    [
        ("(0, 0.4 kPa*a*a)", 3600),
        ("(0, -0.4 kPa*a^2 / 2)", -1800),
        ("(0, 0.4 kPa*a²)", 3600),
        ("(0, 0.4) kPa*a*a2", 6000),
        ("(0, 10 kN/n)", 2500),
        ("(0, 10 kN/m*a/n*2)", 15000),
        ("(0, 10 kN*a/cm)", 3e6),
        ("(0, 1 kN*pi)", 3141.592654),
        ("(0, 1 kN * a / (2 m*n))", 375),
    ],
)
def test_parameters_may_follow_a_unit_without_spaces(load, newtons):
    model = loaded("", load)
    assert force(model) == pytest.approx((0, newtons))
    assert model.warnings == ()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("let t = 2\nlet p = 1 kPa*a*t", "`t` may be the unit or the parameter"),
        ("let m = 2\nlet p = 1 kN/m*a", "`m` may be the unit or the parameter"),
        ("let M = 2\nlet p = 1 kN/M", "`M` is a parameter"),
        ("let p = 1 / 2 m*n", "belongs to the divisor"),
        ("let p = 1 / -2 m/n", "belongs to the divisor"),
        ("let p = 1 kPa*b", "unknown unit `b`"),
        ("let zero = 0\nlet p = 1 kN/zero", "division by zero"),
        ("bars { let n = 2 m*n }", "cannot be changed"),
        ("for i in 0..3000 { for x in 0 m..1 m*i step 1 m { } }", "unrolls to more"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(line, message):
    (error,) = errors_of(LETS + line)
    assert message in error.message


@pytest.mark.parametrize(
    ("lines", "load", "topics"),
    [
        ("let m = 2 m", "(0, 6 kPa*m*m)", ["unit_or_parameter"]),
        ("let m = 2 m", "(0, 18 kN*m / a)", ["unit_or_parameter"]),
        ("let t = 2", "(0, 6 kN/t * 1000 kg)", ["unit_or_parameter"]),
        ("let m = 2", "(0, 18 kN*m / a)", []),
        ("let m = 2 m", "(0, 2 kN/m * a)", []),
        ("let N = 2", "(0, 6000 N/m^2 * 1 m^2)", []),
    ],
)
def test_a_unit_stays_a_unit_beside_a_parameter_of_its_name(lines, load, topics):
    model = loaded(lines, load)
    assert force(model) == pytest.approx((0, 6000))
    assert [warning.topic for warning in model.warnings] == topics


def test_areas_are_named_by_their_value():
    model = model_with("let k = 2\ncatalogue big { areas = [1, 3] cm^2*k }\ncatalogue = big")
    sections = model.bars[0].properties.catalogue.sections
    assert [(each.name, each.area) for each in sections] == [("2 cm^2", 2e-4), ("6 cm^2", 6e-4)]
