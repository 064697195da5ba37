import re

import pytest

from tests.language.snippets import errors_of, model_with


def hint_for(line):
    return errors_of(line)[0].hint or ""


@pytest.mark.parametrize(
    "line",
    [
        *(f"let a = 1 {unit}" for unit in ("kli", "pci", "pli", "ms", "kNm", "Nm", "ton", "Msi")),
        *(f"let a = 1 {unit}" for unit in ("dam", "mg", "MHz", "mrad", "kips2x", "mN", "tsf")),
        *(f"let a = {name}(1)" for name in ("atanh", "asinh", "sinh", "sign", "mid", "cot", "mad")),
        *(f"limit {kind} <= 1" for kind in ("reaction", "rotation", "tension", "acceleration")),
        *(f"{word} A" for word in ("force", "title", "vary", "use", "unless", "set")),
        *(f"{key} = 1" for key in ("min_slenderness", "gamma_m3", "length", "curvature")),
        *(f"code = {code}" for code in ("en1999", "en1995", "aisc341")),
        "material wood { torsion = 1 }",
        "material wood { tensile_strength = 1 }",
        "catalogue c { inertia = 1 }",
        "limit displacement rot <= 1",
        "accept node_on_support",
    ],
)
def test_no_word_with_another_meaning_is_suggested(line):
    assert "did you mean" not in hint_for(line)


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("let a = sqtr(1)", "sqrt"),
        ("let a = flor(1)", "floor"),
        ("suport A x", "support"),
        ("nodes C (0, 1)", "node"),
        ("case c { self_weight }", "selfweight"),
        ("lenght_factor = 1", "length_factor"),
        ("max_slendernes = 1", "max_slenderness"),
        ("support A pined", "pinned"),
        ("material = stel", "steel"),
        *((f"limit {w} <= 1", "displacement") for w in ("deflection", "deflexion", "disp")),
    ],
)
def test_a_slip_is_mended(line, meant):
    assert hint_for(line) == f"did you mean `{meant}`?"


@pytest.mark.parametrize("line", ["material = S255", "material m { grade = S356 }"])
def test_no_grade_is_singled_out(line):
    assert "`S235`, `S275`, `S355`" in hint_for(line)


@pytest.mark.parametrize(
    ("unit", "si", "size"),
    [
        ("kli", "N/m", 175126.8),
        ("pli", "N/m", 175.1268),
        ("pli", "N/m", 175.127),
        ("Msi", "Pa", 6.89476e9),
        ("ksc", "Pa", 98066.5),
        ("yd", "m", 0.9144),
    ],
)
def test_a_unit_that_is_lacking_is_given_in_others(unit, si, size):
    (written,) = re.findall("`(.*)`", hint_for(f"let a = 1 {unit}"))
    model = model_with(f"node P ({written} / {size} {si}, 7)")
    assert model.nodes[-1].position[0] == pytest.approx(1, rel=1e-5)
