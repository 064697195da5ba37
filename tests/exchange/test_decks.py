"""Nastran, Abaqus and CalculiX decks, against models written by hand and closed forms."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exchange.test_import_export import DECK, FRAME, STOCK, assert_same_analysis, imported
from trussdsl.diagnostics import InputError
from trussdsl.exchange.importing import read_outline
from trussdsl.exchange.model_text import ModelText
from trussdsl.language.reader import parse_model

UNITS = "mm kN kg"
MESH = """*Node, nset=All
1, 0., 0.
2, 4.e3
3, 2000.5, 1.5D3
*Element, type=T2D2,
  elset=Bars
1, 1, 2
2, 1,
   3
3, 2, 3,
*Solid Section, elset=BARS, material=steel
3000.,
"""
STEEL = "*Material, name=Steel\n*Elastic\n210., .3\n*Density\n7.85e-12\n*Plastic\n.355, 0\n"
HELD = "*Nset, nset=feet, generate\n1, 2\n*Boundary\nFEET, 2\n1, pinned\n"
INP = MESH + STEEL + HELD


def step(body, options=""):
    return f"*Step{options}\n*Static\n{body}\n*End Step\n"


SNOW = step("*Cload\n3, 1, 1.5\n3, 2, -5\n3, 2, -15")
WEIGHED = "scenario s { selfweight\nload C (0, -0.980665) }\nmass C 100 kg"
UNLOADED = re.sub("scenario.*", "", FRAME) + STOCK
BARE_DECK = re.sub("(FORCE|LOAD).*\n", "", DECK)


@pytest.fixture
def deck(tmp_path):
    def save(text):
        path = tmp_path / ("a.bdf" if "GRID" in text else "a.inp")
        path.write_text(text)
        return path

    return save


def assert_reads_as(path, text):
    assert len(ModelText(read_outline([path], UNITS)).gaps) == 1  # for inertias
    assert_same_analysis(imported(path, units=UNITS), parse_model(text))


@pytest.mark.parametrize(
    "text",
    [
        DECK.replace("CROD,1,7,1,2\nCROD,", "CROD,1,7,1,2,"),
        DECK.replace("4.+3", "4. +3").replace("1.5D3", "1.5 D3").replace(" 1.5 D", "1.5 D"),
        DECK + "NLPARM,9,10\nDESVAR,1,A,5.\nMDLPRM,HDF5,1",
        "SUBCASE 1\nLOAD=9\nBEGIN BULK\n" + DECK,
        INP + SNOW,
        (INP + SNOW).upper(),
        f"*Part, name=P\n{MESH}*End Part\n*Assembly, name=A\n*Instance, name=P-1, part=P\n"
        f"*End Instance\n*Nset, nset=feet, instance=P-1\n1, 2\n*End Assembly\n{STEEL}"
        + step("*Boundary\nfeet, 2, 2\np-1.1, 1, 6\n*Cload\nP-1.3, 1, 1.5\nP-1.3, 2, -20."),
        "*Parameter\nsnow = -15\n" + INP + SNOW.replace("-15", "<snow>"),
    ],
)
def test_one_truss_in_many_spellings(deck, text):
    assert_reads_as(deck(text), FRAME + STOCK)


@pytest.mark.parametrize(
    "text",
    [
        BARE_DECK + "CONM2,9,3,,1.-4\nGRAV,1,,9806.65,0.,-1.",
        INP
        + "*Element, type=MASS, elset=M\n9, 3\n*Mass, elset=M\n1e-4\n"
        + step("*Dload\n, GRAV, 9806.65, 0, -1, 0"),
    ],
)
def test_gravity_weighs_bars_and_masses(deck, text):
    assert_reads_as(deck(text), UNLOADED + WEIGHED)
    assert "mass 3 100 kg" in ModelText(read_outline([deck(text)], UNITS)).text


def test_gravity_along_another_axis_and_upwards(deck):
    text = "up = x\ncase w { selfweight }\nscenario s = -2 * w"
    assert_reads_as(deck(BARE_DECK + "GRAV,1,,19613.3,1."), UNLOADED + text)


def test_a_prescribed_displacement_settles(deck):
    text = "scenario s { settle B (0, -4) }"
    assert_reads_as(deck(INP + step("*Boundary\n2, 2, 2, -4.")), UNLOADED + text)


def test_tubes_need_no_inertia(deck):
    text = re.sub("CONROD.*", "CROD,3,7,2,3", DECK).replace("CROD", "CTUBE")
    path = deck(text.replace("PROD,7,1,3000.", "PTUBE,7,1,60.3,3.2"))
    assert not ModelText(read_outline([path], UNITS)).gaps
    by_hand = FRAME + STOCK.replace("areas = [30] cm^2", "section = chs(60.3 mm, 3.2 mm)")
    assert_same_analysis(imported(path, units=UNITS), parse_model(by_hand))


def test_combined_subcases(deck):
    control = "SUBCASE 1\nLOAD=1\nSUBCASE 2\nLOAD=9\nSUBCOM 3\nSUBSEQ=1.,\n-.5\nBEGIN BULK\n"
    scenarios = read_outline([deck(control + DECK)], UNITS).scenarios
    assert scenarios["subcase3"] == [(1, "set1"), (-1, "set1")]


def test_loads_carry_on_from_step_to_step(deck):
    steps = [
        step("*Cload\n3, 2, -1"),
        step("*Cload\n3, 1, 2"),
        step("*Cload\n3, 2, -3"),
        step("*Cload\n3, 2, -9", ", perturbation"),
        step("*Cload\n3, 1, 4"),
        step("*Cload, op=NEW\n3, 1, 5"),
    ]
    cases = read_outline([deck(INP + "".join(steps))], UNITS).cases
    forces = [loads[0][1][:2] for loads in cases.values()]
    assert forces == [(0, -1), (2, -1), (2, -3), (0, -9), (4, -3), (5, 0)]


def test_instances_are_shifted_and_then_turned(deck):
    text = f"*Part, name=P\n{MESH}*End Part\n*Instance, name=A, part=P\n*End Instance\n"
    text += "*Instance, name=B, part=P\n100, 0, 0\n100, 0, 0, 100, 0, 5, 90\n*End Instance\n"
    nodes = read_outline([deck(text + STEEL)]).nodes
    assert (nodes["A_2"], nodes["B_2"]) == ((4000, 0, 0), (100, 4000, 0))


def test_includes_stay_in_the_folder(tmp_path):
    (tmp_path / "job" / "mesh").mkdir(parents=True)
    for path in (tmp_path / "job" / "mesh" / "M.inp", tmp_path / "M.inp"):
        path.write_text(MESH)
    main = tmp_path / "job" / "a.inp"
    main.write_text("*Include, input=mesh\\M.inp\n" + STEEL + HELD + SNOW)
    assert_reads_as(main, FRAME + STOCK)
    main.write_text("*Include, input=../M.inp\n")
    with pytest.raises(InputError, match="outside the deck's folder"):
        read_outline([main])


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        (DECK.replace("7.85-12", "7.70-08"), "RHO.*so dense.*weight density"),
        (DECK.replace("PROD,7,1,3000.", "PROD,7,1,3000.,,,1.-8"), "NSM"),
        (DECK + "FORCE,1,3,,1.,1.,0.,0.,7.", "value 8 of 1 × FORCE"),
        (DECK + "CONM2,9,3,,1.,50.", "away from its node"),
        (DECK + "GRAV,1,,9810.,1.,1.", "one axis"),
        (DECK + "PARAM,INREL,-2", "inertia relief"),
        ("DESSUB=1\nBEGIN BULK\n" + DECK, "design constraints"),
        (INP + "*Element, type=B21\n7, 1, 2\n" + SNOW, "B21"),
        (INP + "*Equation\n2\n3, 1, 1., 2, 1, -1.\n" + SNOW, "EQUATION"),
        (INP + step("*Cload, amplitude=A\n3, 1, 1"), "AMPLITUDE"),
        (INP + step("*Cload\n3, 6, 1"), "no force"),
        (INP + step("*Cload\n3, 1, 1, 7"), "more values"),
        (INP + step("*Cload\n3, 1, 1", ", nlgeom"), "NLGEOM"),
        (INP + step("*Dload\n1, GRAV, 9810, 0, -1"), "not the same for all bars"),
        (INP + SNOW + step("*Boundary\n2, 1"), "other supports"),
    ],
    ids=lambda value: value[-16:],
)
def test_what_cannot_be_carried_is_a_todo(deck, text, subject):
    assert re.search(f"(?m)^todo .*{subject}", ModelText(read_outline([deck(text)], UNITS)).text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (INP + "*Transform, nset=feet\n1, 1, 0, -1, 1, 0", "TRANSFORM is not read"),
        (INP + "*Step\n*Cload\n3, 1, 1", "has no end"),
        (INP + step("*Cload\ntop, 1, 1"), "no node or node set `top`"),
        (INP + "*Include, input=a.inp", "includes itself"),
        (INP + "*Nset, nset=a, generate\n1, 99999999999", "limit of 1,000,000"),
        ("*Node\n" + "1\n" * 300_000, "limit of 300,000 lines"),
    ],
    ids=lambda value: value[-16:],
)
def test_what_would_be_misread_or_is_too_large_is_refused(deck, text, cause):
    with pytest.raises(InputError, match=cause):
        read_outline([deck(text)], UNITS)


@given(data=st.data())
def test_a_mutated_input_file_gives_a_model_or_a_message(tmp_path_factory, data):
    text, path = INP + SNOW, tmp_path_factory.mktemp("mutated") / "a.inp"
    start = data.draw(st.integers(0, len(text)))
    insert = data.draw(st.text(',.+-*"= \n019e', max_size=4))
    path.write_text(text[:start] + insert + text[start + data.draw(st.integers(0, 9)) :])
    try:
        assert ModelText(read_outline([path], UNITS)).text
    except InputError as error:
        assert str(error)
