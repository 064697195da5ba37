"""The formulas for welded joints, against values from elsewhere."""

import math
import re

import numpy as np
import pytest

from tests.codes import joints_by_hand as by_hand
from trussdsl.codes.joints import detailing
from trussdsl.codes.joints.check import check_joint
from trussdsl.codes.joints.rules import Brace, ChordBar, Joint, Tube
from trussdsl.model.joints import Welding

MM, INCH, KIP, KSI = 1e-3, 0.0254, 4448.2216, 6.894757e6


def chs(d, t, fy=355e6):
    d, t = d * MM, t * MM
    area, inertia = math.pi * t * (d - t), math.pi * (d**4 - (d - 2 * t) ** 4) / 64
    return Tube(*np.array([1, 1, 0, d, d, t, area, inertia, fy, fy, np.inf, 210e9, 1]))


def rhs(h, b, t, fy=355e6, unit=MM, area=None, modulus=210e9):
    h, b, t = h * unit, b * unit, t * unit
    area = area * unit**2 if area else 2 * t * (h + b - 2 * t)
    inertia = (b * h**3 - (b - 2 * t) * (h - 2 * t) ** 3) / 12
    return Tube(*np.array([1, 0, 1, b, h, t, area, inertia, fy, fy, np.inf, modulus, 1]))


def hss(h, b, t, area=None):
    return rhs(h, b, t, 46 * KSI, INCH, area, 29_000 * KSI)


def checked(chord, forces, *braces, code="en1993", load=0.0, opposite=(), **welding):
    """A brace is its tube, its force and its angle in degrees from the chord's direction."""
    bars = [ChordBar("chord", chord, *np.array([force, 3.0, 1e8, 1e8])) for force in forces]
    faces = [
        [Brace("brace", tube, *np.array([force, 3.0, math.radians(a)])) for tube, force, a in face]
        for face in (braces, opposite)
        if face
    ]
    return check_joint(Joint(bars, faces, np.float64(load)), code, Welding(**welding), True)


@pytest.fixture
def offset(monkeypatch):
    """The references choose their own eccentricities."""
    return lambda e: monkeypatch.setattr(detailing, "_least_offset", lambda *_: np.float64(e))


def near(value, share=1e-3):
    return pytest.approx(value, rel=share)


def test_design_guide_24_example_8_5_gapped_k():
    chord, brace = hss(12, 12, 0.581, 25.7), hss(8, 8, 0.349)
    braces = (brace, -300 * KIP, 135), (brace, 300 * KIP, 45)
    lrfd = checked(chord, (-6 * KIP, -430 * KIP), *braces, code="aisc360")
    assert lrfd("N_K1") / KIP == near(415, 0.01)
    asd = checked(chord, (0, 0), *braces, code="aisc360_asd")
    assert asd("N_K1") / KIP == near(415 / 0.9 / 1.67, 0.01)


def test_design_guide_24_example_8_4_overlapped_k(offset):
    offset(-1.5 * INCH * (2 / 3))
    braces = (hss(6, 4, 0.291, 5.26), -1e5, 135), (hss(5, 3, 0.233, 3.37), 1e5, 45)
    sheet = checked(hss(8, 8, 0.465), (0, 0), *braces, code="aisc360")
    offset(sheet("e_1") + (-0.533 * 5 * 2**0.5 * INCH - sheet("g_12")) / 2)
    sheet = checked(hss(8, 8, 0.465), (0, 0), *braces, code="aisc360")
    assert sheet("λ_12") == near(0.533)
    assert (sheet("N_K1") / KIP, sheet("N_K2") / KIP) == near((236, 151), 0.01)


def test_design_guide_24_example_8_3_branch_of_a_cross():
    brace = hss(6, 8, 0.349), -1e5
    sheet = checked(
        hss(8, 8, 0.233), (0, 0), (*brace, 35), opposite=[(*brace, 145)], code="aisc360"
    )
    assert sheet("x_1") == near(1)
    assert sheet("N_Y1_brace") / KIP == near(209, 0.01)


@pytest.mark.parametrize(
    ("fy", "face", "brace", "punching", "shear"),
    [
        (355e6, (559438, 469425), (582673, 602080), (1106601, 998797), 1106451),
        (420e6, (641056, 537910), (620424, 641088), (1178297, 1063508), 1178137),
    ],
)
def test_rectangular_gap_joint_agrees_with_metku(offset, fy, face, brace, punching, shear):
    offset(-8.358405 * MM)
    braces = (rhs(100, 80, 5, fy), -2e5, 140), (rhs(120, 100, 4, fy), 1.6782e5, 50)
    # Its chord had no moment; nor has one that is stretched on the other side.
    sheet = checked(rhs(200, 150, 8, fy, area=5124.25), (-1.3e6, 0), *braces)
    unbent = 1.3 - 0.4 * 1.3e6 / 5124.25e-6 / fy / sheet("β")
    stressed = min(1.3 - 0.4 * sheet("n / β"), 1) / min(unbent, 1)
    assert sheet("g_12") == near(30 * MM)
    assert (sheet("N_K1_face") / stressed, sheet("N_K2_face") / stressed) == near(face)
    assert (sheet("N_K1_brace"), sheet("N_K2_brace")) == near(brace)
    assert (sheet("N_K1_punching"), sheet("N_K2_punching")) == near(punching)
    assert sheet("V_Rd / sin(θ_1)") == near(shear)


def test_rectangular_y_and_x_joints_agree_with_metku():
    def joint(*size, load=0.0):
        return checked(rhs(200, 150, 8), (0, 0), (rhs(*size), -1e5, 50), load=load)

    assert joint(100, 80, 5)("N_Y1") == near(284284)
    wide = joint(150, 135, 6)
    assert (wide("N_Y1_brace"), wide.values.get("N_Y1_punching")) == (near(996840), None)
    assert joint(150, 132, 6)("N_Y1_punching") == near(1146469 - 3 * (1180716 - 1146469) / 15)
    assert wide("N_Y1_face") == near(wide("N_85") + (766861 - wide("N_85")) / 3)
    assert joint(150, 150, 6)("N_Y1") == near(766861)
    assert joint(150, 150, 6, load=1e5)("N_X1") == near(469960)


def test_round_joints_agree_with_another_programs_tests(offset):
    chord, brace = chs(168.3, 8), chs(88.9, 5)
    sheet = checked(chord, (2e5, 2.6e5), (brace, 1.2e5, 120))
    assert (sheet("N_Y1_face"), sheet("N_Y1_punching")) == near((284021, 569686))
    sheet = checked(chs(139.7, 5), (-1e5, -1e5), (chs(76.1, 4), -6e4, 90), load=6e4)
    assert (sheet("k_p"), sheet("N_X1"), sheet.use) == near((0.954743, 78855, 6e4 / 78855))
    offset(38.1618 * MM)
    sheet = checked(chord, (-3e5, -4.5e5), (brace, -1.5e5, 90), (brace, 212132, 45))
    assert (sheet("g_12"), sheet("k_g"), sheet("N_K2_punching")) == near((0.015, 1.98724, 781754))
    assert sheet("N_K2_face / k_p") == near(424020 / 0.923873)
    offset(-13.678 * MM)
    sheet = checked(chord, (1.5e5, 5e4), (chs(76.1, 4), -1e5, 90), (brace, 141421, 45))
    assert (sheet("λ_12"), sheet("N_K1"), sheet("N_K2")) == near((0.4, 323931, 458107))


@pytest.mark.parametrize(
    ("braces", "load", "symbol"),
    [
        ([(-1e5, 90)], 0, "N_Y1"),
        ([(-1e5, 90)], 1e5, "N_X1"),
        ([(-1e5, 135), (1e5, 45)], 0, "N_K1"),
    ],
)
def test_the_codes_agree_on_round_joints(braces, load, symbol):
    """Both took them from one source, AISC as nominal strengths that φ = 0.9 undoes."""
    braces = [(chs(88.9, 5), *brace) for brace in braces]
    european, american = (
        checked(chs(168.3, 8), (-4e5, -4e5), *braces, load=load, code=code)(symbol)
        for code in ("en1993", "aisc360")
    )
    assert american == near(european, 0.015)


def test_an_unbalanced_brace_is_part_k_and_part_x():
    brace = chs(88.9, 5)
    sheet = checked(chs(168.3, 8), (0, 0), (brace, -2e5, 135), (brace, 0.5e5, 45), load=1.0607e5)
    assert (sheet("k_1"), sheet("x_1"), sheet("k_2")) == near((0.25, 0.75, 1))
    assert sheet.use == near(sheet("0.5e5 / N_K1 + 1.5e5 / N_X1"))


def test_braces_that_push_together_add_up():
    brace = chs(88.9, 5), -1e5
    alone = checked(chs(168.3, 8), (0, 0), (*brace, 45), load=1e6)
    both = checked(chs(168.3, 8), (0, 0), (*brace, 135), (*brace, 45), load=1e6)
    assert both.use == near(2 * alone.use)


def test_the_eccentricity_is_the_least_that_is_valid():
    def detail(d, angle=45, **welding):
        braces = (chs(d, 4), -1e4, 180 - angle), (chs(d, 4), 1e4, angle)
        return checked(chs(168.3, 8), (-1e5, -1e5), *braces, **welding)

    assert detail(88.9)("e_1") == 0
    assert detail(114.3)("g_12") == near(8 * MM)  # 6.7 mm, if the centre lines met
    assert detail(150)("λ_12") == near(0.25)
    assert detail(150)("M_0") == near(detail(150)("abs(e_1)") * 1e4 * 2**0.5 / 2)
    assert detail(150, overlap=False)("g_12") == near(8 * MM)
    assert detail(150).use < 1 < detail(150, eccentricity=False).use
    assert detail(168.3, 55).use < 1 < detail(168.3, 55, overlap=False).use


@pytest.mark.parametrize(
    ("chord", "brace", "words"),
    [
        (chs(168.3, 8), chs(26.9, 3), "width ratio"),
        (chs(88.9, 8), chs(114.3, 4), "width ratio"),
        (chs(168.3, 3.2), chs(88.9, 4), "d/t of the chord"),
        (chs(168.3, 8), chs(88.9, 2), "the wall of brace 1"),
        (chs(168.3, 8, 500e6), chs(88.9, 4), "the grade"),
        (chs(168.3, 8), rhs(80, 80, 4), "do not cover"),
        (rhs(200, 200, 5), rhs(80, 80, 4), "slenderness of the chord"),
        (rhs(200, 200, 8), chs(60.3, 4), "width ratio"),
        (rhs(200, 200, 8), rhs(140, 140, 4), "class 2"),
    ],
)
def test_a_joint_out_of_range_fails_under_any_force(chord, brace, words):
    sheet = checked(chord, (0, 0), (brace, -1.0, 90))
    assert sheet.use > 1
    assert words in sheet.worst().meaning


SIZES = {"mm": MM, "in": INCH, "MPa": 1e6, "ksi": KSI, "kN": 1e3, "kNm": 1e3, "kip": KIP}
SIZES |= {f"{u}{s}": SIZES[u] ** n for u in ("mm", "in") for n, s in enumerate("²³⁴", 2)}
SIZES |= {"kip·in": KIP * INCH, "°": math.pi / 180, "": 1.0}


def recomputed(numbers):
    units = "|".join(sorted(filter(None, SIZES), key=len, reverse=True))
    text = re.sub(rf"([\d.]+) ?({units})", lambda m: repr(float(m[1]) * SIZES[m[2]]), numbers)
    for old, new in {"·": "*", "^": "**", "²": "**2", "−": "-", "√": "sqrt", "π": "pi"}.items():
        text = text.replace(old, new)
    return eval(text, {**vars(math), "sign": np.sign, "min": lambda *values: min(values)})


@pytest.mark.parametrize("code", ["en1993", "aisc360", "aisc360_asd"])
def test_every_printed_line_can_be_recomputed(code):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(20):
        if rng.random() < 0.4:
            chord, tubes = chs(168.3, 8), [chs(d, 4) for d in (76.1, 88.9, 114.3, 139.7)]
        else:
            chord, tubes = rhs(160, 150, 8), [rhs(b + 10, b, 6) for b in (70, 90, 130, 150)]
        angles = [[90], [40], [130, 50], [90, 40], [140, 90, 40]][rng.integers(4 + (code < "b"))]
        angles = [140, 90, 40] if code == "en1993" and rng.random() < 0.2 else angles[:2]
        braces = [(tubes[rng.integers(4)], rng.normal() * 1e5, angle) for angle in angles]
        opposite = braces[:2] if rng.random() < 0.3 else ()
        forces, load = rng.normal(size=2) * 4e5, rng.normal() * 5e4
        sheet = checked(chord, forces, *braces, code=code, load=load, opposite=opposite)
        for step in filter(lambda step: step.numbers and math.isfinite(step.value), sheet.steps):
            again = recomputed(step.numbers) / SIZES[step.unit]
            assert again == pytest.approx(step.value, rel=2e-3, abs=2e-3), step
            seen.add(step.symbol)
    assert {"NK1,face", "NK1,on2", "NX1,face", "NY1,brace", "uMa", "uV12"} <= seen


def test_design_guide_24_example_8_3_side_walls():
    """Two braces push on one face, and its values are for each of them."""
    brace, chord = (hss(6, 8, 0.349), -10 * KIP), hss(8, 8, 0.233)
    for code, factor in (("aisc360", 1), ("aisc360_asd", 1 / 0.9 / 1.67)):
        sheet = checked(chord, (0, 0), (*brace, 145), (*brace, 35), load=1e6, code=code)
        assert 10 / sheet("u_c1") == near(75.4 * factor, 0.01)
    # It spreads their load over both footprints and the gap, but gains the 5k only once.
    sheet = checked(chord, (0, 0), (*brace, 145), (*brace, 35), load=1e6, code="aisc360")
    spread = sheet("(7.5 · t_0 + 2 · l_b1 + g_12) / (2 · (7.5 · t_0 + l_b1))")
    assert sheet("N_Y1_wall_face") * spread / KIP == near(442, 0.01)


def test_only_compressed_chord_bars_share_the_moment():
    braces = (chs(150, 4), -1e5, 135), (chs(150, 4), 1e5, 45)
    sheet = checked(chs(168.3, 8), (4e4, -1e5), *braces)
    assert sheet("M_b") == near(sheet("M")) != 0


def test_three_braces_may_not_lie_in_one_heap():
    braces = (chs(139.7, 4), -1e4, 122), (chs(114.3, 4), 0, 90), (chs(139.7, 4), 1e4, 58)
    assert checked(chs(168.3, 8), (0, 0), *braces)("g_13") == near(8 * MM)
    sheet = checked(chs(168.3, 8), (0, 0), *braces, eccentricity=False)
    assert sheet("u_g13") > 1


def test_an_overlap_at_the_end_of_its_range_does_not_gain_the_whole_heel():
    braces = (rhs(150, 150, 8), -1e5, 90), (rhs(150, 150, 8), 1e5, 72)
    sheet = checked(rhs(200, 200, 8), (0, 0), *braces)
    assert (sheet("λ_12"), sheet("b_heel1")) == near((0.8, 60 * MM))


def test_the_axial_force_in_a_gap_agrees_with_metku(offset):
    offset(-8.358405 * MM)
    braces = (rhs(100, 80, 5), -4e5, 140), (rhs(120, 100, 4), 3.3564e5, 50)
    sheet = checked(rhs(200, 150, 8, area=5124.25), (0, 0), *braces)
    assert sheet("N_0Rd") == near(1700333)


def drawn(rng, widths, rounded):
    b = rng.uniform(*widths)
    if rounded:
        return chs(b, b / rng.uniform(9, 45), rng.choice([275e6, 355e6]))
    h = b * rng.choice([1, 1, 1, 0.7, 1.4])
    tube = rhs(h, b, max(b, h) / rng.uniform(9, 36), rng.choice([275e6, 355e6]))
    return tube._replace(cold_formed=np.float64(rng.integers(2)))


def test_lone_braces_agree_with_a_second_calculation():
    rng, compared = np.random.default_rng(1), 0
    for _ in range(200):
        chord = drawn(rng, (200, 200), rng.random() < 0.25)
        brace = drawn(rng, (rng.choice([35, 165]), 203), chord.round or rng.random() < 0.15)
        angle, n, cross = rng.uniform(30, 90), rng.uniform(-0.3, 0.7), rng.random() < 0.5
        force, pressed = rng.choice([-1.0, 1.0]), -n * chord.area * chord.strength
        sheet = checked(chord, (pressed,) * 2, (brace, force, angle), load=-force * cross)
        valid = by_hand.valid(chord, n > 0, [brace], [force < 0])
        valid &= not (cross and chord.round and chord.width > 40 * chord.wall)
        given = chord, brace, math.radians(angle), max(n, 0), force < 0
        if valid and (least := min(by_hand.lone(*given, each) for each in (False, cross))) > 1e3:
            compared += 1
            assert 1 / sheet.use == near(least, 1e-9)
        elif not valid:
            assert sheet.use > 1
    assert compared > 80


def test_shear_is_an_end_of_the_side_walls_interpolation():
    chord, brace = rhs(200, 200, 6), rhs(150, 180, 10)
    sheet = checked(chord, (0, 0), (brace, 1.0, 30), load=-1.0)
    assert sheet("N_X1_face") == near(sheet("N_85 + (N_X1_shear − N_85) / 3"))


def test_k_joints_agree_with_a_second_calculation():
    rng, seen = np.random.default_rng(2), set()
    for _ in range(200):
        chord = drawn(rng, (200, 200), rng.random() < 0.25)
        rounded = chord.round or rng.random() < 0.35
        width = rng.uniform(70, 170)
        tubes = [drawn(rng, (0.85 * width, 1.15 * width), rounded) for _ in "12"]
        angles = np.radians([rng.uniform(35, 90), rng.uniform(35, 55)])
        forces = np.array([-1, 1]) / np.sin(angles)
        n = rng.uniform(-0.3, 0.7)
        braces = zip(tubes, forces, np.degrees([np.pi - angles[0], angles[1]]), strict=True)
        sheet = checked(chord, (-n * chord.area * chord.strength,) * 2, *braces)
        gap, n = sheet("g_12"), max(n, 0)
        if not by_hand.valid(chord, n > 0, tubes, [True, False], gap):
            assert sheet.use > 1
            continue
        if sheet.use > 1 or not sheet("k_1"):
            continue
        each = list(zip(tubes, angles, strict=True))
        if chord.round:
            found = [by_hand.round_k(chord, tubes[0].width, *brace, n, gap) for brace in each]
        elif gap > 0:
            found = [by_hand.gapped(chord, tubes, *brace, n, gap) for brace in each]
            assert sheet("N_0Rd") == near(by_hand.in_gap(chord, tubes, gap, 1.0), 1e-6)
        else:
            (top, angle), (under, _) = sorted(each, key=lambda brace: brace[0].width)
            borne = by_hand.overlapping(chord, top, under, -gap * math.sin(angle) / top.height)
            found = [borne * t.area * t.strength / (top.area * top.strength) for t in tubes]
        shear = [sheet.values.get("V_Rd", np.inf)] / np.sin(angles)
        assert np.minimum([sheet("N_K1"), sheet("N_K2")], shear) == near(found, 1e-5)
        seen.add((bool(chord.round), bool(rounded), bool(gap > 0)))
    assert len(seen) == 6


def test_kt_joints_agree_with_a_second_calculation(offset):
    offset(40 * MM)
    forces, angles = (-1e3, -1e3, 1e3 + 1e3 * 2**0.5), (135, 90, 45)
    tubes = chs(60.3, 4), chs(48.3, 4), chs(76.1, 4)
    sheet = checked(chord := chs(219.1, 8), (0, 0), *zip(tubes, forces, angles, strict=True))
    diameter = sum(tube.width for tube in tubes) / 3
    borne = by_hand.round_k(chord, diameter, chord, math.pi / 2, 0, sheet("g_13"))
    assert sheet("u_c1") == near((1e3 + 1e3 / 2**0.5) / borne, 2e-3)
    tubes = rhs(60, 80, 4), rhs(50, 80, 4), rhs(60, 80, 4)
    sheet = checked(chord := rhs(250, 160, 8), (0, 0), *zip(tubes, forces, angles, strict=True))
    borne = by_hand.gapped(chord, tubes, tubes[2], math.pi / 4, 0, sheet("g_23"))
    assert sheet("N_K3") == near(borne)
