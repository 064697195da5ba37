"""The standard parts, against statics worked out here from their coordinates alone."""

import math

import numpy as np
import pytest

import trussdsl
from trussdsl import library

STOCK = 'material = S355\ncatalogue tubes { from = "EN10210 CHS" }\n'

# A placing, its nodes, its bars, and how many bars and reactions it has beyond those of statics.
SIZES = [
    ("pratt(6, 1, 2)", 6, 9, 0),
    ("pratt(21, 2, 7)", 16, 29, 0),
    ("pratt(30, 1.5, 12, 5 deg)", 26, 49, 0),
    ("pratt(20, 3, 5, sloped_ends = true)", 10, 17, 0),
    ("howe(8, 2, 2, triangular = true)", 4, 5, 0),
    ("howe(15, 3, 6, triangular = true)", 12, 21, 0),
    ("howe(27, 2, 9, 4 deg)", 20, 37, 0),
    ("warren(6, 1.5, 2)", 5, 7, 0),
    ("warren(21, 2, 7)", 15, 27, 0),
    ("warren(24, 1.5, 8, 4 deg, sloped_ends = false)", 19, 35, 0),
    ("fink(9, 2)", 7, 11, 0),
    ("fink(18, 4.5, 8)", 15, 27, 0),
    ("fink(12, 5, 8)", 15, 27, 0),
    ("bowstring(9, 1.5, 3)", 6, 9, 0),
    ("bowstring(24, 3.5)", 16, 29, 0),
    ("bowstring(33, 4, 11, fullness = 0.7)", 22, 41, 0),
    ("scissor(6, 2, panels = 2)", 4, 5, 0),
    ("scissor(12, 4)", 12, 21, 0),
    ("scissor(20, 5, 2, 10)", 20, 37, 0),
    ("girder(6, 1, panels = 2)", 8, 18, 1),
    ("girder(15, 1.2, 1, 5)", 17, 45, 1),
    ("girder(30, 2, 1.5, 10)", 32, 90, 1),
    ("tower(3, 2, panels = 1)", 8, 13, 1),
    ("tower(14, 2, 1, 7, tiers = 2, sides = 3)", 24, 63, 0),
    ("tower(24, 3, 1.2, 12, tiers = 3)", 52, 147, 3),
    ("grid(6, 6, 1, 2)", 13, 32, 4),
    ("grid(15, 9, 1.5, 5, 3, corners_only = true)", 39, 120, 10),
    ("grid(12, 21, 1.5, 4, 7)", 68, 224, 45),
    ("dome(8, 4, 2, 4)", 9, 16, 1),
    ("dome(14, 3, 2, 7)", 15, 28, 4),
    ("dome(20, 5, 4, 12)", 49, 120, 9),
]
PLACINGS = [size[0] for size in SIZES]
LARGEST = {placing.partition("(")[0]: placing for placing in PLACINGS}


def source(placing, rest=None, units="m kN kg"):
    kind = placing.partition("(")[0].rpartition(" ")[2]
    rest = rest or "scenario own { selfweight }"
    return f'use "std:{kind}"\nunits {units}\n{STOCK}place {placing}\n{rest}\n'


def placed(*arguments, **options):
    return trussdsl.parse(source(*arguments, **options))


def points(model):
    return {node.name: np.array(node.position) for node in model.nodes}


def ends(model):
    places = np.array([node.position for node in model.nodes])
    return places[[bar.start for bar in model.bars]], places[[bar.end for bar in model.bars]]


def equilibrium(model):
    """What a unit tension in each bar, and then each unit reaction, does to the nodes."""
    columns = []
    for bar, start, end in zip(model.bars, *ends(model), strict=True):
        column = np.zeros((len(model.nodes), model.dimension))
        column[bar.start] = (end - start) / np.linalg.norm(end - start)
        column[bar.end] = -column[bar.start]
        columns.append(column.ravel())
    held = {s.node * model.dimension + axis for s in model.supports for axis in s.axes}
    return np.column_stack([*columns, *np.eye(len(columns[0]))[sorted(held)]])


def forces(model):
    """By group, in a determinate plane truss with a unit load down on each top node."""
    loads = np.array([(0, -node.name.startswith("T")) for node in model.nodes]).ravel()
    found = {}
    for bar, force in zip(model.bars, np.linalg.solve(equilibrium(model), -loads), strict=False):
        found.setdefault(bar.group, []).append(force)
    return found


def family(by_group, name):
    return np.concatenate([f for group, f in by_group.items() if group.startswith(name)])


def test_every_part_is_tried():
    assert sorted(LARGEST) == library.names()


@pytest.mark.parametrize(("placing", "nodes", "bars", "spare"), SIZES, ids=PLACINGS)
def test_a_part_is_rigid_and_solves(placing, nodes, bars, spare):
    model = placed(placing, "case own { selfweight }\nscenario heavy = 5 * own")
    matrix = equilibrium(model)
    assert (len(model.nodes), len(model.bars), model.warnings) == (nodes, bars, ())
    assert matrix.shape[1] - matrix.shape[0] == spare
    assert np.linalg.matrix_rank(matrix, tol=1e-3) == len(matrix)
    assert all(bar.group for bar in model.bars)
    assert trussdsl.solve(model, work_limit=0.01, gap=0.99).feasible


@pytest.mark.parametrize("placing", PLACINGS)
def test_bars_meet_only_at_their_ends(placing):
    model = placed(placing)
    starts, stops = ends(model)
    along = stops - starts
    # Points at every 60th of a bar hold the crossings that regular panels could have.
    inner = starts[:, None] + np.linspace(0, 1, 61)[1:-1, None] * along[:, None]
    for bar, (start, line) in enumerate(zip(starts, along, strict=True)):
        others = np.vstack([*np.delete(inner, bar, axis=0), *points(model).values()]) - start
        share = others @ line / (line @ line)
        off = np.linalg.norm(others - share[:, None] * line, axis=1)
        assert not np.any((off < 1e-3) & (abs(share - 0.5) < 0.499)), model.bars[bar].name


@pytest.mark.parametrize(("kind", "sign"), [("pratt", 1), ("howe", -1)])
def test_pratt_diagonals_are_pulled_and_howe_diagonals_pressed(kind, sign):
    found = forces(placed(f"{kind}(24, 4, 8)"))
    for panel in range(1, 5):  # the panel's shear, over the sine of a 3-4-5 triangle
        assert found[f"diagonals[{panel}]"] == pytest.approx([sign * (4.5 - panel) / 0.8] * 2)
    chords = family(found, "top_chord"), family(found, "bottom_chord")
    assert max(map(abs, np.concatenate(chords))) == pytest.approx(24**2 / 3 / 8 / 4)  # wL²/8d
    triangle = forces(placed(f"{kind}(24, 5, 8, triangular = true)"))
    assert set(np.sign(family(triangle, "diagonals"))) == {sign}


def test_warren_diagonals_alternate():
    found = forces(placed("warren(18, 2, 6, sloped_ends = false)"))
    assert [np.sign(found[f"diagonals[{i}]"][0]) for i in range(1, 6)] == [-1, 1, -1, 1, -1]


def test_a_parabolic_bow_needs_no_web_under_an_even_load():
    found = forces(placed("bowstring(24, 3)"))
    assert family(found, "diagonals") == pytest.approx(0, abs=1e-9)
    assert found["bottom_chord"] == pytest.approx([24**2 / 3 / 8 / 3] * 8)


@pytest.mark.parametrize("panels", [4, 8])
def test_fink_struts_are_square_to_the_rafters_and_its_ties_are_pulled(panels):
    model = placed(f"fink(16, 4, {panels})")
    at, found = points(model), forces(model)
    for i in range(1, panels // 2):
        assert (at[f"T[{i}]"] - at[f"B[{i}]"]) @ (8, 4) == pytest.approx(0, abs=1e-9)
    assert max(family(found, "posts")) < 0 < min(family(found, "diagonals"))


def test_a_scissor_truss_rises_to_its_ridge_and_its_ceiling():
    at = points(placed("scissor(12, 4, 1.5)"))
    assert [*at["T[3]"], *at["B[3]"], *at["B[1]"]] == pytest.approx([6, 4, 6, 1.5, 2, 0.5])


def test_a_dome_lies_on_a_sphere():
    at = points(placed("dome(16, 4)"))  # of radius 10, by Pythagoras
    assert [math.dist(point, (0, 0, -6)) for point in at.values()] == pytest.approx([10] * 37)
    assert at["N[0, 0]"] == pytest.approx((8, 0, 0))


@pytest.mark.parametrize("sides", [3, 4])
def test_the_widths_of_a_tower_are_those_of_its_faces(sides):
    at = points(placed(f"tower(20, 3, 1, sides = {sides})"))
    assert at["N[0, 1]"] - at["N[0, 0]"] == pytest.approx((0, 3, 0))
    assert at["N[8, 1]"] - at["N[8, 0]"] == pytest.approx((0, 1, 0))


@pytest.mark.parametrize("placing", [p for p in PLACINGS if not p.startswith(("tower", "dome"))])
def test_a_group_holds_the_mirror_images_of_its_bars(placing):
    model = placed(placing)
    middles = sum(ends(model)) / 2
    span = max(node.position[0] for node in model.nodes)
    for group in {bar.group for bar in model.bars}:
        x = middles[[bar.group == group for bar in model.bars], 0]
        assert sorted(x) == pytest.approx(sorted(span - x)), group


@pytest.mark.parametrize("kind", ["pratt", "howe", "warren", "fink", "bowstring", "scissor"])
def test_the_same_loads_and_supports_fit_every_plane_truss(kind):
    rest = """
    support B[0] pinned
    support B[4] pinned
    group bottom_chord { length_factor = 2 }
    scenario snow { load along top_chord (0, -2) kN/m projected at nodes }
    scenario hung { load on bottom[1] (0, -1) kN share 0.5 }
    """
    model = placed(f"{kind}(12, 3, panels = 4, supported = false)", rest)
    assert [model.nodes[s.node].position for s in model.supports] == [(0, 0), (12, 0)]
    loads = model.scenarios[0].terms[0][1].loads
    assert sum(load.force[1] for load in loads) == pytest.approx(-24e3)  # the whole span


@pytest.mark.parametrize("kind", library.names())
def test_units_change_nothing_and_the_second_size_may_vary(kind):
    third = ", 1 m" if kind == "grid" else ""
    metric = placed(f"{kind}(9.144, 3.048{third})")
    for other in (
        placed(f"{kind}(30, 3048 mm{third})", units="ft kip lb"),
        placed(f"{kind}(30 ft, 3048{third})", units="mm N kg"),
        trussdsl.parse("vary size in 9 ft..11 ft\n" + source(f"{kind}(9.144, size{third})")),
    ):
        assert np.array(ends(other)) == pytest.approx(np.array(ends(metric)), abs=1e-9)
        assert other.warnings == ()


@pytest.mark.parametrize(
    ("placing", "reason"),
    [
        ("pratt(-20, 2)", "must be positive"),
        ("pratt(20, 2, 1)", "needs 2, 3, 4 or more panels"),
        ("pratt(20, 2, 4.5)", "needs 2, 3, 4 or more panels"),
        ("pratt(20, 4, pitch = 10 deg, triangular = true)", "takes no pitch"),
        ("howe(20, 4, 5, triangular = true)", "even number"),
        ("howe(20, 2, pitch = 60 deg)", "from 0 deg to 45 deg"),
        ("howe(20, 2, sloped_ends = 2)", "true or false"),
        ("warren(20, 0)", "depth must be positive"),
        ("fink(20, 10)", "less than half its span"),
        ("fink(20, 4, 6)", "4 or 8 panels"),
        ("bowstring(20, 3, fullness = 0)", "fullness"),
        ("scissor(12, 3, 3)", "less than the rise"),
        ("scissor(12, 3, panels = 5)", "even number"),
        ("girder(20, 2, 0)", "must be positive"),
        ("tower(20, 2, sides = 5)", "3 or 4 sides"),
        ("tower(20, 2, panels = 2, tiers = 3)", "more tiers than panels"),
        ("grid(20, 20, 1, 1)", "at least 2 panels"),
        ("dome(20, 11)", "half its span at most"),
    ],
)
def test_a_bad_argument_is_one_error_that_shows_the_users_line(placing, reason):
    with pytest.raises(trussdsl.InputError, match=reason) as caught:
        placed(placing)
    assert len(caught.value.diagnostics) == 1
    assert f"place {placing}" in str(caught.value)
