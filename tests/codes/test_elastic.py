"""Each axis buckles with its own inertia and its own length."""

from dataclasses import replace

import numpy as np
import pytest

from tests.codes.members import MM, bars, member, steel
from trussdsl.codes import elastic
from trussdsl.model.items import STRONG, WEAK
from trussdsl.problem import capacities
from trussdsl.stock.shapes import angle, rhs

S355 = steel(355e6)


@pytest.mark.parametrize("code", ["none", "en1993", "aisc360"])
@pytest.mark.parametrize("longer", [1.2, 3.0], ids=["weak governs", "strong governs"])
def test_the_worse_axis_governs(code, longer, monkeypatch):
    section, options = rhs(200 * MM, 100 * MM, 8 * MM), {"code": code, "max_slenderness": 200}
    turned = replace(section, inertia=section.strong_inertia)
    alone = member(S355, section, 5, **options), member(S355, turned, 5 * longer, **options)
    for module in (elastic, capacities):
        monkeypatch.setattr(
            module, "buckling_lengths", lambda _, lengths: np.outer([1, longer], lengths)
        )
    both, worse = member(S355, section, 5, **options), alone[longer > 2]
    assert worse.compression < alone[longer < 2].compression
    assert both.compression == pytest.approx(worse.compression, rel=1e-12)
    assert both.misproportion == pytest.approx(worse.misproportion, rel=1e-12)


def test_an_equal_angle_twists_with_bending_about_its_strong_axis():
    properties, lengths = bars(S355, angle(100 * MM, 6 * MM)), np.array([0.5, 5.0])
    plain, twisted = (
        elastic.critical_stresses(properties, lengths, np.array([twists]))
        for twists in (False, True)
    )
    assert (twisted[WEAK] == plain[WEAK]).all()
    assert (twisted[STRONG] < plain[STRONG]).all()
    assert twisted.argmin(axis=0).ravel().tolist() == [STRONG, WEAK]
