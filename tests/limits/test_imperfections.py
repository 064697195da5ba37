"""The forces that a code's checks use, against those in trusses that are really built askew."""

import numpy as np
import pytest

from tests.limits import structures as s
from tests.limits.mechanics import Truss
from trussdsl.limits.judge import judge

CODES = {"en1993": (s.EN, 1 / 200, 1.0), "aisc360": (s.AISC, 1 / 500, 0.8)}


def leaning(*directions):
    return lambda at: [np.outer(at[:, -1], way) / np.linalg.norm(way) for way in directions]


def bow(places, length, waves=1):
    """Times 1/200, each half wave is out by 1/500 of its length."""
    return np.sin(waves * np.pi * places / length) * length / waves * 200 / 500


def top_chords(at):
    top, along = at[:, 2] > 1, at[:, 0]
    shapes = [2.0 * (along == x) for x in (2, 4, 6, 8, 10)] + [bow(along, 12, n) for n in (1, 2)]
    return [np.outer(top * side * shape, [0, 1, 0]) for shape in shapes for side in (1, at[:, 1])]


# Areas for a factor of about 2, and the nodes' offsets for a tilt of 1.
CASES = {
    "props": (
        s.PROPS,
        {"props": 25, "braces": 1},
        lambda at: [np.outer((at[:, 1] == 2) & (at[:, 0] > 0), [2, 0])],
    ),
    "frame": (s.LEANING, {"columns": 25, "beams": 6, "brace": 2}, leaning([1, 0])),
    "column": (s.COLUMN, {"chords": 16, "lacing": 3}, leaning([1, 0])),
    "strut": (
        s.STRUT,
        {"chords": 13, "lacing": 3},
        lambda at: [np.outer(bow(at[:, 1], 12), [1, 0])],
    ),
    "tower": (
        s.TOWER,
        {"legs": 8, "lacing": 2},
        leaning([1, 0, 0], [0, 1, 0], [1, 1, 0], [1, -1, 0]),
    ),
    "pony": (s.PONY, {"chords": 15, "frames": 10}, top_chords),
    "arch": (s.ARCH, {"chords": 6, "lacing": 3}, lambda at: [np.outer(bow(at[:, 0], 16), [0, 1])]),
    "dome": (s.DOME, {"dome": 20}, lambda at: [np.outer(at[:, 2] > 0.6, [0, 0, 2])]),
}


def demands(problem):
    return judge(problem, problem.sizes(problem.counts - 1)).demands


@pytest.mark.parametrize("stiffer", [1, 3, 8, 25])
@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("case", CASES)
def test_forces_are_close_to_those_of_the_imperfect_truss(case, code, stiffer):
    (structure, areas, shapes), (statement, tilt, stiffness) = CASES[case], CODES[code]
    problem = s.problem(structure, statement, **{g: a * stiffer for g, a in areas.items()})
    area = problem.sizes(problem.counts - 1).area
    forces = [
        Truss(problem, area, way * tilt * shape, stiffness).forces()
        for shape in shapes(problem.positions)
        for way in (1, -1)
    ]
    real = np.maximum([np.max(forces, axis=0), -np.min(forces, axis=0)], 0)
    ours, size = demands(problem), real.max(axis=0)
    # Above the threshold the analysis is of first order, as EN 1993-1-1 5.2.1(3) allows.
    short = 0.05 if stiffer <= 3 else 0.1
    assert np.max(real - ours - short * size) <= 1e-3 * size.max()
    main = size.argmax()
    assert 0.95 <= ours[:, main].max() / size[main] <= 1.05


@pytest.mark.parametrize("code", CODES)
def test_a_line_of_braces_bears_a_hundredth_of_each_prop_that_it_holds(code):
    ours = demands(s.problem(s.PROPS, CODES[code][0], props=20, braces=200))
    assert ours[:, -4] == pytest.approx([16e3, 16e3])
    assert (ours[:, -3:] >= np.array([12e3, 8e3, 4e3]) - 1e-3).all()


def test_that_holds_at_every_level_of_taller_props():
    structure = """
    for k in 0..6 { for i in 0..3 { node N[i, k] (3 * i, 2 * k) } }
    for k in 1..6 { support N[0, k] pinned }
    for i in 0..3 { support N[i, 0] pinned }
    group braces { <braces>
      for k in 1..6 { for i in 1..3 { bar N[i - 1, k] N[i, k] } }
    }
    for k in 1..6 { for i in 1..3 { bar N[i, k - 1] N[i, k] } }
    bar N[0, 0] N[0, 1]
    case main { for i in 1..3 { load N[i, 6] (0, -400) } }
    """
    at_the_wall = demands(s.problem(structure, s.EN, braces=200))[:, :15:3]
    assert at_the_wall == pytest.approx(np.full((2, 5), 12e3))


def test_a_scenario_that_governs_no_prop_may_govern_their_brace():
    singly = "for i in 1..4 { scenario one[i] { load H[i] (0, -450) } }\n"
    pulled = "scenario up { for i in 1..4 { load H[i] (0, 50) } }\n"
    ours = demands(s.problem(s.PROPS, s.EN + singly + pulled, props=20, braces=200))
    assert ours[0, -4] == pytest.approx(16e3)


def test_a_laced_strut_follows_the_formulas_for_built_up_members():
    """EN 1993-1-1 (6.69) and (6.70), with the end panels' taper left out of account."""
    load, diagonal = 350e3, np.hypot(1, 0.3)
    euler = np.pi**2 * s.E * 13e-4 * 0.3**2 / 2 / 12**2
    shear = s.E * 3e-4 * 0.3**2 / diagonal**3
    moment = load * 12 / 500 / (1 - load / euler - load / shear)
    ours = demands(s.problem(s.STRUT, s.EN, chords=13, lacing=3))
    assert 1 <= ours[1, 4:24].max() / (load / 2 + moment / 0.3) <= 1.06
    lacing = ours[:, -10:].mean(axis=0).max()  # of both senses: the load alone bends it one way
    assert lacing == pytest.approx(np.pi * moment / 12 * diagonal / 0.3, rel=0.1)


@pytest.mark.parametrize(
    ("code", "brace", "kind", "clause"),
    [
        (s.EN, 1.1, "second order", "EN 1993-1-1 5.2"),
        (s.AISC, 1.2, "second order", "AISC 360-22 C2"),
        (s.AISC, 1.1, "stability", "0.8 of the stiffness"),
    ],
)
def test_a_brace_that_is_barely_stiff_enough_fails_under_a_code(code, brace, kind, clause):
    assert s.check(s.PROP, prop=50, brace=brace).status == "feasible"
    result = s.check(s.PROP, code, prop=50, brace=brace)
    assert (result.status, result.violations[0].kind) == ("violated", kind)
    assert clause in result.violations[0].basis
    assert result.bars[-1].forces["uls"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("code", "clause"), [(s.EN, "5.3.3"), (s.AISC, "appendix 6")])
def test_a_stiff_brace_must_still_be_strong(code, clause):
    structure = s.PROP.replace("<brace>", "<brace>\nbuckling = euler")
    violation = s.check(structure, code, prop=50, brace=12).violations[0]
    assert (violation.kind, violation.name) == ("bracing", "middle-wall")
    assert violation.value == pytest.approx(-15)
    assert clause in violation.basis


@pytest.mark.parametrize("code", CODES)
def test_solve_gives_the_lightest_strut_that_bears_its_bow(code):
    (statement, tilt, stiffness), areas = CODES[code], [6, 7, 8, 10, 13, 16]
    problem = s.problem(s.STRUT, statement, chords=areas, lacing=3)
    offsets = tilt * CASES["strut"][2](problem.positions)[0]

    def bears(section):
        sizes = problem.sizes(np.array([section, 0]))
        forces = Truss(problem, sizes.area, offsets, stiffness).forces()
        return forces is not None and (np.abs(forces) <= sizes.compression).all()

    model = s.model(s.STRUT, statement, chords=areas, lacing=3)
    result = s.solve(model)
    assert result.bars[0].area == pytest.approx(areas[next(filter(bears, range(6)))] * 1e-4)
