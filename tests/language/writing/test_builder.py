import numpy as np
import pytest

import trussdsl
from trussdsl.model import items

WRITTEN = """
truss '2" frame'
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa, expansion = 1e-5 }
catalogue rods { areas = [0.001, 0.002] }
catalogue tubes {
  sections = ["CHS 60.3x3.2", shs(80 mm, 4 mm)]
  section "mine" { area = 5 cm^2, inertia = 9 cm^4 }
}
catalogue = rods
node N[0] (0, 0)
node 1 (0, 3)
node C (4, 0)
group both {
  catalogue = tubes
  bar N[0] C
  bar tie: 1 C
}
bar N[0] 1
support N[0] pinned
support 1 normal (1, 1)
case dead {
  selfweight
  heat both by 20
}
scenario sunk { settle N[0] (0, -1 mm) }
scenario hung { load C (0, -3) }
scenario sls = -0.5 * dead { strength = false }
limit displacement y at C under sls <= 0.1
limit sections <= 2
"""


def built():
    truss = trussdsl.ModelBuilder('2" frame', units="m kN kg")
    truss.material("steel", E="200 GPa", density=8000, yield_="250 MPa", expansion=1e-5)
    truss.catalogue("rods", areas=np.array([0.001, 0.002]))
    stock = ["CHS 60.3x3.2", "shs(80 mm, 4 mm)"]
    truss.catalogue("tubes", {"mine": ("5 cm^2", "9 cm^4")}, sections=stock)
    truss.defaults(catalogue="rods")
    for name, position in zip(["N[0]", 1, "C"], np.array([[0, 0], [0, 3], [4, 0]]), strict=True):
        truss.node(name, position)
    truss.bar("N[0]", "C", group="both", catalogue="tubes")
    truss.bar("N[0]", 1)
    truss.bar(1, "C", name="tie", group="both", catalogue="tubes")
    truss.support("N[0]")
    truss.support(1, normal=(1, 1))
    truss.case("dead").selfweight().heat("both", 20)
    truss.scenario("sunk").settle("N[0]", (0, "-1 mm"))
    truss.scenario("hung").load("C", (0, -3))
    truss.combination("sls", {"dead": -0.5}, strength=False)
    truss.limit_displacement(0.1, "y", at=["C"], under="sls")
    truss.limit_sections(2)
    return truss


def test_gives_the_model_that_the_text_gives_and_saves_it(tmp_path):
    built().save(tmp_path / "m.truss")
    assert built().build() == trussdsl.parse(WRITTEN) == trussdsl.load(tmp_path / "m.truss")


def test_results_come_as_arrays():
    result = trussdsl.solve(built().build())
    arrays = result.to_arrays()
    assert arrays["scenarios"].tolist() == ["sunk", "hung", "sls"]
    assert arrays["forces"][:2, 1] == pytest.approx([-4, 5])
    assert arrays["displacements"].shape == arrays["reactions"].shape == (3, 3, 2)
    assert arrays["reactions"][:, 1].sum(axis=0) == pytest.approx([0, 3])


@pytest.mark.parametrize(
    "call",
    [
        lambda truss: truss.node("A (0, 0)\nnode B", (0, 0)),
        lambda truss: truss.node("A", ("1)\nnode B (2", 0)),
        lambda truss: truss.node("A", (None, 0)),
        lambda truss: truss.catalogue("c", from_="a\nb"),
    ],
)
def test_arguments_cannot_add_statements(call):
    with pytest.raises(trussdsl.InputError):
        call(trussdsl.ModelBuilder())


def test_limits_and_masses_reach_the_model():
    truss = trussdsl.ModelBuilder()
    truss.catalogue("rods", areas=[1e-4])
    truss.defaults(material="S355")
    for number in range(3):
        truss.node(number, (number, number % 2))
    truss.bar(0, 1)
    truss.bar(1, 2, group="g")
    truss.bar(0, 2, utilisation=0.7)
    truss.limit_utilisation(0.9)
    truss.limit_utilisation(0.8, group="g")
    truss.case("dead").load(1, (0, "-10 kgf"))
    truss.combination("uls", {"dead": 1.35})
    truss.mass(2, "1 t")
    truss.mass_from({"dead": 0.5})
    truss.limit_displacement("20 mm", "total", at=[1], from_=0)
    truss.limit_stability(3, under="uls")
    truss.limit_frequency(3, most="9 Hz", mode=2)
    model = truss.build()
    assert [bar.properties.max_utilisation for bar in model.bars] == [0.9, 0.8, 0.7]
    assert {each.node: each.mass for each in model.masses} == pytest.approx({1: 5, 2: 1000})
    assert model.rules == (
        items.TotalDisplacementLimit(0.02, (1,), None, 0),
        items.StabilityLimit(3, (0,)),
        items.FrequencyLimit(2, 3),
        items.FrequencyLimit(2, 9, upper=True),
    )
    with pytest.raises(trussdsl.InputError, match="needs `least`"):
        truss.limit_frequency()


def test_a_builder_places_the_parts_of_used_files():
    truss = trussdsl.ModelBuilder("t", units="m kN kg")
    truss.use("std:warren")
    truss.let("span", "12 m")
    truss.catalogue("rods", areas=["1 cm^2"])
    truss.defaults(material="S355")
    truss.place("warren", "span", 2, name="w[1]", at=(0, 3), turned="5 deg", supported=False)
    truss.group("w[1].top_chord", length_factor=2)
    truss.scenario("s").load("w[1].B[1]", (0, -1)).load_along("w[1].B[0]..w[1].B[2]", (0, -1))
    assert truss.build() == trussdsl.parse("""
        truss "t"
        units m kN kg
        use "std:warren"
        catalogue rods { areas = [1 cm^2] }
        material = S355
        place w[1] = warren(12, 2, supported = false) at (0, 3) turned 5 deg
        group w[1].top_chord { length_factor = 2 }
        scenario s {
          load w[1].B[1] (0, -1)
          load along w[1].B[0]..w[1].B[2] (0, -1)
        }""")
