import math

import pytest

from tests.language.snippets import FRAME, STEEL
from trussdsl.language.reader import parse_model


def catalogue(body):
    return parse_model(f"{STEEL}catalogue c {{ {body} }}\n{FRAME}").bars[0].properties.catalogue


@pytest.mark.parametrize(
    ("areas", "names"),
    [
        ("[1.990, 1e-5, 100]", ["0.00001", "1.99", "100"]),
        ("[0.1..0.4 step 0.1]", ["0.1", "0.2", "0.3", "0.4"]),
        ("[6, 1..4 step 2,] cm²", ["1 cm^2", "3 cm^2", "6 cm^2"]),
        ("[1.99 in^2, 6 cm^2]", ["6 cm^2", "1.99 in^2"]),
        ("[1 mm^2..2 mm^2 step 0.5 mm^2]", ["1 mm^2", "1.5 mm^2", "2 mm^2"]),
        ("[1,2,3,\n 4,5]", ["1", "2", "3", "4", "5"]),
    ],
)
def test_areas_are_sorted_and_named_as_written(areas, names):
    assert [section.name for section in catalogue(f"areas = {areas}").sections] == names


@pytest.mark.parametrize(("extra", "ratio"), [("", 1 / (4 * math.pi)), (", inertia_ratio = 2", 2)])
def test_inertia_follows_from_the_area(extra, ratio):
    found = catalogue(f"areas = [6] cm^2{extra}")
    assert found.inertia_ratio == ratio
    assert found.sections[0].area == 0.0006
    assert found.sections[0].inertia == pytest.approx(ratio * 0.0006**2)


def test_sections_carry_their_own_inertia():
    found = catalogue("areas = [2]\nfor i in [3, 1] { section S[i] { area = i, inertia = 5 } }")
    assert [section.name for section in found.sections] == ["S[1]", "2", "S[3]"]
    assert found.sections[0].inertia == 5
    assert found.inertia_ratio is None
