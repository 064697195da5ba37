import math

import pytest

from trussdsl.codes.yielding import yield_stresses
from trussdsl.diagnostics import InputError
from trussdsl.language.reader import load_model, parse_model

NODES = "units mm N kg\nnode A (0, 0)\nnode B (1, 0)\nnode C (0, 1)\nscenario s { selfweight }\n"
OWN = 'catalogue own { section "CHS 60.3x3.2" { area = 500, inertia = 2e5 } }\n'


def properties(lines):
    return [bar.properties for bar in parse_model(NODES + lines).bars]


def sections(body):
    (only,) = properties(f"material = S355\nbar A B\ncatalogue c {{ {body} }}")
    return only.catalogue.sections


def test_sources_mix_and_are_sorted_by_area():
    found = sections(
        'areas = [600], sections = ["CHS 60.3x3.2", chs(60.3, 3.2)]\n'
        "for d in [30, 10] { section = round(d) }"
    )
    areas = [25 * math.pi, 57.1 * 3.2 * math.pi, 600, 225 * math.pi]
    assert [each.area * 1e6 for each in found] == pytest.approx(areas)


def test_tubes_are_hot_finished_unless_said_otherwise():
    found = sections("sections = [shs(50, 4), rhs(100, 50, 4, cold_formed), angle(40, 4, 6)]")
    shapes = [(each.shape.kind, each.shape.height, each.shape.cold_formed) for each in found]
    assert shapes == [("angle", 0.04, False), ("rhs", 0.05, False), ("rhs", 0.1, True)]


def test_size_filters_include_their_bounds():
    found = sections(
        'from = "en10210 chs", min_size = 4.83 cm, max_size = 60.3\n'
        "min_thickness = 3.2, max_thickness = 3.2"
    )
    assert [each.name for each in found] == ["CHS 48.3x3.2", "CHS 60.3x3.2"]


def test_name_filters():
    found = sections(
        'from = ["EN10210 CHS", "EN10210 SHS"]\nonly = ["chs 48.3x3.?", "CHS60.3x3.2"]\n'
        'except = ["*x3.6", "*x3.0"]'
    )
    assert [each.name for each in found] == ["CHS 48.3x3.2", "CHS 60.3x3.2"]


def test_a_stock_list_is_found_beside_the_model(tmp_path):
    (tmp_path / "stock.csv").write_text("name,area [cm^2],inertia [cm^4]\nbig,9,80\nsmall,2,3\n")
    path = tmp_path / "model.truss"
    path.write_text(NODES + 'material = S235\nbar A B\ncatalogue c { file = "stock.csv" }')
    found = load_model(path).bars[0].properties.catalogue.sections
    assert [(each.name, each.area) for each in found] == [
        ("small", pytest.approx(2e-4)),
        ("big", pytest.approx(9e-4)),
    ]


def test_a_fixed_section_needs_no_catalogue():
    first, second = properties(
        "material = S355\nsection = chs(60.3, 3.2)\n"
        'group g { bar A B\nbars { section = "CHS 60.3x3.2"\nbar A C } }'
    )
    assert first is second
    assert [each.name for each in first.catalogue.sections] == ["CHS 60.3x3.2"]


def test_a_fixed_section_comes_from_the_catalogue_first():
    model = parse_model(NODES + OWN + 'material = S355\nsection = "CHS 60.3x3.2"\nbar A B')
    assert [each.area for each in model.bars[0].properties.catalogue.sections] == [5e-4]
    assert not any("catalogue" in each.message for each in model.warnings)


def test_an_inner_catalogue_frees_its_bars():
    fixed, free = properties(
        OWN + "material = S355\nsection = round(10)\nbar A B\nbars { catalogue = own\nbar A C }"
    )
    assert (fixed.catalogue.sections[0].shape.kind, free.catalogue.name) == ("round", "own")


@pytest.mark.parametrize(
    ("lines", "strength", "density", "has_steps"),
    [
        ("material = S275", 275e6, 7850, True),
        ("material = 6061-T6", 240e6, 2700, True),
        ('material = "6061-T6"', 240e6, 2700, True),
        ("material m { grade = S355, density = 8 t/m^3 }", 355e6, 8000, True),
        ("material m { grade = S355, yield = 300 }", 300e6, 7850, False),
        ("material = S355\nmaterial S355 { grade = S235 }", 235e6, 7850, True),
    ],
)
def test_grades(lines, strength, density, has_steps):
    metal = properties(f"{OWN}bar A B\n{lines}")[0].material
    assert (metal.tension, metal.compression, metal.density) == (strength, strength, density)
    assert bool(metal.by_thickness) == has_steps


def test_lowering_one_strength_of_a_grade_leaves_the_other_to_fall_with_thickness():
    lines = "material m { grade = S355, compression = 200 }\nsection = round(50)\nbar A B"
    stresses = yield_stresses(properties(lines)[0])
    assert (stresses.tension[0], stresses.compression[0]) == (335e6, 200e6)


def test_code_properties_are_inherited():
    outer, inner = properties(
        OWN + "material = S355, code = en1993, curve = a0, gamma_m1 = 1.1\nbar A B\n"
        "bars { curve = c, gamma_m0 = 1.05, max_slenderness = 200\nbar A C }"
    )
    assert [
        (each.code, each.curve, each.gamma_m0, each.gamma_m1, each.max_slenderness)
        for each in (outer, inner)
    ] == [("en1993", "a0", 1, 1.1, None), ("en1993", "c", 1.05, 1.1, 200)]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("section = round(9), gamma_m0 = 1.1", "`gamma_m0` has no effect here"),
        ('catalogue c { section = round(9), except = "CHS*" }', "`CHS*` matches no section"),
    ],
)
def test_warnings(lines, message):
    model = parse_model(f"{NODES}material = S355\nbar A B\nbar A C\n{lines}")
    (warning,) = model.warnings
    assert message in warning.message


@pytest.mark.parametrize(
    ("lines", "message", "hint"),
    [
        (OWN + "code = en1993", "needs a buckling `curve`", "Table 6.2"),
        (OWN + "code = en1933", "`code` must be", "`en1993`"),
        (OWN + "bars { material = S335 }", "unknown material `S335`", "did you mean"),
        (OWN + "material m { grade = A50 }", "unknown grade", "`A500`"),
        ('section = "CHS 60.3x3.3"', "unknown section", "did you mean `CHS 60.3x"),
        ("section = CHS 60.3x3.2", "found `60.3`", "stands in quotes"),
        ("section = tubes", "expected a section", "chs("),
        ("section = chss(60, 3)", "unknown shape", "did you mean"),
        ("section = chs(60,3, 3,2)", "takes the diameter and thickness", "decimal comma"),
        ("section = chs(60, 3 kN)", "the thickness must be a length", ""),
        ("section = chs(60, 40)", "", ""),
        ("section = angle(60, 6, cold_formed)", "only a tube", ""),
        (OWN + 'catalogue b { areas = [1] }\nsection = "CHS 60.3x3.2"', "not set", "= own"),
        ('catalogue c { from = "EN10210 CSH" }', "unknown family", "did you mean"),
        ("catalogue c { from = tubes }", "text in quotes", "EN10210 CHS"),
        ('catalogue c { file = "absent.csv" }', "there is no file", ""),
        ('catalogue c { from = "EN10210 CHS", max_size = 1 }', "without sections", "run from"),
        ("catalogue c { areas = [1], max_size = 1 }", "needs shapes", "`only`"),
        ('catalogue c { areas = ["1"] }', "found text", ""),
        (OWN[:-2] + "\nsection = chs(60.3, 3.2) }", "defined twice", ""),
        (
            "section = round(9)\ngroup g { bar A C\nbars { section = round(8)\nbar B C } }",
            "two catalogues",
            "`section` once",
        ),
    ],
)
def test_errors(lines, message, hint):
    with pytest.raises(InputError) as caught:
        properties(f"material = S355\nbar A B\n{lines}")
    (error,) = caught.value.diagnostics
    assert error.span and message in error.message and hint in (error.hint or "")
