import math

import pytest

import trussdsl
from trussdsl.runtime.board import Board
from trussdsl.runtime.messages import Bound, Unjudged

MATERIALS = """
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
material rigid { E = %g * 200 GPa, density = 8000, yield = 2500 MPa }
catalogue rods { areas = [1..6] cm^2 }
catalogue stub { areas = [10] cm^2 }
material = steel, catalogue = rods, buckling = none
"""

# The link makes both hangers stretch alike, so they share the load by their areas.
LINKED = """
node A (0, 3)
node B (0, -1)
node C (0, 1)
node D (0, 0)
bar upper: A C
bar lower: D B
bars { material = rigid, catalogue = stub
  bar link: C D }
support A pinned
support B pinned
support C x
support D x
scenario down { load D (0, -70) }
"""

PANEL = """
node A (0, 0)
node B (0, 1)
node C (1, 0.1)
node D (1.1, 1)
node E (2, 0)
node F (2.3, 1.2)
bar A C
bar B D
bar A D
bars { material = rigid, catalogue = stub
  bar post: C D
  bar C E
  bar D F
  bar E F
  bar C F
  bar D E }
support A pinned
support B pinned
scenario down { load F (0, -20) }
"""


@pytest.mark.parametrize("ratio", [1e9, 1e14, 1e18])
@pytest.mark.parametrize("options", [{"jobs": 1}, {"method": "milo"}])
def test_a_rigid_link_is_analysed_rightly(ratio, options):
    result = trussdsl.solve(trussdsl.parse(MATERIALS % ratio + LINKED), **options)
    # The lower bar's stress is 70 kN / (its area + half the upper's).
    assert result.weight == pytest.approx(8000 * (2 + 3 + 10) * 1e-4)
    assert result.status == ("feasible" if "method" in options else "optimal")
    assert result.bars[1].forces["down"] == pytest.approx(-70 * 3 / 3.5)


def test_a_rigid_loop_whose_forces_rounding_decides_is_refused_by_name():
    assert trussdsl.solve(trussdsl.parse(MATERIALS % 1e6 + PANEL), jobs=1).status == "optimal"
    for operation in (trussdsl.solve, trussdsl.check):
        with pytest.raises(trussdsl.InputError, match=r"bar post is .* times as stiff"):
            operation(trussdsl.parse(MATERIALS % 1e15 + PANEL))


def test_no_bound_passes_a_design_that_could_not_be_judged():
    board = Board(0.0)
    board.post(Bound(math.inf, "a prover"))
    board.post(Unjudged(12.0, "link"))
    assert (board.lower_bound, board.infeasible) == (12.0, False)
