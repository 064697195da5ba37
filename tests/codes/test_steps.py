"""A reader with a calculator gets each printed value from the printed numbers alone."""

import itertools
import math
import re
from functools import cache

import numpy as np
import pytest

from tests.codes.members import MM, bars, shapeless
from trussdsl.codes.bending.demand import Demand
from trussdsl.codes.sheet import METRIC, US, Sheet
from trussdsl.model.items import Shape
from trussdsl.model.members import Ends
from trussdsl.problem.bending import RULES, BentFamily
from trussdsl.problem.capacities import CHECKS, capacities
from trussdsl.problem.families import one_member
from trussdsl.stock import rolled, shapes
from trussdsl.stock.grades import grade

INCH, KIP = 0.0254, 4448.2216152605
SIZES = {"mm": 1e-3, "in": INCH, "MPa": 1e6, "ksi": KIP / INCH**2, "kN": 1e3, "kip": KIP}
SIZES |= {"kNm": 1e3, "kip·in": KIP * INCH, "rad": 1.0}
POWERS = {"": 1, "²": 2, "³": 3, "⁴": 4, "⁶": 6}
UNIT = r"(kip·in|kNm|kN|kip|mm|in|MPa|ksi|rad)([²³⁴⁶]?)"
NAMES = {"min": lambda *x: min(x), "max": lambda *x: max(x), "sqrt": math.sqrt, "π": math.pi}
NAMES |= {"acos": math.acos, "sin": math.sin, "inf": math.inf}


@cache
def size(unit):
    found = re.fullmatch(UNIT, unit)
    return SIZES[found[1]] ** POWERS[found[2]] if found else 1.0


@cache
def worked_out(numbers):
    text = re.sub(rf"([\d.e+-]+|inf) {UNIT}", lambda m: f"({m[1]}*{size(m[2] + m[3])})", numbers)
    for sign, python in {"·": "*", "−": "-", "√": "sqrt", "²": "**2", "^": "**"}.items():
        text = text.replace(sign, python)
    return eval(text, {"__builtins__": {}}, NAMES)


def assert_can_be_followed(calculation):
    for step in calculation.steps:
        if step.formula:
            value = step.value * size(step.unit)
            assert math.isclose(worked_out(step.numbers), value, rel_tol=2e-3, abs_tol=1e-9), step


def shape(kind, height, width, web, flange=0, radius=8, gap=0):
    sizes = (each * MM for each in (height, width, web, radius))
    return Shape(kind, *sizes, flange=flange * MM, gap=gap * MM)


def made(kind, *sizes):
    if kind == "double_angle":
        return rolled.double_angle(kind, made("angle", *sizes), 10 * MM)
    if kind == "angle":
        return rolled.angle(kind, shape(kind, *sizes), 2 * MM)
    if kind == "channel":
        return rolled.channel(kind, shape(kind, *sizes), 0.0, 0.0, 0.0)
    return {"i": rolled.i_section, "tee": rolled.tee}[kind](kind, shape(kind, *sizes))


TUBES = [
    *(shapes.chs(219 * MM, wall * MM) for wall in (1, 4, 10)),
    *(shapes.rhs(200 * MM, b * MM, t * MM) for b, t in ((200, 3), (200, 6), (100, 3), (50, 10))),
]
BEAMS = [
    *(made("i", *each) for each in ((200, 200, 9, 15), (400, 300, 4, 6), (330, 260, 7, 11))),
    *(made("tee", *each) for each in ((100, 100, 10, 12), (200, 300, 5, 6), (150, 150, 6, 9))),
    *(made("channel", *each) for each in ((200, 75, 8, 11), (300, 100, 5, 6))),
]
ANGLES = [made("angle", *each) for each in ((80, 80, 10), (100, 100, 5), (150, 100, 8))]
PAIRS = [made("double_angle", *each) for each in ((80, 80, 10), (150, 100, 6))]
ROD = shapes.solid_round(30 * MM)


def bolted(connected, bolts=3, lines=1):
    return {"ends": Ends(connected, bolts, lines, 16 * MM, None, 60 * MM)}


def welded(connected):
    return {"ends": Ends(connected, weld_length=0.3, gusset_thickness=10 * MM)}


MEMBERS = [
    *itertools.product([*TUBES, *BEAMS, *ANGLES, *PAIRS, ROD], [{}, {"buckling": "none"}]),
    (shapeless(ROD), {"curve": "c"}),
    *itertools.product(TUBES[2:4], [welded("slot"), welded("all")]),
    *itertools.product(
        BEAMS[::3], [bolted("web"), bolted("flange"), bolted("all"), welded("flange")]
    ),
    *itertools.product(
        ANGLES[1:],
        [bolted("leg", 2), bolted("short_leg"), bolted("leg", 4, 2), welded("short_leg")],
    ),
    (ANGLES[0], bolted("short_leg", 2, 50)),  # no steel is left
    (made("double_angle", 100, 150, 8), bolted("leg")),
    *itertools.product(PAIRS, [{"connectors": 1}, {"connectors": 30}, bolted("leg", 1)]),
]


@pytest.mark.parametrize("code", CHECKS)
def test_every_step_follows_from_its_numbers_and_ends_in_the_table(code):
    spans = itertools.cycle([(0.6, 0.6), (2.5, 2.5), (3.0, 9.0)])
    for section, options in MEMBERS:
        properties = bars(grade("S355"), section, code=code, gamma_m1=1.1, **options)
        length, sideways = next(spans)
        table = capacities(properties, np.array([length]), np.array([sideways]))
        for check, expected in zip(CHECKS[code][:2], table[:2], strict=True):
            sheet = Sheet(US if "aisc" in code else METRIC)
            check(one_member(properties, section, length, sideways, sheet))
            calculation = sheet.calculation("", 0.0)
            assert_can_be_followed(calculation)
            last = calculation.steps[-1]
            assert last.value * size(last.unit) == pytest.approx(expected.item(), rel=1e-12)


@pytest.mark.parametrize("code", ["none", "en1993", "aisc360_asd"])
def test_every_step_of_bending_follows_from_its_numbers(code):
    spans = itertools.cycle([0.6, 2.5, 9.0])
    for section, options in (each for each in MEMBERS if each[0].shape):
        properties, length = bars(grade("S355"), section, code=code, **options), next(spans)
        batch = one_member(properties, section, length, length, Sheet(METRIC))
        tables = BentFamily.tables_of(batch)
        pull, push = (
            batch.put("", name, np.array(4e6 * section.area), "force") for name in ("Nt", "Nc")
        )
        moments = tuple(batch.put("", f"M{i}", np.array(900.0 / i), "moment") for i in (1, 2))
        demand = Demand(pull, push, moments, tables["turns"] > 0, tables["circular"] > 0)
        RULES[code].uses(tables, demand, batch.sheet, batch.letters)
        assert_can_be_followed(batch.sheet.calculation("", 0.0))
